//! A scenario as a pipeline writes it, and the policy that it comes to once its names are numbers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::points::Names;
use super::policy::{Policy, Target};
use super::rule::{Limit, Slope};
use crate::analysis::reference_points::{Measure, label};
use crate::stock::Span;
use crate::{Error, Result};

/// No Fbar or multiplier above this means anything.
const MOST: f64 = 100.0;

/// A number, the name of a reference point, or a number for each year.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Amount {
    /// The same in every year.
    Number(#[schemars(range(min = 0))] f64),
    /// As in `fmsy`, or `STEP.fmsy` for one step's estimate.
    Name(String),
    /// From the advice year on. The last goes on for the years after.
    Yearly(#[schemars(length(min = 1), inner(range(min = 0)))] Vec<f64>),
}

/// How to fish: one target, perhaps with a limit on the change in the catch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[schemars(extend(
    "x-alternatives" = ["fbar", "f_multiplier", "catch", "tac_multiplier", "ssb_next", "ssb_multiplier", "advice_rule", "landings", "risk"] ))]
#[non_exhaustive]
pub struct Scenario {
    /// This Fbar. Like each target, it may be a list with a number for each year.
    pub fbar: Option<Amount>,
    /// This multiple of the mean F of the last `average_years`.
    pub f_multiplier: Option<Amount>,
    /// This catch, in tonnes.
    pub catch: Option<Amount>,
    /// A catch of this multiple of the TAC of the year before.
    pub tac_multiplier: Option<Amount>,
    /// This SSB in the year after, in tonnes.
    pub ssb_next: Option<Amount>,
    /// An SSB in the year after of this multiple of the year's own.
    pub ssb_multiplier: Option<Amount>,
    /// The ICES advice rule with this Fbar, usually `"fmsy"`: less below MSY Btrigger, and never so much as to leave
    /// SSB below Blim.
    pub advice_rule: Option<Amount>,
    /// These landings, in tonnes.
    pub landings: Option<Amount>,
    /// The Fbar that leaves this share of the replicates below Blim in the year after the advice year, such as 0.05.
    pub risk: Option<Amount>,
    /// With `advice_rule`: the Fbar up to Blim, from which F rises in a straight line to the rule's at MSY Btrigger. Such
    /// a rule has no Blim clause.
    #[schemars(range(min = 0, max = 100))]
    pub floor: Option<f64>,
    /// With `fbar`: whether it is multiplied by SSB / MSY Btrigger where that is below 1.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub reduced: bool,
    /// The most by which the catch may differ from the TAC of the year before, as a share of it.
    pub tac_limit: Option<TacLimit>,
    /// The scenario's basis in the advice table. Default: made from its keys.
    pub label: Option<String>,
}

/// A limit on the change in the catch, as a share of the last TAC.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
#[non_exhaustive]
pub enum TacLimit {
    /// The same up and down.
    BothWays(#[schemars(range(min = 0, max = 1))] f64),
    /// Each way on its own.
    Apart {
        /// The largest cut. Default: none.
        #[schemars(range(min = 0, max = 1))]
        down: Option<f64>,
        /// The largest rise. Default: none.
        #[schemars(range(min = 0, max = 10))]
        up: Option<f64>,
        /// Whether the limit lapses when SSB is below MSY Btrigger.
        #[serde(default)]
        only_above_trigger: bool,
    },
}

/// The key that sets a scenario's target.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    Fbar,
    FMultiplier,
    Catch,
    TacMultiplier,
    SsbNext,
    SsbMultiplier,
    AdviceRule,
    Landings,
    Risk,
}

impl Key {
    /// `None` for a multiplier.
    fn measure(self) -> Option<Measure> {
        match self {
            Self::Fbar | Self::AdviceRule => Some(Measure::F),
            Self::Catch | Self::Landings => Some(Measure::Catch),
            Self::SsbNext => Some(Measure::Biomass),
            Self::FMultiplier | Self::TacMultiplier | Self::SsbMultiplier | Self::Risk => None,
        }
    }

    fn targets(self, values: &[f64], names: &Names) -> Result<Vec<Target>> {
        let each = |target: &dyn Fn(f64) -> Target| values.iter().copied().map(target).collect();
        Ok(match self {
            Self::Fbar => each(&Target::Fbar),
            Self::FMultiplier => each(&Target::FMultiplier),
            Self::Catch => each(&Target::Catch),
            Self::Landings => each(&Target::Landings),
            Self::Risk if values.iter().any(|&risk| risk != values[0] || risk <= 0.0 || risk >= 1.0) => {
                return Err(Error::new("expected one share between 0 and 1, such as 0.05"));
            }
            Self::Risk => needed(names, "blim", Measure::Biomass).map(|_| each(&Target::Risk))?,
            Self::SsbNext => each(&Target::SsbNext),
            Self::SsbMultiplier => each(&Target::SsbMultiplier),
            Self::TacMultiplier => {
                let mut tac = needed(names, "last_tac", Measure::Catch)?;
                let next = |multiplier: &f64| {
                    tac *= multiplier;
                    Target::Catch(tac)
                };
                values.iter().map(next).collect()
            }
            Self::AdviceRule => {
                let trigger = needed(names, "msy_btrigger", Measure::Biomass)?;
                each(&|fbar| Target::AdviceRule { fbar, trigger, blim: names.in_force.blim })
            }
        })
    }

    /// The target in words, for a scenario that runs in `years`.
    fn basis(self, amount: &Amount, years: Span) -> String {
        let shown = match amount {
            Amount::Number(value) => value.to_string(),
            Amount::Name(name) => label(name),
            Amount::Yearly(values) => values.iter().map(f64::to_string).collect::<Vec<_>>().join(", then "),
        };
        let tonnes = if matches!(amount, Amount::Name(_)) { "" } else { " t" };
        match (self, *amount == Amount::Number(1.0)) {
            (Self::Fbar, _) => format!("F = {shown}"),
            (Self::FMultiplier, true) => "F = status quo".to_owned(),
            (Self::FMultiplier, _) => format!("F = status quo × {shown}"),
            (Self::Catch, _) => format!("Catch = {shown}{tonnes}"),
            (Self::Landings, _) => format!("Landings = {shown}{tonnes}"),
            (Self::Risk, _) => format!("P(SSB({}) < Blim) = {shown}", years.first + 1),
            (Self::TacMultiplier, true) => "TAC unchanged".to_owned(),
            (Self::TacMultiplier, _) => format!("TAC × {shown}"),
            (Self::SsbNext, _) => format!("SSB({}) = {shown}{tonnes}", years.first + 1),
            (Self::SsbMultiplier, true) => format!("SSB({}) = SSB({})", years.first + 1, years.first),
            (Self::SsbMultiplier, _) => format!("SSB({}) = SSB({}) × {shown}", years.first + 1, years.first),
            (Self::AdviceRule, _) => format!("ICES advice rule: {shown}"),
        }
    }
}

fn needed(names: &Names, name: &str, measure: Measure) -> Result<f64> {
    let reworded =
        |error: Error| error.each(|fault| fault.message = format!("this needs `{name}`, which is not given"));
    names.value(name, measure).map_err(reworded)
}

impl Amount {
    /// A value for each of `years`.
    fn values(&self, measure: Option<Measure>, names: &Names, years: Span) -> Result<Vec<f64>> {
        let mut values = match (self, measure) {
            (Self::Number(value), _) => vec![*value],
            (Self::Name(name), Some(measure)) => vec![names.value(name, measure)?],
            (Self::Name(name), None) => return Err(Error::new(format!("expected a multiplier, found `{name}`"))),
            (Self::Yearly(values), _) => values.clone(),
        };
        let Some(&last) = values.last().filter(|_| values.len() <= years.len()) else {
            let error = Error::new(format!("there are {} values, and this target is for {years}", values.len()));
            return Err(error.help("`years` sets for how many years the scenarios run"));
        };
        let most = if measure.is_none_or(|measure| measure == Measure::F) { MOST } else { f64::MAX };
        if let Some(value) = values.iter().find(|value| !(0.0..=most).contains(value)) {
            return Err(Error::new(format!("expected a number from 0 to {most:?}, found `{value:?}`")));
        }
        values.resize(years.len(), last);
        Ok(values)
    }
}

impl TacLimit {
    fn resolved(self, names: &Names) -> Result<Limit> {
        needed(names, "last_tac", Measure::Catch)?;
        let trigger = self.lapses().then(|| needed(names, "msy_btrigger", Measure::Biomass)).transpose()?;
        Ok(self.with_trigger(trigger))
    }

    /// Whether it holds only above a trigger.
    pub(crate) fn lapses(self) -> bool {
        matches!(self, Self::Apart { only_above_trigger: true, .. })
    }

    pub(crate) fn with_trigger(self, trigger: Option<f64>) -> Limit {
        let (down, up) = match self {
            Self::BothWays(share) => (share, share),
            Self::Apart { down, up, .. } => (down.unwrap_or(1.0), up.unwrap_or(f64::INFINITY)),
        };
        Limit { down, up, lapses_below: trigger.filter(|_| self.lapses()).unwrap_or(0.0) }
    }
}

impl Scenario {
    /// The one target that is set, with its key's name.
    fn target(&self) -> Result<(&'static str, Key, &Amount)> {
        let keys = [
            ("fbar", Key::Fbar, &self.fbar),
            ("f_multiplier", Key::FMultiplier, &self.f_multiplier),
            ("catch", Key::Catch, &self.catch),
            ("tac_multiplier", Key::TacMultiplier, &self.tac_multiplier),
            ("ssb_next", Key::SsbNext, &self.ssb_next),
            ("ssb_multiplier", Key::SsbMultiplier, &self.ssb_multiplier),
            ("advice_rule", Key::AdviceRule, &self.advice_rule),
            ("landings", Key::Landings, &self.landings),
            ("risk", Key::Risk, &self.risk),
        ];
        let mut set = keys.into_iter().filter_map(|(name, key, amount)| Some((name, key, amount.as_ref()?)));
        match (set.next(), set.next()) {
            (Some(only), None) => Ok(only),
            (Some(one), Some(other)) => {
                Err(Error::new(format!("expected one target, found both `{}` and `{}`", one.0, other.0)))
            }
            (None, _) => Err(Error::new("expected a target, found none").suggest("", keys.map(|key| key.0))),
        }
    }

    /// The target with its `floor`, or `reduced`.
    fn sloped(&self, target: Target, names: &Names) -> Result<Target> {
        let point = |key, name| needed(names, name, Measure::Biomass).map_err(|error| error.in_keys([key]));
        match (target, self.floor, self.reduced) {
            (_, None, false) => Ok(target),
            (Target::Fbar(fbar), None, true) => {
                Ok(Target::Slope(Slope::from_zero(fbar, point("reduced", "msy_btrigger")?)))
            }
            (Target::AdviceRule { fbar, trigger, .. }, Some(floor), false) => match point("floor", "blim")? {
                foot if floor <= fbar && foot < trigger => Ok(Target::Slope(Slope { floor, foot, fbar, trigger })),
                _ => Err(Error::setting("floor", "it needs an F above the floor, and an MSY Btrigger above Blim")),
            },
            (Target::AdviceRule { .. }, ..) | (_, None, _) => {
                Err(Error::setting("reduced", "it goes only with `fbar`"))
            }
            _ => Err(Error::setting("floor", "it goes only with `advice_rule`")),
        }
    }

    /// What the scenario asks in each of `years`.
    pub(super) fn policy(&self, names: &Names, years: Span) -> Result<Policy> {
        let (name, key, amount) = self.target()?;
        let targets = amount.values(key.measure(), names, years).and_then(|values| key.targets(&values, names));
        let targets = targets.map_err(|error| error.in_keys([name]))?;
        let targets = targets.into_iter().map(|target| self.sloped(target, names)).collect::<Result<_>>()?;
        let limit = self.tac_limit.map(|limit| limit.resolved(names).map_err(|error| error.in_keys(["tac_limit"])));
        let limited = if limit.is_some() { ", with a TAC limit" } else { "" };
        let basis = match (self.floor, key.basis(amount, years)) {
            (Some(floor), basis) => basis.replace("ICES advice rule", &format!("Rule with a floor of {floor}")),
            (None, basis) => basis,
        };
        let basis = self.label.clone().unwrap_or(basis + limited);
        Ok(Policy { basis, targets, limit: limit.transpose()? })
    }
}
