//! A population moved forward a year at a time, under averaged biology and an averaged F pattern.

use crate::Result;
use crate::models::catch_equation::caught_share;
use crate::numerics::{exp, statistics::mean};
use crate::stock::{AgeTable, Assessment, Span, Stock};

/// What holds at one age in a projected year.
#[derive(Clone, Copy, Debug)]
pub struct AgeSchedule {
    /// F at a multiplier of 1.
    pub f: f64,
    pub m: f64,
    pub catch_weight: f64,
    pub stock_weight: f64,
    pub maturity: f64,
    pub f_before_spawning: f64,
    pub m_before_spawning: f64,
}

#[derive(Clone, Debug)]
pub struct Schedule {
    pub ages: Vec<AgeSchedule>,
    pub plus_group: bool,
    /// Fbar at a multiplier of 1.
    pub fbar: f64,
}

impl Schedule {
    /// Refuses a stock that lacks, in `years`, something that a projection needs.
    pub fn check(stock: &Stock, years: Span) -> Result<()> {
        let needed = [
            (&stock.catch_weights, "catch weights"),
            (&stock.stock_weights, "stock weights"),
            (&stock.maturity, "maturities"),
            (&stock.f_before_spawning, "proportions of F before spawning"),
            (&stock.m_before_spawning, "proportions of M before spawning"),
        ];
        needed.into_iter().try_for_each(|(table, what)| stock.require(table, years, what, "a projection"))
    }

    /// Plain means over `years`.
    pub fn averaged(stock: &Stock, assessment: &Assessment, years: Span) -> Self {
        let at_age = |age| {
            let average = |table: &AgeTable| mean(years.iter().map(|year| table[(year, age)]));
            AgeSchedule {
                f: average(&assessment.f),
                m: average(&stock.natural_mortality),
                catch_weight: average(&stock.catch_weights),
                stock_weight: average(&stock.stock_weights),
                maturity: average(&stock.maturity),
                f_before_spawning: average(&stock.f_before_spawning),
                m_before_spawning: average(&stock.m_before_spawning),
            }
        };
        Self {
            ages: stock.ages().iter().map(at_age).collect(),
            plus_group: stock.plus_group,
            fbar: mean(years.iter().map(|year| assessment.fbar(stock, year))),
        }
    }

    pub fn catch(&self, n: &[f64], multiplier: f64) -> f64 {
        self.ages.iter().zip(n).map(|(age, n)| n * caught_share(multiplier * age.f, age.m) * age.catch_weight).sum()
    }

    pub fn ssb(&self, n: &[f64], multiplier: f64) -> f64 {
        let spawners = |(age, n): (&AgeSchedule, &f64)| {
            let before_spawning = multiplier * age.f * age.f_before_spawning + age.m * age.m_before_spawning;
            n * exp(-before_spawning) * age.stock_weight * age.maturity
        };
        self.ages.iter().zip(n).map(spawners).sum()
    }

    /// The numbers at the start of the next year.
    pub fn advance(&self, n: &[f64], multiplier: f64, recruits: f64) -> Vec<f64> {
        let survivors = self.ages.iter().zip(n).map(|(age, n)| n * exp(-multiplier * age.f - age.m));
        std::iter::once(recruits).chain(survivors).enumerate().fold(
            Vec::with_capacity(n.len()),
            |mut next, (age, number)| {
                if age < n.len() {
                    next.push(number);
                } else if self.plus_group {
                    next[age - 1] += number;
                }
                next
            },
        )
    }
}
