//! The `load` step.

mod assemble;
mod catch;
mod frame;
mod optional;
mod roles;
mod settings;
mod sources;
mod tuning;

use camino::Utf8Path;
pub use settings::Load;

use super::draft::Draft;
use crate::pipeline::{Context, Disk, Files, Output, Product, Step, Takes};
use crate::report::Table;
use crate::stock::Stock;
use crate::{Result, Switch};

impl Product for Stock {
    const NAME: &str = "a stock";
}

/// Reads the stock that a Lowestoft index file describes, as a `load` step with no other key would.
/// Returns it with the warnings that its files earned.
pub fn read_index(path: impl AsRef<Utf8Path>) -> Result<(Stock, Vec<String>)> {
    read_alone(&Load { index: Some(path.as_ref().to_string()), ..Load::default() })
}

/// Reads the stock in a SAM folder, as a `load` step with no other key would. Returns it with the warnings that its
/// files earned.
pub fn read_folder(path: impl AsRef<Utf8Path>) -> Result<(Stock, Vec<String>)> {
    read_alone(&Load { folder: Some(path.as_ref().to_string()), ..Load::default() })
}

fn read_alone(load: &Load) -> Result<(Stock, Vec<String>)> {
    let files = Files::new(Disk(".".into()));
    load.stock(&Context::new("load", &[], serde_json::Map::new(), &files, &()))
}

impl Step for Load {
    const KIND: &str = "load";
    const TAKES: Takes = Takes::Nothing;
    const GIVES: &[&str] = &[Stock::NAME];
    const SUPPLIES_DATA: bool = true;

    fn run(&self, context: &Context) -> Result<Output> {
        let (stock, warnings) = self.stock(context)?;
        let mut draft = stock_draft(&stock)?;
        draft.warnings = warnings;
        draft.resolved(&Self {
            years: Some(stock.years()),
            plus_group: Some(if stock.plus_group { Switch::On(stock.ages().last) } else { Switch::Off }),
            fbar_ages: Some(stock.fbar_ages),
            ..self.clone()
        });
        draft.finish()
    }
}

/// A draft with the stock as its product, and the stock's tables.
pub(super) fn stock_draft(stock: &Stock) -> Result<Draft> {
    let mut draft = Draft::default();
    draft.give(stock)?;
    draft.result("years", stock.years());
    draft.result("ages", stock.ages());
    draft.result("plus_group", stock.plus_group);
    draft.result("fleets", stock.fleets.iter().map(|fleet| &fleet.name).collect::<Vec<_>>());
    for (name, caption, values) in [
        ("catch_numbers", "Catch in numbers at age (thousands).", &stock.catch_numbers),
        ("catch_weights", "Mean weight at age in the catch (kg).", &stock.catch_weights),
        ("stock_weights", "Mean weight at age in the stock (kg).", &stock.stock_weights),
        ("natural_mortality", "Natural mortality at age.", &stock.natural_mortality),
        ("maturity", "Proportion mature at age.", &stock.maturity),
    ] {
        draft.table(
            name,
            Table::by_age(caption, &values.window(stock.years(), stock.ages()), |age| stock.age_label(age)),
        );
    }
    let cells = stock.fleets.iter().flat_map(|fleet| {
        fleet.catch.cells().filter_map(move |(year, age, _)| Some((&fleet.name, year, age, fleet.cpue(year, age)?)))
    });
    let fleets = Table::of("Catch per unit of effort.", cells)
        .column("fleet", "Fleet", |cell| cell.0)
        .column("year", "Year", |cell| cell.1)
        .column("age", "Age", |cell| cell.2)
        .column("cpue", "CPUE", |cell| cell.3);
    draft.csv("fleets", &fleets.into());
    if !stock.fleets.is_empty() {
        let ranges = Table::of("The tuning fleets. Start and end are fractions of the year.", &stock.fleets)
            .column("fleet", "Fleet", |fleet| &fleet.name)
            .column("years", "Years", |fleet| fleet.catch.years().to_string())
            .column("ages", "Ages", |fleet| fleet.catch.ages().to_string())
            .column("start", "Start", |fleet| fleet.timing.start)
            .column("end", "End", |fleet| fleet.timing.end);
        draft.table("fleet_ranges", ranges);
    }
    Ok(draft)
}
