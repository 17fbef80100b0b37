//! File formats: bytes to data and back. Nothing here touches the disk.

pub mod aspic;
pub mod binary;
pub mod code_page;
pub mod flr;
pub mod limits;
pub mod lowestoft;
pub mod mutate;
pub mod numbers;
pub mod sam;
pub mod standard_graphs;
pub mod tables;
pub mod text;
mod unpack;

use crate::Warning;

/// The same warnings, each starting with the file or the fleet that it is about.
pub fn about(subject: &str, warnings: &[Warning]) -> Vec<Warning> {
    warnings.iter().map(|warning| Warning::note(&warning.name, format!("{subject}: {}", warning.text))).collect()
}
