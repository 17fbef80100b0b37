//! The mathematics of otolith, with no input or output. Use it through the crate `otolith`, which re-exports it.
//!
//! A [`Stock`](stock::Stock) holds the data. A [`Model`](models::Model) turns them into a [`Fit`](models::Fit). The
//! [`analysis`] module works on any model and its fit, and projects a stock through the engine in [`dynamics`].
//!
//! An item that is hidden from this documentation serves otolith's other crates, and may change in any release.

pub mod analysis;
pub mod dynamics;
#[doc(hidden)]
pub mod error;
pub mod models;
#[doc(hidden)]
pub mod numerics;
pub mod stock;
mod switch;
mod verdict;

pub use error::{Error, Fault, Result};
pub use switch::Switch;
pub use verdict::{Check, Verdict, Warning};
