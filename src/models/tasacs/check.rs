//! Settings and data that cannot be fitted. The rules for parameters are checked where they are applied.

use super::frame::Frame;
use super::series::{Measure, Series};
use super::{CatchUse, PopulationModel, Tasacs};
use crate::error::{Faults, list_some};
use crate::stock::{Span, Stock, Year};
use crate::{Error, Result};

const METHOD: &str = "TASACS";
/// How far the model may run past the catches.
const MOST_LATER_YEARS: i32 = 50;

pub fn check_data(model: &Tasacs, stock: &Stock, warnings: &mut Vec<String>) -> Result<()> {
    let years = if model.population == PopulationModel::Vpa { 2 } else { 3 };
    let gaps = |year: &Year| stock.ages().iter().any(|age| stock.catch_numbers.get(*year, age).is_none());
    let gaps: Vec<Year> = stock.years().iter().filter(gaps).collect();
    if model.population != PopulationModel::Separable || gaps.is_empty() {
        return stock.require_catches(years, 2, METHOD);
    }
    warnings.push(format!("catches are missing in {}, and the model is fitted without them", list_some(gaps)));
    let mut filled = stock.clone();
    for cell in super::grid::cells(stock.years(), stock.ages()) {
        filled.catch_numbers[cell] = stock.catch_numbers[cell].max(0.0);
    }
    filled.require_catches(years, 2, METHOD)
}

pub fn check_settings(model: &Tasacs, stock: &Stock) -> Result<()> {
    let mut faults = Faults::default();
    let names =
        stock.fleets.iter().map(|fleet| &fleet.name).chain(stock.biomass_indices.iter().map(|index| &index.name));
    let unknown = |name: &&String| !names.clone().any(|known| known == *name);
    let refuse =
        |name: &str| Error::new(format!("the stock has no fleet or index named `{name}`")).suggest(name, names.clone());
    model.fleets.iter().flatten().filter(unknown).for_each(|name| faults.add(refuse(name).in_keys(["fleets"])));
    model.fleet.keys().filter(unknown).for_each(|name| faults.add(refuse(name).in_keys(["fleet", name])));

    let (years, ages) = (stock.years(), stock.true_ages());
    if let Some(year) = model.last_year {
        let possible = Span::new(years.last, years.last + MOST_LATER_YEARS);
        faults.keep(possible.require(year.into(), "last_year", "the years in which the model can end"));
    }
    if let Some(age) = model.q_plateau_age {
        faults.keep(ages.require(age.into(), "q_plateau_age", "the true ages"));
    }
    if let Some(born) = model.year_classes {
        let last = model.last_year.unwrap_or(years.last + 1);
        let possible = Span::new(years.first - ages.last, last - ages.first);
        faults.keep(possible.require(born, "year_classes", "the stock's year classes"));
    }
    faults.keep(check_shifts(&model.selection_shifts, years, "selection_shifts"));
    faults.finish()
}

/// Refuses a shift that would leave a period empty.
pub fn check_shifts(shifts: &[Year], years: Span, key: &str) -> Result<()> {
    match shifts.iter().find(|&&year| year <= years.first || year > years.last) {
        Some(year) => Err(Error::setting(key, format!("a shift in {year} would not divide the years {years}"))),
        None => Ok(()),
    }
}

/// Refuses what the chosen model and sources need, and the stock lacks.
pub fn check_needs(frame: &Frame, series: &[Series]) -> Result<()> {
    let (stock, mut faults) = (frame.stock, Faults::default());
    if frame.later_years().len() > MOST_LATER_YEARS as usize {
        let message = format!("an index runs to {}, far past the last catch", frame.years.last);
        faults.add(Error::new(message).help("check the index's years, or end the model with `last_year`"));
    }
    for series in series.iter().filter(|series| series.ages.is_none()) {
        let last = frame.catch_years.last;
        let years = Span::new(series.years.first.min(last), series.years.last.min(last));
        let method = format!("the index `{}`", series.name);
        faults.keep(stock.require(&stock.stock_weights, years, "stock weights", &method));
        if series.measure == Measure::Ssb {
            faults.keep(stock.require(&stock.maturity, years, "maturities", &method));
            faults.keep(stock.require(&stock.f_before_spawning, years, "shares of F before spawning", &method));
            faults.keep(stock.require(&stock.m_before_spawning, years, "shares of M before spawning", &method));
        }
    }
    if frame.model.population.is_isvpa()
        && let Some(short) = frame.selection_periods().iter().find(|period| period.len() < 2)
    {
        let message = format!("the ISVPA needs two years to find a selection pattern, and {short} stands alone");
        faults.add(Error::setting("selection_shifts", message));
    }
    faults.finish()
}

/// Names the settings that the chosen model and sources ignore.
pub fn unused_settings(frame: &Frame) -> Option<String> {
    let model = frame.model;
    let (vpa, no_later_years) = (model.population == PopulationModel::Vpa, frame.later_years().is_empty());
    let ignored = [
        ("catch", vpa && model.catch != CatchUse::default()),
        ("selection_shifts", vpa && !model.selection_shifts.is_empty()),
        ("survivors", model.population.is_isvpa() && !model.survivors.is_empty()),
        ("f_level", vpa && no_later_years && !model.f_level.is_empty()),
        ("selection", model.population != PopulationModel::Separable && !model.selection.is_empty()),
        ("recruits", no_later_years && !model.recruits.is_empty()),
    ];
    let keys: Vec<String> = ignored.iter().filter(|key| key.1).map(|key| format!("`{}`", key.0)).collect();
    let (label, last) = (model.population.label(), frame.years.last);
    (!keys.is_empty()).then(|| format!("{label}, ending in {last}, has no use for {}", keys.join(", ")))
}
