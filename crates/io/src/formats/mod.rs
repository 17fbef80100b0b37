//! File formats: bytes to data and back. Nothing here touches the disk.

pub mod aspic;
pub mod limits;
pub mod lowestoft;
pub mod mutate;
pub mod numbers;
pub mod sam;
pub mod standard_graphs;
pub mod tables;
pub mod text;
