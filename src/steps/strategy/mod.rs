//! The `strategy` step.

mod figures;
mod tables;

use super::draft::Draft;
use super::equilibrium::Variation;
use super::fitted::{BY_AGE, Fitted};
use super::forecast::evidence;
use super::role::Role;
use crate::Result;
use crate::analysis::Refitter;
use crate::analysis::equilibrium::Equilibrium;
pub use crate::analysis::strategy::Strategy;
use crate::analysis::strategy::trial::{Basis, Trial};
use crate::analysis::strategy::{Evaluation, Knowledge};
use crate::pipeline::{Context, Declared, Output, Step, Takes, typed};
use crate::report::Format;

impl Step for Strategy {
    const KIND: &str = "strategy";
    const ROLE: Declared = &Role::Strategy;
    const TAKES: Takes = Takes::One(&[BY_AGE]);
    const USES: &[&str] = &["reference_points", "seed"];
    const IS_LONG: bool = true;

    fn check(&self, context: &Context) -> Result<()> {
        Strategy::check(self, &evidence::foreseen(context)?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let input = context.input()?;
        let (fitted, model) = match self.assessment {
            Knowledge::FullFeedback => Fitted::with_model(input).map(|(fitted, model)| (fitted, Some(model)))?,
            _ => (input.find()?, None),
        };
        let source = input.lineage().find(|step| step.has::<Variation>());
        let variation = match source {
            Some(step) => typed(&step.get::<Variation>()?.0)?,
            None => Equilibrium::default(),
        };
        let ensemble = input.find().ok();
        let basis = Basis {
            stock: fitted.by_age()?.0,
            fit: &fitted.fit,
            model: if let Some(Refitter::ByAge(model, _)) = &model { Some(model) } else { None },
            variation: &variation,
            ensemble: ensemble.as_ref(),
            evidence: &evidence::gathered(context, &fitted.fit)?,
            seed: context.seed(),
        };
        let trial = Trial::new(self, basis)?;
        let mut tally = trial.tally();
        let gather = |chunk| {
            tally.add(chunk);
            Ok(())
        };
        context.chunks("replicates", trial.chunks(), |chunk| Ok(trial.compute(chunk)), gather)?;
        let found = tally.finish();

        let mut draft = Draft::default();
        draft.check(&found.checks);
        draft.warnings.extend(found.notes.clone());
        draft.resolved(&self.resolved());
        draft.result("variation", source.map(|step| step.base_name()));
        draft.result("model", &fitted.label);
        add_results(&mut draft, &found);
        tables::add(&mut draft, &found);
        figures::add(&mut draft, &found, &fitted.fit);
        draft.finish()
    }
}

fn add_results(draft: &mut Draft, found: &Evaluation) {
    let place = found.foremost(None);
    let (shown, long_term) = (tables::described(&found.candidates[place]), found.base()[place].long_term());
    let years = tables::calendar(found, long_term.years);
    draft.result("first_year", found.intermediate_year + 1);
    draft.result("first_tac", found.first_tac);
    draft.result("blim", found.blim);
    draft.result("candidates", found.candidates.len());
    draft.result("precautionary", found.base().iter().filter(|own| found.is_precautionary(own)).count());
    draft.result("long_term", years.to_string());
    draft.result("shown", &shown);
    let [risk, error] = [long_term.risk_3, long_term.risk_3_error].map(|share| Format::Percent(1).show(share));
    let which = match (found.best(None), found.candidates.len()) {
        (Some(_), 1) => "the rule is precautionary",
        (Some(_), _) => "the best precautionary rule",
        (None, 1) => "the rule is not precautionary",
        (None, _) => "no rule is precautionary; the least risky",
    };
    let catch = Format::Significant.show(long_term.catch);
    draft.headlines.push(format!("{which}: {shown}; in {years}, median catch {catch} t and risk {risk} ± {error}"));
}
