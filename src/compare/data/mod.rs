//! The data of any model, in the one form in which they are compared.

mod blend;
mod changes;
mod kinship;
mod renaming;

pub use blend::Blend;
pub use changes::{DataChanges, Extent, Revision};
pub use kinship::estrangement;
pub use renaming::{Renaming, rename, renamings};

use crate::Result;
use crate::models::production::{ProductionData, Series, SeriesType};
use crate::pipeline::Finished;
use crate::steps::aspic::ProductionFit;
use crate::stock::{AgeTable, Span, Stock, Timing, YearSeries};

#[derive(Clone, PartialEq)]
pub enum Dataset {
    ByAge(Box<Stock>),
    Production(ProductionData),
}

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

impl Dataset {
    /// The data that a step brings into its pipeline.
    pub fn of(step: &Finished) -> Result<Option<Self>> {
        if step.has::<ProductionFit>() {
            return Ok(Some(Self::Production(step.get::<ProductionFit>()?.data)));
        }
        step.has::<Stock>().then(|| step.get().map(|stock| Self::ByAge(Box::new(stock)))).transpose()
    }

    pub fn years(&self) -> Span {
        match self {
            Self::ByAge(stock) => stock.years(),
            Self::Production(data) => data.years,
        }
    }

    /// The weight of each year's catch.
    fn yields(&self) -> AgeTable {
        column(&YearSeries::from_fn(self.years(), |year| match self {
            Self::ByAge(stock) => stock.landings.get(year).unwrap_or_else(|| stock.sum_of_products(year)),
            Self::Production(data) => data.series.iter().filter_map(|series| series.catch.get(year)).sum(),
        }))
    }

    fn sheets(&self) -> Vec<Sheet> {
        match self {
            Self::ByAge(stock) => stock_sheets(stock),
            Self::Production(data) => data.series.iter().flat_map(series_sheets).collect(),
        }
    }

    /// Each fleet or index, with its facts that have no year.
    fn fleets(&self) -> Vec<(&str, Vec<(&'static str, f64)>)> {
        let timing = |timing: Timing| vec![("start", timing.start), ("end", timing.end)];
        match self {
            Self::ByAge(stock) => {
                let fleets = stock.fleets.iter().map(|fleet| (&*fleet.name, timing(fleet.timing)));
                fleets.chain(stock.biomass_indices.iter().map(|index| (&*index.name, timing(index.timing)))).collect()
            }
            Self::Production(data) => data.series.iter().map(|series| (&*series.name, Vec::new())).collect(),
        }
    }
}

/// A series of another type counts as other data, though it may hold the same numbers.
fn series_sheets(series: &Series) -> [Sheet; 3] {
    let measure = match series.kind {
        SeriesType::CE => "effort",
        SeriesType::CC => "cpue",
        SeriesType::B0 => "start_of_year_biomass",
        SeriesType::B1 => "mean_biomass",
        SeriesType::B2 => "end_of_year_biomass",
        SeriesType::I0 => "start_of_year_index",
        SeriesType::I1 => "mean_index",
        SeriesType::I2 => "end_of_year_index",
    };
    let columns = [(measure, &series.values), ("catch", &series.catch), ("cv", &series.cv)];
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
    stock.biomass_indices.iter().for_each(|index| add(&index.name, "index", column(&index.values)));
    sheets
}
