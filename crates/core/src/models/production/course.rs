//! The stock's course through the years, and how it answers to the parameters.

use super::curve::{Curve, FishedYear, Level, ln_phi};
use super::problem::{B1_K, FMSY, Forcing, Problem, Q, SHAPE, ln_k};
use crate::numerics::exp;
use crate::stock::Moment;

/// The position of the first year whose catch the stock cannot yield.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Collapse(pub usize);

/// Biomass is a share of K.
#[derive(Clone, Debug)]
pub struct Course {
    pub curve: Curve,
    pub ln_k: f64,
    pub first: f64,
    pub years: Vec<FishedYear>,
}

impl Course {
    pub fn new(problem: &Problem, theta: &[f64]) -> Result<Self, Collapse> {
        let curve = Curve::new(exp(theta[FMSY]), theta[SHAPE], problem.is_free(SHAPE));
        let (ln_k, first) = (ln_k(theta), exp(theta[B1_K]));
        let (per_k, mut biomass, mut years) = (exp(-ln_k), first, Vec::with_capacity(problem.years.len()));
        for position in 0..problem.years.len() {
            let year = match &problem.forcing {
                Forcing::Catch(catch) => curve.at_catch(biomass, catch[position] * per_k, problem.max_f),
                Forcing::Effort(effort) => Some(curve.at_f(biomass, partial_f(&effort[position], theta).sum())),
            };
            let alive = |year: &FishedYear| year.end.value.is_normal() && year.average.value.is_normal();
            let year = year.filter(alive).ok_or(Collapse(position))?;
            biomass = year.end.value;
            years.push(year);
        }
        Ok(Self { curve, ln_k, first, years })
    }

    /// At the start of the year at `position`, which may be the one after the data.
    pub fn start(&self, position: usize) -> f64 {
        position.checked_sub(1).map_or(self.first, |before| self.years[before].end.value)
    }

    pub fn at(&self, position: usize, moment: Moment) -> f64 {
        match moment {
            Moment::Start => self.start(position),
            Moment::Average => self.years[position].average.value,
            Moment::End => self.start(position + 1),
        }
    }

    /// The biomass after the last year.
    pub fn depletion(&self) -> f64 {
        self.start(self.years.len())
    }

    /// Carries the derivatives forward through the years. Under a known catch, F moves to keep that catch.
    pub fn responses(&self, problem: &Problem, theta: &[f64]) -> Responses {
        let width = if let Forcing::Catch(_) = problem.forcing { Q } else { theta.len() };
        let k = [1.0, -1.0, 0.0, -ln_phi(theta[SHAPE]).1];
        let mut rows = vec![0.0; (2 * self.years.len() + 1) * width];
        rows[B1_K] = 1.0;
        for (position, year) in self.years.iter().enumerate() {
            let (start, later) = rows[2 * position * width..].split_at_mut(width);
            let f_by_catch = year.f / year.returns();
            for parameter in 0..width {
                let rate = if parameter == FMSY || parameter == SHAPE { self.curve.rate } else { 0.0 };
                let shape = if parameter == SHAPE { 1.0 + self.curve.shape } else { 0.0 };
                let at_same_f =
                    |level: &Level| level.by_start * start[parameter] + level.by_rate * rate + level.by_shape * shape;
                let f = match &problem.forcing {
                    Forcing::Catch(_) => -f_by_catch * (k[parameter] + at_same_f(&year.average)),
                    Forcing::Effort(_) if parameter < Q => 0.0,
                    Forcing::Effort(effort) => effort[position][parameter - Q] * exp(theta[parameter]),
                };
                later[parameter] = at_same_f(&year.average) + year.average.by_f * f;
                later[width + parameter] = at_same_f(&year.end) + year.end.by_f * f;
            }
        }
        Responses { width, k, rows }
    }
}

/// Each series' part of a year's F.
fn partial_f<'a>(effort: &'a [f64], theta: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    effort.iter().zip(&theta[Q..]).map(|(effort, &ln_q)| effort * exp(ln_q))
}

/// The derivatives of ln(B/K) by the first `width` parameters. The others do not move the stock.
pub struct Responses {
    width: usize,
    /// The derivatives of ln K.
    pub k: [f64; Q],
    /// The start of the first year, its average, the start of the second, and so on.
    rows: Vec<f64>,
}

impl Responses {
    pub fn at(&self, position: usize, moment: Moment) -> &[f64] {
        &self.rows[(2 * position + moment as usize) * self.width..][..self.width]
    }

    /// Of the biomass after the last year.
    pub fn depletion(&self) -> &[f64] {
        &self.rows[self.rows.len() - self.width..]
    }
}
