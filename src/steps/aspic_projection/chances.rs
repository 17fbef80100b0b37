//! The Kobe strategy matrix: for each constant catch and year, the chance of a healthy stock, lightly fished.

use crate::models::production::projection::Management;
use crate::models::production::projection::{Projection, Stocks};
use crate::report::{Format, Table};
use crate::steps::draft::Draft;
use crate::stock::Year;

/// The report's table shows no more years than this.
const COLUMNS: usize = 15;

/// From 0 to about 1.5 MSY, in at most ten steps of 1, 2, 2.5 or 5 times a power of ten.
pub fn round_catches(stocks: &Stocks) -> Vec<f64> {
    let top = 1.5 * stocks.history.trials[0].bmsy * stocks.history.trials[0].fmsy;
    let power = libm::log10(top / 10.0).floor().clamp(-300.0, 300.0) as i32 - 1;
    // Parsing gives the round number itself, where multiplying would give its neighbour.
    let round = |digits: u32| format!("{digits}e{power}").parse().unwrap_or(0.0);
    let step = [10, 20, 25, 50].into_iter().find(|&step| 10.0 * round(step) >= top).unwrap_or(100);
    (0..=10).map(|count| round(count * step)).take_while(|&catch| catch <= top + 0.5 * round(step)).collect()
}

/// Each catch takes the place of `plan` after its first `interim` years, and meets the same random draws.
pub fn add(
    draft: &mut Draft,
    stocks: &Stocks,
    plan: &[Management],
    interim: usize,
    catches: &[f64],
    projection: Projection,
) {
    let chances = |&catch: &f64| {
        let mut plan = plan.to_vec();
        plan[interim..].fill(Management::Catch(catch));
        (catch, stocks.chances(&stocks.project(&plan, projection)))
    };
    let matrix: Vec<(f64, Vec<[f64; 3]>)> = catches.iter().map(chances).collect();
    let year = |position: usize| stocks.history.years.last + 1 + position as Year;
    let cells = matrix.iter().flat_map(|(catch, years)| {
        (interim..plan.len()).map(move |position| (*catch, year(position), years[position]))
    });
    let long = Table::of("", cells)
        .column("catch", "Catch", |row| row.0)
        .column("year", "Year", |row| row.1)
        .column("green", "Both", |row| row.2[2])
        .column("above_bmsy", "B > Bmsy", |row| row.2[0])
        .column("below_fmsy", "F < Fmsy", |row| row.2[1]);
    draft.csv("probabilities", &long.into());

    let caption = "The probability that B > Bmsy at the start of the year and F < Fmsy during it, for each constant catch, in the unit of the data.";
    let stride = (plan.len() - interim).div_ceil(COLUMNS);
    let mut wide = Table::of(caption, &matrix).column("catch", "Catch", |row| row.0);
    for position in (interim..plan.len()).rev().step_by(stride).rev() {
        let heading = year(position).to_string();
        wide = wide.column(&heading, &heading, |row| row.1[position][2]).shown_as(Format::Percent(0));
    }
    draft.exhibit("green", wide);
    draft.result("constant_from", year(interim));
}
