//! The years, ages and data that a population model works on.

use super::Tasacs;
use super::by_cell::Cell;
use crate::stock::{Age, AgeTable, BiomassKind, Span, Stock, Year};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub model: &'a Tasacs,
    pub stock: &'a Stock,
    /// The model years, which may run past the catches.
    pub years: Span,
    pub catch_years: Span,
    pub true_ages: Span,
}

impl<'a> Frame<'a> {
    pub fn new(model: &'a Tasacs, stock: &'a Stock, last_year: Year) -> Self {
        let catch_years = stock.years();
        Self { model, stock, years: Span::new(catch_years.first, last_year), catch_years, true_ages: stock.true_ages() }
    }

    /// The model years after the last catch, which may be none.
    pub fn later_years(&self) -> Span {
        Span::new(self.catch_years.last + 1, self.years.last)
    }

    /// The ages of Fbar, with the oldest true age for the plus group, whose F it shares.
    pub fn reference_ages(&self) -> impl Iterator<Item = Age> + Clone + use<> {
        let oldest = self.true_ages.last;
        self.stock.fbar_ages.iter().map(move |age| age.min(oldest))
    }

    /// The catch, or zero where it is missing.
    #[inline]
    pub fn catch(&self, cell: Cell) -> f64 {
        self.stock.catch_numbers[cell].max(0.0)
    }

    /// A biological value. After the catches, the latest one stands in where there is none.
    pub fn biology(&self, table: &AgeTable, (year, age): Cell) -> f64 {
        let earliest = year.min(self.catch_years.last);
        (earliest..=year).rev().find_map(|year| table.get(year, age)).unwrap_or(f64::NAN)
    }

    /// Whether the biology is complete enough to give this biomass in `year`.
    pub fn gives_biomass(&self, kind: BiomassKind, year: Year) -> bool {
        let stock = self.stock;
        stock.ages().iter().all(|age| {
            let [weight, maturity, of_f, of_m] = self.spawning_biology((year, age));
            match kind {
                BiomassKind::Total => weight.is_finite(),
                BiomassKind::Ssb => maturity == 0.0 || (weight + maturity + of_f + of_m).is_finite(),
            }
        })
    }

    /// Stock weight, maturity, and the shares of F and of M before spawning.
    pub fn spawning_biology(&self, cell: Cell) -> [f64; 4] {
        let stock = self.stock;
        [&stock.stock_weights, &stock.maturity, &stock.f_before_spawning, &stock.m_before_spawning]
            .map(|table| self.biology(table, cell))
    }

    /// The last cell of each cohort: the last catch year from the oldest age down, then the oldest age back in time.
    pub fn cohort_ends(&self) -> impl Iterator<Item = Cell> + use<> {
        let (last, oldest) = (self.catch_years.last, self.true_ages.last);
        let earlier = (self.catch_years.first..last).rev().map(move |year| (year, oldest));
        self.true_ages.iter().rev().map(move |age| (last, age)).chain(earlier)
    }

    /// A cohort's cells, from the given one back to its first.
    pub fn back_from(&self, (year, age): Cell) -> impl Iterator<Item = Cell> + use<> {
        (0..=(year - self.years.first).min(age - self.true_ages.first)).map(move |back| (year - back, age - back))
    }

    /// The years of each selection pattern.
    pub fn selection_periods(&self) -> Vec<Span> {
        let starts = |year: &Year| *year == self.years.first || self.model.selection_shifts.contains(year);
        let firsts: Vec<Year> = self.catch_years.iter().filter(starts).collect();
        let lasts = firsts.iter().skip(1).map(|first| first - 1).chain([self.catch_years.last]);
        firsts.iter().zip(lasts).map(|(&first, last)| Span::new(first, last)).collect()
    }
}
