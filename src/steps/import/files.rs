//! Reads what another program wrote of its fit.

use indexmap::IndexMap;
use otolith_io::load::{FileSetting, read_by_age, read_flr_estimates};

use super::settings::Import;
use crate::analysis::Interval;
use crate::analysis::given::{self, GivenPeels};
use crate::formats::about;
use crate::formats::tables::{PlainTable, ReadOptions, Row};
use crate::models::{Fit, Imported};
use crate::numerics::statistics::median;
use crate::pipeline::Context;
use crate::stock::{AgeTable, Assessment, Span, Stock};
use crate::{Error, Result, Warning};

pub struct Estimates {
    pub point: Assessment,
    pub replicates: Vec<Assessment>,
    pub warnings: Vec<Warning>,
}

impl Estimates {
    pub fn read(settings: &Import, context: &Context, stock: &Stock) -> Result<Self> {
        let mut estimates = match (&settings.flr, &settings.n, &settings.f) {
            (None, Some(n), Some(f)) => Self::of_tables(context, n, f)?,
            (Some(flr), None, None) => {
                let read = read_flr_estimates(context, flr)?;
                Self { warnings: read.warnings, ..Self::of_iterations(read.n, read.f) }
            }
            (Some(_), ..) => return Err(Error::setting("flr", "give `flr`, or `n` and `f`, not both")),
            _ => return Err(Error::new("the estimates are missing").help("give both `n` and `f`, or `flr`")),
        };
        if let Some(path) = &settings.replicates {
            if !estimates.replicates.is_empty() {
                return Err(Error::setting("replicates", "the FLStock's iterations are the replicates already"));
            }
            let frame = (estimates.point.n.years(), stock.ages());
            let read = |table: &PlainTable| populations(table, "replicate", frame);
            let replicates = read_table(context, ("replicates", path), &mut estimates.warnings, read)?;
            estimates.replicates = replicates.into_values().collect();
        }
        Ok(estimates)
    }

    fn of_tables(context: &Context, n: &FileSetting, f: &FileSetting) -> Result<Self> {
        let read = |source, names| read_by_age(context, source, names);
        let ((n, of_n), (f, of_f)) = (read(n, &["n", "stock.n", "natage"])?, read(f, &["f", "harvest", "fatage"])?);
        Ok(Self { point: Assessment::new(n, f), replicates: Vec::new(), warnings: [of_n, of_f].concat() })
    }

    fn of_iterations(n: Vec<AgeTable>, f: Vec<AgeTable>) -> Self {
        let point = Assessment::new(medians(&n), medians(&f));
        let replicates = n.into_iter().zip(f).map(|(n, f)| Assessment::new(n, f));
        let replicates = if replicates.len() > 1 { replicates.collect() } else { Vec::new() };
        Self { point, replicates, warnings: Vec::new() }
    }
}

fn medians(tables: &[AgeTable]) -> AgeTable {
    AgeTable::from_fn(tables[0].years(), tables[0].ages(), |year, age| {
        let mut values: Vec<f64> = tables.iter().filter_map(|table| table.get(year, age)).collect();
        if values.is_empty() { f64::NAN } else { median(&mut values) }
    })
}

/// Reads the table that a key names.
fn read_table<T>(
    context: &Context,
    (key, path): (&str, &str),
    warnings: &mut Vec<Warning>,
    read: impl Fn(&PlainTable) -> Result<T>,
) -> Result<T> {
    let file = context.read(path).map_err(|error| error.in_keys([key]))?;
    let located = |error: Error| error.in_file(&file.path);
    let table = PlainTable::read(&file.bytes, &["year"], &ReadOptions::default()).map_err(located)?;
    if table.rows.is_empty() {
        return Err(located(Error::new("the table has no rows")));
    }
    warnings.extend(about(file.path.as_str(), &table.notes));
    read(&table).map_err(located)
}

fn amount(table: &PlainTable, row: &Row, column: usize) -> Result<f64> {
    let value = table.number(row, column)?.filter(|value| (0.0..1e30).contains(value));
    value.ok_or_else(|| row.error(format!("expected a number of 0 or more under `{}`", table.headings()[column])))
}

/// The replicates or peels, by their numbers under `key`, in the order in which they first appear. A cell that one lacks
/// is missing.
fn populations(table: &PlainTable, key: &str, (years, ages): (Span, Span)) -> Result<IndexMap<i32, Assessment>> {
    let [number, year, age, n, f] = [key, "year", "age", "n", "f"].map(|name| table.require_column(&[name]));
    let (number, year, age, n, f) = (number?, year?, age?, n?, f?);
    let blank = AgeTable::from_fn(years, ages, |_, _| f64::NAN);
    let mut all: IndexMap<i32, Assessment> = IndexMap::new();
    for row in &table.rows {
        let cell = (table.year(row, year)?, table.whole(row, age)?);
        if !years.contains(cell.0) || !ages.contains(cell.1) {
            return Err(row.error(format!("expected the years of `n`, {years}, and the stock's ages, {ages}")));
        }
        if all.len() * years.len() * ages.len() > 4 * table.rows.len() + 10_000 {
            return Err(row.error(format!("the table has far too few rows to give each {key} every year and age")));
        }
        let own = all.entry(table.whole(row, number)?);
        let own = own.or_insert_with(|| Assessment::new(blank.clone(), blank.clone()));
        if own.n.get(cell.0, cell.1).is_some() {
            return Err(row.error(format!("this {key} already has a row for this year and age")));
        }
        own.n[cell] = amount(table, row, n)?;
        if table.number(row, f)?.is_some() {
            own.f[cell] = amount(table, row, f)?;
        }
    }
    Ok(all)
}

/// The retrospective fits in a table, each checked against the stock without its last years.
pub fn read_peels(
    context: &Context,
    path: &str,
    model: &Imported,
    stock: &Stock,
    read: &mut Estimates,
) -> Result<GivenPeels> {
    let frame = (read.point.n.years(), stock.ages());
    let mut peels =
        read_table(context, ("peels", path), &mut read.warnings, |table| populations(table, "peel", frame))?;
    if peels.shift_remove(&0).is_some() {
        read.warnings.push(Warning::note(
            "unused_peel",
            format!("{path}: peel 0 is left out, since the full fit is given apart"),
        ));
    }
    GivenPeels::adopt(model, stock, peels).map_err(|error| error.in_keys(["peels"]))
}

/// The intervals in a table, each beside the estimate of `fit`.
pub fn read_intervals(context: &Context, path: &str, fit: &Fit, warnings: &mut Vec<Warning>) -> Result<Vec<Interval>> {
    read_table(context, ("intervals", path), warnings, |table| {
        let [quantity, year, lower, upper] =
            ["quantity", "year", "lower", "upper"].map(|name| table.require_column(&[name]));
        let (quantity, year, lower, upper) = (quantity?, year?, lower?, upper?);
        let known = || fit.trends.iter().map(|trend| trend.quantity);
        let mut intervals: Vec<Interval> = Vec::new();
        for row in &table.rows {
            let name = row.text(quantity);
            let quantity = known().find(|known| known.name().eq_ignore_ascii_case(&name)).ok_or_else(|| {
                row.error(format!("the fit has no quantity `{name}`")).suggest(&name, known().map(|known| known.name()))
            })?;
            let (year, limits) = (table.year(row, year)?, [amount(table, row, lower)?, amount(table, row, upper)?]);
            if intervals.iter().any(|other| (other.quantity, other.year) == (quantity, year)) {
                return Err(row.error("an earlier row has this quantity and year"));
            }
            intervals.push(given::interval(fit, quantity, year, limits).map_err(|error| row.error(error.brief()))?);
        }
        Ok(intervals)
    })
}
