//! An age-structured stock, summed to biomass.

use super::settings::{Column, IndexKeys, YearlySeries};
use crate::error::list_some;
use crate::stock::{Age, Fleet, ProductionData, Series, Span, Stock, Survey, Year, YearSeries};
use crate::{Error, Result, Warning};

pub fn read(keys: &YearlySeries, stock: &Stock) -> Result<(ProductionData, Vec<Warning>)> {
    let catch = |year| stock.landings.get(year).unwrap_or_else(|| stock.sum_of_products(year));
    let (mut series, mut notes) =
        (vec![Series::catches("catch", YearSeries::from_fn(stock.years(), catch))], Vec::new());
    let surveys = stock.surveys();
    let all = surveys.iter().map(|survey| (survey.name().to_owned(), IndexKeys::default())).collect();
    for (name, own) in if keys.series.is_empty() { &all } else { &keys.series } {
        let wanted = if let Some(Column::Named(fleet)) = &own.values { fleet } else { name };
        let survey = surveys.iter().find(|survey| survey.name() == wanted).ok_or_else(|| {
            let error = Error::new(format!("the stock has no fleet or index `{wanted}`")).in_keys(["series", name]);
            error.suggest(wanted, surveys.iter().map(|survey| survey.name()))
        })?;
        let (values, timing) = match survey {
            Survey::ByAge(fleet) => {
                let values = summed(stock, fleet, own.ages, &mut notes);
                (values.map_err(|error| error.in_keys(["series", name]))?, fleet.timing)
            }
            Survey::Biomass(index) => (index.values.clone(), index.timing),
        };
        series.push(Series::index(name, values, own.timing.unwrap_or(0.5 * (timing.start + timing.end))));
    }
    if series.len() == 1 {
        return Err(Error::setting("input", "the stock has no fleet or index"));
    }
    let years =
        Span::new(stock.years().first, series.iter().map(|own| own.values.years().last).max().unwrap_or_default());
    let mut data = ProductionData::new(years, series);
    data.discards = stock.catch_parts.as_ref().map(|parts| {
        let discarded = |year| parts.discard_numbers.weighed(&parts.discard_weights, year);
        let landed = |year| parts.landing_numbers.weighed(&parts.landing_weights, year);
        YearSeries::from_fn(stock.years(), |year| catch(year) * discarded(year) / (discarded(year) + landed(year)))
    });
    Ok((data.window(years), notes))
}

/// A production model follows the biomass that can be caught, so the catch weights come first. A survey after the catches
/// takes their last year's.
fn weight(stock: &Stock, year: Year, age: Age) -> Option<f64> {
    let (year, age) = (year.min(stock.years().last), age.min(stock.ages().last));
    stock.catch_weights.get(year, age).filter(|&weight| weight > 0.0).or(stock.stock_weights.get(year, age))
}

/// A year that lacks one of the ages is missing, since its sum would be too low.
fn summed(stock: &Stock, fleet: &Fleet, ages: Option<Span>, notes: &mut Vec<Warning>) -> Result<YearSeries> {
    let years = fleet.catch.years();
    if let Some(ages) = ages {
        fleet.catch.ages().require(ages, "ages", "the fleet's ages")?;
    }
    let is_seen =
        |&age: &Age| age >= stock.ages().first && years.iter().any(|year| fleet.any_cpue(year, age).is_some());
    let ages: Vec<Age> = ages.unwrap_or(fleet.catch.ages()).iter().filter(is_seen).collect();
    let biomass = |year, age| match fleet.any_cpue(year, age) {
        Some(numbers) => Some(numbers * weight(stock, year, age)?),
        None => fleet.zeros.contains(&(year, age)).then_some(0.0),
    };
    let sum = |year| ages.iter().map(|&age| biomass(year, age)).sum::<Option<f64>>().filter(|&sum| sum > 0.0);
    let is_partial = |&year: &Year| sum(year).is_none() && ages.iter().any(|&age| fleet.any_cpue(year, age).is_some());
    let partial = list_some(years.iter().filter(is_partial));
    if !partial.is_empty() {
        let text = format!(
            "{} lacks an age or its weight in {partial}, so it has no biomass there; try fewer `ages`",
            fleet.name
        );
        notes.push(Warning::note("years_left_out", text));
    }
    Ok(YearSeries::from_fn(years, |year| sum(year).unwrap_or(f64::NAN)))
}
