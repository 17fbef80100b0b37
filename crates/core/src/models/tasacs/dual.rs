//! Numbers that carry their derivatives.
//!
//! A cell of the population depends on few of the parameters, so only those derivatives are stored. Where none is
//! wanted the lists are empty, and the same code runs without allocating.

use std::borrow::Borrow;

use crate::numerics::marquardt::Slopes;

/// A value with its derivatives by the free parameters.
#[derive(Clone, Debug, Default)]
pub struct Dual {
    pub value: f64,
    /// By ascending parameter.
    slopes: Vec<(usize, f64)>,
}

impl Dual {
    pub fn constant(value: f64) -> Self {
        Self { value, slopes: Vec::new() }
    }

    /// A value with the given derivatives, which must be in ascending order of parameter.
    pub fn new(value: f64, slopes: Vec<(usize, f64)>) -> Self {
        Self { value, slopes }
    }

    /// The chain rule: a function's value, and each argument with the partial derivative by it.
    #[inline]
    pub fn of<const N: usize>(value: f64, arguments: [(f64, &Self); N]) -> Self {
        let mut result = Self::constant(value);
        for (partial, argument) in arguments {
            result.add_slopes(partial, argument);
        }
        result
    }

    pub fn slopes(&self) -> &[(usize, f64)] {
        &self.slopes
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        Self::of(self.value * other.value, [(other.value, self), (self.value, other)])
    }

    #[inline]
    pub fn over(&self, other: &Self) -> Self {
        let value = self.value / other.value;
        Self::of(value, [(1.0 / other.value, self), (-value / other.value, other)])
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self::of(factor * self.value, [(factor, self)])
    }

    /// Adds `factor` times `other`.
    #[inline]
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.value += factor * other.value;
        self.add_slopes(factor, other);
    }

    /// The time is nearly in proportion to the number of terms, even if each has derivatives of its own.
    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut sum = Self::default();
        for term in terms {
            sum.value += term.value;
            sum.slopes.extend(term.slopes);
        }
        sum.slopes.sort_by_key(|slope| slope.0);
        sum.slopes.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 += next.1;
            }
            next.0 == kept.0
        });
        sum
    }

    /// Zero if there are no terms.
    pub fn mean<T: Borrow<Self>>(terms: impl IntoIterator<Item = T>) -> Self {
        let (mut sum, mut count) = (Self::default(), 0.0_f64);
        for term in terms {
            sum.add(1.0, term.borrow());
            count += 1.0;
        }
        sum.scaled(1.0 / count.max(1.0))
    }

    #[inline]
    fn add_slopes(&mut self, factor: f64, other: &Self) {
        if !other.slopes.is_empty() && factor != 0.0 {
            self.slopes = merged(&self.slopes, factor, &other.slopes);
        }
    }
}

/// `left` + `factor` × `right`.
fn merged(left: &[(usize, f64)], factor: f64, right: &[(usize, f64)]) -> Vec<(usize, f64)> {
    let (mut sum, mut next) = (Vec::with_capacity(left.len() + right.len()), 0);
    for &(parameter, slope) in right {
        while next < left.len() && left[next].0 < parameter {
            sum.push(left[next]);
            next += 1;
        }
        if next < left.len() && left[next].0 == parameter {
            sum.push((parameter, left[next].1 + factor * slope));
            next += 1;
        } else {
            sum.push((parameter, factor * slope));
        }
    }
    sum.extend_from_slice(&left[next..]);
    sum
}

/// As `Slopes::add`, for a row of which only the entries other than zero are listed.
pub fn add_term(sums: &mut Slopes, first: f64, second: f64, row: &[(usize, f64)]) {
    let size = sums.gradient.len();
    let Some(curvature) = sums.curvature.as_slice_mut() else { return };
    for (position, &(parameter, slope)) in row.iter().enumerate() {
        sums.gradient[parameter] += first * slope;
        let (line, scaled) = (&mut curvature[parameter * size..], second * slope);
        for &(other, other_slope) in &row[..=position] {
            line[other] += scaled * other_slope;
        }
    }
}
