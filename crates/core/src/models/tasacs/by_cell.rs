use std::ops::{Index, IndexMut};

use crate::stock::{Age, Span, Year};

/// A year and an age.
pub type Cell = (Year, Age);

/// Anything by year and age, as `AgeTable` holds numbers.
#[derive(Clone, Debug)]
pub struct ByCell<T> {
    pub years: Span,
    pub ages: Span,
    items: Vec<T>,
}

/// Every cell, year by year.
pub fn cells(years: Span, ages: Span) -> impl Iterator<Item = Cell> + Clone {
    years.iter().flat_map(move |year| ages.iter().map(move |age| (year, age)))
}

impl<T> ByCell<T> {
    pub fn from_fn(years: Span, ages: Span, mut item: impl FnMut(Cell) -> T) -> Self {
        let mut items = Vec::with_capacity(years.len() * ages.len());
        cells(years, ages).for_each(|cell| items.push(item(cell)));
        Self { years, ages, items }
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> + Clone + use<T> {
        cells(self.years, self.ages)
    }

    pub fn get(&self, cell: Cell) -> Option<&T> {
        (self.years.contains(cell.0) && self.ages.contains(cell.1)).then(|| &self[cell])
    }

    #[inline]
    fn position(&self, (year, age): Cell) -> usize {
        ((year - self.years.first) * (self.ages.last - self.ages.first + 1) + age - self.ages.first) as usize
    }
}

impl<T> Index<Cell> for ByCell<T> {
    type Output = T;

    #[inline]
    fn index(&self, cell: Cell) -> &T {
        &self.items[self.position(cell)]
    }
}

impl<T> IndexMut<Cell> for ByCell<T> {
    #[inline]
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        let position = self.position(cell);
        &mut self.items[position]
    }
}
