//! Length frequencies of the catch, and the indicators that the rules take from them.

use std::collections::BTreeMap;

use crate::stock::{Span, Year};

/// The numbers in each length class that has fish, by ascending length.
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Frequency(pub Vec<(f64, f64)>);

/// The frequency of each year that has fish.
#[derive(Clone, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Lengths(pub BTreeMap<Year, Frequency>);

impl Frequency {
    /// Numbers at one length, as of several catch categories, are summed.
    fn of(mut classes: Vec<(f64, f64)>) -> Self {
        classes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sum = |same: &[(f64, f64)]| (same[0].0, same.iter().map(|class| class.1).sum());
        Self(classes.chunk_by(|a, b| a.0 == b.0).map(sum).collect())
    }

    /// Lc: the smallest class with at least half the numbers of the fullest.
    pub fn first_capture(&self) -> Option<f64> {
        let fullest = self.0.iter().map(|class| class.1).fold(0.0, f64::max);
        self.0.iter().find(|class| class.1 >= 0.5 * fullest).map(|class| class.0)
    }

    /// The classes above `length`, and with `including` the one at it too.
    pub fn above(&self, length: f64, including: bool) -> Self {
        Self(self.0.iter().copied().filter(|class| class.0 > length || (including && class.0 == length)).collect())
    }

    pub fn total(&self) -> f64 {
        self.0.iter().map(|class| class.1).sum()
    }

    /// Classes count as they are labelled.
    pub fn mean(&self) -> Option<f64> {
        (!self.0.is_empty())
            .then(|| self.0.iter().map(|(length, numbers)| length * numbers).sum::<f64>() / self.total())
    }
}

impl Lengths {
    /// From records of year, length and numbers.
    pub fn new(records: &[(Year, f64, f64)]) -> Self {
        let mut by_year = BTreeMap::<Year, Vec<(f64, f64)>>::new();
        for &(year, length, numbers) in records.iter().filter(|record| record.2 > 0.0) {
            by_year.entry(year).or_default().push((length, numbers));
        }
        Self(by_year.into_iter().map(|(year, classes)| (year, Frequency::of(classes))).collect())
    }

    /// From the first year with fish to the last.
    pub fn years(&self) -> Option<Span> {
        Some(Span::new(*self.0.first_key_value()?.0, *self.0.last_key_value()?.0))
    }

    pub fn within(&self, years: Span) -> impl Iterator<Item = &Frequency> {
        self.0.range(years.first..=years.last).map(|(_, frequency)| frequency)
    }

    pub fn pooled(&self, years: Span) -> Frequency {
        Frequency::of(self.within(years).flat_map(|frequency| frequency.0.iter().copied()).collect())
    }
}

/// L(F=M), the mean length of a catch taken at F = M: Beverton & Holt (1957), as Jardim et al. (2015) use it.
pub fn reference_length(first_capture: f64, asymptotic_length: f64, mortality_over_growth: f64) -> f64 {
    (asymptotic_length + 2.0 * mortality_over_growth * first_capture) / (1.0 + 2.0 * mortality_over_growth)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_indicators_agree_with_a_hand_calculation() {
        let records = [(2020, 30.0, 10.0), (2020, 10.0, 4.0), (2020, 20.0, 3.0), (2020, 20.0, 2.0), (2021, 10.0, 1.0)];
        let lengths = Lengths::new(&records);
        let year = &lengths.0[&2020];
        assert_eq!(year.first_capture(), Some(20.0));
        assert_eq!(lengths.pooled(Span::new(2020, 2021)).first_capture(), Some(10.0));
        assert_eq!(year.above(20.0, true).mean(), Some(400.0 / 15.0));
        assert_eq!(year.above(20.0, false).mean(), Some(30.0));
        assert_eq!(year.above(30.0, false).mean(), None);
        assert_eq!(reference_length(20.0, 60.0, 1.5), 30.0);
    }
}
