//! A stock's data as tables.

use crate::Result;
use crate::report::{Cell, Format, Table};
use crate::steps::draft::Draft;
use crate::stock::Stock;

/// A draft with the stock as its product, and the stock's tables.
pub fn stock_draft(stock: &Stock) -> Result<Draft> {
    let mut draft = Draft::default();
    draft.give(stock)?;
    draft.result("years", stock.years());
    draft.result("ages", stock.ages());
    draft.result("plus_group", stock.plus_group);
    draft.result("fleets", stock.fleets.iter().map(|fleet| &fleet.name).collect::<Vec<_>>());
    draft.result("biomass_indices", stock.biomass_indices.iter().map(|index| &index.name).collect::<Vec<_>>());
    add_by_age(&mut draft, stock);
    if !stock.catch_fleets.is_empty() {
        draft.result("catch_fleets", stock.catch_fleets.iter().map(|fleet| &fleet.name).collect::<Vec<_>>());
        draft.csv("catch_fleets", &catch_by_fleet(stock));
    }
    draft.csv("fleets", &catch_rates(stock));
    if !stock.biomass_indices.is_empty() {
        draft.csv("biomass_indices", &biomass_values(stock));
    }
    if !stock.fleets.is_empty() || !stock.biomass_indices.is_empty() {
        draft.table("fleet_ranges", ranges(stock));
    }
    Ok(draft)
}

fn add_by_age(draft: &mut Draft, stock: &Stock) {
    let whole = [
        ("catch_numbers", "Catch in numbers at age (thousands).", &stock.catch_numbers),
        ("catch_weights", "Mean weight at age in the catch (kg).", &stock.catch_weights),
        ("stock_weights", "Mean weight at age in the stock (kg).", &stock.stock_weights),
        ("natural_mortality", "Natural mortality at age.", &stock.natural_mortality),
        ("maturity", "Proportion mature at age.", &stock.maturity),
        ("f_before_spawning", "Proportion of F before spawning.", &stock.f_before_spawning),
        ("m_before_spawning", "Proportion of M before spawning.", &stock.m_before_spawning),
    ];
    let parts = stock.catch_parts.iter().flat_map(|parts| {
        [
            ("landing_numbers", "Landings in numbers at age (thousands).", &parts.landing_numbers),
            ("landing_weights", "Mean weight at age in the landings (kg).", &parts.landing_weights),
            ("discard_numbers", "Discards in numbers at age (thousands).", &parts.discard_numbers),
            ("discard_weights", "Mean weight at age in the discards (kg).", &parts.discard_weights),
        ]
    });
    for (name, caption, values) in whole.into_iter().chain(parts) {
        let values = values.window(stock.years(), stock.ages());
        draft.table(name, Table::by_age(caption, &values, |age| stock.age_label(age)));
    }
}

fn catch_by_fleet(stock: &Stock) -> Table {
    let cells = stock
        .catch_fleets
        .iter()
        .flat_map(|fleet| fleet.numbers.cells().map(move |(year, age, n)| (fleet, year, age, n)));
    Table::of("The catch of each fleet.", cells)
        .column("fleet", "Fleet", |cell| &cell.0.name)
        .column("year", "Year", |cell| cell.1)
        .column("age", "Age", |cell| cell.2)
        .column("numbers", "Catch (thousands)", |cell| cell.3)
        .column("weight", "Mean weight (kg)", |cell| cell.0.weights.get(cell.1, cell.2))
        .into()
}

fn catch_rates(stock: &Stock) -> Table {
    let cells = stock.fleets.iter().flat_map(|fleet| {
        fleet.catch.cells().filter_map(move |(year, age, _)| Some((fleet, year, age, fleet.any_cpue(year, age)?)))
    });
    Table::of("Catch per unit of effort.", cells)
        .column("fleet", "Fleet", |cell| &cell.0.name)
        .column("year", "Year", |cell| cell.1)
        .column("age", "Age", |cell| cell.2)
        .column("cpue", "CPUE", |cell| cell.3)
        .column("start", "Start", |cell| cell.0.timing.start)
        .column("end", "End", |cell| cell.0.timing.end)
        .into()
}

fn biomass_values(stock: &Stock) -> Table {
    let values = stock.biomass_indices.iter().flat_map(|index| index.values.iter().map(move |value| (index, value)));
    Table::of("The biomass indices.", values)
        .column("fleet", "Index", |(index, _)| &index.name)
        .column("year", "Year", |(_, (year, _))| *year)
        .column("age", "Measures", |(index, _)| index.kind.words())
        .column("index", "Value", |(_, (_, value))| *value)
        .column("start", "Start", |(index, _)| index.timing.start)
        .column("end", "End", |(index, _)| index.timing.end)
        .into()
}

fn ranges(stock: &Stock) -> Table {
    let fleets = stock.fleets.iter().map(|fleet| {
        let (years, ages) = (fleet.catch.years(), fleet.catch.ages());
        let values = fleet.catch.cells().filter(|&(year, age, _)| fleet.any_cpue(year, age).is_some()).count();
        (
            &fleet.name,
            years,
            Cell::from(format!("{ages}{}", if fleet.plus_group { "+" } else { "" })),
            fleet.timing,
            values,
            years.len() * ages.len(),
        )
    });
    let indices = stock.biomass_indices.iter().map(|index| {
        let (years, values) = (index.values.years(), index.values.iter().filter(|(_, value)| !value.is_nan()).count());
        (&index.name, years, Cell::from(index.kind.words()), index.timing, values, years.len())
    });
    Table::of(
        "The tuning data. Start and end are fractions of the year; a zero counts as missing.",
        fleets.chain(indices),
    )
    .column("fleet", "Fleet", |row| row.0)
    .column("years", "Years", |row| row.1.to_string())
    .column("ages", "Ages", |row| row.2.clone())
    .column("start", "Start", |row| row.3.start)
    .shown_as(Format::Decimals(2))
    .column("end", "End", |row| row.3.end)
    .shown_as(Format::Decimals(2))
    .column("values", "Values", |row| row.4)
    .column("missing", "Missing", |row| row.5 - row.4)
    .into()
}
