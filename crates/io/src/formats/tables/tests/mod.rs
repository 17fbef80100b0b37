mod fleets;
mod fuzz;
mod layouts;
mod workbooks;

use proptest::test_runner::{Config, RngSeed};

use super::{Content, Request};
use crate::Result;
use crate::formats::lowestoft::{DataFile, Tuning};

const NAMES: &[&str] = &["catch_numbers", "catch.n"];

fn request() -> Request<'static> {
    Request { names: NAMES, ..Request::default() }
}

fn data(bytes: impl AsRef<[u8]>, request: &Request) -> Result<DataFile> {
    Content::open(bytes.as_ref(), Some("csv"), request)?.data(request)
}

fn tuning(bytes: impl AsRef<[u8]>) -> Result<Tuning> {
    Content::open(bytes.as_ref(), Some("csv"), &request())?.tuning(&request(), "Spring")
}

/// The first year, the first age and the values year by year, with −1 where one is missing.
fn contents(file: &DataFile) -> (i32, i32, Vec<f64>) {
    let cells = file.years.iter().flat_map(|year| file.ages.iter().map(move |age| file.value(year, age)));
    (file.years.first, file.ages.first, cells.map(|value| if value.is_nan() { -1.0 } else { value }).collect())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

fn seeded() -> Config {
    Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A workbook whose cells are numbers wherever the text between two commas is one.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            for (column, cell) in (0..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}
