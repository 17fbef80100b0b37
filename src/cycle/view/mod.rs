//! A comparison as a reader sees it: the same tables for the terminal, for Markdown and for the report.

mod bridge;
mod data;
mod text;
mod waterfall;

use serde_json::Value;

pub use bridge::reasons;
pub use data::all_revisions;
pub use text::{markdown, terminal};
pub use waterfall::waterfall;

use super::Diff;
use super::diff::Fate;
use crate::pipeline::value::show;
use crate::report::Table;

/// How many of the largest revisions are listed, unless the user says otherwise.
pub const REVISIONS: u32 = 10;

/// The tables that have rows, by name, in reading order.
pub fn tables(diff: &Diff, revisions: u32) -> Vec<(&'static str, Table)> {
    let mut tables = vec![
        ("steps", steps(diff)),
        ("changed_settings", settings(diff)),
        ("files", files(diff)),
        ("new_data", data::extents(diff)),
        ("revised_tables", data::revised_tables(diff)),
        ("largest_revisions", data::largest_revisions(diff, revisions as usize)),
    ];
    if let Some(bridge) = &diff.bridge {
        tables.extend([("moved", bridge::moved(bridge)), ("bridge", bridge::parts(bridge))]);
    }
    tables.retain(|(_, table)| table.columns.iter().any(|column| !column.cells.is_empty()));
    tables
}

/// How the figures moved, a line for each.
pub fn headlines(diff: &Diff) -> Vec<String> {
    diff.bridge.iter().flat_map(bridge::headlines).collect()
}

/// A setting's value, which may be absent.
pub fn setting(value: Option<&Value>) -> String {
    value.map_or("not set".to_owned(), show)
}

fn steps(diff: &Diff) -> Table {
    let fate = |fate: &Fate| match fate {
        Fate::Added => "added".to_owned(),
        Fate::Removed => "removed".to_owned(),
        Fate::Renamed { from } => format!("renamed from {from}"),
    };
    Table::of("Steps added, removed or renamed.", &diff.steps)
        .column("step", "Step", |step| &step.step)
        .column("kind", "Kind", |step| step.kind)
        .column("change", "Change", |step| fate(&step.change))
        .into()
}

fn settings(diff: &Diff) -> Table {
    let key = |step: &Option<String>, key: &String| step.as_ref().map_or(key.clone(), |step| format!("{step}.{key}"));
    Table::of("Changed settings, with the defaults filled in.", &diff.settings)
        .column("setting", "Setting", |change| key(&change.step, &change.key))
        .column("old", "Old", |change| setting(change.old.as_ref()))
        .column("new", "New", |change| setting(change.new.as_ref()))
        .into()
}

fn files(diff: &Diff) -> Table {
    Table::of("Other files whose contents changed.", &diff.files).column("file", "File", |file| file.as_str()).into()
}
