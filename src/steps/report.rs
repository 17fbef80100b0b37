use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::age_fit::AgeFit;
use super::summary::standard_plots;
use crate::Result;
use crate::analysis::Uncertainty;
use crate::analysis::reference_points::ReferencePoints;
use crate::pipeline::{Context, Finished, Output, Step, Takes, without_nulls};
use crate::report::{Chapter, Contents, Exhibits, Table, render};

/// Writes `report.md` with its figures, and `report.html` as one self-contained file.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Report {
    /// Your own Markdown template, in place of the built-in one.
    template: Option<String>,
}

impl Report {
    fn own_template(&self, context: &Context) -> Result<Option<(String, String)>> {
        let file = self.template.as_ref().map(|path| context.read(path).map_err(|error| error.in_keys(["template"])));
        Ok(file.transpose()?.map(|file| (format!("./{}", file.path), file.text())))
    }
}

impl Step for Report {
    const KIND: &str = "report";
    const TAKES: Takes = Takes::Many(&[]);
    const USES: &[&str] = &["title", "reference_points"];

    fn check(&self, context: &Context) -> Result<()> {
        self.own_template(context).map(drop)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let mut steps = IndexMap::new();
        context.inputs.iter().for_each(|step| gather(step, &mut steps));
        let rank = |step: &Finished| super::CATALOGUE.kinds.iter().position(|kind| kind.name == step.kind.name);
        steps.sort_by(|_, a, _, b| rank(a).cmp(&rank(b)));

        let points: ReferencePoints = context.global("reference_points");
        let mut overview = Exhibits::default();
        for (name, step) in steps.iter().filter(|(_, step)| step.has::<AgeFit>()) {
            let of_this_fit =
                |other: &&&Finished| other.has::<Uncertainty>() && other.lineage().any(|before| before.name == *name);
            let uncertainty = steps.values().find(of_this_fit).map(|bootstrap| bootstrap.get()).transpose()?;
            overview
                .figures
                .insert(name.clone(), standard_plots(name, &step.get::<AgeFit>()?.fit, uncertainty.as_ref(), &points));
        }
        let chapters = steps.iter().map(|(name, step)| {
            let mut exhibits: Exhibits = step.get().unwrap_or_default();
            exhibits.tables.insert("settings".to_owned(), settings_table(step));
            let inputs = step.inputs.iter().map(|input| input.name.clone()).collect();
            (name.clone(), chapter(name, step.kind.name, inputs, &step.output, exhibits))
        });
        let contents = Contents {
            title: context.global::<Option<String>>("title").unwrap_or_else(|| "Stock assessment".to_owned()),
            version: env!("CARGO_PKG_VERSION"),
            reference_points: without_nulls(&points),
            steps: chapters.collect(),
            summary: chapter(context.name, Self::KIND, Vec::new(), &Output::default(), overview),
        };
        let mut output = Output::default();
        render(contents, self.own_template(context)?)?.into_iter().for_each(|(name, text)| output.file(name, text));
        output.main_file = Some("report.html".to_owned());
        Ok(output)
    }
}

/// Adds a step after all that it rests on, so that no warning is left out.
fn gather<'a>(step: &'a Finished, steps: &mut IndexMap<String, &'a Finished>) {
    if !steps.contains_key(&step.name) {
        step.inputs.iter().for_each(|input| gather(input, steps));
        steps.insert(step.name.clone(), step);
    }
}

fn chapter(name: &str, kind: &str, inputs: Vec<String>, output: &Output, exhibits: Exhibits) -> Chapter {
    Chapter {
        name: name.to_owned(),
        kind: kind.to_owned(),
        inputs,
        settings: output.settings.clone(),
        results: output.results.clone(),
        warnings: output.warnings.clone(),
        headlines: output.headlines.clone(),
        tables: exhibits.tables.keys().cloned().collect(),
        figures: exhibits.figures.keys().cloned().collect(),
        exhibits,
    }
}

fn settings_table(step: &Finished) -> Table {
    fn flatten(key: &str, value: &Value, rows: &mut Vec<(String, String)>) {
        match value {
            Value::Object(table) => table
                .iter()
                .for_each(|(inner, value)| flatten(format!("{key}.{inner}").trim_start_matches('.'), value, rows)),
            Value::String(text) => rows.push((key.to_owned(), text.clone())),
            _ => rows.push((key.to_owned(), value.to_string().replace(',', ", "))),
        }
    }
    let mut rows = Vec::new();
    flatten("", &step.output.settings, &mut rows);
    let table = Table::of(format!("Settings of {}, with the defaults filled in.", step.name), rows);
    table.column("key", "Key", |row| row.0.clone()).column("value", "Value", |row| row.1.clone()).into()
}
