//! What a report says first: the stock's status, the advice and the standard plots.

mod basis;
mod history;
mod indicators;
mod plots;
mod status;
mod tables;
mod timeline;

use serde::{Deserialize, Serialize};

pub use self::basis::{Basis, is_a_fit};
pub use self::history::{History, PastAssessments};

pub use self::indicators::{Indicator, Indicators};
use self::status::Standing;
pub use self::status::Status;
pub use self::timeline::{Timeline, Track};
use super::advised::Advice;
use super::fitted::Fitted;
use super::uncertainty::percentage;
use crate::analysis::Uncertainty;
use crate::analysis::forecast::Outlook;
use crate::analysis::reference_points::ReferencePoints;
use crate::models::Quantity;
use crate::pipeline::{Finished, Output, Product};
use crate::report::plot::Figure;
use crate::report::{Exhibits, Table};
use crate::stock::Stock;
use crate::{Result, Verdict};

/// The results that are null unless the pipeline gives them, so that a template can always test for them.
const RESULTS: [&str; 14] = [
    "method",
    "years",
    "fbar_ages",
    "sources",
    "failure",
    "level",
    "fishing",
    "biomass",
    "outlook",
    "stock_size",
    "fishing_label",
    "stock_size_label",
    "advice",
    "forecast_year",
];

/// The summary that a model without ages gives of itself. That of its bootstrap takes its place.
#[derive(Serialize, Deserialize)]
pub struct Overview {
    /// That of the intervals, if there are any.
    pub level: Option<f64>,
    /// F over Fmsy.
    pub fishing: Option<Status>,
    /// Biomass over Bmsy.
    pub biomass: Option<Status>,
    /// Its last panel is that of biomass.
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
    pub timeline: Timeline,
    pub advice: Option<Advice>,
}

/// A step's own product, if there is the step and it has one.
pub fn product_of<P: Product>(step: Option<&Finished>) -> Result<Option<P>> {
    step.filter(|step| step.has::<P>()).map(Finished::get).transpose()
}

impl Summary {
    /// `points` are those in force, and `agreed` those that the pipeline states.
    pub fn new(steps: &[&Finished], basis: &Basis, points: &ReferencePoints, agreed: &ReferencePoints) -> Result<Self> {
        let mut summary = Self::default();
        RESULTS.iter().for_each(|name| summary.output.result(name, ()));
        summary.output.result("production", false);
        summary.advice = product_of(basis.adviser())?;
        let verdict = basis.chosen().map(|step| step.output.verdict()).max().unwrap_or_default();
        summary.output.result("verdict", verdict);
        if let Some(fitted) = product_of(basis.fit)? {
            summary.add_fit(&fitted, basis, points)?;
        } else if let Some(indicators) = product_of::<Indicators>(basis.forecast)? {
            summary.output.result("method", &indicators.method);
            summary.timeline = Timeline::of_indicators(&indicators);
            summary.add_timeline(None, verdict == Verdict::Failed);
            summary.table("basis", tables::basis_of_rule(&indicators.method, &summary.timeline));
            let own = product_of::<Exhibits>(basis.forecast)?.unwrap_or_default();
            summary.exhibits.figures.extend(own.figures.into_iter().filter(|(name, _)| name == "standard_plots"));
        }
        summary.add_advice(points);
        summary.add_points(points, agreed);
        summary.add_alternatives(steps, basis);
        Ok(summary)
    }

    pub fn table(&mut self, name: &str, table: impl Into<Table>) {
        self.exhibits.tables.insert(name.to_owned(), table.into());
    }

    fn add_fit(&mut self, fitted: &Fitted, basis: &Basis, points: &ReferencePoints) -> Result<()> {
        let (fit, years) = (&fitted.fit, fitted.data.years());
        self.output.result("method", &fitted.label);
        self.output.result("years", [years.first, years.last]);
        let used = fit.sources.iter().filter(|source| source.observations.iter().any(|point| point.weight > 0.0));
        self.output.result("sources", used.map(|source| &source.name).collect::<Vec<_>>());
        self.output.result("failure", &fit.failure);
        if let (Some(advice), Some(_)) = (&mut self.advice, &fit.failure) {
            advice.withheld.get_or_insert_with(|| "the fit failed".to_owned());
        }
        let uncertainty: Option<Uncertainty> = product_of(basis.bootstrap)?.or(product_of(basis.fit)?);
        let outlook: Option<Outlook> = product_of(basis.forecast)?;
        self.timeline = Timeline::of_fit(fitted, uncertainty.as_ref(), outlook.as_ref(), points);
        if let Some(indicators) = product_of(basis.fit)? {
            self.timeline.refine(&indicators);
            // A trigger belongs to an advice rule. Without one, the stock is set against Bmsy.
            if self.advice.is_none() {
                self.timeline.stock_size.levels = status::levels(Quantity::BBmsy, points);
            }
        }
        self.add_timeline(fitted.by_age().ok().map(|(stock, _)| stock), fit.failure.is_some());
        self.table("basis", tables::basis(fitted, &self.timeline));
        if let Some(overview) = product_of(basis.bootstrap)?.or(product_of(basis.fit)?) {
            self.add_overview(overview);
        }
        Ok(())
    }

    /// `stock` is that of a fit by age. An assessment that failed passes no judgement on the stock.
    fn add_timeline(&mut self, stock: Option<&Stock>, has_failed: bool) {
        let (timeline, output) = (&self.timeline, &mut self.output);
        let Timeline { stock_size, fishing_pressure, .. } = timeline;
        let judged = |status: Option<Status>| {
            status
                .map(|status| Status { verdict: if has_failed { Standing::Unknown } else { status.verdict }, ..status })
        };
        output.result("fbar_ages", stock.map(|stock| [stock.fbar_ages.first, stock.fbar_ages.last]));
        output.result("level", timeline.level);
        output.result("forecast_year", timeline.forecast_year);
        output.result("fishing", judged(fishing_pressure.latest()));
        output.result(
            "biomass",
            judged(stock.map_or(stock_size.latest(), |stock| stock_size.status(stock.years().last))),
        );
        output.result("stock_size", judged(stock_size.latest()));
        output.result("fishing_label", &fishing_pressure.label);
        output.result("stock_size_label", &stock_size.label);

        let [figure, table] = captions(timeline, stock);
        self.exhibits.figures.insert("standard_plots".to_owned(), plots::standard_plots(timeline, stock, figure));
        let tables =
            [("stock", tables::yearly(timeline, table)), ("status", tables::status(timeline).filter(|_| !has_failed))];
        self.exhibits.tables.extend(tables.into_iter().filter_map(|(name, table)| Some((name.to_owned(), table?))));
    }

    fn add_overview(&mut self, mut overview: Overview) {
        self.output.result("production", true);
        self.output.result("level", overview.level);
        self.output.result("fishing", overview.fishing);
        self.output.result("biomass", &overview.biomass);
        // Advice turns on its rule's trigger, which may lie below Bmsy.
        let by_rule = |own: Status| match self.advice.is_some() && own.verdict != Standing::Unknown {
            true => Status {
                interval: own.interval,
                ..Status::against(own.year, own.value, &self.timeline.stock_size.levels)
            },
            false => own,
        };
        let stock_size = overview.biomass.map(by_rule);
        self.output.result("stock_size", stock_size);
        if let Some(biomass) = overview.standard_plots.panels.last_mut().filter(|_| self.advice.is_some()) {
            biomass.marks.extend(plots::levels(&self.timeline.stock_size));
        }
        self.exhibits.figures.insert("standard_plots".to_owned(), overview.standard_plots);
    }

    fn add_advice(&mut self, points: &ReferencePoints) {
        self.output.result("advice", &self.advice);
        // The advice rule turns on SSB in the advice year.
        let outlook =
            self.advice.as_ref().and_then(|advice| Some(Status::new(Quantity::Ssb, advice.year, advice.ssb?, points)));
        self.output.result("outlook", outlook.filter(|_| !self.timeline.recruitment.is_empty()));
    }

    /// It names the points in force that the pipeline does not state, since a reader would take them as agreed.
    fn add_points(&mut self, in_force: &ReferencePoints, agreed: &ReferencePoints) {
        let points = tables::points(in_force, agreed);
        let estimated = points.iter().filter(|point| !point.is_agreed).map(|point| point.name);
        self.output.result("estimated_points", estimated.collect::<Vec<_>>());
        if self.timeline.recruitment.is_empty() && self.advice.is_some() {
            self.table("reference_points", tables::relative_points(&self.timeline));
        } else if !points.is_empty() && !self.timeline.recruitment.is_empty() {
            self.table("reference_points", tables::reference_points(&points));
        }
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

/// Those of the standard plots and of the yearly table.
fn captions(timeline: &Timeline, stock: Option<&Stock>) -> [String; 2] {
    let ages = stock.map(|stock| {
        format!(" Recruitment is at age {}, and Fbar is over ages {}.", stock.ages().first, stock.fbar_ages)
    });
    let ahead = timeline.forecast_year.map(|year| format!(" In {year}, recruitment is assumed and SSB is forecast."));
    let intervals = |shown_as: &str| {
        let words = |level| format!(" {shown_as} {} intervals, which are likely to be too narrow.", percentage(level));
        timeline.level.map(words)
    };
    let figure = [ahead.clone(), intervals("Bands and whiskers are")];
    let is_reported = stock.is_some_and(|stock| stock.landings.iter().any(|(_, weight)| weight.is_finite()));
    let table = [
        ages,
        is_reported.then(|| " The catch is as reported.".to_owned()),
        ahead,
        intervals("Low and high are the ends of"),
    ];
    [
        "Summary of the stock assessment.".to_owned() + &figure.into_iter().flatten().collect::<String>(),
        "Summary of the assessment.".to_owned() + &table.into_iter().flatten().collect::<String>(),
    ]
}
