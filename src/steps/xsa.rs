use indexmap::IndexMap;

use super::age_fit;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::models::Xsa;
use crate::models::xsa::diagnostics::{Diagnostics, SeriesStatistics, SurvivorSummary};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::report::{Format, Table};
use crate::stock::Stock;

impl Step for Xsa {
    const KIND: &str = "xsa";
    const ROLE: Declared = &Role::Fit(Method { ices_name: "XSA", ..Method::of::<Self>() });
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;

    fn check(&self, context: &Context) -> Result<()> {
        Xsa::check(self, &context.input()?.get()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let (fit, diagnostics) = self.fit_with_diagnostics(&stock)?;
        let model = self.resolved(&stock);
        let fitted = Fitted::new("Extended Survivors Analysis (XSA)", &model, stock, fit);
        let mut draft = age_fit::draft(&Fitted { shrinks_f: self.f_shrinkage.on().is_some(), ..fitted }, context)?;
        draft.resolved(&model);
        draft.result("iterations", diagnostics.iterations);
        draft.result("converged", diagnostics.converged);
        draft
            .result("last_change_in_f", diagnostics.ages.iter().map(|age| (age.f - age.previous_f).abs()).sum::<f64>());
        add_catchability(&mut draft, &diagnostics.series);
        add_residuals(&mut draft, &diagnostics.series);
        add_survivors(&mut draft, &diagnostics);
        draft.figure("weights", weights(&diagnostics.survivors));
        add_last_iteration(&mut draft, &diagnostics);
        draft.finish()
    }
}

fn add_catchability(draft: &mut Draft, series: &[SeriesStatistics]) {
    let by_series =
        |caption| Table::of(caption, series).column("fleet", "Fleet", |s| &s.fleet).column("age", "Age", |s| s.age);
    draft.table(
        "catchability",
        by_series("Catchability by fleet and age. The slope is that of ln N on the log index.")
            .column("log_q", "Mean ln q", |s| s.log_q)
            .shown_as(Format::Decimals(3))
            .column("se", "S.e.", |s| s.se)
            .column("slope", "Slope", |s| s.slope)
            .column("points", "Points", |s| s.points)
            .column("model", "Model", |s| s.model),
    );
    draft.table(
        "regressions",
        by_series("The power model at every age, used or not. The t value tests for a slope of 1.")
            .column("slope", "Slope", |s| s.regression.slope)
            .column("t_value", "t", |s| s.regression.t_value)
            .column("intercept", "Intercept", |s| s.regression.intercept)
            .column("r_squared", "R²", |s| s.regression.r_squared)
            .column("points", "Points", |s| s.points)
            .column("se", "S.e.", |s| s.regression.se)
            .column("mean_log_q", "Mean ln q", |s| s.regression.mean_log_q),
    );
}

fn add_residuals(draft: &mut Draft, series: &[SeriesStatistics]) {
    let caption = "Log catchability residuals: ln N from the index, minus ln N of the VPA.";
    let table = Table::of(caption, series.iter().flat_map(|s| s.residuals.iter().map(move |point| (s, point))))
        .column("fleet", "Fleet", |(s, _)| &s.fleet)
        .column("year", "Year", |(_, point)| point.year)
        .column("age", "Age", |(s, _)| s.age)
        .column("residual", "Residual", |(_, point)| point.residual)
        .column("taper", "Taper", |(_, point)| point.taper)
        .column("adjusted_cpue", "CPUE at the start of the year", |(_, point)| point.adjusted_cpue);
    draft.csv("residuals", &table.into());
    let panel = |fleet: &[SeriesStatistics]| {
        let cells = fleet
            .iter()
            .flat_map(|s| s.residuals.iter().filter(|p| p.taper > 0.0).map(|p| (p.year, s.age, p.residual)));
        Panel::new(&fleet[0].fleet, Axis::years(), Axis::ages()).with(Mark::bubbles(cells))
    };
    let caption = format!("{caption} Years without weight are not shown.");
    draft.figure("residuals", Figure::new(caption, series.chunk_by(|a, b| a.fleet == b.fleet).map(panel)));
}

fn add_survivors(draft: &mut Draft, diagnostics: &Diagnostics) {
    draft.table(
        "survivors",
        Table::of(
            "Survivors at the end of the last year (thousands), by age in that year and by source.",
            &diagnostics.survivors,
        )
        .column("age", "Age", |s| s.age)
        .column("source", "Source", |s| &s.source)
        .column("survivors", "Survivors", |s| s.survivors)
        .column("int_se", "Internal s.e.", |s| s.int_se)
        .column("ext_se", "External s.e.", |s| s.ext_se)
        .column("weight", "Weight", |s| s.weight)
        .column("variance_ratio", "Ext./int.", |s| s.ext_se / s.int_se)
        .column("estimates", "Estimates", |s| s.count)
        .column("f", "F", |s| s.f)
        .column("year_class", "Year class", |s| diagnostics.taper.years().last - s.age),
    );
    draft.table(
        "survivor_estimates",
        Table::of(
            "Each fleet's estimate of the survivors from each age, with its raw weight.",
            &diagnostics.raw_estimates,
        )
        .column("age", "Age", |e| e.age)
        .column("fleet", "Fleet", |e| &e.fleet)
        .column("observed_age", "Observed at age", |e| e.observed_age)
        .column("survivors", "Survivors", |e| e.survivors)
        .column("weight", "Raw weight", |e| e.weight),
    );
}

fn weights(survivors: &[SurvivorSummary]) -> Figure {
    let mut boxes: IndexMap<&str, Vec<[f64; 4]>> = IndexMap::new();
    // Each cohort's rows end in the combined one.
    for (_, sources) in survivors.chunk_by(|a, b| a.age == b.age).filter_map(<[_]>::split_last) {
        let mut below = 0.0;
        for source in sources {
            let (age, above) = (f64::from(source.age), f64::min(below + source.weight, 1.0));
            boxes.entry(&source.source).or_default().push([age - 0.4, age + 0.4, below, above]);
            below = above;
        }
    }
    let mark =
        |(position, (source, boxes))| Mark::new(Geometry::Boxes(boxes)).colour(Colour::Series(position)).label(source);
    let panel = Panel::new("Weight of each source", Axis::ages(), Axis::from_zero("Share of the weight"));
    let caption = "Each source's share in the estimate of the survivors, by age in the last year.";
    Figure::new(caption, [panel.with_all(boxes.into_iter().enumerate().map(mark))])
}

fn add_last_iteration(draft: &mut Draft, diagnostics: &Diagnostics) {
    draft.table(
        "last_year",
        Table::of(
            "The last year's F in the last two iterations, its survivors, and the tapered mean population.",
            &diagnostics.ages,
        )
        .column("age", "Age", |a| a.age)
        .column("previous_f", "F before", |a| a.previous_f)
        .column("f", "F", |a| a.f)
        .column("survivors", "Survivors", |a| a.survivors)
        .column("mean_n", "Geometric mean N", |a| a.mean_n)
        .column("mean_n_se", "S.e. of ln N", |a| a.mean_n_se),
    );
    let taper = Table::of("The weight of each year's tuning data.", diagnostics.taper.iter());
    draft.table("taper", taper.column("year", "Year", |row| row.0).column("weight", "Weight", |row| row.1));
}
