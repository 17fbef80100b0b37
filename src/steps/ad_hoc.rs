use super::age_fit;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::models::ad_hoc::Diagnostics;
use crate::models::{AdHoc, Source};
use crate::numerics::exp;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::stock::Stock;

impl Step for AdHoc {
    const KIND: &str = "ad_hoc";
    const ROLE: Declared = &Role::Fit(Method::of::<Self>());
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;

    fn check(&self, context: &Context) -> Result<()> {
        AdHoc::check(self, &context.input()?.get()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        let (fit, diagnostics) = self.fit_with_diagnostics(&stock)?;
        let fitted = Fitted {
            shrinks_f: self.f_shrinkage.on().is_some(),
            ..Fitted::new("a VPA with ad hoc tuning", &self.resolved(), stock, fit)
        };
        let mut draft = age_fit::draft(&fitted, context)?;
        draft.resolved(&self.resolved());
        draft.result("method", self.method());
        draft.result("iterations", diagnostics.iterations);
        draft.result("converged", diagnostics.converged);
        add_catchability(&mut draft, &diagnostics);
        add_last_year(&mut draft, &diagnostics);
        add_raised_f(&mut draft, &diagnostics);
        add_residuals(&mut draft, &fitted.fit.sources);
        let weights = Table::of("The weight of each year's tuning data.", diagnostics.weights.iter());
        draft.table("taper", weights.column("year", "Year", |row| row.0).column("weight", "Weight", |row| row.1));
        draft.finish()
    }
}

fn add_catchability(draft: &mut Draft, Diagnostics { fleets, ages, .. }: &Diagnostics) {
    let by_fleet =
        |caption| Table::of(caption, fleets).column("fleet", "Fleet", |s| &s.fleet).column("age", "Age", |s| s.age);
    let total_weight = |age| Some(ages.iter().find(|tuned| tuned.age == age)?.combined?.weight);
    draft.table(
        "catchability",
        by_fleet("Each fleet's log catchability as predicted for the last year, and the F that it implies.")
            .column("log_q", "Predicted ln q", |s| s.catchability.log_q)
            .shown_as(Format::Decimals(2))
            .column("se", "S.e.", |s| s.catchability.se)
            .column("partial_f", "Partial F", |s| s.partial_f)
            .shown_as(Format::Significant)
            .column("raised_f", "Raised F", |s| s.raised.map(|raised| exp(raised.ln_f)))
            .column("weight", "Weight", |s| Some(s.raised?.weight / total_weight(s.age)?))
            .column("points", "Points", |s| s.catchability.points)
            .column("model", "Model", |s| if s.has_trend { "trend" } else { "constant" }),
    );
    draft.table(
        "regressions",
        by_fleet("The trend in log catchability per year, used or not. The intercept is at the weighted mean year.")
            .column("slope", "Slope", |s| s.catchability.slope)
            .shown_as(Format::Decimals(4))
            .column("slope_se", "S.e. of slope", |s| s.catchability.slope_se)
            .shown_as(Format::Decimals(4))
            .column("t_value", "t", |s| s.catchability.slope / s.catchability.slope_se)
            .shown_as(Format::Decimals(1))
            .column("intercept", "Intercept", |s| s.catchability.intercept)
            .shown_as(Format::Decimals(3))
            .column("intercept_se", "S.e. of intercept", |s| s.catchability.intercept_se),
    );
}

fn add_last_year(draft: &mut Draft, diagnostics: &Diagnostics) {
    let caption = "The last year's F, with the standard errors of its logarithm and the mean F of the years before.";
    draft.table(
        "last_year",
        Table::of(caption, &diagnostics.ages)
            .column("age", "Age", |a| a.age)
            .column("f", "F", |a| a.f)
            .column("int_se", "Internal s.e.", |a| a.combined.map(|all| all.int_se))
            .column("ext_se", "External s.e.", |a| a.combined.map(|all| all.ext_se))
            .column("overall_se", "Overall s.e.", |a| a.combined.map(|all| all.overall_se()))
            .column("variance_ratio", "Variance ratio", |a| a.combined.map(|all| all.variance_ratio()))
            .column("fleets", "Fleets", |a| a.combined.map_or(0, |all| all.fleets))
            .column("mean_f", "Mean F", |a| a.mean_f)
            .column("shrinkage_weight", "Its weight", |a| Some(a.shrinkage?.weight / a.combined?.weight))
            .column("previous_f", "F an iteration before", |a| a.previous_f),
    );
}

fn add_raised_f(draft: &mut Draft, Diagnostics { fleets, ages, .. }: &Diagnostics) {
    let raised = fleets.chunk_by(|a, b| a.fleet == b.fleet).enumerate().map(|(position, fleet)| {
        let points = fleet.iter().filter_map(|s| Some((s.age, exp(s.raised?.ln_f))));
        Mark::points(points).colour(Colour::Series(position)).label(&fleet[0].fleet)
    });
    let mean = Mark::line(ages.iter().map(|a| (a.age, a.mean_f.unwrap_or(f64::NAN))));
    let panel = Panel::new("F in the last year", Axis::ages(), Axis::from_zero("F"))
        .with_all(
            ages.iter().any(|a| a.shrinkage.is_some()).then(|| mean.colour(Colour::Grey).dashed().label("Mean F")),
        )
        .with(Mark::line(ages.iter().map(|a| (a.age, a.f))).colour(Colour::Black).label("Combined"))
        .with_all(raised);
    draft.figure("raised_f", Figure::new("Each fleet's raised F, and their weighted mean.", [panel]));
}

fn add_residuals(draft: &mut Draft, sources: &[Source]) {
    let caption = "Log catchability residuals: observed ln q, minus the fleet's mean or trend.";
    let points = sources.iter().flat_map(|source| source.observations.iter().map(move |point| (source, point)));
    let table = Table::of(caption, points)
        .column("fleet", "Fleet", |(source, _)| &source.name)
        .column("year", "Year", |(_, point)| point.year)
        .column("age", "Age", |(_, point)| point.age)
        .column("residual", "Residual", |(_, point)| point.log_residual())
        .column("weight", "Weight", |(_, point)| point.weight);
    draft.csv("residuals", &table.into());
    let caption = format!("{caption} Years without weight are not shown.");
    draft.figure("residuals", Figure::new(caption, super::residuals::bubbles(sources).panels));
}
