//! The `.bio` file, which hands each trial's trajectory to a projection, and the `.prb` file that extends it.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::columns::scientific;
use super::input::MOST_TRIALS;
use super::lines::{Line, Lines};
use super::settings::code;
use crate::Result;
use crate::formats::limits::YEARS;
use crate::stock::{Span, Year};

/// The trajectories of a fit and of its bootstrap trials.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bio {
    pub title: String,
    pub shape: BioShape,
    /// The years with an F. Biomass goes one year further.
    pub years: Span,
    pub last_catch: f64,
    /// The first is the point estimate.
    pub trials: Vec<BioTrial>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BioShape {
    Logistic,
    Fox,
    Generalised,
}

const SHAPES: [(&str, BioShape); 3] = [("L", BioShape::Logistic), ("F", BioShape::Fox), ("G", BioShape::Generalised)];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BioTrial {
    pub bmsy: f64,
    pub fmsy: f64,
    /// At the start of each year.
    pub biomass: Vec<f64>,
    pub f: Vec<f64>,
}

impl Bio {
    pub fn read(text: &str) -> Result<Self> {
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
        let trials =
            (1..=count).map(|number| BioTrial::read(&mut lines, number, years.len())).collect::<Result<_>>()?;
        Ok(Self { title, shape, years, last_catch, trials })
    }

    pub fn to_bio(&self) -> String {
        let mut text = self.heading(self.years.first);
        scientific(&mut text, self.last_catch, 12, 3);
        text + "\n" + &self.rows(0, &[])
    }

    /// The years from `first` on. As in ASPICP's file, the year after the last has an F of 0.
    pub fn to_prb(&self, first: Year) -> String {
        self.heading(first) + "\n" + &self.rows(self.years.offset(first), &[0.0])
    }

    fn heading(&self, first: Year) -> String {
        let title: String = self.title.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
        format!(
            "{title:<110}\n{:>4}  {}\n{first:>4}\n{:>4}",
            self.trials.len(),
            code(&SHAPES, self.shape),
            self.years.last + 1
        )
    }

    fn rows(&self, skipped: usize, padding: &[f64]) -> String {
        let row = |benchmark: &f64, values: &[f64], padding: &[f64]| {
            let mut text = String::with_capacity(16 * (values.len() + 3));
            text.push(' ');
            let values = std::iter::once(benchmark).chain(&values[skipped..]).chain(padding);
            values.for_each(|&value| scientific(&mut text, value, 16, 8));
            text + "\n"
        };
        let rows = |trial: &BioTrial| row(&trial.bmsy, &trial.biomass, &[]) + &row(&trial.fmsy, &trial.f, padding);
        self.trials.par_iter().map(rows).collect::<Vec<_>>().concat()
    }
}

impl BioTrial {
    fn read(lines: &mut Lines, number: usize, years: usize) -> Result<Self> {
        let mut line = lines.next(format!("Bmsy and {} biomasses of trial {number}", years + 1))?;
        let (bmsy, biomass) = (line.positive("Bmsy")?, all(&mut line, years + 1, |line| line.positive("a biomass"))?);
        let mut line = lines.next(format!("Fmsy and {years} values of F of trial {number}"))?;
        let (fmsy, f) = (line.positive("Fmsy")?, all(&mut line, years, |line| line.real_from_zero("an F"))?);
        Ok(Self { bmsy, fmsy, biomass, f })
    }
}

/// The `count` values that end the line.
fn all(line: &mut Line, count: usize, read: fn(&mut Line) -> Result<f64>) -> Result<Vec<f64>> {
    let values = (0..count).map(|_| read(line)).collect::<Result<_>>()?;
    if line.is_spent() { Ok(values) } else { Err(line.error("there are too many values")) }
}
