//! A report as Markdown and as HTML, from one Markdown template.
//!
//! The template leaves a comment where each table or figure goes. Users' text cannot forge one, since
//! its `<` is escaped. Each format then puts its own rendering there.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;
use minijinja::value::Serde;
use minijinja::{ErrorKind, Value, context};
use pulldown_cmark::{Options, Parser, html};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::Map;

use super::plot::Figure;
use super::templates::{environment, explain};
use super::{Exhibits, Table, escape};
use crate::Result;

/// One step, as templates see it.
#[derive(Serialize)]
pub struct Chapter {
    pub name: String,
    pub kind: String,
    pub inputs: Vec<String>,
    pub settings: serde_json::Value,
    pub results: Map<String, serde_json::Value>,
    pub warnings: Vec<String>,
    pub headlines: Vec<String>,
    /// The names of its tables.
    pub tables: Vec<String>,
    /// The names of its figures.
    pub figures: Vec<String>,
    #[serde(skip)]
    pub exhibits: Exhibits,
}

/// Everything that a report is made from.
#[derive(Serialize)]
pub struct Contents {
    pub title: String,
    pub version: &'static str,
    pub reference_points: serde_json::Value,
    pub steps: IndexMap<String, Chapter>,
    /// The report's own overview of its steps.
    pub summary: Chapter,
}

enum Exhibit {
    Table(Table),
    Figure(String, Figure),
}

/// The report's files, by path. `own` is the name and text of the user's template.
pub fn render(contents: Contents, own: Option<(String, String)>) -> Result<Vec<(String, String)>> {
    let (contents, placed) = (Arc::new(contents), Arc::new(Mutex::new(Vec::new())));
    let render = || {
        let mut environment = environment()?;
        for function in ["table", "figure"] {
            let (contents, placed) = (contents.clone(), placed.clone());
            environment.add_function(function, move |step: Value, name: &str| {
                let step = step.get_attr("name")?.to_string();
                let exhibit = find(&contents, function, &step, name).ok_or_else(|| {
                    minijinja::Error::new(
                        ErrorKind::InvalidOperation,
                        format!("`{step}` has no {function} named `{name}`"),
                    )
                })?;
                let mut placed = placed.lock().unwrap_or_else(PoisonError::into_inner);
                placed.push(exhibit);
                Ok::<_, minijinja::Error>(Value::from_safe_string(format!("\n{MARK}{}-->\n", placed.len() - 1)))
            });
        }
        let name = own.as_ref().map_or("report.md".to_owned(), |(name, _)| name.clone());
        if let Some((name, text)) = own {
            environment.add_template_owned(name, text)?;
        }
        let draft = environment.get_template(&name)?.render(Serde(&*contents))?;
        let placed = placed.lock().unwrap_or_else(PoisonError::into_inner);
        let draw =
            |exhibit: &Exhibit| if let Exhibit::Figure(_, figure) = exhibit { figure.to_svg() } else { String::new() };
        let drawings: Vec<String> = placed.par_iter().map(draw).collect();

        let mut body = String::new();
        html::push_html(&mut body, Parser::new_ext(&draft, Options::ENABLE_TABLES));
        let body = Value::from_safe_string(fill(&body, &placed, |position, label| {
            as_html(&placed[position], label, &drawings[position])
        }));
        let page = environment.get_template("page.html")?.render(context! { title => contents.title.clone(), body })?;
        let markdown = fill(&draft, &placed, |position, label| as_markdown(&placed[position], label));
        let mut files = vec![("report.md".to_owned(), single_blank_lines(&markdown)), ("report.html".to_owned(), page)];
        for (exhibit, drawing) in placed.iter().zip(drawings) {
            if let Exhibit::Figure(path, _) = exhibit {
                files.push((path.clone(), drawing));
            }
        }
        Ok(files)
    };
    render().map_err(|error| explain(&error))
}

const MARK: &str = "<!--exhibit ";

fn find(contents: &Contents, function: &str, step: &str, name: &str) -> Option<Exhibit> {
    let exhibits = &contents.steps.get(step).unwrap_or(&contents.summary).exhibits;
    match function {
        "table" => exhibits.tables.get(name).cloned().map(Exhibit::Table),
        _ => Some(Exhibit::Figure(format!("figures/{step}.{name}.svg"), exhibits.figures.get(name)?.clone())),
    }
}

/// Replaces each mark with `show(position, label)`, numbering tables and figures as they appear.
fn fill(text: &str, placed: &[Exhibit], show: impl Fn(usize, &str) -> String) -> String {
    let (mut parts, mut counts) = (text.split(MARK), [0, 0]);
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let mark = part.split_once("-->").and_then(|(position, rest)| Some((position.parse::<usize>().ok()?, rest)));
        let Some((position, rest)) = mark.filter(|(position, _)| *position < placed.len()) else {
            filled += &format!("{MARK}{part}");
            continue;
        };
        let sort = usize::from(matches!(placed[position], Exhibit::Figure(..)));
        counts[sort] += 1;
        filled += &show(position, &format!("{} {}.", ["Table", "Figure"][sort], counts[sort]));
        filled += rest;
    }
    filled
}

fn as_markdown(exhibit: &Exhibit, label: &str) -> String {
    match exhibit {
        Exhibit::Table(table) => {
            format!("\n**{label}** {}\n\n{}\n", escape::markdown(&table.caption), table.to_markdown())
        }
        Exhibit::Figure(path, figure) => {
            format!("\n![{label}]({path})\n\n**{label}** {}\n\n", escape::markdown(&figure.caption))
        }
    }
}

fn as_html(exhibit: &Exhibit, label: &str, drawing: &str) -> String {
    let caption = |text: &str| format!("<figcaption><b>{label}</b> {}</figcaption>", escape::xml(text));
    match exhibit {
        Exhibit::Table(table) => {
            format!("<figure>{}<div class=\"scroll\">{}</div></figure>", caption(&table.caption), table.to_html())
        }
        Exhibit::Figure(_, figure) => format!("<figure>{drawing}{}</figure>", caption(&figure.caption)),
    }
}

fn single_blank_lines(text: &str) -> String {
    let mut lines: Vec<&str> = text.trim().lines().collect();
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    lines.join("\n") + "\n"
}
