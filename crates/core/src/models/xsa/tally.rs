//! The estimates of each cohort's survivors, and their weighted sums.

use crate::numerics::lanes::Lanes;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// The series in this position.
    Series(usize),
    FShrinkage,
    PopulationShrinkage,
}

pub struct Estimate<const L: usize> {
    pub cohort: usize,
    pub origin: Origin,
    pub ln_survivors: Lanes<L>,
    pub weight: Lanes<L>,
    /// 1/ECF: the share that escapes the fishery between the observation and the cohort's end.
    pub escapement: Lanes<L>,
}

/// Whatever gathers the estimates.
pub trait Tally<const L: usize> {
    fn add(&mut self, estimate: Estimate<L>);
}

/// The sums behind a cohort's weighted mean of log survivors.
#[derive(Clone, Copy, Default)]
pub struct Sums<const L: usize> {
    pub weighted: Lanes<L>,
    pub weight: Lanes<L>,
}

impl<const L: usize> Tally<L> for Vec<Sums<L>> {
    #[inline(always)]
    fn add(&mut self, estimate: Estimate<L>) {
        let sums = &mut self[estimate.cohort];
        sums.weighted += estimate.weight * estimate.ln_survivors;
        sums.weight += estimate.weight;
    }
}
