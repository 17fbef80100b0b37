//! Looks for what is probably a mistake in a stock's data, before any model sees them.

mod consistency;
mod jumps;
mod totals;
mod values;

use super::{Age, Span, Stock, Year};
use crate::Warning;
use crate::error::list_some;

impl Stock {
    /// A warning for each kind of probable mistake that the data show.
    #[doc(hidden)]
    pub fn screening(&self) -> Vec<Warning> {
        let by_kind = [
            ("missing_values", values::missing(self)),
            ("impossible_biology", values::impossible(self)),
            ("weights_in_grams", values::in_grams(self)),
            ("no_catch", values::absent_catches(self)),
            ("idle_fleet", values::idle_fleets(self)),
            ("sum_of_products", totals::suspicions(self)),
            ("huge_catch", totals::too_large(self).into_iter().collect()),
            ("tenfold_jump", jumps::from_year_to_year(self)),
            ("stray_catch", jumps::single_catches(self).into_iter().collect()),
        ];
        by_kind
            .into_iter()
            .flat_map(|(name, texts)| texts.into_iter().map(move |text| Warning::note(name, text)))
            .collect()
    }

    /// Names the cells in the catch years that meet a test, if any do. Years with the same ages are named together.
    pub(crate) fn cells_where(&self, test: impl Fn((Year, Age)) -> bool) -> Option<String> {
        self.cells_at(|year| self.ages().iter().filter(|&age| test((year, age))).collect())
    }

    /// Names the cells at the ages that `ages_in` gives for each catch year.
    fn cells_at(&self, ages_in: impl Fn(Year) -> Vec<Age>) -> Option<String> {
        let by_year: Vec<(Year, Vec<Age>)> = self.years().iter().map(|year| (year, ages_in(year))).collect();
        let named = by_year.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1.is_empty()).map(|run| {
            let years = Span::new(run[0].0, run[run.len() - 1].0);
            match &run[0].1[..] {
                ages if self.ages().iter().all(|age| ages.contains(&age)) => format!("{years} (all ages)"),
                [age] => format!("{years} (age {age})"),
                ages => format!("{years} (ages {})", runs(ages).unwrap_or_default()),
            }
        });
        some_of(named)
    }

    /// Names the catch years that meet a test, if any do.
    fn years_where(&self, test: impl Fn(Year) -> bool) -> Option<String> {
        runs(&self.years().iter().filter(|&year| test(year)).collect::<Vec<_>>())
    }
}

/// Ascending years or ages as "1, 3 to 5", if there are any.
fn runs(labels: &[i32]) -> Option<String> {
    some_of(labels.chunk_by(|a, b| a + 1 == *b).map(|run| Span::new(run[0], run[run.len() - 1])))
}

fn some_of<T: std::fmt::Display>(items: impl IntoIterator<Item = T>) -> Option<String> {
    Some(list_some(items)).filter(|named| !named.is_empty())
}

/// The median of the finite values, or NaN.
fn typical(values: impl IntoIterator<Item = f64>) -> f64 {
    crate::numerics::statistics::median(&mut values.into_iter().filter(|value| value.is_finite()).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests;
