//! ICES's rules without a model, as a simulated manager applies them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::analysis::advice_rule::{Rule, Terms, index_means, reference_length};
use crate::numerics::exp;
use crate::stock::Span;

/// The years of an index that a rule looks at.
pub const INDEX_YEARS: usize = 5;

/// ICES's usual M/k.
const MORTALITY_OVER_GROWTH: f64 = 1.5;

/// Von Bertalanffy growth, and the length from which the catch counts towards its mean length.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Growth {
    /// L∞.
    #[schemars(range(min = 0.001))]
    pub asymptotic_length: f64,
    /// k, per year.
    #[schemars(range(min = 0.001, max = 10))]
    pub growth_rate: f64,
    /// t0, the age at which length would be zero. Default: 0.
    #[serde(default)]
    #[schemars(range(min = -20, max = 20))]
    pub age_at_zero_length: f64,
    /// Lc.
    #[schemars(range(min = 0))]
    pub first_capture_length: f64,
}

impl Growth {
    /// f: the mean length of the catch over the mean length at F = M. Each age has its length of mid-year. It is 1
    /// without a catch to measure.
    fn length_ratio(self, ages: Span, catch_numbers: &[f64]) -> f64 {
        let (mut fish, mut lengths) = (0.0, 0.0);
        for (age, &number) in ages.iter().zip(catch_numbers) {
            let growing = f64::from(age) + 0.5 - self.age_at_zero_length;
            let length = self.asymptotic_length * (1.0 - exp(-self.growth_rate * growing));
            if length >= self.first_capture_length {
                (fish, lengths) = (fish + number, lengths + number * length);
            }
        }
        let reference = reference_length(self.first_capture_length, self.asymptotic_length, MORTALITY_OVER_GROWTH);
        if fish > 0.0 { lengths / fish / reference } else { 1.0 }
    }
}

/// A rule with all that it needs beside its multiplier and its trigger.
#[derive(Clone, Copy, Debug)]
pub struct IndexRule {
    pub rule: Rule,
    pub harvest_rate: f64,
    pub growth: Option<Growth>,
    /// The standard deviation of the ln index.
    pub noise: f64,
}

/// What the stock has shown in the years up to the last.
pub struct Signs<'a> {
    pub ssb: &'a [f64],
    /// A standard normal draw for each of `ssb`.
    pub draws: &'a [f64],
    pub ages: Span,
    pub catch_numbers: &'a [f64],
}

impl IndexRule {
    /// Next year's catch. `terms` holds the last advice, the trigger and the multiplier.
    pub fn advice(&self, terms: Terms, signs: &Signs) -> f64 {
        let first = signs.ssb.len() - INDEX_YEARS;
        let observed = |year: usize| signs.ssb[first + year] * exp(self.noise * signs.draws[first + year]);
        let index: [f64; INDEX_YEARS] = std::array::from_fn(observed);
        let [recent, earlier] = index_means(index.map(|value| Some(value).filter(|value| value.is_finite())));
        let terms = Terms {
            index: index[INDEX_YEARS - 1],
            index_ratio: if earlier > 0.0 { recent / earlier } else { 1.0 },
            length_ratio: self.growth.map_or(1.0, |growth| growth.length_ratio(signs.ages, signs.catch_numbers)),
            harvest_rate: self.harvest_rate,
            ..terms
        };
        self.rule.apply(&terms).catch
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rfb_matches_a_hand_calculation() {
        // With k = ln 2 and t0 = 0.5, the lengths at ages 1 to 3 are 40, 60 and 70. L(F=M) is (80 + 3·50)/4 = 57.5.
        let growth_rate = std::f64::consts::LN_2;
        let growth =
            Growth { asymptotic_length: 80.0, growth_rate, age_at_zero_length: 0.5, first_capture_length: 50.0 };
        let rule = IndexRule { rule: Rule::Rfb, harvest_rate: 0.0, growth: Some(growth), noise: 0.0 };
        let ssb = &[1.0, 90.0, 100.0, 110.0, 100.0, 120.0];
        let signs = Signs { ssb, draws: &[1.0; 6], ages: Span::new(1, 3), catch_numbers: &[9.0, 3.0, 1.0] };
        let terms = Terms { reference_catch: 1000.0, index_trigger: 240.0, multiplier: 0.9, ..Terms::default() };
        assert!((rule.advice(terms, &signs) - 1000.0 * 1.1 * (62.5 / 57.5) * 0.5 * 0.9).abs() < 1e-9);
    }
}
