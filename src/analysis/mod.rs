//! Analyses that are written once and work on any model.
//!
//! ```
//! use otolith::analysis::{Bootstrap, PerRecruit};
//! use otolith::models::{Model, Xsa};
//!
//! let (stock, _warnings) = otolith::read_index("pipelines/data/index.dat")?;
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

pub mod bootstrap;
pub mod forecast;
pub mod per_recruit;
mod projection;
pub mod reference_points;
pub(crate) mod retrospective;
pub(crate) mod rounding;
pub mod stock_recruit;

pub use bootstrap::{Bootstrap, Interval, Uncertainty};
pub use forecast::Forecast;
pub use per_recruit::PerRecruit;
pub use projection::DiscardRate;
pub use retrospective::{Peel, Peels, Retrospective};
pub use stock_recruit::StockRecruit;
