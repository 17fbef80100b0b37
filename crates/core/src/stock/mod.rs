//! A stock's data and its estimated population, in arrays that carry their years and ages.
//!
//! Numbers are in thousands and weights in kilograms, so biomass is in tonnes. Inside an array a
//! missing value is NaN; it is written out as an empty cell.

mod age_table;
mod assessment;
mod catch_fleet;
mod catch_parts;
mod data;
mod fleet;
mod gap;
mod regroup;
mod screening;
mod series;
mod span;
mod table_options;
mod year_series;

pub use age_table::AgeTable;
pub use assessment::{Assessment, PartialF};
pub use catch_fleet::CatchFleet;
pub use catch_parts::CatchParts;
pub use data::Stock;
pub use fleet::{BiomassIndex, BiomassKind, Fleet, Survey, Timing};
#[doc(hidden)]
pub use gap::Gap;
pub(crate) use series::Moment;
pub use series::{ProductionData, Series, SeriesType};
pub use span::Span;
pub use table_options::TableOptions;
pub use year_series::YearSeries;

/// A calendar year.
pub type Year = i32;

/// An age in whole years.
pub type Age = i32;

/// Equality in which two missing values agree.
fn same_values<'a>(a: impl IntoIterator<Item = &'a f64>, b: impl IntoIterator<Item = &'a f64>) -> bool {
    a.into_iter().zip(b).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()))
}

fn present(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}
