//! An input file of either version, and the parts that the versions share.

use super::codes;
use super::lines::{Line, Lines};
use super::surplus::{Remarks, comes_to_value};
use crate::models::production::{Objective, Parameter, Production, ProductionData, Series, SeriesType, SeriesUse};

use crate::error::Faults;
use crate::formats::text;
use crate::stock::{Span, Year};
use crate::{Error, Result};

pub const MOST_TRIALS: usize = 100_000;
const HIGHEST_CV: f64 = 10.0;

/// All that an input file holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// 5 or 7.
    pub version: u8,
    pub title: String,
    pub model: Production,
    pub data: ProductionData,
    /// The number of bootstrap trials, in BOT mode.
    pub trials: Option<u32>,
    /// The width, in percent, of the intervals given beside the 80% ones.
    pub width: Option<u32>,
    pub seed: i64,
    pub controls: Controls,
    pub warnings: Vec<String>,
}

/// The controls of ASPIC's own optimiser and printouts. They are kept only to be converted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Controls {
    pub verbosity: i64,
    /// The Monte Carlo mode and its number of trials.
    pub search: [i64; 2],
    /// For the simplex, the restarts and F.
    pub tolerances: [f64; 3],
    pub restarts: i64,
    pub steps_per_year: Option<i64>,
}

/// Whether the mode is BOT.
pub fn mode(line: &mut Line) -> Result<bool> {
    if line.has("IRF") {
        let error = line.error("iterative reweighting, which ASPIC 7 dropped, is not offered");
        return Err(error.help("use FIT, with the series weights that the reweighting gave"));
    }
    line.code("the mode", &[("FIT", false), ("BOT", true)])
}

/// The number of trials and the optional width of the intervals, neither of which FIT mode uses.
pub fn trials(line: &mut Line, bootstraps: bool) -> Result<(Option<u32>, Option<u32>)> {
    if !bootstraps {
        return Ok((None, None));
    }
    let trials = line.count("the number of bootstrap trials", 2..=MOST_TRIALS)?;
    // A width may have a comment after it, so only a number that is no width is taken to start one.
    let is_comment =
        line.rest().nth(1).is_some() && line.rest().next().is_some_and(|word| !matches!(word.parse(), Ok(0..=99_u8)));
    let width = if line.has_number() && !is_comment { line.count("the width of the intervals", 0..=99)? } else { 0 };
    Ok((Some(trials as u32), (width > 0).then_some(width as u32)))
}

/// The model with its shape, conditioning and objective.
pub fn form(line: &mut Line) -> Result<Production> {
    let mut model = Production::default();
    model.shape = line.code("the shape", &codes::SHAPES)?;
    model.conditioning = line.code("the conditioning", &codes::CONDITIONINGS)?;
    model.objective = line.code("the objective", &codes::OBJECTIVES)?;
    Ok(model)
}

pub fn monte_carlo(lines: &mut Lines) -> Result<[i64; 2]> {
    let mut line = lines.next("the Monte Carlo search mode (0, 1 or 2) and its number of trials")?;
    Ok([line.count("the search mode", 0..=2)? as i64, line.integer("the number of trials")?])
}

/// Bmsy/K, which files give in percent.
pub fn percent(line: &mut Line, what: &str) -> Result<f64> {
    let read = |word| text::number(word).filter(|value| (1.0..100.0).contains(value));
    Ok(line.take(what, "a percentage from 1 to 99", read)? / 100.0)
}

pub fn logistic_multiple(line: &mut Line) -> Result<f64> {
    let read = |word| text::number(word).filter(|&value| value == 0.0 || value > 1.0);
    line.take("the bounds multiple", "0, or a number above 1", read)
}

/// Reads a block for each series, and gives `model` each one's weight and q. A q need not be valid where it is
/// not used.
pub fn series(
    mut lines: Lines,
    model: &mut Production,
    year_count: usize,
    uses: Vec<(f64, Result<Parameter>)>,
) -> Result<(ProductionData, Vec<String>)> {
    let (mut all, mut first_year, mut faults) = (Vec::<Series>::new(), None, Faults::default());
    let mut remarks = Remarks::default();
    for (number, (weight, q)) in (1..).zip(uses) {
        let series = block(&mut lines, model, number, year_count, &mut first_year, &mut faults, &mut remarks);
        let Some(series) = faults.keep(series) else { break };
        let q = if series.kind.is_absolute() { Some(Parameter::Fixed(1.0)) } else { faults.keep(q) };
        model.series.insert(series.name.clone(), SeriesUse::new(weight, q.unwrap_or_default()));
        all.push(series);
    }
    faults.finish()?;
    let years = all.first().ok_or_else(|| Error::new("the file has no series"))?.values.years();
    let is_next_row = |mut line: Line| line.integer("").ok() == Some(i64::from(years.last) + 1) && line.has_number();
    let more = lines.peek().map(Line::allowing_commas).is_some_and(is_next_row);
    let warning =
        || format!("the rows after {} are left out: the file gives {year_count} as the number of years", years.last);
    Ok((ProductionData::new(years, all), remarks.warnings().into_iter().chain(more.then(warning)).collect()))
}

/// One series. Faults that leave the later lines readable go to `faults`.
fn block<'a>(
    lines: &mut Lines<'a>,
    model: &Production,
    number: usize,
    year_count: usize,
    first_year: &mut Option<Year>,
    faults: &mut Faults,
    remarks: &mut Remarks<'a>,
) -> Result<Series> {
    let mut name = lines.next(format!("the title of series {number}"))?.title()?;
    if name.is_empty() {
        name = format!("Series {number}");
    }
    while model.series.contains_key(&name) {
        name = format!("{name} ({number})");
    }
    let kind = lines
        .next(format!("the type of series {number}"))?
        .code("the type", &SeriesType::ALL.map(|kind| (kind.code(), kind)))?;
    let (mut rows, mut places) = (Vec::new(), Vec::new());
    for offset in 0..year_count as i32 {
        let mut line =
            lines.next(row_contents(kind, model, &name, first_year.map(|first| first + offset)))?.allowing_commas();
        let year = line.count("the year", 0..=9999).map_err(|error| error.help(check_years(year_count)))? as Year;
        if year != *first_year.get_or_insert(year) + offset {
            return Err(line
                .error(format!("the year is {year}"))
                .help("every series lists the same years, without gaps"));
        }
        remarks.note_values(&line, 1 + usize::from(kind.is_fishery()));
        let row = faults.keep(row(&mut line, kind, model.objective));
        places.extend(row.map(|row| (year, line, row)));
        rows.push(row.unwrap_or([f64::NAN; 3]));
    }
    let first = first_year.unwrap_or_default();
    let series = Series::from_rows(name, kind, Span::new(first, first + year_count as i32 - 1), &rows);
    // A column of CVs that the objective does not use is whole, and holds no number as large as a catch's last digits.
    let has_cvs = model.objective.uses_cv()
        || rows.iter().all(|&[value, _, cv]| cv < HIGHEST_CV || (cv.is_nan() && value <= 0.0));
    for (year, line, [.., cv]) in places {
        if comes_to_value(&line) || (!has_cvs && !cv.is_nan()) {
            remarks.note_surplus(&line);
        }
        faults.keep(series.check(year, model).map_err(|error| line.blame(error)));
    }
    Ok(series)
}

fn check_years(year_count: usize) -> String {
    format!("the file gives {year_count} as the number of years, so each series needs that many rows")
}

fn row_contents(kind: SeriesType, model: &Production, name: &str, year: Option<Year>) -> String {
    let year = year.map_or("the first year".to_owned(), |year| year.to_string());
    let catch = if kind.is_fishery() { ", the catch" } else { "" };
    let cv = if model.objective.uses_cv() { ", the CV" } else { "" };
    format!("a row of series `{name}`: {year}, the {}{catch}{cv}", kind.measure())
}

/// The value, the catch and the CV.
fn row(line: &mut Line, kind: SeriesType, objective: Objective) -> Result<[f64; 3]> {
    let value = line.real(&format!("the {}", kind.measure()))?;
    let catch = if kind.is_fishery() { line.real("the catch")? } else { f64::NAN };
    let has_cv = comes_to_value(line) || (objective.uses_cv() && value > 0.0);
    Ok([value, catch, if has_cv { line.real("the CV")? } else { f64::NAN }])
}
