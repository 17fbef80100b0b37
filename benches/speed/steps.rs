//! Single steps and commands that have a target of their own.

use std::path::Path;

use crate::Result;
use crate::measure::{least, otolith, seconds, shown, step, succeed};

/// The work, its pipeline and step, and its target in seconds.
type Case = (&'static str, &'static str, &'static str, f64);

const SIMULATED: &[Case] = &[
    ("ISVPA scan and precise fit, 44 years by 8 ages, M estimated", "isvpa.toml", "fit", 0.2),
    ("TASACS, separable, 50 years by 12 ages, three surveys", "tasacs-separable.toml", "fit", 0.2),
    ("Forecast, 1,000 replicates by 20 scenarios by 10 years", "forecast.toml", "forecast", 0.2),
];
const REAL: &[Case] = &[
    ("TASACS, VPA of Icelandic herring", "cases/tasacs-vpa-herring-iceland/pipeline.toml", "fit", 0.02),
    ("The full report of plaice", "pipelines/plaice.toml", "report", 0.1),
];

pub fn print(reference: Option<&Path>) -> Result {
    println!("\n| Work | Time | Target |\n|---|--:|--:|");
    let row = |work: &str, time, target| println!("| {work} | {} | {} |", shown(time), shown(target));
    let folders = [(Some(Path::new("benches/pipelines")), SIMULATED), (reference, REAL)];
    for (folder, cases) in folders.into_iter().filter_map(|(folder, cases)| Some((folder?, cases))) {
        for &(work, pipeline, name, target) in cases {
            row(work, step(&folder.join(pipeline), name)?, target);
        }
    }
    if let Some(reference) = reference {
        let years = ["rockall-2017.toml", "rockall-2018.toml"].map(|name| reference.join("pipelines").join(name));
        let bridge = least(|| seconds(|| succeed(otolith().args(["diff", "--bridge"]).args(&years))))?;
        row("The bridge between two years of Rockall haddock, whole process", bridge, 1.0);
    }
    Ok(())
}
