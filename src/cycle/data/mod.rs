//! The data of any model, in the one form in which they are compared.

mod blend;
mod changes;
mod kinship;
mod renaming;

pub use blend::{Blend, can_blend};
pub use changes::{DataChanges, Extent, Revision};
pub use kinship::estrangement;
pub use renaming::{Renaming, rename, renamed, renamings};

use crate::Result;
use crate::models::Dataset;
use crate::pipeline::Finished;
use crate::steps::fitted::Fitted;
use crate::stock::{AgeTable, ProductionData, Series, Span, Stock, Timing, YearSeries};

/// One table or yearly series.
struct Sheet {
    name: &'static str,
    /// The fleet or index that it belongs to.
    fleet: Option<String>,
    /// A yearly series has the one age [`NO_AGE`].
    values: AgeTable,
}

const NO_AGE: Span = Span::new(-1, -1);

fn column(series: &YearSeries) -> AgeTable {
    AgeTable::from_fn(series.years(), NO_AGE, |year, _| series[year])
}

/// The years from a table's first value to its last.
fn known_years(table: &AgeTable) -> Option<Span> {
    let mut years = table.cells().map(|(year, ..)| year);
    let first = years.next()?;
    Some(Span::new(first, years.last().unwrap_or(first)))
}

/// The data that a step brings into its pipeline.
pub fn dataset_of(step: &Finished) -> Result<Option<Dataset>> {
    if step.inputs.is_empty() && step.has::<Fitted>() {
        return Ok(Some(step.get::<Fitted>()?.data));
    }
    if step.has::<ProductionData>() {
        return Ok(Some(step.get::<ProductionData>()?.into()));
    }
    step.has::<Stock>().then(|| step.get::<Stock>().map(Dataset::from)).transpose()
}

/// The weight of each year's catch. Series without a catch have their first index in its place.
fn yields(dataset: &Dataset) -> AgeTable {
    column(&YearSeries::from_fn(dataset.years(), |year| match dataset {
        Dataset::ByAge(stock) => stock.landings.get(year).unwrap_or_else(|| stock.sum_of_products(year)),
        Dataset::Yearly(data) if data.series.iter().all(|series| !series.kind.is_fishery()) => {
            data.series.first().and_then(|series| series.values.get(year)).unwrap_or(f64::NAN)
        }
        Dataset::Yearly(data) => data.series.iter().filter_map(|series| series.catch.get(year)).sum(),
    }))
}

fn sheets(dataset: &Dataset) -> Vec<Sheet> {
    match dataset {
        Dataset::ByAge(stock) => stock_sheets(stock),
        Dataset::Yearly(data) => {
            let own = [("discards", &data.discards), ("catch_sd_factors", &data.catch_sd_factors)].into_iter();
            let own =
                own.filter_map(|(name, values)| Some(Sheet { name, fleet: None, values: column(values.as_ref()?) }));
            data.series.iter().flat_map(series_sheets).chain(own).collect()
        }
    }
}

/// Each fleet or index, with its facts that have no year.
pub fn fleets(dataset: &Dataset) -> Vec<(&str, Vec<(&'static str, f64)>)> {
    let timing = |timing: Timing| vec![("start", timing.start), ("end", timing.end)];
    match dataset {
        Dataset::ByAge(stock) => {
            let fleets = stock.fleets.iter().map(|fleet| (&*fleet.name, timing(fleet.timing)));
            fleets.chain(stock.biomass_indices.iter().map(|index| (&*index.name, timing(index.timing)))).collect()
        }
        Dataset::Yearly(data) => {
            let facts = |series: &Series| Vec::from_iter(series.timing.map(|timing| ("timing", timing)));
            data.series.iter().map(|series| (&*series.name, facts(series))).collect()
        }
    }
}

/// A series of another type counts as other data, though it may hold the same numbers.
fn series_sheets(series: &Series) -> impl Iterator<Item = Sheet> {
    let name = if series.timing.is_some() && !series.kind.is_fishery() { "index" } else { series.kind.column_name() };
    let columns = [(name, &series.values), ("catch", &series.catch), ("cv", &series.cv)].into_iter();
    let columns = columns.chain(series.sd_factors.as_ref().map(|factors| ("sd_factors", factors)));
    columns.map(|(name, values)| Sheet { name, fleet: Some(series.name.clone()), values: column(values) })
}

fn stock_sheets(stock: &Stock) -> Vec<Sheet> {
    let parts = stock.catch_parts.as_ref();
    let own = [
        ("catch_numbers", Some(stock.catch_numbers.clone())),
        ("landings", Some(column(&stock.landings))),
        ("catch_weights", Some(stock.catch_weights.clone())),
        ("stock_weights", Some(stock.stock_weights.clone())),
        ("natural_mortality", Some(stock.natural_mortality.clone())),
        ("maturity", Some(stock.maturity.clone())),
        ("f_before_spawning", Some(stock.f_before_spawning.clone())),
        ("m_before_spawning", Some(stock.m_before_spawning.clone())),
        ("landing_numbers", parts.map(|parts| parts.landing_numbers.clone())),
        ("landing_weights", parts.map(|parts| parts.landing_weights.clone())),
        ("discard_numbers", parts.map(|parts| parts.discard_numbers.clone())),
        ("discard_weights", parts.map(|parts| parts.discard_weights.clone())),
        ("last_year_f", stock.last_year_f.clone()),
        ("oldest_age_f", stock.oldest_age_f.as_ref().map(column)),
    ];
    let mut sheets: Vec<Sheet> =
        own.into_iter().filter_map(|(name, values)| Some(Sheet { name, fleet: None, values: values? })).collect();
    let mut add = |fleet: &String, name, values| sheets.push(Sheet { name, fleet: Some(fleet.clone()), values });
    for fleet in &stock.fleets {
        add(&fleet.name, "catch", fleet.catch.clone());
        add(&fleet.name, "effort", column(&fleet.effort));
    }
    for fleet in &stock.catch_fleets {
        add(&fleet.name, "catch_numbers", fleet.numbers.clone());
        add(&fleet.name, "catch_weights", fleet.weights.clone());
        add(&fleet.name, "f_before_spawning", fleet.f_before_spawning.clone());
    }
    stock.biomass_indices.iter().for_each(|index| add(&index.name, "index", column(&index.values)));
    sheets
}

/// A simulated stock of 2001 to 2020, with one survey.
#[cfg(test)]
fn simulated() -> Stock {
    let mut simulation = crate::models::Simulation::default();
    (simulation.years, simulation.surveys, simulation.survey_noise) = (Span::new(2001, 2020), 1, 0.1);
    simulation.generate(1).unwrap().stock
}
