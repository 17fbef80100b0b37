//! Laplace's approximation for state-space models (Skaug & Fournier 2006; Kristensen et al. 2016).
//!
//! A model writes its joint negative log density J(u, θ) once on a [`Tape`], and knows nothing of derivatives.
//! [`Laplace`] finds the mode û of the states and gives J + ½·ln det H − (n/2)·ln 2π, with the exact Hessian H in a
//! band, and its exact gradient in θ. The cost of both grows linearly with the number of states. [`minimise`]
//! estimates θ, [`Estimates`] gives the uncertainty of derived quantities, and [`one_step_residuals`] judges the fit.

mod estimates;
mod function;
mod gradient;
mod graph;
mod mode;
mod optimum;
mod record;
mod residuals;
mod scalars;
mod sweep;
mod tape;
#[cfg(test)]
mod tests;
mod window;

pub use estimates::Estimates;
pub use mode::Laplace;
pub use optimum::{Bounds, Optimum, Search, minimise, minimise_within};
pub use residuals::one_step_residuals;
pub use tape::{Expr, LN_ROOT_TWO_PI, Quantity, Tape};
