//! The measures of a set of residuals.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::numerics::ln;

/// How residuals are measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Loss {
    /// The sum of the squared log residuals.
    Sse,
    /// The sum of the squared residuals themselves, for errors that add instead of multiplying.
    SseAdditive,
    /// The median of the squared log residuals.
    Mdn,
    /// The median of the log residuals' absolute deviations from their own median.
    Amd,
}

impl Loss {
    pub(super) fn is_median(self) -> bool {
        matches!(self, Self::Mdn | Self::Amd)
    }

    /// The residual of an observation that is `ratio` times its fitted value.
    pub(super) fn residual(self, observed: f64, ratio: f64) -> f64 {
        if self == Self::SseAdditive { observed - observed / ratio } else { ln(ratio) }
    }

    /// Overwrites `residuals`. A median is the mean of `central` elements.
    pub(super) fn of(self, residuals: &mut [f64], central: usize) -> f64 {
        if !residuals.iter().all(|residual| residual.is_finite()) {
            return f64::INFINITY;
        }
        match self {
            Self::Sse | Self::SseAdditive => return residuals.iter().map(|r| r * r).sum(),
            Self::Mdn => residuals.iter_mut().for_each(|r| *r *= *r),
            Self::Amd => {
                let median = central_mean(residuals, central);
                residuals.iter_mut().for_each(|r| *r = (*r - median).abs());
            }
        }
        central_mean(residuals, central)
    }
}

/// A smoothed median. One more element is taken where `central` of them could not lie in the very middle.
fn central_mean(values: &mut [f64], central: usize) -> f64 {
    let tail = values.len().saturating_sub(central.max(1)) / 2;
    let count = values.len() - 2 * tail;
    if tail > 0 {
        values.select_nth_unstable_by(tail, f64::total_cmp);
        values[tail..].select_nth_unstable_by(count, f64::total_cmp);
    }
    let middle = &mut values[tail..][..count];
    middle.sort_unstable_by(f64::total_cmp);
    middle.iter().sum::<f64>() / count as f64
}

impl Loss {
    /// Its name in tables, and in prose.
    #[doc(hidden)]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Sse => ("sse", "sum of squares"),
            Self::SseAdditive => ("sse_additive", "sum of squares, additive"),
            Self::Mdn => ("mdn", "median of squares"),
            Self::Amd => ("amd", "absolute median deviation"),
        }
    }
}
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_losses_match_hand_calculations() {
        let of = |loss: Loss, central| loss.of(&mut [3.0, -1.0, 10.0, 0.0, 2.0], central);
        assert_eq!(of(Loss::Sse, 1), 114.0);
        assert_eq!(of(Loss::Mdn, 1), 4.0);
        assert_eq!([of(Loss::Mdn, 2), of(Loss::Mdn, 3)], [14.0 / 3.0; 2]);
        assert_eq!(of(Loss::Mdn, 99), 114.0 / 5.0);
        assert_eq!(of(Loss::Amd, 1), 2.0, "the deviations from 2 are 0, 1, 2, 3 and 8");
        assert_eq!(Loss::Mdn.of(&mut [1.0, 2.0, 3.0, 9.0], 1), 6.5);
        assert_eq!(Loss::SseAdditive.residual(30.0, 1.5), 10.0);
    }
}
