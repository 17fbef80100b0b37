//! The files of the ASPIC suite (Prager 2015), and the settings and data that they hold.

mod bio;
mod columns;
mod control;
mod input;
mod lines;
mod parameter;
mod rdat;
mod series;
mod settings;
#[cfg(test)]
mod tests;
mod version5;
mod version7;
mod write_version7;

pub use bio::{Bio, BioShape, BioTrial};
pub use columns::{details, printout};
pub use control::{Control, IntervalKind, Management, Period, read_control};
pub use input::{Input, read_input};
pub use parameter::{Parameter, Prior, Search};
pub use rdat::RValue;
pub use series::{Moment, ProductionData, Series, SeriesType};
pub use settings::{Conditioning, Grid, Objective, Production, SeriesUse, Shape};
pub use write_version7::write_version7;
