//! A harvest rule as a pipeline writes it, and the candidates that its lists and ranges come to.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::candidate::{Candidate, Control};
use super::index_rule::{Growth, IndexRule};
use crate::analysis::advice_rule::Rule;
use crate::analysis::equilibrium::Steps;
use crate::analysis::forecast::{Evidence, Point, TacLimit};
use crate::analysis::reference_points::Measure;
use crate::dynamics::MAX_FBAR;
use crate::{Error, Result};

/// One value or several to try. Each is a number, or the name of a reference point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Choices {
    /// Only this.
    One(Point),
    /// Each of these.
    Listed(#[schemars(length(min = 1, max = 1000))] Vec<Point>),
    /// Numbers at even steps.
    Stepped(Steps),
}

impl Choices {
    fn named(name: &str) -> Self {
        Self::One(Point::Name(name.to_owned()))
    }

    /// `measure` is `None` where no name suits.
    fn values(&self, key: &str, measure: Option<Measure>, evidence: &Evidence) -> Result<Vec<f64>> {
        let value = |point: &Point| match (point, measure) {
            (Point::Number(value), _) => Ok(*value),
            (_, Some(measure)) => evidence.value(point, measure),
            (Point::Name(name), None) => Err(Error::new(format!("expected a number, found `{name}`"))),
        };
        let values = match self {
            Self::One(point) => value(point).map(|value| vec![value]),
            Self::Listed(points) => points.iter().map(value).collect(),
            Self::Stepped(steps) => steps.values(),
        };
        let most = if measure == Some(Measure::F) { MAX_FBAR } else { 1e18 };
        let checked = values.and_then(|values| match values.iter().find(|value| !(0.0..=most).contains(*value)) {
            Some(value) => Err(Error::new(format!("expected a number from 0 to {most:?}, found `{value:?}`"))),
            None => Ok(values),
        });
        checked.map_err(|error| error.in_keys([key]))
    }
}

/// How the manager sets the TAC. Every target is tried with every trigger.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(extend("x-alternatives" = ["advice_rule", "fbar", "catch", "index_rule"]))]
#[non_exhaustive]
pub struct HarvestRule {
    /// ICES's advice rule with this Fbar: less in proportion below `trigger`, and never so much as to leave SSB below
    /// Blim.
    pub advice_rule: Option<Choices>,
    /// This Fbar, whatever the SSB.
    pub fbar: Option<Choices>,
    /// This catch in every year, in tonnes.
    pub catch: Option<Choices>,
    /// One of ICES's rules without a model, applied to a simulated index of SSB.
    pub index_rule: Option<Rule>,
    /// The SSB below which the rule reduces fishing. Default: MSY Btrigger, or for an `index_rule` 1.4 times the
    /// lowest SSB.
    pub trigger: Option<Choices>,
    /// Gives `advice_rule` a floor in place of its Blim clause: this Fbar up to Blim, rising linearly to the trigger.
    #[schemars(range(min = 0, max = 5))]
    pub floor: Option<f64>,
    /// The most by which a TAC may differ from the one before, as a share of it.
    pub tac_limit: Option<TacLimit>,
    /// The share of the TAC that is banked in one year and borrowed in the next, by turns. It is suspended while the
    /// assessed SSB is below the rule's trigger.
    #[schemars(range(min = 0, max = 0.5))]
    pub banking: Option<f64>,
    /// The multiplier of an `index_rule`. Default: ICES's.
    pub multiplier: Option<Choices>,
    /// For chr, the target ratio of the catch to SSB.
    #[schemars(range(min = 0, max = 10))]
    pub harvest_rate: Option<f64>,
    /// For rfb, how length follows from age.
    pub growth: Option<Growth>,
    /// For an `index_rule`, the standard deviation of the error in the ln index. Default: 0.2.
    #[schemars(range(min = 0, max = 3))]
    pub index_noise: Option<f64>,
}

/// What a rule needs beside its own keys.
pub struct Givens<'a> {
    pub evidence: &'a Evidence,
    pub blim: f64,
    /// The usual trigger of an index rule.
    pub index_trigger: f64,
}

impl HarvestRule {
    pub(super) fn of_ices() -> Self {
        Self { advice_rule: Some(Choices::named("fmsy")), ..Self::default() }
    }

    /// By trigger, then by target.
    pub(super) fn candidates(&self, name: &str, givens: &Givens) -> Result<Vec<Candidate>> {
        let (control, targets) = self.control(givens)?;
        self.refuse_idle_keys(&control)?;

        let needs_trigger = self.advice_rule.is_some() || self.tac_limit.is_some_and(TacLimit::lapses);
        let usual = needs_trigger.then(|| Choices::named("msy_btrigger"));
        let triggers = match self.trigger.as_ref().or(usual.as_ref()) {
            Some(own) => {
                own.values("trigger", Some(Measure::Biomass), givens.evidence)?.into_iter().map(Some).collect()
            }
            None => vec![self.index_rule.map(|_| givens.index_trigger)],
        };
        let banking = self.banking.unwrap_or(0.0);
        let with_trigger = |trigger| {
            targets.iter().map(move |&target| Candidate {
                rule: name.to_owned(),
                target,
                trigger,
                control,
                limit: self.tac_limit.map(|limit| limit.with_trigger(trigger)),
                banking,
            })
        };
        Ok(triggers.into_iter().flat_map(with_trigger).collect())
    }

    fn control(&self, givens: &Givens) -> Result<(Control, Vec<f64>)> {
        let values = |choices: &Choices, key, measure| choices.values(key, measure, givens.evidence);
        Ok(match (&self.advice_rule, &self.fbar, &self.catch, self.index_rule) {
            (Some(targets), None, None, None) => {
                let blim = givens.blim;
                let control = self.floor.map_or(Control::AdviceRule { blim }, |floor| Control::Floor { blim, floor });
                (control, values(targets, "advice_rule", Some(Measure::F))?)
            }
            (None, Some(targets), None, None) => (Control::Fbar, values(targets, "fbar", Some(Measure::F))?),
            (None, None, Some(targets), None) => (Control::Catch, values(targets, "catch", Some(Measure::Catch))?),
            (None, None, None, Some(rule)) => {
                let usual = Ok(vec![rule.multiplier(self.growth.map(|growth| growth.growth_rate))]);
                let multipliers = self.multiplier.as_ref().map_or(usual, |own| values(own, "multiplier", None))?;
                (Control::Index(self.index_rule_of(rule)?), multipliers)
            }
            _ => return Err(Error::new("expected one of `advice_rule`, `fbar`, `catch` and `index_rule`")),
        })
    }

    fn index_rule_of(&self, rule: Rule) -> Result<IndexRule> {
        let lacking = match rule {
            Rule::Rfb if self.growth.is_none() => "growth",
            Rule::Chr if self.harvest_rate.is_none() => "harvest_rate",
            _ => {
                let (harvest_rate, noise) = (self.harvest_rate.unwrap_or(0.0), self.index_noise.unwrap_or(0.2));
                return Ok(IndexRule { rule, harvest_rate, growth: self.growth, noise });
            }
        };
        Err(Error::setting("index_rule", format!("{} needs `{lacking}`", rule.name())))
    }

    fn refuse_idle_keys(&self, control: &Control) -> Result<()> {
        let (by_index, by_f) = (self.index_rule.is_some(), control.needs_assessment());
        let reads_trigger =
            by_index || self.advice_rule.is_some() || self.tac_limit.is_some() || self.banking.is_some();
        let idle = [
            ("floor", self.floor.is_some() && self.advice_rule.is_none()),
            ("tac_limit", self.tac_limit.is_some() && !by_f),
            ("trigger", self.trigger.is_some() && (self.catch.is_some() || !reads_trigger)),
            ("multiplier", self.multiplier.is_some() && !by_index),
            ("index_noise", self.index_noise.is_some() && !by_index),
            ("harvest_rate", self.harvest_rate.is_some() && self.index_rule != Some(Rule::Chr)),
            ("growth", self.growth.is_some() && self.index_rule != Some(Rule::Rfb)),
        ];
        match idle.into_iter().find(|key| key.1) {
            Some((key, _)) => Err(Error::setting(key, "this kind of rule has no use for it").help("remove it")),
            None => Ok(()),
        }
    }
}
