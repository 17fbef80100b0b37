//! The variables of templates. They are a stable interface: add to them, and change none.

use indexmap::IndexMap;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::chapter::{Chapter, exhibits_of};
use super::{provenance, warnings};
use crate::pipeline::{Context, Finished, without_nulls};
use crate::report::{Contents, Exhibits};
use crate::steps::role::Role;
use crate::steps::summary::{Basis, Summary};
use crate::stock::Stock;
use crate::{Result, Verdict};

/// The parts of a chapter. A step's role says which it goes in.
const PARTS: [&str; 10] = [
    "data",
    "models",
    "retrospective",
    "comparison",
    "uncertainty",
    "reference_points",
    "forecast",
    "strategy",
    "changes",
    "files",
];

pub fn contents(context: &Context, steps: &[&Finished], basis: &Basis, mut summary: Summary) -> Result<Contents> {
    let (mut exhibits, points) = (exhibits(steps)?, basis.reference_points(context)?);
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
    let warnings = warnings::gather(steps, basis);
    let (open, accepted): (Vec<_>, Vec<_>) = warnings.iter().partition(|warning| warning.reason.is_none());
    let doubts: Vec<_> = open.iter().filter(|warning| warning.on_sheet && warning.verdict != Verdict::Sound).collect();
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
        adviser => find(basis.adviser()),
        warnings => Value::from(Serde(&open)),
        doubts => Value::from(Serde(&doubts)),
        accepted => Value::from(Serde(&accepted)),
    };
    Ok(Contents { title, variables, exhibits, warnings })
}

/// Each step's tables and figures, by its name.
fn exhibits(steps: &[&Finished]) -> Result<IndexMap<String, Exhibits>> {
    let (mut plus_groups, mut exhibits) = (IndexMap::new(), IndexMap::new());
    for step in steps.iter().filter(|step| step.has::<Stock>()) {
        let stock: Stock = step.get()?;
        plus_groups.insert(&step.name, stock.plus_group.then_some(stock.ages().last));
    }
    for step in steps {
        let plus_group = step.lineage().find_map(|before| plus_groups.get(&before.name)).copied().flatten();
        exhibits.insert(step.name.clone(), exhibits_of(step, plus_group)?);
    }
    Ok(exhibits)
}
