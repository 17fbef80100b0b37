//! Reference points by simulation, and tests of harvest rules. Each is the whole process, with 1,000 replicates of 20
//! years for a strategy.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::Result;
use crate::measure::{cold_run, digits, peak_megabytes, shown, yardstick};

/// Ten targets by ten triggers.
const GRID: &str = "rules.grid.advice_rule = { from = 0.05, to = 0.5, step = 0.05 }\n\
                    rules.grid.trigger = { from = 70000, to = 160000, step = 10000 }\n";

const FEEDBACK: &str = "assessment = 'full_feedback'\nrules.plan = { advice_rule = 0.3, trigger = 150000 }\n";

pub fn print(reference: Option<&Path>) -> Result {
    let (y, scratch) = (yardstick()?, TempDir::new()?);
    let simulated = |name: &str, keys: &str| {
        with_strategy(Path::new("benches/pipelines/strategy.toml"), "uncertainty", keys, &scratch.path().join(name))
    };
    let mut rows = vec![
        ("A strategy, the short cut with 100 rules", simulated("grid.toml", GRID)?, Some(1000.0)),
        ("The same with 10,000 replicates", simulated("more.toml", &format!("replicates = 10000\n{GRID}"))?, None),
        ("A strategy, full feedback with XSA", simulated("xsa.toml", FEEDBACK)?, Some(1000.0)),
    ];
    if let Some(reference) = reference {
        let plaice = reference.join("cases/equilibrium-plaice-north-sea/pipeline.toml");
        rows.insert(0, ("The equilibrium of North Sea plaice, 2,000 replicates", plaice, Some(590.0)));
        let cod = reference.join("cases/sam-cod-north-sea/pipeline.toml");
        let cod = with_strategy(&cod, "sam", FEEDBACK, &scratch.path().join("sam.toml"))?;
        rows.push(("A strategy, full feedback with SAM on North Sea cod", cod, Some(60_000.0)));
    }
    println!("\n| Work | Time | In Y | Target in Y | Memory (MB) |\n|---|--:|--:|--:|--:|");
    for (work, pipeline, target) in rows {
        let time = cold_run(&pipeline)?;
        // The memory takes a run of its own, which a long row is not worth.
        let memory = if time < 60.0 { peak_megabytes(&pipeline)? } else { None };
        let [target, memory] = [target, memory].map(|value| value.map(digits).unwrap_or_default());
        println!("| {work} | {} | {} | {target} | {memory} |", shown(time), digits(time / y));
    }
    Ok(())
}

/// Writes `pipeline` to `copy`, with a strategy after its step `input`. Its paths start with `../` or are `model.cfg`.
fn with_strategy(pipeline: &Path, input: &str, keys: &str, copy: &Path) -> Result<PathBuf> {
    let folder = pipeline.parent().ok_or("a pipeline has a folder")?.canonicalize()?;
    let text = fs::read_to_string(pipeline)?.replace("\"../", &format!("\"{}/../", folder.display()));
    let text = text.replace("\"model.cfg", &format!("\"{}/model.cfg", folder.display()));
    fs::write(copy, format!("{text}\n[steps.strategy]\nkind = 'strategy'\ninput = '{input}'\nblim = 67000\n{keys}"))?;
    Ok(copy.to_owned())
}
