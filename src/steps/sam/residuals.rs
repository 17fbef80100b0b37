//! The tables and figures of how well SAM fits.

use std::collections::BTreeSet;

use crate::models::sam::{ResidualTests, Residuals, residual_tests};
use crate::models::{Observation, Source};
use crate::numerics::ln;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;
use crate::steps::residuals;
use crate::stock::Stock;

pub fn add(draft: &mut Draft, stock: &Stock, sources: &[Source], one_step: &[Residuals], process: &[Residuals]) {
    draft.csv("fitted", &residuals::table(sources));
    let figures: Vec<String> = (1..=sources.len()).map(|number| format!("fleet_{number}")).collect();
    figures.iter().zip(sources).for_each(|(name, source)| draft.figure(name, fit_to(stock, source)));
    draft.result("fleet_figures", figures);
    draft.csv("process_residuals", &table("process", process));
    let caption =
        "Process residuals, at one random draw of N and F. Each stands at the year that its step starts from.";
    draft.figure("process_residuals", Figure::new(caption, process.iter().map(panel)));
    draft.result("has_residuals", !one_step.is_empty());
    if one_step.is_empty() {
        return draft.figure("residuals", residuals::bubbles(sources));
    }
    draft.csv("residuals", &table("fleet", one_step));
    draft.figure("residuals", Figure::new("One-step-ahead residuals.", one_step.iter().map(panel)));
    let caption = "The one-step-ahead residuals after the first two years. Each correlation should be near 0.";
    let mut tests = Table::of(caption, residual_tests(one_step))
        .column("fleet", "Fleet", |own| own.fleet.clone())
        .column("count", "Residuals", |own| own.count);
    let names =
        [("mean", "Mean"), ("sd", "S.d."), ("next_year", "With the next year"), ("next_age", "With the next age")];
    for (position, (name, heading)) in names.into_iter().enumerate() {
        let value = |own: &ResidualTests| [own.mean, own.sd, own.next_year.value, own.next_age.value][position];
        tests = tests.column(name, heading, value).shown_as(Format::Decimals(2));
    }
    draft.table("residual_tests", tests);
}

fn table(owner: &str, residuals: &[Residuals]) -> Table {
    Table::of("", residuals.iter().flat_map(|own| own.values.iter().map(move |point| (own, point))))
        .column(owner, "", |(own, _)| &own.name)
        .column("year", "", |(_, point)| point.year)
        .column("age", "", |(_, point)| point.age)
        .column("residual", "", |(_, point)| point.value)
        .into()
}

fn panel(residuals: &Residuals) -> Panel {
    let points = residuals.values.iter().filter(|point| point.value.is_finite());
    if residuals.values.iter().all(|point| point.age.is_none()) {
        let bars = Mark::bars(points.map(|point| (point.year, point.value)));
        return Panel::new(&residuals.name, Axis::years(), Axis::free("Residual")).with(bars);
    }
    let bubbles = Mark::bubbles(points.filter_map(|point| Some((point.year, point.age?, point.value))));
    Panel::new(&residuals.name, Axis::years(), Axis::ages()).with(bubbles)
}

/// A panel for each age.
fn fit_to(stock: &Stock, source: &Source) -> Figure {
    let fleet = stock.fleets.iter().find(|fleet| fleet.name == source.name);
    let title = |age| format!("Age {}", fleet.map_or(stock.age_label(age), |fleet| fleet.age_label(age)));
    let panel = |age: Option<i32>| {
        let logs = |value: fn(&Observation) -> f64| {
            source
                .observations
                .iter()
                .filter(move |point| point.age == age)
                .map(move |point| (point.year, ln(value(point))))
        };
        Panel::new(age.map_or(source.name.clone(), title), Axis::years(), Axis::free("Logarithm"))
            .with(Mark::line(logs(|point| point.fitted)).label("Fitted"))
            .with(Mark::points(logs(|point| point.observed)).colour(Colour::Black).label("Observed"))
    };
    let ages: BTreeSet<_> = source.observations.iter().map(|point| point.age).collect();
    Figure::new(format!("The fit to {}.", source.name), ages.into_iter().map(panel))
}
