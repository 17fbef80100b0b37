//! What a report says first: the stock's status, the advice and the standard plots.

mod basis;
mod by_age;
mod indicators;

mod status;

use serde::{Deserialize, Serialize};

pub use self::basis::{Basis, is_a_fit};
use self::by_age::ByAge;
#[allow(unused_imports)]
pub use self::indicators::{Indicator, Indicators};
pub use self::status::Status;
use super::advised::Advice;
use super::fitted::Fitted;
use crate::Result;
use crate::analysis::Uncertainty;
use crate::analysis::reference_points::ReferencePoints;
use crate::models::Quantity;
use crate::pipeline::{Finished, Output, Product};
use crate::report::plot::Figure;
use crate::report::{Exhibits, Format, Table};

/// The results that are null unless the pipeline gives them, so that a template can always test for them.
const RESULTS: [&str; 9] =
    ["method", "years", "fbar_ages", "sources", "failure", "level", "fishing", "biomass", "outlook"];

/// The summary that a model without ages gives of itself. That of its bootstrap takes its place.
#[derive(Serialize, Deserialize)]
pub struct Overview {
    /// That of the intervals, if there are any.
    pub level: Option<f64>,
    /// F over Fmsy.
    pub fishing: Option<Status>,
    /// Biomass over Bmsy.
    pub biomass: Option<Status>,
    pub standard_plots: Figure,
}

impl Product for Overview {
    const NAME: &str = "an overview";
}

/// Templates see it as they see a step.
#[derive(Default)]
pub struct Summary {
    pub output: Output,
    pub exhibits: Exhibits,
}

impl Summary {
    pub fn new(steps: &[&Finished], basis: &Basis, points: &ReferencePoints) -> Result<Self> {
        let mut summary = Self::default();
        RESULTS.iter().for_each(|name| summary.output.result(name, ()));
        summary.output.result("production", false);
        if let Some(step) = basis.fit {
            let fitted: Fitted = step.get()?;
            summary.describe(&fitted);
            match basis.bootstrap.into_iter().chain([step]).find(|step| step.has::<Overview>()) {
                Some(step) => summary.add_overview(step.get()?),
                None => {
                    let bootstrap = basis.bootstrap.filter(|step| step.has::<Uncertainty>());
                    let uncertainty = bootstrap.map(Finished::get).transpose()?;
                    ByAge { stock: fitted.by_age()?.0, fit: &fitted.fit, uncertainty, points }.add_to(&mut summary);
                }
            }
        }
        // The advice rule turns on SSB in the advice year.
        let advice = basis.forecast.filter(|step| step.has::<Advice>()).map(Finished::get::<Advice>).transpose()?;
        summary.output.result(
            "outlook",
            advice.and_then(|advice| Some(Status::new(Quantity::Ssb, advice.year, advice.ssb?, points))),
        );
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

    fn add_overview(&mut self, overview: Overview) {
        self.output.result("production", true);
        self.output.result("level", overview.level);
        self.output.result("fishing", overview.fishing);
        self.output.result("biomass", overview.biomass);
        self.exhibits.figures.insert("standard_plots".to_owned(), overview.standard_plots);
    }

    fn describe(&mut self, fitted: &Fitted) {
        let (fit, years) = (&fitted.fit, fitted.data.years());
        self.output.result("method", &fitted.label);
        self.output.result("years", [years.first, years.last]);
        self.output.result("sources", fit.sources.iter().map(|source| &source.name).collect::<Vec<_>>());
        self.output.result("failure", &fit.failure);
    }

    /// What the summary might have shown instead, so that its choice is never silent.
    fn add_alternatives(&mut self, steps: &[&Finished], basis: &Basis) {
        let others =
            |suits: fn(&Finished) -> bool| steps.iter().filter(move |step| suits(step) && !basis.includes(step));
        let fits = others(is_a_fit).filter(|step| !step.kind.screens);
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

/// With as many decimals as it has: 95%, or 97.5%.
fn percent(share: f64) -> String {
    Format::Percent(usize::from((1000.0 * share).round() % 10.0 != 0.0)).show(share)
}
