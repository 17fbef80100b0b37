//! Whether a fleet follows a year class from one age to the next.

use crate::numerics::{ln, regression::Moments};
use crate::stock::{Age, Fleet};

/// Fewer year classes than this lie on a line whatever they are.
const FEWEST: usize = 3;

/// The agreement of ln CPUE at an age with the same year classes' a year later.
#[doc(hidden)]
pub struct Consistency {
    pub age: Age,
    pub year_classes: usize,
    /// NaN for too few year classes, or for an index that does not vary.
    pub correlation: f64,
    /// Of the older age on the younger. It is 1 if both are proportional to abundance.
    pub slope: f64,
}

impl Fleet {
    /// For each age but the oldest.
    #[doc(hidden)]
    pub fn consistency(&self) -> Vec<Consistency> {
        let (years, ages) = (self.catch.years(), self.catch.ages());
        let from = |age: Age| {
            let pair = |year| Some((ln(self.cpue(year, age)?), ln(self.cpue(year + 1, age + 1)?), 1.0));
            let pairs: Vec<_> = years.iter().filter_map(pair).collect();
            let line = Moments::of(pairs.iter().copied());
            let is_known = pairs.len() >= FEWEST && line.xx.min(line.yy) > 1e-20;
            let known = |value: f64| if is_known { value } else { f64::NAN };
            let correlation = (line.xy / (line.xx * line.yy).sqrt()).clamp(-1.0, 1.0);
            Consistency { age, year_classes: pairs.len(), correlation: known(correlation), slope: known(line.slope()) }
        };
        (ages.first..ages.last).map(from).collect()
    }
}
