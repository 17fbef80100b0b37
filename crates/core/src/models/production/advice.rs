//! ICES's MSY rule for production models, and its use with a model that has no process error.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::projection::{Benchmarks, Management, Projection, Stocks};
use crate::numerics::statistics::quantile;
use crate::stock::Year;
use crate::{Error, Result};

/// The advice year lies at most this many years after the first that it could be.
const FURTHEST: i32 = 10;

/// ICES's MSY rule for a production model. F is Fmsy above the trigger, falls in step with biomass below it, and is zero
/// below the limit. The advice is a low percentile of the catch at that F.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct MsyRule {
    /// The year to advise for. Default: the first that starts at or after the end of the data.
    pub year: Option<Year>,
    /// The catch between the last catch year and the advice year. Default: F stays as it is.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub intermediate_catch: Option<f64>,
    /// The percentile of the catch that is advised.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 100))]
    pub percentile: f64,
    /// The percentile at which B/Bmsy is taken, while F/Fmsy is taken at the opposite one. ICES's older rule has 35.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 100))]
    pub status_percentile: f64,
    /// MSY Btrigger, as a share of Bmsy.
    #[schemars(range(min = 0))]
    pub trigger: f64,
    /// Blim, as a share of Bmsy. With 0 the fishery is never closed.
    #[schemars(range(min = 0))]
    pub limit: f64,
    /// More rows for the table of scenarios, each at this multiple of Fmsy.
    #[schemars(inner(range(min = 0, max = 100)), length(max = 100))]
    pub fmsy_multipliers: Vec<f64>,
    /// More rows for that table, each with this catch.
    #[schemars(inner(range(min = 0)), length(max = 100))]
    pub catches: Vec<f64>,
    /// The TAC of the year before the advice year. Each scenario's catch is compared with it.
    #[schemars(range(min = 0))]
    pub last_tac: Option<f64>,
    /// The catch that was advised for that year. Each scenario's catch is compared with it too.
    #[schemars(range(min = 0))]
    pub last_advice: Option<f64>,
}

impl Default for MsyRule {
    fn default() -> Self {
        Self {
            year: None,
            intermediate_catch: None,
            percentile: 35.0,
            status_percentile: 50.0,
            trigger: 0.5,
            limit: 0.3,
            fmsy_multipliers: Vec::new(),
            catches: Vec::new(),
            last_tac: None,
            last_advice: None,
        }
    }
}

/// How a year is fished.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Fishing {
    TimesFmsy(f64),
    /// At the F of the year before.
    StatusQuo,
    Catch(f64),
}

/// The advice year under one way of fishing, at the estimates.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Scenario {
    pub catch: f64,
    pub f_fmsy: f64,
    /// At the end of the year.
    pub b_bmsy_next: f64,
}

/// What the rule makes of a fit.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct MsyAdvice {
    pub year: Year,
    pub last_catch_year: Year,
    pub fmsy: f64,
    /// At the start of the advice year.
    pub b_bmsy: f64,
    /// Just before it.
    pub f_fmsy: f64,
    /// Of the years between the catches and the advice, if there are any.
    pub intermediate_catch: Option<f64>,
    /// At the rule's F.
    pub target: Scenario,
    pub advised: Scenario,
    /// Each is `None` if the stock cannot give it.
    pub others: Vec<(Fishing, Option<Scenario>)>,
}

impl MsyRule {
    /// The rule's F over Fmsy.
    #[doc(hidden)]
    pub fn f_fmsy(&self, b_bmsy: f64) -> f64 {
        if b_bmsy < self.limit { 0.0 } else { (b_bmsy / self.trigger).min(1.0) }
    }

    /// The advice year, which is `earliest` or later. Refuses settings that do not suit it.
    #[doc(hidden)]
    pub fn advice_year(&self, last_catch: Year, earliest: Year) -> Result<Year> {
        let year = self.year.unwrap_or(earliest);
        if !(earliest..=earliest + FURTHEST).contains(&year) {
            let message = format!("these data allow advice for {earliest} to {}, not for {year}", earliest + FURTHEST);
            return Err(Error::setting("advice.year", message));
        }
        if self.intermediate_catch.is_some() && year == last_catch + 1 {
            let message =
                format!("the catches run to {last_catch} and the advice is for {year}, so no year lies between");
            return Err(
                Error::setting("advice.intermediate_catch", message).help(format!("set `advice.year = {}`", year + 1))
            );
        }
        if self.limit > self.trigger {
            return Err(Error::setting("advice.limit", format!("it cannot lie above the trigger, {}", self.trigger)));
        }
        Ok(year)
    }

    /// The scenarios beside the rule's own: Fmsy, the status quo, no fishing, and the user's.
    pub(crate) fn others(&self) -> impl Iterator<Item = Fishing> {
        let usual = [Fishing::TimesFmsy(1.0), Fishing::StatusQuo, Fishing::TimesFmsy(0.0)];
        let multiples = self.fmsy_multipliers.iter().copied().map(Fishing::TimesFmsy);
        usual.into_iter().chain(multiples).chain(self.catches.iter().copied().map(Fishing::Catch))
    }
}

impl Stocks {
    /// The percentiles are those of the trials. With only the estimate, every percentile is the estimate.
    pub fn advise(&self, rule: &MsyRule) -> Result<MsyAdvice> {
        let (trials, last) = (&self.history.trials, self.history.years.last);
        let year = rule.advice_year(last, last + 1)?;
        let gap = (year - last - 1) as usize;
        let between = rule.intermediate_catch.map(|catch| Management::Catch(catch / gap as f64));
        let futures = |management| {
            let mut plan = vec![between.unwrap_or(Management::TimesLastF(1.0)); gap];
            plan.push(management);
            self.project(&plan, Projection { msy_cv: 0.0, benchmarks: Benchmarks::Trial, seed: 0 })
        };
        let percentile = |percent: f64, value: &dyn Fn(usize) -> f64| {
            let mut values: Vec<f64> = (0..trials.len()).map(value).collect();
            values.sort_by(f64::total_cmp);
            quantile(&values, percent / 100.0)
        };
        let idle = futures(Management::TimesFmsy(0.0));
        let b_bmsy = |trial: usize| idle[trial].biomass[gap] / trials[trial].bmsy;
        let f_fmsy = |trial: usize| {
            let own = &trials[trial];
            idle[trial].f[..gap].last().unwrap_or(&own.f[own.f.len() - 1]) / own.fmsy
        };
        let scenario = |fishing| {
            let future = &futures(match fishing {
                Fishing::TimesFmsy(multiple) => Management::TimesFmsy(multiple),
                Fishing::StatusQuo => Management::TimesFmsy(f_fmsy(0)),
                Fishing::Catch(0.0) => Management::TimesFmsy(0.0),
                Fishing::Catch(catch) => Management::Catch(catch),
            })[0];
            let (f_fmsy, b_bmsy_next) = (future.f[gap] / trials[0].fmsy, future.biomass[gap + 1] / trials[0].bmsy);
            (!future.capped.contains(&true)).then_some(Scenario { catch: future.catch[gap], f_fmsy, b_bmsy_next })
        };

        // The estimate stands for the median, so that the trials move the status only when a percentile is asked for.
        let caution = |percent, value: &dyn Fn(usize) -> f64| percentile(percent, value) / percentile(50.0, value);
        let excess_f = Some(caution(100.0 - rule.status_percentile, &f_fmsy)).filter(|ratio| ratio.is_normal());
        let target = rule.f_fmsy(b_bmsy(0) * caution(rule.status_percentile, &b_bmsy)) / excess_f.unwrap_or(1.0);
        let at_target = futures(Management::TimesFmsy(target));
        let catch = percentile(rule.percentile, &|trial| at_target[trial].catch[gap]);
        let too_much = || Error::setting("advice", "the stock cannot give the catch that comes before the advice year");
        Ok(MsyAdvice {
            year,
            last_catch_year: last,
            fmsy: trials[0].fmsy,
            b_bmsy: b_bmsy(0),
            f_fmsy: f_fmsy(0),
            intermediate_catch: (gap > 0).then(|| idle[0].catch[..gap].iter().sum()),
            target: scenario(Fishing::TimesFmsy(target)).ok_or_else(too_much)?,
            advised: scenario(Fishing::Catch(catch)).ok_or_else(too_much)?,
            others: rule.others().map(|fishing| (fishing, scenario(fishing))).collect(),
        })
    }
}
