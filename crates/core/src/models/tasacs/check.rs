//! Settings and data that cannot be fitted. The rules for parameters are checked where they are applied.

use super::by_cell::cells;
use super::frame::Frame;
use super::{PopulationModel, Tasacs};
use crate::error::{Faults, list_some};
use crate::stock::{Span, Stock, Year};
use crate::{Error, Result, Warning};

const METHOD: &str = "TASACS";
/// How far the model may run past the catches.
const MOST_LATER_YEARS: i32 = 50;

pub fn check_data(model: &Tasacs, stock: &Stock, warnings: &mut Vec<Warning>) -> Result<()> {
    let years = if model.population == PopulationModel::Vpa { 2 } else { 3 };
    let gaps = |year: &Year| stock.ages().iter().any(|age| stock.catch_numbers.get(*year, age).is_none());
    let gaps: Vec<Year> = stock.years().iter().filter(gaps).collect();
    if model.population != PopulationModel::Separable || gaps.is_empty() {
        return stock.require_catches(years, 2, METHOD);
    }
    let text = format!("catches are missing in {}, and the model is fitted without them", list_some(gaps));
    warnings.push(Warning::note("missing_catches", text));
    let mut filled = stock.clone();
    for cell in cells(stock.years(), stock.ages()) {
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
    if model.oldest_age_f.is_some() && model.oldest_age_rule.is_some() {
        faults.add(
            Error::setting("oldest_age_rule", "`oldest_age_f` already sets F at the oldest true age")
                .help("keep one of the two keys"),
        );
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

/// Refuses model years, reference ages and selection periods that cannot work.
pub fn check_frame(frame: &Frame) -> Result<()> {
    let mut faults = Faults::default();
    if frame.later_years().len() > MOST_LATER_YEARS as usize {
        let message = format!("an index runs to {}, far past the last catch", frame.years.last);
        faults.add(Error::new(message).help("check the index's years, or end the model with `last_year`"));
    }
    let caught = cells(frame.catch_years, frame.true_ages)
        .any(|cell| frame.catch(cell) > 0.0 && frame.reference_ages().any(|age| age == cell.1));
    if frame.model.population != PopulationModel::Vpa && !caught {
        let message = format!("the F level is Fbar, and nothing is caught at its ages, {}", frame.stock.fbar_ages);
        faults.add(Error::new(message).help("change `fbar_ages` in the load step"));
    }
    if frame.model.population.is_isvpa() {
        faults.keep(check_isvpa(frame));
    }
    faults.finish()
}

/// The ISVPA ends each cohort by its last catch, so it needs some along both edges of the table.
fn check_isvpa(frame: &Frame) -> Result<()> {
    let (last, oldest) = (frame.catch_years.last, frame.true_ages.last);
    let uncaught = |years, ages| cells(years, ages).all(|cell| frame.catch(cell) == 0.0);
    if uncaught(last.into(), frame.true_ages) {
        return Err(Error::new(format!("the ISVPA needs catches in its last year, and {last} has none")).help(
            "use `population = \"vpa\"` or `\"separable\"`, or end the catches earlier with `years` in the load step",
        ));
    }
    for period in frame.selection_periods() {
        if period.len() < 2 {
            let message = format!("the ISVPA needs two years to find a selection pattern, and {period} stands alone");
            return Err(Error::setting("selection_shifts", message));
        }
        if uncaught(period, oldest.into()) {
            return Err(Error::new(format!("the ISVPA needs catches at the oldest true age, {oldest}, in {period}"))
                .help("set a younger `plus_group` in the load step"));
        }
    }
    Ok(())
}
