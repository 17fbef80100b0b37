use serde::{Deserialize, Serialize};

use super::AgeTable;

/// The catch as landings and discards, over the catch years and ages. Their numbers add up to the catch's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CatchParts {
    /// Landings in numbers.
    pub landing_numbers: AgeTable,
    /// Mean weight of a landed fish.
    pub landing_weights: AgeTable,
    /// Discards in numbers.
    pub discard_numbers: AgeTable,
    /// Mean weight of a discarded fish.
    pub discard_weights: AgeTable,
}
