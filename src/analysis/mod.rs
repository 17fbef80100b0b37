//! Analyses that are written once and work on any model.

pub(crate) mod bootstrap;
pub(crate) mod forecast;
pub(crate) mod projection;
pub(crate) mod reference_points;
pub(crate) mod retrospective;
#[allow(dead_code)]
pub(crate) mod rounding;

pub use bootstrap::{Bootstrap, Interval, Uncertainty};
pub use retrospective::{Peel, Peels, Retrospective};
