//! A comparison for the terminal, and as Markdown.

use super::{tables, waterfall};
use crate::cycle::Diff;
use crate::report::{Table, escape};

const SAME: &str = "No differences in steps, settings or data.";
const AVERAGED: &str = "Each part is a mean over the orders in which the causes could have come.";

/// A column of text is not widened beyond this for one long cell.
const WIDEST: usize = 72;

fn waterfalls(diff: &Diff) -> Vec<String> {
    let bridges = diff.bridge.iter().filter(|bridge| !bridge.causes.is_empty());
    bridges.flat_map(|bridge| bridge.quantities.iter().map(|crossing| waterfall::as_text(bridge, crossing))).collect()
}

fn notes(diff: &Diff) -> Vec<&str> {
    let Some(bridge) = &diff.bridge else { return Vec::new() };
    let averaged = bridge.causes.len() > 1 && bridge.quantities.iter().all(|crossing| crossing.is_over_all_orders());
    averaged.then_some(AVERAGED).into_iter().chain(bridge.notes.iter().map(String::as_str)).collect()
}

pub fn terminal(diff: &Diff, revisions: u32) -> String {
    let mut blocks = vec![format!("Old: {}\nNew: {}\n", diff.old, diff.new)];
    blocks.extend((!diff.differs).then(|| format!("{SAME}\n")));
    blocks.extend(tables(diff, revisions).iter().map(|(_, table)| aligned(table)));
    blocks.extend(waterfalls(diff));
    blocks.extend(notes(diff).iter().map(|note| format!("{note}\n")));
    blocks.join("\n")
}

fn aligned(table: &Table) -> String {
    let mut table = table.clone();
    table.columns.retain(|column| column.in_reports);
    let mut rows = table.shown();
    rows.insert(0, table.columns.iter().map(|column| column.heading.clone()).collect());
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).filter(|&width| width <= WIDEST).max();
    let layout: Vec<(usize, bool)> =
        table.columns.iter().enumerate().map(|(at, column)| (width(at).unwrap_or(0), column.is_text())).collect();
    let line = |row: &Vec<String>| {
        let cell = |(cell, &(width, is_text)): (&String, &(usize, bool))| match is_text {
            true => format!("  {cell:width$}"),
            false => format!("  {cell:>width$}"),
        };
        row.iter().zip(&layout).map(cell).collect::<String>().trim_end().replace('\n', " ") + "\n"
    };
    format!("{}\n{}", table.caption.trim_end_matches('.'), rows.iter().map(line).collect::<String>())
}

/// `figure` is the path of the waterfall as a picture. Without one it is drawn in characters.
pub fn markdown(diff: &Diff, revisions: u32, figure: Option<&str>) -> String {
    let mut blocks =
        vec![format!("## Changes from {} to {}\n", escape::markdown(&diff.old), escape::markdown(&diff.new))];
    blocks.extend((!diff.differs).then(|| format!("{SAME}\n")));
    for (_, table) in tables(diff, revisions) {
        blocks.push(format!("**{}**\n\n{}", escape::markdown(&table.caption), table.to_markdown()));
    }
    match figure {
        Some(path) => blocks.push(format!("![The bridge as a waterfall]({})\n", link(path))),
        // An indented block cannot be ended early by anything in it.
        None => blocks.extend(waterfalls(diff).iter().map(|text| text.lines().map(|l| format!("    {l}\n")).collect())),
    }
    let warnings = diff.all_warnings().map(String::as_str);
    blocks.extend(notes(diff).into_iter().chain(warnings).map(|note| escape::markdown(note) + "\n"));
    blocks.join("\n")
}

fn link(path: &str) -> String {
    let encode = |byte: u8| match byte {
        b'\\' => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/.-_".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encode).collect()
}
