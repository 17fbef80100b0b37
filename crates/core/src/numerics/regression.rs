//! Weighted straight-line regression.

use std::ops::{AddAssign, Div, Mul, Sub};

/// The weighted means of two variables, and their sums of squares and products about those means. The variables
/// are numbers or lanes of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments<T = f64> {
    pub weight: f64,
    pub mean_x: T,
    pub mean_y: T,
    pub xx: T,
    pub xy: T,
    pub yy: T,
}

impl<T> Moments<T>
where
    T: Copy + Default + AddAssign + Sub<Output = T> + Mul<Output = T> + Mul<f64, Output = T> + Div<f64, Output = T>,
{
    /// From points `(x, y, weight)`.
    #[inline(always)]
    pub fn of(points: impl Iterator<Item = (T, T, f64)> + Clone) -> Self {
        let mut sums = Self::default();
        for (x, y, weight) in points.clone() {
            sums.weight += weight;
            sums.mean_x += x * weight;
            sums.mean_y += y * weight;
        }
        (sums.mean_x, sums.mean_y) = (sums.mean_x / sums.weight, sums.mean_y / sums.weight);
        for (x, y, weight) in points {
            let (x, y) = (x - sums.mean_x, y - sums.mean_y);
            sums.xx += x * weight * x;
            sums.xy += x * weight * y;
            sums.yy += y * weight * y;
        }
        sums
    }
}

impl Moments {
    /// The slope of y on x.
    pub fn slope(&self) -> f64 {
        self.xy / self.xx
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_a_hand_calculation() {
        let line = Moments::of([(0.0, 0.0, 1.0), (1.0, 2.0, 2.0), (2.0, 2.0, 1.0)].into_iter());
        assert_eq!((line.mean_x, line.mean_y, line.slope()), (1.0, 1.5, 1.0));
        assert_eq!((line.xx, line.xy, line.yy), (2.0, 2.0, 3.0));
    }
}
