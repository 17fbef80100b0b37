//! Whether the surveys cover enough years, and the year classes that matter.

use std::collections::{BTreeMap, BTreeSet};

use super::residuals::has_say;
use crate::Check;
use crate::error::list_some;
use crate::models::{Fit, Quantity, Source, SourceKind};
use crate::stock::{Age, Assessment, Stock, Year};

/// The fewest years of the longest survey, in a model with ages and in one without.
pub const YEARS_BY_AGE: u32 = 4;
pub const YEARS_WITHOUT_AGES: u32 = 10;
/// The largest share of the last SSB that may be in year classes with one observation or none.
const THIN_SHARE: f64 = 0.5;

/// `None` for a fit without surveys.
pub fn survey_overlap(fit: &Fit, least: u32) -> Option<Check> {
    let catches = fit.trend(Quantity::Catch).map(|catch| catch.years());
    let years = |source: &Source| {
        let years = source.observations.iter().filter(|point| has_say(point)).map(|point| point.year);
        years.filter(|&year| catches.is_none_or(|catches| catches.contains(year))).collect::<BTreeSet<_>>().len()
    };
    let surveys = fit.sources.iter().filter(|source| source.kind != SourceKind::Catch);
    let longest = surveys.map(years).max().filter(|&longest| longest > 0)?;
    Some(Check::at_least("survey_overlap", longest as f64, least.into(), || {
        format!(
            "no survey shares more than {longest} of its years with the catches, too few both to set its \
             catchability and to tune the stock; add a longer series"
        )
    }))
}

/// How many observations at age each year class has.
pub fn observations_by_year_class(fit: &Fit) -> BTreeMap<Year, u32> {
    let mut counts = BTreeMap::new();
    for point in fit.sources.iter().flat_map(|source| &source.observations).filter(|point| has_say(point)) {
        point.age.into_iter().for_each(|age| *counts.entry(point.year - age).or_default() += 1);
    }
    counts
}

/// `None` for a fit without observations at age.
pub fn thin_year_classes(fit: &Fit, population: &Assessment, stock: &Stock) -> Option<Check> {
    let (last, counts) = (stock.years().last, Some(observations_by_year_class(fit)).filter(|all| !all.is_empty())?);
    let spawning = |age| population.spawning_biomass(stock, last, age);
    let is_thin = |&age: &Age| counts.get(&(last - age)).is_none_or(|&count| count < 2) && spawning(age) > 0.0;
    let thin: Vec<Age> = stock.true_ages().iter().rev().filter(is_thin).collect();
    let share = thin.iter().fold(0.0, |sum, &age| sum + spawning(age)) / population.ssb(stock, last);
    share.is_finite().then(|| {
        Check::at_most("thin_year_classes", share, THIN_SHARE, || {
            format!(
                "{:.0}% of SSB in {last} is of year class {}, which rests on one survey value, or on shrinkage or \
                 an assumed F alone; add a survey that covers those ages",
                100.0 * share,
                list_some(thin.iter().map(|age| last - age))
            )
        })
    })
}
