//! The iteration, and the fit that it ends in.

use super::catchability::Catchability;
use super::problem::Problem;
use crate::Result;
use crate::error::list_some;
use crate::models::catch_equation::fill_plus_group;
use crate::models::{Fit, Observation, Source, SourceKind};
use crate::numerics::{exp, ln};
use crate::stock::{AgeTable, Assessment, Year, YearSeries};

const MAX_ITERATIONS: u32 = 5_000;
/// On the log of the survivors. No F changes by more than its cohort's log survivors do, and unlike F
/// they keep moving while a fit drifts towards F = 0.
const TOLERANCE: f64 = 1e-8;
/// A last year with catches and no F above this has run towards zero.
const VANISHING_F: f64 = 1e-4;

/// The last VPA, with the catchabilities that it gives.
pub struct Solution {
    /// By year class.
    pub ln_survivors: YearSeries,
    pub ln_n: AgeTable,
    pub f: AgeTable,
    /// The F from a cell to the end of its cohort.
    pub cumulative_f: AgeTable,
    pub catchabilities: Vec<Catchability>,
    pub iterations: u32,
    /// The largest change in log survivors that one more iteration would make.
    pub change: f64,
    /// The last year's F by age in the iteration before.
    pub previous_f: Vec<f64>,
    /// Year classes with neither tuning data nor shrinkage.
    untuned: Vec<Year>,
}

impl Solution {
    pub fn find(problem: &Problem, start: Option<&[f64]>) -> Self {
        let (stock, settings, cohorts) = (problem.stock, problem.settings, problem.cohorts);
        let zeros = AgeTable::filled(stock.years(), stock.true_ages(), 0.0);
        let mut solution = Self {
            ln_survivors: YearSeries::from_fn(cohorts, |year_class| match start {
                Some(start) => start[cohorts.offset(year_class)],
                None => ln(stock.catch_numbers[problem.terminal_cell(year_class)].max(1.0)),
            }),
            ln_n: zeros.clone(),
            f: zeros.clone(),
            cumulative_f: zeros,
            catchabilities: problem.series.iter().map(Catchability::new).collect(),
            iterations: 0,
            change: f64::INFINITY,
            previous_f: Vec::new(),
            untuned: Vec::new(),
        };
        let delay = if start.is_some() { 0 } else { settings.regression_after };
        loop {
            solution.iterations += 1;
            solution.previous_f = solution.last_year_f().collect();
            solution.vpa(problem);
            let regress = solution.iterations > delay;
            solution.fit_catchabilities(problem, regress);
            let next = solution.next_survivors(problem);
            let done = match settings.iterations {
                Some(last) => solution.iterations >= last,
                None => {
                    (regress && solution.converged())
                        || solution.iterations >= MAX_ITERATIONS
                        || solution.has_vanished()
                }
            };
            if done || !solution.change.is_finite() {
                return solution;
            }
            solution.ln_survivors = next;
        }
    }

    pub fn converged(&self) -> bool {
        self.change < TOLERANCE
    }

    pub fn last_year_f(&self) -> impl Iterator<Item = f64> {
        self.f.ages().iter().map(|age| self.f[(self.f.years().last, age)])
    }

    fn has_vanished(&self) -> bool {
        let largest = self.last_year_f().fold(0.0, f64::max);
        !self.converged() && largest > 0.0 && largest < VANISHING_F
    }

    /// Runs each cohort back from its survivors.
    fn vpa(&mut self, problem: &Problem) {
        let stock = problem.stock;
        for year_class in problem.cohorts {
            let (mut year, mut age) = problem.terminal_cell(year_class);
            let (mut ln_n, mut cumulative_f) = (self.ln_survivors[year_class], 0.0);
            while year >= stock.years().first && age >= stock.ages().first {
                let (cell, m) = ((year, age), stock.natural_mortality[(year, age)]);
                let f = problem.settings.catch_equation.f_from_survivors(stock.catch_numbers[cell], exp(ln_n), m);
                ln_n += f + m;
                cumulative_f += f;
                (self.ln_n[cell], self.f[cell], self.cumulative_f[cell]) = (ln_n, f, cumulative_f);
                (year, age) = (year - 1, age - 1);
            }
        }
    }

    fn fit_catchabilities(&mut self, problem: &Problem, regress: bool) {
        for (position, series) in problem.series.iter().enumerate() {
            let plateau_q = series.plateau.map(|plateau| self.catchabilities[plateau].log_q);
            let fitted = &mut self.catchabilities[position];
            for (i, point) in series.points.iter().enumerate() {
                let cell = (point.year, series.age);
                let z = self.f[cell] + problem.stock.natural_mortality[cell];
                fitted.index[i] = point.ln_cpue - series.fleet.timing.ln_averaging_factor(z);
                fitted.ln_n[i] = self.ln_n[cell];
            }
            if series.power && regress {
                fitted.fit_power(series, problem.settings.regression);
            } else {
                fitted.fit_constant(series, plateau_q);
            }
        }
    }

    /// Equation 14: the weighted mean of each cohort's estimates.
    fn next_survivors(&mut self, problem: &Problem) -> YearSeries {
        let cohorts = problem.cohorts;
        let mut sums = vec![(0.0, 0.0); cohorts.len()];
        self.estimates(problem, |estimate| {
            let (sum, weight) = &mut sums[cohorts.offset(estimate.year_class)];
            *sum += estimate.weight * estimate.ln_survivors;
            *weight += estimate.weight;
        });
        self.untuned = cohorts.iter().filter(|&year_class| sums[cohorts.offset(year_class)].1 == 0.0).collect();
        let next = YearSeries::from_fn(cohorts, |year_class| match sums[cohorts.offset(year_class)] {
            (_, 0.0) => self.ln_survivors[year_class],
            (sum, weight) => sum / weight,
        });
        let changes = next.iter().map(|(year_class, next)| (next - self.ln_survivors[year_class]).abs());
        self.change = changes.max_by(f64::total_cmp).unwrap_or(0.0);
        next
    }

    pub fn to_fit(&self, problem: &Problem) -> Result<Fit> {
        let (stock, years, ages) = (problem.stock, problem.stock.years(), problem.stock.ages());
        let n = AgeTable::from_fn(years, ages, |year, age| self.ln_n.get(year, age).map_or(f64::NAN, exp));
        let mut assessment = Assessment::new(n, self.f.window(years, ages));
        let plus_group_warning = fill_plus_group(stock, &mut assessment);
        let mut fit = Fit::of_population(stock, assessment)?;
        fit.sources = self.sources(problem);
        fit.start = self.ln_survivors.iter().map(|(_, value)| value).collect();
        let iterations = self.iterations;
        if self.has_vanished() {
            fit.fail(format!(
                "XSA did not converge: F drifts towards zero, and is below {VANISHING_F} at every age in {} after \
                 {iterations} iterations. Do not use these estimates; try stronger shrinkage or a younger plateau",
                years.last
            ));
        } else if problem.settings.iterations.is_none() && !self.converged() {
            fit.fail(format!(
                "XSA did not converge in {iterations} iterations: survivors still change by {:.2}% an iteration. Do \
                 not rely on these estimates; try stronger shrinkage or a younger plateau",
                100.0 * self.change.min(1e3)
            ));
        } else if self.change > 1e-5 {
            fit.warnings.push(format!(
                "XSA was stopped at iteration {iterations}, before it converged: survivors still change by up to \
                 {:.3}% an iteration",
                100.0 * self.change.min(1e3)
            ));
        }
        fit.warnings.extend(problem.warnings.iter().cloned().chain(plus_group_warning));
        if !self.untuned.is_empty() {
            fit.warnings.push(format!(
                "year class {} has neither tuning data nor shrinkage, so it keeps its arbitrary starting survivors",
                list_some(&self.untuned)
            ));
        }
        for (series, fitted) in problem.series.iter().zip(&self.catchabilities) {
            let (name, age) = (&series.fleet.name, series.age);
            if fitted.slope.is_some_and(|slope| slope < 0.0) {
                fit.warnings
                    .push(format!("{name} at age {age} has a negative slope: its index falls as the stock rises"));
            } else if series.power && fitted.slope.is_none() && iterations > problem.settings.regression_after {
                fit.warnings.push(format!("{name} at age {age} has constant catchability: its points define no line"));
            }
        }
        Ok(fit)
    }

    /// A residual in ln N is the slope times the residual in the index.
    fn sources(&self, problem: &Problem) -> Vec<Source> {
        let mut sources: Vec<Source> = Vec::new();
        for (series, fitted) in problem.series.iter().zip(&self.catchabilities) {
            let observations = series.points.iter().zip(&fitted.residual).map(|(point, residual)| Observation {
                year: point.year,
                age: Some(series.age),
                observed: exp(point.ln_cpue),
                fitted: exp(point.ln_cpue - residual / fitted.slope.unwrap_or(1.0)),
                weight: point.taper * series.prior_weight,
            });
            match sources.last_mut().filter(|source| source.name == series.fleet.name) {
                Some(source) => source.observations.extend(observations),
                None => sources.push(Source {
                    name: series.fleet.name.clone(),
                    kind: SourceKind::Fleet,
                    observations: observations.collect(),
                }),
            }
        }
        sources
    }
}
