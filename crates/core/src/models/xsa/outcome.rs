//! The fit that the iteration ends in, with its warnings.

use super::problem::Problem;
use super::solver::{Solution, VANISHING_F};
use crate::error::list_some;
use crate::models::catch_equation::fit_with_plus_group;
use crate::models::{Fit, Observation, Source, SourceKind};
use crate::numerics::{exp, lanes::Lanes};
use crate::stock::{AgeTable, Assessment, Stock};
use crate::{Check, Result, Warning};

impl<const L: usize> Solution<L> {
    /// The fit of `stock`, which is in `lane`, without its sources, and with no word but on its convergence.
    pub fn to_fit(&self, problem: &Problem, stock: &Stock, lane: usize) -> Result<Fit> {
        let lattice = &problem.lattice;
        let table = |values: &[Lanes<L>]| {
            AgeTable::from_fn(stock.years(), stock.ages(), |year, age| values[lattice.cell(year, age)].0[lane])
        };
        let assessment = Assessment::new(table(&self.population.n), table(&self.population.f));
        let mut fit = fit_with_plus_group(stock, assessment, problem.settings.carry_plus_group)?;
        fit.start = self.ln_survivors.iter().map(|value| value.0[lane]).collect();
        fit.loss = Some(self.squared_residuals(problem, lane));
        self.judge_convergence(problem, lane, &mut fit);

        Ok(fit)
    }

    /// Weighted by the taper and the fleets' prior weights.
    fn squared_residuals(&self, problem: &Problem, lane: usize) -> f64 {
        let series = problem.series.iter().zip(&self.catchabilities);
        series.map(|(series, fitted)| series.prior_weight * fitted.squares.0[lane]).sum()
    }

    fn judge_convergence(&self, problem: &Problem, lane: usize, fit: &mut Fit) {
        let (iterations, change) = (self.iterations[lane], self.change.0[lane].min(1e3));
        if self.has_vanished(lane) {
            fit.fail(format!(
                "XSA did not converge: F drifts towards zero, and is below {VANISHING_F} at every age in {} after \
                 {iterations} iterations. Do not use these estimates; try stronger shrinkage or a younger plateau",
                problem.lattice.years.last
            ));
        } else if let Some((year, age)) = (!self.converged(lane)).then(|| self.runaway(problem, lane)).flatten() {
            fit.fail(format!(
                "XSA did not converge: the survivors of year class {} run towards zero, so F at age {age} in {year} \
                 grows without limit. A cohort that ends in zero catches is not shrunk; try a younger `plus_group`",
                year - age
            ));
        } else if problem.settings.iterations.is_none() && !self.converged(lane) {
            fit.fail(format!(
                "XSA did not converge in {iterations} iterations: survivors still change by {:.2}% an iteration. Do \
                 not rely on these estimates; try stronger shrinkage or a younger plateau",
                100.0 * change
            ));
        } else if change > 1e-5 {
            fit.warn(Warning::note(
                "stopped_early",
                format!(
                    "XSA was stopped at iteration {iterations}, before it converged: survivors still change by up to \
                 {:.3}% an iteration",
                    100.0 * change
                ),
            ));
        }
    }

    fn untuned_cohorts(&self, problem: &Problem, lane: usize) -> Option<String> {
        let untuned = problem.cohorts.iter().zip(&self.sums).filter(|(_, sums)| sums.weight.0[lane] == 0.0);
        let year_classes = list_some(untuned.map(|(cohort, _)| cohort.year - cohort.age));
        (!year_classes.is_empty()).then(|| {
            format!(
                "year class {year_classes} has neither tuning data nor shrinkage, so it keeps its arbitrary starting \
                 survivors; turn on `f_shrinkage`"
            )
        })
    }

    fn doubtful_regressions(&self, problem: &Problem, lane: usize) -> impl Iterator<Item = String> {
        let regressed = self.iterations[lane] > problem.settings.regression_after;
        problem.series.iter().zip(&self.catchabilities).filter_map(move |(series, fitted)| {
            let doubt = match fitted.slope_in(lane) {
                Some(slope) if slope < 0.0 => "a negative slope: its index falls as the stock rises",
                Some(slope) if slope > 10.0 => "a slope above 10: its index says next to nothing about the stock",
                None if series.power && regressed => "constant catchability: its points define no line",
                _ => return None,
            };
            Some(format!("{} at age {} has {doubt}", series.fleet.name, series.age))
        })
    }
}

impl Solution<1> {
    pub fn to_fit_with_sources(&self, problem: &Problem) -> Result<Fit> {
        let mut fit = Fit { sources: self.sources(problem), ..self.to_fit(problem, problem.stock, 0)? };
        if self.converged(0) {
            fit.check(Check::unless("convergence", None));
        }
        fit.check(Check::unless("untuned_year_classes", self.untuned_cohorts(problem, 0)));
        problem.warnings.iter().for_each(|warning| fit.warn(warning.clone()));
        fit.note("poor_regression", self.doubtful_regressions(problem, 0));
        Ok(fit)
    }

    /// A residual in ln N is the slope times the residual in the index.
    fn sources(&self, problem: &Problem) -> Vec<Source> {
        let mut sources: Vec<Source> = Vec::new();
        for (series, fitted) in problem.series.iter().zip(&self.catchabilities) {
            let observations = series.points.iter().zip(&fitted.points).filter_map(|(point, fit)| {
                let observed = series.fleet.cpue(point.year, series.age)?;
                Some(Observation {
                    year: point.year,
                    fraction: None,
                    age: Some(series.age),
                    observed,
                    fitted: observed * exp(-fit.residual.only() / fitted.slope_in(0).unwrap_or(1.0)),
                    weight: point.taper * series.prior_weight,
                })
            });
            match sources.last_mut().filter(|source| source.name == series.fleet.name) {
                Some(source) => source.observations.extend(observations),
                None => sources.push(Source {
                    name: series.fleet.name.clone(),
                    kind: SourceKind::Fleet,
                    observations: observations.collect(),
                }),
            }
        }
        sources
    }
}
