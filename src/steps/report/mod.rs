//! The `report` step.

mod chapter;
mod provenance;
mod settings;
mod variables;

use camino::Utf8Path;
use indexmap::IndexMap;

pub use self::settings::Report;
use super::role::Role;
use super::summary::Basis;
use crate::error::Faults;
use crate::pipeline::{Context, Declared, Finished, Output, Step, Takes};
use crate::report::render;
use crate::report::templates::{self, Found};
use crate::{Error, Result};

impl Step for Report {
    const KIND: &str = "report";
    const ROLE: Declared = &Role::Report;
    const TAKES: Takes = Takes::Many(&[]);
    const USES: &[&str] = &["title", "reference_points", "file_name"];

    fn check(&self, context: &Context) -> Result<()> {
        let (steps, mut faults) = (steps_of(context), Faults::default());
        let kinds: Vec<&str> = steps.iter().map(|step| step.kind.name).collect();
        faults.keep(Basis::choose(&steps, self.fit.as_deref(), self.forecast.as_deref()));
        if let Some(request) = faults.keep(self.request(context)) {
            faults.keep(templates::check(&request, &kinds, &|folder, path| find(context, folder, path)));
        }
        faults.finish()
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let (steps, request) = (steps_of(context), self.request(context)?);
        let basis = Basis::choose(&steps, self.fit.as_deref(), self.forecast.as_deref())?;
        let contents = variables::contents(context, &steps, &basis)?;
        let mut output = Output::default();
        for (name, bytes) in render(contents, &request, &|folder, path| find(context, folder, path))? {
            output.file(name, bytes);
        }
        output.main_file = Some("report.html".to_owned());
        Ok(output)
    }
}

fn find(context: &Context, folder: &Utf8Path, path: &Utf8Path) -> Result<Option<Found>> {
    if context.leaves(folder, path) {
        let error = Error::new(format!("`{path}` is a link to a file outside the template's folder"));
        return Err(error.help("a template can use only the built-in ones and files under its own folder"));
    }
    Ok(context.find(path)?.map(|file| Found { path: file.path.clone(), bytes: file.bytes.clone() }))
}

/// The inputs and all that they rest on, so that no warning is left out, in the order of an assessment.
fn steps_of<'a>(context: &Context<'a>) -> Vec<&'a Finished> {
    fn gather<'a>(step: &'a Finished, steps: &mut IndexMap<&'a str, &'a Finished>) {
        if !steps.contains_key(&*step.name) {
            step.inputs.iter().for_each(|input| gather(input, steps));
            steps.insert(&step.name, step);
        }
    }
    let mut steps = IndexMap::new();
    context.inputs.iter().for_each(|step| gather(step, &mut steps));
    let mut steps: Vec<&Finished> = steps.into_values().collect();
    steps.sort_by_key(|step| step.rank);
    steps
}
