//! The weight of older tuning data.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::numerics::pow;

/// Weights that fall away with time: Darby & Flatman (1994), Appendix 9.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Taper {
    /// The shape: 0 uniform, 1 linear, 2 bisquare, 3 tricubic.
    #[schemars(range(min = 0, max = 10))]
    pub power: f64,
    /// How many years back the weight reaches zero.
    #[schemars(range(min = 1))]
    pub years: u32,
}

impl Default for Taper {
    fn default() -> Self {
        Self { power: 3.0, years: 20 }
    }
}

impl Taper {
    /// The weight of the year `back` years before the last.
    pub(crate) fn weight(self, back: i32) -> f64 {
        let distance = f64::from(back) / f64::from(self.years);
        if distance >= 1.0 { 0.0 } else { pow(1.0 - pow(distance, self.power), self.power) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tricubic_taper_matches_the_guides_appendix_13() {
        let printed = [1.0, 1.0, 0.997, 0.99, 0.976, 0.954, 0.921, 0.877, 0.82, 0.751];
        for (back, weight) in (0..).zip(printed) {
            assert!((Taper::default().weight(back) - weight).abs() < 6e-4);
        }
        assert_eq!(Taper::default().weight(20), 0.0);
    }

    #[test]
    fn a_uniform_taper_still_ends() {
        let taper = Taper { power: 0.0, years: 3 };
        assert_eq!([0, 2, 3].map(|back| taper.weight(back)), [1.0, 1.0, 0.0]);
    }
}
