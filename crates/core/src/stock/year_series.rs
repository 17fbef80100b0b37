use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use super::{Span, Year, present, same_values};

/// One value a year, indexed as `series[year]`. Indexing outside the series panics.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct YearSeries {
    years: Span,
    values: Vec<f64>,
}

impl YearSeries {
    /// A series filled from `value(year)`.
    pub fn from_fn(years: Span, value: impl FnMut(Year) -> f64) -> Self {
        Self { years, values: years.iter().map(value).collect() }
    }

    /// The series' years.
    pub fn years(&self) -> Span {
        self.years
    }

    /// The value, unless it is missing or outside the series.
    #[inline]
    pub fn get(&self, year: Year) -> Option<f64> {
        present(*self.values.get(self.years.offset(year))?)
    }

    /// The same values over other years; years that this series lacks are missing.
    pub fn window(&self, years: Span) -> Self {
        Self::from_fn(years, |year| self.get(year).unwrap_or(f64::NAN))
    }

    /// Every `(year, value)`, with NaN where the value is missing.
    pub fn iter(&self) -> impl Iterator<Item = (Year, f64)> + Clone + '_ {
        self.years.iter().zip(self.values.iter().copied())
    }
}

impl Index<Year> for YearSeries {
    type Output = f64;

    #[inline]
    fn index(&self, year: Year) -> &f64 {
        &self.values[self.years.offset(year)]
    }
}

impl IndexMut<Year> for YearSeries {
    #[inline]
    fn index_mut(&mut self, year: Year) -> &mut f64 {
        &mut self.values[self.years.offset(year)]
    }
}

impl PartialEq for YearSeries {
    fn eq(&self, other: &Self) -> bool {
        self.years == other.years && same_values(&self.values, &other.values)
    }
}
