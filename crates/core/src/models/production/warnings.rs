//! What the user should know about a fit.

use super::estimate::{Estimate, OnBound};
use super::problem::{FMSY, MSY, Q};
use super::{ProductionData, SeriesType, Solution};
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::regression::Moments;
use crate::stock::Year;
use crate::{Check, Result};

/// The 95% point of χ² with one degree of freedom. The data cannot rule out a rival whose deviance is less.
const CLOSE_RIVAL: f64 = 3.84;
/// A stock that ranges over less of its curve than this shows nothing of it.
const LOW_CONTRAST: f64 = 0.05;

impl Solution<'_> {
    pub(super) fn add_checks(&self, fit: &mut Fit) {
        fit.note("unused_setting", self.model.unused());
        self.note_data(fit);
        let checks = [self.opposed_series(), self.bounds(), self.strain(), self.rival()];
        checks.into_iter().chain(self.contrast()).for_each(|check| fit.check(check));
        self.check_grid(fit);
    }

    /// The name of a leading parameter.
    pub fn name(&self, parameter: usize) -> String {
        let second = if self.model.k.is_some() { "K" } else { "Fmsy" };
        match parameter.checked_sub(Q) {
            Some(series) => format!("q of `{}`", self.data.series[series].name),
            None => ["MSY", second, "B1/K", "Bmsy/K"][parameter].to_owned(),
        }
    }

    pub fn describe(&self, bound: OnBound) -> String {
        match bound {
            OnBound::Lower(parameter) => format!("{} is on its lower bound", self.name(parameter)),
            OnBound::Upper(parameter) => format!("{} is on its upper bound", self.name(parameter)),
            OnBound::Multiple(parameter) => {
                format!("{} is as far from the logistic fit's as the bounds multiple allows", self.name(parameter))
            }
            OnBound::Ceiling => "Fmsy is as high as the maximum F and an MSY below K allow".to_owned(),
        }
    }

    fn bounds(&self) -> Check {
        let bounds = list_some(self.best().bounded.iter().map(|&bound| self.describe(bound)));
        let cure = "fix `b1_k` or `fmsy` at a value that you can defend, or use priors";
        let fault = format!("{bounds}, so the limit and not the data sets the estimates; {cure}");
        Check::unless("on_bound", (!bounds.is_empty()).then_some(fault))
    }

    /// Whether the data say so little of the stock's productivity that a catch at Fmsy means nothing.
    pub fn is_undetermined(&self) -> bool {
        let sets_productivity = |bound: &OnBound| match *bound {
            OnBound::Lower(parameter) | OnBound::Upper(parameter) | OnBound::Multiple(parameter) => {
                [MSY, FMSY].contains(&parameter)
            }
            OnBound::Ceiling => true,
        };
        self.best().bounded.iter().any(sets_productivity) || self.contrast().is_some_and(|check| !check.passes())
    }

    fn strain(&self) -> Check {
        let fault = self.best().strained.map(|position| {
            let (year, f) = (self.data.years.first + position as i32, self.best().f[position]);
            format!("the stock can only just yield the catch of {year}, at F = {f:.2}, and that sets the estimates; check that catch")
        });
        Check::unless("strained_catch", fault)
    }

    fn rival(&self) -> Check {
        let (best, Some(rival)) = (self.best(), self.minima.estimates.get(1)) else {
            return Check::unless("rival_minimum", None);
        };
        Check::at_least("rival_minimum", self.deviance(rival), CLOSE_RIVAL, || {
            format!(
                "a rival minimum fits almost as well (objective {:.4} against {:.4}), with B/Bmsy {:.2} against {:.2} and \
                 MSY {:+.0}%; fixing `b1_k` may decide between them",
                rival.loss,
                best.loss,
                rival.b_bmsy(),
                best.b_bmsy(),
                (100.0 * (rival.msy / best.msy - 1.0)).round() + 0.0
            )
        })
    }

    fn contrast(&self) -> Option<Check> {
        let fault =
            || "the fitted stock barely changes, so the data say little about MSY; use a longer series".to_owned();
        self.is_estimated(MSY).then(|| Check::at_least("contrast", self.best().contrast(), LOW_CONTRAST, fault))
    }

    fn check_grid(&self, fit: &mut Fit) {
        let grid = &self.minima.grid;
        let failed = grid
            .iter()
            .filter_map(|(phi, fit)| Some(format!("Bmsy/K = {phi} is left out: {}", fit.as_ref().err()?.brief())));
        fit.note("shape_left_out", failed);
        if grid.len() > 1 {
            let is_best = |end: &&(f64, Result<Estimate>)| end.1.as_ref().is_ok_and(|fit| fit.loss == self.best().loss);
            let end = [grid.first(), grid.last()].into_iter().flatten().find(is_best);
            let fault =
                end.map(|(phi, _)| format!("the best shape, Bmsy/K = {phi}, is at the end of the grid; widen `grid`"));
            fit.check(Check::unless("end_of_grid", fault));
        }
    }

    fn note_data(&self, fit: &mut Fit) {
        let years = self.data.years;
        for series in self.data.series.iter().filter(|series| self.model.weight_of(&series.name) > 0.0) {
            let name = &series.name;
            let is_idle = |&year: &Year| series.values.get(year).is_some() && series.catch.get(year) == Some(0.0);
            let idle = list_some(years.iter().filter(|year| series.kind == SeriesType::CC && is_idle(year)));
            if !idle.is_empty() {
                let text = format!(
                    "series `{name}` has no catch in {idle}, so its index is left out there; type I1 would use it"
                );
                fit.note("index_without_catch", [text]);
            } else if !series.kind.is_fishery() && years.iter().all(|year| series.abundance(year).is_none()) {
                fit.note("series_left_out", [format!("series `{name}` has no observations, and is left out")]);
            }
            if series.values.iter().any(|(year, value)| year > years.last && !value.is_nan()) {
                fit.note(
                    "index_after_catches",
                    [format!("series `{name}` is left out after the last year with a catch")],
                );
            }
        }
    }

    fn opposed_series(&self) -> Check {
        let (used, name) = (|index: usize| self.problem.informs(index), |index: usize| &self.data.series[index].name);
        let pairs = self.data.correlations().into_iter();
        let opposed = pairs.filter(|pair| pair.value < 0.0 && pair.years >= 5 && used(pair.first) && used(pair.second));
        let opposed = list_some(
            opposed.map(|pair| format!("`{}` with `{}` ({:.2})", name(pair.first), name(pair.second), pair.value)),
        );
        let fault = format!(
            "some series are negatively correlated, so they cannot all follow the stock: {opposed}; fit them apart with `fleets`"
        );
        Check::unless("opposed_series", (!opposed.is_empty()).then_some(fault))
    }
}

/// How two series' abundances agree.
pub struct Correlation {
    pub first: usize,
    pub second: usize,
    /// Pearson's; NaN with fewer than three years.
    pub value: f64,
    /// How many years both observe.
    pub years: usize,
}

impl ProductionData {
    #[doc(hidden)]
    pub fn correlations(&self) -> Vec<Correlation> {
        let pairs =
            (0..self.series.len()).flat_map(|first| (first + 1..self.series.len()).map(move |second| (first, second)));
        let correlate = |(first, second): (usize, usize)| {
            let both = |year| Some((self.series[first].abundance(year)?, self.series[second].abundance(year)?, 1.0));
            let points = self.years.iter().filter_map(both);
            let (years, moments) = (points.clone().count(), Moments::of(points));
            let value = if years < 3 { f64::NAN } else { moments.xy / (moments.xx.sqrt() * moments.yy.sqrt()) };
            Correlation { first, second, value, years }
        };
        pairs.map(correlate).collect()
    }
}
