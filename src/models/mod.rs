//! The assessment models, as pure functions from data to a fit.
//!
//! A model's struct holds its settings, which are also its keys in a pipeline.

mod age_model;
pub(crate) mod catch_equation;
mod fit;
mod model;
pub(crate) mod separable;
#[cfg(test)]
pub(crate) mod test_stock;
pub(crate) mod tuning;
pub(crate) mod xsa;

pub(crate) use age_model::AgeModel;
pub use catch_equation::CatchEquation;
pub use fit::{Fit, Observation, Quantity, Source, SourceKind, Trend};
pub use model::{Data, Model};
pub use separable::Separable;
pub use tuning::{FleetUse, Taper};
pub use xsa::{FShrinkage, Regression, Xsa};
