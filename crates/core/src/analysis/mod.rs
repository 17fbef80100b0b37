//! Analyses that are written once and work on any model.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::analysis::{Bootstrap, PerRecruit};
//! use otolith::models::{Model, Xsa};
//!
//! let mut simulation = otolith::models::Simulation::default();
//! (simulation.surveys, simulation.survey_noise) = (2, 0.2);
//! let stock = simulation.generate(1)?.stock;
//! let model = Xsa::default();
//! let fit = model.fit(&stock)?;
//!
//! let mut bootstrap = Bootstrap::default();
//! bootstrap.replicates = 16;
//! let uncertainty = bootstrap.run(&model, &stock, &fit, 1, || ())?;
//! assert!(uncertainty.intervals.iter().all(|interval| interval.lower <= interval.upper));
//!
//! let per_recruit = PerRecruit::default().run(&stock, fit.assessment.as_ref().unwrap())?;
//! assert!(!per_recruit.points.is_empty());
//! # Ok::<(), otolith::Error>(())
//! ```

pub mod advice_rule;
pub mod bootstrap;
#[doc(hidden)]
pub mod ensemble;
pub mod equilibrium;
pub mod forecast;
#[doc(hidden)]
pub mod given;
pub mod per_recruit;
mod refitter;
pub mod strategy;

pub mod reference_points;
pub(crate) mod retrospective;
#[doc(hidden)]
pub mod rounding;
pub mod stock_recruit;

pub use crate::dynamics::DiscardRate;
pub use bootstrap::{Bootstrap, Interval, Uncertainty};
pub use forecast::Forecast;
pub use per_recruit::PerRecruit;
#[doc(hidden)]
pub use refitter::{Refittable, Refitter};
pub use retrospective::{Peel, Peels, Retrospective, RhoYear, RhoYears};
pub use stock_recruit::StockRecruit;
