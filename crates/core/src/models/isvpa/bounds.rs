//! The bounds on which a fit ended.

use super::core::{Core, Trial};
use super::population::MOST_SHARE;
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::ln;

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
