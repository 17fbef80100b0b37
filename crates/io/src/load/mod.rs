//! A stock, put together from its files.

mod assemble;
mod catch;
mod frame;
mod optional;
mod roles;
mod settings;
mod sources;
mod tuning;

use camino::Utf8Path;

pub use settings::Load;

use crate::Result;
use crate::files::{Disk, Files};
use crate::stock::Stock;

/// Reads the stock that a Lowestoft index file describes, as a `load` step with no other key would.
/// Returns it with the warnings that its files earned.
pub fn read_index(path: impl AsRef<Utf8Path>) -> Result<(Stock, Vec<String>)> {
    Load { index: Some(path.as_ref().to_string()), ..Load::default() }.stock(&Files::new(Disk(".".into())))
}

/// Reads the stock in a SAM folder, as a `load` step with no other key would. Returns it with the warnings that its
/// files earned.
pub fn read_folder(path: impl AsRef<Utf8Path>) -> Result<(Stock, Vec<String>)> {
    Load { folder: Some(path.as_ref().to_string()), ..Load::default() }.stock(&Files::new(Disk(".".into())))
}
