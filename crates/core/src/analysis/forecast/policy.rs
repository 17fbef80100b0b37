//! The F that meets a target, under the ICES advice rule and a limit on the change in the catch.

use super::path::{Cause, Outcome, State, World};
use crate::dynamics::MAX_FBAR;
use crate::numerics::roots::bisect;

#[derive(Clone, Copy, Debug)]
pub enum Target {
    Fbar(f64),
    FMultiplier(f64),
    Catch(f64),
    SsbNext(f64),
    SsbMultiplier(f64),
    AdviceRule { fbar: f64, trigger: f64, blim: Option<f64> },
}

/// Shares of the last TAC.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub down: f64,
    pub up: f64,
    /// The SSB below which there is no limit.
    pub lapses_below: f64,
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

/// One year's decision.
pub struct Manager<'a> {
    pub world: &'a World<'a>,
    pub state: &'a State,
    /// Where searches for an Fbar start.
    pub guess: f64,
}

impl Manager<'_> {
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
            Target::Fbar(fbar) => self.world.fish(self.state, fbar),
            Target::FMultiplier(multiplier) => self.world.fish(self.state, multiplier * self.world.pattern.status_quo),
            Target::Catch(catch) => self.search(|year| year.catch - catch),
            Target::SsbNext(ssb) => self.search(|year| ssb - year.ssb_next),
            Target::SsbMultiplier(multiplier) => self.first_crossing(|year| multiplier * year.ssb - year.ssb_next),
            Target::AdviceRule { fbar, trigger, .. } => self.advice_rule(fbar, trigger),
        }
    }

    /// F = FMSY · min(1, SSB / MSY Btrigger). Where fishing comes before spawning, SSB is that under this same F.
    fn advice_rule(&self, fmsy: f64, trigger: f64) -> Outcome {
        let ssb = |fbar| self.world.spawn(self.state, fbar).1;
        if ssb(fmsy) >= trigger {
            return self.world.fish(self.state, fmsy);
        }
        let fbar = root(|fbar| fbar - fmsy * ssb(fbar) / trigger, self.guess, fmsy).unwrap_or(fmsy);
        Outcome { cause: Cause::BelowTrigger, ..self.world.fish(self.state, fbar) }
    }

    /// `None` if the limit does not bind. It cannot after a closure, or the fishery would never open again.
    fn hold_to(&self, limit: Limit, aimed: &Outcome) -> Option<Outcome> {
        let tac = self.state.tac.filter(|&tac| tac > 0.0 && aimed.ssb >= limit.lapses_below)?;
        let allowed = aimed.catch.max(tac * (1.0 - limit.down)).min(tac * (1.0 + limit.up));
        let held = (allowed != aimed.catch).then(|| self.meet(Target::Catch(allowed)))?;
        Some(if held.cause == Cause::OutOfReach { held } else { Outcome { cause: Cause::TacLimit, ..held } })
    }

    /// Fishing before spawning lowers both years' SSB, so a ratio of the two can be met twice. The lower F counts.
    fn first_crossing(&self, excess: impl Fn(&Outcome) -> f64) -> Outcome {
        let fish = |fbar| self.world.fish(self.state, fbar);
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
        let fish = |fbar| self.world.fish(self.state, fbar);
        root(|fbar| excess(&fish(fbar)), self.guess, MAX_FBAR).map_or_else(
            || Outcome { cause: Cause::OutOfReach, ..fish(if excess(&fish(0.0)) > 0.0 { 0.0 } else { MAX_FBAR }) },
            fish,
        )
    }
}

/// A root between 0 and `most`. Secants from `guess` find it in a few steps; bisection is there for when they stray.
fn root(f: impl Fn(f64) -> f64, guess: f64, most: f64) -> Option<f64> {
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
