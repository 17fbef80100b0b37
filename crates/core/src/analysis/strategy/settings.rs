//! The keys of a strategy's test.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::HarvestRule;
use crate::analysis::equilibrium::Noise;
use crate::analysis::forecast::Point;
use crate::error::Faults;
use crate::stock::Span;
use crate::{Error, Result};

/// The name of the operating model that has the fit's own assumptions.
pub const BASE: &str = "base";

/// Tests harvest rules by simulation. Each year a manager assesses a simulated stock, makes a forecast, applies the
/// rule and sets next year's TAC. Recruitment, biology and selection vary as in the `equilibrium` step before this one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Strategy {
    /// The rules to test, by name. Default: ICES's advice rule, with FMSY and MSY Btrigger.
    pub rules: IndexMap<String, HarvestRule>,
    /// How many stocks are simulated. Every rule meets the same ones.
    #[schemars(range(min = 1, max = 100_000))]
    pub replicates: u32,
    /// For how many years the rule sets the TAC, after the intermediate year.
    #[schemars(range(min = 1, max = 200))]
    pub years: u32,
    /// The periods to summarise, with the rule's first year as 1. The last of them picks the best rule. Default:
    /// `[[1, 5], [6, 10], [11, 20]]`, with the last running to the end.
    #[schemars(length(min = 1, max = 20))]
    pub periods: Option<Vec<Span>>,
    /// How the manager learns the state of the stock.
    pub assessment: Knowledge,
    /// In the short cut, the error in the numbers that the manager sees, the same at every age. Default: `{ sd = 0.1 }`.
    pub stock_error: Option<Noise>,
    /// In the short cut, the median ratio of the numbers that the manager sees to the true ones. Default: 1.
    #[schemars(range(min = 0.1, max = 10))]
    pub stock_bias: Option<f64>,
    /// In the short cut, the error in the F that the rule advises. Default: `{ sd = 0.212, autocorrelation = 0.423 }`.
    pub advice_error: Option<Noise>,
    /// With full feedback, the standard deviation of the error in ln catch at age. Default: that of the fit's
    /// residuals, or 0.1 if the model takes the catches as exact.
    #[schemars(range(min = 0, max = 3))]
    pub catch_noise: Option<f64>,
    /// With full feedback, the standard deviation of the error in each ln index. Default: that of its residuals.
    #[schemars(range(min = 0, max = 3))]
    pub survey_noise: Option<f64>,
    /// How the catch that is taken differs from the one that is allowed.
    pub implementation_error: Noise,
    /// The median ratio of the catch that is taken to the one that is allowed.
    #[schemars(range(min = 0.1, max = 10))]
    pub implementation_bias: f64,
    /// The fishery stops at this Fbar, even if it has not taken its catch.
    #[schemars(range(min = 0.01, max = 5))]
    pub max_fbar: f64,
    /// The TAC for the intermediate year, in tonnes. Default: the catch at the last year's Fbar.
    #[schemars(range(min = 0))]
    pub last_tac: Option<f64>,
    /// The SSB against which risk is measured: a number or a name.
    pub blim: Point,
    /// A rule is precautionary if its risk 3 in the last period is no more than this.
    #[schemars(range(min = 0, max = 1))]
    pub max_risk: f64,
    /// Other truths under which every rule is tested too, by name. The manager does not know of them.
    pub alternatives: IndexMap<String, Alternative>,
}

impl Default for Strategy {
    fn default() -> Self {
        Self {
            rules: IndexMap::new(),
            replicates: 1000,
            years: 20,
            periods: None,
            assessment: Knowledge::ShortCut,
            stock_error: None,
            stock_bias: None,
            advice_error: None,
            catch_noise: None,
            survey_noise: None,
            implementation_error: Noise::default(),
            implementation_bias: 1.0,
            max_fbar: 2.0,
            last_tac: None,
            blim: Point::Name("blim".to_owned()),
            max_risk: 0.05,
            alternatives: IndexMap::new(),
        }
    }
}

/// How the manager learns the state of the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Knowledge {
    /// The true numbers, with an error.
    ShortCut,
    /// The pipeline's own model, refitted every year to simulated catches and surveys.
    FullFeedback,
}

/// A truth that differs from the fit's assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Alternative {
    /// From the intermediate year on, M is this multiple of the assumed one.
    #[schemars(range(min = 0, max = 10))]
    pub natural_mortality: f64,
    /// Recruitment is this multiple of what the curve gives.
    #[schemars(range(min = 0, max = 10))]
    pub recruitment: f64,
    /// The years in which `recruitment` applies, with the rule's first year as 1. Default: all.
    pub during: Option<Span>,
}

impl Default for Alternative {
    fn default() -> Self {
        Self { natural_mortality: 1.0, recruitment: 1.0, during: None }
    }
}

impl Alternative {
    /// `elapsed` counts from the intermediate year.
    pub(super) fn recruitment_in(&self, elapsed: usize) -> f64 {
        if self.during.is_none_or(|during| during.contains(elapsed as i32)) { self.recruitment } else { 1.0 }
    }
}

impl Strategy {
    /// The settings with the defaults that depend on other keys filled in.
    #[doc(hidden)]
    pub fn resolved(&self) -> Self {
        let mut resolved = Self { periods: Some(self.periods()), ..self.clone() };
        if resolved.rules.is_empty() {
            resolved.rules.insert("advice_rule".to_owned(), HarvestRule::of_ices());
        }
        if self.assessment == Knowledge::ShortCut {
            resolved.stock_error.get_or_insert(Noise { sd: 0.1, autocorrelation: 0.0 });
            resolved.stock_bias.get_or_insert(1.0);
            resolved.advice_error.get_or_insert(Noise::OF_ADVICE);
        }
        resolved
    }

    pub(super) fn periods(&self) -> Vec<Span> {
        let all = Span::new(1, self.years as i32);
        let usual = [Span::new(1, 5), Span::new(6, 10), Span::new(11, all.last)];
        self.periods.clone().unwrap_or_else(|| usual.into_iter().filter_map(|period| period.overlap(all)).collect())
    }

    /// Finds the faults in all but the rules and the names.
    pub(super) fn check_keys(&self) -> Result<()> {
        let (all, mut faults) = (Span::new(1, self.years as i32), Faults::default());
        let counted = "the rule's years, which are counted from 1";
        if self.replicates == 0 || self.periods().is_empty() {
            faults.add(Error::new("expected at least one replicate, year and period"));
        }
        for period in self.periods() {
            faults.keep(all.require(period, "periods", counted));
        }
        for (name, alternative) in &self.alternatives {
            let checked = match name.as_str() {
                BASE => Err(Error::new("this is the name of the fit's own assumptions").help("choose another")),
                _ => all.require(alternative.during.unwrap_or(all), "during", counted),
            };
            faults.keep(checked.map_err(|error| error.in_keys(["alternatives", name])));
        }
        for (key, is_set, owner) in [
            ("stock_error", self.stock_error.is_some(), Knowledge::ShortCut),
            ("stock_bias", self.stock_bias.is_some(), Knowledge::ShortCut),
            ("advice_error", self.advice_error.is_some(), Knowledge::ShortCut),
            ("catch_noise", self.catch_noise.is_some(), Knowledge::FullFeedback),
            ("survey_noise", self.survey_noise.is_some(), Knowledge::FullFeedback),
        ] {
            if is_set && owner != self.assessment {
                let owner = if owner == Knowledge::ShortCut { "short_cut" } else { "full_feedback" };
                faults
                    .add(Error::setting(key, format!("this key is for `assessment = \"{owner}\"`")).help("remove it"));
            }
        }
        faults.finish()
    }
}
