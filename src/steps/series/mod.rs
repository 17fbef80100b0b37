//! The `series` step, and what the methods without ages share: one way in, and one way out.

pub mod columns;
pub mod figures;
mod of_columns;
mod of_stock;
pub mod outlook;
mod read;
mod settings;

pub use self::read::{Mixture, screen};
pub use self::settings::{Column, IndexKeys, YearlySeries, is_data_key};
use super::draft::Draft;
use super::role::Role;
use crate::Result;
use crate::error::list_some;
use crate::numerics::statistics::mean;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Format, Table};
use crate::stock::{ProductionData, Series, Stock};

impl Step for YearlySeries {
    const KIND: &str = "series";
    const ROLE: Declared = &Role::Data;
    const TAKES: Takes = Takes::OneOrNone(&[Stock::NAME]);
    const GIVES: &[&str] = &[ProductionData::NAME];
    const SUPPLIES_DATA: bool = true;

    fn run(&self, context: &Context) -> Result<Output> {
        let (data, notes) = self.load(context, 0.5)?;
        let mut draft = Draft::default();
        draft.give(&data)?;
        draft.warnings = notes;
        match list_some(data.years.iter().filter(|&year| data.total_catch(year).is_none())) {
            years if years.is_empty() => {}
            years => draft.note("missing_catches", [format!("there is no catch in {years}")]),
        }
        let empty = data.series.iter().filter(|own| !own.kind.is_fishery() && own.abundances().next().is_none());
        draft.note("empty_index", empty.map(|series| format!("series `{}` has no value above zero", series.name)));
        add_tables(&mut draft, &data);
        draft.figure("series", figure(&data));

        let (years, names) = (data.years, indices(&data).map(|series| &series.name));
        draft.result("years", [years.first, years.last]);
        draft.result("indices", names.clone().collect::<Vec<_>>());
        draft.lock("last_year", years.last);
        draft.lock("total_catch", years.iter().filter_map(|year| data.total_catch(year)).sum::<f64>());
        draft.headlines.push(format!("{years}; indices: {}", list_some(names)));
        draft.finish()
    }
}

/// The series that show an abundance.
pub fn indices(data: &ProductionData) -> impl Iterator<Item = &Series> + Clone {
    data.series.iter().filter(|series| series.abundances().next().is_some())
}

fn add_tables(draft: &mut Draft, data: &ProductionData) {
    let mut table = Table::of("The yearly series.", data.all_years()).column("year", "Year", |&year| year).column(
        "catch",
        "Catch",
        |&year| data.total_catch(year),
    );
    if let Some(discards) = &data.discards {
        table = table.column("discards", "Discards", |&year| discards.get(year));
    }
    let add = |table: crate::report::Rows<_>, series: &Series| {
        table.column(&series.name, &series.name, |&year| {
            series.abundance(year).or(series.values.get(year).filter(|&value| value == 0.0))
        })
    };
    draft.table("series", indices(data).fold(table, add));

    let range = |series: &Series| {
        let values = series.abundances().map(|point| point.1);
        values.clone().fold(0.0, f64::max) / values.fold(f64::INFINITY, f64::min)
    };
    let table = Table::of("The indices. The range is the highest value over the lowest.", indices(data))
        .column("series", "Series", |series| &series.name)
        .column("first_year", "First year", |series| series.abundances().next().map(|point| point.0))
        .column("last_year", "Last year", |series| series.abundances().last().map(|point| point.0))
        .column("values", "Values", |series| series.abundances().count())
        .column("timing", "Time of year", |series| series.fraction())
        .shown_as(Format::Decimals(2))
        .column("range", "Range", |series| range(series));
    draft.table("indices", table.shown_as(Format::Decimals(1)));
    draft.table("correlations", correlations(data));
    draft.result("overlaps", data.correlations().iter().filter(|pair| pair.years > 0).count());
}

pub fn correlations(data: &ProductionData) -> Table {
    let name = |index: usize| &data.series[index].name;
    Table::of(
        "Correlations among the series that share years.",
        data.correlations().into_iter().filter(|pair| pair.years > 0),
    )
    .column("series", "Series", |pair| name(pair.first))
    .column("other", "With", |pair| name(pair.second))
    .column("correlation", "Correlation", |pair| pair.value)
    .shown_as(Format::Decimals(2))
    .column("years", "Years in common", |pair| pair.years)
    .into()
}

fn figure(data: &ProductionData) -> Figure {
    let marks = indices(data).enumerate().flat_map(|(number, series)| {
        let usual = mean(series.abundances().map(|point| point.1));
        let points =
            data.all_years().iter().map(move |year| (year, series.abundance(year).unwrap_or(f64::NAN) / usual));
        [Mark::line(points.clone()).label(&series.name), Mark::points(points)]
            .map(|mark| mark.colour(Colour::Series(number)))
    });
    let panel = Panel::new("Indices", Axis::years(), Axis::from_zero("Index over its mean")).with_all(marks);
    Figure::new("The catch, and the indices of biomass.", [figures::catch_panel(data), panel])
}
