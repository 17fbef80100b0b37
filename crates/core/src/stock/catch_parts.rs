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

impl CatchParts {
    /// From the numbers and the weights of each part.
    #[doc(hidden)]
    pub fn new(
        [landing_numbers, landing_weights]: [AgeTable; 2],
        [discard_numbers, discard_weights]: [AgeTable; 2],
    ) -> Self {
        Self { landing_numbers, landing_weights, discard_numbers, discard_weights }
    }

    /// The mean weight of a fish in the whole catch. Where nothing was caught it is that of the landings, if they have
    /// one.
    #[doc(hidden)]
    pub fn mean_weights(&self) -> AgeTable {
        AgeTable::from_fn(self.landing_numbers.years(), self.landing_numbers.ages(), |year, age| {
            let (landed, discarded) = (self.landing_numbers[(year, age)], self.discard_numbers[(year, age)]);
            let (landing, discard) = (self.landing_weights[(year, age)], self.discard_weights[(year, age)]);
            match (landed == 0.0, discarded == 0.0) {
                (false, false) => (landed * landing + discarded * discard) / (landed + discarded),
                (true, false) => discard,
                (true, true) if landing.is_nan() || (landing == 0.0 && discard > 0.0) => discard,
                (_, true) => landing,
            }
        })
    }
}
