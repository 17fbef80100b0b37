//! What the user should know about a solution.

use super::by_cell::Cell;
use super::parameters::Slot;
use super::rules::Family;
use super::series::Measure;
use super::solution::{Determination, Solution};
use super::{Loss, PopulationModel};
use crate::Check;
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
        self.last_f().into_iter().for_each(|check| fit.check(check));
        if self.problem.frame.model.optimise {
            let iterations = self.minimum.iterations;
            let fault = (!self.minimum.converged).then(|| {
                format!("the search had not converged after {iterations} iterations; estimate fewer parameters")
            });
            fit.check(Check::unless("convergence", fault).fatal());
            fit.check(Check::unless("source_balance", self.poisson_warning()));
            fit.check(self.catches_alone());
        }
        self.judge_parameters(fit);
        let dome = self.steep_dome().filter(|_| fit.failure.is_none());
        dome.into_iter().for_each(|check| fit.check(check));
        let names = ["ended_cohorts", "uncaught_year_classes", "untuned_year_classes"];
        names.into_iter().zip(self.cohort_warnings()).for_each(|(name, text)| fit.note(name, text));
    }

    fn catches_alone(&self) -> Check {
        let mut indices = self.problem.series.iter().filter(|series| series.measure != Measure::Catch);
        let is_untuned = self.problem.estimates_population() && indices.all(|series| series.counted().next().is_none());
        let fault = "no index is used, and catches alone say little of the last years' F; add a survey";
        Check::unless("catches_alone", is_untuned.then(|| fault.to_owned()))
    }

    /// `None` where the search has no say in the last year's F.
    fn last_f(&self) -> Option<Check> {
        let (frame, population) = (&self.problem.frame, &self.state.population);
        let (last, advice) =
            (frame.catch_years.last, "estimate fewer parameters, or tie the oldest ages' F or catchability");
        let fbar = population.fbar(frame, last);
        if fbar.slopes().is_empty() || frame.reference_ages().all(|age| frame.catch((last, age)) == 0.0) {
            return None;
        }
        let highest = frame.catch_years.iter().map(|year| population.fbar(frame, year).value).fold(0.0, f64::max);
        let (f, cv) = (fbar.value, self.cv(&fbar));
        let known = cv < 0.5 && !self.verdicts.contains(&Some(Determination::OnBound));
        let doubt = |name, fault: String| Check::unless(name, Some(format!("{fault}: {advice}")));
        Some(if highest < VANISHING_F || (f < VANISHING_F && !known) {
            doubt("last_f", format!("the fit has run towards F = 0 (Fbar in {last} is {f:.1e})")).fatal()
        } else if f < COLLAPSED_F * highest && !known {
            doubt("last_f", format!("the fit may be running towards F = 0 (Fbar in {last} is {f:.3})"))
        } else if f > IMPLAUSIBLE_F {
            let check = doubt("high_f", format!("Fbar in {last} is {f:.1}, which would leave almost no fish"));
            if known { check } else { check.fatal() }
        } else if cv > 1.0 {
            doubt("last_f", format!("the data hardly determine Fbar in {last}"))
        } else {
            Check::unless("last_f", None)
        })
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

    fn judge_parameters(&self, fit: &mut Fit) {
        let (problem, slots) = (self.problem, &self.problem.parameters.slots);
        let named = |wanted: &dyn Fn(&Slot, Option<Determination>) -> bool, before: &str| {
            let found = slots.iter().zip(&self.verdicts).filter(|(slot, verdict)| wanted(slot, **verdict));
            listing(before, found.map(|(slot, _)| problem.describe(slot)))
        };
        let with = |verdict: Determination, before| named(&|_, found| found == Some(verdict), before);
        let check =
            |name, fault: Option<String>, remedy| Check::unless(name, fault.map(|fault| format!("{fault}; {remedy}")));
        let matters = |slot: &Slot| slot.key.0.shapes_population();
        if !problem.frame.model.optimise {
            let guessed = named(
                &|slot, _| !slot.given && matters(slot),
                "nothing is optimised, and these parameters have no value, so they stand at rough guesses",
            );
            return fit.check(check("guessed_parameters", guessed, "give each a `value`, or name a `start` file"));
        }
        let unobserved = named(
            &|slot, verdict| verdict == Some(Determination::Unobserved) && matters(slot),
            "no observation determines these parameters, so they keep their starting values",
        );
        let confounded = with(
            Determination::Confounded,
            "the data do not determine these parameters, which can make up for each other",
        );
        let on_bound = with(Determination::OnBound, "these parameters ended on a bound");
        let remedy = "fix them, or tie them to their neighbours";
        fit.check(check("unobserved_parameters", unobserved, remedy));
        fit.check(check("confounded_parameters", confounded, remedy));
        fit.check(check("parameter_bounds", on_bound, remedy));
        fit.note("vague_parameters", with(Determination::Vague, "the data hardly determine these parameters"));
    }

    /// Falling selection and a stock of unseen old fish explain the catches almost equally well. So a dome that the user
    /// did not choose has a stricter limit than that of the shared check, which this then replaces.
    fn steep_dome(&self) -> Option<Check> {
        let (frame, model) = (&self.problem.frame, self.problem.frame.model);
        let chosen = model.oldest_age_f.is_some() || !model.selection.is_empty() || !model.optimise;
        let f = |age| mean(frame.catch_years.iter().map(|year| self.state.population.f[(year, age)].value));
        let share = f(frame.true_ages.last) / frame.true_ages.iter().map(f).fold(0.0, f64::max);
        (!chosen && share < STEEP_DOME).then(|| { Check::at_least("selection_shape", share, STEEP_DOME, || { format!(
                "F at the oldest true age is only {:.0}% of the highest, so few of the old fish are ever seen and the \
                 biomass may be far too high: compare a run with `oldest_age_f`",
                100.0 * share ) }) })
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
