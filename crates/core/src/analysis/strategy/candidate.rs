//! One rule with one target and one trigger.

use super::index_rule::IndexRule;
use crate::analysis::forecast::TacLimit;

/// A rule whose names and lists have become numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The name of its rule.
    pub rule: String,
    /// Its Fbar, its catch or its multiplier.
    pub target: f64,
    /// Its trigger, if it has one.
    pub trigger: Option<f64>,
    pub(super) control: Control,
    pub(super) limit: Option<Limit>,
    pub(super) banking: f64,
}

/// How the target becomes a catch.
#[derive(Clone, Copy, Debug)]
pub enum Control {
    AdviceRule { blim: f64 },
    Floor { blim: f64, floor: f64 },
    Fbar,
    Catch,
    Index(IndexRule),
}

impl Control {
    pub fn needs_assessment(&self) -> bool {
        !matches!(self, Self::Catch | Self::Index(_))
    }
}

/// The least and the greatest multiple of the last TAC.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    least: f64,
    most: f64,
    pub only_above_trigger: bool,
}

impl Limit {
    pub fn of(limit: TacLimit) -> Self {
        let (down, up, only_above_trigger) = match limit {
            TacLimit::BothWays(share) => (Some(share), Some(share), false),
            TacLimit::Apart { down, up, only_above_trigger } => (down, up, only_above_trigger),
        };
        Self { least: 1.0 - down.unwrap_or(1.0), most: 1.0 + up.unwrap_or(f64::INFINITY), only_above_trigger }
    }
}

impl Candidate {
    /// What its target is: "Fbar", "Catch (t)" or "Multiplier".
    pub fn target_heading(&self) -> &'static str {
        match self.control {
            Control::Catch => "Catch (t)",
            Control::Index(_) => "Multiplier",
            _ => "Fbar",
        }
    }

    pub(super) fn is_below_trigger(&self, ssb: f64) -> bool {
        self.trigger.is_some_and(|trigger| ssb < trigger)
    }

    /// The Fbar that the rule gives at this SSB.
    pub(super) fn fbar_at(&self, ssb: f64) -> f64 {
        match (self.control, self.trigger.filter(|&trigger| ssb < trigger)) {
            (Control::AdviceRule { .. }, Some(trigger)) => self.target * ssb / trigger,
            (Control::Floor { blim, floor }, Some(trigger)) => {
                let (floor, share) =
                    (floor.min(self.target), if ssb > blim { (ssb - blim) / (trigger - blim) } else { 0.0 });
                floor + (self.target - floor) * share
            }
            _ => self.target,
        }
    }

    /// `catch`, held to the limit on its change. There is none after a closure, or the fishery would never reopen.
    pub(super) fn limited(&self, catch: f64, last_tac: f64, ssb: f64) -> f64 {
        let applies = |limit: &Limit| last_tac > 0.0 && !(limit.only_above_trigger && self.is_below_trigger(ssb));
        self.limit.filter(applies).map_or(catch, |limit| catch.max(last_tac * limit.least).min(last_tac * limit.most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn candidate(control: Control) -> Candidate {
        let limit = Some(Limit::of(TacLimit::Apart { down: Some(0.2), up: Some(0.25), only_above_trigger: true }));
        Candidate { rule: String::new(), target: 0.25, trigger: Some(400.0), control, limit, banking: 0.0 }
    }

    #[test]
    fn each_rule_has_its_own_shape() {
        let at = |control| [50.0, 200.0, 300.0, 900.0].map(|ssb| candidate(control).fbar_at(ssb));
        assert_eq!(at(Control::AdviceRule { blim: 200.0 }), [0.03125, 0.125, 0.1875, 0.25]);
        assert_eq!(at(Control::Floor { blim: 200.0, floor: 0.0625 }), [0.0625, 0.0625, 0.15625, 0.25]);
        assert_eq!(at(Control::Fbar), [0.25; 4]);
    }

    #[test]
    fn the_limit_lapses_below_the_trigger_and_after_a_closure() {
        let rule = candidate(Control::Fbar);
        assert_eq!([10.0, 110.0, 500.0].map(|catch| rule.limited(catch, 100.0, 400.0)), [80.0, 110.0, 125.0]);
        assert_eq!([rule.limited(10.0, 100.0, 399.0), rule.limited(10.0, 0.0, 400.0)], [10.0; 2]);
    }
}
