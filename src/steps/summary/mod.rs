//! What a report says first: the stock's status, the advice and the standard plots.

mod basis;
mod by_age;
mod production;
mod status;

use indexmap::IndexMap;

pub use self::basis::{Basis, is_a_fit};
use self::by_age::ByAge;
use self::production::Production;
use self::status::Status;
use super::age_fit::AgeFit;
use crate::Result;
use crate::analysis::Uncertainty;
use crate::analysis::reference_points::ReferencePoints;
use crate::models::{Fit, Quantity};
use crate::pipeline::{Finished, Output};
use crate::report::{Exhibits, Format, Table};
use crate::stock::Span;

/// The results that are null unless the pipeline gives them, so that a template can always test for them.
const RESULTS: [&str; 9] =
    ["method", "years", "fbar_ages", "sources", "failure", "level", "fishing", "biomass", "outlook"];

/// Templates see it as they see a step.
#[derive(Default)]
pub struct Summary {
    pub output: Output,
    pub exhibits: Exhibits,
}

impl Summary {
    pub fn new(
        steps: &[&Finished],
        basis: &Basis,
        points: &ReferencePoints,
        exhibits: &IndexMap<String, Exhibits>,
    ) -> Result<Self> {
        let mut summary = Self::default();
        RESULTS.iter().for_each(|name| summary.output.result(name, ()));
        summary.output.result("production", false);
        summary.output.result("method", basis.fit.map(method));
        match basis.fit {
            Some(fit) if fit.has::<AgeFit>() => {
                let bootstrap = basis.bootstrap.filter(|step| step.has::<Uncertainty>());
                let uncertainty = bootstrap.map(Finished::get).transpose()?;
                ByAge { fitted: fit.get()?, uncertainty, points }.add_to(&mut summary);
            }
            Some(fit) => {
                Production { fitted: fit.get()?, step: basis.bootstrap.unwrap_or(fit), exhibits }.add_to(&mut summary);
            }
            None => {}
        }
        summary.output.result("outlook", basis.forecast.and_then(|forecast| outlook(forecast, points)));
        summary.add_alternatives(steps, basis);
        Ok(summary)
    }

    pub fn table(&mut self, name: &str, table: impl Into<Table>) {
        self.exhibits.tables.insert(name.to_owned(), table.into());
    }

    /// Names the points in force that the pipeline does not state, since a reader would take them as agreed.
    pub fn add_estimated_points(&mut self, in_force: &ReferencePoints, agreed: &ReferencePoints) {
        let named = |points| [Quantity::Fbar, Quantity::Ssb].into_iter().flat_map(move |of| status::named(of, points));
        let estimated = named(in_force).zip(named(agreed)).filter(|(used, agreed)| used.1.is_some() && used != agreed);
        self.output.result("estimated_points", estimated.map(|(used, _)| used.0).collect::<Vec<_>>());
    }

    fn describe(&mut self, fit: &Fit, years: Span) {
        self.output.result("years", [years.first, years.last]);
        self.output.result("sources", fit.sources.iter().map(|source| &source.name).collect::<Vec<_>>());
        self.output.result("failure", &fit.failure);
    }

    /// What the summary might have shown instead, so that its choice is never silent.
    fn add_alternatives(&mut self, steps: &[&Finished], basis: &Basis) {
        let others =
            |suits: fn(&Finished) -> bool| steps.iter().filter(move |step| suits(step) && !basis.includes(step));
        let fits = others(is_a_fit).filter(|step| step.kind.name != "separable");
        self.output.result("other_fits", fits.map(|step| &step.name).collect::<Vec<_>>());
        self.output.result("other_forecasts", others(basis::is_a_forecast).map(|step| &step.name).collect::<Vec<_>>());

        let runs: Vec<_> = steps.iter().filter(|step| step.is_varied()).collect();
        if !runs.is_empty() {
            let table = Table::of("The runs of varied steps. Each has its tables in its own folder.", runs)
                .column("run", "Run", |step| &step.label)
                .column("results", "Results", |step| step.output.headlines.join("; "))
                .column("warnings", "Warnings", |step| step.output.warnings.len());
            self.table("runs", table);
        }
    }
}

fn method(fit: &Finished) -> &'static str {
    match fit.kind.name {
        "separable" => "a separable VPA",
        "vpa" => "an untuned VPA",
        "ad_hoc" => "a VPA with ad hoc tuning",
        "xsa" => "Extended Survivors Analysis (XSA)",
        "isvpa" if fit.output.files.contains_key("cohort_factors.csv") => "a triple-separable VPA (TISVPA)",
        "isvpa" => "an instantaneous separable VPA (ISVPA)",
        "tasacs" => "the TASACS toolbox",
        "aspic" => "a surplus-production model (ASPIC)",
        other => other,
    }
}

/// SSB in the advice year, on which the advice rule turns.
fn outlook(forecast: &Finished, points: &ReferencePoints) -> Option<Status> {
    let results = &forecast.output.results;
    let ssb = results.get("scenarios")?.get(results.get("advice")?.as_str()?)?.get("ssb")?.as_f64()?;
    Some(Status::new(Quantity::Ssb, results.get("advice_year")?.as_i64()? as i32, ssb, points))
}

/// With as many decimals as it has: 95%, or 97.5%.
fn percent(share: f64) -> String {
    Format::Percent(usize::from((1000.0 * share).round() % 10.0 != 0.0)).show(share)
}
