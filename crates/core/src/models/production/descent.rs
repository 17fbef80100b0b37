//! The way down from one starting point to a minimum.
//!
//! Near the stock's collapse, a change in MSY of one part in a thousand can halve the final biomass, and the loss
//! is a narrow, curved valley. With the final depletion as a coordinate in place of MSY, that valley is wide.

use std::cell::RefCell;

use super::course::{Collapse, Course};
use super::loss::Loss;
use super::problem::{FMSY, Forcing, MSY, Problem};
use crate::numerics::marquardt::{self, Slopes};
use crate::numerics::{ln, minimum::Bounds};

/// The valley counts as narrow where the final depletion moves this many times faster than MSY.
const STEEP: f64 = 12.0;
/// Each stage of a search with corners rounds them over this share of the last stage's width.
const SHARPENING: f64 = 0.2;
/// The width at which a search from afar starts.
pub const SOFTEST: f64 = 0.1;

/// A point of a search.
#[derive(Clone, Debug)]
pub struct Found {
    pub theta: Vec<f64>,
    pub loss: f64,
    pub converged: bool,
    /// Whether it is, or may be, in a narrow valley.
    pub steep: bool,
}

impl Found {
    pub fn start(theta: Vec<f64>) -> Self {
        Self { theta, loss: f64::INFINITY, converged: false, steep: true }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Coordinates {
    Leading,
    /// `theta`, with ln of the final depletion in place of ln MSY.
    Depletion,
}

impl Problem {
    /// Whether, at a given Fmsy, MSY is free to set the final depletion.
    pub fn can_aim(&self) -> bool {
        matches!(self.forcing, Forcing::Catch(_)) && self.is_free(MSY) && (self.is_free(FMSY) || !self.leads_with_k)
    }

    /// The minimum below `from`. Corners are rounded over `softness` at first, and then ever less.
    pub fn settle(&self, from: Found, softness: f64, tolerance: f64) -> Found {
        self.sharpen(self.approach(from, softness, tolerance), softness, tolerance)
    }

    /// The first stage of [`settle`](Self::settle), and the only one of a loss without corners.
    pub fn approach(&self, from: Found, softness: f64, tolerance: f64) -> Found {
        if self.has_corners() {
            self.descend(from, softness, tolerance.max(0.01 * softness))
        } else {
            self.descend(from, 0.0, tolerance)
        }
    }

    /// The later stages.
    pub fn sharpen(&self, mut found: Found, mut softness: f64, tolerance: f64) -> Found {
        if !self.has_corners() {
            return found;
        }
        let value =
            |theta: &[f64], softness| self.loss(theta.to_vec(), softness).map_or(f64::INFINITY, |loss| loss.value());
        let mut before = found.theta.clone();
        while softness > 10.0 * tolerance && found.loss.is_finite() {
            softness *= SHARPENING;
            // The minimum moves in proportion to the width, so its next place can be foreseen.
            let ahead: Vec<f64> =
                found.theta.iter().zip(&before).map(|(now, then)| now + SHARPENING * (now - then)).collect();
            let ahead = self.confined(&self.exchanged(&ahead));
            before.clone_from(&found.theta);
            if value(&ahead, softness) < value(&before, softness) {
                found.theta = ahead;
            }
            found = self.descend(found, softness, tolerance.max(0.01 * softness));
        }
        Found { loss: value(&found.theta, 0.0), ..found }
    }

    /// Only the leading parameters can slide along their bounds, so they always have the last word.
    fn descend(&self, mut found: Found, softness: f64, tolerance: f64) -> Found {
        let walk = |from: &Found, coordinates, most| Walk::run(self, coordinates, softness, from, tolerance, most);
        if !self.can_aim() {
            return walk(&found, Coordinates::Leading, 1000);
        }
        if !found.steep {
            found = walk(&found, Coordinates::Leading, 30);
            if found.converged && !found.steep {
                return found;
            }
        }
        for most in [30, 100, 1000] {
            let aimed = walk(&found, Coordinates::Depletion, 100);
            found = walk(&aimed, Coordinates::Leading, most);
            if found.converged && (!found.steep || aimed.loss - found.loss <= 1e-9 * found.loss.abs()) {
                break;
            }
        }
        found
    }

    /// Moves MSY until ln of the final depletion is within `tolerance` of `target`, or as near as the bounds and the
    /// catches let it come. At a given Fmsy, the depletion rises with MSY.
    pub fn aim(&self, theta: &mut [f64], target: f64, tolerance: f64) -> Result<Course, Collapse> {
        let bounds = self.msy_bounds(theta).ok_or(Collapse(0))?;
        let (mut below, mut above, mut reach) = (f64::NEG_INFINITY, f64::INFINITY, 1e-3);
        let (mut next, mut nearest) = (bounds.clamp(theta[MSY]), Err(Collapse(0)));
        for _ in 0..80 {
            theta[MSY] = next;
            let (miss, step) = match Course::new(self, theta) {
                Ok(course) => {
                    let miss = target - ln(course.depletion());
                    if miss.abs() <= tolerance {
                        return Ok(course);
                    }
                    let step = miss / course.responses(self, theta).depletion()[MSY].max(1e-12);
                    nearest = Ok((next, course));
                    (miss, step.clamp(-1.0, 1.0))
                }
                Err(collapse) => {
                    (nearest, reach) = (nearest.map_err(|_| collapse), 4.0 * reach);
                    (1.0, reach)
                }
            };
            *(if miss > 0.0 { &mut below } else { &mut above }) = next;
            next = bounds.clamp(next + step);
            if next == theta[MSY] || above - below <= 1e-4 * tolerance {
                break;
            }
            if next <= below || next >= above {
                next = 0.5 * (below + above);
            }
        }
        nearest.map(|(ln_msy, course)| (theta[MSY] = ln_msy, course).1)
    }
}

/// One run of Marquardt's search, in one set of coordinates.
struct Walk<'a> {
    problem: &'a Problem,
    coordinates: Coordinates,
    softness: f64,
    /// The point evaluated last, which is where the search asks for slopes.
    latest: Option<Loss<'a>>,
    best: Found,
    /// A point with its ln depletion and the derivatives of that, from which MSY is foreseen.
    anchor: Option<(Vec<f64>, f64, Vec<f64>)>,
}

impl<'a> Walk<'a> {
    fn run(
        problem: &'a Problem,
        coordinates: Coordinates,
        softness: f64,
        from: &Found,
        tolerance: f64,
        most: u32,
    ) -> Found {
        let (mut start, mut bounds) = (problem.exchanged(&from.theta), problem.bounds.clone());
        if coordinates == Coordinates::Depletion {
            let Ok(course) = Course::new(problem, &from.theta) else { return Found::start(from.theta.clone()) };
            start.clone_from(&from.theta);
            (start[MSY], bounds[MSY]) = (ln(course.depletion()), Bounds { low: -20.0, high: 5.0 });
        }
        if coordinates == Coordinates::Depletion || !problem.leads_with_k {
            bounds[FMSY] = problem.fmsy_bounds();
        }
        let best = Found::start(from.theta.clone());
        let walk = RefCell::new(Self { problem, coordinates, softness, latest: None, best, anchor: None });
        let (value, slopes) = (|at: &[f64]| walk.borrow_mut().value(at), |at: &[f64]| walk.borrow_mut().slopes(at));
        let converged = marquardt::minimise(value, slopes, &start, &bounds, tolerance, most).converged;
        Found { converged, ..walk.into_inner().best }
    }

    fn value(&mut self, at: &[f64]) -> f64 {
        self.latest = match self.coordinates {
            Coordinates::Leading => self.problem.loss(self.problem.exchanged(at), self.softness),
            Coordinates::Depletion => self.aimed(at),
        };
        let Some(loss) = &self.latest else { return f64::INFINITY };
        let value = loss.value();
        if value < self.best.loss {
            self.best.theta.clone_from(&loss.theta);
            self.best.loss = value;
        }
        value
    }

    fn aimed(&self, at: &[f64]) -> Option<Loss<'a>> {
        let mut theta = at.to_vec();
        theta[MSY] = self.anchor.as_ref().map_or(self.best.theta[MSY], |(anchor, depletion, response)| {
            let others: f64 = (1..response.len()).map(|index| response[index] * (at[index] - anchor[index])).sum();
            anchor[MSY] + ((at[MSY] - depletion - others) / response[MSY]).clamp(-2.0, 2.0)
        });
        let course = self.problem.aim(&mut theta, at[MSY], 1e-9).ok()?;
        self.problem.loss_along(theta, course, self.softness)
    }

    fn slopes(&mut self, at: &[f64]) -> Slopes {
        let Some(loss) = &self.latest else { return Slopes::zero(at.len()) };
        let responses = loss.course.responses(self.problem, &loss.theta);
        let depletion = responses.depletion();
        self.best.steep = depletion[MSY] > STEEP;
        match self.coordinates {
            Coordinates::Leading if self.problem.leads_with_k => {
                loss.slopes(&responses, |row| substitute(row, FMSY, &responses.k))
            }
            Coordinates::Leading => loss.slopes(&responses, |_| ()),
            Coordinates::Depletion => {
                self.anchor = Some((loss.theta.clone(), ln(loss.course.depletion()), depletion.to_vec()));
                loss.slopes(&responses, |row| substitute(row, MSY, depletion))
            }
        }
    }
}

/// The chain rule for a `row` of derivatives, when a quantity with these `derivatives` replaces parameter `index`.
fn substitute(row: &mut [f64], index: usize, derivatives: &[f64]) {
    let by_quantity = row[index] / derivatives[index];
    row.iter_mut().zip(derivatives).for_each(|(slope, derivative)| *slope -= by_quantity * derivative);
    row[index] = by_quantity;
}
