//! The statistics of the guide's Appendix 13. A statistic that too few points cannot give is NaN.

use super::Regression;
use super::catchability::Catchability;
use super::problem::{Problem, Series};
use super::solver::Solution;
use super::tally::{self, Origin, Tally};
use crate::numerics::{exp, lanes::Lanes};
use crate::stock::{Age, Year, YearSeries};

#[doc(hidden)]
pub struct Diagnostics {
    pub iterations: u32,
    pub converged: bool,
    pub taper: YearSeries,
    pub ages: Vec<AgeStatistics>,
    pub series: Vec<SeriesStatistics>,
    /// For the last year's cohorts, youngest first: each source, then all combined.
    pub survivors: Vec<SurvivorSummary>,
    /// What each fleet says of those cohorts from each age.
    pub raw_estimates: Vec<RawEstimate>,
}

#[doc(hidden)]
pub struct AgeStatistics {
    pub age: Age,
    /// The last year's F in the iteration before the last.
    pub previous_f: f64,
    pub f: f64,
    /// At the end of the last year, from the last VPA.
    pub survivors: f64,
    /// The tapered geometric mean of N.
    pub mean_n: f64,
    pub mean_n_se: f64,
}

#[doc(hidden)]
pub struct SeriesStatistics {
    pub fleet: String,
    pub age: Age,
    pub model: &'static str,
    pub points: usize,
    pub log_q: f64,
    pub se: f64,
    /// Present where the power model was used.
    pub slope: Option<f64>,
    /// The power model, fitted whether or not it was used.
    pub regression: RegressionStatistics,
    pub residuals: Vec<Residual>,
}

#[doc(hidden)]
pub struct RegressionStatistics {
    pub slope: f64,
    /// For a slope of 1.
    pub t_value: f64,
    pub intercept: f64,
    pub r_squared: f64,
    pub se: f64,
    pub mean_log_q: f64,
}

#[doc(hidden)]
pub struct Residual {
    pub year: Year,
    pub residual: f64,
    pub taper: f64,
    /// The CPUE moved to the start of the year.
    pub adjusted_cpue: f64,
}

#[doc(hidden)]
pub struct SurvivorSummary {
    pub age: Age,
    pub source: String,
    pub survivors: f64,
    pub int_se: f64,
    pub ext_se: f64,
    pub count: usize,
    /// The source's share of the cohort's weight.
    pub weight: f64,
    /// The last year's F that these survivors imply.
    pub f: f64,
}

#[doc(hidden)]
pub struct RawEstimate {
    pub age: Age,
    pub fleet: String,
    pub observed_age: Age,
    pub survivors: f64,
    pub weight: f64,
}

/// An estimate with weight, from a single fit.
#[derive(Clone, Copy)]
struct Estimate {
    cohort: usize,
    origin: Origin,
    ln_survivors: f64,
    weight: f64,
    escapement: f64,
}

impl Tally<1> for Vec<Estimate> {
    fn add(&mut self, tally::Estimate { cohort, origin, ln_survivors, weight, escapement }: tally::Estimate<1>) {
        let [ln_survivors, weight, escapement] = [ln_survivors, weight, escapement].map(Lanes::only);
        if weight > 0.0 {
            self.push(Estimate { cohort, origin, ln_survivors, weight, escapement });
        }
    }
}

impl Diagnostics {
    pub(super) fn new(problem: &Problem, solution: &Solution<1>) -> Self {
        let last_year = problem.stock.years().last;
        let ages = problem.stock.true_ages().iter().zip(&solution.previous_f).map(|(age, &previous_f)| {
            let mean = solution.population.mean(problem, age);
            let (ln_mean, variance) =
                mean.map_or((f64::NAN, f64::NAN), |(mean, variance)| (mean.only(), variance.only()));
            let cell = problem.lattice.cell(last_year, age);
            AgeStatistics {
                age,
                previous_f: if solution.iterations[0] > 1 { previous_f.only() } else { f64::NAN },
                f: solution.population.f[cell].only(),
                survivors: solution.population.n[problem.lattice.next(cell)].only(),
                mean_n: exp(ln_mean),
                mean_n_se: variance.sqrt(),
            }
        });
        let series = problem.series.iter().zip(&solution.catchabilities);
        let mut diagnostics = Self {
            iterations: solution.iterations[0],
            converged: solution.converged(0),
            taper: problem.taper.clone(),
            ages: ages.collect(),
            series: series.map(|(series, fitted)| describe(series, fitted, problem.settings.regression)).collect(),
            survivors: Vec::new(),
            raw_estimates: Vec::new(),
        };
        let mut estimates: Vec<Estimate> = Vec::new();
        solution.estimates(problem, &mut estimates);
        for age in problem.stock.true_ages() {
            let own = estimates.iter().filter(|estimate| estimate.cohort == problem.cohort_at(last_year, age));
            let cohort: Vec<Estimate> = own.copied().collect();
            diagnostics.add_cohort(problem, age, &cohort);
        }
        diagnostics
    }

    fn add_cohort(&mut self, problem: &Problem, age: Age, estimates: &[Estimate]) {
        let source = |estimate: &Estimate| match estimate.origin {
            Origin::Series(position) => problem.series[position].fleet.name.as_str(),
            Origin::FShrinkage => "F shrinkage",
            Origin::PopulationShrinkage => "population shrinkage",
        };
        let total: f64 = estimates.iter().map(|estimate| estimate.weight).sum();
        let by_source = estimates.chunk_by(|a, b| source(a) == source(b)).map(|group| (source(&group[0]), group));
        for (source, group) in by_source.chain((!estimates.is_empty()).then_some(("combined", estimates))) {
            self.survivors.push(summarise(problem, age, source, group, total));
        }
        for estimate in estimates {
            if let Origin::Series(position) = estimate.origin {
                self.raw_estimates.push(RawEstimate {
                    age,
                    fleet: source(estimate).to_owned(),
                    observed_age: problem.series[position].age,
                    survivors: exp(estimate.ln_survivors),
                    weight: estimate.weight,
                });
            }
        }
    }
}

/// Equations 21 to 24.
fn summarise(problem: &Problem, age: Age, source: &str, estimates: &[Estimate], total: f64) -> SurvivorSummary {
    let sum = |term: &dyn Fn(&Estimate) -> f64| estimates.iter().map(|e| e.weight * term(e)).sum::<f64>();
    let (weight, count) = (sum(&|_| 1.0), estimates.len());
    let mean = sum(&|e| e.ln_survivors) / weight;
    let scatter = sum(&|e| (e.ln_survivors - mean) * (e.ln_survivors - mean)) / weight;
    let (stock, cell) = (problem.stock, (problem.stock.years().last, age));
    SurvivorSummary {
        age,
        source: source.to_owned(),
        survivors: exp(mean),
        int_se: sum(&|e| e.escapement).sqrt() / weight,
        ext_se: if count > 1 { (scatter / (count - 1) as f64).sqrt() } else { f64::NAN },
        count,
        weight: weight / total,
        f: problem.settings.catch_equation.f_from_survivors(
            stock.catch_numbers[cell],
            exp(mean),
            stock.natural_mortality[cell],
        ),
    }
}

fn describe(series: &Series, fitted: &Catchability<1>, regression: Regression) -> SeriesStatistics {
    let residuals = series.points.iter().enumerate().map(|(i, point)| Residual {
        year: point.year,
        residual: fitted.points[i].residual.only(),
        taper: point.taper,
        adjusted_cpue: exp(fitted.points[i].index.only()),
    });
    SeriesStatistics {
        fleet: series.fleet.name.clone(),
        age: series.age,
        model: match (fitted.slope_in(0), series.plateau) {
            (Some(_), _) => "power",
            (None, Some(_)) => "plateau",
            (None, None) => "constant",
        },
        points: series.count,
        log_q: fitted.log_q.only(),
        se: fitted.variance.only().sqrt(),
        slope: fitted.slope_in(0),
        regression: regression_statistics(series, fitted, regression),
        residuals: residuals.collect(),
    }
}

fn regression_statistics(series: &Series, fitted: &Catchability<1>, regression: Regression) -> RegressionStatistics {
    let (moments, mut power) = (fitted.moments(series), fitted.clone());
    power.fit_power(series, regression);
    let slope = power.slope_in(0).filter(|_| series.weight > 2.0).unwrap_or(f64::NAN);
    let r_squared =
        if slope.is_nan() { f64::NAN } else { (moments.xy * moments.xy / (moments.xx * moments.yy)).only() };
    let relative_se = ((1.0 - r_squared) / (r_squared * (series.weight - 2.0))).sqrt();
    RegressionStatistics {
        slope,
        t_value: match regression {
            Regression::Calibration => (1.0 - slope) * slope.signum() / relative_se,
            Regression::Predictive => (1.0 - slope) / (slope.abs() * relative_se),
        },
        intercept: (moments.mean_x - moments.mean_y * slope).only(),
        r_squared,
        se: if slope.is_nan() { f64::NAN } else { power.variance.only().sqrt() },
        mean_log_q: (moments.mean_y - moments.mean_x).only(),
    }
}
