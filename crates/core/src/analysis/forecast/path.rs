//! One population on its way through the projected years.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::analysis::stock_recruit::Curve;
use crate::dynamics::{Biology, Engine, Harvest, Pattern};
use crate::stock::Year;

/// One year's recruits.
#[derive(Clone, Copy, Debug)]
pub enum Recruits {
    Number(f64),
    /// This multiple of what the curve gives.
    OfCurve(f64),
}

/// What no scenario changes, in the point forecast or in one replicate.
pub struct World<'a> {
    pub biology: Cow<'a, Biology>,
    pub curve: Option<&'a Curve>,
    pub pattern: Pattern,
    /// From the intermediate year on.
    pub recruits: Vec<Recruits>,
    pub intermediate_year: Year,
}

/// The start of a projected year.
#[derive(Clone, Debug)]
pub struct State {
    /// Years since the intermediate year.
    pub elapsed: usize,
    /// By age, but for the recruits, which may depend on the year's own spawning.
    pub n: Vec<f64>,
    /// The SSB behind each year's recruits, from this year on, as far as it has spawned. Only a curve with a lag
    /// needs it.
    pub parents: Vec<f64>,
    /// The TAC of the year before.
    pub tac: Option<f64>,
}

/// Why a year's F is what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// The target is met.
    Target,
    /// The advice rule has reduced F, because SSB is below MSY Btrigger.
    BelowTrigger,
    /// The catch is held to the limit on its change.
    TacLimit,
    /// The advice rule has cut the catch, to keep SSB at Blim or as near as it can be.
    BlimClause,
    /// The target is out of reach, and this is the nearest that can be had.
    OutOfReach,
}

/// One projected year. Weights are in tonnes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The year.
    pub year: Year,
    /// Mean F over the reference ages.
    pub fbar: f64,
    /// Landings and discards.
    pub catch: f64,
    /// The whole catch, where discards are not known.
    pub landings: f64,
    /// Numbers at the first age, in thousands.
    pub recruitment: f64,
    /// At spawning time.
    pub ssb: f64,
    /// In the year after, if the same F goes on until spawning.
    pub ssb_next: f64,
    /// What settled the F.
    pub cause: Cause,
}

impl Outcome {
    /// The part of the catch that is not landed.
    pub fn discards(&self) -> f64 {
        self.catch - self.landings
    }
}

impl World<'_> {
    fn recruitment(&self, elapsed: usize, parents: f64) -> f64 {
        match self.recruits[elapsed] {
            Recruits::Number(number) => number,
            Recruits::OfCurve(factor) => factor * self.curve.map_or(0.0, |curve| curve.recruitment(parents)),
        }
    }

    fn engine(&self) -> Engine<'_> {
        Engine::new(&self.biology, &self.pattern)
    }

    /// The year's recruitment and SSB. Recruits that were spawned this year have the older fish as parents.
    pub fn spawn(&self, state: &State, fbar: f64) -> (f64, f64) {
        let older = self.engine().older_ssb(&state.n, fbar);
        let recruitment = self.recruitment(state.elapsed, state.parents.first().copied().unwrap_or(older));
        (recruitment, older + recruitment * self.engine().spawning_weight(0, fbar))
    }

    /// The year as it would be at `fbar`.
    pub fn fish(&self, state: &State, fbar: f64) -> Outcome {
        let (recruitment, ssb) = self.spawn(state, fbar);
        let Harvest { catch, landings, surviving_ssb: older } = self.engine().harvest_with(recruitment, &state.n, fbar);
        let parents = match state.parents[..] {
            [] => older,
            [_] => ssb,
            [_, next, ..] => next,
        };
        let ssb_next = older + self.recruitment(state.elapsed + 1, parents) * self.engine().spawning_weight(0, fbar);
        let year = self.intermediate_year + state.elapsed as Year;
        Outcome { year, fbar, catch, landings, recruitment, ssb, ssb_next, cause: Cause::Target }
    }

    /// Moves `state` past the year of `outcome`.
    pub fn advance(&self, state: &mut State, outcome: &Outcome) {
        state.n[0] = outcome.recruitment;
        self.engine().advance(&mut state.n, outcome.fbar);
        if !state.parents.is_empty() {
            state.parents.remove(0);
            state.parents.push(outcome.ssb);
        }
        // The intermediate year's TAC is already set, whatever is caught.
        if state.elapsed > 0 {
            state.tac = Some(outcome.catch);
        }
        state.elapsed += 1;
    }
}

impl Cause {
    /// What follows the basis of a scenario whose target it overrode.
    #[doc(hidden)]
    pub fn note(self) -> &'static str {
        match self {
            Self::Target => "",
            Self::BelowTrigger => " (reduced by SSB / MSY Btrigger)",
            Self::TacLimit => " (held to the TAC limit)",
            Self::BlimClause => " (cut by the Blim clause)",
            Self::OutOfReach => " (out of reach: the nearest is shown)",
        }
    }
}
