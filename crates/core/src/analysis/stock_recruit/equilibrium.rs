//! Where a stock settles at a constant F: a stock-recruit curve joined to the per-recruit sums.

use super::Curve;
use crate::analysis::per_recruit::{Cohort, highest_peak};
use crate::dynamics::MAX_FBAR;
use crate::numerics::roots::bisect;

/// The share of MSY that bounds the FMSY range.
const NEARLY_MSY: f64 = 0.95;

/// A curve with the biology and selection that go with it.
#[derive(Clone, Debug)]
pub struct Equilibrium {
    pub(super) cohort: Cohort,
    pub(super) curve: Curve,
}

/// A stock in balance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// The constant Fbar.
    pub fbar: f64,
    /// The yearly yield, in tonnes.
    pub annual_yield: f64,
    /// SSB, in tonnes.
    pub ssb: f64,
    /// Recruitment, in thousands.
    pub recruitment: f64,
}

/// The maximum sustainable yield.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Msy {
    /// FMSY, MSY and BMSY.
    pub balance: Balance,
    /// The least Fbar that gives 95% of MSY.
    pub lower: Option<f64>,
    /// The greatest, if the yield falls that far.
    pub upper: Option<f64>,
}

impl Equilibrium {
    /// The balance at `fbar`, which is an empty sea beyond Fcrash.
    pub fn at(&self, fbar: f64) -> Balance {
        let life = self.cohort.at(fbar);
        let ssb = self.curve.equilibrium_ssb(life.ssb_per_recruit);
        let recruitment = self.curve.recruitment(ssb);
        Balance { fbar, annual_yield: recruitment * life.yield_per_recruit, ssb, recruitment }
    }

    /// The mean Fbar of the averaged years.
    pub fn status_quo(&self) -> f64 {
        self.cohort.status_quo()
    }

    /// The Fbar above which the stock cannot replace itself.
    pub fn fcrash(&self) -> Option<f64> {
        self.cohort.f_leaving(1.0 / self.curve.a)
    }

    /// `None` if the yield has no peak.
    pub fn msy(&self) -> Option<Msy> {
        let yield_at = |fbar| self.at(fbar).annual_yield;
        // A little past Fcrash, so that a yield which rises until the collapse has its peak inside.
        let most = self.fcrash().map_or(MAX_FBAR, |fcrash| 1.01 * fcrash);
        let balance = self.at(highest_peak(yield_at, most)?);
        let excess = |fbar| yield_at(fbar) - NEARLY_MSY * balance.annual_yield;
        Some(Msy { balance, lower: bisect(excess, 0.0, balance.fbar), upper: bisect(excess, balance.fbar, most) })
    }
}
