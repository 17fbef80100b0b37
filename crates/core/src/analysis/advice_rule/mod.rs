//! ICES's rules for stocks without a model: rfb and rb (Fischer et al. 2020, 2021), and chr (Fischer et al. 2022).

mod lengths;

pub use lengths::{Frequency, Lengths, reference_length};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::numerics::statistics::mean;

/// The usual index trigger is this multiple of the lowest index.
pub const TRIGGER_MULTIPLIER: f64 = 1.4;

/// The stability clause keeps the catch between these multiples of the last advice.
const STABILITY: [f64; 2] = [0.7, 1.2];

/// A rule that sets a catch from an index of biomass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rule {
    /// The last advice, times the trend in the index, the ratio of lengths and the safeguard. For k below 0.32.
    Rfb,
    /// The same without lengths, as a last resort.
    Rb,
    /// A constant harvest rate, times the index and the safeguard. For k from 0.32 to 0.45.
    Chr,
}

/// The numbers that go into a rule. A rule ignores those that it has no use for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Terms {
    /// A, the last advised catch.
    pub reference_catch: f64,
    /// r.
    pub index_ratio: f64,
    /// f.
    pub length_ratio: f64,
    /// H.
    pub harvest_rate: f64,
    /// I.
    pub index: f64,
    pub index_trigger: f64,
    /// m.
    pub multiplier: f64,
}

/// What a rule makes of its terms.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Outcome {
    /// b.
    pub safeguard: f64,
    /// Before the stability clause.
    pub unlimited_catch: f64,
    pub catch: f64,
}

impl Rule {
    /// Its name in pipelines and in prose.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rfb => "rfb",
            Self::Rb => "rb",
            Self::Chr => "chr",
        }
    }

    /// For how many years its advice holds.
    pub fn years(self) -> i32 {
        if self == Self::Chr { 1 } else { 2 }
    }

    /// ICES's precautionary multiplier, for a stock with this von Bertalanffy growth rate.
    pub fn multiplier(self, growth_rate: Option<f64>) -> f64 {
        match self {
            Self::Rfb if growth_rate.is_some_and(|k| k < 0.2) => 0.95,
            Self::Rfb => 0.9,
            Self::Rb | Self::Chr => 0.5,
        }
    }

    /// The rule that ICES uses for a growth rate, given lengths. Faster growth than chr allows has no such rule.
    pub fn suiting(growth_rate: f64) -> Option<Self> {
        match growth_rate {
            ..0.32 => Some(Self::Rfb),
            ..0.45 => Some(Self::Chr),
            _ => None,
        }
    }

    /// The stability clause is lifted, both ways, while the index is below its trigger.
    #[doc(hidden)]
    pub fn apply(self, terms: &Terms) -> Outcome {
        let safeguard = (terms.index / terms.index_trigger).min(1.0);
        let base = match self {
            Self::Rfb => terms.reference_catch * terms.index_ratio * terms.length_ratio,
            Self::Rb => terms.reference_catch * terms.index_ratio,
            Self::Chr => terms.index * terms.harvest_rate,
        };
        let unlimited_catch = base * safeguard * terms.multiplier;
        let [least, most] = STABILITY.map(|multiple| multiple * terms.reference_catch);
        let catch = if safeguard < 1.0 { unlimited_catch } else { unlimited_catch.max(least).min(most) };
        Outcome { safeguard, unlimited_catch, catch }
    }
}

/// The means of the last two and of the three earlier of five years of an index, whose ratio is r. A missing year is
/// left out, and a mean of nothing is NaN.
#[doc(hidden)]
pub fn index_means(last_five: [Option<f64>; 5]) -> [f64; 2] {
    [&last_five[3..], &last_five[..3]].map(|years| mean(years.iter().flatten().copied()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TERMS: Terms = Terms {
        reference_catch: 1000.0,
        index_ratio: 1.5,
        length_ratio: 1.1,
        harvest_rate: 300.0,
        index: 4.0,
        index_trigger: 2.0,
        multiplier: 0.5,
    };

    #[test]
    fn each_rule_multiplies_its_own_terms() {
        let unlimited = [Rule::Rfb, Rule::Rb, Rule::Chr].map(|rule| rule.apply(&TERMS).unlimited_catch.round());
        assert_eq!(unlimited, [825.0, 750.0, 600.0]);
    }

    #[test]
    fn the_stability_clause_holds_only_above_the_trigger() {
        assert_eq!(Rule::Chr.apply(&TERMS).catch, 700.0);
        assert_eq!(Rule::Rb.apply(&Terms { multiplier: 1.0, ..TERMS }).catch, 1200.0);
        let depleted = Rule::Chr.apply(&Terms { index_trigger: 8.0, ..TERMS });
        assert_eq!((depleted.safeguard, depleted.catch), (0.5, 300.0));
    }

    #[test]
    fn a_missing_year_does_not_move_the_windows() {
        assert_eq!(index_means([Some(1.0), None, Some(3.0), None, Some(5.0)]), [5.0, 2.0]);
    }
}
