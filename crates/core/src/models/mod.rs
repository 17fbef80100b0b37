//! The assessment models, as pure functions from data to a fit.
//!
//! A model's struct holds its settings, which are also its keys in a pipeline. The types of those settings are in
//! the model's module.

pub mod ad_hoc;
mod any;
pub(crate) mod catch_equation;
#[doc(hidden)]
pub mod checks;
mod data;
mod fit;
pub mod imported;
pub mod isvpa;
mod model;
mod precision;
pub mod production;
pub mod sam;
pub mod separable;
pub mod simulation;
mod source;
pub mod spict;
mod taper;
pub mod tasacs;
#[cfg(test)]
pub(crate) mod test_stock;
mod trend;
pub(crate) mod tuning;
pub mod vpa;
pub mod xsa;

pub use ad_hoc::AdHoc;
#[doc(hidden)]
pub use any::AnyModel;
pub use catch_equation::CatchEquation;
pub use data::Data;
#[doc(hidden)]
pub use data::Dataset;
pub use fit::Fit;
pub use imported::Imported;
pub use isvpa::Isvpa;
pub use model::Model;
#[doc(hidden)]
pub use model::OwnReplicates;
pub use precision::{Covariance, FittedParameter, ProcessNoise, Variable};
pub use production::Production;
pub use sam::Sam;
pub use separable::Separable;
pub use simulation::Simulation;
pub use source::{Observation, Source, SourceKind};
pub use taper::Taper;
pub use tasacs::Tasacs;
pub use trend::{Quantity, Trend};
pub use tuning::FleetUse;
pub use vpa::{OldestAgeF, Vpa};
pub use xsa::Xsa;
