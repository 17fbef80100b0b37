//! The summary of a production model, from its own results and figures.

use indexmap::IndexMap;
use serde_json::Value;

use super::status::{Status, Verdict};
use super::{Basis, Summary};
use crate::pipeline::Finished;
use crate::report::Exhibits;
use crate::report::plot::Figure;

pub fn add_to(summary: &mut Summary, fit: &Finished, basis: &Basis, exhibits: &IndexMap<String, Exhibits>) {
    // A bootstrap repeats the fit's exhibits with intervals.
    let steps = || basis.bootstrap.into_iter().chain([fit]);
    let result = |name: &str| steps().find_map(|step| step.output.results.get(name));
    let figure = |name: &str| steps().find_map(|step| exhibits[&step.name].figures.get(name));

    let failed = result("trustworthy").and_then(Value::as_bool) == Some(false);
    let status = |name: &str, years_on: i64, level: &str, is_good: fn(f64) -> bool| {
        let value = result(name)?.as_f64()?;
        let verdict = if is_good(value) { Verdict::Good } else { Verdict::Bad };
        Some(Status {
            year: (result("last_year")?.as_i64()? + years_on) as i32,
            value,
            interval: result("limits").and_then(|limits| serde_json::from_value(limits[name].clone()).ok()),
            position: Some(format!("{} {level}", if value > 1.0 { "above" } else { "below" })),
            verdict: if failed { Verdict::Unknown } else { verdict },
        })
    };
    let output = &mut summary.output;
    output.result("production", true);
    output.result("failure", failed.then(|| fit.output.warnings.first()));
    output.result("level", result("limits").map(|_| result("level").and_then(Value::as_f64).unwrap_or(0.8)));
    output.result("fishing", status("f_fmsy", 0, "Fmsy", |ratio| ratio <= 1.0));
    output.result("biomass", status("b_bmsy", 1, "Bmsy", |ratio| ratio >= 1.0));

    let parts: Vec<&Figure> = ["catch", "kobe", "status"].into_iter().filter_map(figure).collect();
    let panels: Vec<_> = parts.iter().flat_map(|figure| figure.panels.clone()).collect();
    if !panels.is_empty() {
        let caption = parts.iter().map(|figure| &*figure.caption).collect::<Vec<_>>().join(" ");
        summary.exhibits.figures.insert("standard_plots".to_owned(), Figure::new(caption, panels));
    }
}
