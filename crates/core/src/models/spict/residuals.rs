//! One-step-ahead residuals with their tests, and the residuals of the two processes.

use super::Solution;
use super::objective::{Record, Shift};
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::exp;
use crate::numerics::laplace::{Laplace, Tape, one_step_residuals};
use crate::numerics::residual_tests::{autocorrelation_p, box_pierce_p, mean_p, normality_p};
use crate::stock::Year;
use crate::{Check, Warning};

/// ICES asks for p-values above this, and tolerates slight failures.
const LEVEL: f64 = 0.05;

/// The name of each test's check, and what a failure shows.
const TESTS: [(&str, &str); 4] = [
    ("residual_bias", "are biased"),
    ("residual_autocorrelation", "are autocorrelated"),
    ("residual_box_pierce", "fail the Box-Pierce test"),
    ("residual_normality", "are not normal"),
];

/// The standardised residuals of one series or process.
pub struct Residuals {
    pub name: String,
    pub values: Vec<(Year, f64)>,
}

impl Residuals {
    /// Of bias, autocorrelation, Box and Pierce's test, and normality.
    pub fn p_values(&self) -> [Option<f64>; 4] {
        let values: Vec<f64> = self.values.iter().map(|point| point.1).collect();
        [mean_p, autocorrelation_p, box_pierce_p, normality_p].map(|test| test(&values))
    }
}

impl Solution {
    /// Those of the catch and of each index. Their tests become checks of `fit`.
    pub fn one_step_residuals(&self, fit: &mut Fit) -> Vec<Residuals> {
        let (problem, position) = (&self.problem, &self.best().position);
        let tape = Tape::for_residuals(&position.theta);
        Record::new(&tape, problem, position, 0, Shift::default());
        let found = one_step_residuals(Laplace::new(tape));
        let all = || problem.readings.iter().zip(&found).filter(|(reading, _)| !reading.is_early(problem.grid));
        let lost = all().filter(|(_, residual)| residual.is_none());
        let lost = list_some(lost.map(|(reading, _)| format!("{} in {}", problem.name(reading.index), reading.year)));
        if !lost.is_empty() {
            fit.warn(Warning::note("residuals_left_out", format!("no one-step residual can be computed for {lost}")));
        }
        let of = |index| {
            let own = all().filter(|(reading, _)| reading.index == index);
            let values = own.filter_map(|(reading, &residual)| Some((reading.year, residual?))).collect();
            Residuals { name: problem.name(index).to_owned(), values }
        };
        let residuals: Vec<Residuals> = problem.sources().map(of).collect();
        add_checks(fit, &residuals);
        residuals
    }

    /// Each year's estimated process error over the standard deviation of that estimate: the auxiliary residuals of
    /// Harvey & Koopman (1992). Each is standard normal, but neighbours are not independent.
    pub fn process_residuals(&self) -> Vec<Residuals> {
        let (problem, position, years) = (&self.problem, &self.best().position, self.whole_years());
        let tape = Tape::new();
        let record = Record::new(&tape, problem, position, problem.grid.new_year(years.last + 1) + 1, Shift::default());
        let errors = |year| {
            let steps = problem.grid.year(year);
            let of_f = record.f[steps.end] - record.f[steps.start];
            [tape.report(tape.sum(record.shocks[steps].iter().copied())), tape.report(of_f)]
        };
        let errors: Vec<_> = years.iter().map(errors).collect();
        let mut laplace = Laplace::new(tape);
        let Some(found) = laplace.estimates(&position.theta, &[]) else { return Vec::new() };
        let logs = self.logs();
        let of = |(process, (name, ln_sd)): (usize, (&str, f64))| {
            let variance = exp(2.0 * ln_sd);
            let values = years.iter().zip(&errors).filter_map(|(year, errors)| {
                let explained = variance - found.covariance(&[errors[process]])[0];
                (explained > 1e-4 * variance).then(|| (year, found.value(errors[process]) / explained.sqrt()))
            });
            Residuals { name: name.to_owned(), values: values.collect() }
        };
        [("biomass", logs.biomass_sd), ("f", logs.f_sd)].into_iter().enumerate().map(of).collect()
    }
}

/// With so many tests, one in a sound fit often falls below 5%. So that level is shared among them all, and a failure
/// at the plain level is only noted.
fn add_checks(fit: &mut Fit, residuals: &[Residuals]) {
    let p_values: Vec<_> = residuals.iter().map(|series| (&series.name, series.p_values())).collect();
    let limit = LEVEL / (TESTS.len() * residuals.len()) as f64;
    let mut slight = Vec::new();
    for (test, (check, fault)) in TESTS.into_iter().enumerate() {
        let tested = || p_values.iter().filter_map(|(name, p)| Some((name, p[test]?)));
        let words = |(name, p): (&&String, f64)| format!("those of `{name}` {fault} (p = {p:.4})");
        slight.extend(tested().filter(|(_, p)| (limit..LEVEL).contains(p)).map(words));
        if let Some(least) = tested().map(|(_, p)| p).reduce(f64::min) {
            fit.check(Check::at_least(check, least, limit, || {
                let failed = list_some(tested().filter(|(_, p)| *p < limit).map(words));
                format!(
                    "among the one-step residuals, {failed}; look at their figure for outliers or a conflict of series"
                )
            }));
        }
    }
    if !slight.is_empty() {
        fit.warn(Warning::note(
            "slight_residual_pattern",
            format!("slight failures among the residuals: {}", list_some(slight)),
        ));
    }
}
