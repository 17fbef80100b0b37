//! The annual cycle: what changed between two pipelines and why the answer moved, the lock that records an
//! assessment, and the roll from one year to the next.

mod bridge;
mod chains;
mod changes;
mod data;
mod diff;
pub mod lock;
mod options;
mod pairing;
mod partial_run;
pub mod roll;
mod settings;
mod side;
mod stage;
pub mod view;

pub use changes::Changes;
pub use diff::Diff;
pub use options::Options;
pub use side::Side;
