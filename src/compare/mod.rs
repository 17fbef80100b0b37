//! The annual cycle: what changed between two pipelines and why the answer moved, the lock that records an
//! assessment, and the roll from one year to the next.

mod bridge;
mod data;
mod diff;
pub mod lock;
mod pairing;
pub mod roll;
mod settings;
mod side;
mod stage;
mod survey;
pub mod view;

pub use diff::{Diff, Options};
pub use side::Side;
pub use survey::presents;
