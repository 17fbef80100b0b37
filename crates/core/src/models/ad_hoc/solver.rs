//! The iteration, and the fit that it ends in.

use super::problem::{Problem, Series};
use super::statistics::{Catchability, Combined, Estimate};
use crate::error::list_some;
use crate::models::vpa::{Cohorts, TerminalF, last_catch};
use crate::models::{Fit, Observation, Source, SourceKind};
use crate::numerics::{exp, ln, statistics::mean};
use crate::stock::{Age, AgeTable, YearSeries};
use crate::{Check, Result, Warning};

const MAX_ITERATIONS: u32 = 5_000;
/// On ln F, which unlike F keeps moving while a fit drifts towards zero.
const TOLERANCE: f64 = 1e-9;
/// A last year with no F above this has run towards zero.
const VANISHING_F: f64 = 1e-4;
/// An F outside these has run away on its own.
const POSSIBLE_F: std::ops::Range<f64> = 1e-12..20.0;

/// What the last iteration found.
#[doc(hidden)]
pub struct Diagnostics {
    pub iterations: u32,
    pub converged: bool,
    pub weights: YearSeries,
    /// Fleet by fleet, youngest age first.
    pub fleets: Vec<FleetAtAge>,
    /// The true ages but the oldest.
    pub ages: Vec<TunedAge>,
}

pub struct FleetAtAge {
    pub fleet: String,
    pub age: Age,
    pub has_trend: bool,
    pub catchability: Catchability,
    /// Equation 4. NaN without effort in the last year.
    pub partial_f: f64,
    /// The raised F of equation 5, if the fleet has the last year.
    pub raised: Option<Estimate>,
}

pub struct TunedAge {
    pub age: Age,
    /// The terminal F of the last VPA.
    pub f: f64,
    /// That of the VPA before.
    pub previous_f: f64,
    /// The mean F of the years before the last, where it is used.
    pub mean_f: Option<f64>,
    pub shrinkage: Option<Estimate>,
    pub combined: Option<Combined>,
}

impl TunedAge {
    fn next_f(&self) -> f64 {
        self.combined.map(|combined| exp(combined.ln_f)).or(self.mean_f).unwrap_or(self.f)
    }
}

pub fn solve(problem: &Problem, start: Vec<f64>) -> Result<(Fit, Diagnostics)> {
    let (mut previous, mut iterations) = (vec![f64::NAN; start.len()], 0);
    let mut terminal = TerminalF { last_year: start, ..problem.start.clone() };
    loop {
        iterations += 1;
        let cohorts = Cohorts::from_terminal_f(problem.stock, problem.settings.catch_equation, &terminal);
        let f = &cohorts.assessment.f;
        let fleets: Vec<FleetAtAge> = problem.series.iter().map(|series| raise(problem, series, f)).collect();
        let ages = problem.ages.iter().zip(terminal.last_year.iter().zip(&previous));
        let ages: Vec<TunedAge> =
            ages.map(|(age, (&now, &before))| combine(problem, &fleets, f, age, now, before)).collect();
        let change = ages.iter().map(|age| ln(age.next_f() / age.f).abs()).max_by(f64::total_cmp).unwrap_or(0.0);
        let converged = change < TOLERANCE;
        let runaway = if converged { None } else { runaway(&ages) };
        let limit = problem.settings.iterations.unwrap_or(if converged { iterations } else { MAX_ITERATIONS });
        if iterations >= limit || runaway.is_some() {
            let mut fit = cohorts.finish(problem.settings.carry_plus_group)?;
            let diagnostics = Diagnostics { iterations, converged, weights: problem.weights.clone(), fleets, ages };
            fit.start = terminal.last_year;
            fit.sources = sources(problem, &diagnostics, &fit);
            judge(problem, &diagnostics, change, runaway, &mut fit);
            return Ok((fit, diagnostics));
        }
        previous = std::mem::replace(&mut terminal.last_year, ages.iter().map(TunedAge::next_f).collect());
    }
}

/// A7.1 to A7.3: what one fleet says of the last year's F at one age.
fn raise(problem: &Problem, series: &Series, f: &AgeTable) -> FleetAtAge {
    let last_year = problem.stock.years().last;
    let points = series.points.iter().filter(|point| point.weight > 0.0);
    let points = points.map(|point| (point.year, ln(f[(point.year, series.age)]) + point.ln_share, point.weight));
    let q = Catchability::fit(points, last_year, series.has_trend);
    FleetAtAge {
        fleet: series.fleet.name.clone(),
        age: series.age,
        has_trend: series.has_trend,
        catchability: q,
        partial_f: exp(q.log_q) * series.fleet.effort.get(last_year).unwrap_or(f64::NAN),
        raised: series.last_ln_share.map(|ln_share| Estimate::new(q.log_q - ln_share, q.se, series.prior_weight)),
    }
}

/// A7.3 and A7.4: the fleets' raised Fs at one age, with the shrinkage.
fn combine(problem: &Problem, fleets: &[FleetAtAge], f: &AgeTable, age: Age, now: f64, before: f64) -> TunedAge {
    let raised = fleets.iter().filter(|fleet| fleet.age == age).filter_map(|fleet| fleet.raised);
    let raised: Vec<Estimate> = raised.filter(|estimate| estimate.weight > 0.0).collect();
    let shrinkage = problem.settings.f_shrinkage.on();
    let years = problem.mean_years().filter(|_| shrinkage.is_some() || raised.is_empty());
    let mean_f = years.map(|years| mean(years.iter().map(|year| f[(year, age)]))).filter(|&mean| mean > 0.0);
    let shrinkage = shrinkage.zip(mean_f).map(|(shrinkage, mean)| Estimate::new(ln(mean), shrinkage.se, 1.0));
    TunedAge { age, f: now, previous_f: before, mean_f, shrinkage, combined: Combined::of(&raised, shrinkage) }
}

/// Where the next iteration would take F, if that is out of all reason.
fn runaway(ages: &[TunedAge]) -> Option<String> {
    let tuned = ages.iter().filter(|age| age.combined.is_some_and(|combined| combined.fleets > 0));
    if let Some(age) = ages.iter().find(|age| !POSSIBLE_F.contains(&age.next_f())) {
        let direction = if age.next_f() < 1.0 { "drifts towards zero" } else { "grows out of bounds" };
        return Some(format!("F at age {} {direction}", age.age));
    }
    let vanished = tuned.map(TunedAge::next_f).all(|f| f < VANISHING_F);
    vanished.then(|| format!("F drifts towards zero, and is below {VANISHING_F} at every tuned age"))
}

/// Adds the fit's failure, if any, and its warnings.
fn judge(problem: &Problem, diagnostics: &Diagnostics, change: f64, runaway: Option<String>, fit: &mut Fit) {
    let (method, iterations) = (problem.settings.method(), diagnostics.iterations);
    let moving = format!("F still changes by up to {:.3}% an iteration", 100.0 * change.min(1e3));
    if runaway.is_some() || (problem.settings.iterations.is_none() && !diagnostics.converged) {
        fit.fail(format!(
            "{method} tuning did not converge in {iterations} iterations: {}. Do not rely on these estimates; try \
             stronger shrinkage or another `oldest_age_f`",
            runaway.unwrap_or(moving)
        ));
    } else if change > 1e-5 {
        let text = format!("tuning was stopped at iteration {iterations}, before it converged: {moving}");
        fit.warn(Warning::note("stopped_early", text));
    } else {
        fit.check(Check::unless("convergence", None));
    }
    problem.warnings.iter().for_each(|warning| fit.warn(warning.clone()));
    let unfished = diagnostics.ages.iter().filter(|age| age.combined.is_none() && age.mean_f.is_none());
    let has_catches = |&age: &Age| last_catch(problem.stock, (problem.stock.years().last, age)).is_some();
    let unfished: Vec<Age> = unfished.map(|age| age.age).filter(has_catches).collect();
    let fault = problem.mean_years().filter(|_| !unfished.is_empty()).map(|years| {
        format!(
            "age {} has no catches in {years} to give a mean F, so it keeps its starting F; set it with `last_year_f`",
            list_some(unfished)
        )
    });
    fit.check(Check::unless("untuned_year_classes", fault));
}

/// The log residual of each observation is that of its catchability.
fn sources(problem: &Problem, diagnostics: &Diagnostics, fit: &Fit) -> Vec<Source> {
    let Some(assessment) = &fit.assessment else { return Vec::new() };
    let fitted: Vec<(&Series, &FleetAtAge)> = problem.series.iter().zip(&diagnostics.fleets).collect();
    let source = |fleet: &[(&Series, &FleetAtAge)]| {
        let points = fleet.iter().flat_map(|pair| pair.0.points.iter().map(move |point| (pair, point)));
        let observations = points.map(|((series, fitted), point)| {
            let cell = (point.year, series.age);
            let mean_numbers = problem.stock.catch_numbers[cell] / assessment.f[cell];
            Observation {
                year: point.year,
                fraction: None,
                age: Some(series.age),
                observed: point.cpue,
                fitted: exp(fitted.catchability.expected(point.year)) * mean_numbers,
                weight: point.weight * series.prior_weight,
            }
        });
        Source { name: fleet[0].1.fleet.clone(), kind: SourceKind::Fleet, observations: observations.collect() }
    };
    fitted.chunk_by(|a, b| a.1.fleet == b.1.fleet).map(source).collect()
}
