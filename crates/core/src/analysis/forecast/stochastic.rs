//! The forecast repeated in each replicate of a bootstrap. Every scenario meets the same recruits.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::path::{Cause, Outcome, State, World};
use super::policy::{Limit, Manager, Policy, Target, is_below};
use super::start::Setup;
use crate::analysis::Interval;
use crate::analysis::ensemble::{IntervalMethod, Replicates};
use crate::models::Quantity;
use crate::numerics::random::Stream;
use crate::stock::Year;
use crate::{Error, Result};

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

/// Every replicate, at the start of some year.
pub struct Futures<'a> {
    worlds: Vec<World<'a>>,
    states: Vec<State>,
    level: f64,
    blim: Option<f64>,
}

/// What a replicate is told to do in one year.
type Order = (Target, Option<Limit>);

impl<'a> Futures<'a> {
    pub fn new(setup: &'a Setup, draws: &Draws, blim: Option<f64>, warnings: &mut Vec<String>) -> Result<Self> {
        let numbers = draws.replicates.numbers();
        let start = |(position, &number): (usize, &u32)| {
            setup.start(&draws.replicates.population(position), Some(Stream::new(draws.seed, number.into()))).ok()
        };
        let (worlds, states): (Vec<_>, Vec<_>) = numbers.par_iter().enumerate().filter_map(start).unzip();
        if worlds.len() < numbers.len() {
            let (lost, all) = (numbers.len() - worlds.len(), numbers.len());
            let message = format!("{lost} of {all} replicates have no F pattern to project");
            if worlds.is_empty() {
                return Err(Error::new(message));
            }
            warnings.push(format!("{message}, and are left out"));
        }
        Ok(Self { worlds, states, level: draws.level, blim })
    }

    pub fn len(&self) -> usize {
        self.worlds.len()
    }

    /// Fishes the intermediate year, in which the point forecast had `point`.
    pub fn pass_intermediate_year(&mut self, policy: &Policy, point: &Outcome) -> Spread {
        let mut states = std::mem::take(&mut self.states);
        let spread = self.pass_year(&mut states, order(policy, 0, point), point);
        self.states = states;
        spread
    }

    /// Follows a scenario, whose point forecast is `points`.
    pub fn follow(&self, policy: &Policy, points: &[Outcome], fixed_catch: bool) -> Vec<Spread> {
        let mut states = self.states.clone();
        let year = |(elapsed, point): (usize, &Outcome)| {
            let order = if fixed_catch { (Target::Catch(point.catch), None) } else { order(policy, elapsed, point) };
            self.pass_year(&mut states, order, point)
        };
        points.iter().enumerate().map(year).collect()
    }

    fn pass_year(&self, states: &mut [State], (target, limit): Order, point: &Outcome) -> Spread {
        let fish = |(state, world): (&mut State, &World)| {
            let outcome = Manager { world, state, guess: point.fbar }.decide(target, limit);
            world.advance(state, &outcome);
            outcome
        };
        let outcomes: Vec<Outcome> = states.par_iter_mut().zip(&self.worlds).with_min_len(CHUNK).map(fish).collect();
        let column = |value: fn(&Outcome) -> f64| {
            let mut sorted: Vec<f64> = outcomes.iter().map(value).collect();
            sorted.sort_unstable_by(f64::total_cmp);
            (sorted, value(point))
        };
        let interval = |quantity, value| self.interval(quantity, point.year, &column(value));
        Spread {
            recruitment: interval(Quantity::Recruitment, |outcome| outcome.recruitment),
            catch: interval(Quantity::Catch, |outcome| outcome.catch),
            fbar: interval(Quantity::Fbar, |outcome| outcome.fbar),
            ssb: self.ssb_spread(point.year, &column(|outcome| outcome.ssb)),
            ssb_next: self.ssb_spread(point.year + 1, &column(|outcome| outcome.ssb_next)),
            out_of_reach: outcomes.iter().filter(|outcome| outcome.cause == Cause::OutOfReach).count(),
        }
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

/// Managers know only the point estimate, so what depends on SSB is decided there, and every replicate gets that
/// decision. Otherwise a scenario that aims at Blim would seem to carry no risk. Only in later years, when there
/// will have been new assessments, does the advice rule answer to each replicate's own SSB.
fn order(policy: &Policy, elapsed: usize, point: &Outcome) -> Order {
    match policy.targets[elapsed] {
        target @ (Target::Fbar(_) | Target::FMultiplier(_) | Target::Catch(_)) => (target, policy.limit),
        target @ Target::AdviceRule { .. } if elapsed > 0 => (target, policy.limit),
        _ if point.cause == Cause::TacLimit => (Target::Catch(point.catch), None),
        _ => (Target::Fbar(point.fbar), None),
    }
}
