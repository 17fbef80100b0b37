//! One year's states, and what follows from them: Nielsen & Berg (2014), equations 1 to 6.

use std::cell::OnceCell;

use super::problem::Problem;
use crate::numerics::laplace::{Expr, Tape};
use crate::stock::{Age, Year};

pub(super) struct Population<'a, 't> {
    problem: &'a Problem<'a>,
    tape: &'t Tape,
    pub year: Year,
    /// By age, at the start of the year.
    ln_n: Vec<Expr<'t>>,
    /// By catch fleet, and then by state.
    pub ln_f: Vec<Vec<Expr<'t>>>,
    f: Vec<Vec<Expr<'t>>>,
    z: Vec<Expr<'t>>,
    ln_mean_n: Vec<OnceCell<Expr<'t>>>,
    ln_ssb: OnceCell<Expr<'t>>,
}

impl<'a, 't> Population<'a, 't> {
    /// `states` are ln N at each age, and then each catch fleet's ln F.
    pub fn new(problem: &'a Problem, tape: &'t Tape, year: Year, mut states: impl Iterator<Item = Expr<'t>>) -> Self {
        let (ages, natural_mortality) = (problem.ages, &problem.stock.natural_mortality);
        let ln_n = states.by_ref().take(ages.len()).collect();
        let ln_f: Vec<Vec<Expr>> =
            problem.fisheries.iter().map(|own| states.by_ref().take(own.sd.len()).collect()).collect();
        let f = ln_f.iter().map(|states| states.iter().map(|state| state.exp()).collect()).collect();
        let (ln_mean_n, ln_ssb) = (vec![OnceCell::new(); ages.len()], OnceCell::new());
        let mut population = Self { problem, tape, year, ln_n, ln_f, f, z: Vec::new(), ln_mean_n, ln_ssb };
        population.z = ages.iter().map(|age| population.f(age) + natural_mortality[(year, age)]).collect();
        population
    }

    pub fn ln_n(&self, age: Age) -> Expr<'t> {
        self.ln_n[self.problem.ages.offset(age)]
    }

    /// The catch fleets that fish an age, each with its state there.
    pub fn fishing(&self, age: Age) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let position = self.problem.ages.offset(age);
        self.problem.fisheries.iter().enumerate().filter_map(move |(fleet, own)| Some((fleet, own.states[position]?)))
    }

    /// Of all catch fleets together.
    pub fn f(&self, age: Age) -> Expr<'t> {
        self.tape.sum(self.fishing(age).map(|(fleet, state)| self.f[fleet][state]))
    }

    /// ln N when the fraction `time` of the year has gone by.
    pub fn ln_n_at(&self, age: Age, time: f64) -> Expr<'t> {
        self.ln_n(age) - time * self.z[self.problem.ages.offset(age)]
    }

    /// Baranov's equation, C = F·N·(1 − e^(−Z))/Z, for a fleet that fishes the age.
    pub fn ln_catch(&self, fleet: usize, age: Age) -> Option<Expr<'t>> {
        let position = self.problem.ages.offset(age);
        let ln_f = self.ln_f[fleet][self.problem.fisheries[fleet].states[position]?];
        Some(ln_f + *self.ln_mean_n[position].get_or_init(|| self.ln_n(age) + self.z[position].ln_mean_decay()))
    }

    /// The logarithm of a sum over ages of `weight` times what `ln_part` is the logarithm of.
    fn ln_total(&self, weight: impl Fn(Age) -> f64, ln_part: impl Fn(Age) -> Expr<'t>) -> Expr<'t> {
        let ages = self.problem.ages.iter().filter(|&age| weight(age) != 0.0);
        self.tape.sum(ages.map(|age| weight(age) * ln_part(age).exp())).ln()
    }

    /// The numbers at `first` and all older ages.
    pub fn ln_number_from(&self, first: Age, time: f64) -> Expr<'t> {
        self.ln_total(|age| f64::from(age >= first), |age| self.ln_n_at(age, time))
    }

    pub fn ln_biomass(&self, time: f64) -> Expr<'t> {
        self.ln_total(|age| self.problem.stock.stock_weights[(self.year, age)], |age| self.ln_n_at(age, time))
    }

    /// At spawning time.
    pub fn ln_ssb(&self) -> Expr<'t> {
        let (stock, year) = (self.problem.stock, self.year);
        let ln_spawners = |age| {
            let before = |fleet: usize| self.problem.fleets[fleet].data.f_before_spawning(stock, year, age);
            let fished = self.tape.sum(self.fishing(age).map(|(fleet, state)| before(fleet) * self.f[fleet][state]));
            self.ln_n(age) - fished - stock.m_before_spawning[(year, age)] * stock.natural_mortality[(year, age)]
        };
        let weight = |age| stock.maturity[(year, age)] * stock.stock_weights[(year, age)];
        *self.ln_ssb.get_or_init(|| self.ln_total(weight, ln_spawners))
    }

    /// The logarithm of a sum over catch fleets and their ages, each part times its catch weight.
    fn ln_by_catch_weight(&self, ln_part: impl Fn(usize, usize, Age) -> Option<Expr<'t>>) -> Expr<'t> {
        let cells =
            self.problem.ages.iter().flat_map(|age| self.fishing(age).map(move |(fleet, state)| (fleet, state, age)));
        let part = |(fleet, state, age): (usize, usize, Age)| {
            let weight = self.problem.fleets[fleet].data.catch_weights(self.problem.stock).get(self.year, age);
            Some(weight.unwrap_or(f64::NAN) * ln_part(fleet, state, age)?.exp())
        };
        self.tape.sum(cells.filter_map(part)).ln()
    }

    pub fn ln_catch_weight(&self) -> Expr<'t> {
        self.ln_by_catch_weight(|fleet, _, age| self.ln_catch(fleet, age))
    }

    /// Mid-year biomass, with each age weighted by its share of the summed F.
    pub fn ln_fishable_biomass(&self) -> Expr<'t> {
        let summed_f = self.tape.sum(self.problem.ages.iter().map(|age| self.f(age)));
        self.ln_by_catch_weight(|fleet, state, age| Some(self.ln_f[fleet][state] + self.ln_n_at(age, 0.5)))
            - summed_f.ln()
    }

    pub fn ln_fbar(&self) -> Expr<'t> {
        let ages = self.problem.stock.fbar_ages;
        (self.tape.sum(ages.iter().map(|age| self.f(age))) / ages.len() as f64).ln()
    }

    /// The mean of F over the same ages, weighted by the numbers at the start of the year.
    pub fn ln_weighted_fbar(&self) -> Expr<'t> {
        let ages = self.problem.stock.fbar_ages;
        let parts = |age| self.fishing(age).map(move |(fleet, state)| (self.ln_f[fleet][state] + self.ln_n(age)).exp());
        self.tape.sum(ages.iter().flat_map(parts)).ln()
            - self.ln_total(|age| f64::from(ages.contains(age)), |age| self.ln_n(age))
    }
}
