//! A stock, put together from its files.

mod assemble;
mod by_age;
mod catch;
mod catch_fleets;
mod edits;
mod found;
mod frame;
mod optional;
mod places;
mod reported;
mod roles;
mod sam_folder;
mod settings;
mod slots;
mod sources;
#[cfg(test)]
mod tests;
mod tuning;
mod younger;

use camino::Utf8Path;

pub use by_age::{read_by_age, read_flr_estimates};
pub use roles::key_named;
pub use sam_folder::sam_prefix;
pub use settings::{FileSetting, FlrSetting, Load};

pub use crate::formats::flr::FlrEstimates;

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
