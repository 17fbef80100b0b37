//! The series of a production model, from the columns of a table.

use super::settings::{Aspic, Cv, SeriesKeys};
use crate::error::{Faults, list_some};
use crate::formats::limits::FLEETS;
use crate::formats::tables::{PlainTable, ReadOptions, Row, YEAR, is_among};
use crate::models::production::{Production, ProductionData, Series, SeriesType};
use crate::pipeline::File;
use crate::steps::series::columns::{rows_by_year, yearly_table};
use crate::stock::{Span, Year};
use crate::{Error, Result, Warning};

/// The keys with each series' type and columns filled in, the data, and the warnings.
pub fn read(keys: &Aspic, file: &File) -> Result<(Aspic, ProductionData, Vec<Warning>)> {
    let in_file = |error: Error| error.in_file(&file.path);
    let options = ReadOptions { sheet: keys.sheet.clone(), decimal_mark: keys.decimal_mark };
    let (table, year) = yearly_table(&file.bytes, &options).map_err(in_file)?;
    let (mut keys, mut warnings) = (keys.clone(), table.notes.clone());
    if keys.series.is_empty() {
        let (name, series) = only_series(&table).map_err(in_file)?;
        warnings.extend(unread_columns(&table, &name, &series).map(|text| Warning::note("unused_columns", text)));
        keys.series.insert(name, series);
    }
    fill_in(&mut keys)?;
    let (years, rows) = unbroken(rows_by_year(&table, year, keys.years).map_err(in_file)?).map_err(in_file)?;
    let (model, mut faults) = (keys.over(Production::default()), Faults::default());
    let has_fishery = keys.series.values().any(|series| series.catch.is_some());
    let lone = keys.catch.clone().or((!has_fishery).then(|| "catch".to_owned())).map(|catch| {
        (catch.clone(), SeriesKeys { kind: Some(SeriesType::CC), catch: Some(catch), ..SeriesKeys::default() })
    });
    let all = keys.series.iter().chain(lone.iter().map(|(name, keys)| (name, keys)));
    let series = all.filter_map(|(name, keys)| faults.keep(series(&table, years, &rows, name, keys)));
    let data = ProductionData::new(years, series.collect()).ending_with_catches();
    faults.finish().and_then(|()| check(&data, &rows, &model)).map_err(in_file)?;
    Ok((keys, data, warnings))
}

/// Refuses each record that `model` cannot use, at its line.
fn check(data: &ProductionData, rows: &[&Row], model: &Production) -> Result<()> {
    let mut faults = Faults::default();
    for series in &data.series {
        if faults.keep(series.check_cv(model)).is_some() {
            for (year, row) in data.years.iter().zip(rows) {
                let place = |error: Error| error.each(|fault| fault.line.clone_from(&row.error("").faults[0].line));
                faults.keep(series.check(year, model).map_err(place));
            }
        }
    }
    faults.finish()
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
        heading == name || series.catch.as_ref() == Some(heading) || is_cv || is_among(heading, YEAR)
    };
    let unread: Vec<String> =
        table.headings().into_iter().filter(|heading| !heading.is_empty() && !is_read(heading)).collect();
    (!unread.is_empty())
        .then(|| format!("columns that are not used, since `series` does not name them: {}", list_some(unread)))
}

fn fill_in(keys: &mut Aspic) -> Result<()> {
    let (count, mut catches) =
        (keys.series.len(), Vec::from_iter(keys.catch.as_ref().map(|catch| catch.to_lowercase())));
    if keys.catch.as_ref().is_some_and(|catch| keys.series.contains_key(catch)) {
        return Err(Error::setting("catch", "a series has this name too; leave that series out, or rename it"));
    }
    let is_alone = count == 1 && catches.is_empty();
    if count > FLEETS {
        return Err(Error::setting("series", format!("{count} series are more than the limit of {FLEETS}")));
    }
    for (name, series) in &mut keys.series {
        let refuse = |message: String| Err(Error::setting("catch", message).in_keys(["series", name]));
        let usual = if series.catch.is_some() || is_alone { SeriesType::CC } else { SeriesType::I1 };
        let kind = *series.kind.get_or_insert(usual);
        let column = series.column.get_or_insert_with(|| name.clone()).to_lowercase();
        if !kind.is_fishery() && series.catch.is_some() {
            return refuse(format!("a series of type {} has no catch; the types CC and CE do", kind.code()));
        }
        if kind.is_fishery() {
            let catch = series.catch.get_or_insert_with(|| "catch".to_owned()).to_lowercase();
            if catch == column {
                let error =
                    Error::new(format!("the column `{catch}` cannot be both its catch and its {}", kind.column_name()));
                let help =
                    "set `column`; for a catch with no index, leave this series out and set the step's own `catch`";
                return Err(error.help(help).in_keys(["series", name]));
            }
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

/// The years of rows that must have no gap, and the rows.
fn unbroken(rows: Vec<(Year, &Row)>) -> Result<(Span, Vec<&Row>)> {
    if let Some([(before, _), (year, row)]) = rows.windows(2).find(|pair| pair[1].0 > pair[0].0 + 1) {
        return Err(row.error(format!("there is no row for {}", Span::new(before + 1, year - 1))));
    }
    Ok((Span::new(rows[0].0, rows[rows.len() - 1].0), rows.into_iter().map(|row| row.1).collect()))
}

fn series(table: &PlainTable, years: Span, rows: &[&Row], name: &str, keys: &SeriesKeys) -> Result<Series> {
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
    faults.finish().map(|()| Series::from_rows(name.to_owned(), keys.kind.unwrap_or(SeriesType::I1), years, &numbers))
}
