//! One rule with one target and one trigger.

use super::index_rule::IndexRule;
use crate::analysis::forecast::rule::{Limit, Slope};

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
        let Some(slope) = self.trigger.map(|trigger| Slope::from_zero(self.target, trigger)) else {
            return self.target;
        };
        match self.control {
            Control::AdviceRule { .. } => slope.at(ssb),
            Control::Floor { blim, floor } => Slope { floor: floor.min(self.target), foot: blim, ..slope }.at(ssb),
            _ => self.target,
        }
    }
}
