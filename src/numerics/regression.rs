//! Weighted straight-line regression.

/// The weighted means of two variables, and their sums of squares and products about those means.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moments {
    pub weight: f64,
    pub mean_x: f64,
    pub mean_y: f64,
    pub xx: f64,
    pub xy: f64,
    pub yy: f64,
}

impl Moments {
    /// From points `(x, y, weight)`.
    pub fn of(points: impl Iterator<Item = (f64, f64, f64)> + Clone) -> Self {
        let mut sums = Self::default();
        for (x, y, weight) in points.clone() {
            sums.weight += weight;
            sums.mean_x += weight * x;
            sums.mean_y += weight * y;
        }
        sums.mean_x /= sums.weight;
        sums.mean_y /= sums.weight;
        for (x, y, weight) in points {
            let (x, y) = (x - sums.mean_x, y - sums.mean_y);
            sums.xx += weight * x * x;
            sums.xy += weight * x * y;
            sums.yy += weight * y * y;
        }
        sums
    }

    /// The slope of y on x.
    pub fn slope(&self) -> f64 {
        self.xy / self.xx
    }

    pub fn r_squared(&self) -> f64 {
        self.xy * self.xy / (self.xx * self.yy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_a_hand_calculation() {
        let line = Moments::of([(0.0, 0.0, 1.0), (1.0, 2.0, 2.0), (2.0, 2.0, 1.0)].into_iter());
        assert_eq!((line.mean_x, line.mean_y, line.slope()), (1.0, 1.5, 1.0));
        assert!((line.r_squared() - 2.0 / 3.0).abs() < 1e-15);
    }
}
