//! The data that have a say in a fit, which may be fewer than the stock has.

use crate::models::{Observation, Source};
use crate::report::Table;
use crate::steps::draft::Draft;

fn used(source: &Source) -> impl Iterator<Item = &Observation> {
    source.observations.iter().filter(|point| point.weight > 0.0)
}

/// Adds `data_used`.
pub fn add_table(draft: &mut Draft, sources: &[Source]) {
    let years = |source| used(source).map(|point| point.year);
    let ages = |source| used(source).filter_map(|point| point.age);
    let sources = sources.iter().filter(|source| used(source).next().is_some());
    let table = Table::of("The data that have weight in this fit.", sources)
        .column("source", "Source", |source| &source.name)
        .column("first_year", "First year", |source| years(*source).min())
        .column("last_year", "Last year", |source| years(*source).max())
        .column("first_age", "First age", |source| ages(*source).min())
        .column("last_age", "Last age", |source| ages(*source).max())
        .column("values", "Values", |source| used(source).count());
    draft.table("data_used", table);
}
