//! The series of a production model, from the columns of a table.

use super::settings::{Aspic, Cv, SeriesKeys};
use crate::error::{Faults, list_some};
use crate::formats::limits::{FLEETS, YEARS};
use crate::formats::tables::{PlainTable, ReadOptions, Row};
use crate::models::production::{Production, ProductionData, Series, SeriesType};
use crate::pipeline::File;
use crate::stock::{Span, Year};
use crate::{Error, Result};

/// The keys with each series' type and columns filled in, the data, and the warnings.
pub fn read(keys: &Aspic, file: &File) -> Result<(Aspic, ProductionData, Vec<String>)> {
    let in_file = |error: Error| error.in_file(&file.path);
    let options = ReadOptions { sheet: keys.sheet.clone(), decimal_mark: keys.decimal_mark };
    let table = PlainTable::read(&file.bytes, &["year"], &options).map_err(in_file)?;
    let (mut keys, mut warnings) = (keys.clone(), table.warnings.clone());
    if keys.series.is_empty() {
        let (name, series) = only_series(&table).map_err(in_file)?;
        warnings.extend(unread_columns(&table, &name, &series));
        keys.series.insert(name, series);
    }
    fill_in(&mut keys)?;
    let (years, rows) = rows_by_year(&table, keys.years).map_err(in_file)?;
    let (model, mut faults) = (keys.over(Production::default()), Faults::default());
    let series =
        keys.series.iter().filter_map(|(name, keys)| faults.keep(series(&table, years, &rows, name, keys, &model)));
    let data = ProductionData::new(years, series.collect());
    faults.finish().map_err(in_file)?;
    Ok((keys, data, warnings))
}

/// The fishery of a table whose columns have the usual names.
fn only_series(table: &PlainTable) -> Result<(String, SeriesKeys)> {
    let help = |error: Error| error.help("or name the columns of each series under `series`");
    let heading = |column: usize| table.headings()[column].clone();
    let catch = table.require_column(&["catch", "yield", "landings"]).map_err(help)?;
    let column = table.require_column(&["cpue", "index", "effort"]).map_err(help)?;
    let kind = if table.column(&["effort"])? == Some(column) { SeriesType::CE } else { SeriesType::CC };
    let cv = table.column(&["cv"])?.map(|column| Cv::Column(heading(column)));
    Ok((heading(column), SeriesKeys { kind: Some(kind), catch: Some(heading(catch)), cv, ..SeriesKeys::default() }))
}

/// Without `series`, a second index could be overlooked.
fn unread_columns(table: &PlainTable, name: &str, series: &SeriesKeys) -> Option<String> {
    let is_read = |heading: &String| {
        let is_cv = series.cv == Some(Cv::Column(heading.clone()));
        heading == name || series.catch.as_ref() == Some(heading) || is_cv || heading.eq_ignore_ascii_case("year")
    };
    let unread: Vec<String> =
        table.headings().into_iter().filter(|heading| !heading.is_empty() && !is_read(heading)).collect();
    (!unread.is_empty())
        .then(|| format!("columns that are not used, since `series` does not name them: {}", list_some(unread)))
}

fn fill_in(keys: &mut Aspic) -> Result<()> {
    let (count, mut catches) = (keys.series.len(), Vec::new());
    if count > FLEETS {
        return Err(Error::setting("series", format!("{count} series are more than the limit of {FLEETS}")));
    }
    for (name, series) in &mut keys.series {
        let refuse = |message: String| Err(Error::setting("catch", message).in_keys(["series", name]));
        let usual = if series.catch.is_some() || count == 1 { SeriesType::CC } else { SeriesType::I1 };
        let kind = *series.kind.get_or_insert(usual);
        series.column.get_or_insert_with(|| name.clone());
        if !kind.is_fishery() && series.catch.is_some() {
            return refuse(format!("a series of type {} has no catch; the types CC and CE do", kind.code()));
        }
        if kind.is_fishery() {
            let catch = series.catch.get_or_insert_with(|| "catch".to_owned()).to_lowercase();
            if catches.contains(&catch) {
                return refuse(format!(
                    "another series takes the column `{catch}`, which would count twice; give one the type I1"
                ));
            }
            catches.push(catch);
        }
    }
    Ok(())
}

/// The rows within `wanted`, in order of their years, which must have no gap.
fn rows_by_year(table: &PlainTable, wanted: Option<Span>) -> Result<(Span, Vec<&Row>)> {
    let column = table.require_column(&["year"])?;
    let dated = |row| match table.whole(row, column)? {
        year @ 0..=9999 => Ok((year, row)),
        year => Err(row.error(format!("{year} is not a year"))),
    };
    let mut rows: Vec<(Year, &Row)> = table.rows.iter().map(dated).collect::<Result<_>>()?;
    if wanted.is_some_and(|wanted| rows.iter().any(|row| wanted.contains(row.0))) {
        rows.retain(|row| wanted.is_some_and(|wanted| wanted.contains(row.0)));
    }
    rows.sort_by_key(|row| row.0);
    for pair in rows.windows(2) {
        let [(before, _), (year, row)] = [pair[0], pair[1]];
        match year - before {
            0 => return Err(row.error(format!("{year} has a second row; expected one row a year"))),
            1 => {}
            _ => return Err(row.error(format!("there is no row for {}", Span::new(before + 1, year - 1)))),
        }
    }
    match (rows.first(), rows.last()) {
        (Some(first), Some(last)) if rows.len() <= YEARS => {
            Ok((Span::new(first.0, last.0), rows.iter().map(|row| row.1).collect()))
        }
        _ => Err(Error::new(format!("expected from 1 to {YEARS} years, found {}", rows.len()))),
    }
}

fn series(
    table: &PlainTable,
    years: Span,
    rows: &[&Row],
    name: &str,
    keys: &SeriesKeys,
    model: &Production,
) -> Result<Series> {
    let find = |heading: Option<&String>| heading.map(|heading| table.require_column(&[heading])).transpose();
    let (cv, cv_heading) = match &keys.cv {
        Some(Cv::Constant(cv)) => (Some(*cv), None),
        Some(Cv::Column(heading)) => (None, Some(heading)),
        None => (None, None),
    };
    let columns = [find(keys.column.as_ref())?, find(keys.catch.as_ref())?, find(cv_heading)?];
    let mut faults = Faults::default();
    let mut numbers = |row: &&Row| {
        let [value, catch, own_cv] = columns.map(|column| faults.keep(table.number(row, column?))?);
        [value, catch, own_cv.or(cv)].map(|number| number.unwrap_or(f64::NAN))
    };
    let numbers: Vec<[f64; 3]> = rows.iter().map(&mut numbers).collect();
    std::mem::take(&mut faults).finish()?;
    let series = Series::from_rows(name.to_owned(), keys.kind.unwrap_or(SeriesType::I1), years, &numbers);
    series.check_cv(model)?;
    for (year, row) in years.iter().zip(rows) {
        let place = |error: Error| error.each(|fault| fault.line.clone_from(&row.error("").faults[0].line));
        faults.keep(series.check(year, model).map_err(place));
    }
    faults.finish().map(|()| series)
}
