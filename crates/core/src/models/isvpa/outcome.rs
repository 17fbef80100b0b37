//! The solution as a [`Fit`].

use super::core::{Core, Trial};
use super::factors::unless_idle;
use super::problem::Index;
use super::problem::Role;
use crate::Result;
use crate::models::catch_equation::judge_plus_group;
use crate::models::{Fit, FittedParameter, Observation, Source, SourceKind};
use crate::numerics::exp;
use crate::stock::{AgeTable, Assessment, Span, Stock};

impl Core<'_> {
    /// Leaves the core as it was in the trial.
    pub(super) fn fit_at(&mut self, trial: &Trial) -> Result<Fit> {
        self.restore(trial);
        let stock = self.stock_with_mortality();
        let mut fit = Fit::of_population(&stock, self.assessment())?;
        fit.sources.push(self.catches());
        fit.sources.extend(self.problem.indices.iter().map(|index| self.source(index)));
        fit.loss = Some(trial.loss);
        fit.parameters =
            self.parameters(trial).into_iter().map(|(name, value)| FittedParameter::new(name, value)).collect();
        let by_age = || self.mortality.m[..self.problem.width].to_vec();
        fit.natural_mortality = self.problem.settings.estimates_mortality().then(by_age);
        fit.start = [&trial.point[..], &trial.logs].concat();
        self.problem.warnings.iter().for_each(|warning| fit.warn(warning.clone()));
        judge_plus_group(&stock, &mut fit);
        self.judge_bounds(trial, &mut fit);
        Ok(fit)
    }

    /// What the original program reports of each bootstrap replicate, beside the stock itself.
    fn parameters(&self, trial: &Trial) -> Vec<(String, f64)> {
        let problem = self.problem;
        let searched = ["terminal_effort", "natural_mortality", "natural_mortality_rise"].into_iter().zip(trial.point);
        let searched = searched.zip(problem.axes).filter(|(_, axis)| axis.is_free());
        let mut parameters: Vec<_> = searched.map(|((name, value), _)| (name.to_owned(), value)).collect();
        for (prefix, selection) in ["", "later_"].iter().zip(self.factors.selection.chunks(problem.ages)) {
            let by_age = problem.stock.true_ages().iter().zip(selection);
            parameters.extend(by_age.map(|(age, &value)| (format!("{prefix}selection_{age}"), unless_idle(value))));
        }
        let by_year = problem.stock.years().iter().zip(&self.factors.effort);
        parameters.extend(by_year.map(|(year, &value)| (format!("effort_{year}"), unless_idle(value))));
        parameters
    }

    /// A table of the core's over `years`. Those past the year after the catches repeat it.
    fn table(&self, values: &[f64], years: Span) -> AgeTable {
        let (problem, ages) = (self.problem, self.problem.stock.ages());
        AgeTable::from_fn(years, ages, |year, age| {
            values[problem.cell(years.offset(year).min(problem.years), ages.offset(age))]
        })
    }

    pub(super) fn assessment(&self) -> Assessment {
        let years = self.problem.stock.years();
        Assessment::new(self.table(&self.population.n, years), self.table(&self.population.f, years))
    }

    /// The stock with the M that the fit used.
    pub(super) fn stock_with_mortality(&self) -> Stock {
        let mut stock = self.problem.stock.clone();
        self.write_mortality(&mut stock);
        stock
    }

    pub(super) fn write_mortality(&self, stock: &mut Stock) {
        if self.problem.settings.estimates_mortality() {
            stock.natural_mortality = self.table(&self.mortality.m, stock.natural_mortality.years());
        }
    }

    /// Every catch. Each cohort's last, and those of the plus group, are their own fitted values.
    fn catches(&self) -> Source {
        let (problem, population) = (self.problem, &self.population);
        let observation = |cell: usize| {
            let ((year, age), observed) = (problem.place(cell), problem.catch[cell]);
            let fitted = if problem.roles[cell] == Role::Inner { observed / population.ratio[cell] } else { observed };
            Observation { year, fraction: None, age: Some(age), observed, fitted, weight: 1.0 }
        };
        let caught = (0..problem.catch.len()).filter(|&cell| problem.catch[cell] > 0.0);
        Source { name: "catch".to_owned(), kind: SourceKind::Catch, observations: caught.map(observation).collect() }
    }

    fn source(&mut self, index: &Index) -> Source {
        self.comparing.compare(index, &self.population, &self.mortality);
        let each = index.readings.iter().zip(&self.comparing.log_residuals).zip(&self.comparing.weights);
        let observations = each.map(|((reading, residual), weight)| Observation {
            year: reading.year,
            fraction: None,
            age: reading.age,
            observed: reading.observed,
            fitted: reading.observed * exp(-residual),
            weight: index.weight * weight,
        });
        Source { name: index.name.clone(), kind: index.kind, observations: observations.collect() }
    }
}
