//! Which of a step's inputs make up the one assessment that is submitted.

use crate::analysis::forecast::Outlook;
use crate::analysis::{Peels, Uncertainty};
use crate::error::list_some;
use crate::pipeline::{Context, Finished, Product};
use crate::steps::fitted::BY_AGE;
use crate::steps::principal::{Entry, principal_fit};
use crate::steps::role::{Role, fit_of};
use crate::steps::summary::Indicators;
use crate::{Error, Result};

pub struct Inputs<'a> {
    /// The fit, or the rule of a stock without one.
    pub fit: &'a Finished,
    pub bootstrap: Option<&'a Finished>,
    pub retrospective: Option<&'a Finished>,
    pub forecast: Option<&'a Finished>,
}

fn gives<P: Product>(step: &Finished) -> bool {
    step.kind.gives_any(&[P::NAME])
}

/// The one step among `steps`, if there is any.
fn only<'a>(steps: impl Iterator<Item = &'a Finished>, what: &str) -> Result<Option<&'a Finished>> {
    let mut steps: Vec<&Finished> = steps.collect();
    steps.sort_by_key(|step| &step.name);
    steps.dedup_by_key(|step| &step.name);
    if steps.len() < 2 {
        return Ok(steps.pop());
    }
    let names = list_some(steps.iter().map(|step| format!("`{}`", step.name)));
    let error = Error::setting("inputs", format!("a submission has one {what}, and here there are {names}"));
    Err(error.help("list the steps to submit in `inputs`"))
}

impl<'a> Inputs<'a> {
    /// A fit by age comes before one without ages, and that before a rule.
    ///
    /// The fit is the principal one. Another that is analysed too, or that has as good a claim, is refused. A forecast
    /// brings its own bootstrap.
    pub fn sort(context: &'a Context) -> Result<Self> {
        let all = || context.inputs.iter().map(|step| &**step);
        let is_by_age = |step: &Finished| fit_of(step).is_some_and(|fit| fit.kind.gives_any(&[BY_AGE]));
        let has_ages = all().any(is_by_age);
        let inputs = || all().filter(|step| fit_of(step).is_some() && is_by_age(step) == has_ages);
        if inputs().next().is_none()
            && let Some(rule) = only(all().filter(|step| gives::<Indicators>(step)), "rule")?
        {
            return Ok(Self { fit: rule, bootstrap: None, retrospective: None, forecast: None });
        }
        let steps = || inputs().filter_map(fit_of).chain(inputs());
        let principal = principal_fit(&steps().map(Entry::of_step).collect::<Vec<_>>(), None);
        let fit = steps().find(|step| Some(&*step.name) == principal);
        let fit = fit.ok_or_else(|| Error::setting("inputs", "a submission needs a fit or an advice rule"))?;
        let analysed = inputs().filter(|step| !Role::of(step.kind).is_fit()).filter_map(fit_of);
        if only(analysed, "fit")?.is_none() {
            only(inputs().filter(|other| other.kind.screens == fit.kind.screens), "fit")?;
        }
        Ok(Self {
            fit,
            bootstrap: only(
                inputs()
                    .flat_map(Finished::lineage)
                    .filter(|step| gives::<Uncertainty>(step) && !Role::of(step.kind).is_fit()),
                "bootstrap",
            )?,
            retrospective: only(inputs().filter(|step| gives::<Peels>(step)), "retrospective")?,
            forecast: only(inputs().filter(|step| gives::<Outlook>(step)), "forecast")?,
        })
    }
}
