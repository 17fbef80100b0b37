//! An FLQuant: an array by age, year, unit, season, area and iteration (Kell et al. 2007).

use super::object::Object;
use crate::error::excerpt;
use crate::formats::{limits, text};
use crate::numerics::statistics::median;
use crate::stock::{AgeTable, Span};
use crate::{Error, Result};

pub struct Quant<'a> {
    pub years: Span,
    /// `None` for a quantity of all ages together.
    pub ages: Option<Span>,
    pub units: String,
    /// Age by age within a year, and year by year within an iteration.
    values: &'a [f64],
}

impl<'a> Quant<'a> {
    /// The slot `name` of `owner`, unless it is absent or all `NA`.
    pub fn slot(owner: &'a Object, name: &str) -> Result<Option<Self>> {
        let slot = owner.get(name).filter(|slot| slot.numbers().iter().any(|value| !value.is_nan()));
        let name_slot = |error: Error| error.each(|fault| fault.message.insert_str(0, &format!("in slot `{name}`, ")));
        slot.map(Self::of).transpose().map_err(name_slot)
    }

    fn of(object: &'a Object) -> Result<Self> {
        let no_quant = || Error::new("expected an FLQuant, found something else");
        let dimensions = object.get("dimnames").ok_or_else(no_quant)?;
        let [ages, years, units, seasons, areas, ..] = dimensions.items() else { return Err(no_quant()) };
        for (what, labels) in [("units", units), ("seasons", seasons), ("areas", areas)] {
            if labels.texts().len() > 1 {
                return Err(Error::new(format!(
                    "expected values by year and age alone, found {} {what}",
                    labels.texts().len()
                ))
                .help("add them up in R first, as FLCore's `simplify` does"));
            }
        }
        if dimensions.names().first().is_some_and(|name| name.starts_with("len")) {
            return Err(Error::new("expected values by age, found them by length"));
        }
        let is_ageless = matches!(ages.texts(), [only] if only.parse::<u16>().is_err());
        let ages = if is_ageless { None } else { Some(span(ages.texts(), "ages", limits::AGES)?) };
        let (years, values) = (span(years.texts(), "years", limits::YEARS)?, object.numbers());
        if values.len() % (years.len() * ages.map_or(1, Span::len)) != 0 {
            return Err(no_quant());
        }
        if let Some(value) = values.iter().find(|value| value.is_finite() && value.abs() > limits::VALUE) {
            return Err(Error::new(format!("{value:e} is past the limit of {:e}", limits::VALUE)));
        }
        Ok(Self { years, ages, units: text::tidy(object.text("units")), values })
    }

    /// Its ages, or the one label 0.
    fn rows(&self) -> Span {
        self.ages.unwrap_or(0.into())
    }

    fn cells(&self) -> usize {
        self.years.len() * self.rows().len()
    }

    /// A table for each iteration, times `factor`.
    pub fn iterations(&self, factor: f64) -> Vec<AgeTable> {
        self.values.chunks(self.cells()).map(|values| self.table(|at| factor * values[at])).collect()
    }

    /// The median of its iterations, times `factor`.
    pub fn median(&self, factor: f64) -> AgeTable {
        self.table(|at| {
            let known = self.values[at..].iter().step_by(self.cells()).copied().filter(|value| value.is_finite());
            factor * median(&mut known.collect::<Vec<f64>>())
        })
    }

    /// Whether its iterations differ.
    pub fn varies(&self) -> bool {
        let differ = |(one, other): (&f64, &f64)| one != other && !(one.is_nan() && other.is_nan());
        self.values.iter().zip(&self.values[self.cells()..]).any(differ)
    }

    fn table(&self, value: impl Fn(usize) -> f64) -> AgeTable {
        let (years, ages) = (self.years, self.rows());
        AgeTable::from_fn(years, ages, |year, age| {
            Some(value(years.offset(year) * ages.len() + ages.offset(age)))
                .filter(|value| value.is_finite())
                .unwrap_or(f64::NAN)
        })
    }
}

/// Labels that count up by one.
fn span(labels: &[String], what: &str, limit: usize) -> Result<Span> {
    let number = |label: &String| label.trim_end_matches('+').parse::<u16>().ok().map(i32::from);
    let first = labels.first().and_then(number).unwrap_or(0);
    if let Some((label, _)) = labels.iter().zip(first..).find(|&(label, expected)| number(label) != Some(expected)) {
        return Err(Error::new(format!(
            "expected {what} that count up by one, found `{}`",
            excerpt(&text::tidy(label), 30)
        )));
    }
    if labels.is_empty() {
        return Err(Error::new(format!("expected {what}, found none")));
    }
    limits::check_span(Span::new(first, first + labels.len() as i32 - 1), what, limit)
}
