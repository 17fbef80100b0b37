//! Which of a step's inputs make up the one assessment that is submitted.

use crate::analysis::forecast::Outlook;
use crate::analysis::{Peels, Uncertainty};
use crate::error::list_some;
use crate::pipeline::{Context, Finished, Product};
use crate::steps::age_fit::AgeFit;
use crate::{Error, Result};

pub struct Inputs<'a> {
    pub fit: &'a Finished,
    pub bootstrap: Option<&'a Finished>,
    pub retrospective: Option<&'a Finished>,
    pub forecast: Option<&'a Finished>,
}

fn gives<P: Product>(step: &Finished) -> bool {
    step.kind.gives_any(&[P::NAME])
}

fn fit_of(step: &Finished) -> Option<&Finished> {
    step.lineage().find(|step| gives::<AgeFit>(step))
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
    /// The fit is the one that the analyses rest on, so that a screening run beside it does not count. A forecast
    /// brings its own bootstrap.
    pub fn sort(context: &'a Context) -> Result<Self> {
        let inputs = || context.inputs.iter().map(|step| &**step).filter(|step| fit_of(step).is_some());
        let analysed = only(inputs().filter(|step| !gives::<AgeFit>(step)).filter_map(fit_of), "fit")?;
        let fit = analysed.map_or_else(|| only(inputs(), "fit"), |fit| Ok(Some(fit)))?;
        Ok(Self {
            fit: fit.ok_or_else(|| Error::setting("inputs", "a submission needs an age-structured fit"))?,
            bootstrap: only(
                inputs().flat_map(Finished::lineage).filter(|step| gives::<Uncertainty>(step)),
                "bootstrap",
            )?,
            retrospective: only(inputs().filter(|step| gives::<Peels>(step)), "retrospective")?,
            forecast: only(inputs().filter(|step| gives::<Outlook>(step)), "forecast")?,
        })
    }
}
