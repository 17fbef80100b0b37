//! The separate estimates of each cohort's survivors: A8.5 and A8.6.

use super::problem::Problem;
use super::solver::Solution;
use crate::numerics::regression::Moments;
use crate::numerics::statistics::mean;
use crate::numerics::{exp, exp_m1, ln};
use crate::stock::{Age, Span, Year};

/// Keeps the weight of an exact fit finite when `min_se` is zero.
const LEAST_SE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// The series in this position.
    Series(usize),
    FShrinkage,
    PopulationShrinkage,
}

#[derive(Clone, Copy)]
pub struct Estimate {
    pub year_class: Year,
    pub origin: Origin,
    pub ln_survivors: f64,
    pub weight: f64,
    /// ECF, the exponential of the F between the observation and the cohort's end.
    pub cumulative_f: f64,
}

impl Solution {
    /// Hands `take` every estimate that has weight.
    pub fn estimates(&self, problem: &Problem, mut take: impl FnMut(Estimate)) {
        for (position, (series, fitted)) in problem.series.iter().zip(&self.catchabilities).enumerate() {
            for (i, point) in
                series.points.iter().enumerate().filter(|(_, point)| point.taper * series.prior_weight > 0.0)
            {
                let year_class = point.year - series.age;
                let se = fitted.point_se[i].max(problem.settings.min_se).max(LEAST_SE);
                let cumulative_f = exp(self.cumulative_f[(point.year, series.age)]);
                take(Estimate {
                    year_class,
                    origin: Origin::Series(position),
                    // ln N less the cumulative Z is the log of the VPA's survivors.
                    ln_survivors: self.ln_survivors[year_class] + fitted.residual[i],
                    weight: series.prior_weight * point.taper / (se * se * cumulative_f),
                    cumulative_f,
                });
            }
        }
        for year_class in problem.cohorts {
            let (year, age) = problem.terminal_cell(year_class);
            let shrinkages = [
                (Origin::PopulationShrinkage, self.shrink_to_population(problem, year, age)),
                (Origin::FShrinkage, self.shrink_to_mean_f(problem, year, age)),
            ];
            for (origin, shrinkage) in shrinkages {
                if let Some((ln_survivors, se)) = shrinkage {
                    take(Estimate { year_class, origin, ln_survivors, weight: 1.0 / (se * se), cumulative_f: 1.0 });
                }
            }
        }
    }

    /// Equations 17 to 20: the log of the survivors that a mean F implies, and its standard error.
    fn shrink_to_mean_f(&self, problem: &Problem, year: Year, age: Age) -> Option<(f64, f64)> {
        let (stock, shrinkage) = (problem.stock, problem.settings.f_shrinkage.on()?);
        let (catch, ages) = (stock.catch_numbers[(year, age)], stock.true_ages());
        let f = if age == ages.last {
            let younger = Span::new(ages.first, age - 1).tail(shrinkage.ages);
            mean(younger.iter().map(|age| self.f[(year, age)]).filter(|&f| f > 0.0))
        } else {
            let earlier = Span::new(stock.years().first, year - 1).tail(shrinkage.years);
            mean(earlier.iter().map(|year| self.f[(year, age)]).filter(|&f| f > 0.0))
        };
        let z = f + stock.natural_mortality[(year, age)];
        (catch > 0.0 && f > 0.0).then(|| (ln(catch * z / (f * exp_m1(z))), shrinkage.se))
    }

    fn shrink_to_population(&self, problem: &Problem, year: Year, age: Age) -> Option<(f64, f64)> {
        let (stock, settings) = (problem.stock, problem.settings);
        let applies =
            settings.population_shrinkage && year == stock.years().last && age < settings.power_below_age(stock);
        applies.then(|| self.mean_population(problem, age + 1)).flatten()
    }

    /// Equations 15 and 16: the tapered mean of ln N at an age, and its standard deviation.
    pub fn mean_population(&self, problem: &Problem, age: Age) -> Option<(f64, f64)> {
        let moments = Moments::of(problem.taper.iter().map(|(year, taper)| (self.ln_n[(year, age)], 0.0, taper)));
        (moments.weight > 1.0).then(|| (moments.mean_x, (moments.xx / (moments.weight - 1.0)).sqrt().max(LEAST_SE)))
    }
}
