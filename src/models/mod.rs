//! The assessment models, as pure functions from data to a fit.
//!
//! A model's struct holds its settings, which are also its keys in a pipeline. The types of those settings are in
//! the model's module.

pub mod ad_hoc;
mod age_model;
pub(crate) mod catch_equation;
mod fit;
pub mod isvpa;
mod model;
pub mod production;
pub mod separable;
pub mod simulation;
pub mod tasacs;
#[cfg(test)]
pub(crate) mod test_stock;
pub(crate) mod tuning;
pub mod vpa;
pub mod xsa;

pub use ad_hoc::AdHoc;
pub(crate) use age_model::AgeModel;
pub use catch_equation::CatchEquation;
pub use fit::{Fit, Observation, Quantity, Source, SourceKind, Trend};
pub use isvpa::Isvpa;
pub use model::{Data, Model};
pub use production::Production;
pub use separable::Separable;
pub use simulation::Simulation;
pub use tasacs::Tasacs;
pub use tuning::{FleetUse, Taper};
pub use vpa::{OldestAgeF, Vpa};
pub use xsa::Xsa;
