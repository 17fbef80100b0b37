//! The `report` step.

mod chapter;
mod provenance;
mod settings;
mod taf;
mod variables;
mod warnings;

use std::cell::RefCell;
use std::collections::BTreeSet;

use camino::{Utf8Path, Utf8PathBuf};
use indexmap::IndexMap;

pub use self::settings::Report;
use super::role::Role;
use super::summary::{Basis, History, PastAssessments, Summary, product_of};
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
        faults.keep(self.read_history(context));
        faults.keep(self.read_past_assessments(context));
        if let Some(request) = faults.keep(self.request(context)) {
            faults.keep(templates::check(&request, &kinds, &|folder, path| find(context, folder, path)));
        }
        faults.finish()
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let (steps, request) = (steps_of(context), self.request(context)?);
        let basis = Basis::choose(&steps, self.fit.as_deref(), self.forecast.as_deref())?;
        let (points, mut output) = (basis.reference_points(context)?, Output::default());
        let mut summary = Summary::new(&steps, &basis, &points, &context.global("reference_points"))?;
        self.add_earlier_years(&mut summary, &mut output, context, &basis)?;
        let tables = match self.taf {
            true => taf::files(product_of(basis.fit)?.as_ref(), &summary.timeline),
            false => Vec::new(),
        };
        let contents = variables::contents(context, &steps, &basis, summary)?;
        let used = RefCell::new(BTreeSet::from_iter(request.files().map(Utf8Path::to_owned)));
        let find_and_note = |folder: &Utf8Path, path: &Utf8Path| {
            find(context, folder, path)
                .inspect(|found| used.borrow_mut().extend(found.iter().map(|file| file.path.clone())))
        };
        for (name, bytes) in render(contents, &request, &find_and_note)?.into_iter().chain(tables) {
            output.file(name, bytes);
        }
        output.note("outside_project", outsiders(context, used.into_inner()));
        basis.chosen().for_each(|step| output.inherit_doubt(step));
        output.main_file = Some("report.html".to_owned());
        Ok(output)
    }
}

impl Report {
    fn read_history(&self, context: &Context) -> Result<Option<History>> {
        let file = self.history.as_ref().map(|path| context.read(path).map_err(|error| error.in_keys(["history"])));
        file.map(|file| History::read(&*file?)).transpose()
    }

    fn read_past_assessments(&self, context: &Context) -> Result<Option<PastAssessments>> {
        let read = |path| context.read(path).map_err(|error| error.in_keys(["past_assessments"]));
        self.past_assessments.as_ref().map(|path| PastAssessments::read(&*read(path)?)).transpose()
    }

    fn add_earlier_years(
        &self,
        summary: &mut Summary,
        output: &mut Output,
        context: &Context,
        basis: &Basis,
    ) -> Result<()> {
        if let Some(mut history) = self.read_history(context)? {
            if let Some(advice) = summary.advice.as_ref().filter(|advice| advice.withheld.is_none()) {
                let in_words = basis.adviser().and_then(|step| step.output.results.get("advice_basis")?.as_str());
                history.add_advice(advice.year, in_words.unwrap_or(&advice.basis), advice.catch);
            }
            history.add_catches(&summary.timeline);
            summary.table("history", history.table());
            output.note("history", history.warnings.iter().map(|text| format!("`history`: {text}")));
        }
        if let Some(past) = self.read_past_assessments(context)? {
            let figure = past.figure(&summary.timeline);
            if figure.panels.is_empty() {
                return Err(Error::setting(
                    "past_assessments",
                    "the report has no estimates to draw beside those of this table",
                ));
            }
            summary.exhibits.figures.insert("past_assessments".to_owned(), figure);
            output.note("history", past.warnings.iter().map(|text| format!("`past_assessments`: {text}")));
        }
        Ok(())
    }
}

/// A pipeline from someone else could copy any file into a report that is then sent back, so each is named.
fn outsiders(context: &Context, used: BTreeSet<Utf8PathBuf>) -> impl Iterator<Item = String> {
    let outside = used.into_iter().filter(|path| context.leaves("".into(), path));
    outside.map(|path| format!("the report draws on `{path}`, which is outside the pipeline's folder"))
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
