//! The reasons to doubt a fit.

use super::core::{Core, Trial};
use super::population::MOST_SHARE;
use super::problem::Problem;
use super::search::{EFFORT, Found, MORTALITY};
use super::{Loss, Search};
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::ln;

/// A profile is flat where its loss is within this share of the least.
const FLAT: f64 = 0.02;
/// Another minimum is a rival if its loss is within this share of the least.
const RIVAL: f64 = 0.05;

impl Core<'_> {
    /// Warns of whatever lies on a bound in the restored `trial`.
    pub(super) fn judge(&self, trial: &Trial, fit: &mut Fit) {
        let (problem, [effort, m, rise]) = (self.problem, trial.point);
        let [efforts, mortalities, rises] = problem.axes;
        let unbounded = "so the data do not determine it";
        if efforts.touches(effort, efforts.min) {
            let message = format!("the terminal effort ended on its lower bound, {}, {unbounded}", efforts.min);
            match problem.settings.effort_search.and_then(|range| range.min) {
                Some(_) => fit.warnings.push(message),
                None => fit.fail(format!("{message}: the fit drifts to F = 0. Add a survey, or try another `loss`")),
            }
        } else if efforts.touches(effort, efforts.max) {
            fit.warnings.push(format!("the terminal effort ended on its upper bound, {}, {unbounded}", efforts.max));
        }
        if let Some(end) = [mortalities.min, mortalities.max].into_iter().find(|&end| mortalities.touches(m, end)) {
            fit.warnings.push(format!("M ended on its bound, {end}, {unbounded}"));
        }
        if let Some(end) = [rises.min, rises.max].into_iter().find(|&end| rises.touches(rise, end)) {
            fit.warnings.push(format!("the rise of M with age ended on its bound, {end}"));
        }
        self.judge_shares(fit);
        fit.warnings.extend(self.cohorts_on_limit());
    }

    fn judge_shares(&self, fit: &mut Fit) {
        let (problem, last) = (self.problem, self.problem.years - 1);
        let emptied = |&year: &usize| self.greatest_share(year) > MOST_SHARE - 1e-3;
        if emptied(&last) {
            fit.fail(
                "the last year's F ended on its bound, 4.6, at some age. Add a survey, or simplify the model".into(),
            );
        }
        let years = list_some((0..last).filter(emptied).map(|year| problem.place(problem.cell(year, 0)).0));
        if !years.is_empty() {
            fit.warnings.push(format!("the separable F is held at its bound, 4.6, at some age in {years}"));
        }
    }

    fn cohorts_on_limit(&self) -> Option<String> {
        let window = self.problem.window.as_ref()?;
        // The factors are scaled after they are limited, which moves them a little.
        let on_limit = |&cohort: &usize| ln(self.factors.cohort[cohort]).abs() > 0.9 * ln(window.settings.limit);
        let cohorts = list_some(window.estimated().filter(on_limit).map(|cohort| self.problem.year_class(cohort)));
        (!cohorts.is_empty()).then(|| {
            format!(
                "the factors of the year classes {cohorts} are at or near `cohort_factors.limit`, so the catches say \
                 little about their size; raise `cohort_factors.shrinkage` or `min_points`"
            )
        })
    }
}

/// What the scan shows to be wrong with the best point.
pub(super) fn doubts(problem: &Problem, found: &Found) -> Vec<String> {
    let within = |share: f64| (1.0 + share) * found.best.loss + negligible_loss(problem);
    let flat = |profile: &[Trial], axis: usize| {
        let values = profile.iter().chain([&found.best]).filter(|t| t.loss <= within(FLAT)).map(|t| t.point[axis]);
        values.fold((f64::INFINITY, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)))
    };
    let mut doubts = Vec::new();
    let (low, high) = flat(&found.effort_profile, EFFORT);
    if high > 3.0 * low {
        doubts.push(format!(
            "the loss is flat: it is within 2% of its least at terminal efforts from {low:.3} to {high:.3}"
        ));
    }
    let (low, high) = flat(&found.mortality_profile, MORTALITY);
    if high - low > 0.19 {
        doubts.push(format!("the loss is flat: it is within 2% of its least at M from {low:.2} to {high:.2}"));
    }
    let rivals = found.minima.iter().filter(|other| other.loss <= within(RIVAL) && differ(other, &found.best));
    let mut rivals: Vec<&Trial> = rivals.collect();
    rivals.dedup_by(|a, b| !differ(a, b));
    if !rivals.is_empty() {
        let rivals = list_some(rivals.into_iter().map(|rival| describe(problem, rival)));
        let hint = if problem.settings.search == Search::Precise { "" } else { "; `search = \"precise\"` picks one" };
        doubts.push(format!(
            "beside the chosen {}, the loss has rival minima: {rivals}{hint}",
            describe(problem, &found.best)
        ));
    }
    doubts.extend(edge_of_convergence(found));
    doubts
}

/// A minimum next to points without a solution may be only the edge of those with one.
fn edge_of_convergence(found: &Found) -> Option<String> {
    let (profile, effort) = (&found.effort_profile, found.best.point[EFFORT]);
    let below = profile.iter().rfind(|trial| trial.point[EFFORT] < effort);
    let above = profile.iter().find(|trial| trial.point[EFFORT] > effort);
    let failed = below.into_iter().chain(above).find(|trial| !trial.is_usable())?;
    let effort = failed.point[EFFORT];
    Some(format!(
        "the minimum may be a bound: at the next terminal effort of the scan, {effort:.3}, there is no solution"
    ))
}

fn differ(a: &Trial, b: &Trial) -> bool {
    ln(a.point[EFFORT] / b.point[EFFORT]).abs() > 0.2 || (a.point[MORTALITY] - b.point[MORTALITY]).abs() > 0.05
}

fn describe(problem: &Problem, trial: &Trial) -> String {
    let [effort, m, _] = trial.point;
    let m = if problem.settings.estimates_mortality() { format!(" with M {m:.2}") } else { String::new() };
    format!("terminal effort {effort:.3}{m} (loss {:.3e})", trial.loss)
}

/// The loss of catches that are each wrong by 1 in 100,000, which the scan cannot tell from none.
fn negligible_loss(problem: &Problem) -> f64 {
    const ERROR: f64 = 1e-5;
    match problem.settings.loss {
        Loss::Sse => ERROR * ERROR * problem.catch.len() as f64,
        Loss::SseAdditive => problem.catch.iter().map(|catch| ERROR * ERROR * catch * catch).sum(),
        Loss::Mdn => ERROR * ERROR,
        Loss::Amd => ERROR,
    }
}
