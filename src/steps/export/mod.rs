//! The `export` step.

mod files;
mod reload;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use self::files::Exported;
use super::draft::Draft;
use super::fitted::{BY_AGE, Fitted};
use super::role::Role;
use crate::Result;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::Table;
use crate::stock::Stock;

/// Writes a stock's data, and a fit's N and F, as Lowestoft files with an index and with the names that SAM uses.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Export {
    /// The start of each file's first line. Default: the pipeline's title.
    title: Option<String>,
}

/// A model's settings in the form that its original program reads. An `export` step writes it beside the data.
#[derive(Serialize, Deserialize)]
pub struct SettingsFile {
    pub name: String,
    pub holds: String,
    pub text: String,
}

impl Product for SettingsFile {
    const NAME: &str = "a file of settings";
}

impl Step for Export {
    const KIND: &str = "export";
    const ROLE: Declared = &Role::Files;
    const TAKES: Takes = Takes::One(&[Stock::NAME, BY_AGE]);
    const USES: &[&str] = &["title"];

    fn run(&self, context: &Context) -> Result<Output> {
        let input = context.input()?;
        let fitted: Option<Fitted> = if input.has::<Stock>() { None } else { Some(input.find()?) };
        let by_age = fitted.as_ref().map(Fitted::by_age).transpose()?;
        let stock = by_age.map_or_else(|| input.get(), |(stock, _)| Ok(stock.clone()))?;
        let title = self.title.clone().or_else(|| context.global("title")).unwrap_or_else(|| "Stock".to_owned());
        let mut files = files::of_stock(&stock, &title);
        if let Some((_, assessment)) = by_age {
            files.extend(files::of_assessment(assessment, &title));
        }
        if input.has::<SettingsFile>() {
            let SettingsFile { name, holds, text } = input.get()?;
            files.push(Exported { name, holds, text });
        }
        files.push(reload::pipeline(&stock, &title)?);

        let mut draft = Draft::default();

        let listing = Table::of("The exported files.", &files).column("file", "File", |file| &file.name).column(
            "holds",
            "Holds",
            |file| &file.holds,
        );
        draft.exhibit("files", listing);
        draft.result("files", files.iter().map(|file| &file.name).collect::<Vec<_>>());
        files.into_iter().for_each(|file| draft.file(&file.name, file.text));
        draft.resolved(&Self { title: Some(title) });
        draft.finish()
    }
}
