//! A report as Markdown, as HTML and for Word, from one Markdown template.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use minijinja::value::Serde;
use minijinja::{Value, context};
use rayon::prelude::*;

use super::escape::capitalised;
use super::exhibit::{Exhibit, Placement, Wants, anchor};
use super::marks::{Mark, fill, marks_in};
use super::templates::{self, Contents, Finder, Manuscript, Request, Warning};
use super::{docx, escape, html, markdown, own_tables};
use crate::{Error, Result};

/// The report's files, by path.
pub fn render(contents: Contents, request: &Request, find: &Finder) -> Result<Vec<(String, Vec<u8>)>> {
    let (title, warnings) = (contents.title.clone(), contents.warnings.clone());
    let Manuscript { text, layout, mut exhibits } = templates::compose(contents, request, find)?;
    let is_sheet = layout == "sheet";
    let due = warnings.iter().filter(|warning| warning.on_sheet || !is_sheet);
    let unnumbered = own_tables::numbered(with_every_warning(markdown::without_raw_html(&text), due), &mut exhibits);
    let section = request.section.as_deref().filter(|_| !is_sheet);
    let text = match section {
        Some(section) => markdown::with_numbered_headings(&unnumbered, &escape::markdown(section)),
        None => unnumbered.clone(),
    };
    let wants = Wants { png: request.png, rasters: request.docx, stacks: is_sheet };
    let placed = Placed::new(&text, &exhibits, request.section.as_deref(), wants)?;
    let docx = request.docx.then(|| docx::write(&title, &unnumbered, section, &placed.0)).transpose()?;
    let body = html::body(&text);
    let mut seen = BTreeSet::new();
    let [opening, rest] =
        [body.opening, body.rest].map(|html| Value::from_safe_string(placed.in_html(&html, &mut seen)));
    let variables = context! { title, layout, opening, rest, contents => Value::from(Serde(&body.contents)) };
    let page = templates::page(variables, request, find)?;
    let markdown = markdown::single_blank_lines(&placed.in_markdown(&markdown::with_blocks_apart(&text)));

    let reports = [("report.md".to_owned(), markdown.into_bytes()), ("report.html".to_owned(), page.into_bytes())];
    let reports = reports.into_iter().chain(docx.map(|bytes| ("report.docx".to_owned(), bytes)));
    Ok(reports.chain(placed.0.into_values().flat_map(|placement| placement.rendered.files)).collect())
}

/// Adds the warnings that a user's template left out.
fn with_every_warning<'a>(mut text: String, warnings: impl Iterator<Item = &'a Warning>) -> String {
    let is_missing = |warning: &&Warning| {
        let mut spellings =
            [&warning.text, &warning.finding].into_iter().flat_map(|words| [words.clone(), capitalised(words)]);
        spellings.all(|words| !text.contains(&escape::message(&words)) && !text.contains(&escape::markdown(&words)))
    };
    let item = |warning: &Warning| {
        let reason = warning.reason.as_ref().map(|reason| format!(" (accepted: {})", escape::markdown(reason)));
        let (source, text) = (escape::markdown(&warning.source), escape::message(&warning.text));
        format!("- **{source}**: {text}{}\n", reason.unwrap_or_default())
    };
    let missing: String = warnings.filter(is_missing).map(item).collect();
    if !missing.is_empty() {
        text += &format!("\n\n## Warnings{}{missing}{}", Mark::Begin("warnings"), Mark::End);
    }
    text
}

/// Each exhibit that the text places, by its position among all.
struct Placed<'a>(IndexMap<usize, Placement<'a>>);

impl<'a> Placed<'a> {
    fn new(text: &str, exhibits: &'a [Exhibit], section: Option<&str>, wants: Wants) -> Result<Self> {
        let prefix = section.map_or(String::new(), |section| format!("{section}."));
        let (mut labels, mut counts) = (IndexMap::new(), IndexMap::new());
        for mark in marks_in(text) {
            if let Mark::Exhibit(position) = mark
                && let Some(exhibit) = exhibits.get(position).filter(|_| !labels.contains_key(&position))
            {
                let count = counts.entry(exhibit.sort()).and_modify(|count| *count += 1).or_insert(1);
                labels.insert(position, format!("{} {prefix}{count}", exhibit.sort()));
            }
        }
        let unplaced = marks_in(text).find_map(|mark| match mark {
            Mark::Reference(position) if !labels.contains_key(&position) => exhibits.get(position),
            _ => None,
        });
        if let Some(exhibit) = unplaced {
            let sort = exhibit.sort().to_lowercase();
            let error =
                Error::new(format!("the text refers to the {sort} `{}`, which is not in the report", exhibit.stem));
            return Err(error.help(format!("place it with `{sort}(step, name)`")));
        }
        let render = |(position, label): (usize, String)| {
            let exhibit = &exhibits[position];
            exhibit.render(&label, wants).map(|rendered| (position, Placement { label, exhibit, rendered }))
        };
        let rendered: Vec<_> = Vec::from_iter(labels).into_par_iter().map(render).collect();
        rendered.into_iter().collect::<Result<_>>().map(Self)
    }

    /// An exhibit stands where it is first placed, and later places point to it.
    fn in_markdown(&self, text: &str) -> String {
        let mut seen = BTreeSet::new();
        fill(text, |mark| match (mark, self.of(mark)) {
            (Mark::Exhibit(position), Some(Placement { rendered, .. })) if seen.insert(position) => {
                rendered.markdown.clone()
            }
            (Mark::Exhibit(_), Some(Placement { label, .. })) => format!("See {}.", escape::markdown(label)),
            (_, Some(Placement { label, .. })) => escape::markdown(label),
            _ => String::new(),
        })
    }

    fn in_html(&self, html: &str, seen: &mut BTreeSet<usize>) -> String {
        let link = |label: &str| format!("<a href=\"#{}\">{}</a>", anchor(label), escape::xml(label));
        fill(html, |mark| match (mark, self.of(mark)) {
            (Mark::Exhibit(position), Some(Placement { rendered, .. })) if seen.insert(position) => {
                rendered.html.clone()
            }
            (Mark::Exhibit(_), Some(Placement { label, .. })) => format!("<p>See {}.</p>", link(label)),
            (_, Some(Placement { label, .. })) => link(label),
            (Mark::Begin(classes), _) => format!("<div class=\"{}\">", escape::xml(classes)),
            (Mark::End, _) => "</div>".to_owned(),
            _ => String::new(),
        })
    }

    fn of(&self, mark: Mark) -> Option<&Placement<'a>> {
        let (Mark::Exhibit(position) | Mark::Reference(position)) = mark else { return None };
        self.0.get(&position)
    }
}
