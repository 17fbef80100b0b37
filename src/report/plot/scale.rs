//! An axis's range, its round ticks and its mapping to the page.

use super::AxisKind;
use crate::numerics::pow;
use crate::report::Format;

pub struct Scale {
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, String)>,
    /// Where `low` and `high` lie on the page.
    pub ends: (f64, f64),
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = pow(10.0, libm::log10(rough).floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= rough * 0.999).unwrap_or(10.0 * power)
}

impl Scale {
    /// A scale that holds the finite `values`, with about `count` ticks at most.
    pub fn new(kind: &AxisKind, values: impl Iterator<Item = f64>, count: f64) -> Self {
        let drawable = values.filter(|value| value.abs() < 1e150).chain((*kind == AxisKind::FromZero).then_some(0.0));
        let (mut low, mut high) = drawable
            .fold(None, |range: Option<(f64, f64)>, value| {
                Some(range.map_or((value, value), |(low, high)| (low.min(value), high.max(value))))
            })
            .unwrap_or((0.0, 1.0));
        if let AxisKind::Categories(names) = kind {
            let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
            return Self { low: -0.6, high: names.len() as f64 - 0.4, ticks, ends: (0.0, 1.0) };
        }
        let whole = *kind == AxisKind::Whole;
        if whole {
            (low, high) = (low - 0.7, high + 0.7);
        } else if high - low <= 1e-9 * high.abs().max(1e-100) {
            let margin = if high == 0.0 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (if low == 0.0 { low } else { low - margin }, high + margin);
        }
        let step = round_step(((high - low) / count).max(if whole { 1.0 } else { 0.0 }));
        if !whole {
            (low, high) = ((low / step).floor() * step, (high / step).ceil() * step);
        }
        let decimals = (-libm::log10(step)).ceil().max(0.0) as usize;
        let label = |value: f64| match decimals {
            _ if whole => format!("{value:.0}"),
            7.. => Format::Significant.show(value),
            _ => Format::Decimals(decimals).show(value),
        };
        let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
        let ticks = multiples.map(|multiple| multiple as f64 * step).map(|value| (value, label(value))).collect();
        Self { low, high, ticks, ends: (0.0, 1.0) }
    }

    /// The place of `value` on the page, kept inside the panel.
    pub fn at(&self, value: f64) -> f64 {
        self.ends.0 + ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0) * (self.ends.1 - self.ends.0)
    }

    /// The length of one unit on the page.
    pub fn unit(&self) -> f64 {
        (self.ends.1 - self.ends.0).abs() / (self.high - self.low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_hold_the_data() {
        let labels = |kind, values: &[f64]| -> Vec<String> {
            Scale::new(&kind, values.iter().copied(), 5.0).ticks.into_iter().map(|tick| tick.1).collect()
        };
        assert_eq!(labels(AxisKind::FromZero, &[0.31, 0.72, f64::NAN]), ["0.0", "0.2", "0.4", "0.6", "0.8"]);
        assert_eq!(labels(AxisKind::Whole, &[1991.0, 2017.0]), ["2000", "2010"]);
        assert_eq!(labels(AxisKind::FromZero, &[]).len(), 6);
    }
}
