//! What the minimisers share.

/// Where a search ended. An objective may return infinity or NaN for a point that is not allowed.
#[derive(Clone, Debug)]
pub struct Minimum {
    pub at: Vec<f64>,
    pub value: f64,
    pub converged: bool,
    pub iterations: u32,
}

/// The range of one parameter, both ends included. An end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: f64,
    pub high: f64,
}

impl Bounds {
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }
}

/// NaN as the worst of all values, so that comparisons reject it.
pub(super) fn worst_if_nan(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value }
}
