//! The tables of new, removed and revised data.

use indexmap::IndexMap;

use crate::cycle::Diff;
use crate::cycle::data::{DataChanges, Extent, Renaming, Revision};
use crate::report::{Cell, Format, Rows, Table};
use crate::stock::Span;

/// A table as readers know it: `catch numbers`, or `IBTS: effort`. The step is named if there are several.
fn label(diff: &Diff, data: &DataChanges, fleet: Option<&str>, table: &str) -> String {
    let parts = [(diff.data.len() > 1).then_some(&*data.step), fleet, Some(&table.replace('_', " "))]
        .map(|part| part.map(str::to_owned));
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
}

/// A data value with every digit that the file gave, but not those that arithmetic added.
fn value(value: Option<f64>) -> Cell {
    let Some(value) = value else { return Cell::named("", "missing") };
    let is_enough = |decimals: &usize| {
        format!("{value:.decimals$}").parse::<f64>().is_ok_and(|shown| (shown - value).abs() <= 1e-7 * value.abs())
    };
    Cell::Shown(value, (0..12).find(is_enough).map_or(Format::Significant, Format::Decimals))
}

/// A share as a percentage with its sign.
pub fn percent(share: Option<f64>) -> Cell {
    let Some(share) = share.filter(|share| share.is_finite()) else { return None::<f64>.into() };
    Cell::Shown(share, Format::Change(usize::from(share.abs() < 0.1) + usize::from(share.abs() < 0.001)))
}

pub fn signed(value: f64, format: Format) -> String {
    let text = format.show(value);
    if value > 0.0 && text.bytes().any(|digit| (b'1'..=b'9').contains(&digit)) { format!("+{text}") } else { text }
}

/// One row for all the tables of a stock, or of a fleet, that gained or lost the same years.
pub fn extents(diff: &Diff) -> Table {
    let mut rows = IndexMap::<(&str, String, String), Vec<String>>::new();
    for data in &diff.data {
        for Renaming { from, to } in &data.renamed_fleets {
            let owner = label(diff, data, Some(to), "");
            rows.insert(("renamed fleet", String::new(), owner), vec![format!("was {from}")]);
        }
        let sides = [
            (["new", "new fleet"], &data.added, &data.new_fleets),
            (["removed", "removed fleet"], &data.removed, &data.removed_fleets),
        ];
        for (words, extents, whole_fleets) in sides {
            for Extent { table, fleet, years, ages } in extents {
                let change = words[usize::from(fleet.as_ref().is_some_and(|fleet| whole_fleets.contains(fleet)))];
                let range = ages.map_or(years.to_string(), |ages| format!("{years}, age {ages}"));
                let owner = label(diff, data, fleet.as_deref(), "");
                rows.entry((change, range, owner)).or_default().push(table.replace('_', " "));
            }
        }
    }
    let what = |owner: &str, tables: &[String]| match owner {
        "" => tables.join(", "),
        _ => format!("{owner}: {}", tables.join(", ")),
    };
    Table::of("Years and fleets that are new, gone or renamed.", rows)
        .column("change", "Change", |((change, ..), _)| *change)
        .column("years", "Years", |((_, years, _), _)| years.clone())
        .column("data", "Data", |((.., owner), tables)| what(owner, tables))
        .into()
}

fn labelled(diff: &Diff) -> Vec<(String, &Revision)> {
    let mut all: Vec<(String, &Revision)> = Vec::new();
    for data in &diff.data {
        all.extend(data.revisions.iter().map(|cell| (label(diff, data, cell.fleet.as_deref(), cell.table), cell)));
    }
    all.sort_by(|a, b| a.1.larger_first(b.1));
    all
}

pub fn revised_tables(diff: &Diff) -> Table {
    let mut tables = IndexMap::<String, Vec<&Revision>>::new();
    labelled(diff).into_iter().for_each(|(label, revision)| tables.entry(label).or_default().push(revision));
    let years = |revisions: &[&Revision]| {
        let years = revisions.iter().filter_map(|revision| revision.year);
        Some(Span::new(years.clone().min()?, years.max()?).to_string())
    };
    Table::of("Revisions to old values, by table.", tables)
        .column("data", "Data", |table| table.0.clone())
        .column("count", "Values", |table| table.1.len())
        .column("years", "Years", |table| years(&table.1))
        .column("largest", "Largest change", |table| percent(table.1.iter().find_map(|revision| revision.relative())))
        .into()
}

fn revisions(caption: String, rows: Vec<(String, &Revision)>) -> Rows<(String, &Revision)> {
    Table::of(caption, rows)
        .column("data", "Data", |row| row.0.clone())
        .column("year", "Year", |row| row.1.year)
        .column("age", "Age", |row| row.1.age)
        .column("old", "Old", |row| value(row.1.old))
        .column("new", "New", |row| value(row.1.new))
}

pub fn largest_revisions(diff: &Diff, count: usize) -> Table {
    let mut rows = labelled(diff);
    let caption = match rows.len() {
        all if all <= count => "The revisions, the largest first.".to_owned(),
        all => format!("The {count} largest of {all} revisions."),
    };
    rows.truncate(count);
    revisions(caption, rows).column("change", "Change", |row| percent(row.1.relative())).into()
}

pub fn all_revisions(diff: &Diff) -> Table {
    revisions("Every revision.".to_owned(), labelled(diff)).column("change", "Change", |row| row.1.relative()).into()
}
