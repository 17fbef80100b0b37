//! The shell around the core: a scan of terminal effort and M, then a precise search.

use super::Search;
use super::core::{Core, Point, Trial};
use crate::numerics::{brent, simplex};
use crate::{Error, Result};

/// The core's tolerance in the scan and in the precise search.
const ROUGH: f64 = 1e-6;
pub(super) const FINE: f64 = 1e-10;
/// How many of the scan's minima are searched from.
const BASINS: usize = 4;
/// A median can dip between the points of the scan. So each step that has an end within this factor of the scan's least
/// loss is scanned again, in this many parts.
const PROMISING: f64 = 1.5;
const PARTS: u32 = 10;
/// The positions in a point.
pub(super) const EFFORT: usize = 0;
pub(super) const MORTALITY: usize = 1;
pub(super) const RISE: usize = 2;

pub(super) struct Found {
    pub best: Trial,
    /// The bottom of each basin that was searched.
    pub minima: Vec<Trial>,
    /// By terminal effort, at the best M.
    pub effort_profile: Vec<Trial>,
    /// By M, each at its best terminal effort.
    pub mortality_profile: Vec<Trial>,
    /// Every point of the scan, with its loss.
    pub surface: Vec<(Point, f64)>,
}

/// The whole search, with the profiles that show how well the minimum is defined.
pub(super) fn everywhere(core: &mut Core) -> Result<Found> {
    let mut found = explore(core, 0.0)?;
    if found.best.point[RISE] > 0.0 {
        // The scan holds M's rise with age fixed, so it is repeated at the rise that was found.
        let again = explore(core, found.best.point[RISE])?;
        let best = if again.best.loss < found.best.loss { again.best.clone() } else { found.best };
        found = Found { best, ..again };
    }
    if core.problem.settings.search == Search::Precise {
        found.best = precise(core, None)?;
    }
    if core.problem.axes[MORTALITY].is_free() {
        found.effort_profile = scan_effort(core, found.best.point);
    }
    Ok(found)
}

/// The best point for new data, given the point and logs of a fit to data like them. A median has many local
/// minima, so it is scanned afresh.
pub(super) fn again(core: &mut Core, near: &[f64]) -> Result<Trial> {
    let settings = core.problem.settings;
    let start = near.split_first_chunk().filter(|(_, logs)| logs.len() == core.level.len());
    let local = match (settings.search, start) {
        (Search::Precise, _) => return precise(core, start.map(|(_, logs)| logs)),
        (Search::Both, Some((&point, logs))) if !settings.takes_medians() => {
            let (first, steps) = (core.trial(point, logs, FINE), core.problem.axes.map(|axis| axis.spacing()));
            first.is_usable().then(|| polish(core, first, steps))
        }
        _ => None,
    };
    local.map_or_else(|| everywhere(core).map(|found| found.best), Ok)
}

fn explore(core: &mut Core, rise: f64) -> Result<Found> {
    let (axes, rough) = (core.problem.axes, core.problem.settings.search == Search::Scan);
    let is_jagged = core.problem.settings.takes_medians() && !rough;
    let mut steps = axes.map(|axis| axis.spacing());
    if is_jagged {
        steps[EFFORT] /= f64::from(PARTS);
    }
    let mut rows: Vec<Vec<Trial>> = axes[MORTALITY].values().map(|m| scan_effort(core, [0.0, m, rise])).collect();
    let surface: Vec<(Point, f64)> = rows.iter().flatten().map(|trial| (trial.point, trial.loss)).collect();
    let effort_profile = rows.last().cloned().unwrap_or_default();
    if is_jagged {
        let ceiling = PROMISING * surface.iter().map(|&(_, loss)| loss).fold(f64::INFINITY, f64::min);
        rows = rows.into_iter().map(|row| scan_closely(core, row, ceiling)).collect();
    }
    let mut mortality_profile = Vec::new();
    for row in rows.iter().filter(|_| axes[MORTALITY].is_free()) {
        if let Some(&lowest) = lowest_minima(row).first() {
            mortality_profile.push(along(core, lowest.clone(), EFFORT, if rough { 0.0 } else { steps[EFFORT] }, ROUGH));
        }
    }
    let lowest = lowest_minima(if axes[MORTALITY].is_free() { &mortality_profile } else { &rows[0] });
    let mut minima = Vec::new();
    for start in starts(core, lowest, is_jagged) {
        let fine = core.trial(start.point, &start.logs, FINE);
        if fine.is_usable() {
            minima.push(if rough { fine } else { polish(core, fine, steps) });
        }
    }
    minima.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    if is_jagged {
        minima = apart(core, minima);
    }
    let best = minima.first().ok_or_else(|| no_solution(core, "at any terminal effort"))?.clone();
    Ok(Found { best, minima, effort_profile, mortality_profile, surface })
}

/// The `lowest` minima of a scan. Those of a median crowd together, so the lowest of other hollows are added.
fn starts<'t>(core: &Core, lowest: Vec<&'t Trial>, is_jagged: bool) -> Vec<&'t Trial> {
    let mut starts: Vec<&Trial> = lowest.iter().copied().take(BASINS).collect();
    for other in lowest.into_iter().filter(|_| is_jagged) {
        if starts.len() < 2 * BASINS && starts.iter().all(|start| are_apart(core, start, other)) {
            starts.push(other);
        }
    }
    starts
}

/// The first of each set of `minima` that lie within a step of the scan.
fn apart(core: &Core, minima: Vec<Trial>) -> Vec<Trial> {
    let mut kept: Vec<Trial> = Vec::new();
    for minimum in minima {
        if kept.iter().all(|known| are_apart(core, known, &minimum)) {
            kept.push(minimum);
        }
    }
    kept
}

fn are_apart(core: &Core, a: &Trial, b: &Trial) -> bool {
    let mut places = core.problem.axes.iter().zip(a.point).zip(b.point);
    places.any(|((axis, a), b)| (axis.place(a) - axis.place(b)).abs() > axis.spacing())
}

/// The search from the user's own start.
fn precise(core: &mut Core, logs: Option<&[f64]>) -> Result<Trial> {
    let axes = core.problem.axes;
    let logs = logs.unwrap_or(&core.level).to_vec();
    let first = core.trial([axes[EFFORT].start(), axes[MORTALITY].start(), 0.0], &logs, FINE);
    if !first.is_usable() {
        return Err(no_solution(core, "at the start of the precise search"));
    }
    Ok(polish(core, first, axes.map(|axis| axis.first_step())))
}

fn no_solution(core: &Core, place: &str) -> Error {
    let settings = core.problem.settings;
    let place = settings.terminal_effort.map_or(place.to_owned(), |effort| format!("at a terminal effort of {effort}"));
    Error::new(format!(
        "ISVPA found no solution {place}: the procedure did not converge in {} iterations, or it would catch every \
         fish of some age in the last year",
        settings.max_iterations
    ))
    .help("raise `smoother` or `max_iterations`, try another `version` or `procedure`, or simplify the model")
}

/// Every terminal effort of the scan, ascending, at the M of `point`. The core converges fastest at high efforts,
/// so the scan starts there, and each solution leads to the next.
fn scan_effort(core: &mut Core, [_, m, rise]: Point) -> Vec<Trial> {
    let mut trials: Vec<Trial> = Vec::new();
    for effort in core.problem.axes[EFFORT].values().rev() {
        let next = extrapolated(&trials).map(|start| core.trial([effort, m, rise], &start, ROUGH));
        let trial = next.filter(Trial::is_usable).unwrap_or_else(|| {
            let start = trials.last().map_or(&core.level, |last| &last.logs).clone();
            core.trial([effort, m, rise], &start, ROUGH)
        });
        trials.push(trial);
    }
    trials.reverse();
    trials
}

/// A scan of terminal effort, with more points in each step that has an end below `ceiling`.
fn scan_closely(core: &mut Core, scan: Vec<Trial>, ceiling: f64) -> Vec<Trial> {
    let (axis, mut trials) = (core.problem.axes[EFFORT], Vec::<Trial>::new());
    for above in scan {
        if let Some(below) = trials.last().filter(|below| below.loss.min(above.loss) < ceiling).cloned() {
            // A point without a solution has no logs of its own to start from.
            let [from, to] =
                [[&below, &above], [&above, &below]].map(|[own, other]| if own.is_usable() { own } else { other });
            for share in (1..PARTS).map(|part| f64::from(part) / f64::from(PARTS)) {
                let mut point = below.point;
                point[EFFORT] = axis.value(axis.place(point[EFFORT]) + share * axis.spacing());
                let start: Vec<f64> =
                    from.logs.iter().zip(&to.logs).map(|(from, to)| from + share * (to - from)).collect();
                trials.push(core.trial(point, &start, ROUGH));
            }
        }
        trials.push(above);
    }
    trials
}

/// A guess at the next solution, from the parabola through the last three.
fn extrapolated(trials: &[Trial]) -> Option<Vec<f64>> {
    let [a, b, c] = trials.last_chunk().filter(|last: &&[Trial; 3]| last.iter().all(Trial::is_usable))?;
    Some(a.logs.iter().zip(&b.logs).zip(&c.logs).map(|((a, b), c)| a + 3.0 * (c - b)).collect())
}

/// The local minima of a profile, lowest first.
fn lowest_minima(profile: &[Trial]) -> Vec<&Trial> {
    let loss = |position: usize| profile.get(position).map_or(f64::INFINITY, |trial| trial.loss);
    let is_minimum =
        |&position: &usize| loss(position) < loss(position.wrapping_sub(1)) && loss(position) <= loss(position + 1);
    let mut minima: Vec<&Trial> = (0..profile.len()).filter(is_minimum).map(|position| &profile[position]).collect();
    minima.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    minima
}

/// The bottom of the basin in which `start` lies.
fn polish(core: &mut Core, start: Trial, steps: [f64; 3]) -> Trial {
    let free: Vec<usize> = (0..3).filter(|&axis| core.problem.axes[axis].is_free()).collect();
    match free[..] {
        [] => start,
        [axis] => along(core, start, axis, steps[axis], FINE),
        _ => across(core, start, &free, steps),
    }
}

/// A search that remembers its best trial, and starts each from there.
struct Descent<'c, 'a> {
    core: &'c mut Core<'a>,
    best: Trial,
    tolerance: f64,
}

impl Descent<'_, '_> {
    /// The loss with each of `axes` at its place.
    fn loss(&mut self, axes: &[usize], places: &[f64]) -> f64 {
        let mut point = self.best.point;
        axes.iter().zip(places).for_each(|(&axis, &place)| point[axis] = self.core.problem.axes[axis].value(place));
        if point == self.best.point {
            return self.best.loss;
        }
        let trial = self.core.trial(point, &self.best.logs, self.tolerance);
        let loss = trial.loss;
        if loss < self.best.loss {
            self.best = trial;
        }
        loss
    }
}

/// Walks downhill along one axis until the loss rises on both sides, then closes in by Brent's method.
fn along(core: &mut Core, start: Trial, axis: usize, step: f64, tolerance: f64) -> Trial {
    let scale = core.problem.axes[axis];
    if step == 0.0 {
        return start;
    }
    let mut descent = Descent { core, best: start, tolerance };
    let mut reach = step;
    for direction in [1.0, -1.0] {
        loop {
            let (place, before) = (scale.place(descent.best.point[axis]), descent.best.loss);
            if descent.loss(&[axis], &[place + direction * reach]) >= before {
                break;
            }
            reach = (2.0 * reach).min(step.max(scale.spacing()));
        }
    }
    let place = scale.place(descent.best.point[axis]);
    let [low, high] = [place - reach, place + reach].map(|end| scale.place(scale.value(end)));
    brent::minimise(|place| descent.loss(&[axis], &[place]), low, high, 0.1 * tolerance.sqrt());
    descent.best
}

/// A simplex search over several axes. Beyond their ends the loss is made to rise.
fn across(core: &mut Core, start: Trial, free: &[usize], steps: [f64; 3]) -> Trial {
    let axes = core.problem.axes;
    let places: Vec<f64> = free.iter().map(|&axis| axes[axis].place(start.point[axis])).collect();
    let steps: Vec<f64> = free.iter().map(|&axis| 0.5 * steps[axis]).collect();
    let mut descent = Descent { core, best: start, tolerance: FINE };
    let loss = |places: &[f64]| {
        let beyond = free.iter().zip(places).map(|(&axis, &at)| (at - axes[axis].place(axes[axis].value(at))).abs());
        descent.loss(free, places) * (1.0 + beyond.sum::<f64>())
    };
    simplex::minimise(loss, &places, &steps, 1e-5, 1000);
    descent.best
}
