//! Symmetric matrices whose entries lie near the diagonal, in a band whose width may vary.

use super::ln;

/// The lower triangle, column by column. After [`Band::factorise`] it holds L and D of L·D·Lᵀ.
#[derive(Clone, Debug)]
pub struct Band {
    /// One past the last row of each column. It never falls, so that the factor fits in the same band.
    ends: Vec<usize>,
    width: usize,
    size: usize,
    entries: Vec<f64>,
}

impl Band {
    /// Zeros, with room in column j for the rows from j to just before `ends[j]`.
    pub fn new(mut ends: Vec<usize>) -> Self {
        let (mut reach, mut width) = (0, 0);
        for (column, end) in ends.iter_mut().enumerate() {
            reach = reach.max(*end).max(column + 1);
            *end = reach;
            width = width.max(reach - column - 1);
        }
        Self { size: ends.len(), entries: vec![0.0; ends.len() * (width + 1)], ends, width }
    }

    /// Makes it zeros again, with only its first `size` rows and columns.
    pub fn clear(&mut self, size: usize) {
        self.size = size;
        self.entries[..size * (self.width + 1)].fill(0.0);
    }

    /// Adds to the entry at `row` ≥ `column`, which must be inside the band.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        debug_assert!(column <= row && row < self.ends[column]);
        self.entries[column * self.width + row] += value;
    }

    /// A column from its diagonal down.
    #[inline]
    fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * (self.width + 1)..][..self.ends[column].min(self.size) - column]
    }

    /// Replaces the matrix by its factors. `None`, with the entries spoilt, if it is not positive definite.
    pub fn factorise(&mut self) -> Option<()> {
        let stride = self.width + 1;
        for index in 0..self.size {
            let length = self.ends[index].min(self.size) - index;
            let (column, later) = self.entries[index * stride..].split_at_mut(stride);
            let column = &mut column[..length];
            if !(column[0] > 0.0 && column[0].is_finite()) {
                return None;
            }
            let reciprocal = 1.0 / column[0];
            for (row, target) in (1..length).zip(later.chunks_exact_mut(stride)) {
                let multiple = column[row] * reciprocal;
                if multiple != 0.0 {
                    subtract(target, multiple, &column[row..]);
                }
                column[row] = multiple;
            }
        }
        Some(())
    }

    /// The logarithm of the determinant, from the factors.
    pub fn ln_determinant(&self) -> f64 {
        (0..self.size).map(|index| ln(self.column(index)[0])).sum()
    }

    /// Replaces `right` by the solution of the system, from the factors.
    pub fn solve(&self, right: &mut [f64]) {
        for index in 0..self.size {
            let (column, value) = (self.column(index), right[index]);
            subtract(&mut right[index + 1..], value, &column[1..]);
            right[index] = value / column[0];
        }
        for index in (0..self.size).rev() {
            right[index] -= dot(&self.column(index)[1..], &right[index + 1..]);
        }
    }

    /// Turns independent standard normal values into ones whose covariance is the inverse, from the factors.
    pub fn correlate(&self, normals: &mut [f64]) {
        for index in (0..self.size).rev() {
            let column = self.column(index);
            normals[index] = normals[index] / column[0].sqrt() - dot(&column[1..], &normals[index + 1..]);
        }
    }

    /// The entries of the inverse that lie inside the band, from the factors (Takahashi, Fagan & Chen 1973).
    pub fn invert(&self, inverse: &mut Inverse) {
        let stride = 2 * self.width;
        inverse.stride = stride;
        inverse.entries.resize(self.size * (stride + 1), 0.0);
        let mut below = vec![0.0; self.width];
        for index in (0..self.size).rev() {
            let column = self.column(index);
            let below = &mut below[..column.len() - 1];
            below.fill(0.0);
            for (other, &multiple) in (index + 1..).zip(&column[1..]) {
                if multiple != 0.0 {
                    subtract(below, multiple, &inverse.entries[other * stride + index + 1..]);
                }
            }
            inverse.entries[index * stride + index] = 1.0 / column[0] - dot(&column[1..], below);
            for (row, &value) in (index + 1..).zip(below.iter()) {
                inverse.entries[index * stride + row] = value;
                inverse.entries[row * stride + index] = value;
            }
        }
    }

    /// How far back a move of the last rows before `end` is felt, from the factors: the rows before the one returned
    /// follow it by less than `share`.
    pub fn reach(&self, end: usize, share: f64) -> usize {
        let (mut moves, mut first) = (vec![1.0; end], end.saturating_sub(self.width));
        for index in (0..first).rev() {
            if self.ends[index] <= first {
                break;
            }
            moves[index] = -dot(&self.column(index)[1..], &moves[index + 1..]);
            if moves[index].abs() >= share {
                first = index;
            }
        }
        first
    }

    /// Whether the band has the entry at `row` ≥ `column`.
    pub fn holds(&self, row: usize, column: usize) -> bool {
        row < self.ends[column]
    }
}

/// The part of a [`Band`]'s inverse that lies inside the band.
#[derive(Clone, Debug, Default)]
pub struct Inverse {
    stride: usize,
    entries: Vec<f64>,
}

impl Inverse {
    /// An entry inside the band, on either side of the diagonal.
    #[inline]
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[column * self.stride + row]
    }
}

#[inline]
fn subtract(target: &mut [f64], multiple: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target -= multiple * source);
}

/// From the far end, because in a solve the near end is the last to be known.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(&b[..a.len()]).rev().fold(0.0, |sum, (a, b)| sum + a * b)
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::numerics::linear::invert_positive;

    #[test]
    fn it_agrees_with_the_dense_inverse() {
        let ends = vec![2, 5, 4, 5, 6, 6];
        let (mut band, mut dense) = (Band::new(ends.clone()), Array2::zeros((6, 6)));
        for (column, &end) in ends.iter().enumerate() {
            for row in column..end {
                dense[(row, column)] = if row == column { 5.0 } else { 1.0 / (row + 2 * column) as f64 };
                band.add(row, column, dense[(row, column)]);
            }
        }
        let (dense, mut inverse) = (invert_positive(dense).unwrap(), Inverse::default());
        band.factorise().unwrap();
        band.invert(&mut inverse);
        for (column, &end) in ends.iter().enumerate() {
            let mut unit: Vec<f64> = (0..6).map(|row| f64::from(row == column)).collect();
            band.solve(&mut unit);
            assert!((0..6).all(|row| (unit[row] - dense[(row, column)]).abs() < 1e-14));
            assert!((column..end).all(|row| (inverse.at(row, column) - dense[(row, column)]).abs() < 1e-14));
        }
    }
}
