//! What the user should know about a fit.

use super::estimate::{Estimate, OnBound};
use super::problem::{MSY, Q};
use super::{ProductionData, SeriesType, Solution};
use crate::Result;
use crate::error::list_some;
use crate::numerics::regression::Moments;
use crate::stock::Year;

/// The 95% point of χ² with one degree of freedom. The data cannot rule out a rival whose deviance is less.
const CLOSE_RIVAL: f64 = 3.84;
/// A stock that ranges over less of K than this shows nothing of its production curve.
const LOW_CONTRAST: f64 = 0.05;

impl Solution<'_> {
    pub(super) fn warnings(&self) -> Vec<String> {
        [self.model.unused(), self.data_warnings(), self.fit_warnings()].concat()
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

    fn fit_warnings(&self) -> Vec<String> {
        let best = self.best();
        let mut warnings: Vec<String> = best
            .bounded
            .iter()
            .map(|&bound| format!("{}, so the limit and not the data sets the estimates", self.describe(bound)))
            .collect();
        warnings.extend(best.strained.map(|position| {
            let year = self.data.years.first + position as i32;
            format!(
                "the stock can only just yield the catch of {year}, at F = {:.2}, and that sets the estimates",
                best.f[position]
            )
        }));
        let rival = self.minima.estimates.get(1).filter(|rival| self.deviance(rival) < CLOSE_RIVAL);
        warnings.extend(rival.map(|rival| {
            format!(
                "a rival minimum fits almost as well (objective {:.4} against {:.4}), with B/Bmsy {:.2} against {:.2} and MSY {:+.0}%",
                rival.loss, best.loss, rival.b_bmsy(), best.b_bmsy(), (100.0 * (rival.msy / best.msy - 1.0)).round() + 0.0
            )
        }));
        if best.contrast() < LOW_CONTRAST && self.is_estimated(MSY) {
            warnings.push("the fitted stock barely changes, so the data say little about MSY".to_owned());
        }
        warnings.extend(self.grid_warnings());
        warnings
    }

    fn grid_warnings(&self) -> Vec<String> {
        let grid = &self.minima.grid;
        let failed = grid
            .iter()
            .filter_map(|(phi, fit)| Some(format!("Bmsy/K = {phi} is left out: {}", fit.as_ref().err()?.brief())));
        let is_best = |end: &(f64, Result<Estimate>)| end.1.as_ref().is_ok_and(|fit| fit.loss == self.best().loss);
        let end = [grid.first(), grid.last()].into_iter().flatten().find(|end| grid.len() > 1 && is_best(end));
        failed.chain(end.map(|(phi, _)| format!("the best shape, Bmsy/K = {phi}, is at the end of the grid"))).collect()
    }

    fn data_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for series in self.data.series.iter().filter(|series| self.model.weight_of(&series.name) > 0.0) {
            let idle = |&year: &Year| series.values.get(year).is_some() && series.catch.get(year) == Some(0.0);
            let idle: Vec<Year> =
                self.data.years.iter().filter(|year| series.kind == SeriesType::CC && idle(year)).collect();
            if !idle.is_empty() {
                let (name, years) = (&series.name, list_some(idle));
                warnings.push(format!(
                    "series `{name}` has no catch in {years}, so its index is left out there; type I1 would use it"
                ));
            } else if !series.kind.is_fishery() && self.data.years.iter().all(|year| series.abundance(year).is_none()) {
                warnings.push(format!("series `{}` has no observations, and is left out", series.name));
            }
        }
        let used = |index: usize| self.problem.informs(index);
        let opposed = self
            .data
            .correlations()
            .into_iter()
            .filter(|pair| pair.value < 0.0 && pair.years >= 5 && used(pair.first) && used(pair.second));
        let name = |index: usize| &self.data.series[index].name;
        let opposed: Vec<String> = opposed
            .map(|pair| format!("`{}` with `{}` ({:.2})", name(pair.first), name(pair.second), pair.value))
            .collect();
        if !opposed.is_empty() {
            warnings.push(format!(
                "some series are negatively correlated, so they cannot all follow the stock: {}",
                list_some(opposed)
            ));
        }
        warnings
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
