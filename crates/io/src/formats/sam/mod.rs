//! SAM's file of settings, `model.cfg`.
//!
//! Its matrices have a row for each fleet and a column for each age, so reading and writing both need the stock.

mod codes;
mod entries;
mod keys;
mod read;
#[cfg(test)]
mod tests;
mod weights;
mod write;

pub use read::{read_configuration, read_fbar_ages};
pub use weights::read_weights;
pub use write::write_configuration;
