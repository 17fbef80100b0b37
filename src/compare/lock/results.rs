//! The headline results of a step.
//!
//! They come from the tables that users' scripts read, whose names never change. Counts of iterations and the like are
//! left out, since a newer otolith may reach the same answer by another route. A name here is in people's lock files,
//! so more may be added, and none changed.

use serde_json::{Map, Value};

use crate::models::{Data, Fit, Model};
use crate::numerics::statistics::mean;
use crate::pipeline::Finished;
use crate::steps::any_fit::{Analysis, FITS, analyse};
use crate::{Result, stock::Year};

/// A table, the column that names its rows, and the columns to record. One with years gives its last.
const TABLES: &[(&str, &str, &[&str])] = &[
    ("estimates", "quantity", &["value"]),
    ("limits", "quantity", &["lower", "upper"]),
    ("mohn", "quantity", &["rho"]),
    ("intervals", "quantity", &["lower", "upper"]),
    ("assumptions", "quantity", &["value"]),
    ("scenarios", "scenario", &["catch", "ssb_next"]),
    ("trajectory", "", &["b_bmsy", "f_fmsy"]),
    ("runs", "run", &["ssb", "fbar", "b_bmsy", "f_fmsy"]),
];

/// Keys of `result.json`.
const RESULTS: &[&str] = &["advice", "advice_year", "advised_catch"];

/// Ten significant digits, which are more than any tolerance needs and few enough to read.
fn rounded(value: f64) -> Option<Value> {
    format!("{value:.9e}").parse::<f64>().ok().filter(|value| value.is_finite()).map(Value::from)
}

pub fn headline(step: &Finished) -> Map<String, Value> {
    let mut results = Map::new();
    if step.kind.gives_any(FITS) {
        results.extend(analyse(step, Status).unwrap_or_default());
    }
    for &key in RESULTS {
        let Some(value) = step.output.results.get(key).filter(|value| value.is_string() || value.is_number()) else {
            continue;
        };
        results.insert(
            key.to_owned(),
            value.as_f64().filter(|_| value.is_f64()).and_then(rounded).unwrap_or(value.clone()),
        );
    }
    for &(table, row, columns) in TABLES {
        if let Some(csv) = step.output.files.get(&format!("{table}.csv")) {
            results.extend(cells(table, csv, row, columns).unwrap_or_default());
        }
    }
    results
}

struct Status;

impl Analysis for Status {
    type Result = Map<String, Value>;

    /// Each quantity in the last year, and its mean over all years, which a change to the history would move.
    fn analyse<M: Model>(self, _model: &M, data: &M::Data, fit: &Fit) -> Result<Self::Result> {
        let last: Year = data.years().last;
        let mut results = Map::from_iter([("last_year".to_owned(), last.into())]);
        for trend in fit.status_trends() {
            let (name, known) = (trend.quantity.name(), data.years().iter().filter_map(|year| trend.values.get(year)));
            results.extend(trend.values.get(last).and_then(rounded).map(|value| (name.to_owned(), value)));
            results.extend(rounded(mean(known)).map(|value| (format!("mean_{name}"), value)));
        }
        Ok(results)
    }
}

/// The cells as `table.row.column`. Rows come in order of year, so a later one replaces an earlier.
fn cells(table: &str, csv: &[u8], row: &str, columns: &[&str]) -> csv::Result<Map<String, Value>> {
    let mut reader = csv::Reader::from_reader(csv);
    let (header, mut cells) = (reader.headers()?.clone(), Map::new());
    for record in reader.records() {
        let record = record?;
        let field = |name: &str| record.get(header.iter().position(|column| column == name)?);
        for &column in columns {
            let parts = [Some(table), field(row), (columns.len() > 1).then_some(column)];
            let name = parts.into_iter().flatten().collect::<Vec<_>>().join(".");
            cells.extend(field(column).and_then(|text| rounded(text.parse().ok()?)).map(|value| (name, value)));
        }
    }
    Ok(cells)
}
