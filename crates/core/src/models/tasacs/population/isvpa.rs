//! The ISVPA-type models: §3.1.3.
//!
//! Given the last year's F level, the paper repeats a sweep until selection and the other levels stop changing. That
//! can take hundreds of sweeps. Here a few come first, and Newton's method then finds the same fixed point, whose
//! derivatives follow from those of one sweep.

use super::super::by_cell::cells;
use super::newton::newton_step;
use super::{ByCell, Control, Dual, Family, Frame, Population, Values, normalised, tie_oldest};
use crate::Error;

use crate::numerics::{exp, ln};
use crate::stock::{Span, Year};

const FIRST_SWEEPS: usize = 12;
const MOST_STEPS: usize = 60;
/// How often a step that does not help is halved.
const HALVINGS: i32 = 12;
/// The selection of an age, or the level of a year, without any catch.
const NEXT_TO_NOTHING: f64 = 1e-6;

/// The error for an iteration without a single fixed point.
pub fn no_pattern() -> Error {
    Error::new("the ISVPA finds no single selection pattern for these catches")
        .help("try another `value` in `f_level`, a younger plus group, or `population = \"separable\"`")
}

/// The selection from which a sweep works out the levels. Both have the same fixed point.
#[derive(Clone, Copy)]
enum Selection {
    /// The one that it has just found, as in the paper.
    New,
    /// The one that it began with, so that no level depends on an earlier year's.
    Old,
}

/// The iteration for one last-year level. Its unknowns are each period's selection below the oldest true age, then
/// the level of each year but the last.
pub struct Iteration<'a> {
    frame: &'a Frame<'a>,
    periods: Vec<Span>,
    m: ByCell<Dual>,
    last_level: Dual,
}

impl<'a> Iteration<'a> {
    pub fn new(frame: &'a Frame<'a>, m: ByCell<Dual>, last_level: Dual) -> Self {
        Self { frame, periods: frame.selection_periods(), m, last_level }
    }

    fn free_ages(&self) -> usize {
        self.frame.true_ages.len() - 1
    }

    fn with_oldest(&self, mut selection: Vec<Dual>) -> Vec<Dual> {
        selection.push(tie_oldest(self.frame, |age| selection.get(self.frame.true_ages.offset(age))));
        selection
    }

    fn level<'b>(&'b self, unknowns: &'b [Dual], year: Year) -> &'b Dual {
        let position = self.periods.len() * self.free_ages() + self.frame.catch_years.offset(year);
        unknowns.get(position).unwrap_or(&self.last_level)
    }

    /// Step 1: the separable F.
    pub fn pattern(&self, unknowns: &[Dual]) -> ByCell<Dual> {
        let (years, ages) = (self.frame.catch_years, self.frame.true_ages);
        let mut f = ByCell::from_fn(years, ages, |_| Dual::default());
        for (&period, selection) in self.periods.iter().zip(unknowns.chunks(self.free_ages())) {
            let selection = self.with_oldest(selection.to_vec());
            for (year, age) in cells(period, ages) {
                f[(year, age)] = selection[ages.offset(age)].times(self.level(unknowns, year));
            }
        }
        f
    }

    /// Steps 2 to 4: each cohort from its last catch and the separable F there.
    pub fn population(&self, pattern: &ByCell<Dual>, control: Control) -> Population {
        let mut population = Population::empty(self.frame, self.m.clone());
        pattern.cells().for_each(|cell| population.f[cell] = pattern[cell].clone());
        self.frame.cohort_ends().for_each(|end| population.run_back(self.frame, end, &Dual::default(), control));
        population
    }

    /// Steps 1 to 6: the unknowns that the VPA's F implies.
    fn sweep(&self, unknowns: &[Dual], basis: Selection) -> Vec<Dual> {
        let (frame, ages, pattern) = (self.frame, self.frame.true_ages, self.pattern(unknowns));
        let vpa = self.population(&pattern, Control::Catch);
        let f = |cell| if frame.catch(cell) > 0.0 { &vpa.f[cell] } else { &pattern[cell] };
        let if_caught = |years, ages, value: Dual| match cells(years, ages).any(|cell| frame.catch(cell) > 0.0) {
            true => value,
            false => Dual::constant(NEXT_TO_NOTHING),
        };
        let (mut selections, mut levels) = (Vec::new(), Vec::new());
        for (&period, old) in self.periods.iter().zip(unknowns.chunks(self.free_ages())) {
            let sum = |age| Dual::sum(period.iter().map(|year| f((year, age)).over(self.level(unknowns, year))));
            let mean = |age| sum(age).scaled(1.0 / period.len() as f64);
            let selection = (ages.first..ages.last).map(|age| if_caught(period, age.into(), mean(age))).collect();
            let mut selection = normalised(frame, self.with_oldest(selection));
            let basis = match basis {
                Selection::New => selection.clone(),
                Selection::Old => self.with_oldest(old.to_vec()),
            };
            for year in period.iter().filter(|&year| year < frame.catch_years.last) {
                let level = Dual::mean(ages.iter().zip(&basis).map(|(age, selection)| f((year, age)).over(selection)));
                levels.push(if_caught(year.into(), ages, level));
            }
            selection.pop();
            selections.append(&mut selection);
        }
        selections.into_iter().chain(levels).collect()
    }

    /// The unknowns after a few sweeps from a flat F.
    pub fn rough(&self) -> Vec<Dual> {
        let mut unknowns = vec![Dual::constant(1.0); self.periods.len() * self.free_ages()];
        unknowns.extend(self.frame.catch_years.iter().skip(1).map(|_| self.last_level.clone()));
        (0..FIRST_SWEEPS).fold(unknowns, |unknowns, _| self.sweep(&unknowns, Selection::New))
    }

    /// How far a sweep moves each log unknown. With `first`, the unknowns are parameters numbered from there.
    fn movements(&self, logs: &[f64], first: Option<usize>) -> Vec<Dual> {
        let unknown = |(position, &log): (usize, &f64)| {
            Dual::new(exp(log), first.map(|first| (first + position, exp(log))).into_iter().collect())
        };
        let unknowns: Vec<Dual> = logs.iter().enumerate().map(unknown).collect();
        let moved = |(new, old): (&Dual, &Dual)| {
            Dual::of(ln(new.value / old.value), [(1.0 / new.value, new), (-1.0 / old.value, old)])
        };
        self.sweep(&unknowns, Selection::Old).iter().zip(&unknowns).map(moved).collect()
    }

    fn newton_step(&self, logs: &[f64], outer: usize) -> Option<Vec<Dual>> {
        newton_step(&self.movements(logs, Some(outer)), self.periods.len() * self.free_ages(), outer)
    }

    /// The log unknowns that a sweep leaves as they are.
    fn fixed_point(&self) -> Option<Vec<f64>> {
        let squares =
            |logs: &[f64]| self.movements(logs, None).iter().map(|moved| moved.value * moved.value).sum::<f64>();
        let mut logs: Vec<f64> = self.rough().iter().map(|unknown| ln(unknown.value)).collect();
        let mut left = squares(&logs);
        for _ in 0..MOST_STEPS {
            let steps = self.newton_step(&logs, 0)?;
            let longest = steps.iter().fold(0.0, |longest: f64, step| longest.max(step.value.abs()));
            let shortened = |halvings: i32| {
                let share = libm::ldexp(1.0 / longest.max(1.0), -halvings);
                let next: Vec<f64> = logs.iter().zip(&steps).map(|(log, step)| log + share * step.value).collect();
                (squares(&next), next)
            };
            let Some(better) = (0..HALVINGS).map(shortened).find(|(found, _)| *found < left) else { break };
            (left, logs) = better;
            // The error after a step is about its square.
            if longest < 1e-6 {
                break;
            }
        }
        (left < 1e-14).then_some(logs)
    }

    /// The fixed point with its derivatives by the `outer` free parameters, by the implicit function theorem.
    fn differentiated(&self, logs: &[f64], outer: usize) -> Option<Vec<Dual>> {
        let unknown = |(&log, step): (&f64, Dual)| Dual::of(exp(log), [(exp(log), &step)]);
        Some(logs.iter().zip(self.newton_step(logs, outer)?).map(unknown).collect())
    }
}

impl Population {
    pub(super) fn run_isvpa(&mut self, frame: &Frame, values: &Values, control: Control) -> Option<()> {
        let level = values.of(Family::FLevel, None).get((frame.catch_years.last, 0))?;
        let plain_m = ByCell::from_fn(self.m.years, self.m.ages, |cell| Dual::constant(self.m[cell].value));
        let logs = Iteration::new(frame, plain_m, Dual::constant(level.value)).fixed_point()?;
        let iteration = Iteration::new(frame, self.m.clone(), level.clone());
        let unknowns = match values.slots.iter().any(|value| !value.slopes().is_empty()) {
            true => iteration.differentiated(&logs, values.free)?,
            false => logs.iter().map(|&log| Dual::constant(exp(log))).collect(),
        };
        let pattern = iteration.pattern(&unknowns);
        *self = iteration.population(&pattern, control);
        self.pattern = Some(pattern);
        Some(())
    }
}
