//! The forecast repeated in each replicate or draw. Every scenario meets the same recruits.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Evidence;
use super::path::{Cause, Outcome, State, World};
use super::policy::{Manager, Target, is_below, root};
use super::process::Process;
use super::rule::Limit;
use super::start::Setup;
use crate::analysis::Interval;
use crate::analysis::ensemble::{IntervalMethod, Replicates};
use crate::dynamics::MAX_FBAR;
use crate::models::Quantity;
use crate::numerics::{random::Stream, statistics::quantile};
use crate::stock::Year;
use crate::{Error, Result, Warning};

/// The fewest replicates worth handing to another thread.
const CHUNK: usize = 128;

/// The replicates that a stochastic forecast starts from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draws {
    /// From a bootstrap of the same fit.
    pub replicates: Replicates,
    /// The share of replicates that an interval holds.
    pub level: f64,
    /// Fixes the recruits to come.
    pub seed: u64,
}

impl Draws {
    /// Replicates, with the level of the intervals and the seed of the recruitment.
    pub fn new(replicates: Replicates, level: f64, seed: u64) -> Self {
        Self { replicates, level, seed }
    }
}

/// How the replicates differ in one year's SSB.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SsbSpread {
    /// The interval at the bootstrap's level.
    pub interval: Interval,
    /// The lower and upper quartiles.
    pub quartiles: [f64; 2],
    /// The share of replicates below Blim, if there is a Blim.
    pub risk: Option<f64>,
}

/// How the replicates differ in one projected year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spread {
    /// Numbers at the first age.
    pub recruitment: Interval,
    /// The catch's weight.
    pub catch: Interval,
    /// Mean F.
    pub fbar: Interval,
    /// SSB in the year.
    pub ssb: SsbSpread,
    /// SSB in the year after, if the same F goes on until spawning.
    pub ssb_next: SsbSpread,
    /// How many replicates cannot give the catch that is asked of them.
    pub out_of_reach: usize,
}

/// What a replicate is told to do in one year.
#[derive(Clone, Copy)]
pub enum Order {
    /// To meet this target itself.
    Meet(Target, Option<Limit>),
    /// To multiply its F pattern by this.
    Scale(f64),
}

/// Every replicate's world. Their states are kept apart, since each scenario takes a copy.
pub struct Futures<'a> {
    pub worlds: Vec<World<'a>>,
    level: f64,
    blim: Option<f64>,
}

impl<'a> Futures<'a> {
    /// From `draws` if the settings ask for them, or else from the replicates, if there are any.
    pub fn new(
        setup: &'a Setup,
        evidence: &Evidence,
        blim: Option<f64>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<(Self, Vec<State>)>> {
        let starts: Vec<Option<(World, State)>> = match (setup.settings.draws, &evidence.draws) {
            (Some(count), _) => {
                let process = Process::new(evidence.fit.as_ref(), &setup.estimate)?;
                let start = |number: u32| {
                    let mut random = Stream::new(evidence.seed, number.into());
                    let (population, shocks) = process.draw(setup.settings.years as usize + 2, &mut random);
                    setup.start(&population, Some(random), Some(&shocks)).ok()
                };
                (1..count + 1).into_par_iter().map(start).collect()
            }
            (None, Some(Draws { replicates, seed, .. })) => {
                if replicates
                    .numbers()
                    .first()
                    .is_some_and(|_| replicates.population(0).n.years() != setup.estimate.n.years())
                {
                    let error =
                        Error::setting("base_year", "the fit's replicates hold the numbers of its last year alone");
                    return Err(error.help("leave `base_year` out, or with SAM set `draws`"));
                }
                let start = |(position, &number): (usize, &u32)| {
                    setup.start(&replicates.population(position), Some(Stream::new(*seed, number.into())), None).ok()
                };
                replicates.numbers().par_iter().enumerate().map(start).collect()
            }
            (None, None) => return Ok(None),
        };
        let all = starts.len();
        let (worlds, states): (Vec<_>, Vec<_>) = starts.into_iter().flatten().unzip();
        let message = format!("{} of {all} replicates have no F pattern to project", all - worlds.len());
        if worlds.is_empty() {
            return Err(Error::new(message));
        } else if worlds.len() < all {
            warnings.push(Warning::note("lost_replicates", format!("{message}, and are left out")));
        }
        Ok(Some((Self { worlds, level: evidence.level(), blim }, states)))
    }

    /// What each replicate's year would be under `order`. Searches start from the Fbar `guess`.
    pub fn outcomes(&self, states: &[State], order: Order, guess: f64) -> Vec<Outcome> {
        let fish = |(state, world): (&State, &World)| match order {
            Order::Meet(target, limit) => {
                Manager { stock: (world, state), tac: state.tac, guess }.decide(target, limit)
            }
            Order::Scale(factor) => world.fish(state, factor * world.pattern(state.elapsed).status_quo),
        };
        states.par_iter().zip(&self.worlds).with_min_len(CHUNK).map(fish).collect()
    }

    /// Moves each replicate past its outcome, and describes them all beside `shown`, which is in the advice table.
    pub fn pass_year(&self, states: &mut [State], outcomes: &[Outcome], shown: &Outcome) -> Spread {
        let each = states.par_iter_mut().zip(&self.worlds).zip(outcomes).with_min_len(CHUNK);
        each.for_each(|((state, world), outcome)| world.advance(state, outcome));
        let column = |value: fn(&Outcome) -> f64| {
            let mut sorted: Vec<f64> = outcomes.iter().map(value).collect();
            sorted.sort_unstable_by(f64::total_cmp);
            (sorted, value(shown))
        };
        let interval = |quantity, value| self.interval(quantity, shown.year, &column(value));
        Spread {
            recruitment: interval(Quantity::Recruitment, |outcome| outcome.recruitment),
            catch: interval(Quantity::Catch, |outcome| outcome.catch),
            fbar: interval(Quantity::Fbar, |outcome| outcome.fbar),
            ssb: self.ssb_spread(shown.year, &column(|outcome| outcome.ssb)),
            ssb_next: self.ssb_spread(shown.year + 1, &column(|outcome| outcome.ssb_next)),
            out_of_reach: outcomes.iter().filter(|outcome| outcome.cause == Cause::OutOfReach).count(),
        }
    }

    /// The Fbar whose `order` leaves the share `risk` of the replicates below Blim a year on.
    pub fn at_risk(&self, states: &[State], risk: f64, guess: f64, order: impl Fn(f64) -> Order) -> Target {
        let margin = |fbar| {
            let mut ssb: Vec<f64> =
                self.outcomes(states, order(fbar), fbar).iter().map(|outcome| outcome.ssb_next).collect();
            ssb.sort_unstable_by(f64::total_cmp);
            self.blim.unwrap_or(0.0) - quantile(&ssb, risk)
        };
        root(margin, guess, MAX_FBAR)
            .map_or_else(|| Target::Nearest(if margin(0.0) > 0.0 { 0.0 } else { MAX_FBAR }), Target::Fbar)
    }

    fn interval(&self, quantity: Quantity, year: Year, (sorted, estimate): &(Vec<f64>, f64)) -> Interval {
        let [lower, median, upper] = IntervalMethod::Percentile.limits(sorted, *estimate, self.level);
        Interval { quantity, year, estimate: *estimate, lower, median, upper }
    }

    fn ssb_spread(&self, year: Year, column: &(Vec<f64>, f64)) -> SsbSpread {
        let (sorted, estimate) = column;
        let [lower, _, upper] = IntervalMethod::Percentile.limits(sorted, *estimate, 0.5);
        let risk = |blim| sorted.partition_point(|&ssb| is_below(ssb, blim)) as f64 / sorted.len() as f64;
        SsbSpread {
            interval: self.interval(Quantity::Ssb, year, column),
            quartiles: [lower, upper],
            risk: self.blim.map(risk),
        }
    }
}
