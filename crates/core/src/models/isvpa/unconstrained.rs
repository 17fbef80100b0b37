//! The fit with no constraint on bias: least squares over effort, selection and cohort factors.

use std::cell::RefCell;
use std::iter::StepBy;
use std::ops::Range;

use super::Loss;
use super::core::Core;
use crate::numerics::ln;
use crate::numerics::marquardt::{self, Slopes};
use crate::numerics::minimum::Bounds;
use crate::numerics::statistics::mean;

/// The change in a log factor over which slopes are taken.
const NUDGE: f64 = 1e-7;

impl Core<'_> {
    /// Moves `logs` to the least sum of squares. Returns whether it got there.
    pub(super) fn least_squares(&mut self, logs: &mut Vec<f64>, tolerance: f64) -> bool {
        let (bounds, most) = (self.bounds(logs), self.problem.settings.max_iterations.min(200));
        let core = RefCell::new(&mut *self);
        let squares = |at: &[f64]| core.borrow_mut().squares(at);
        let slopes = |at: &[f64]| core.borrow_mut().slopes(at);
        let found = marquardt::minimise(squares, slopes, logs, &bounds, tolerance.max(1e-8) * 100.0, most);
        self.iterations += u64::from(found.iterations);
        self.factors.read_logs(self.problem, found.at);
        self.factors.write_logs(self.problem, logs);
        found.converged
    }

    /// Only the cohort factors have bounds, and they come last.
    fn bounds(&self, logs: &[f64]) -> Vec<Bounds> {
        let mut bounds = vec![Bounds { low: f64::NEG_INFINITY, high: f64::INFINITY }; logs.len()];
        if let Some(window) = &self.problem.window {
            let high = ln(window.settings.limit);
            bounds[logs.len() - window.estimated().count()..].fill(Bounds { low: -high, high });
        }
        bounds
    }

    /// A median would leave some parameters without effect, so it is only the outer search's measure.
    fn inner_loss(&self) -> Loss {
        if self.problem.settings.loss == Loss::SseAdditive { Loss::SseAdditive } else { Loss::Sse }
    }

    /// The ratio of each catch to its fitted value at `logs`, then those of the imagined catches of `shrinkage`.
    fn ratios(&mut self, logs: &[f64]) -> Vec<f64> {
        let problem = self.problem;
        self.factors.read_logs(problem, logs.iter().copied());
        self.population.rebuild(problem, &self.factors, &self.mortality);
        let imagined = problem.window.iter().flat_map(|window| window.estimated());
        let caught = self.population.ratio[..problem.catch.len()].iter().copied();
        caught.chain(imagined.map(|cohort| 1.0 / self.factors.cohort[cohort])).collect()
    }

    /// What a cohort's log factor is multiplied by, to weigh as much as `shrinkage` typical catches.
    fn imagined_scale(&self) -> f64 {
        let shrinkage = self.problem.window.as_ref().map_or(0.0, |window| window.settings.shrinkage);
        let squares = self.problem.catch.iter().map(|catch| catch * catch);
        (shrinkage * if self.inner_loss() == Loss::SseAdditive { mean(squares) } else { 1.0 }).sqrt()
    }

    /// The residual for the ratio at `position`, and its slope by the ratio.
    fn residual(&self, position: usize, ratio: f64, imagined: f64) -> (f64, f64) {
        match (self.problem.catch.get(position), self.inner_loss()) {
            (Some(&catch), Loss::SseAdditive) => (Loss::SseAdditive.residual(catch, ratio), catch / (ratio * ratio)),
            (Some(_), _) => (ln(ratio), 1.0 / ratio),
            (None, _) => (imagined * ln(ratio), imagined / ratio),
        }
    }

    fn squares(&mut self, logs: &[f64]) -> f64 {
        let (ratios, imagined) = (self.ratios(logs), self.imagined_scale());
        ratios
            .iter()
            .enumerate()
            .map(|(position, &ratio)| self.residual(position, ratio, imagined).0)
            .map(|r| r * r)
            .sum()
    }

    /// A year's effort reaches back only as far as its cohorts do, so a residual depends on at most as many efforts as
    /// there are ages. Efforts that lie further apart are nudged together, and the rest of each row is known to be zero.
    fn slopes(&mut self, logs: &[f64]) -> Slopes {
        self.path.iter_mut().for_each(|path| path.push(logs.to_vec()));
        let (problem, base) = (self.problem, self.ratios(logs));
        let efforts = problem.years - 1;
        let reach = problem.ages.min(efforts);
        let groups = (0..reach).map(|first| (first..efforts).step_by(reach));
        let groups = groups.chain((efforts..logs.len()).map(|other| (other..other + 1).step_by(1)));
        // Towards zero, so that a cohort factor on its limit can move.
        let nudges: Vec<f64> = logs.iter().map(|log| -NUDGE.copysign(*log)).collect();
        let nudged_ratios = |group: StepBy<Range<usize>>| {
            let mut nudged = logs.to_vec();
            group.for_each(|parameter| nudged[parameter] += nudges[parameter]);
            self.ratios(&nudged)
        };
        let ratios: Vec<Vec<f64>> = groups.map(nudged_ratios).collect();
        let (mut slopes, imagined) = (Slopes::zero(logs.len()), self.imagined_scale());
        let mut row = vec![0.0; logs.len()];
        for (position, &ratio) in base.iter().enumerate() {
            let year = (position / problem.width).min(efforts);
            let runs = [year..(year + reach).min(efforts), efforts..logs.len()];
            for parameter in runs.iter().cloned().flatten() {
                let group = if parameter < efforts { parameter % reach } else { parameter - efforts + reach };
                row[parameter] = (ratios[group][position] - ratio) / nudges[parameter];
            }
            let (residual, slope) = self.residual(position, ratio, imagined);
            add_runs(&mut slopes, 2.0 * residual * slope, 2.0 * slope * slope, &row, &runs);
        }
        slopes
    }
}

/// As [`Slopes::add`], for a `row` that is taken to be zero outside its ascending `runs`.
fn add_runs(slopes: &mut Slopes, first: f64, second: f64, row: &[f64], runs: &[Range<usize>; 2]) {
    let Some(curvature) = slopes.curvature.as_slice_mut() else { return };
    for i in runs.iter().cloned().flatten().filter(|&i| row[i] != 0.0) {
        slopes.gradient[i] += first * row[i];
        let (sums, scaled) = (&mut curvature[i * row.len()..], second * row[i]);
        for run in runs.iter().filter(|run| run.start <= i).map(|run| run.start..run.end.min(i + 1)) {
            sums[run.clone()].iter_mut().zip(&row[run]).for_each(|(sum, other)| *sum += scaled * other);
        }
    }
}
