//! The forecast. It bridges the intermediate year, which follows the last catch, to advise on the year after.

mod outlook;
mod path;
mod points;
mod policy;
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
pub use scenario::{Amount, Scenario, TacLimit};
pub use settings::{Forecast, Recruitment};
pub use stochastic::{Draws, Spread, SsbSpread};

use super::ensemble::Population;
use super::reference_points::{NamedPoint, ReferencePoints};
use super::stock_recruit::Relationship;
use crate::error::Faults;
use crate::stock::{Assessment, Span, Stock};
use crate::{Error, Result};
use path::{State, World};
use points::Names;
use policy::{Manager, Policy, Target};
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
}

impl Forecast {
    /// Projects `assessment` under each scenario.
    pub fn run(&self, stock: &Stock, assessment: &Assessment, evidence: &Evidence) -> Result<Outlook> {
        self.check(stock)?;
        let names = self.names(evidence)?;
        let mut warnings = self.idle_keys(evidence);
        warnings.extend(names.disorder());
        let setup = Setup::new(self, stock, assessment, evidence, &mut warnings)?;
        let (world, mut state) = setup.start(&Population::new(stock, assessment), None)?;
        let (numbers, first_policy) = (state.n.clone(), self.intermediate_policy(stock, &names)?);
        let intermediate = project(&world, &mut state, &first_policy);

        let (policies, advice) = self.policies(stock, &names, intermediate.first().fbar)?;
        warnings.extend(rule_without_blim(&policies));
        let follow = |(name, policy): (&String, _)| (name.clone(), project(&world, &mut state.clone(), policy));
        let mut scenarios: IndexMap<String, Projection> = policies.iter().map(follow).collect();
        self.drop_unreduced(&mut scenarios, &advice);
        let mut outlook = Outlook {
            advice_year: world.intermediate_year + 1,
            options: options(&world, &state, &scenarios),
            inputs: inputs(stock, &world, &numbers, intermediate.first().recruitment),
            intermediate,
            scenarios,
            advice,
            status_quo: world.pattern.status_quo,
            has_discards: setup.biology.has_discards,
            replicates: None,
            recruitment_varies: evidence.draws.is_some() && setup.recruitment_varies(),
            reference_points: names.in_force,
            sources: names.sourced,
            warnings,
        };
        if let Some(draws) = &evidence.draws {
            let mut futures = Futures::new(&setup, draws, names.in_force.blim, &mut outlook.warnings)?;
            outlook.replicates = Some(futures.len());
            outlook.intermediate.spreads =
                vec![futures.pass_intermediate_year(&first_policy, outlook.intermediate.first())];
            for (name, projection) in &mut outlook.scenarios {
                projection.spreads = futures.follow(&policies[name], &projection.years, self.fixed_catch);
            }
        }
        outlook.warnings.extend(outlook.misses().into_iter().chain(outlook.off_centre()));
        Ok(outlook)
    }

    /// Finds the faults in the scenarios and the names that they use, without a fit.
    #[doc(hidden)]
    pub fn check_scenarios(&self, stock: &Stock, evidence: &Evidence) -> Result<()> {
        let (names, mut faults) = (self.names(evidence)?, Faults::default());
        faults.keep(self.intermediate_policy(stock, &names));
        faults.keep(self.policies(stock, &names, 0.0));
        faults.finish()
    }

    fn names(&self, evidence: &Evidence) -> Result<Names> {
        Names::new(self.reference_points.as_ref(), [self.last_tac, self.last_advice], evidence)
    }

    fn intermediate_policy(&self, stock: &Stock, names: &Names) -> Result<Policy> {
        let policy = self.intermediate_year.policy(names, (stock.years().last + 1).into());
        policy.map_err(|error| error.in_keys(["intermediate_year"]))
    }

    /// The standard scenarios and then the pipeline's own, and the name of the advised one.
    fn policies(
        &self,
        stock: &Stock,
        names: &Names,
        intermediate_fbar: f64,
    ) -> Result<(IndexMap<String, Policy>, String)> {
        let (last, mut scenarios) = (stock.years().last, IndexMap::new());
        if self.standard_scenarios {
            scenarios = standard::scenarios(&names.in_force, self.last_tac.is_some(), (last + 1, intermediate_fbar));
        }
        scenarios.extend(self.scenarios.clone());
        let (years, mut faults) = (Span::new(last + 2, last + 1 + self.years.max(1) as i32), Faults::default());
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

    /// Leaves out the standard F = FMSY where the advice rule comes to the same.
    fn drop_unreduced(&self, scenarios: &mut IndexMap<String, Projection>, advice: &str) {
        let years = |name: &str| scenarios.get(name).map(|projection| &projection.years);
        let wanted = advice == standard::UNREDUCED || self.scenarios.contains_key(standard::UNREDUCED);
        if !wanted && years(standard::UNREDUCED) == years("fmsy") {
            scenarios.shift_remove(standard::UNREDUCED);
        }
    }

    /// Warns of keys that only a stochastic forecast heeds.
    fn idle_keys(&self, evidence: &Evidence) -> Vec<String> {
        let keys = [
            (matches!(self.recruitment, Some(Recruitment::Resample(_))), "`resample` gives the geometric mean"),
            (self.recruitment_sd.is_some_and(|sd| sd > 0.0), "`recruitment_sd` has no effect"),
            (self.fixed_catch, "`fixed_catch` has no effect"),
        ];
        let idle = keys.into_iter().filter(|key| key.0 && evidence.draws.is_none());
        idle.map(|key| format!("without a bootstrap before the forecast, {}", key.1)).collect()
    }
}

fn project(world: &World, state: &mut State, policy: &Policy) -> Projection {
    let year = |&target: &Target| {
        let outcome = Manager { world, state, guess: world.pattern.status_quo }.decide(target, policy.limit);
        world.advance(state, &outcome);
        outcome
    };
    Projection { basis: policy.basis.clone(), years: policy.targets.iter().map(year).collect(), spreads: Vec::new() }
}

fn rule_without_blim(policies: &IndexMap<String, Policy>) -> Option<String> {
    let lacks = |policy: &Policy| matches!(policy.targets[0], Target::AdviceRule { blim: None, .. });
    policies.values().any(lacks).then(|| "there is no `blim`, so the advice rule has no Blim clause".to_owned())
}

/// The advice year from F = 0 to a little past the scenarios that can be reached.
fn options(world: &World, state: &State, scenarios: &IndexMap<String, Projection>) -> Vec<Outcome> {
    let reached = scenarios.values().map(Projection::first).filter(|outcome| outcome.cause != Cause::OutOfReach);
    let most = 1.1 * reached.map(|outcome| outcome.fbar).fold(2.0 * world.pattern.status_quo, f64::max).max(0.1);
    (0..=50).map(|step| world.fish(state, most * f64::from(step) / 50.0)).collect()
}

fn inputs(stock: &Stock, world: &World, n: &[f64], recruitment: f64) -> Vec<AgeInput> {
    let input = |(position, age): (usize, i32)| {
        let biology = &world.biology.ages[position];
        AgeInput {
            age,
            n: if position == 0 { recruitment } else { n[position] },
            f: world.pattern.selection[position] * world.pattern.status_quo,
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
