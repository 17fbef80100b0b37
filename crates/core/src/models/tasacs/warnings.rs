//! What the user should know about a solution.

use super::by_cell::Cell;
use super::parameters::Slot;
use super::rules::Family;
use super::solution::{Determination, Solution};
use super::{Loss, PopulationModel};
use crate::error::list_some;
use crate::models::Fit;
use crate::numerics::statistics::mean;

/// A last-year Fbar below this, unless it is well determined, means that the fit has run to F = 0.
const VANISHING_F: f64 = 1e-3;
/// A last-year Fbar below this share of the earlier years' is suspect, on the same condition.
const COLLAPSED_F: f64 = 0.05;
const IMPLAUSIBLE_F: f64 = 3.0;
/// The oldest true age's F, as a share of the highest, below which a fitted dome is suspect.
const STEEP_DOME: f64 = 0.3;
/// One source drowns another when each of its observations has this many times the say.
const DROWNING: f64 = 30.0;

/// A warning that lists `items`, if there are any.
fn listing(before: &str, items: impl IntoIterator<Item = String>) -> Option<String> {
    Some(list_some(items)).filter(|list| !list.is_empty()).map(|list| format!("{before}: {list}"))
}

impl Solution<'_> {
    pub fn add_warnings(&self, fit: &mut Fit) {
        self.judge_last_f(fit);
        if !self.minimum.converged {
            fit.fail(format!("the search had not converged after {} iterations", self.minimum.iterations));
        }
        fit.warnings.extend(self.poisson_warning());
        fit.warnings.extend(self.parameter_warnings());
        fit.warnings.extend(self.dome_warning().filter(|_| fit.failure.is_none()));
        fit.warnings.extend(self.cohort_warnings().into_iter().flatten());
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
        let known = cv < 0.5 && !self.verdicts.contains(&Some(Determination::OnBound));
        if highest < VANISHING_F || (f < VANISHING_F && !known) {
            fit.fail(format!("the fit has run towards F = 0 (Fbar in {last} is {f:.1e}): {advice}"));
        } else if f < COLLAPSED_F * highest && !known {
            fit.warnings.push(format!("the fit may be running towards F = 0 (Fbar in {last} is {f:.3}): {advice}"));
        } else if f > IMPLAUSIBLE_F {
            let message = format!("Fbar in {last} is {f:.1}, which would leave almost no fish: {advice}");
            if known { fit.warnings.push(message) } else { fit.fail(message) }
        } else if cv > 1.0 {
            fit.warnings.push(format!("the data hardly determine Fbar in {last}: {advice}"));
        }
    }

    /// The Poisson loss grows with the data, so unless the user has weighted the sources their units do.
    fn poisson_warning(&self) -> Option<String> {
        let (problem, state) = (self.problem, &self.state);
        let all = &problem.series;
        if state.values.free == 0 || all.iter().all(|series| series.loss != Loss::Poisson) {
            return None;
        }
        let weights = problem.robust_weights(state);
        // The mean curvature of a source's terms by the log of the fitted value.
        let say = |source: usize| {
            let (series, shape) = (&all[source], problem.shape_value(source, &state.values));
            mean(series.compared(&state.fitted[source]).zip(&weights[source]).map(|((point, fitted), weight)| {
                weight * series.term(point, fitted.value, shape).second * fitted.value * fitted.value
            }))
        };
        let unweighted = (0..all.len()).filter(|&source| all[source].weight == 1.0);
        let says: Vec<_> = unweighted.map(|source| (&all[source], say(source))).filter(|say| say.1 > 0.0).collect();
        let (loud, faint, ratio) = says
            .iter()
            .flat_map(|loud| says.iter().map(move |faint| (loud.0, faint.0, loud.1 / faint.1)))
            .filter(|(loud, faint, _)| loud.loss == Loss::Poisson || faint.loss == Loss::Poisson)
            .max_by(|a, b| a.2.total_cmp(&b.2))?;
        (ratio > DROWNING).then(|| {
            format!(
                "the loss `poisson` grows with the data's units, so an observation of {} counts {ratio:.0} times as \
                 much as one of {}: balance the sources with `weight`",
                loud.name, faint.name
            )
        })
    }

    fn parameter_warnings(&self) -> Vec<String> {
        let (problem, slots) = (self.problem, &self.problem.parameters.slots);
        let named = |wanted: &dyn Fn(&Slot, Option<Determination>) -> bool, before: &str| {
            let found = slots.iter().zip(&self.verdicts).filter(|(slot, verdict)| wanted(slot, **verdict));
            listing(before, found.map(|(slot, _)| problem.describe(slot)))
        };
        let with = |verdict: Determination, before| named(&|_, found| found == Some(verdict), before);
        let matters = |slot: &Slot| slot.key.0.shapes_population();
        [
            named(
                &|slot, verdict| verdict == Some(Determination::Unobserved) && matters(slot),
                "no observation determines these parameters, so they keep their starting values",
            ),
            with(
                Determination::Confounded,
                "the data do not determine these parameters, which can make up for each other",
            ),
            with(Determination::OnBound, "these parameters ended on a bound"),
            with(Determination::Vague, "the data hardly determine these parameters"),
            named(
                &|slot, _| !problem.frame.model.optimise && !slot.given && matters(slot),
                "nothing is optimised, and these parameters have no value, so they stand at rough guesses",
            ),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Falling selection and a stock of unseen old fish explain the catches almost equally well.
    fn dome_warning(&self) -> Option<String> {
        let (frame, model) = (&self.problem.frame, self.problem.frame.model);
        let chosen = model.oldest_age_f.is_some() || !model.selection.is_empty() || !model.optimise;
        let f = |age| mean(frame.catch_years.iter().map(|year| self.state.population.f[(year, age)].value));
        let share = f(frame.true_ages.last) / frame.true_ages.iter().map(f).fold(0.0, f64::max);
        (!chosen && share < STEEP_DOME).then(|| {
            format!(
                "F at the oldest true age is only {:.0}% of the highest, so few of the old fish are ever seen and the \
                 biomass may be far too high: compare a run with `oldest_age_f`",
                100.0 * share
            )
        })
    }

    fn cohort_warnings(&self) -> [Option<String>; 3] {
        let (frame, population) = (&self.problem.frame, &self.state.population);
        let (last, survivors) = (frame.catch_years.last, self.state.values.of(Family::Survivors, None));
        let ended = frame.cohort_ends().filter(|&end| !population.defined[end]);
        let young = (frame.true_ages.first..frame.true_ages.last).map(|age| (last, age));
        let (uncaught, caught): (Vec<Cell>, Vec<Cell>) = young
            .filter(|&end| population.defined[end] && survivors.get(end).is_none())
            .partition(|&end| frame.back_from(end).all(|cell| frame.catch(cell) == 0.0));
        let block = self.problem.parameters.find((Family::Survivors, None)).map(|linked| &linked.block);
        let by_default = |end: &Cell| block.and_then(|block| block.setting(*end)).is_some_and(|own| own.rule.is_none());
        let (age, vpa) = (|end: Cell| format!("age {}", end.1), frame.model.population == PopulationModel::Vpa);
        let stand_in = if vpa { ", and where that leaves F undefined a neighbouring F stands in" } else { "" };
        [
            listing(
                &format!("cohorts without a catch at their last age are taken to have died out{stand_in}"),
                ended.map(|(year, age)| format!("age {age} in {year}")),
            ),
            listing(
                &format!("cohorts of {last} that were never caught start at the mean recruitment"),
                uncaught.into_iter().map(age),
            ),
            listing(
                &format!("no index at age covers some cohorts of {last}, so their F follows the recent selection"),
                caught.into_iter().filter(by_default).map(age),
            ),
        ]
    }
}
