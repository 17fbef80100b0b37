//! The checks of the best point that need the whole search.

use super::core::Core;
use super::diagnostics::{Diagnostics, ProfilePoint};
use super::problem::{Problem, latest};
use super::search::{EFFORT, Found};
use super::{Loss, Search};
use crate::Check;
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
/// The least difference in the log of the terminal effort between rivals. The small hollows of a median lie close
/// together on the floor of one basin, so it needs more.
const APART: f64 = 0.2;
const MEDIANS_APART: f64 = 0.4;
/// An index has no say if it makes less than this share of the loss.
const SWAMPED: f64 = 1e-3;

/// Two solutions differ if some log factor does by this much.
const OTHER_SOLUTION: f64 = 0.05;
/// The share of the last year's biomass that may be lost with the cohorts that had no catch in it.
const MOST_LOST: f64 = 0.1;

/// `core` must be as it was in the best trial.
pub(super) fn all(core: &Core, found: &Found, diagnostics: &Diagnostics) -> Vec<Check> {
    let problem = core.problem;
    let mut checks = flat_profiles(problem, diagnostics);
    if problem.axes.iter().any(|axis| axis.is_free()) {
        checks.push(Check::unless("rival_minima", rival_minima(problem, diagnostics)));
        checks.push(Check::unless("edge_of_solutions", edge_of_convergence(found)));
    }
    checks.extend(diagnostics.convergence.distance.map(start_dependence));
    checks.push(Check::unless("source_balance", swamped_indices(problem, diagnostics)));
    checks.push(lost_cohorts(core));
    checks
}

/// Effort cannot pass the point at which every fish is caught, while F grows without limit towards it. So a narrow
/// span of high efforts can be a wide one of F, and both are judged.
fn flat_profiles(problem: &Problem, diagnostics: &Diagnostics) -> Vec<Check> {
    let share = FLAT.max(CHI_SQUARED / problem.degrees_of_freedom().max(1) as f64);
    let ceiling = ceiling(problem, diagnostics, share);
    let points = diagnostics.effort_profile.iter().chain(&diagnostics.mortality_profile).chain([&diagnostics.best]);
    let span = |value: fn(&ProfilePoint) -> f64| {
        let values = points.clone().filter(|point| point.loss <= ceiling).map(value);
        values.fold([f64::INFINITY, 0.0_f64], |[low, high], value| [low.min(value), high.max(value)])
    };
    let flat = format!("the loss is flat: it is within {:.0}% of its least", 100.0 * share);
    let mut checks = Vec::new();
    let ([low, high], [low_f, high_f]) = (span(|point| point.effort), span(|point| point.fbar));
    let open = is_open_above(problem, diagnostics, ceiling);
    if problem.axes[EFFORT].is_free() {
        let (ratio, more) = ((high / low).max(high_f / low_f), if open { " or more" } else { "" });
        let fault = (open || ratio > WIDE_RATIO).then(|| {
            format!(
                "{flat} at terminal efforts from {low:.3} to {high:.3}, so the last year's Fbar could be anywhere \
                 from {low_f:.3} to {high_f:.3}{more}; add a survey, or give the surveys more `weight`"
            )
        });
        checks.push(Check::unless("flat_effort", fault).measuring(ratio, WIDE_RATIO));
    }
    if problem.settings.estimates_mortality() {
        let [low, high] = span(|point| point.mortality.unwrap_or(0.0));
        checks.push(Check::at_most("flat_mortality", high - low, WIDE_M, || {
            format!("{flat} at M from {low:.2} to {high:.2}; use `natural_mortality = \"known\"`")
        }));
    }
    checks
}

/// Whether the loss is still under `ceiling` at the highest effort of the scan that has a solution.
fn is_open_above(problem: &Problem, diagnostics: &Diagnostics, ceiling: f64) -> bool {
    let cut_short = problem.settings.effort_search.is_some_and(|range| range.max.is_some());
    let highest = diagnostics.effort_profile.last().filter(|_| problem.axes[EFFORT].is_free() && !cut_short);
    highest.is_some_and(|point| point.loss <= ceiling)
}

fn rival_minima(problem: &Problem, diagnostics: &Diagnostics) -> Option<String> {
    let (best, ceiling) = (&diagnostics.best, ceiling(problem, diagnostics, RIVAL));
    let apart = if problem.settings.takes_medians() { MEDIANS_APART } else { APART };
    let mut rivals: Vec<&ProfilePoint> = Vec::new();
    for other in diagnostics.minima.iter().filter(|other| other.loss <= ceiling) {
        if rivals.iter().chain([&best]).all(|known| differ(known, other, apart)) {
            rivals.push(other);
        }
    }
    let rivals = list_some(rivals.into_iter().map(describe));
    let hint =
        if problem.settings.search == Search::Precise { "" } else { ", or pick one with `search = \"precise\"`" };
    let best = describe(best);
    (!rivals.is_empty())
        .then(|| format!("beside the chosen {best}, the loss has rival minima: {rivals}; compare another `loss`{hint}"))
}

fn start_dependence(distance: f64) -> Check {
    Check::at_most("start_dependence", distance, OTHER_SOLUTION, || {
        "at the fit's terminal effort and M, the procedure reaches another solution from a level start, so the answer \
         depends on the start; simplify the model, or try another `procedure`"
            .to_owned()
    })
}

/// A cohort without a catch in the last year is empty there, however many fish it had the year before.
fn lost_cohorts(core: &Core) -> Check {
    let (problem, population) = (core.problem, &core.population);
    let first = problem.cell(problem.years - 1, 0);
    let weight = |cell| latest(problem, &problem.stock.stock_weights, problem.place(cell));
    let arrivals = |cell| population.arrivals(problem, &core.mortality, cell);
    let cells: Vec<usize> =
        (first..first + problem.ages).filter(|&cell| population.n[cell] == 0.0 && arrivals(cell) > 0.0).collect();
    let lost = cells.iter().fold(0.0, |sum, &cell| sum + arrivals(cell) * weight(cell));
    let kept: f64 = (first..first + problem.width).map(|cell| population.n[cell] * weight(cell)).sum();
    let share = lost / (lost + kept);
    Check::at_most("lost_cohorts", share, MOST_LOST, || {
        format!(
            "there is no catch in {}, so {:.0}% of that year's biomass is taken to have died; set \
             `zero_catches = \"missing\"` to keep it",
            problem.name_cells(cells),
            100.0 * share
        )
    })
}

/// A minimum next to points without a solution may be only the edge of those with one.
fn edge_of_convergence(found: &Found) -> Option<String> {
    let (profile, effort) = (&found.effort_profile, found.best.point[EFFORT]);
    let below = profile.iter().rfind(|trial| trial.point[EFFORT] < effort);
    let above = profile.iter().find(|trial| trial.point[EFFORT] > effort);
    let failed = below.into_iter().chain(above).find(|trial| !trial.is_usable())?;
    let effort = failed.point[EFFORT];
    Some(format!(
        "the minimum may be a bound: at the next terminal effort of the scan, {effort:.3}, there is no solution; raise \
         `smoother`, or add a survey"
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
             almost no effect on the fit: {names}; set `catch_weight` or each index's `weight`"
        )
    })
}

fn differ(a: &ProfilePoint, b: &ProfilePoint, apart: f64) -> bool {
    ln(a.effort / b.effort).abs() > apart || a.mortality.zip(b.mortality).is_some_and(|(a, b)| (a - b).abs() > 0.05)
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
