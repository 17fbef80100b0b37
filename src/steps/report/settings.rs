//! What the user can ask of a report.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::Faults;
use crate::pipeline::Context;
use crate::report::Request;
use crate::report::templates::{Found, TemplateText};

/// The built-in templates: what the key `template` calls each, and its file.
const BUILT_IN: [(&str, &str); 2] = [("chapter", "report.md"), ("advice", "advice.md")];

/// Writes `report.md` with its figures, `report.html` as one self-contained file, and on request `report.docx`.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Report {
    /// `chapter` for the full report, `advice` for the advice sheet, or the path of your own Markdown
    /// template.
    template: String,
    /// The section's number in the working group's report, as in `4` or `"4.3"`. It goes before the numbers of
    /// headings, tables and figures.
    section: Option<Section>,
    /// Your own Markdown, which can quote results and place tables and figures. Each key is a place: `summary`,
    /// `introduction`, `conclusions` or a step's name. The sheet also has `conservation`, `change`, `basis` and
    /// `references`.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    text: IndexMap<String, Text>,
    /// The fit that the summary shows. By default it is the one that the forecast rests on.
    pub(super) fit: Option<String>,
    /// The forecast or projection that gives the advice, if there are several.
    pub(super) forecast: Option<String>,
    /// Whether to write each figure as PNG too, and to use those in `report.md`.
    png: bool,
    /// Whether to write `report.docx` for Word too. Drawing its figures takes some seconds.
    docx: bool,
    /// Whether to write the data and the results as tables in the layout of ICES's Transparent Assessment Framework,
    /// in the folder `taf`.
    pub(super) taf: bool,
    /// The path of a table of past advice, with the column `year` and any of `advice`, `advised_catch`, `tac`,
    /// `landings`, `discards` and `catch`. Other columns are shown as they are.
    pub(super) history: Option<String>,
    /// The path of a table of earlier assessments to draw beside this one, with the columns `assessment_year` and `year`
    /// and any of `ssb`, `fbar` and `recruitment`.
    pub(super) past_assessments: Option<String>,
}

impl Default for Report {
    fn default() -> Self {
        let template = BUILT_IN[0].0.to_owned();
        Self {
            template,
            section: None,
            text: IndexMap::new(),
            fit: None,
            forecast: None,
            png: false,
            docx: false,
            taf: false,
            history: None,
            past_assessments: None,
        }
    }
}

/// Not a real number, which could not tell 4.10 from 4.1.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
enum Section {
    Whole(u32),
    Text(#[schemars(length(min = 1, max = 20))] String),
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
enum Text {
    Inline(String),
    File {
        /// The path of a Markdown file.
        file: String,
    },
}

fn read(context: &Context, path: &str) -> Result<TemplateText> {
    context.read(path).map(|file| TemplateText::File(Found { path: file.path.clone(), bytes: file.bytes.clone() }))
}

impl Report {
    pub(super) fn request(&self, context: &Context) -> Result<Request> {
        let mut faults = Faults::default();
        let template = faults.keep(self.template(context).map_err(|error| error.in_keys(["template"])));
        let mut text = IndexMap::new();
        for (place, words) in &self.text {
            let source = words.source(context).map_err(|error| error.in_keys(["text", place]));
            text.extend(faults.keep(source).map(|source| (place.clone(), source)));
        }
        faults.finish()?;
        let section = self.section.as_ref().map(|section| match section {
            Section::Whole(number) => number.to_string(),
            Section::Text(text) => text.trim().trim_end_matches('.').to_owned(),
        });
        Ok(Request {
            template: template.unwrap_or(TemplateText::BuiltIn(BUILT_IN[0].1)),
            text,
            section,
            png: self.png,
            docx: self.docx,
        })
    }

    fn template(&self, context: &Context) -> Result<TemplateText> {
        if let Some((_, file)) = BUILT_IN.iter().find(|(name, _)| *name == self.template) {
            return Ok(TemplateText::BuiltIn(file));
        }
        let is_bare =
            !self.template.contains(['.', '/', '\\']) || BUILT_IN.iter().any(|(_, file)| *file == self.template);
        read(context, &self.template).map_err(|error| match is_bare {
            true => error.each(|fault| fault.help = Some("the built-in templates are `chapter` and `advice`".into())),
            false => error,
        })
    }
}

impl Text {
    fn source(&self, context: &Context) -> Result<TemplateText> {
        match self {
            Self::File { file } => read(context, file),
            Self::Inline(path) if path.ends_with(".md") && !path.contains(char::is_whitespace) => {
                Err(crate::Error::new("this looks like a file's name, but would be printed as it stands")
                    .help(format!("write `{{ file = {path:?} }}`")))
            }
            Self::Inline(text) => Ok(TemplateText::Inline(text.clone())),
        }
    }
}
