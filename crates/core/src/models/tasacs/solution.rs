//! The model at the end of its search.

use std::borrow::Cow;

use super::PopulationModel;
use super::by_cell::{ByCell, Cell, cells};
use super::dual::Dual;
use super::median_search::{STARTS, Way};
use super::parameters::{Role, Slot};
use super::population::isvpa::no_pattern;
use super::precision::Precision;
use super::problem::{Problem, State};
use super::rules::Family;
use super::series::{Point, Series};
use crate::models::catch_equation::judge_plus_group;
use crate::models::{Fit, Observation, Source};
use crate::numerics::minimum::Minimum;
use crate::stock::{AgeTable, Assessment, Span, Stock};
use crate::{Error, Result};

/// A CV above this leaves a quantity unknown to a factor of 20 either way.
const VAGUE: f64 = 1.5;

/// What the data say about an estimated parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub enum Determination {
    Determined,
    /// Its CV is very large.
    Vague,
    /// Other parameters can make up for any change in it.
    Confounded,
    OnBound,
    /// No weighted observation depends on it.
    Unobserved,
}

/// How much of a search is made.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A fit in its own right, whose median is searched from several starts.
    Fit,
    /// One of many refits.
    Replicate,
}

/// Where the search ended from one start, with the last catch year's stock there.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Ending {
    pub loss: f64,
    pub ssb: f64,
    pub fbar: f64,
}

impl Ending {
    fn new(problem: &Problem, state: &State) -> Self {
        let (frame, last) = (&problem.frame, problem.frame.catch_years.last);
        let (ssb, fbar) = (state.population.ssb(frame, last).value, state.population.fbar(frame, last).value);
        Self { loss: problem.losses(state).iter().sum(), ssb, fbar }
    }
}

pub struct Solution<'a> {
    pub problem: &'a Problem<'a>,
    pub minimum: Minimum,
    /// Of each start of a median's search, lowest first.
    pub endings: Vec<Ending>,
    /// The reweighted least-squares fit from which that search set out.
    pub robust: Option<Ending>,
    pub state: State<'a>,
    pub precision: Option<Precision>,
    /// For each slot; `None` unless it was to be estimated.
    pub verdicts: Vec<Option<Determination>>,
}

pub fn table(grid: &ByCell<Dual>, years: Span) -> AgeTable {
    AgeTable::from_fn(years, grid.ages, |year, age| grid[(year, age)].value)
}

impl<'a> Solution<'a> {
    pub fn find(problem: &'a Problem<'a>, purpose: Purpose) -> Result<Self> {
        let (optimise, at) = (problem.frame.model.optimise, problem.parameters.point());
        let (minimum, way) = if !optimise || at.is_empty() {
            (Minimum { value: problem.loss(&at), at, converged: true, iterations: 0 }, Way::default())
        } else if problem.series.iter().all(Series::is_smooth) {
            (problem.least_smooth_loss(), Way::default())
        } else {
            let starts = if purpose == Purpose::Fit { STARTS } else { 1 };
            let trust_start = purpose == Purpose::Fit && problem.frame.model.start.is_some();
            problem.least_median_loss(problem.least_smooth_loss(), starts, trust_start)
        };
        let ending = |minimum: &Minimum| Some(Ending::new(problem, &problem.state(&minimum.at, false)?));
        let (endings, robust) = (way.minima.iter().filter_map(ending).collect(), way.robust.as_ref().and_then(ending));
        // As they stand, the values do not pass through their logarithms.
        let state = problem.state(if optimise { &minimum.at } else { &[] }, true);
        let state = state.ok_or_else(no_pattern)?;
        if !minimum.value.is_finite() {
            return Err(Error::new("the loss is not finite at these parameter values")
                .help("check the values that the rules give"));
        }
        let precision = optimise.then(|| Precision::new(problem, &state)).flatten();
        let mut solution = Self { problem, minimum, endings, robust, state, precision, verdicts: Vec::new() };
        solution.verdicts = solution.judge();
        Ok(solution)
    }

    pub fn ending(&self) -> Ending {
        Ending::new(self.problem, &self.state)
    }

    /// NaN where it is not known.
    pub fn cv(&self, quantity: &Dual) -> f64 {
        self.precision.as_ref().map_or(f64::NAN, |precision| precision.cv(quantity))
    }

    fn judge(&self) -> Vec<Option<Determination>> {
        let bounds = self.problem.bounds();
        let verdict = |(slot, value): (&Slot, &Dual)| {
            if slot.role == Role::Unobserved && self.problem.frame.model.optimise {
                return Some(Determination::Unobserved);
            }
            let &(parameter, _) = value.slopes().first()?;
            let (x, bounds) = (self.minimum.at[parameter], bounds[parameter]);
            Some(if x <= bounds.low + 1e-3 || x >= bounds.high - 1e-3 {
                Determination::OnBound
            } else if self.precision.as_ref().is_some_and(|precision| precision.is_confounded(parameter)) {
                Determination::Confounded
            } else if slot.key.0 != Family::Catchability && self.cv(value) > VAGUE {
                // A catchability's CV is large wherever its power is estimated, and then says nothing.
                Determination::Vague
            } else {
                Determination::Determined
            })
        };
        self.problem.parameters.slots.iter().zip(&self.state.values.slots).map(verdict).collect()
    }

    /// The stock with the model's M.
    pub fn stock(&self) -> Cow<'a, Stock> {
        super::with_m(self.problem.frame.stock, &table(&self.state.population.m, self.problem.frame.years))
    }

    pub fn to_fit(&self) -> Result<Fit> {
        let (frame, population) = (&self.problem.frame, &self.state.population);
        let assessment =
            Assessment::new(table(&population.n, frame.catch_years), table(&population.f, frame.catch_years));
        let stock = self.stock();
        let mut fit = Fit::of_population(&stock, assessment)?;
        let source = |position: usize| source(&self.problem.series[position], &self.state.fitted[position]);
        fit.sources = self.problem.sources_in_order().into_iter().map(source).collect();
        fit.loss = Some(self.problem.losses(&self.state).iter().sum());
        fit.start = self.state.values.slots.iter().map(|value| value.value).collect();
        self.problem.warnings.iter().for_each(|warning| fit.warn(warning.clone()));
        judge_plus_group(&stock, &mut fit);
        self.add_warnings(&mut fit);
        Ok(fit)
    }

    /// The cells whose F the model leaves undefined: §3.2.2.
    pub fn undefined_f(&self) -> Vec<Cell> {
        let frame = &self.problem.frame;
        let from_catches = frame.model.population == PopulationModel::Vpa;
        cells(frame.catch_years, frame.true_ages)
            .filter(|&cell| from_catches && !self.state.population.defined[cell])
            .collect()
    }
}

fn source(series: &Series, fitted: &[Dual]) -> Source {
    let observation = |(point, fitted): (&Point, &Dual)| Observation {
        year: point.cell.0,
        fraction: None,
        age: series.ages.map(|_| point.cell.1),
        observed: point.observed,
        fitted: fitted.value,
        weight: series.weight * point.weight,
    };
    Source {
        name: series.name.clone(),
        kind: series.kind(),
        observations: series.points.iter().zip(fitted).map(observation).collect(),
    }
}
