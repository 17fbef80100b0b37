//! Analyses that are written once and work on any model.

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
