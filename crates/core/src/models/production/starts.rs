//! Where the search starts: the user's guess, and the best of a grid over productivity and depletion.

use super::course::{Collapse, Course};
use super::curve::ln_exponent;
use super::problem::{B1_K, FMSY, Forcing, MSY, Problem, Q, SHAPE, ln_k};
use super::weights::Point;
use crate::numerics::{ln, minimum::Bounds, roots::bisect};

/// How many values of Fmsy are tried.
const PRODUCTIVITIES: usize = 8;
/// The final B/K that is tried at each.
const DEPLETIONS: [f64; 7] = [0.93, 0.75, 0.55, 0.38, 0.24, 0.12, 0.04];

/// A possible start. The best of each of its `groups` is searched from, so that the starts differ.
struct Candidate {
    groups: [usize; 3],
    theta: Vec<f64>,
    loss: f64,
}

type Placed = Result<(Vec<f64>, Course), Collapse>;

impl Problem {
    /// If the stock collapses at every start, the furthest that it came.
    pub fn starts(&self) -> Result<Vec<Vec<f64>>, Collapse> {
        let mut placed = vec![([usize::MAX; 3], self.place(&self.guess))];
        for (variant, leading) in self.variants().iter().enumerate() {
            let grid = match self.forcing {
                Forcing::Effort(_) => self.effort_grid(leading),
                _ if self.can_aim() => self.depletion_grid(leading),
                _ => self.line(leading),
            };
            placed.extend(grid.into_iter().map(|(row, column, place)| ([variant, row, column], place)));
        }
        let furthest = placed.iter().filter_map(|(_, place)| place.as_ref().err().copied()).max();
        let mut candidates: Vec<Candidate> =
            placed.into_iter().filter_map(|(groups, place)| self.candidate(groups, place)).collect();
        candidates.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        let leads = |index: usize, group: usize| {
            candidates[..index].iter().all(|better| better.groups[group] != candidates[index].groups[group])
        };
        let chosen = (0..candidates.len()).filter(|&index| (0..3).any(|group| leads(index, group)));
        let starts: Vec<Vec<f64>> = chosen.map(|index| candidates[index].theta.clone()).collect();
        if starts.is_empty() { Err(furthest.unwrap_or(Collapse(self.years.len()))) } else { Ok(starts) }
    }

    fn place(&self, leading: &[f64]) -> Placed {
        let theta = self.confined(leading);
        Course::new(self, &theta).map(|course| (theta, course))
    }

    fn candidate(&self, groups: [usize; 3], place: Placed) -> Option<Candidate> {
        let (mut theta, course) = place.ok()?;
        for series in (0..theta.len() - Q).filter(|&series| !self.drives(series)) {
            self.match_q(&mut theta, series, |point| course.ln_k + ln(course.at(point.position, point.moment)));
        }
        let loss = self.loss_along(theta, course, 0.0)?;
        Some(Candidate { groups, loss: loss.value(), theta: loss.theta }).filter(|candidate| candidate.loss.is_finite())
    }

    /// Sets the series' q so that its mean residual is zero, as far as the bounds allow.
    fn match_q(&self, theta: &mut [f64], series: usize, ln_biomass: impl Fn(&Point) -> f64) {
        let points = self.points.iter().filter(|point| point.series == series);
        let add = |(sum, weight), point: &Point| {
            (sum + point.weight * (point.ln_observed - ln_biomass(point)), weight + point.weight)
        };
        let (sum, weight) = points.fold((0.0, 0.0), add);
        if weight > 0.0 {
            theta[Q + series] = self.bounds[Q + series].clamp(sum / weight);
        }
    }

    /// The first guess with other values of B1/K and of the shape, where those are estimated.
    fn variants(&self) -> Vec<Vec<f64>> {
        let mut variants = vec![self.guess.clone()];
        for (parameter, values) in [(B1_K, [0.25, 0.6, 1.0].map(ln)), (SHAPE, [0.25, 0.45, 0.7].map(ln_exponent))] {
            if self.is_free(parameter) {
                let with = |variant: &Vec<f64>, value: f64| {
                    let mut variant = variant.clone();
                    variant[parameter] = self.bounds[parameter].clamp(value);
                    variant
                };
                variants = variants.iter().flat_map(|variant| values.map(|value| with(variant, value))).collect();
            }
        }
        variants
    }

    /// Values of ln Fmsy over the part of its range where real stocks are.
    fn productivities(&self) -> Vec<f64> {
        let bounds = self.fmsy_bounds();
        spread(Bounds { low: bounds.clamp(ln(0.008)), high: bounds.clamp(ln(2.0)) }, PRODUCTIVITIES)
    }

    fn depletion_grid(&self, leading: &[f64]) -> Vec<(usize, usize, Placed)> {
        let mut grid = Vec::new();
        for (row, ln_fmsy) in self.productivities().into_iter().enumerate() {
            let mut theta = leading.to_vec();
            (theta[MSY], theta[FMSY]) = (self.ln_catch + 1.5, ln_fmsy);
            for (column, depletion) in DEPLETIONS.into_iter().enumerate() {
                let course = self.aim(&mut theta, ln(depletion), 0.05);
                grid.push((row, column, course.map(|course| (theta.clone(), course))));
            }
        }
        grid
    }

    /// Known effort cannot collapse the stock. Each q is set as if the stock had stayed at one level.
    fn effort_grid(&self, leading: &[f64]) -> Vec<(usize, usize, Placed)> {
        const MSY_AND_LEVEL: [(f64, f64); 6] =
            [(0.5, 0.5), (1.0, 0.25), (1.0, 0.5), (1.5, 0.75), (2.5, 0.15), (3.0, 0.9)];
        let mut grid = Vec::new();
        for (row, ln_fmsy) in self.productivities().into_iter().enumerate() {
            for (column, (msy, level)) in MSY_AND_LEVEL.into_iter().enumerate() {
                let mut theta = leading.to_vec();
                (theta[MSY], theta[FMSY]) = (self.bounds[MSY].clamp(self.ln_catch + ln(msy)), ln_fmsy);
                let mut theta = self.confined(&self.exchanged(&theta));
                let ln_biomass = ln_k(&theta) + ln(level);
                (0..theta.len() - Q).for_each(|series| self.match_q(&mut theta, series, |_| ln_biomass));
                grid.push((row, column, self.place(&self.exchanged(&theta))));
            }
        }
        grid
    }

    /// With MSY or K fixed: a scan of the other, and ever closer to each edge of collapse.
    fn line(&self, leading: &[f64]) -> Vec<(usize, usize, Placed)> {
        let free = if self.is_free(MSY) { MSY } else { FMSY };
        let at = |value: f64| self.place(&[&leading[..free], &[value], &leading[free + 1..]].concat());
        let Bounds { low, high } = self.bounds[free];
        let mut values = [vec![low], spread(self.bounds[free], 40), vec![high]].concat();
        for pair in values.clone().windows(2) {
            if let Some(edge) = bisect(|value| if at(value).is_ok() { 1.0 } else { -1.0 }, pair[0], pair[1]) {
                let gap = if at(pair[0]).is_ok() { pair[0] - pair[1] } else { pair[1] - pair[0] };
                values.extend(std::iter::successors(Some(gap), |gap| Some(0.4 * gap)).take(24).map(|gap| edge + gap));
            }
        }
        values.into_iter().enumerate().map(|(index, value)| (index / 4, 0, at(value))).collect()
    }
}

/// The middles of `count` equal parts of a range, or its one value.
fn spread(Bounds { low, high }: Bounds, count: usize) -> Vec<f64> {
    let count = if low < high { count } else { 1 };
    (0..count).map(|part| low + (high - low) * (part as f64 + 0.5) / count as f64).collect()
}
