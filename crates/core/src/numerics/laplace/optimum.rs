//! The parameters of highest likelihood, with their covariance.

use super::mode::Laplace;
use crate::numerics::quasi_newton::{Point, Smooth, descend, hessian, invert_determined, largest};

/// The quasi-Newton search hands over to Newton's method at this gradient.
const NEAR: f64 = 1e-3;
/// A parameter with less curvature has a standard error above 10, and counts as undetermined.
const LEAST_CURVATURE: f64 = 0.01;

/// How to search.
#[derive(Clone, Debug)]
pub struct Search {
    /// Whether to compute the Hessian at the optimum. Without it, the search's own estimate is given.
    pub curvature: bool,
    /// A guess of the Hessian, row by row, such as that of a like fit.
    pub hessian: Option<Vec<f64>>,
    /// The largest gradient to aim for.
    pub tolerance: f64,
    /// The most quasi-Newton steps.
    pub steps: usize,
}

impl Default for Search {
    fn default() -> Self {
        Self { curvature: true, hessian: None, tolerance: 1e-6, steps: 500 }
    }
}

/// Where a search stops short.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// The search gives up when the states have had no mode at this many trial points.
    pub failures: usize,
    /// The least and the greatest value of each parameter, or none. They are for parameters that may head for
    /// infinity, where the likelihood levels off and rounding would take over.
    pub limits: Vec<(f64, f64)>,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { failures: 100, limits: Vec::new() }
    }
}

/// Where a search ended. Matrices are row by row.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub parameters: Vec<f64>,
    /// The negative log-likelihood.
    pub value: f64,
    pub gradient: Vec<f64>,
    pub hessian: Vec<f64>,
    /// The inverse of the Hessian, if that is positive definite.
    pub covariance: Option<Vec<f64>>,
    /// How often the likelihood and its gradient were computed.
    pub evaluations: usize,
}

impl Optimum {
    /// The Hessian and the covariance at given parameters, with no search.
    pub fn at(laplace: &mut Laplace, parameters: &[f64]) -> Option<Self> {
        minimise(laplace, parameters, &Search { tolerance: f64::INFINITY, steps: 0, ..Search::default() })
    }

    pub fn largest_gradient(&self) -> f64 {
        largest(&self.gradient)
    }

    /// The covariance with the parameters that the data do not determine held fixed, and those parameters.
    pub fn determined(&self) -> (Vec<f64>, Vec<usize>) {
        invert_determined(&self.hessian, LEAST_CURVATURE)
    }
}

/// Minimises the negative log-likelihood, and leaves `laplace` at the optimum. `None` if the states have no
/// mode at `start`, or where the Hessian needs one.
pub fn minimise(laplace: &mut Laplace, start: &[f64], search: &Search) -> Option<Optimum> {
    minimise_within(laplace, start, search, &Bounds::default())
}

/// As [`minimise`], within `bounds`.
pub fn minimise_within(laplace: &mut Laplace, start: &[f64], search: &Search, bounds: &Bounds) -> Option<Optimum> {
    let inside = |parameters: &[f64]| {
        let mut inside = parameters.to_vec();
        inside.iter_mut().zip(&bounds.limits).for_each(|(value, &(least, most))| *value = value.clamp(least, most));
        inside
    };
    let (mut evaluations, mut failures) = (0, 0);
    let mut evaluate = |asked: &[f64]| {
        evaluations += 1;
        let parameters = inside(asked);
        let found = (failures < bounds.failures).then(|| laplace.value_and_gradient(&parameters)).flatten();
        failures += usize::from(found.is_none());
        let (value, mut gradient) = found?;
        (0..asked.len()).filter(|&index| asked[index] != parameters[index]).for_each(|index| gradient[index] = 0.0);
        Some((value, gradient))
    };
    let (Point { at, value, gradient }, hessian) = search_with(&mut evaluate, start, search)?;
    let (parameters, (inverse, flat)) = (inside(&at), invert_determined(&hessian, 0.0));
    laplace.value(&parameters)?;
    let covariance = (search.curvature && flat.is_empty()).then_some(inverse);
    Some(Optimum { parameters, value, gradient, hessian, covariance, evaluations })
}

fn search_with(function: &mut Smooth, start: &[f64], search: &Search) -> Option<(Point, Vec<f64>)> {
    let mut inverse = first_inverse(search.hessian.as_deref(), start.len());
    let mut point = Point::of(function, start.to_vec())?;
    if !search.curvature {
        point = descend(function, point, &mut inverse, search.tolerance, search.steps);
        return Some((point, invert_determined(&inverse, 0.0).0));
    }
    let mut curvature = Vec::new();
    for _ in 0..3 {
        point = descend(function, point, &mut inverse, search.tolerance.max(NEAR), search.steps);
        curvature = hessian(function, &point)?;
        let before = point.value;
        (point, inverse) = polish(function, point, &curvature, search);
        // The Hessian stands unless the last steps went far enough to change it, or did not reach the optimum.
        if search.steps == 0 || (before - point.value < NEAR && largest(&point.gradient) <= search.tolerance.max(NEAR))
        {
            break;
        }
    }
    Some((point, curvature))
}

/// Newton's method. A parameter in which the likelihood has levelled off stays where it is, and its slope counts as 0.
/// Also gives the inverse Hessian with which a search could go on.
fn polish(function: &mut Smooth, mut point: Point, curvature: &[f64], search: &Search) -> (Point, Vec<f64>) {
    let (size, mut level) = (point.at.len(), invert_determined(curvature, LEAST_CURVATURE).1);
    level.retain(|&index| point.gradient[index].abs() <= LEAST_CURVATURE);
    let mut inverse = first_inverse(Some(curvature), size);
    let hold = |gradient: &mut [f64]| level.iter().for_each(|&index| gradient[index] = 0.0);
    hold(&mut point.gradient);
    let mut held = |at: &[f64]| {
        let (value, mut gradient) = function(at)?;
        hold(&mut gradient);
        Some((value, gradient))
    };
    (descend(&mut held, point, &mut inverse, search.tolerance, search.steps.min(20)), inverse)
}

/// The inverse of a Hessian, with 1 for the parameters that it does not determine.
fn first_inverse(hessian: Option<&[f64]>, size: usize) -> Vec<f64> {
    let Some(hessian) = hessian.filter(|hessian| hessian.len() == size * size) else {
        return (0..size * size).map(|index| if index % (size + 1) == 0 { 0.05 } else { 0.0 }).collect();
    };
    let (mut inverse, flat) = invert_determined(hessian, LEAST_CURVATURE);
    flat.iter().for_each(|&index| inverse[index * (size + 1)] = 1.0);
    inverse
}
