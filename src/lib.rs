//! Fish stock assessment: age-structured and production models, and the analyses built on them.
//!
//! Most people use the `otolith` command, which runs a pipeline file. The library offers the same
//! models as pure functions:
//!
//! ```
//! use otolith::analysis::Retrospective;
//! use otolith::models::{Model, Quantity, Xsa};
//!
//! let (stock, _warnings) = otolith::read_index("pipelines/data/index.dat")?;
//! let model = Xsa::default();
//! let fit = model.fit(&stock)?;
//! let ssb = fit.trend(Quantity::Ssb).expect("an age-structured fit has SSB");
//! assert!(ssb[stock.years().last] > 0.0);
//!
//! let retrospective = Retrospective::default().run(&model, &stock, &fit)?;
//! assert!(retrospective.rho(Quantity::Ssb).is_some());
//! # Ok::<(), otolith::Error>(())
//! ```

pub mod analysis;
#[doc(hidden)]
pub mod cli;
mod compare;
mod error;
mod formats;
pub mod models;
mod numerics;
mod pipeline;
mod report;
mod steps;
pub mod stock;
mod switch;

pub use error::{Error, Result};
pub use steps::load::{read_folder, read_index};
pub use switch::Switch;
