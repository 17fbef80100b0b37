//! The files of the Lowestoft VPA suite, which SAM shares: Darby & Flatman (1994), §4 and Appendix 1.
//!
//! Errors and warnings give the line; the caller adds the file.

mod data;
mod index;
mod lines;
mod rows;
mod tuning;
pub mod write;

pub use data::{DataFile, Layout, Place};
pub use index::{Index, IndexEntry};
pub use tuning::{FleetCount, Tuning};
