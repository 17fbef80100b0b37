//! A policy followed year by year, by the point forecast and by the replicates.

use super::outlook::Projection;
use super::path::{Cause, Outcome, State, World};
use super::policy::{Manager, Policy, Prospect, Target};
use super::rule::Limit;
use super::settings::TargetsMet;
use super::stochastic::{Futures, Order};
use crate::numerics::statistics::median;

/// The point forecast and the replicates, at the start of some year.
#[derive(Clone)]
pub struct Course<'a> {
    pub world: &'a World<'a>,
    pub state: State,
    pub futures: Option<&'a Futures<'a>>,
    pub states: Vec<State>,
    pub targets_met: TargetsMet,
    /// Whether every replicate takes the point forecast's catch.
    pub fixed_catch: bool,
}

/// The replicates as one stock, whose F are all multiplied by one factor.
struct Medians<'a> {
    futures: &'a Futures<'a>,
    states: &'a [State],
    /// The median Fbar under a factor of 1.
    unit: f64,
}

impl<'a> Medians<'a> {
    fn new(futures: &'a Futures, states: &'a [State]) -> Self {
        let mut medians = Self { futures, states, unit: 0.0 };
        medians.unit = medians.of(|world, state| world.pattern(state.elapsed).status_quo);
        medians
    }

    fn of(&self, value: impl Fn(&World, &State) -> f64) -> f64 {
        median(
            &mut self
                .futures
                .worlds
                .iter()
                .zip(self.states)
                .map(|(world, state)| value(world, state))
                .collect::<Vec<_>>(),
        )
    }

    /// What gives this median Fbar. After a year without fishing there is no F to scale.
    fn order(&self, fbar: f64) -> Order {
        if self.unit > 0.0 { Order::Scale(fbar / self.unit) } else { Order::Meet(Target::Fbar(fbar), None) }
    }
}

impl Prospect for &Medians<'_> {
    fn fish(&self, fbar: f64) -> Outcome {
        Outcome { fbar, ..medians(&self.futures.outcomes(self.states, self.order(fbar), fbar)) }
    }

    fn ssb(&self, fbar: f64) -> f64 {
        self.fish(fbar).ssb
    }

    fn status_quo(&self) -> f64 {
        self.of(|world, state| world.status_quo(state))
    }
}

/// The median of each figure, with the cause that more than half have, if one does.
fn medians(outcomes: &[Outcome]) -> Outcome {
    let of = |value: fn(&Outcome) -> f64| median(&mut outcomes.iter().map(value).collect::<Vec<_>>());
    let is_common =
        |&cause: &Cause| 2 * outcomes.iter().filter(|outcome| outcome.cause == cause).count() > outcomes.len();
    let causes = [Cause::OutOfReach, Cause::BlimClause, Cause::TacLimit, Cause::BelowTrigger];
    Outcome {
        year: outcomes[0].year,
        fbar: of(|outcome| outcome.fbar),
        catch: of(|outcome| outcome.catch),
        landings: of(|outcome| outcome.landings),
        landings_fbar: outcomes[0].landings_fbar.map(|_| of(|outcome| outcome.landings_fbar.unwrap_or(0.0))),
        surviving_discards: of(|outcome| outcome.surviving_discards),
        recruitment: of(|outcome| outcome.recruitment),
        ssb: of(|outcome| outcome.ssb),
        ssb_next: of(|outcome| outcome.ssb_next),
        cause: causes.into_iter().find(is_common).unwrap_or(Cause::Target),
    }
}

impl Course<'_> {
    fn medians(&self) -> Option<Medians<'_>> {
        self.futures
            .filter(|_| self.targets_met != TargetsMet::ByPoint)
            .map(|futures| Medians::new(futures, &self.states))
    }

    /// The Fbar that a multiplier of 1 stands for in the coming year.
    pub fn status_quo(&self) -> f64 {
        self.medians().map_or(self.world.status_quo(&self.state), |medians| (&medians).status_quo())
    }

    /// What the replicates do for the table to show this Fbar.
    fn order_for(&self, fbar: f64) -> Order {
        match self.medians() {
            Some(medians) if self.targets_met == TargetsMet::ByMedian => medians.order(fbar),
            None if self.fixed_catch => Order::Meet(Target::Catch(self.world.fish(&self.state, fbar).catch), None),
            _ => Order::Meet(Target::Fbar(fbar), None),
        }
    }

    /// The coming year as the table would show it at `fbar`.
    pub fn at(&self, fbar: f64) -> Outcome {
        match self.futures.filter(|_| self.targets_met != TargetsMet::ByPoint) {
            Some(futures) => Outcome { fbar, ..medians(&futures.outcomes(&self.states, self.order_for(fbar), fbar)) },
            None => self.world.fish(&self.state, fbar),
        }
    }

    /// Moves past each of the policy's years. A risk settles the Fbar of the first, which then goes on.
    pub fn follow(&mut self, policy: &Policy) -> Projection {
        let mut projection = Projection { basis: policy.basis.clone(), years: Vec::new(), spreads: Vec::new() };
        let settled = match (policy.targets[0], self.futures) {
            (Target::Risk(risk), Some(futures)) => {
                Some(futures.at_risk(&self.states, risk, self.status_quo(), |fbar| self.order_for(fbar)))
            }
            _ => None,
        };
        for (elapsed, &target) in policy.targets.iter().enumerate() {
            let (shown, outcomes) = self.decide(settled.unwrap_or(target), policy.limit, elapsed);
            self.world.advance(&mut self.state, &shown);
            projection
                .spreads
                .extend(self.futures.map(|futures| futures.pass_year(&mut self.states, &outcomes, &shown)));
            projection.years.push(shown);
        }
        projection
    }

    /// The year as the table shows it, and in each replicate.
    fn decide(&self, target: Target, limit: Option<Limit>, elapsed: usize) -> (Outcome, Vec<Outcome>) {
        let (tac, guess) = (self.state.tac, self.world.pattern(0).status_quo);
        let outcomes =
            |order, guess| self.futures.map_or(Vec::new(), |futures| futures.outcomes(&self.states, order, guess));
        match self.medians() {
            Some(medians) if self.targets_met == TargetsMet::ByMedian => {
                let shown = Manager { stock: &medians, tac, guess }.decide(target, limit);
                (shown, outcomes(medians.order(shown.fbar), guess))
            }
            Some(_) => {
                let outcomes = outcomes(Order::Meet(target, limit), guess);
                (medians(&outcomes), outcomes)
            }
            None => {
                let point = Manager { stock: (self.world, &self.state), tac, guess }.decide(target, limit);
                (point, outcomes(self.order_after(&point, target, limit, elapsed), point.fbar))
            }
        }
    }

    /// Managers know only the point estimate, so what depends on SSB is decided there, and every replicate gets that
    /// decision. Otherwise a scenario that aims at Blim would seem to carry no risk. Only in later years, when there
    /// will have been new assessments, does a rule answer to each replicate's own SSB.
    fn order_after(&self, point: &Outcome, target: Target, limit: Option<Limit>, elapsed: usize) -> Order {
        match target {
            _ if self.fixed_catch => Order::Meet(Target::Catch(point.catch), None),
            Target::Fbar(_) | Target::FMultiplier(_) | Target::Catch(_) | Target::Landings(_) => {
                Order::Meet(target, limit)
            }
            Target::AdviceRule { .. } | Target::Slope(_) if elapsed > 0 => Order::Meet(target, limit),
            _ if point.cause == Cause::TacLimit => Order::Meet(Target::Catch(point.catch), None),
            _ => Order::Meet(Target::Fbar(point.fbar), None),
        }
    }
}
