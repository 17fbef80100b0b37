use std::ops::{Index, IndexMut};

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::{Age, Span, Year, present, same_values};

/// Values by year and age, indexed as `table[(year, age)]`. Indexing outside the table panics.
///
/// ```
/// # use otolith_core as otolith;
/// use otolith::stock::{AgeTable, Span};
///
/// let table = AgeTable::from_fn(Span::new(2001, 2003), Span::new(1, 4), |_, age| f64::from(age));
/// assert_eq!(table[(2002, 3)], 3.0);
/// assert_eq!(table.get(2004, 3), None);
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AgeTable {
    years: Span,
    ages: Span,
    values: Array2<f64>,
}

impl AgeTable {
    /// A table filled year by year from `value(year, age)`.
    pub fn from_fn(years: Span, ages: Span, mut value: impl FnMut(Year, Age) -> f64) -> Self {
        let values = Array2::from_shape_fn((years.len(), ages.len()), |(y, a)| {
            value(years.first + y as Year, ages.first + a as Age)
        });
        Self { years, ages, values }
    }

    /// A table with `value` in every cell.
    pub fn filled(years: Span, ages: Span, value: f64) -> Self {
        Self::from_fn(years, ages, |_, _| value)
    }

    /// The table's years.
    pub fn years(&self) -> Span {
        self.years
    }

    /// The table's ages.
    pub fn ages(&self) -> Span {
        self.ages
    }

    /// The value, unless it is missing or outside the table.
    #[inline]
    pub fn get(&self, year: Year, age: Age) -> Option<f64> {
        present(*self.values.get((self.years.offset(year), self.ages.offset(age)))?)
    }

    /// The same values over other years and ages; cells that this table lacks are missing.
    pub fn window(&self, years: Span, ages: Span) -> Self {
        Self::from_fn(years, ages, |year, age| self.get(year, age).unwrap_or(f64::NAN))
    }

    /// Every `(year, age, value)` that is not missing, year by year.
    pub fn cells(&self) -> impl Iterator<Item = (Year, Age, f64)> + Clone + '_ {
        let year = move |year| self.ages.iter().filter_map(move |age| Some((year, age, self.get(year, age)?)));
        self.years.iter().flat_map(year)
    }

    /// Whether every cell is missing, as in a table that was not given.
    pub fn is_blank(&self) -> bool {
        self.values.iter().all(|value| value.is_nan())
    }

    /// The weight of these numbers in a year. An age without fish needs no weight, but the year needs some.
    #[doc(hidden)]
    pub fn weighed(&self, weights: &Self, year: Year) -> f64 {
        if self.ages.iter().all(|age| weights.get(year, age).is_none()) {
            return f64::NAN;
        }
        let with_fish = self.ages.iter().filter(|&age| self[(year, age)] != 0.0);
        with_fish.fold(0.0, |sum, age| sum + self[(year, age)] * weights[(year, age)])
    }
}

impl Index<(Year, Age)> for AgeTable {
    type Output = f64;

    #[inline]
    fn index(&self, (year, age): (Year, Age)) -> &f64 {
        &self.values[(self.years.offset(year), self.ages.offset(age))]
    }
}

impl IndexMut<(Year, Age)> for AgeTable {
    #[inline]
    fn index_mut(&mut self, (year, age): (Year, Age)) -> &mut f64 {
        &mut self.values[(self.years.offset(year), self.ages.offset(age))]
    }
}

impl PartialEq for AgeTable {
    fn eq(&self, other: &Self) -> bool {
        (self.years, self.ages) == (other.years, other.ages) && same_values(&self.values, &other.values)
    }
}
