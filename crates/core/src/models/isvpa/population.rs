//! The stock that the factors and the catches imply.

use std::ops::Range;

use super::Version;
use super::factors::{Factors, unless_idle};
use super::mortality::Mortality;
use super::problem::{Problem, Role};
use super::pulse::{Pulse, f_of_share, weighted_by_point};
use crate::numerics::exp;

/// The separable model can ask for more than every fish. No more than this share is taken: an F of 4.6.
pub(super) const MOST_SHARE: f64 = 0.99;

/// Over the catch years and the next.
pub(super) struct Population {
    pub n: Vec<f64>,
    /// The separable share caught.
    pub share: Vec<f64>,
    /// The catch over its fitted value, which is also equation 6's share over the separable one. It is 1 where
    /// there is no catch.
    pub ratio: Vec<f64>,
    /// Set by [`complete`](Self::complete).
    pub f: Vec<f64>,
}

impl Population {
    pub fn new(problem: &Problem) -> Self {
        let filled = |value| vec![value; problem.cell(problem.years + 1, 0)];
        Self { n: filled(0.0), share: filled(0.0), ratio: filled(1.0), f: filled(0.0) }
    }

    /// Works each cohort back from its last catch.
    pub fn rebuild(&mut self, problem: &Problem, factors: &Factors, mortality: &Mortality) {
        self.rebuild_years(problem, factors, mortality, 0..problem.years);
    }

    /// The same for some years, from the later ones as they stand.
    pub fn rebuild_years(&mut self, problem: &Problem, factors: &Factors, mortality: &Mortality, years: Range<usize>) {
        let weight = problem.settings.catch_control();
        let by_catch = |pulse: Pulse, survivors, catch, _| pulse.catch_controlled_n(survivors, catch);
        let by_effort = |pulse: Pulse, survivors, _, share| pulse.effort_controlled_n(survivors, share);
        match problem.settings.version {
            Version::Catch => self.work_back(problem, factors, mortality, years, by_catch),
            Version::Effort => self.work_back(problem, factors, mortality, years, by_effort),
            Version::Mixed => self.work_back(problem, factors, mortality, years, |pulse, survivors, catch, share| {
                weight * by_catch(pulse, survivors, catch, share)
                    + (1.0 - weight) * by_effort(pulse, survivors, catch, share)
            }),
            Version::MixedByPoints => {
                self.work_back(problem, factors, mortality, years, |pulse, survivors, catch, share| {
                    let [a, b] = [by_catch(pulse, survivors, catch, share), by_effort(pulse, survivors, catch, share)];
                    weighted_by_point(a, b, pulse.terminal_n(catch, share))
                })
            }
        }
    }

    /// `inner_n` is the version's N, from the survivors, the catch and the share.
    fn work_back(
        &mut self,
        problem: &Problem,
        factors: &Factors,
        mortality: &Mortality,
        years: Range<usize>,
        inner_n: impl Fn(Pulse, f64, f64, f64) -> f64,
    ) {
        let (ages, older, real_zeros) = (problem.ages, problem.width + 1, problem.zeros_are_real());
        let (n, shares, ratios) = (&mut self.n[..], &mut self.share[..], &mut self.ratio[..]);
        let (pulses, catches, roles) = (&mortality.pulses[..], &problem.catch[..], &problem.roles[..]);
        for year in years.rev() {
            let first = problem.cell(year, 0);
            factors.shares(problem, year, &mut shares[first..][..ages]);
            for cell in first..first + ages {
                let (pulse, catch, share) = (pulses[cell], catches[cell], shares[cell].min(MOST_SHARE));
                n[cell] = match roles[cell] {
                    Role::Inner => inner_n(pulse, n[cell + older], catch, share),
                    Role::Terminal => pulse.terminal_n(catch, share),
                    Role::Gap if real_zeros => pulse.catch_controlled_n(n[cell + older], 0.0),
                    Role::Gap => pulse.effort_controlled_n(n[cell + older], share),
                    Role::Beyond => 0.0,
                };
                ratios[cell] = if catch > 0.0 { pulse.share(n[cell] * shares[cell], catch) } else { 1.0 };
            }
        }
    }

    /// Adds what the fit to the catches does not need: F, the survivors of missing catches, the plus group, and the
    /// year after the catches, which is fished as the last and has no recruits.
    pub fn complete(&mut self, problem: &Problem, mortality: &Mortality) {
        let (width, next) = (problem.width, problem.cell(problem.years, 0));
        for cell in 0..next {
            let share = match problem.roles[cell] {
                _ if cell % width == problem.ages => self.complete_plus_group(problem, mortality, cell),
                Role::Inner => {
                    1.0 - mortality.pulses[cell].catch_controlled_n(self.n[cell + width + 1], 0.0) / self.n[cell]
                }
                Role::Gap if problem.zeros_are_real() => 0.0,
                _ => self.share[cell].min(MOST_SHARE),
            };
            if problem.carried[cell] {
                self.n[cell] = self.arrivals(problem, mortality, cell);
            }
            self.f[cell] = f_of_share(unless_idle(share));
        }
        for cell in next..next + width {
            (self.n[cell], self.f[cell]) = (self.arrivals(problem, mortality, cell), self.f[cell - width]);
        }
    }

    /// Sets N from the catch and the oldest true age's share, which it returns.
    fn complete_plus_group(&mut self, problem: &Problem, mortality: &Mortality, cell: usize) -> f64 {
        let share = unless_idle(self.share[cell - 1].min(MOST_SHARE));
        self.n[cell] = if share > 0.0 { mortality.pulses[cell].terminal_n(problem.catch[cell], share) } else { 0.0 };
        share
    }

    /// The fish that survive into a cell from the year before.
    pub fn arrivals(&self, problem: &Problem, mortality: &Mortality, cell: usize) -> f64 {
        let (width, age) = (problem.width, cell % problem.width);
        if cell < width || age == 0 {
            return 0.0;
        }
        let survivors = |cell: usize| self.n[cell] * exp(-self.f[cell] - mortality.m[cell]);
        survivors(cell - width - 1) + if age == problem.ages { survivors(cell - width) } else { 0.0 }
    }
}
