//! The bounds on which a fit ended.

use super::core::{Core, Trial};
use super::population::MOST_SHARE;
use super::search::{EFFORT, MORTALITY, RISE};
use crate::Check;
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::ln;

/// An F on its bound casts doubt on the present stock only within this many years of the last.
const RECENT_YEARS: usize = 5;
const UNDETERMINED: &str = "so the data do not determine it";

impl Core<'_> {
    /// Checks whatever could lie on a bound in the restored `trial`.
    pub(super) fn judge_bounds(&self, trial: &Trial, fit: &mut Fit) {
        let of_factors = [self.effort_bound(trial), self.mortality_bound(trial), self.cohort_factor_limit()];
        of_factors.into_iter().flatten().for_each(|check| fit.check(check));
        self.judge_f(fit);
    }

    fn effort_bound(&self, trial: &Trial) -> Option<Check> {
        let (axis, effort) = (self.problem.axes[EFFORT], trial.point[EFFORT]);
        let ended = |side, end| format!("the terminal effort ended on its {side} bound, {end}, {UNDETERMINED}");
        let is_own_floor = self.problem.settings.effort_search.is_some_and(|range| range.min.is_some());
        if axis.touches(effort, axis.min) && !is_own_floor {
            let message =
                format!("{}: the fit drifts to F = 0. Add a survey, or try another `loss`", ended("lower", axis.min));
            return Some(Check::unless("effort_bound", Some(message)).fatal());
        }
        let end = [("lower", axis.min), ("upper", axis.max)].into_iter().find(|&(_, end)| axis.touches(effort, end));
        let fault = end.map(|(side, end)| format!("{}; widen `effort_search`, or add a survey", ended(side, end)));
        axis.is_free().then(|| Check::unless("effort_bound", fault))
    }

    fn mortality_bound(&self, trial: &Trial) -> Option<Check> {
        let end = |position: usize| {
            let axis = self.problem.axes[position];
            [axis.min, axis.max].into_iter().find(|&end| axis.touches(trial.point[position], end))
        };
        let of_level = end(MORTALITY)
            .map(|end| format!("M ended on its bound, {end}, {UNDETERMINED}; use `natural_mortality = \"known\"`"));
        let of_rise = end(RISE).map(|end| {
            format!("the rise of M with age ended on its bound, {end}; use `natural_mortality = \"estimate\"`")
        });
        self.problem.axes[MORTALITY].is_free().then(|| Check::unless("mortality_bound", of_level.or(of_rise)))
    }

    fn judge_f(&self, fit: &mut Fit) {
        let (problem, last) = (self.problem, self.problem.years - 1);
        let emptied = |&year: &usize| self.greatest_share(year) > MOST_SHARE - 1e-3;
        let in_last_year = emptied(&last).then(|| {
            "the last year's F ended on its bound, 4.6, at some age. Add a survey, or simplify the model".into()
        });
        let held = |years: std::ops::Range<usize>| {
            let years = list_some(years.filter(emptied).map(|year| problem.place(problem.cell(year, 0)).0));
            (!years.is_empty()).then(|| format!("the separable F is held at its bound, 4.6, at some age in {years}"))
        };
        let recent = last.saturating_sub(RECENT_YEARS);
        let remedy = "check the catches of those years, or try `procedure = \"logarithmic\"`";
        fit.check(Check::unless("last_f_bound", in_last_year).fatal());
        fit.check(Check::unless("f_bound", held(recent..last).map(|fault| format!("{fault}; {remedy}"))));
        fit.note("early_f_bound", held(0..recent));
    }

    fn cohort_factor_limit(&self) -> Option<Check> {
        let window = self.problem.window.as_ref()?;
        let (limit, shrinkage) = (window.settings.limit, window.settings.shrinkage);
        // The factors are scaled after they are limited, which moves them a little.
        let on_limit = |&cohort: &usize| ln(self.factors.cohort[cohort]).abs() > 0.9 * ln(limit);
        let born: Vec<_> = window.estimated().filter(on_limit).map(|cohort| self.problem.year_class(cohort)).collect();
        Some(Check::at_most("cohort_factor_limit", born.len() as f64, 0.0, || {
            format!(
                "the factors of the year classes {} are at or near `cohort_factors.limit`, {limit}, so the stock's \
                 size follows that limit and not the data; set `cohort_factors.shrinkage = {}`",
                list_some(&born),
                if shrinkage < 1.0 { 1.0 } else { 2.0 * shrinkage }
            )
        }))
    }
}
