//! Observed against fitted values, for any fit.

use crate::models::{Observation, Source};
use crate::report::Table;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};

/// ln observed − ln fitted, where the observation has weight and the logarithms exist.
fn residual(point: &Observation) -> Option<f64> {
    Some(point.log_residual()).filter(|residual| residual.is_finite() && point.weight > 0.0)
}

pub fn table(sources: &[Source]) -> Table {
    let points = sources.iter().flat_map(|source| source.observations.iter().map(move |point| (source, point)));
    Table::of("Observed and fitted values.", points)
        .column("source", "Source", |(source, _)| &source.name)
        .column("year", "Year", |(_, point)| point.year)
        .column("age", "Age", |(_, point)| point.age)
        .column("residual", "Residual", |(_, point)| point.log_residual())
        .column("observed", "Observed", |(_, point)| point.observed)
        .column("fitted", "Fitted", |(_, point)| point.fitted)
        .column("weight", "Weight", |(_, point)| point.weight)
        .into()
}

fn has_ages(source: &&Source) -> bool {
    source.observations.iter().any(|point| point.age.is_some())
}

/// A panel for each source with ages.
pub fn bubbles(sources: &[Source]) -> Figure {
    let panel = |source: &Source| {
        let cells = source.observations.iter().filter_map(|point| Some((point.year, point.age?, residual(point)?)));
        Panel::new(&source.name, Axis::years(), Axis::ages()).with(Mark::bubbles(cells))
    };
    Figure::new("Residuals: ln observed minus ln fitted.", sources.iter().filter(has_ages).map(panel))
}

/// A panel for each source without ages.
pub fn indices(sources: &[Source]) -> Figure {
    let panel = |source: &Source| {
        let points = source.observations.iter();
        Panel::new(&source.name, Axis::years(), Axis::from_zero("Index"))
            .with(Mark::line(points.clone().map(|point| (point.year, point.fitted))).label("Fitted"))
            .with(
                Mark::points(points.map(|point| (point.year, point.observed))).colour(Colour::Black).label("Observed"),
            )
    };
    Figure::new("Observed and fitted indices.", sources.iter().filter(|source| !has_ages(source)).map(panel))
}
