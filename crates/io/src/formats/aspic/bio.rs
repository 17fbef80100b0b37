//! The `.bio` file, which hands each trial's trajectory to a projection, and the `.prb` file that extends it.

use rayon::prelude::*;

use super::codes::code;
use super::columns::scientific;
use super::input::MOST_TRIALS;
use super::lines::{Line, Lines};
use crate::Result;
use crate::formats::{binary, limits::YEARS};
use crate::models::production::{CurveFamily, Trajectories, Trajectory};
use crate::stock::{Span, Year};

const SHAPES: [(&str, CurveFamily); 3] =
    [("L", CurveFamily::Logistic), ("F", CurveFamily::Fox), ("G", CurveFamily::Generalised)];

pub fn read_bio(text: &str) -> Result<Trajectories> {
    binary::require_text(text.as_bytes())?;
    // The title is not quoted, and may be blank or look like a comment.
    let title = text.lines().next().unwrap_or_default().trim().to_owned();
    let mut lines = Lines::new(text);
    if lines.peek().is_some_and(|line| line.text().trim() == title) {
        lines.next("the title")?;
    }
    let mut line = lines.next("the number of trials and the letter of the shape")?;
    let (count, shape) = (line.count("the number of trials", 1..=MOST_TRIALS)?, line.code("the shape", &SHAPES)?);
    let first = lines.next("the first year")?.count("the first year", 0..=9999)?;
    let mut line = lines.next("the year after the data, and the last year's catch")?;
    let years = Span::new(first as Year, line.count("the year", first + 1..=first + YEARS)? as Year - 1);
    let last_catch = line.real_from_zero("the catch")?;
    let trials = (1..=count).map(|number| read_trial(&mut lines, number, years.len())).collect::<Result<_>>()?;
    Ok(Trajectories { title, shape, years, last_catch, trials })
}

pub fn write_bio(stocks: &Trajectories) -> String {
    let mut text = heading(stocks, stocks.years.first);
    scientific(&mut text, stocks.last_catch, 12, 3);
    text + "\n" + &rows(stocks, 0, &[])
}

/// The years from `first` on. As in ASPICP's file, the year after the last has an F of 0.
pub fn write_prb(stocks: &Trajectories, first: Year) -> String {
    heading(stocks, first) + "\n" + &rows(stocks, stocks.years.offset(first), &[0.0])
}

fn heading(stocks: &Trajectories, first: Year) -> String {
    let title: String = stocks.title.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!(
        "{title:<110}\n{:>4}  {}\n{first:>4}\n{:>4}",
        stocks.trials.len(),
        code(&SHAPES, stocks.shape),
        stocks.years.last + 1
    )
}

fn rows(stocks: &Trajectories, skipped: usize, padding: &[f64]) -> String {
    let row = |benchmark: &f64, values: &[f64], padding: &[f64]| {
        let mut text = String::with_capacity(16 * (values.len() + 3));
        text.push(' ');
        let values = std::iter::once(benchmark).chain(&values[skipped..]).chain(padding);
        values.for_each(|&value| scientific(&mut text, value, 16, 8));
        text + "\n"
    };
    let rows = |trial: &Trajectory| row(&trial.bmsy, &trial.biomass, &[]) + &row(&trial.fmsy, &trial.f, padding);
    stocks.trials.par_iter().map(rows).collect::<Vec<_>>().concat()
}

fn read_trial(lines: &mut Lines, number: usize, years: usize) -> Result<Trajectory> {
    let mut line = lines.next(format!("Bmsy and {} biomasses of trial {number}", years + 1))?;
    let (bmsy, biomass) = (line.positive("Bmsy")?, all(&mut line, years + 1, |line| line.positive("a biomass"))?);
    let mut line = lines.next(format!("Fmsy and {years} values of F of trial {number}"))?;
    let (fmsy, f) = (line.positive("Fmsy")?, all(&mut line, years, |line| line.real_from_zero("an F"))?);
    Ok(Trajectory { bmsy, fmsy, biomass, f })
}

/// The `count` values that end the line.
fn all(line: &mut Line, count: usize, read: fn(&mut Line) -> Result<f64>) -> Result<Vec<f64>> {
    let values = (0..count).map(|_| read(line)).collect::<Result<_>>()?;
    if line.is_spent() { Ok(values) } else { Err(line.error("there are too many values")) }
}
