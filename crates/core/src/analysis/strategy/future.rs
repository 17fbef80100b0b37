//! All that chance decides in one replicate. Every rule and every alternative meets the same.

use super::index_rule::INDEX_YEARS;
use super::{Alternative, Strategy};
use crate::analysis::ensemble::Population;
use crate::analysis::equilibrium::{Noise, conditions::Conditions, recruits::Parentage};
use crate::analysis::stock_recruit::Curve;
use crate::dynamics::{Biology, Engine, Pattern, age_by_a_year};
use crate::numerics::{exp, random::Stream};
use crate::stock::{AgeTable, Stock, Year};

/// Each has a random stream of its own in each replicate, so that a change to one leaves the others' draws alone.
#[derive(Clone, Copy)]
pub enum Chance {
    Pairs,
    Conditions,
    Recruitment,
    Stock,
    Advice,
    Implementation,
    Index,
    Sampling,
    Survival,
}

impl Chance {
    pub fn stream(self, seed: u64, replicate: usize) -> Stream {
        Stream::new(seed, (replicate as u64) << 8 | self as u64)
    }
}

/// What the replicates share.
pub struct Origin<'a> {
    pub settings: Strategy,
    pub stock: &'a Stock,
    pub conditions: Conditions,
    pub parentage: Parentage,
    pub breakpoint: Option<f64>,
    /// The standard deviation of ln N about the expected survivors, by age. Only a state-space model has it.
    pub survival_sd: &'a [f64],
    pub seed: u64,
}

/// One replicate. Its series count the years from the intermediate year.
pub struct Future<'a> {
    pub number: usize,
    pub past: Population,
    /// Numbers at the start of the intermediate year. The first age is empty unless the fit estimates it.
    pub start: Vec<f64>,
    pub curve: Curve,
    biologies: Vec<Biology>,
    patterns: &'a [Pattern],
    /// The positions of each year's biology and pattern.
    drawn: Vec<(usize, usize)>,
    /// Recruitment as a multiple of the curve's.
    pub recruitment_factors: Vec<f64>,
    /// For each year, the numbers at its end as multiples of the expected survivors. They may be empty.
    pub survival_factors: Vec<Vec<f64>>,
    pub stock_factors: Vec<f64>,
    pub advice_factors: Vec<f64>,
    pub implementation_factors: Vec<f64>,
    /// Standard normal. These start in the last assessed years.
    pub index_draws: Vec<f64>,
}

impl<'a> Future<'a> {
    pub fn new(origin: &'a Origin, alternative: &Alternative, number: usize, past: Population) -> Self {
        let Origin { settings, stock, conditions, parentage, .. } = origin;
        let (count, stream) = (settings.years as usize + 1, |chance: Chance| chance.stream(origin.seed, number));
        let normals = |chance, count| {
            let mut random = stream(chance);
            (0..count).map(move |_: usize| random.normal())
        };
        let factors = |chance, noise: Option<Noise>, bias: f64| {
            noise.unwrap_or_default().series(normals(chance, count)).map(|error| bias * exp(error)).collect()
        };
        let recruiter = parentage.best(&parentage.resampled(&mut stream(Chance::Pairs)), origin.breakpoint);
        let residuals = recruiter.residuals(normals(Chance::Recruitment, count)).enumerate();
        let own_m = past.natural_mortality.as_deref();
        let true_biology = |assumed: &Biology| {
            let m = own_m.map_or_else(|| assumed.ages.iter().map(|age| age.m).collect(), <[f64]>::to_vec);
            assumed.with_mortality(&m.iter().map(|m| m * alternative.natural_mortality).collect::<Vec<_>>())
        };
        let (mut random, mut lot) = (stream(Chance::Conditions), stream(Chance::Survival));
        let mut luck = || origin.survival_sd.iter().map(|sd| exp(sd * lot.normal())).collect();
        Self {
            number,
            start: numbers_after_catches(stock, &past.n, &past.f, own_m),
            curve: recruiter.curve,
            biologies: conditions.biologies.iter().map(true_biology).collect(),
            patterns: &conditions.patterns,
            drawn: (0..count).map(|_| conditions.draw(&mut random)).collect(),
            recruitment_factors: residuals.map(|(year, error)| alternative.recruitment_in(year) * exp(error)).collect(),
            survival_factors: (0..count).map(|_| luck()).collect(),
            stock_factors: factors(Chance::Stock, settings.stock_error, settings.stock_bias.unwrap_or(1.0)),
            advice_factors: factors(Chance::Advice, settings.advice_error, 1.0),
            implementation_factors: factors(
                Chance::Implementation,
                Some(settings.implementation_error),
                settings.implementation_bias,
            ),
            index_draws: normals(Chance::Index, INDEX_YEARS + count).collect(),
            past,
        }
    }

    pub fn conditions(&self, elapsed: usize) -> (&Biology, &Pattern) {
        (&self.biologies[self.drawn[elapsed].0], &self.patterns[self.drawn[elapsed].1])
    }

    pub fn engine(&self, elapsed: usize) -> Engine<'_> {
        let (biology, pattern) = self.conditions(elapsed);
        Engine::new(biology, pattern)
    }
}

/// Estimated numbers at the start of the year after the stock's last catches. The first age is empty unless the
/// estimates reach that year.
pub fn numbers_after_catches(stock: &Stock, n: &AgeTable, f: &AgeTable, own_m: Option<&[f64]>) -> Vec<f64> {
    let (ages, last) = (stock.ages(), stock.years().last);
    let in_year = |year: Year| ages.iter().map(|age| n[(year, age)]).collect::<Vec<_>>();
    if n.years().contains(last + 1) {
        return in_year(last + 1);
    }
    let mut numbers = in_year(last);
    age_by_a_year(&mut numbers, stock.plus_group, |position| {
        let cell = (last, ages.first + position as i32);
        exp(-f[cell] - own_m.map_or(stock.natural_mortality[cell], |m| m[position]))
    });
    numbers
}
