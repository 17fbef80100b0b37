//! The checks of an optimum.

use super::parameters::Sort;
use super::solution::Solution;
use crate::error::list_some;
use crate::models::{Fit, SourceKind};
use crate::{Check, Warning};

/// SAM's own limit on the gradient of a converged fit.
const CONVERGED: f64 = 1e-4;
/// Above this gradient the estimates are not near an optimum.
const UNCONVERGED: f64 = 0.01;
/// An undetermined standard deviation whose logarithm is below this is on its way to 0.
const SMALL_LOG_SD: f64 = -3.0;

impl Solution<'_> {
    fn name_at(&self, position: usize) -> String {
        format!("`{}`", self.problem.catalogue.name(self.recorded.estimated[position].0))
    }

    fn steepest(&self) -> String {
        let slopes = self.optimum.gradient.iter().enumerate();
        slopes
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .map(|(position, _)| self.name_at(position))
            .unwrap_or_default()
    }

    pub(super) fn check_convergence(&self, fit: &mut Fit) {
        let message = || {
            format!(
                "the search did not converge, and the likelihood is still steepest in {}; tie that parameter to \
                 another, or give it a value in `fixed`",
                self.steepest()
            )
        };
        fit.check(Check::at_most("convergence", self.optimum.largest_gradient(), UNCONVERGED, message).fatal());
    }

    /// Names the parameters that the data do not determine, by what that means for the fit.
    pub(super) fn check_curvature(&self, fit: &mut Fit) {
        if fit.failure.is_some() {
            return;
        }
        let flat = self.optimum.determined().1;
        let among = |wanted: &dyn Fn(Sort, f64) -> bool| {
            let sort = |position: usize| self.problem.catalogue.sort(self.recorded.estimated[position].0);
            let own = flat.iter().filter(|&&position| wanted(sort(position), self.optimum.parameters[position]));
            Some(list_some(own.map(|&position| self.name_at(position)))).filter(|names| !names.is_empty())
        };
        let vanishes = |sort, value| matches!(sort, Sort::FSd | Sort::NSd | Sort::Sd) && value < SMALL_LOG_SD;
        let correlates = |sort| matches!(sort, Sort::FCorrelation | Sort::Step | Sort::Unstructured);
        let scales = |sort| matches!(sort, Sort::Q | Sort::Power | Sort::CatchScale);
        let held = "the intervals take it as known";
        let variance = among(&vanishes).map(|names| {
            format!("a standard deviation heads for 0 ({names}), and {held}; tie it to other ages, or give it a value in `fixed`")
        });
        let correlation = among(&|sort, _| correlates(sort)).map(|names| {
            format!("a correlation heads for its limit ({names}), and {held}; choose a simpler structure, or give it a value in `fixed`")
        });
        let scale = among(&|sort, _| scales(sort)).map(|names| {
            format!(
                "the Hessian is not positive definite: the data do not determine {names}, on which the size of the \
                 stock rests; tie it to other ages or years, or give it a value in `fixed`"
            )
        });
        let other = among(&|sort, value| !(vanishes(sort, value) || correlates(sort) || scales(sort))).map(|names| {
            format!(
                "the likelihood is flat in {names}, and {held}; choose a simpler model, or give it a value in `fixed`"
            )
        });
        // A flat direction is left at a gradient that cannot be lowered, and has its own warning.
        let slopes = self.optimum.gradient.iter().enumerate().filter(|(position, _)| !flat.contains(position));
        let gradient = slopes.fold(0.0, |largest, (_, slope)| slope.abs().max(largest));
        fit.check(Check::at_most("gradient", gradient, CONVERGED, || {
            format!("the search ended near an optimum, but not at it; the likelihood is steepest in {}, so try tying that to another parameter", self.steepest())
        }));
        fit.check(Check::unless("hessian", scale).fatal());
        fit.check(Check::unless("vanishing_variance", variance));
        fit.check(Check::unless("correlation_at_limit", correlation));
        fit.check(Check::unless("flat_parameter", other));
    }

    /// Notes the settings that have no effect, or one that is easily overlooked.
    pub(super) fn note_settings(&self, fit: &mut Fit) {
        let problem = &self.problem;
        let is_used = |id| problem.fixed.contains(&id) || self.recorded.estimated.iter().any(|own| own.0 == id);
        let is_asked_for = |id| !matches!(problem.catalogue.sort(id), Sort::FCorrelation | Sort::Sd | Sort::FSd);
        let unused = problem.catalogue.names().enumerate().filter(|&(id, _)| is_asked_for(id) && !is_used(id));
        let unused = list_some(unused.map(|(_, name)| format!("`{name}`")));
        if !unused.is_empty() {
            fit.warn(Warning::note("unused_parameters", format!("no data bear on {unused}, which the fit leaves out")));
        }
        for fleet in problem.fleets.iter().filter(|fleet| fleet.data.kind != SourceKind::Catch) {
            let ages: Vec<_> = fleet.data.ages().iter().filter(|&age| fleet.q.at(age).is_none()).collect();
            if !ages.is_empty() {
                let at = if fleet.data.kind == SourceKind::Fleet {
                    format!(" at age {}", list_some(ages))
                } else {
                    String::new()
                };
                let text = format!("{} has no catchability{at}, so it is taken as absolute", fleet.data.name);
                fit.warn(Warning::note("absolute_survey", text));
            }
        }
    }
}
