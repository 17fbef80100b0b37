//! A year in which the whole catch is taken in an instant: Vasilyev (2009), equations 2, 2′, 3 and 6.
//!
//! A *share* is the papers' φ: the fraction that is caught of the fish alive at that instant.

use crate::numerics::{exp, ln};

/// Natural mortality on each side of the catch. With the catch at mid-year, this is Pope's cohort analysis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pulse {
    /// Fish at the start of the year for each that lives until the catch.
    to_catch: f64,
    /// Fish at the start of the year for each that would live to its end without fishing.
    to_end: f64,
}

impl Pulse {
    /// The catch is taken at `time`, a fraction of the year.
    pub fn new(m: f64, time: f64) -> Self {
        Self { to_catch: exp(time * m), to_end: exp(m) }
    }

    /// The catch from `n` fish at the start of the year.
    #[inline]
    pub fn catch(self, n: f64, share: f64) -> f64 {
        share * n / self.to_catch
    }

    /// The share that `catch` is of `n` fish at the start of the year.
    #[inline]
    pub fn share(self, n: f64, catch: f64) -> f64 {
        catch * self.to_catch / n
    }

    /// N at the start of the year from the catch alone, as at the end of a cohort.
    #[inline]
    pub fn terminal_n(self, catch: f64, share: f64) -> f64 {
        catch * self.to_catch / share
    }

    /// N at the start of the year, taking the catch as true.
    #[inline]
    pub fn catch_controlled_n(self, survivors: f64, catch: f64) -> f64 {
        survivors * self.to_end + catch * self.to_catch
    }

    /// N at the start of the year, taking the share as true.
    #[inline]
    pub fn effort_controlled_n(self, survivors: f64, share: f64) -> f64 {
        survivors * self.to_end / (1.0 - share)
    }
}

/// The fishing mortality that removes `share`.
pub(crate) fn f_of_share(share: f64) -> f64 {
    -libm::log1p(-share)
}

/// The mixed version with weights by point. Each estimate of N is weighted by the reciprocal of the squared log
/// residual that it gives to the catch; `terminal_n` is the N that would give none.
#[inline]
pub(crate) fn weighted_by_point(catch_controlled_n: f64, effort_controlled_n: f64, terminal_n: f64) -> f64 {
    let [by_catch, by_effort] = [catch_controlled_n, effort_controlled_n].map(|n| ln(terminal_n / n));
    let total = by_catch * by_catch + by_effort * by_effort;
    let catch_weight = if total > 0.0 { by_effort * by_effort / total } else { 0.5 };
    catch_weight * catch_controlled_n + (1.0 - catch_weight) * effort_controlled_n
}
