//! A run as JSON, for scripts and for the Python and R packages.

use camino::Utf8Path;
use serde::Serialize;

use super::terminal;
use crate::pipeline::{Finished, Run};
use crate::{Result, Verdict};

#[derive(Serialize)]
struct Summary<'a> {
    /// The output folder, if the command writes one.
    output: Option<&'a Utf8Path>,
    steps: Vec<Step<'a>>,
    warnings: Vec<Warning<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    name: &'a str,
    kind: &'a str,
    verdict: Verdict,
    /// Its CSV files, without that ending.
    tables: Vec<&'a str>,
}

#[derive(Serialize)]
struct Warning<'a> {
    step: &'a str,
    name: &'a str,
    text: &'a str,
    verdict: Verdict,
}

fn step(step: &Finished) -> Step<'_> {
    let tables = step.output.files.keys().filter_map(|file| file.strip_suffix(".csv")).collect();
    Step { name: &step.name, kind: step.kind.name, verdict: step.output.verdict(), tables }
}

fn warnings(step: &Finished) -> impl Iterator<Item = Warning<'_>> {
    let all = step.output.warnings.iter();
    all.map(|warning| Warning { step: &step.name, name: &warning.name, text: &warning.text, verdict: warning.verdict })
}

/// Prints the finished steps and their warnings. Steps that were only checked have no verdict, and are not listed.
pub fn print(run: &Run, output: Option<&Utf8Path>) -> Result<()> {
    let steps = run.finished().filter(|_| output.is_some()).map(|finished| step(finished)).collect();
    let summary = Summary { output, steps, warnings: run.finished().flat_map(|step| warnings(step)).collect() };
    terminal::print(&format!("{:#}\n", serde_json::to_value(summary).unwrap_or_default()))
}
