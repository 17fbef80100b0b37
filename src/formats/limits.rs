//! The sizes past which input is refused before anything is allocated for it.

pub const FILE_BYTES: u64 = 64 * 1024 * 1024;
pub const YEARS: usize = 500;
pub const AGES: usize = 100;
pub const FLEETS: usize = 100;
