//! The model at the end of its search, and what the user should know about it.

use super::PopulationModel;
use super::dual::Dual;
use super::grid::{Grid, cells};
use super::parameters::{Link, Role, Slot};
use super::precision::Precision;
use super::problem::{Problem, State};
use super::rules::Family;
use super::series::{Point, Series};
use crate::error::list_some;
use crate::models::{Fit, Observation, Source};
use crate::numerics::minimum::Minimum;
use crate::stock::{AgeTable, Assessment, Span};
use crate::{Error, Result};

/// A last-year Fbar below this, unless it is well determined, means that the fit has run to F = 0.
const VANISHING_F: f64 = 1e-3;
/// A last-year Fbar below this share of the earlier years' is suspect, on the same condition.
const COLLAPSED_F: f64 = 0.05;
/// A CV above this leaves a quantity unknown to a factor of 20 either way.
const VAGUE: f64 = 1.5;
const IMPLAUSIBLE_F: f64 = 3.0;

/// What the data say about an estimated parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Determined,
    /// Its CV is very large.
    Vague,
    /// Other parameters can make up for any change in it.
    Confounded,
    OnBound,
    /// No weighted observation depends on it.
    Unobserved,
}

pub struct Solution<'a> {
    pub problem: &'a Problem<'a>,
    pub minimum: Minimum,
    pub state: State<'a>,
    pub precision: Option<Precision>,
    /// For each slot; `None` unless it was to be estimated.
    pub verdicts: Vec<Option<Verdict>>,
}

pub fn table(grid: &Grid<Dual>, years: Span) -> AgeTable {
    AgeTable::from_fn(years, grid.ages, |year, age| grid[(year, age)].value)
}

impl<'a> Solution<'a> {
    pub fn find(problem: &'a Problem<'a>, trust_start: bool) -> Result<Self> {
        let (optimise, at) = (problem.frame.model.optimise, problem.parameters.point());
        let minimum = match optimise && !at.is_empty() {
            true => problem.optimise(trust_start),
            false => Minimum { value: problem.loss(&at), at, converged: true, iterations: 0 },
        };
        // As they stand, the values do not pass through their logarithms.
        let state = problem.state(if optimise { &minimum.at } else { &[] }, true);
        let state = state.filter(|_| minimum.value.is_finite()).ok_or_else(|| {
            Error::new("the loss is not finite at these parameter values").help("check the values that the rules give")
        })?;
        let precision = optimise.then(|| Precision::new(problem, &state)).flatten();
        let mut solution = Self { problem, minimum, state, precision, verdicts: Vec::new() };
        solution.verdicts = solution.judge();
        Ok(solution)
    }

    /// NaN where it is not known.
    pub fn cv(&self, quantity: &Dual) -> f64 {
        self.precision.as_ref().map_or(f64::NAN, |precision| precision.cv(quantity))
    }

    fn judge(&self) -> Vec<Option<Verdict>> {
        let bounds = self.problem.bounds();
        let verdict = |(slot, value): (&Slot, &Dual)| {
            if slot.role == Role::Unobserved && self.problem.frame.model.optimise {
                return Some(Verdict::Unobserved);
            }
            let &(parameter, _) = value.slopes().first()?;
            let (x, bounds) = (self.minimum.at[parameter], bounds[parameter]);
            Some(if x <= bounds.low + 1e-3 || x >= bounds.high - 1e-3 {
                Verdict::OnBound
            } else if self.precision.as_ref().is_some_and(|precision| precision.is_confounded(parameter)) {
                Verdict::Confounded
            } else if slot.key.0 != Family::Catchability && self.cv(value) > VAGUE {
                // A catchability's CV is large wherever its power is estimated, and then says nothing.
                Verdict::Vague
            } else {
                Verdict::Determined
            })
        };
        self.problem.parameters.slots.iter().zip(&self.state.values.slots).map(verdict).collect()
    }

    pub fn to_fit(&self) -> Result<Fit> {
        let (frame, population) = (&self.problem.frame, &self.state.population);
        let assessment =
            Assessment::new(table(&population.n, frame.catch_years), table(&population.f, frame.catch_years));
        let mut fit = Fit::of_population(&super::with_m(frame.stock, &table(&population.m, frame.years)), assessment)?;
        fit.sources =
            self.problem.series.iter().zip(&self.state.fitted).map(|(series, fitted)| source(series, fitted)).collect();
        fit.loss = Some(self.problem.losses(&self.state).iter().sum());
        fit.start = self.state.values.slots.iter().map(|value| value.value).collect();
        fit.warnings.clone_from(&self.problem.warnings);
        if !self.minimum.converged {
            fit.fail(format!("the search had not converged after {} iterations", self.minimum.iterations));
        }
        self.judge_last_f(&mut fit);
        fit.warnings.extend(self.parameter_warnings());
        fit.warnings.extend(self.cohort_warnings());
        Ok(fit)
    }

    fn judge_last_f(&self, fit: &mut Fit) {
        let (frame, population) = (&self.problem.frame, &self.state.population);
        let (last, advice) =
            (frame.catch_years.last, "estimate fewer parameters, or tie the oldest ages' F or catchability");
        let fbar = population.fbar(frame, last);
        if fbar.slopes().is_empty() || frame.reference_ages().all(|age| frame.catch((last, age)) == 0.0) {
            return;
        }
        let highest = frame.catch_years.iter().map(|year| population.fbar(frame, year).value).fold(0.0, f64::max);
        let (f, cv) = (fbar.value, self.cv(&fbar));
        let known = cv < 0.5 && !self.verdicts.contains(&Some(Verdict::OnBound));
        if highest < VANISHING_F || (f < VANISHING_F && !known) {
            fit.fail(format!("the fit has run towards F = 0 (Fbar in {last} is {f:.1e}): {advice}"));
        } else if f < COLLAPSED_F * highest && !known {
            fit.warnings.push(format!("the fit may be running towards F = 0 (Fbar in {last} is {f:.3}): {advice}"));
        } else if f > IMPLAUSIBLE_F {
            fit.warnings.push(format!("Fbar in {last} is {f:.1}, which would leave almost no fish: {advice}"));
        } else if cv > 1.0 {
            fit.warnings.push(format!("the data hardly determine Fbar in {last}: {advice}"));
        }
    }

    fn parameter_warnings(&self) -> Vec<String> {
        let (problem, slots) = (self.problem, &self.problem.parameters.slots);
        let named = |wanted: &dyn Fn(&Slot, Option<Verdict>) -> bool, before: &str| {
            let found = slots.iter().zip(&self.verdicts).filter(|(slot, verdict)| wanted(slot, **verdict));
            let names: Vec<String> = found.map(|(slot, _)| problem.describe(slot)).collect();
            (!names.is_empty()).then(|| format!("{before}: {}", list_some(names)))
        };
        let with = |verdict: Verdict, before| named(&|_, found| found == Some(verdict), before);
        let matters = |slot: &Slot| slot.key.0.shapes_population();
        [
            named(
                &|slot, verdict| verdict == Some(Verdict::Unobserved) && matters(slot),
                "no observation determines these parameters, so they keep their starting values",
            ),
            with(Verdict::Confounded, "the data do not determine these parameters, which can make up for each other"),
            with(Verdict::OnBound, "these parameters ended on a bound"),
            with(Verdict::Vague, "the data hardly determine these parameters"),
            named(
                &|slot, _| !problem.frame.model.optimise && !slot.given && matters(slot),
                "nothing is optimised, and these parameters have no value, so they stand at rough guesses",
            ),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// The cells whose F the model leaves undefined: §3.2.2.
    pub fn undefined_f(&self) -> Vec<super::grid::Cell> {
        let frame = &self.problem.frame;
        let from_catches = frame.model.population == PopulationModel::Vpa;
        cells(frame.catch_years, frame.true_ages)
            .filter(|&cell| from_catches && !self.state.population.defined[cell])
            .collect()
    }

    fn cohort_warnings(&self) -> Vec<String> {
        let (frame, population, mut warnings) = (&self.problem.frame, &self.state.population, Vec::new());
        let mut warn = |items: Vec<String>, before: &str| {
            warnings.extend((!items.is_empty()).then(|| format!("{before}: {}", list_some(items))));
        };
        let ended = frame.cohort_ends().filter(|&end| !population.defined[end]);
        warn(
            ended.map(|(year, age)| format!("age {age} in {year}")).collect(),
            "cohorts without a catch at their last age are taken to have died out, and where that leaves F undefined \
             a neighbouring F stands in",
        );
        let (last, survivors) = (frame.catch_years.last, self.state.values.of(Family::Survivors, None));
        let derived = frame.cohort_ends().filter(|&end| {
            end.0 == last && end.1 < frame.true_ages.last && population.defined[end] && survivors.get(end).is_none()
        });
        let (unseen, caught): (Vec<_>, Vec<_>) =
            derived.partition(|&end| frame.back_from(end).all(|cell| frame.catch(cell) == 0.0));
        let ages = |ends: &mut dyn Iterator<Item = &(i32, i32)>| ends.map(|end| format!("age {}", end.1)).collect();
        warn(
            ages(&mut unseen.iter().rev()),
            &format!("cohorts of {last} that were never caught start at the mean recruitment"),
        );
        let block = self.problem.parameters.find((Family::Survivors, None)).map(|linked| &linked.block);
        let by_default = |end: &&(i32, i32)| {
            survivors.link(**end) == Link::Derived
                && block.and_then(|block| block.setting(**end)).is_some_and(|s| s.rule.is_none())
        };
        warn(
            ages(&mut caught.iter().rev().filter(by_default)),
            &format!("no index at age covers some cohorts of {last}, so their F follows the recent selection"),
        );
        warnings
    }
}

fn source(series: &Series, fitted: &[Dual]) -> Source {
    let observation = |(point, fitted): (&Point, &Dual)| Observation {
        year: point.cell.0,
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
