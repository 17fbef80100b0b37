//! The variables of templates. They are a stable interface: add to them, and change none.

use indexmap::IndexMap;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::chapter::{Chapter, exhibits_of};
use super::provenance;
use crate::Result;
use crate::pipeline::{Context, Finished, without_nulls};
use crate::report::{Contents, Exhibits, Warning};
use crate::steps::role::Role;
use crate::steps::summary::{Basis, Summary};

/// The parts of a chapter. A step's role says which it goes in.
const PARTS: [&str; 9] = [
    "data",
    "models",
    "retrospective",
    "comparison",
    "uncertainty",
    "reference_points",
    "forecast",
    "changes",
    "files",
];

pub fn contents(context: &Context, steps: &[&Finished], basis: &Basis) -> Result<Contents> {
    let mut exhibits: IndexMap<String, Exhibits> =
        steps.iter().map(|step| Ok((step.name.clone(), exhibits_of(step)?))).collect::<Result<_>>()?;
    let points = basis.reference_points(context)?;
    let mut summary = Summary::new(steps, basis, &points)?;
    summary.add_estimated_points(&points, &context.global("reference_points"));
    provenance::add_to(&mut summary, context, steps);
    exhibits.insert(context.name.to_owned(), summary.exhibits);

    let chapter = |step: &Finished| Value::from(Serde(&Chapter::of(step, &exhibits[&step.name], steps)));
    let chapters: IndexMap<&str, Value> = steps.iter().map(|step| (&*step.name, chapter(step))).collect();
    let find = |step: Option<&Finished>| step.map(|step| chapters[&*step.name].clone());
    let part = |name: &'static str| {
        let shown = steps.iter().filter(|step| Role::of(step.kind).part() == Some(name) && basis.shows(step));
        (name, Value::from(shown.map(|step| chapters[&*step.name].clone()).collect::<Vec<_>>()))
    };
    let title = context.global::<Option<String>>("title").unwrap_or_else(|| "Stock assessment".to_owned());
    let warnings = warnings(steps, basis);
    let variables = context! {
        title => title.clone(),
        version => env!("CARGO_PKG_VERSION"),
        reference_points => Value::from(Serde(&without_nulls(&points))),
        steps => Value::from_pairs(chapters.clone()),
        parts => Value::from_pairs(PARTS.map(part)),
        fit => find(basis.fit),
        bootstrap => find(basis.bootstrap),
        retrospective => find(basis.retrospective),
        forecast => find(basis.forecast),
        summary => Value::from(Serde(&Chapter::new(context.name, "report", &summary.output, &exhibits[context.name]))),
        warnings => Value::from(Serde(&warnings)),
    };
    Ok(Contents { title, variables, exhibits, warnings })
}

/// Each warning once, with every step that gave it. Those that bear on the advice come first.
fn warnings(steps: &[&Finished], basis: &Basis) -> Vec<Warning> {
    let mut ordered = steps.to_vec();
    ordered.sort_by_key(|step| (!basis.is_fit(step), !basis.includes(step)));
    let mut sources: IndexMap<&String, Vec<&str>> = IndexMap::new();
    for step in ordered {
        step.output.warnings.iter().for_each(|warning| sources.entry(&warning.text).or_default().push(&step.label));
    }
    let warning = |(text, mut labels): (&String, Vec<&str>)| {
        labels.dedup();
        Warning { source: labels.join("; "), text: text.clone() }
    };
    sources.into_iter().map(warning).collect()
}
