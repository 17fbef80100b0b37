//! The short-term forecast. With catches to year T, T+1 is the intermediate year and T+2 the advice year.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::projection::Schedule;
use crate::error::Faults;
use crate::numerics::{roots::bisect, statistics::geometric_mean};
use crate::stock::{Assessment, Span, Stock, Year};
use crate::{Error, Result};

/// A catch or SSB target that needs a higher Fbar than this counts as out of reach.
const MAX_FBAR: f64 = 5.0;

/// Projects the stock through the intermediate year, and gives the catch in the advice year under each scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Forecast {
    /// F at age, weights, M and maturity are means over this many last years.
    #[serde(default = "three")]
    #[schemars(range(min = 1))]
    pub average_years: u32,
    /// Recruitment in every projected year. Default: the geometric mean of all years.
    pub recruitment: Option<Recruitment>,
    /// The fishery in the year after the last catches.
    #[serde(default = "status_quo")]
    pub intermediate_year: Target,
    /// The options for the advice year, by name, in the order in which they are shown.
    #[schemars(extend("minProperties" = 1))]
    pub scenarios: IndexMap<String, Target>,
    /// The name of the advised scenario. Default: `fmsy`, or else the first.
    pub advice: Option<String>,
}

fn three() -> u32 {
    3
}

fn status_quo() -> Target {
    Target::FMultiplier(1.0)
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Recruitment {
    /// The geometric mean of the recruitment in these years.
    GeometricMean(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Target {
    /// This Fbar.
    Fbar(#[schemars(range(min = 0))] f64),
    /// This multiple of the mean F of the last `average_years`.
    FMultiplier(#[schemars(range(min = 0))] f64),
    /// This catch, in tonnes.
    Catch(#[schemars(range(min = 0))] f64),
    /// This SSB in the year after, in tonnes.
    SsbNext(#[schemars(range(min = 0))] f64),
}

/// One projected year.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub f_multiplier: f64,
    pub fbar: f64,
    pub catch: f64,
    pub ssb: f64,
    pub ssb_next: f64,
    /// False if the target is out of reach, and this is the nearest that can be had.
    pub reached: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outlook {
    pub advice_year: Year,
    pub recruitment: f64,
    pub intermediate: Outcome,
    pub scenarios: IndexMap<String, Outcome>,
    pub advice: String,
    pub warnings: Vec<String>,
}

impl Forecast {
    fn recruitment_years(&self, stock: &Stock) -> Span {
        self.recruitment.map_or(stock.years(), |Recruitment::GeometricMean(years)| years)
    }

    fn advised(&self) -> String {
        let default = self.scenarios.keys().find(|name| *name == "fmsy").or(self.scenarios.keys().next());
        self.advice.as_ref().or(default).cloned().unwrap_or_default()
    }

    pub fn resolved(&self, stock: &Stock) -> Self {
        let recruitment = Some(Recruitment::GeometricMean(self.recruitment_years(stock)));
        Self { recruitment, advice: Some(self.advised()), ..self.clone() }
    }

    pub fn check(&self, stock: &Stock) -> Result<()> {
        let (years, advice, mut faults) = (stock.years(), self.advised(), Faults::default());
        faults.keep(years.require(self.recruitment_years(stock), "recruitment", "the assessed years"));
        if self.average_years as usize > years.len() {
            faults.add(Error::setting("average_years", format!("the stock has only {} years", years.len())));
        }
        if !self.scenarios.contains_key(&advice) {
            let error = Error::setting("advice", format!("there is no scenario named `{advice}`"));
            faults.add(error.suggest(&advice, self.scenarios.keys()));
        }
        faults.keep(Schedule::check(stock, years.tail(self.average_years)));
        faults.finish()
    }

    pub fn run(&self, stock: &Stock, assessment: &Assessment) -> Result<Outlook> {
        self.check(stock)?;
        let last = stock.years().last;
        let schedule = Schedule::averaged(stock, assessment, stock.years().tail(self.average_years));
        if schedule.fbar <= 0.0 {
            return Err(Error::setting(
                "average_years",
                "Fbar is zero in these years, so there is no F pattern to project",
            )
            .help("average over more years"));
        }
        let recruitment = geometric_mean(self.recruitment_years(stock).iter().map(|year| assessment.recruitment(year)));
        let last_n: Vec<f64> = stock.ages().iter().map(|age| assessment.n[(last, age)]).collect();
        let n = Schedule::averaged(stock, assessment, last.into()).advance(&last_n, 1.0, recruitment);
        let intermediate = project(&schedule, &n, recruitment, self.intermediate_year);
        let n = schedule.advance(&n, intermediate.f_multiplier, recruitment);
        let scenario = |(name, &target): (&String, _)| (name.clone(), project(&schedule, &n, recruitment, target));
        let scenarios: IndexMap<String, Outcome> = self.scenarios.iter().map(scenario).collect();

        let named = scenarios.iter().map(|(name, outcome)| (format!("scenario {name}"), outcome));
        let missed =
            [("the intermediate year".to_owned(), &intermediate)].into_iter().chain(named).filter(|(_, o)| !o.reached);
        let warn = |(what, outcome): (String, &Outcome)| {
            format!(
                "the target of {what} cannot be reached; the figures are for the nearest, at Fbar = {:.2}",
                outcome.fbar
            )
        };
        let warnings = missed.map(warn).collect();
        Ok(Outlook { advice_year: last + 2, recruitment, intermediate, scenarios, advice: self.advised(), warnings })
    }
}

/// The year that starts with numbers `n`, fished so as to meet `target`.
fn project(schedule: &Schedule, n: &[f64], recruits: f64, target: Target) -> Outcome {
    let ssb_next = |multiplier| schedule.ssb(&schedule.advance(n, multiplier, recruits), multiplier);
    let most = MAX_FBAR / schedule.fbar;
    // `excess` rises with F, so a target out of reach is nearest at one end.
    let solve = |excess: &dyn Fn(f64) -> f64| match bisect(excess, 0.0, most) {
        Some(multiplier) => (multiplier, true),
        None => (if excess(0.0) > 0.0 { 0.0 } else { most }, false),
    };
    let (f_multiplier, reached) = match target {
        Target::Fbar(fbar) => (fbar / schedule.fbar, true),
        Target::FMultiplier(multiplier) => (multiplier, true),
        Target::Catch(catch) => solve(&|multiplier| schedule.catch(n, multiplier) - catch),
        Target::SsbNext(ssb) => solve(&|multiplier| ssb - ssb_next(multiplier)),
    };
    Outcome {
        f_multiplier,
        fbar: f_multiplier * schedule.fbar,
        catch: schedule.catch(n, f_multiplier),
        ssb: schedule.ssb(n, f_multiplier),
        ssb_next: ssb_next(f_multiplier),
        reached,
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::LN_2;

    use super::*;
    use crate::stock::AgeTable;

    /// No M, and an F that halves each age every year: 100 recruits keep a plus group of 100 in balance.
    fn outlook(target: Target) -> Outlook {
        let filled = |value| AgeTable::filled(Span::new(2001, 2003), Span::new(1, 2), value);
        let mut stock = Stock::new(filled(50.0), filled(0.0));
        (stock.plus_group, stock.catch_weights, stock.stock_weights, stock.maturity) =
            (true, filled(2.0), filled(1.0), filled(1.0));
        let scenarios = [("only".to_owned(), target)].into();
        let forecast =
            Forecast { average_years: 3, recruitment: None, intermediate_year: status_quo(), scenarios, advice: None };
        forecast.run(&stock, &Assessment::new(filled(100.0), filled(LN_2))).unwrap()
    }

    #[test]
    fn every_kind_of_target_matches_a_hand_calculation() {
        for target in [Target::FMultiplier(2.0), Target::Fbar(2.0 * LN_2), Target::Catch(300.0), Target::SsbNext(150.0)]
        {
            let outcome = outlook(target).scenarios[0];
            let errors =
                [outcome.catch - 300.0, outcome.ssb - 200.0, outcome.ssb_next - 150.0, outcome.f_multiplier - 2.0];
            assert!(outcome.reached && errors.iter().all(|error| error.abs() < 1e-9), "{outcome:?}");
        }
    }

    #[test]
    fn a_target_out_of_reach_is_flagged() {
        for (target, fbar) in [(Target::Catch(401.0), MAX_FBAR), (Target::SsbNext(301.0), 0.0)] {
            let outlook = outlook(target);
            assert!(!outlook.scenarios[0].reached && (outlook.scenarios[0].fbar - fbar).abs() < 1e-12);
            assert!(outlook.warnings[0].contains("scenario only cannot be reached"));
        }
    }
}
