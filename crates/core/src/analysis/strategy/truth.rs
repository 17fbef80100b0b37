//! The operating model: the true stock of one replicate under one rule.

use super::effort::fbar_for;
use super::future::{Future, Origin};
use super::index_rule::INDEX_YEARS;
use crate::dynamics::{Biology, Pattern};
use crate::numerics::{exp_m1, ln};

/// A year that has been fished.
pub struct TrueYear<'a> {
    /// At its start.
    pub n: Vec<f64>,
    pub fbar: f64,
    pub ssb: f64,
    pub catch: f64,
    pub biology: &'a Biology,
    pub pattern: &'a Pattern,
}

impl TrueYear<'_> {
    /// F and Z, by position among the ages.
    pub fn mortality(&self, position: usize) -> (f64, f64) {
        let f = self.fbar * self.pattern.selection[position];
        (f, f + self.biology.ages[position].m)
    }

    pub fn catch_numbers(&self) -> Vec<f64> {
        let caught = |(position, n): (usize, &f64)| match self.mortality(position) {
            (0.0, _) => 0.0,
            (f, z) => n * f / z * -exp_m1(-z),
        };
        self.n.iter().enumerate().map(caught).collect()
    }
}

/// The stock at the start of a year, with its history.
pub struct Truth<'a> {
    pub future: &'a Future<'a>,
    lag: usize,
    max_fbar: f64,
    n: Vec<f64>,
    /// From the intermediate year on.
    pub years: Vec<TrueYear<'a>>,
    /// It starts far enough back for the lag and for an index rule.
    pub ssb: Vec<f64>,
    /// The log of each recruitment that was not zero, from the first assessed year on.
    pub ln_recruitment: Vec<f64>,
}

impl<'a> Truth<'a> {
    pub fn new(origin: &Origin, future: &'a Future) -> Self {
        let (years, lag) = (origin.stock.years(), origin.parentage.lag as usize);
        let past = years.last + 1 - lag.max(INDEX_YEARS) as i32..=years.last;
        let recruits = years.iter().filter_map(|year| future.past.recruitment.get(year));
        Self {
            future,
            lag,
            max_fbar: origin.settings.max_fbar,
            n: future.start.clone(),
            years: Vec::with_capacity(origin.settings.years as usize + 1),
            ssb: past.map(|year| future.past.ssb.get(year).unwrap_or(f64::NAN)).collect(),
            ln_recruitment: recruits.filter(|&recruits| recruits > 0.0).map(ln).collect(),
        }
    }

    /// Takes `catch` from the next year, or as much of it as the largest F can.
    pub fn fish(&mut self, catch: f64) {
        let (future, elapsed) = (self.future, self.years.len());
        let (engine, (biology, pattern)) = (future.engine(elapsed), future.conditions(elapsed));
        let spawned = |parents| future.recruitment_factors[elapsed] * future.curve.recruitment(parents);
        let known = match self.lag {
            _ if self.n[0] > 0.0 => Some(self.n[0]),
            0 => None,
            lag => Some(spawned(self.ssb[self.ssb.len() - lag])),
        };
        // Without a lag, this year's fishing before spawning lowers this year's recruitment.
        let recruits = |fbar| known.unwrap_or_else(|| spawned(engine.older_ssb(&self.n, fbar)));
        let from_a_recruit = |fbar| biology.ages[0].deaths_and_yield(fbar * pattern.selection[0]).1;
        let taken = |fbar| engine.harvest(&self.n, fbar).catch + (recruits(fbar) - self.n[0]) * from_a_recruit(fbar);
        let guess = self.years.last().map_or(pattern.status_quo, |year| year.fbar);
        let fbar = fbar_for(catch, taken, guess, self.max_fbar);
        let catch = if fbar < self.max_fbar { catch } else { taken(fbar) };
        self.n[0] = recruits(fbar);
        let year = TrueYear { n: self.n.clone(), fbar, ssb: engine.ssb(&self.n, fbar), catch, biology, pattern };
        self.ssb.push(year.ssb);
        self.ln_recruitment.extend((self.n[0] > 0.0).then(|| ln(self.n[0])));
        self.years.push(year);
        engine.advance(&mut self.n, fbar);
        self.n.iter_mut().zip(&future.survival_factors[elapsed]).for_each(|(n, factor)| *n *= factor);
    }
}
