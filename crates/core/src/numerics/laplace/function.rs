//! The functions of one variable from which a model is built, with their first three derivatives.

use crate::numerics::{exp, exp_m1, ln};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    Identity,
    Square,
    Exp,
    ExpM1,
    Ln,
    Sqrt,
    Recip,
    Tanh,
    Softplus,
    NegativePart,
    LnMeanDecay,
}

impl Function {
    /// The value at `x`, then the first, second and third derivatives.
    #[inline]
    pub fn at(self, x: f64) -> [f64; 4] {
        match self {
            Self::Identity => [x, 1.0, 0.0, 0.0],
            Self::Square => [x * x, 2.0 * x, 2.0, 0.0],
            Self::Exp => [exp(x); 4],
            Self::ExpM1 => {
                let less = exp_m1(x);
                [less, less + 1.0, less + 1.0, less + 1.0]
            }
            Self::Ln => {
                let r = 1.0 / x;
                [ln(x), r, -r * r, 2.0 * r * r * r]
            }
            Self::Sqrt => {
                let root = x.sqrt();
                [root, 0.5 / root, -0.25 / (root * x), 0.375 / (root * x * x)]
            }
            Self::Recip => {
                let r = 1.0 / x;
                [r, -r * r, 2.0 * r * r * r, -6.0 * r * r * r * r]
            }
            Self::Tanh => {
                let t = libm::tanh(x);
                let slope = 1.0 - t * t;
                [t, slope, -2.0 * t * slope, slope * (6.0 * t * t - 2.0)]
            }
            Self::Softplus => {
                let small = exp(-x.abs());
                let share = 1.0 / (1.0 + small);
                let (slope, bend) = (if x > 0.0 { share } else { small * share }, small * share * share);
                [x.max(0.0) + libm::log1p(small), slope, bend, bend * (1.0 - 2.0 * slope)]
            }
            Self::NegativePart => [x.min(0.0), f64::from(x < 0.0), 0.0, 0.0],
            // Near 0 the closed form loses its digits, so the series takes over.
            Self::LnMeanDecay if x.abs() < 0.01 => {
                let xx = x * x;
                let value = -0.5 * x + xx / 24.0 - xx * xx / 2880.0;
                [value, -0.5 + x / 12.0 - x * xx / 720.0, 1.0 / 12.0 - xx / 240.0, -x / 120.0]
            }
            Self::LnMeanDecay => {
                let left = exp(-x);
                let (odds, r) = (left / (1.0 - left), 1.0 / x);
                let bend = odds * (1.0 + odds);
                [ln((1.0 - left) * r), odds - r, r * r - bend, bend * (1.0 + 2.0 * odds) - 2.0 * r * r * r]
            }
        }
    }
}
