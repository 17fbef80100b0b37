//! An axis's range, its round ticks and its mapping to the page.

use super::svg::{LINE, widest};
use super::{Axis, AxisKind};
use crate::numerics::pow;
use crate::report::Format;

pub struct Scale {
    /// Logarithms, on a logarithmic scale.
    low: f64,
    high: f64,
    is_logarithmic: bool,
    pub ticks: Vec<(f64, String)>,
    /// The axis's label, in the unit of the ticks.
    pub label: String,
    /// Where `low` and `high` lie on the page.
    pub ends: (f64, f64),
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = pow(10.0, libm::log10(rough).floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= rough * 0.999).unwrap_or(10.0 * power)
}

/// The least and greatest of the values that can be drawn.
pub fn range_of(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let drawable = values.filter(|value| value.abs() < 1e150);
    drawable.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A unit, the value from which a larger one reads better, that unit and its size.
const LARGER_UNITS: [(&str, f64, &str, f64); 4] = [
    ("(thousands)", 1e7, "(billions)", 1e6),
    ("(thousands)", 1e4, "(millions)", 1e3),
    ("(t)", 1e7, "(million t)", 1e6),
    ("(t)", 1e4, "(thousand t)", 1e3),
];

fn in_larger_unit(label: &str, largest: f64) -> (String, f64) {
    let relabel = |&(unit, from, larger, size): &(&str, f64, &str, f64)| {
        label.strip_suffix(unit).filter(|_| largest >= from).map(|name| (format!("{name}{larger}"), size))
    };
    LARGER_UNITS.iter().find_map(relabel).unwrap_or((label.to_owned(), 1.0))
}

fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64).map(move |count| count as f64 * step)
}

impl Scale {
    /// The scale of an upright axis of this length.
    pub fn up(axis: &Axis, values: &[f64], length: f64) -> Self {
        Self::new(axis, values, length / if axis.kind == AxisKind::Whole { LINE } else { 26.0 })
    }

    /// The scale of a level axis of this length, with as many ticks as leave their labels apart.
    pub fn across(axis: &Axis, values: &[f64], length: f64) -> Self {
        let mut count = length / if axis.kind == AxisKind::Whole { 20.0 } else { 44.0 };
        loop {
            let scale = Self { ends: (0.0, length), ..Self::new(axis, values, count) };
            let needed = widest(scale.ticks.iter().map(|tick| &tick.1)) + 12.0;
            let fits = scale.ticks.windows(2).all(|pair| scale.at(pair[1].0) - scale.at(pair[0].0) >= needed);
            if fits || count < 2.0 || matches!(axis.kind, AxisKind::Categories(_)) {
                return scale;
            }
            count *= 0.8;
        }
    }

    /// A scale that holds the finite `values`, with about `count` ticks at most.
    fn new(axis: &Axis, values: &[f64], count: f64) -> Self {
        let (values, label) = (values.iter().copied(), axis.label.clone());
        let plain = Self { low: 0.0, high: 1.0, is_logarithmic: false, ticks: Vec::new(), label, ends: (0.0, 1.0) };
        match &axis.kind {
            AxisKind::Categories(names) => {
                let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
                Self { low: -0.6, high: names.len() as f64 - 0.4, ticks, ..plain }
            }
            AxisKind::Whole => plain.whole(axis, range_of(values).unwrap_or((0.0, 1.0)), count),
            AxisKind::FromZero => plain.real(range_of(values.chain([0.0])).unwrap_or_default(), count),
            AxisKind::Free => plain.real(range_of(values).unwrap_or_default(), count),
            AxisKind::Log => plain.logarithmic(range_of(values.map(libm::log10)).unwrap_or((0.0, 1.0)), count),
        }
    }

    fn whole(self, axis: &Axis, (low, high): (f64, f64), count: f64) -> Self {
        let margin = (0.01 * (high - low)).max(0.65);
        let (low, high) = (low.round() - margin, high.round() + margin);
        let step = round_step(((high - low) / count).max(1.0));
        let ticks = multiples(step, low, high).map(|value| (value, axis.whole(value))).collect();
        Self { low, high, ticks, ..self }
    }

    fn real(self, (mut low, mut high): (f64, f64), count: f64) -> Self {
        if high - low <= 1e-9 * high.abs().max(1e-100) {
            let margin = if high.abs() < 1e-100 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (if low == 0.0 { low } else { low - margin }, high + margin);
        }
        let step = round_step((high - low) / count);
        let (low, high) = ((low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step);
        let largest = high.abs().max(low.abs());
        let (label, unit) = in_larger_unit(&self.label, largest);
        let decimals_of = |step: f64| (-libm::log10(step) - 1e-9).ceil().max(0.0) as usize;
        let shown = |value: f64| match largest / unit {
            1e-4..1e10 => Format::Decimals(decimals_of(step / unit)).show(value / unit),
            _ if value == 0.0 => "0".to_owned(),
            _ => format!("{:.*e}", decimals_of(step / pow(10.0, libm::log10(largest).floor())), value / unit),
        };
        let ticks = multiples(step, low, high).map(|value| (value, shown(value))).collect();
        Self { low, high, ticks, label, ..self }
    }

    /// Ticks at powers of ten, and at round numbers between them where they fit.
    fn logarithmic(self, (low, high): (f64, f64), count: f64) -> Self {
        let margin = (0.04 * (high - low)).max(0.5 * (0.8 - (high - low)));
        let (low, high) = (low - margin, high + margin);
        let digits: &[f64] = match high - low {
            decades if 4.5 * decades <= count => &[1.0, 2.0, 3.0, 5.0, 7.0],
            decades if 3.0 * decades <= count.max(6.0) => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let decades = multiples(((high - low) / count.max(2.0)).ceil(), low.floor(), high);
        let shown = |digit: f64, power: f64| match power {
            -4.0..10.0 => Format::Decimals((-power).max(0.0) as usize).show(digit * pow(10.0, power)),
            _ => format!("{digit}e{power}"),
        };
        let ticks = decades
            .flat_map(|power| digits.iter().map(move |&digit| (digit * pow(10.0, power), shown(digit, power))))
            .filter(|tick| (low..=high).contains(&libm::log10(tick.0)));
        Self { low, high, is_logarithmic: true, ticks: ticks.collect(), ..self }
    }

    /// Whether `value` has a place on this scale.
    pub fn holds(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.is_logarithmic)
    }

    /// The place of `value` on the page, kept inside the panel.
    pub fn at(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { libm::log10(value.max(0.0)) } else { value };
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

    fn labels(scale: Scale) -> Vec<String> {
        scale.ticks.into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_and_hold_the_data() {
        let up = |kind, values: &[f64]| labels(Scale::new(&Axis::new("", kind), values, 5.0));
        assert_eq!(up(AxisKind::FromZero, &[0.31, 0.72, f64::NAN]), ["0.0", "0.2", "0.4", "0.6", "0.8"]);
        assert_eq!(up(AxisKind::Free, &[2e-7, 5e-7]), ["2e-7", "3e-7", "4e-7", "5e-7"]);
        assert_eq!(up(AxisKind::Log, &[0.0, 0.1, 900.0]), ["0.1", "1", "10", "100", "1,000"]);
        assert_eq!(up(AxisKind::FromZero, &[]).len(), 6);
    }

    #[test]
    fn years_are_labelled_as_densely_as_fits() {
        let years = |first, last| labels(Scale::across(&Axis::years(), &[first, last], 310.0));
        assert_eq!(years(2020.0, 2024.0), ["2020", "2021", "2022", "2023", "2024"]);
        assert_eq!(years(1991.0, 2017.0), ["1995", "2000", "2005", "2010", "2015"]);
        assert_eq!(years(1925.0, 2024.0), ["1940", "1960", "1980", "2000", "2020"]);
    }

    #[test]
    fn large_values_take_a_larger_unit() {
        let scale = Scale::new(&Axis::from_zero("Recruitment (thousands)"), &[3.9e6], 4.0);
        assert_eq!(scale.label, "Recruitment (millions)");
        assert_eq!(labels(scale), ["0", "1,000", "2,000", "3,000", "4,000"]);
    }
}
