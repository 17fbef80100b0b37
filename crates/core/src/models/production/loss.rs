//! The objective functions of the guide's §8.2 to §8.5.

use super::course::{Course, Responses};
use super::curve::ln_phi;
use super::problem::{B1_K, FMSY, Problem, Q, SHAPE};
use super::term::Term;
use super::weights::Point;
use super::{Objective, Prior};
use crate::numerics::{exp, ln, marquardt::Slopes};

/// The loss at one `theta`. Its corners are rounded over a width of `softness`, which is 0 for the true loss.
pub struct Loss<'a> {
    pub problem: &'a Problem,
    pub theta: Vec<f64>,
    pub course: Course,
    /// Of each of the problem's points.
    pub residuals: Vec<f64>,
    softness: f64,
}

impl Problem {
    pub fn has_corners(&self) -> bool {
        self.objective == Objective::Lav || self.priors.iter().any(|prior| matches!(prior.1, Prior::Triangular { .. }))
    }

    /// `None` where the stock collapses or Fmsy is above its ceiling.
    pub fn loss(&self, theta: Vec<f64>, softness: f64) -> Option<Loss<'_>> {
        let course = Course::new(self, &theta).ok()?;
        self.loss_along(theta, course, softness)
    }

    pub fn loss_along(&self, theta: Vec<f64>, course: Course, softness: f64) -> Option<Loss<'_>> {
        let residual = |point: &Point| {
            point.ln_observed - theta[Q + point.series] - course.ln_k - ln(course.at(point.position, point.moment))
        };
        let residuals = self.points.iter().map(residual).collect();
        let allowed = theta[FMSY] <= self.fmsy_ceiling(theta[SHAPE]) + 1e-12;
        allowed.then_some(Loss { problem: self, theta, course, residuals, softness })
    }
}

impl Loss<'_> {
    pub fn value(&self) -> f64 {
        self.by_point().map(|(_, value)| value).sum::<f64>() + self.penalty().value + self.priors()
    }

    pub fn by_point(&self) -> impl Iterator<Item = (&Point, f64)> {
        let points = self.problem.points.iter().zip(&self.residuals);
        points.map(|(point, &residual)| (point, self.misfit(residual, point.weight).value + point.constant))
    }

    fn misfit(&self, residual: f64, weight: f64) -> Term {
        match self.problem.objective {
            Objective::Lav => Term::absolute(residual, weight, self.softness),
            _ => Term::square(residual, weight),
        }
    }

    pub fn penalty(&self) -> Term {
        let (excess, weight) = (self.theta[B1_K], self.problem.penalty);
        match self.problem.objective {
            Objective::Lav => Term::positive_part(excess, weight, self.softness),
            _ if excess > 0.0 => Term::square(excess, weight),
            _ => Term::default(),
        }
    }

    pub fn priors(&self) -> f64 {
        let priors = self.problem.priors.iter();
        priors.map(|&(index, prior)| Term::of_prior(prior, self.leading(index), self.softness).value).sum::<f64>() + 0.0
    }

    /// A leading parameter on its own scale. For the shape that is Bmsy/K.
    pub fn leading(&self, index: usize) -> f64 {
        exp(match index {
            FMSY if self.problem.leads_with_k => self.course.ln_k,
            SHAPE => ln_phi(self.theta[SHAPE]).0,
            _ => self.theta[index],
        })
    }

    /// The slopes in other coordinates than `theta`: `convert` carries each row of derivatives into them.
    pub fn slopes(&self, responses: &Responses, convert: impl Fn(&mut [f64])) -> Slopes {
        let (mut slopes, mut row) = (Slopes::zero(self.theta.len()), vec![0.0; self.theta.len()]);
        let mut add = |term: Term, fill: &dyn Fn(&mut [f64])| {
            row.fill(0.0);
            fill(&mut row);
            convert(&mut row);
            slopes.add(term.first, term.second, &row);
        };
        let add_to = |row: &mut [f64], from: &[f64], scale: f64| {
            row.iter_mut().zip(from).for_each(|(sum, by)| *sum += scale * by)
        };
        for (point, &residual) in self.problem.points.iter().zip(&self.residuals) {
            add(self.misfit(residual, point.weight), &|row| {
                row[Q + point.series] = -1.0;
                add_to(row, &responses.k, -1.0);
                add_to(row, responses.at(point.position, point.moment), -1.0);
            });
        }
        add(self.penalty(), &|row| row[B1_K] = 1.0);
        for &(index, prior) in &self.problem.priors {
            let value = self.leading(index);
            add(Term::of_prior(prior, value, self.softness), &|row| match index {
                FMSY if self.problem.leads_with_k => add_to(row, &responses.k, value),
                SHAPE => row[SHAPE] = -value * responses.k[SHAPE],
                _ => row[index] = value,
            });
        }
        slopes
    }
}
