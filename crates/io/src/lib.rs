//! otolith's files: bytes to data and back, and the assembling of a stock. Use it through the crate `otolith`.
//!
//! `formats` never touches the disk. `files` finds files in a folder or in a git revision, and `load` makes a stock
//! of those that its settings name. Only the functions at the top of this crate are a stable interface.

#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod load;

use otolith_core::{Error, Result, Switch, Warning, error, models, numerics, stock};

pub use formats::aspic::read_aspic;
pub use load::{read_folder, read_index};
