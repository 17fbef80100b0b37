//! SPiCT beside the R package spict 1.3.9, and how its time grows with the years.

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::Result;
use crate::measure::{cold_run, digits, peak_megabytes, shown, step, yardstick};

/// The package's time for the fit, its residuals and five peels, and the target, both in Y.
const PEER: f64 = 2830.0;
const TARGET: f64 = 140.0;

pub fn print(reference: Option<&Path>) -> Result {
    if let Some(reference) = reference {
        let pipeline = reference.join("cases/spict-hake/pipeline.toml");
        let (time, y) = (cold_run(&pipeline)?, yardstick()?);
        let memory = peak_megabytes(&pipeline)?.map_or("–".to_owned(), |megabytes| format!("{megabytes:.0} MB"));
        println!(
            "\n| Work | Time | In Y | Target in Y | Peer in Y | Times faster | Memory |\n|---|--:|--:|--:|--:|--:|--:|"
        );
        println!(
            "| SPiCT of hake with residuals, ten jittered starts, advice and five peels, whole process | {} | {} | {TARGET} | {PEER} | {:.0} | {memory} |",
            shown(time),
            digits(time / y),
            PEER * y / time
        );
    }
    println!("\n| Years | One `spict` step | For each year |\n|--:|--:|--:|");
    for years in [40, 80, 160, 400] {
        let folder = TempDir::new()?;
        fs::write(folder.path().join("series.csv"), repeated(years)?)?;
        let pipeline = folder.path().join("pipeline.toml");
        fs::write(
            &pipeline,
            "format = 1\n[steps.spict]\nkind = 'spict'\ndata = 'series.csv'\nseries.cpue.timing = 0.5\n",
        )?;
        let time = step(&pipeline, "spict")?;
        println!("| {years} | {} | {} |", shown(time), shown(time / years as f64));
    }
    Ok(())
}

/// The example's simulated catch and CPUE, over and over.
fn repeated(years: usize) -> Result<String> {
    let example = fs::read_to_string("pipelines/data/brill/series.csv")?;
    let rows: Vec<&str> = example.lines().skip(1).take(40).filter_map(|line| Some(line.split_once(',')?.1)).collect();
    let mut text = "year,catch,cpue,survey\n".to_owned();
    for (year, row) in (1601..).zip(rows.iter().cycle().take(years)) {
        writeln!(text, "{year},{row}")?;
    }
    Ok(text)
}
