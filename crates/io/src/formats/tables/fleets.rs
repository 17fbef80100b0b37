//! Tuning data from a table in any layout, with a column that names the fleets if there are several.

use indexmap::IndexMap;

use super::Request;
use super::entries::{Entry, Labelled};
use super::grid::simplified;
use super::grid::{Cell, CellGrid};
use super::labels::{self, AgeLabel, is_among};
use super::orientation::{Axis, Orientation};
use super::quantity::Cells;
use crate::formats::limits;
use crate::formats::lowestoft::Tuning;
use crate::stock::{AgeTable, Span, Timing, YearSeries};
use crate::{Error, Result, Warning};

/// Headings of values that are already per unit of effort.
const RATES: &[&str] = &["cpue", "lpue", "index", "индекс", "улов на усилие"];
const CATCHES: &[&str] = &["catch", "catch_numbers", "catch_n", "numbers", "number", "улов"];

/// A table without a column of fleets holds one, which takes `name`.
pub fn read(mut grid: CellGrid, request: &Request, name: &str) -> Result<Tuning> {
    grid.head_labels(false);
    let has_effort = mark_effort(&mut grid);
    let names = if has_effort { [CATCHES, RATES] } else { [RATES, CATCHES] }.concat();
    let request = Request { names: &names, ..request.clone() };
    let labelled = Labelled::new(grid, &request, &[labels::FLEET, labels::EFFORT, labels::START, labels::END])?;
    if labelled.shape.years == Axis::Absent {
        return Err(labelled.table.header.error("expected the years of the tuning data, found none"));
    }
    let mut tuning = Tuning { warnings: labelled.table.notes.clone(), ..Tuning::default() };
    let mut effort = labelled.table.column(labels::EFFORT)?;
    let heading = labelled.table.header.text(labelled.values[0]);
    if let Some(column) = effort.take_if(|_| is_among(&heading, RATES))
        && labelled.table.rows.iter().any(|row| labelled.value(row, column).is_ok_and(|effort| effort != 1.0))
    {
        let text = format!("`{heading}` is not divided by the effort; head it `catch` if it should be");
        tuning.warnings.push(Warning::note("unused_effort", text));
    }
    for (name, entries) in by_fleet(&labelled, name)? {
        let name_fleet = |error: Error| error.each(|fault| fault.message.insert_str(0, &format!("fleet {name}: ")));
        add_fleet(&mut tuning, &name, &labelled, entries, effort).map_err(name_fleet)?;
    }
    Ok(tuning)
}

/// Heads the likes of `Fishing effort, days` plainly, and says whether the table has effort. Values that were wrongly
/// left undivided would look no different.
fn mark_effort(grid: &mut CellGrid) -> bool {
    let Some(shape) = Orientation::of(grid) else { return false };
    let is_effort = |cell: &&mut Cell| {
        let heading = simplified(&cell.text());
        let has = |words: &[&str]| words.iter().any(|word| heading.contains(word));
        has(labels::EFFORT) && !has(&["per", "catch", "code", "unit", "улов"])
    };
    let headings = grid.rows[shape.header].cells.iter_mut().filter(is_effort);
    let in_header = headings.map(|cell| *cell = Cell::from_text("effort")).count() > 0;
    in_header
        || shape.ages.column().is_some_and(|ages| grid.rows.iter().any(|row| is_among(&row.text(ages), labels::EFFORT)))
}

/// A row without a name belongs to the fleet above it, as under a merged cell.
fn by_fleet<'a>(labelled: &'a Labelled, only: &str) -> Result<IndexMap<String, Vec<Entry<'a>>>> {
    let Some(column) = labelled.table.column(labels::FLEET)? else {
        return Ok([(only.to_owned(), labelled.entries()?)].into());
    };
    let (mut fleets, mut name) = (IndexMap::<String, Vec<Entry>>::new(), String::new());
    for entry in labelled.entries()? {
        let row = entry.row;
        match row.text(column) {
            own if !own.is_empty() => name = own.into_owned(),
            _ if name.is_empty() => return Err(labelled.table.unexpected(row, column, "a fleet's name")),
            _ => {}
        }
        fleets.entry(name.clone()).or_default().push(entry);
        if fleets.len() > limits::FLEETS {
            return Err(row.error(format!("the table is past the limit of {} fleets", limits::FLEETS)));
        }
    }
    Ok(fleets)
}

fn add_fleet(
    tuning: &mut Tuning,
    name: &str,
    labelled: &Labelled,
    entries: Vec<Entry>,
    effort: Option<usize>,
) -> Result<()> {
    let timing = timing(labelled, &entries)?.unwrap_or_else(|| {
        tuning.untimed.push(name.to_owned());
        Timing::ALL_YEAR
    });
    let years = labelled.years(&entries)?;
    let (efforts, mut catches): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|entry| entry.age == Some(AgeLabel::Effort));
    let effort = match effort {
        _ if !efforts.is_empty() => by_year(years, efforts.iter().map(|entry| Ok((entry, entry.value))))?,
        Some(column) => by_year(years, catches.iter().map(|entry| Ok((entry, labelled.value(entry.row, column)?))))?,
        None => YearSeries::from_fn(years, |_| 1.0),
    };
    let Some(first) = catches.first().map(|entry| entry.age) else {
        return Err(efforts[0].row.error("expected catches, found only effort"));
    };
    if matches!(first, None | Some(AgeLabel::Biomass(_))) && catches.iter().all(|entry| entry.age == first) {
        catches.iter_mut().for_each(|entry| entry.age = None);
        let cells = Cells::of(labelled, &catches)?;
        let kind = if let Some(AgeLabel::Biomass(kind)) = first { kind } else { None };
        let catch = YearSeries::from_fn(years, |year| cells.value(year, 0));
        tuning.add_biomass_index(name, kind.unwrap_or_default(), timing, &effort, &catch);
    } else {
        let cells = Cells::of(labelled, &catches)?;
        let catch = AgeTable::from_fn(years, cells.ages, |year, age| cells.value(year, age));
        let (years, ages) = observed(&catch, labelled);
        tuning.add_fleet(name, timing, &effort.window(years), &catch.window(years, ages));
        // Only the oldest age can have such a label, and a fleet may leave that column to others.
        let is_group = ages.last == cells.ages.last && catches.iter().any(Entry::is_plus);
        tuning.fleets.last_mut().into_iter().for_each(|fleet| fleet.plus_group = is_group);
    }
    Ok(())
}

/// Fleets that share a header leave empty the years or ages across it that are not theirs.
fn observed(catch: &AgeTable, labelled: &Labelled) -> (Span, Span) {
    let range = |all: Span, axis, own: &dyn Fn((i32, i32, f64)) -> i32| match (
        catch.cells().map(own).min(),
        catch.cells().map(own).max(),
    ) {
        (Some(first), Some(last)) if axis == Axis::Across => Span::new(first, last),
        _ => all,
    };
    (
        range(catch.years(), labelled.shape.years, &|cell| cell.0),
        range(catch.ages(), labelled.shape.ages, &|cell| cell.1),
    )
}

/// One effort a year. It need stand on only one of the year's rows.
fn by_year<'a>(years: Span, efforts: impl Iterator<Item = Result<(&'a Entry<'a>, f64)>>) -> Result<YearSeries> {
    let mut series = YearSeries::from_fn(years, |_| f64::NAN);
    for effort in efforts {
        let (entry, effort) = effort?;
        let year = entry.year.unwrap_or(years.first);
        match series.get(year) {
            None => series[year] = effort,
            Some(known) if known == effort || effort.is_nan() => {}
            Some(known) => {
                return Err(entry.row.error(format!("expected one effort in {year}, found {known} and {effort}")));
            }
        }
    }
    Ok(series)
}

/// The fleet's one timing, if any of its rows gives it.
fn timing(labelled: &Labelled, entries: &[Entry]) -> Result<Option<Timing>> {
    let table = &labelled.table;
    let (start, end) = match (table.column(labels::START)?, table.column(labels::END)?) {
        (Some(start), Some(end)) => (start, end),
        (None, None) => return Ok(None),
        _ => {
            return Err(table
                .header
                .error("expected columns for both the `start` and the `end` of fishing, found one"));
        }
    };
    let mut known: Option<(Timing, usize)> = None;
    for row in entries.chunk_by(|a, b| a.row.line == b.row.line).map(|entries| entries[0].row) {
        let (start, end) = (labelled.value(row, start)?, labelled.value(row, end)?);
        if start.is_nan() && end.is_nan() {
            continue;
        }
        let own = Timing::checked(start, end).map_err(|error| row.locate(error))?;
        let (timing, line) = *known.get_or_insert((own, row.line));
        if timing != own {
            let (first, last) = (timing.start, timing.end);
            return Err(
                row.error(format!("expected the timing {first} to {last}, as on line {line}, found {start} to {end}"))
            );
        }
    }
    Ok(known.map(|(timing, _)| timing))
}
