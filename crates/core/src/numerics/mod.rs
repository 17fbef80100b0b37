//! Mathematics that knows no fisheries, and gives the same bits on every machine.

pub mod anderson;
pub mod band;
pub mod brent;
pub mod lanes;
pub mod laplace;
pub mod linear;
pub mod marquardt;
pub mod minimum;
pub mod normal;
pub mod quasi_newton;
pub mod random;
pub mod regression;
pub mod residual_tests;
pub mod roots;
pub mod simplex;
pub mod statistics;

pub use libm::{exp, expm1 as exp_m1, log as ln, pow};
