//! The series that a step's columns make up.

use indexmap::IndexMap;

use super::columns::Columns;
use super::settings::{Column, IndexKeys, YearlySeries};
use crate::error::list_some;
use crate::formats::limits::{FLEETS, YEARS};
use crate::stock::{ProductionData, Series, SeriesType, Span, YearSeries};
use crate::{Error, Result};

/// `timing` is that of an index that has none of its own.
pub fn read(keys: &YearlySeries, columns: &Columns, timing: f64) -> Result<ProductionData> {
    let (catch, discards) = catches(keys, columns)?;
    let catch_sd_factors = columns.optional(&["catch_sd_factors"], keys.catch_sd_factors.as_ref(), &[])?;
    let effort = if keys.series.is_empty() { usual_effort(columns, catch.as_ref())? } else { None };
    let named = if keys.series.is_empty() && effort.is_none() { usual_index(columns)? } else { keys.series.clone() };
    if named.len() > FLEETS {
        return Err(Error::setting("series", format!("{} series are more than the limit of {FLEETS}", named.len())));
    }
    let mut series = Vec::from_iter(effort.or(catch.map(|catch| Series::catches("catch", catch))));
    for (name, own) in &named {
        series.push(index(columns, name, own, timing)?);
    }
    if keys.series.is_empty() && !columns.unread().is_empty() {
        let unread = list_some(columns.unread());
        columns.note("unused_columns", format!("columns that are not used, since no key names them: {unread}"));
    }

    let spans = series.iter().map(|series| series.values.years());
    let years = spans.reduce(|a, b| Span::new(a.first.min(b.first), a.last.max(b.last)));
    let years = years
        .filter(|years| years.len() <= YEARS)
        .ok_or_else(|| Error::new(format!("expected from 1 to {YEARS} years")))?;
    let mut data = ProductionData::new(years, series);
    (data.discards, data.catch_sd_factors) = (discards, catch_sd_factors);
    Ok(data.window(years))
}

/// The whole catch, and the discards within it.
fn catches(keys: &YearlySeries, columns: &Columns) -> Result<(Option<YearSeries>, Option<YearSeries>)> {
    let catch = columns.optional(&["catch"], keys.catch.as_ref(), &["catch", "yield"])?;
    // A catch that is named may be the landings alone, so the other columns are then left as they are.
    let usual = |name| if keys.catch.is_none() { vec![name] } else { Vec::new() };
    let discards = columns.optional(&["discards"], keys.discards.as_ref(), &usual("discards"))?;
    let landings = columns.optional(&["catch"], None, &usual("landings"))?;
    let plus =
        |one: &YearSeries, other: &dyn Fn(i32) -> f64| YearSeries::from_fn(one.years(), |year| one[year] + other(year));
    let (catch, discards) = match (catch, landings, discards) {
        (None, Some(landings), discards) => {
            let discarded = |year| discards.as_ref().and_then(|discards| discards.get(year)).unwrap_or(0.0);
            (Some(plus(&landings, &discarded)), discards)
        }
        (Some(catch), Some(landings), None) => {
            let discards = plus(&catch, &|year| -landings.get(year).unwrap_or(f64::NAN).min(catch[year]));
            let known =
                YearSeries::from_fn(catch.years(), |year| landings.get(year).map_or(f64::NAN, |_| discards[year]));
            (Some(catch), Some(known))
        }
        (Some(catch), Some(landings), Some(discards)) => {
            let sum = |year| Some(landings.get(year)? + discards.get(year)?);
            let is_off = |&(year, whole): &(i32, f64)| sum(year).is_some_and(|sum| (sum - whole).abs() > 0.05 * whole);
            let off = list_some(catch.iter().filter(is_off).map(|point| point.0));
            if !off.is_empty() {
                columns.note(
                    "catch_parts",
                    format!("the landings and discards do not add up to the catch in {off}; the catch is kept"),
                );
            }
            (
                Some(YearSeries::from_fn(catch.years(), |year| catch.get(year).or(sum(year)).unwrap_or(f64::NAN))),
                Some(discards),
            )
        }
        (catch, _, discards) => (catch, discards),
    };
    let pairs = catch.iter().zip(&discards);
    let excess = pairs.flat_map(|(catch, discards)| {
        discards.iter().filter(|&(year, discarded)| catch.get(year).is_some_and(|catch| discarded > catch))
    });
    match list_some(excess.map(|point| point.0)) {
        years if years.is_empty() => Ok((catch, discards)),
        years => {
            Err(Error::new(format!("the discards are more than the catch in {years}"))
                .help("the catch must include them"))
        }
    }
}

const USUAL_INDEX: [&str; 3] = ["index", "cpue", "survey"];

/// The fishery of a table that has effort in place of an index.
fn usual_effort(columns: &Columns, catch: Option<&YearSeries>) -> Result<Option<Series>> {
    let (Some(catch), None, Some(name)) = (catch, columns.heading(&USUAL_INDEX)?, columns.heading(&["effort"])?) else {
        return Ok(None);
    };
    let mut series = Series::catches(&name, catch.clone());
    (series.kind, series.values) = (SeriesType::CE, columns.get(&["data"], &Column::Named(name))?);
    Ok(Some(series))
}

/// Any other column could be a TAC or the like, so it is not taken for an index unasked.
fn usual_index(columns: &Columns) -> Result<IndexMap<String, IndexKeys>> {
    let Some(name) = columns.heading(&USUAL_INDEX)? else {
        let help = match columns.unread().first() {
            Some(other) => format!("name each index under `series`, as in `series.\"{other}\".timing = 0.5`"),
            None => "add an index of biomass, and name it under `series`".to_owned(),
        };
        return Err(Error::new("there is no index: no column is headed `index`, `cpue` or `survey`").help(help));
    };
    Ok([(name, IndexKeys { cv: columns.heading(&["cv"])?.map(Column::Named), ..IndexKeys::default() })].into())
}

fn index(columns: &Columns, name: &str, keys: &IndexKeys, timing: f64) -> Result<Series> {
    let path = |key| ["series", name, key];
    if name == "catch" {
        return Err(Error::new("the name `catch` is kept for the catch, which cannot be its own index")
            .in_keys(["series", name]));
    }
    if keys.ages.is_some() {
        return Err(Error::new("only the fleets of a stock have ages").in_keys(path("ages")));
    }
    let values = columns.get(&path("values"), keys.values.as_ref().unwrap_or(&Column::Named(name.to_owned())))?;
    let mut series = Series::index(name, values, keys.timing.unwrap_or(timing));
    series.sd_factors = columns.optional(&path("sd_factors"), keys.sd_factors.as_ref(), &[])?;
    if let Some(cv) = columns.optional(&path("cv"), keys.cv.as_ref(), &[])? {
        series.cv = cv;
    }
    Ok(series)
}
