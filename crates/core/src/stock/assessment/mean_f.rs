//! The weighted means of a year's F: Darby & Flatman (1994), §6.4 and Appendix 3.

use super::Assessment;
use crate::numerics::{exp, exp_m1};
use crate::stock::{Age, Span, Stock, Year};

impl Assessment {
    /// FBARC: F over `ages`, weighted by the catch from one recruit that lives through the year's F and M.
    pub fn catch_weighted_f(&self, stock: &Stock, year: Year, ages: Span) -> f64 {
        self.mean_f_per_recruit(stock, year, ages, |f, mean_number| f * mean_number)
    }

    /// FBARP: F over `ages`, weighted by the average number left of one recruit that lives through the year's F
    /// and M.
    pub fn population_weighted_f(&self, stock: &Stock, year: Year, ages: Span) -> f64 {
        self.mean_f_per_recruit(stock, year, ages, |_, mean_number| mean_number)
    }

    /// FBARS: the multiple of the exploitation pattern `selection` that lies nearest the year's F over `ages`.
    pub fn pattern_weighted_f(&self, year: Year, ages: Span, selection: impl Fn(Age) -> f64) -> f64 {
        let products: f64 = ages.iter().map(|age| self.f[(year, age)] * selection(age)).sum();
        products / ages.iter().map(|age| selection(age) * selection(age)).sum::<f64>()
    }

    /// The recruit stays in the plus group until it dies.
    fn mean_f_per_recruit(&self, stock: &Stock, year: Year, ages: Span, weight: impl Fn(f64, f64) -> f64) -> f64 {
        let (mut alive, mut sum, mut total) = (1.0, 0.0, 0.0);
        for age in ages {
            let f = self.f[(year, age)];
            let z = f + stock.natural_mortality[(year, age)];
            let dying = if age > stock.true_ages().last { 1.0 } else { -exp_m1(-z) };
            let weight = weight(f, if z > 0.0 { alive * dying / z } else { alive });
            (alive, sum, total) = (alive * exp(-z), sum + weight * f, total + weight);
        }
        if total == 0.0 { 0.0 } else { sum / total }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::LN_2;

    use super::*;
    use crate::stock::AgeTable;

    const AGES: Span = Span::new(1, 2);

    /// Without M, half the recruit is caught at age 1 and three quarters of the rest at age 2.
    fn halved_then_quartered() -> (Stock, Assessment) {
        let filled = |value| AgeTable::filled(2000.into(), AGES, value);
        let f = AgeTable::from_fn(2000.into(), AGES, |_, age| f64::from(age) * LN_2);
        (Stock::new(filled(1.0), filled(0.0)), Assessment::new(filled(1.0), f))
    }

    #[test]
    fn the_weighted_means_match_hand_calculations() {
        let (stock, fit) = halved_then_quartered();
        assert!((fit.catch_weighted_f(&stock, 2000, AGES) / LN_2 - (0.5 + 2.0 * 0.375) / 0.875).abs() < 1e-14);
        assert!((fit.population_weighted_f(&stock, 2000, AGES) / LN_2 - 0.875 / (0.5 + 0.1875)).abs() < 1e-14);
        assert!((fit.pattern_weighted_f(2000, AGES, |age| [1.0, 3.0][AGES.offset(age)]) / LN_2 - 0.7).abs() < 1e-14);
    }

    #[test]
    fn the_plus_group_keeps_the_recruit_until_it_is_caught() {
        let (mut stock, fit) = halved_then_quartered();
        stock.plus_group = true;
        assert!((fit.catch_weighted_f(&stock, 2000, AGES) / LN_2 - 1.5).abs() < 1e-14);
    }
}
