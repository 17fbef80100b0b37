//! File formats: bytes to data and back. Nothing here touches the disk.

pub mod limits;
pub mod lowestoft;
pub mod text;
