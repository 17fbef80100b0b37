//! The forecast. It bridges the intermediate year, which follows the last catch, to advise on the year after.

mod biology;
mod course;
mod outlook;
mod path;
mod points;
mod policy;
mod practice;
mod process;
mod rct3;
mod recruitment;
pub(crate) mod rule;
mod scenario;
mod settings;
mod standard;
mod start;
mod stochastic;
#[cfg(test)]
mod tests;

use indexmap::IndexMap;

#[doc(hidden)]
pub use outlook::AgeInput;
pub use outlook::{Outlook, Projection};
pub use path::{Cause, Outcome};
pub use points::{Overrides, Point};
pub use practice::{DiscardSplit, GivenBiology, Period};
pub use rct3::Rct3;
pub use recruitment::Recruitment;
pub use scenario::{Amount, Scenario, TacLimit};
pub use settings::{Forecast, TargetsMet};
pub use stochastic::{Draws, Spread, SsbSpread};

use super::reference_points::{NamedPoint, ReferencePoints};
use super::stock_recruit::Relationship;
use crate::error::Faults;
use crate::models::Fit;
use crate::stock::{Assessment, Span, Stock, Year};
use crate::{Error, Result, Warning};
use course::Course;
use path::World;
use points::Names;
use policy::{Policy, Target};
use start::Setup;
use stochastic::Futures;

/// What a forecast may draw on besides the fit. The default is nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evidence {
    /// The stock's agreed reference points.
    pub agreed: ReferencePoints,
    /// Estimates that may be named. Of two with one name, the first counts.
    pub estimated: Vec<NamedPoint>,
    /// Fitted stock-recruit curves.
    pub relationship: Option<Relationship>,
    /// The standard deviation of ln SSB in the last year, for Bpa.
    pub ssb_log_sd: Option<f64>,
    /// Replicates, which make the forecast stochastic.
    pub draws: Option<Draws>,
    /// The whole fit, for its standard errors, its covariance and its process noise.
    pub fit: Option<Fit>,
    /// Fixes the draws from that covariance.
    pub seed: u64,
}

impl Evidence {
    /// The share of replicates that an interval holds.
    pub fn level(&self) -> f64 {
        self.draws.as_ref().map_or(0.95, |draws| draws.level)
    }
}

impl Forecast {
    /// Projects `assessment` under each scenario.
    pub fn run(&self, stock: &Stock, assessment: &Assessment, evidence: &Evidence) -> Result<Outlook> {
        self.check_within(stock, self.assessed(stock, assessment.n.years())?)?;
        let names = self.names(evidence)?;
        let mut warnings = self.idle_keys(evidence);
        warnings.extend(names.disorder().map(|text| Warning::note("points_out_of_order", text)));
        let setup = Setup::new(self, stock, assessment, evidence, &mut warnings)?;
        let (world, state) = setup.start(&setup.estimate, None, None)?;
        let (futures, states) = Futures::new(&setup, evidence, names.in_force.blim, &mut warnings)?.unzip();
        let (numbers, year) = (state.n.clone(), world.intermediate_year);
        let mut course = Course {
            world: &world,
            state,
            futures: futures.as_ref(),
            states: states.unwrap_or_default(),
            targets_met: self.targets_met(),
            fixed_catch: false,
        };

        let (status_quo, first_policy) = (course.status_quo(), self.intermediate_policy(year, &names)?);
        let intermediate = course.follow(&first_policy);
        course.fixed_catch = self.fixed_catch;
        let (policies, advice) = self.policies(year, &names, intermediate.first().fbar)?;
        if futures.is_none() {
            self.refuse_what_needs_replicates(&first_policy, &policies)?;
        }
        warnings.extend(rule_without_blim(&policies).map(|text| Warning::note("no_blim", text)));
        let follow = |(name, policy): (&String, _)| (name.clone(), course.clone().follow(policy));
        let mut scenarios: IndexMap<String, Projection> = policies.iter().map(follow).collect();
        self.drop_repeats(&mut scenarios, &advice);

        let mut outlook = Outlook {
            advice_year: year + 1,
            options: options(&course, &scenarios),
            inputs: inputs(stock, &world, &numbers, intermediate.first().recruitment),
            intermediate,
            scenarios,
            advice,
            status_quo,
            has_discards: world.biology(0).has_discards || self.discard_top_up.is_some(),
            replicates: futures.as_ref().map(|futures| futures.worlds.len()),
            recruitment_varies: futures.is_some() && setup.recruitment_varies(),
            reference_points: names.in_force,
            sources: names.sourced,
            warnings: Vec::new(),
            named_warnings: Vec::new(),
            premises: setup.premises.clone(),
        };
        warnings.extend(outlook.misses());
        warnings.extend(outlook.off_centre().map(|text| Warning::note("off_centre", text)));
        outlook.warnings = warnings.iter().map(|warning| warning.text.clone()).collect();
        outlook.named_warnings = warnings;
        Ok(outlook)
    }

    fn refuse_what_needs_replicates(&self, intermediate: &Policy, policies: &IndexMap<String, Policy>) -> Result<()> {
        let is_risk = |policy: &Policy| matches!(policy.targets[0], Target::Risk(_));
        let key = match policies.iter().find(|(_, policy)| is_risk(policy)) {
            Some((name, _)) => vec!["scenarios", name, "risk"],
            None if is_risk(intermediate) => vec!["intermediate_year", "risk"],
            None if self.targets_met() != TargetsMet::ByPoint => vec!["targets_met"],
            None => return Ok(()),
        };
        Err(Error::new("this needs replicates, and the forecast has none")
            .help("make a `bootstrap` step its input")
            .in_keys(key))
    }

    /// Finds the faults in the scenarios and the names that they use, without a fit.
    #[doc(hidden)]
    pub fn check_scenarios(&self, stock: &Stock, evidence: &Evidence) -> Result<()> {
        let (names, mut faults) = (self.names(evidence)?, Faults::default());
        faults.keep(self.intermediate_policy(stock.years().last + 1, &names));
        faults.keep(self.policies(stock.years().last + 1, &names, 0.0));
        faults.finish()
    }

    fn names(&self, evidence: &Evidence) -> Result<Names> {
        Names::new(self.reference_points.as_ref(), [self.last_tac, self.last_advice], evidence)
    }

    fn intermediate_policy(&self, year: Year, names: &Names) -> Result<Policy> {
        let policy = self.intermediate_year.policy(names, year.into());
        policy.map_err(|error| error.in_keys(["intermediate_year"]))
    }

    /// The standard scenarios and then the pipeline's own, and the name of the advised one.
    fn policies(
        &self,
        intermediate: Year,
        names: &Names,
        intermediate_fbar: f64,
    ) -> Result<(IndexMap<String, Policy>, String)> {
        let mut scenarios = IndexMap::new();
        if self.standard_scenarios {
            scenarios = standard::scenarios(
                &names.in_force,
                self.last_tac.is_some(),
                self.reduced_range,
                (intermediate, intermediate_fbar),
            );
        }
        scenarios.extend(self.scenarios.clone());
        let (years, mut faults) =
            (Span::new(intermediate + 1, intermediate + self.years.max(1) as i32), Faults::default());
        let policy = |(name, scenario): (&String, &Scenario)| {
            let policy = scenario.policy(names, years).map_err(|error| error.in_keys(["scenarios", name]));
            Some((name.clone(), faults.keep(policy)?))
        };
        let policies = scenarios.iter().filter_map(policy).collect();
        let advice = faults.keep(self.advised(&scenarios));
        faults.finish().map(|()| (policies, advice.unwrap_or_default()))
    }

    fn advised(&self, scenarios: &IndexMap<String, Scenario>) -> Result<String> {
        let default = scenarios.keys().find(|name| *name == "fmsy").or(self.scenarios.keys().next());
        match self.advice.as_ref().or(default) {
            Some(name) if scenarios.contains_key(name) => Ok(name.clone()),
            Some(name) => {
                let error = Error::setting("advice", format!("there is no scenario named `{name}`"));
                Err(error.suggest(name, scenarios.keys()))
            }
            // The first standard scenario would then be a closure, which nobody should advise by default.
            None if self.standard_scenarios => {
                let error = Error::setting("standard_scenarios", "without an FMSY, none of them is the advice");
                Err(error.help("give `fmsy` under `[reference_points]`, or name a scenario with `advice`"))
            }
            None => Ok(String::new()),
        }
    }

    /// Leaves out the standard rows that come to the same as another, as they do above MSY Btrigger.
    fn drop_repeats(&self, scenarios: &mut IndexMap<String, Projection>, advice: &str) {
        for (name, other) in [(standard::UNREDUCED, "fmsy")].into_iter().chain(standard::REDUCED) {
            let years = |name: &str| scenarios.get(name).map(|projection| &projection.years);
            if name != advice && !self.scenarios.contains_key(name) && years(name) == years(other) {
                scenarios.shift_remove(name);
            }
        }
    }

    /// Warns of keys that only a stochastic forecast heeds.
    fn idle_keys(&self, evidence: &Evidence) -> Vec<Warning> {
        let keys = [
            (matches!(self.recruitment, Some(Recruitment::Resample(_))), "`resample` gives the geometric mean"),
            (self.recruitment_sd.is_some_and(|sd| sd > 0.0), "`recruitment_sd` has no effect"),
            (self.fixed_catch, "`fixed_catch` has no effect"),
        ];
        let idle = keys.into_iter().filter(|key| key.0 && evidence.draws.is_none() && self.draws.is_none());
        idle.map(|key| Warning::note("unused_key", format!("without a bootstrap before the forecast, {}", key.1)))
            .collect()
    }
}

fn rule_without_blim(policies: &IndexMap<String, Policy>) -> Option<String> {
    let lacks = |policy: &Policy| matches!(policy.targets[0], Target::AdviceRule { blim: None, .. });
    policies.values().any(lacks).then(|| "there is no `blim`, so the advice rule has no Blim clause".to_owned())
}

/// The advice year from F = 0 to a little past the scenarios that can be reached.
fn options(course: &Course, scenarios: &IndexMap<String, Projection>) -> Vec<Outcome> {
    let reached = scenarios.values().map(Projection::first).filter(|outcome| outcome.cause != Cause::OutOfReach);
    let most =
        1.1 * reached.map(|outcome| outcome.fbar).fold(2.0 * course.world.pattern(0).status_quo, f64::max).max(0.1);
    (0..=50).map(|step| course.at(most * f64::from(step) / 50.0)).collect()
}

fn inputs(stock: &Stock, world: &World, n: &[f64], recruitment: f64) -> Vec<AgeInput> {
    let input = |(position, age): (usize, i32)| {
        let biology = &world.biology(0).ages[position];
        AgeInput {
            age,
            n: if position == 0 { recruitment } else { n[position] },
            f: world.pattern(0).selection[position] * world.pattern(0).status_quo,
            m: biology.m,
            maturity: biology.maturity,
            stock_weight: biology.stock_weight,
            catch_weight: biology.catch_weight,
            landed: biology.landed,
            f_before_spawning: biology.f_before_spawning,
            m_before_spawning: biology.m_before_spawning,
        }
    };
    stock.ages().iter().enumerate().map(input).collect()
}
