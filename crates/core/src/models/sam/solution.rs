//! The search for the parameters of highest likelihood.

use super::parameters::{Id, Sort};
use super::problem::{Observed, Problem};
use super::recorded::Recorded;
use super::settings::Recruitment;
use crate::models::Fit;
use crate::numerics::laplace::{Bounds, Laplace, Optimum, Search, minimise_within};
use crate::numerics::{ln, statistics::mean};
use crate::{Error, Result};

/// Without standard errors, the search may end at this gradient. The estimates are then good to about four figures.
const QUICK_TOLERANCE: f64 = 1e-3;
/// A logarithm that heads for infinity stops here. The likelihood has levelled off, and further on rounding takes over.
const HARD: f64 = 8.0;
/// One that an earlier fit drove further than this starts again from here.
const SOFT: f64 = 4.0;

/// How much is wanted of a fit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    Estimates,
    WithErrors,
}

/// A problem at the end of its search.
#[doc(hidden)]
pub struct Solution<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) recorded: Recorded,
    pub(super) laplace: Laplace,
    pub(super) optimum: Optimum,
    /// Of every parameter in the catalogue.
    pub(super) values: Vec<f64>,
}

impl<'a> Solution<'a> {
    /// Starts from `near`, if that is a fit of this model.
    pub(super) fn find(problem: Problem<'a>, near: Option<&Fit>, depth: Depth) -> Result<Self> {
        Self::find_from(problem, near, depth, &mut || 0.0)
    }

    /// The same, with `noise` added to each starting value.
    pub(super) fn find_from(
        problem: Problem<'a>,
        near: Option<&Fit>,
        depth: Depth,
        noise: &mut dyn FnMut() -> f64,
    ) -> Result<Self> {
        let near = near.filter(|near| near.failure.is_none() && near.start.len() == near.parameters.len().pow(2));
        let near = near.and_then(|near| Some((near, near.assessment.as_ref()?)));
        let population = near.map_or_else(|| problem.rough_population(), |near| near.1.clone());
        let mut values = problem.starting_values(&population, near.map(|near| near.0));
        let (recorded, mut laplace) =
            Recorded::new(&problem, &values, &problem.states_of(&population), depth == Depth::WithErrors);
        let (mut start, mut hessian) = (laplace.start(), recorded.guessed_hessian());
        match near {
            Some((near, _)) => recorded.take_over(&problem, near, &mut start, &mut hessian),
            None => recorded.level_catchabilities(&problem, &mut laplace, &mut start),
        }
        start.iter_mut().for_each(|start| *start += noise());
        let limits = recorded.estimated.iter().map(|own| problem.limits(own.0, HARD)).collect();
        let mut bounds = Bounds { limits, ..Bounds::default() };
        let mut search = Search { hessian: Some(hessian), ..Search::default() };
        if depth == Depth::Estimates {
            (search.curvature, search.tolerance) = (false, QUICK_TOLERANCE);
        }
        // Where a year's SSB settles on the corner of a hockey stick, the likelihood has no derivative.
        let has_corner = problem.settings.recruitment == Some(Recruitment::HockeyStick) && !problem.is_rounded;
        if has_corner {
            (search.steps, bounds.failures) = (100, 3);
        }
        let optimum = minimise_within(&mut laplace, &start, &search, &bounds);
        if has_corner && optimum.as_ref().is_none_or(|optimum| optimum.largest_gradient() > QUICK_TOLERANCE) {
            return Self::find(Problem { is_rounded: true, ..problem }, near.map(|near| near.0), depth);
        }
        let Some(optimum) = optimum else {
            return match near {
                Some(_) => Self::find(problem, None, depth),
                None => Err(Error::new("SAM's search broke down, because the data give N and F no most probable values").help(
                    "look for an age, a fleet or a first year without data, and for a parameter in `fixed` that is far out",
                )),
            };
        };
        recorded.estimated.iter().zip(&optimum.parameters).for_each(|(&(id, _), &value)| values[id] = value);
        Ok(Self { problem, recorded, laplace, optimum, values })
    }
}

impl Problem<'_> {
    /// The range of a parameter, where a standard deviation may fall to e to the power −`reach`.
    pub fn limits(&self, id: Id, reach: f64) -> (f64, f64) {
        let is_linked =
            |fleet: &Observed| self.ages.iter().any(|age| fleet.sd.at(age) == Some(id) && fleet.link.at(age).is_some());
        match self.catalogue.sort(id) {
            Sort::Sd if self.fleets.iter().any(is_linked) => (f64::NEG_INFINITY, f64::INFINITY),
            Sort::NSd | Sort::Sd => (-reach, f64::INFINITY),
            // These two multiply, so each stops sooner.
            Sort::FSd => (-0.5 * reach - 2.0, f64::INFINITY),
            Sort::FCorrelation => (1.5 - reach, reach - 1.5),
            Sort::Step => (-1.25 * reach, 0.5 * reach),
            Sort::Unstructured => (-10.0, 10.0),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }
}

impl Recorded {
    pub fn guessed_hessian(&self) -> Vec<f64> {
        let size = self.estimated.len();
        let mut hessian = vec![0.0; size * size];
        self.estimated.iter().enumerate().for_each(|(position, own)| hessian[position * (size + 1)] = own.1);
        hessian
    }

    /// Starts each catchability where its observations have no mean error at the starting states.
    fn level_catchabilities(&self, problem: &Problem, laplace: &mut Laplace, start: &mut [f64]) {
        let quantities = laplace.quantities_at(start);
        for (&(id, _), start) in self.estimated.iter().zip(start) {
            let own =
                self.points.iter().filter(|point| problem.fleets[point.cell.fleet].q.at(point.cell.age) == Some(id));
            let observed = |fleet: usize, cell| ln(problem.fleets[fleet].data.values[cell]);
            let errors = own
                .map(|own| observed(own.cell.fleet, (own.cell.year, own.cell.age)) - quantities[own.predicted.index()]);
            *start += Some(mean(errors)).filter(|error| error.is_finite()).unwrap_or(0.0);
        }
    }

    /// Takes the Hessian of `near` for the parameters that it has. One at its limit is brought back, since the
    /// likelihood is flat there and the search could not leave.
    fn take_over(&self, problem: &Problem, near: &Fit, start: &mut [f64], hessian: &mut [f64]) {
        let (size, their_size, mut known) = (start.len(), near.parameters.len(), Vec::new());
        for (position, (&(id, _), value)) in self.estimated.iter().zip(start).enumerate() {
            let (least, most) = problem.limits(id, SOFT);
            let inside = value.clamp(least, most);
            let theirs = near.parameters.iter().position(|own| own.name == problem.catalogue.name(id));
            if inside == *value {
                known.extend(theirs.map(|theirs| (position, theirs)));
            } else {
                (*value, hessian[position * (size + 1)]) = (inside, 1.0);
            }
        }
        for &(row, their_row) in &known {
            for &(column, their_column) in &known {
                hessian[row * size + column] = near.start[their_row * their_size + their_column];
            }
        }
    }
}
