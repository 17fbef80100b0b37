//! The year in which each peel is compared with the full fit.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::models::Quantity;

/// The year of each peel in which a quantity's rho is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RhoYear {
    /// The peel's last estimate, which comes after its catches if the model runs on with a survey.
    #[default]
    LastEstimate,
    /// The peel's last year with catches.
    LastCatch,
}

/// The choice of year for each quantity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct RhoYears {
    /// For recruitment.
    pub recruitment: RhoYear,
    /// For SSB.
    pub ssb: RhoYear,
    /// For Fbar.
    pub fbar: RhoYear,
    /// For B/Bmsy.
    pub b_bmsy: RhoYear,
    /// For F/Fmsy.
    pub f_fmsy: RhoYear,
}

impl RhoYears {
    pub(super) fn of(self, quantity: Quantity) -> RhoYear {
        match quantity {
            Quantity::Recruitment => self.recruitment,
            Quantity::Ssb => self.ssb,
            Quantity::Fbar => self.fbar,
            Quantity::BBmsy => self.b_bmsy,
            Quantity::FFmsy => self.f_fmsy,
            _ => RhoYear::default(),
        }
    }

    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }
}
