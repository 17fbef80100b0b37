//! What the scan shows to be wrong with the best point.

use super::diagnostics::{Diagnostics, ProfilePoint};
use super::problem::Problem;
use super::search::{EFFORT, Found};
use super::{Loss, Search};
use crate::error::list_some;
use crate::numerics::ln;

/// A profile is flat where its loss is within this share of the least, however many the data.
const FLAT: f64 = 0.02;
/// The 95% point of χ² with one degree of freedom.
const CHI_SQUARED: f64 = 3.84;
/// The spans that are too wide to be flat over: a ratio of efforts or of Fbars, and a difference in M.
const WIDE_RATIO: f64 = 3.0;
const WIDE_M: f64 = 0.19;
/// Another minimum is a rival if its loss is within this share of the least.
const RIVAL: f64 = 0.05;
/// An index has no say if it makes less than this share of the loss.
const SWAMPED: f64 = 1e-3;

pub(super) fn all(problem: &Problem, found: &Found, diagnostics: &Diagnostics) -> Vec<String> {
    let mut doubts = flat_profiles(problem, diagnostics);
    doubts.extend(rival_minima(problem, diagnostics));
    doubts.extend(edge_of_convergence(found));
    doubts.extend(swamped_indices(problem, diagnostics));
    doubts
}

/// Effort cannot pass the point at which every fish is caught, while F grows without limit towards it. So a narrow
/// span of high efforts can be a wide one of F, and both are judged.
fn flat_profiles(problem: &Problem, diagnostics: &Diagnostics) -> Vec<String> {
    let share = FLAT.max(CHI_SQUARED / problem.degrees_of_freedom().max(1) as f64);
    let ceiling = ceiling(problem, diagnostics, share);
    let points = diagnostics.effort_profile.iter().chain(&diagnostics.mortality_profile).chain([&diagnostics.best]);
    let span = |value: fn(&ProfilePoint) -> f64| {
        let values = points.clone().filter(|point| point.loss <= ceiling).map(value);
        values.fold([f64::INFINITY, 0.0_f64], |[low, high], value| [low.min(value), high.max(value)])
    };
    let flat = format!("the loss is flat: it is within {:.0}% of its least", 100.0 * share);
    let mut doubts = Vec::new();
    let ([low, high], [low_f, high_f]) = (span(|point| point.effort), span(|point| point.fbar));
    let open = is_open_above(problem, diagnostics, ceiling);
    if open || high > WIDE_RATIO * low || high_f > WIDE_RATIO * low_f {
        let more = if open { " or more" } else { "" };
        doubts.push(format!(
            "{flat} at terminal efforts from {low:.3} to {high:.3}, so the last year's Fbar could be anywhere from \
             {low_f:.3} to {high_f:.3}{more}"
        ));
    }
    let [low, high] = span(|point| point.mortality.unwrap_or(0.0));
    if high - low > WIDE_M {
        doubts.push(format!("{flat} at M from {low:.2} to {high:.2}"));
    }
    doubts
}

/// Whether the loss is still under `ceiling` at the highest effort of the scan that has a solution.
fn is_open_above(problem: &Problem, diagnostics: &Diagnostics, ceiling: f64) -> bool {
    let cut_short = problem.settings.effort_search.is_some_and(|range| range.max.is_some());
    let highest = diagnostics.effort_profile.last().filter(|_| problem.axes[EFFORT].is_free() && !cut_short);
    highest.is_some_and(|point| point.loss <= ceiling)
}

fn rival_minima(problem: &Problem, diagnostics: &Diagnostics) -> Option<String> {
    let (best, ceiling) = (&diagnostics.best, ceiling(problem, diagnostics, RIVAL));
    let mut rivals: Vec<&ProfilePoint> = Vec::new();
    for other in diagnostics.minima.iter().filter(|other| other.loss <= ceiling) {
        if rivals.iter().chain([&best]).all(|known| differ(known, other)) {
            rivals.push(other);
        }
    }
    let rivals = list_some(rivals.into_iter().map(describe));
    let hint = if problem.settings.search == Search::Precise { "" } else { "; `search = \"precise\"` picks one" };
    (!rivals.is_empty())
        .then(|| format!("beside the chosen {}, the loss has rival minima: {rivals}{hint}", describe(best)))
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

/// An additive loss is in the data's units squared, and can be millions of times a loss in logs.
fn swamped_indices(problem: &Problem, diagnostics: &Diagnostics) -> Option<String> {
    let (best, sources) = (&diagnostics.best, diagnostics.sources.iter().zip(&diagnostics.best.parts));
    let weighted = sources.filter(|(source, _)| source.weight > 0.0);
    if best.loss <= negligible_loss(problem) || weighted.clone().all(|(source, _)| source.loss != Loss::SseAdditive) {
        return None;
    }
    let swamped = weighted.filter(|(source, part)| source.weight * **part < SWAMPED * best.loss);
    let names = list_some(swamped.map(|(source, _)| &source.name));
    (!names.is_empty()).then(|| {
        format!(
            "`sse_additive` is in the data's own units, and leaves these sources under 0.1% of the loss each, and so \
             almost no say: {names}; set `catch_weight` or each index's `weight`"
        )
    })
}

fn differ(a: &ProfilePoint, b: &ProfilePoint) -> bool {
    ln(a.effort / b.effort).abs() > 0.2 || a.mortality.zip(b.mortality).is_some_and(|(a, b)| (a - b).abs() > 0.05)
}

fn describe(point: &ProfilePoint) -> String {
    let m = point.mortality.map(|m| format!(" with M {m:.2}")).unwrap_or_default();
    format!("terminal effort {:.3}{m} (Fbar {:.3}, loss {:.3e})", point.effort, point.fbar, point.loss)
}

/// The greatest loss that is within `share` of the fit's.
fn ceiling(problem: &Problem, diagnostics: &Diagnostics, share: f64) -> f64 {
    (1.0 + share) * diagnostics.best.loss + negligible_loss(problem)
}

/// The loss of catches that are each wrong by 1 in 100,000, which the scan cannot tell from none.
fn negligible_loss(problem: &Problem) -> f64 {
    const ERROR: f64 = 1e-5;
    let of_catches = match problem.settings.loss {
        Loss::Sse => ERROR * ERROR * problem.catch.len() as f64,
        Loss::SseAdditive => problem.catch.iter().map(|catch| ERROR * ERROR * catch * catch).sum(),
        Loss::Mdn => ERROR * ERROR,
        Loss::Amd => ERROR,
    };
    problem.settings.catch_weight * of_catches
}
