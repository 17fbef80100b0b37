//! Starting values for the parameters that have none, and what the data leave out.

use std::collections::BTreeMap;

use super::Loss;
use super::by_cell::Cell;
use super::dual::Dual;
use super::parameters::{Link, Role, Slot};
use super::population::isvpa::{Iteration, no_pattern};
use super::population::{Control, Population};
use super::problem::Problem;
use super::rules::Family;
use super::series::Series;
use crate::error::list_some;
use crate::numerics::statistics::{geometric_mean, mean};
use crate::numerics::{exp, ln};
use crate::{Result, Warning};

/// The last-year Fbars from which the best start is chosen.
const TRIAL_LEVELS: [f64; 4] = [0.4, 0.15, 0.05, 1.0];

fn is_guessed(slot: &Slot) -> bool {
    !slot.given && slot.role != Role::Fixed
}

/// The weighted mean of ln(observed / fitted) for each slot that `slot` gives, and the weighted squares left over.
fn mean_log_ratios(
    series: &Series,
    fitted: &[Dual],
    slot: impl Fn(Cell) -> Option<usize>,
) -> (BTreeMap<usize, f64>, f64) {
    let ratios = series.points.iter().zip(fitted).map(|(point, fitted)| (point, ln(point.observed / fitted.value)));
    let ratios: Vec<_> = ratios.filter(|(_, ratio)| ratio.is_finite()).collect();
    let mut sums = BTreeMap::new();
    for (point, ratio) in &ratios {
        let Some(slot) = slot(point.cell) else { continue };
        // A catchability whose points have no weight is still set, so that they can be shown.
        let (sum, weight) = (sums.entry(slot).or_insert((0.0, 0.0)), point.weight.max(1e-30));
        *sum = (sum.0 + weight * ratio, sum.1 + weight);
    }
    let levels: BTreeMap<usize, f64> = sums.into_iter().map(|(slot, (sum, weight))| (slot, sum / weight)).collect();
    let left =
        ratios.iter().map(|(point, ratio)| (point.weight, ratio - slot(point.cell).map_or(0.0, |slot| levels[&slot])));
    let squares = left.map(|(weight, residual)| weight * residual * residual).sum();
    (levels, squares)
}

impl Problem<'_> {
    /// Gives every parameter a value: those of an earlier fit of the same model if they suit, or else guesses.
    pub fn prepare(&mut self, earlier: Option<&[f64]>) -> Result<()> {
        match earlier.filter(|values| values.len() == self.parameters.slots.len()) {
            Some(values) => {
                let slots = self.parameters.slots.iter_mut().zip(values);
                slots.filter(|(slot, _)| slot.role != Role::Fixed).for_each(|(slot, &value)| slot.value = value);
            }
            None => self.guess(),
        }
        self.leave_out_the_unreachable()?;
        self.hold_the_unobserved();
        Ok(())
    }

    /// Whether the user chose where the search of the population starts.
    pub fn has_given_start(&self) -> bool {
        self.frame.model.optimise && self.parameters.free().any(|slot| slot.given && slot.key.0 <= Family::Recruits)
    }

    /// Leaves to be guessed all the starting values that otherwise would be.
    pub fn forget_start(&mut self) {
        let can_be_guessed = |family| family <= Family::Recruits || family == Family::Catchability;
        for slot in
            self.parameters.slots.iter_mut().filter(|slot| slot.role != Role::Fixed && can_be_guessed(slot.key.0))
        {
            (slot.value, slot.given) = (1.0, false);
        }
    }

    fn guess(&mut self) {
        let needed = self.parameters.slots.iter().any(|slot| is_guessed(slot) && slot.key.0.shapes_population());
        let trials = if needed && self.frame.model.optimise { &TRIAL_LEVELS[..] } else { &TRIAL_LEVELS[..1] };
        let (blank, mut best) = (self.parameters.slots.clone(), None);
        for &level in trials {
            self.parameters.slots.clone_from(&blank);
            self.guess_population(level);
            let misfit = self.guess_sources().unwrap_or(f64::INFINITY);
            if best.as_ref().is_none_or(|(least, _)| misfit < *least) {
                best = Some((misfit, self.parameters.slots.clone()));
            }
        }
        self.parameters.slots = best.map_or(blank, |(_, slots)| slots);
    }

    /// From a rough separable VPA that ends at the Fbar `level`.
    fn guess_population(&mut self, level: f64) {
        let frame = &self.frame;
        let m = Population::natural_mortality(frame, &self.parameters.at(&[], false));
        let iteration = Iteration::new(frame, m, Dual::constant(level));
        let pattern = iteration.pattern(&iteration.rough());
        let rough = iteration.population(&pattern, Control::Catch);
        let f = |(year, age): Cell| pattern[(year.min(frame.catch_years.last), age)].value;
        let fbar = |year| mean(frame.reference_ages().map(|age| f((year, age))));
        let usual = |age| {
            let numbers = frame.catch_years.iter().map(|year| rough.n[(year, age)].value);
            geometric_mean(numbers.filter(|&n| n > 0.0))
        };
        for slot in self.parameters.slots.iter_mut().filter(|slot| is_guessed(slot)) {
            let guess = match slot.key.0 {
                Family::Survivors if rough.defined[slot.cell] => rough.survivors(slot.cell).value,
                Family::Survivors => 0.3 * usual(slot.cell.1),
                Family::FLevel => fbar(slot.cell.0),
                Family::Selection => f(slot.cell) / fbar(slot.cell.0),
                Family::Recruits => usual(frame.true_ages.first),
                _ => continue,
            };
            slot.value = if guess.is_normal() { guess } else { 1.0 };
        }
    }

    /// Sets each catchability to its mean log ratio, and each gamma shape by the spread that is left. Returns the
    /// weighted sum of squared log residuals.
    fn guess_sources(&mut self) -> Option<f64> {
        let state = self.state(&[], false)?;
        let (mut guesses, mut misfit) = (Vec::new(), 0.0);
        for (source, series) in self.series.iter().enumerate() {
            let q = state.values.of(Family::Catchability, Some(source));
            let slot = |cell| match q.link(cell) {
                Link::Slot(slot) if is_guessed(&self.parameters.slots[slot]) => Some(slot),
                _ => None,
            };
            let (levels, squares) = mean_log_ratios(series, &state.fitted[source], slot);
            guesses.extend(levels.into_iter().map(|(slot, level)| (slot, exp(level))));
            misfit += series.weight * squares;
            if let Link::Slot(shape) = state.values.of(Family::Shape, Some(source)).link((series.years.first, 0)) {
                let weight: f64 = series.counted().map(|point| point.weight).sum();
                guesses.push((shape, if squares > 0.0 { (weight / squares).clamp(0.1, 100.0) } else { 100.0 }));
            }
        }
        for (slot, guess) in guesses {
            if is_guessed(&self.parameters.slots[slot]) {
                self.parameters.slots[slot].value = guess;
            }
        }
        Some(misfit).filter(|misfit| misfit.is_finite())
    }

    /// An observation of a cohort in which the model has no fish has no finite loss, whatever the parameters.
    fn leave_out_the_unreachable(&mut self) -> Result<()> {
        let fitted = self.state(&[], false).map(|state| state.fitted).ok_or_else(no_pattern)?;
        for (series, fitted) in self.series.iter_mut().zip(fitted).filter(|(series, _)| series.epsilon == 0.0) {
            let (mut left_out, has_ages) = (Vec::new(), series.ages.is_some());
            for (point, fitted) in series.points.iter_mut().zip(fitted) {
                let agree = point.observed == 0.0 && series.loss == Loss::Poisson;
                if point.weight > 0.0 && fitted.value == 0.0 && !agree {
                    let (year, age) = point.cell;
                    left_out.push(if has_ages { format!("age {age} in {year}") } else { year.to_string() });
                    point.weight = 0.0;
                }
            }
            if !left_out.is_empty() {
                let (name, cells) = (&series.name, list_some(left_out));
                let text = format!("{name} is left out where the model expects exactly none: {cells}");
                self.warnings.push(Warning::note("unused_survey_values", text));
            }
        }
        Ok(())
    }

    /// Takes from the search each parameter on which no weighted observation depends.
    fn hold_the_unobserved(&mut self) {
        let Some(state) = self.state(&self.parameters.point(), true) else { return };
        let mut observed = vec![false; state.values.free];
        for (source, series) in self.series.iter().enumerate() {
            let shape = self.shape(source, &state.values).map(Dual::slopes).unwrap_or_default();
            for (_, fitted) in series.compared(&state.fitted[source]) {
                fitted.slopes().iter().chain(shape).for_each(|&(parameter, slope)| observed[parameter] |= slope != 0.0);
            }
        }
        let free = self.parameters.slots.iter_mut().filter(|slot| slot.role == Role::Free);
        free.zip(observed).filter(|(_, observed)| !observed).for_each(|(slot, _)| slot.role = Role::Unobserved);
    }
}
