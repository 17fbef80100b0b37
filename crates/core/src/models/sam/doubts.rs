//! The checks of an optimum.

use super::parameters::{Id, Sort};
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
/// The reach of [`Problem::limits`](super::problem::Problem::limits) past which a parameter counts as at its limit.
const NEAR_LIMIT: f64 = 6.5;

/// What it is that the data do not determine.
#[derive(Clone, Copy, PartialEq)]
enum Looseness {
    ProcessNoise,
    ObservationNoise,
    Correlation,
    Scale,
    Other,
}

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

    /// The parameters that the data do not determine, or that are close to their limits.
    fn loose(&self) -> Vec<(usize, Looseness)> {
        let flat = self.optimum.determined().1;
        let loose = |(position, (&(id, _), &value)): (usize, (&(Id, f64), &f64))| {
            let (least, most) = self.problem.limits(id, NEAR_LIMIT);
            let looseness = match self.problem.catalogue.sort(id) {
                _ if (least..=most).contains(&value) && !flat.contains(&position) => return None,
                Sort::FSd | Sort::NSd if value < SMALL_LOG_SD => Looseness::ProcessNoise,
                Sort::Sd if value < SMALL_LOG_SD => Looseness::ObservationNoise,
                Sort::FCorrelation | Sort::Step | Sort::Unstructured => Looseness::Correlation,
                Sort::Q | Sort::Power | Sort::CatchScale => Looseness::Scale,
                _ => Looseness::Other,
            };
            Some((position, looseness))
        };
        self.recorded.estimated.iter().zip(&self.optimum.parameters).enumerate().filter_map(loose).collect()
    }

    /// Names the loose parameters, by what they mean for the fit.
    pub(super) fn check_curvature(&self, fit: &mut Fit) {
        if fit.failure.is_some() {
            return;
        }
        let loose = self.loose();
        let about = |wanted: Looseness, before: &str, after: &str| {
            let names = list_some(loose.iter().filter(|own| own.1 == wanted).map(|own| self.name_at(own.0)));
            (!names.is_empty()).then(|| format!("{before} {names}, {after}, or give it a value in `fixed`"))
        };
        let slopes = self.optimum.gradient.iter().enumerate().filter(|own| loose.iter().all(|loose| loose.0 != own.0));
        let gradient = slopes.fold(0.0, |largest, (_, slope)| slope.abs().max(largest));
        fit.check(Check::at_most("gradient", gradient, CONVERGED, || {
            format!("the search ended just short of an optimum; try tying {} to another parameter", self.steepest())
        }));
        let scale = about(
            Looseness::Scale,
            "the Hessian is not positive definite: the data do not determine",
            "on which the size of the stock rests; tie it to other ages or years",
        );
        fit.check(Check::unless("hessian", scale).fatal());
        let exact = about(
            Looseness::ObservationNoise,
            "the variance heads for 0 in",
            "so the fit takes those data as exact; tie it to other ages",
        );
        fit.check(Check::unless("vanishing_variance", exact));
        let other = about(
            Looseness::Other,
            "the likelihood is flat in",
            "which the intervals take as known; choose a simpler model",
        );
        fit.check(Check::unless("flat_parameter", other));
        // At these limits the model becomes a simpler one, whose estimates are as good.
        let noise = about(
            Looseness::ProcessNoise,
            "the variance heads for 0 in",
            "so the intervals allow for no such noise; tie it to other ages",
        );
        fit.note("vanishing_process_noise", noise);
        let limit = about(
            Looseness::Correlation,
            "the correlation heads for its limit in",
            "which the intervals take as known; choose a simpler structure",
        );
        fit.note("correlation_at_limit", limit);
    }

    /// Notes the settings that have no effect, or one that is easily overlooked.
    pub(super) fn note_settings(&self, fit: &mut Fit) {
        let problem = &self.problem;
        let rounded =
            "the hockey stick's corner is rounded over about a tenth of SSB, since a sharp one gave no optimum";
        fit.note("rounded_hockey_stick", problem.is_rounded.then(|| rounded.to_owned()));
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
