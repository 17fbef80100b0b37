//! The F that meets a target, under the ICES advice rule and a limit on the change in the catch.

use super::path::{Cause, Outcome, State, World};
use super::rule::{Limit, Slope};
use crate::dynamics::MAX_FBAR;
use crate::numerics::roots::bisect;

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Fbar(f64),
    FMultiplier(f64),
    Catch(f64),
    Landings(f64),
    SsbNext(f64),
    SsbMultiplier(f64),
    AdviceRule {
        fbar: f64,
        trigger: f64,
        blim: Option<f64>,
    },
    Slope(Slope),
    /// This share of the replicates is below Blim a year on. Only they can turn it into an Fbar.
    Risk(f64),
    /// The Fbar that comes nearest to a target out of reach.
    Nearest(f64),
}

#[derive(Clone, Debug)]
pub struct Policy {
    pub basis: String,
    /// One for each year.
    pub targets: Vec<Target>,
    pub limit: Option<Limit>,
}

/// Whether `ssb` is below `limit` by more than the rounding of a search that aimed at it.
pub fn is_below(ssb: f64, limit: f64) -> bool {
    ssb < limit * (1.0 - 1e-9)
}

/// A stock at the start of a year, as a manager sees it: one population, or the medians of many.
pub trait Prospect {
    /// The year as it would be at `fbar`.
    fn fish(&self, fbar: f64) -> Outcome;

    /// The year's SSB at `fbar`.
    fn ssb(&self, fbar: f64) -> f64;

    /// The Fbar that a multiplier of 1 stands for.
    fn status_quo(&self) -> f64;
}

impl Prospect for (&World<'_>, &State) {
    fn fish(&self, fbar: f64) -> Outcome {
        self.0.fish(self.1, fbar)
    }

    fn ssb(&self, fbar: f64) -> f64 {
        self.0.spawn(self.1, fbar).1
    }

    fn status_quo(&self) -> f64 {
        self.0.status_quo(self.1)
    }
}

/// One year's decision.
pub struct Manager<P> {
    pub stock: P,
    /// The TAC of the year before.
    pub tac: Option<f64>,
    /// Where searches for an Fbar start.
    pub guess: f64,
}

impl<P: Prospect> Manager<P> {
    /// Meets the target, then keeps to the limit. The advice rule's Blim clause has the last word.
    pub fn decide(&self, target: Target, limit: Option<Limit>) -> Outcome {
        let aimed = self.meet(target);
        let limited = limit.and_then(|limit| self.hold_to(limit, &aimed)).unwrap_or(aimed);
        match target {
            Target::AdviceRule { blim: Some(blim), .. } if is_below(limited.ssb_next, blim) => {
                Outcome { cause: Cause::BlimClause, ..self.meet(Target::SsbNext(blim)) }
            }
            _ => limited,
        }
    }

    fn meet(&self, target: Target) -> Outcome {
        match target {
            Target::Fbar(fbar) => self.stock.fish(fbar),
            Target::FMultiplier(multiplier) => self.stock.fish(multiplier * self.stock.status_quo()),
            Target::Catch(catch) => self.search(|year| year.catch - catch),
            Target::Landings(landings) => self.search(|year| year.landings - landings),
            Target::Nearest(fbar) => Outcome { cause: Cause::OutOfReach, ..self.stock.fish(fbar) },
            Target::Risk(_) => self.meet(Target::Nearest(0.0)),
            Target::SsbNext(ssb) => self.search(|year| ssb - year.ssb_next),
            Target::SsbMultiplier(multiplier) => self.first_crossing(|year| multiplier * year.ssb - year.ssb_next),
            Target::AdviceRule { fbar, trigger, .. } => self.slope(Slope::from_zero(fbar, trigger)),
            Target::Slope(slope) => self.slope(slope),
        }
    }

    /// Where fishing comes before spawning, the rule reads the SSB under its own F.
    fn slope(&self, slope: Slope) -> Outcome {
        let full = slope.fbar;
        if self.stock.ssb(full) >= slope.trigger {
            return self.stock.fish(full);
        }
        let fbar = root(|fbar| fbar - slope.at(self.stock.ssb(fbar)), self.guess, full).unwrap_or(full);
        Outcome { cause: Cause::BelowTrigger, ..self.stock.fish(fbar) }
    }

    /// `None` if the limit does not bind.
    fn hold_to(&self, limit: Limit, aimed: &Outcome) -> Option<Outcome> {
        let allowed = limit.hold(aimed.catch, self.tac?, aimed.ssb);
        let held = (allowed != aimed.catch).then(|| self.meet(Target::Catch(allowed)))?;
        Some(if held.cause == Cause::OutOfReach { held } else { Outcome { cause: Cause::TacLimit, ..held } })
    }

    /// Fishing before spawning lowers both years' SSB, so a ratio of the two can be met twice. The lower F counts.
    fn first_crossing(&self, excess: impl Fn(&Outcome) -> f64) -> Outcome {
        let fish = |fbar| self.stock.fish(fbar);
        let mut scan = (0..=100).map(|step| MAX_FBAR * f64::from(step) / 100.0);
        let beyond = scan.find(|&fbar| excess(&fish(fbar)) >= 0.0);
        match beyond.map(|most| bisect(|fbar| excess(&fish(fbar)), 0.0, most)) {
            Some(Some(fbar)) => fish(fbar),
            Some(None) => Outcome { cause: Cause::OutOfReach, ..fish(0.0) },
            None => Outcome { cause: Cause::OutOfReach, ..fish(MAX_FBAR) },
        }
    }

    /// `excess` rises with F, so a target out of reach is nearest at one end.
    fn search(&self, excess: impl Fn(&Outcome) -> f64) -> Outcome {
        let fish = |fbar| self.stock.fish(fbar);
        root(|fbar| excess(&fish(fbar)), self.guess, MAX_FBAR).map_or_else(
            || Outcome { cause: Cause::OutOfReach, ..fish(if excess(&fish(0.0)) > 0.0 { 0.0 } else { MAX_FBAR }) },
            fish,
        )
    }
}

/// A root between 0 and `most`. Secants from `guess` find it in a few steps; bisection is there for when they stray.
pub fn root(f: impl Fn(f64) -> f64, guess: f64, most: f64) -> Option<f64> {
    let (mut before, mut at_before, mut x) = (guess, f(guess), 1.01 * guess + 1e-3);
    for _ in 0..20 {
        let at = f(x);
        let step = at * (x - before) / (at - at_before);
        (before, at_before, x) = (x, at, x - step);
        if !(1e-9..most).contains(&x) {
            break;
        }
        if step.abs() < 1e-10 * x {
            return Some(x);
        }
    }
    bisect(f, 0.0, most)
}
