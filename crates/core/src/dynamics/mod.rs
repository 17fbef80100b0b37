//! The population engine: what one year of fishing and natural death does to numbers at age. The forecast and the
//! equilibria step through an [`Engine`], and the simulator shares its ageing.
//!
//! ```
//! # use otolith_core as otolith;
//! use otolith::dynamics::{Biology, Engine, Pattern};
//!
//! let simulated = otolith::models::Simulation::default().generate(1)?;
//! let (stock, truth) = (&simulated.stock, &simulated.truth.assessment);
//! let biology = Biology::of_last_years(stock, 3, None)?;
//! let pattern = Pattern::averaged(&truth.f, 2024.into(), stock.fbar_ages)?;
//! let engine = Engine::new(&biology, &pattern);
//!
//! // With one recruit a year, the stock settles where the sums per recruit say.
//! let mut n = vec![0.0; stock.ages().len()];
//! for _ in 0..200 {
//!     engine.advance(&mut n, 0.3);
//!     n[0] = 1.0;
//! }
//! assert!((engine.harvest(&n, 0.3).catch / engine.per_recruit(0.3).catch - 1.0).abs() < 1e-9);
//! assert!((engine.ssb(&n, 0.3) / engine.per_recruit(0.3).ssb - 1.0).abs() < 1e-9);
//! # Ok::<(), otolith::Error>(())
//! ```

mod biology;
mod engine;
mod pattern;
pub(crate) mod side_by_side;

pub(crate) use biology::Input;
pub use biology::{Biology, DiscardRate};
pub(crate) use engine::age_by_a_year;
pub use engine::{Engine, Harvest, PerRecruitSums};
pub use pattern::Pattern;

/// Searches for an Fbar stop here.
pub(crate) const MAX_FBAR: f64 = 5.0;
