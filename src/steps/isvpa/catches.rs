//! The fitted catches beside the data, after Kizner & Vasilyev's (1997) Table 4 and Figure 4.

use crate::models::{Observation, Source, SourceKind};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::steps::age_fit::errors::error_classes;
use crate::steps::draft::Draft;
use crate::steps::residuals;
use crate::stock::{AgeTable, Stock};

/// The first of the `sources` is the catches.
pub fn add(draft: &mut Draft, stock: &Stock, sources: &[Source]) {
    let table = |value: fn(&Observation) -> f64| {
        let mut table = AgeTable::filled(stock.years(), stock.ages(), 0.0);
        for point in &sources[0].observations {
            point.age.into_iter().for_each(|age| table[(point.year, age)] = value(point));
        }
        table
    };
    let (observed, fitted) = (table(|point| point.observed), table(|point| point.fitted));
    let caption = "The share of years (%) in each class of discrepancy between the fitted and the observed catch.";
    draft.table("catch_discrepancies", error_classes(caption, stock, &fitted, &observed));

    let total = |table: &AgeTable, year| stock.ages().iter().map(|age| table[(year, age)]).sum::<f64>();
    let totals: Vec<_> =
        stock.years().iter().map(|year| (year, total(&observed, year), total(&fitted, year))).collect();
    let by_year = Table::of("The catch at all ages (thousands).", &totals)
        .column("year", "Year", |row| row.0)
        .column("observed", "Observed", |row| row.1)
        .column("fitted", "Fitted", |row| row.2)
        .column("discrepancy", "Discrepancy (%)", |row| (row.1 > 0.0).then(|| 100.0 * (row.2 / row.1 - 1.0)))
        .shown_as(Format::Decimals(1));
    draft.table("total_catch", by_year);
    let panel = Panel::new("Catch at all ages", Axis::years(), Axis::from_zero("Numbers (thousands)"))
        .with(Mark::line(totals.iter().map(|row| (row.0, row.2))).label("Fitted"))
        .with(Mark::points(totals.iter().map(|row| (row.0, row.1))).colour(Colour::Black).label("Observed"));
    draft.figure("total_catch", Figure::new("The observed catch, and that of the separable model.", [panel]));
    draft.figure("residuals", residuals::bubbles(&with_residuals(sources)));
}

/// The sources without the catches that are their own fitted values: each cohort's last, and the plus group's.
fn with_residuals(sources: &[Source]) -> Vec<Source> {
    let mut sources = sources.to_vec();
    for catches in sources.iter_mut().filter(|source| source.kind == SourceKind::Catch) {
        catches.observations.retain(|point| point.observed != point.fitted);
    }
    sources
}
