//! Several numbers side by side, for the compiler to put in vector registers.
//!
//! Every operation is plain IEEE arithmetic on each lane, with no fused multiply-add and no sum across lanes. So a
//! lane's bits depend neither on its neighbours, nor on `L`, nor on the processor. Everything is inlined, so that it
//! takes on the vector instructions of its caller.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Lanes<const L: usize>(pub [f64; L]);

macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let (mut values, mut $lane) = ([0.0; L], 0);
        while $lane < L {
            values[$lane] = $value;
            $lane += 1;
        }
        Lanes(values)
    }};
}

macro_rules! operator {
    ($($name:ident $method:ident $symbol:tt),+) => {$(
        impl<const L: usize> $name for Lanes<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::keep_together();
                each_lane!(lane => self.0[lane] $symbol other.0[lane])
            }
        }

        impl<const L: usize> $name<f64> for Lanes<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                each_lane!(lane => self.0[lane] $symbol other)
            }
        }
    )+};
}

operator!(Add add +, Sub sub -, Mul mul *, Div div /);

impl<const L: usize> AddAssign for Lanes<L> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const L: usize> Neg for Lanes<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        each_lane!(lane => -self.0[lane])
    }
}

impl<const L: usize> Default for Lanes<L> {
    #[inline(always)]
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const L: usize> Lanes<L> {
    pub const ZERO: Self = Self::all(0.0);
    pub const ONE: Self = Self::all(1.0);

    #[inline(always)]
    pub const fn all(value: f64) -> Self {
        Self([value; L])
    }

    /// Stops the compiler from vectorising the loop around this call, across its items. With AVX-512 it would pull the
    /// lanes apart to do so, which is several times slower. It costs no instruction.
    #[inline(always)]
    fn keep_together() {
        if L > 1 {
            std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::Acquire);
        }
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        each_lane!(lane => value(lane))
    }

    /// `then` in the lanes that are above `limit`, and `otherwise` in the rest, NaN among them.
    #[inline(always)]
    pub fn if_above(self, limit: f64, then: Self, otherwise: Self) -> Self {
        each_lane!(lane => if self.0[lane] > limit { then.0[lane] } else { otherwise.0[lane] })
    }

    #[inline(always)]
    pub fn any_above(self, limit: f64) -> bool {
        self.0.iter().fold(false, |any, &value| any | (value > limit))
    }

    /// A lane in which either is NaN keeps the value of `self`.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        each_lane!(lane => if other.0[lane] > self.0[lane] { other.0[lane] } else { self.0[lane] })
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each_lane!(lane => self.0[lane].abs())
    }

    /// The polynomial with these eight coefficients, the constant first. Estrin's scheme keeps the chain of dependent
    /// operations short.
    #[inline(always)]
    pub fn polynomial(self, [a, b, c, d, e, f, g, h]: [f64; 8]) -> Self {
        let square = self * self;
        (self * b + a + square * (self * d + c)) + square * square * (self * f + e + square * (self * h + g))
    }

    /// For positive normal numbers, to about two units in the last place. Infinity and NaN give NaN.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // self = 2^k · m, with m between √½ and √2, and ln m = 2 artanh(s) for s = (m − 1)/(m + 1).
        const SHIFT: u64 = 1f64.to_bits() - std::f64::consts::FRAC_1_SQRT_2.to_bits();
        const FRACTION: u64 = (1 << 52) - 1;
        let k = each_lane!(lane => f64::from_bits(self.0[lane].to_bits().wrapping_add(SHIFT) >> 52 | WHOLE.to_bits()));
        let m = each_lane!(lane => {
            f64::from_bits((self.0[lane].to_bits().wrapping_add(SHIFT) & FRACTION) + 1f64.to_bits() - SHIFT)
        });
        let s = (m - 1.0) / (m + 1.0);
        let square = s * s;
        (k - (WHOLE + 1023.0)) * std::f64::consts::LN_2 + (s + s + s * square * square.polynomial(ARTANH)) + self * 0.0
    }

    /// To about two units in the last place. Arguments beyond ±700 count as ±700.
    #[inline(always)]
    pub fn exp(self) -> Self {
        // ln 2 in two parts, the first so short that its multiples are exact.
        const LN_2_HEAD: f64 = 0.693_145_751_953_125;
        const LN_2_TAIL: f64 = 1.428_606_820_309_417_3e-6;
        let x = -(-self.max(Self::all(-700.0))).max(Self::all(-700.0));
        let biased = x * std::f64::consts::LOG2_E + (WHOLE + 1023.0);
        let k = biased - (WHOLE + 1023.0);
        let rest = x - k * LN_2_HEAD - k * LN_2_TAIL;
        let square = rest * rest;
        let tail = rest.polynomial(EXP) * square + (rest * (1.0 / 6.0) + 0.5);
        (square * tail + rest + 1.0) * each_lane!(lane => f64::from_bits(biased.0[lane].to_bits() << 52))
    }
}

impl Lanes<1> {
    pub fn only(self) -> f64 {
        self.0[0]
    }
}

/// 2^52. Added to it, a number is rounded to a whole one, which then stands in the lowest bits.
const WHOLE: f64 = 4_503_599_627_370_496.0;

/// The Chebyshev interpolant of (2 artanh(s) − 2s)/s³ as a function of s², for |s| up to 0.1716.
const ARTANH: [f64; 8] = [
    0.6666666666666666,
    0.4000000000000088,
    0.28571428570803614,
    0.22222222391713917,
    0.18181795640132906,
    0.15386239702814658,
    0.13268773138656886,
    0.13086626147840102,
];

/// The Chebyshev interpolant of (exp(x) − 1 − x − x²/2 − x³/6)/x⁴, for |x| up to ln(2)/2.
const EXP: [f64; 8] = [
    0.041666666666663264,
    0.008333333333333071,
    0.0013888888897944966,
    0.00019841269848234848,
    2.4801549607706326e-05,
    2.755729023328528e-06,
    2.760751626492711e-07,
    2.5090716821297755e-08,
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn exp_and_ln_agree_with_libm() {
        let mut random = Stream::new(1, 0);
        for scale in [1e-6, 1.0, 30.0, 1390.0].repeat(2000) {
            let x = scale * (random.uniform() - 0.5);
            let y = libm::exp(x);
            assert!((Lanes([x]).exp().only() / y - 1.0).abs() <= 2.0 * f64::EPSILON, "exp {x}");
            assert!((Lanes([y]).ln().only() / libm::log(y) - 1.0).abs() <= 2.0 * f64::EPSILON, "ln {y}");
        }
    }

    #[test]
    fn nan_is_never_hidden() {
        assert!(Lanes([f64::NAN, f64::INFINITY]).ln().0.iter().all(|value| value.is_nan()));
        assert!(Lanes([f64::NAN]).exp().only().is_nan());
    }
}
