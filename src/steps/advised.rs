//! The advised catch, whichever step gives it.

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use crate::pipeline::{Context, Finished, GUESSED, Product};
use crate::report::Format;
use crate::stock::Year;
use crate::{Result, Verdict};

/// What a summary, a lock and a bridge need of a step that advises.
#[derive(Clone, Serialize, Deserialize)]
pub struct Advice {
    /// The name of the advised scenario or rule.
    pub basis: String,
    pub year: Year,
    pub catch: f64,
    /// In that year, where the model has one.
    pub ssb: Option<f64>,
    /// Why the catch must not be headlined as advice, if it must not.
    pub withheld: Option<String>,
}

impl Product for Advice {
    const NAME: &str = "an advised catch";
}

impl Advice {
    /// Gives, locks and headlines the advice. A failed fit before it withholds it, as does a guess here or before.
    pub fn add_to(mut self, draft: &mut Draft, context: &Context) -> Result<()> {
        let cause = context.inputs.iter().flat_map(|input| input.lineage()).find_map(unfit_for_advice);
        let own_guess = context.has_guesses.then(|| rests_on_guess(context.name));
        self.withheld = cause.or(own_guess).or(self.withheld);
        draft.lock("advice", &*self.basis);
        draft.lock("advice_year", self.year);
        draft.lock("advised_catch", self.catch);
        draft.result("advice_withheld", &self.withheld);
        draft.headlines.push(match &self.withheld {
            None => format!("catch in {}: {} t ({})", self.year, Format::Significant.show(self.catch), self.basis),
            Some(why) => format!("no advice is given for {}, since {why}", self.year),
        });
        draft.give(&self)
    }
}

/// In percent. There is none from a catch of zero.
pub fn change(value: f64, before: Option<f64>) -> Option<f64> {
    before.map(|before| 100.0 * (value / before - 1.0)).filter(|change| change.is_finite())
}

fn unfit_for_advice(step: &Finished) -> Option<String> {
    if step.output.own_verdict == Some(Verdict::Failed) {
        return Some(format!("`{}` failed", step.label));
    }
    // Accepting the warning passes `--strict`, but the setting is still a guess.
    let accepted = step.output.accepted.iter().map(|(warning, _)| warning);
    let is_guessed = step.output.warnings.iter().chain(accepted).any(|warning| warning.name == GUESSED);
    is_guessed.then(|| rests_on_guess(&step.label))
}

fn rests_on_guess(step: &str) -> String {
    format!("a setting of `{step}` is a guess")
}
