//! One population on its way through the projected years.

use std::borrow::Cow;
use std::ops::Range;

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
    /// From the intermediate year on, like the next three. The last stands for all the years after it.
    pub biologies: Cow<'a, [Biology]>,
    pub patterns: Vec<Pattern>,
    /// Each year's factor on the survivors of each age. It is empty without process noise.
    pub luck: Vec<Vec<f64>>,
    pub recruits: Vec<Recruits>,
    pub curve: Option<&'a Curve>,
    pub intermediate_year: Year,
    /// Whether a multiplier applies to the F of the year before, as in SAM, and not to the status quo.
    pub carries_f: bool,
    pub unassessed: Unassessed,
    /// The positions of the ages of Fbar.
    pub fbar_ages: Range<usize>,
}

/// The part of the catch that the assessment does not see.
#[derive(Clone, Copy, Debug)]
pub enum Unassessed {
    Nothing,
    /// Discards, which are this share of the whole catch.
    Discards(f64),
    /// The discards that survive, which are this share of all discards.
    Survivors(f64),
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
    /// The factor by which the year before scaled its F pattern.
    pub carried: f64,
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
    /// The part of Fbar that the landings cause, where the catch is split by number.
    pub landings_fbar: Option<f64>,
    /// The part of the discards that survives, and so causes no F.
    pub surviving_discards: f64,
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

    pub fn biology(&self, elapsed: usize) -> &Biology {
        &self.biologies[elapsed.min(self.biologies.len() - 1)]
    }

    pub fn pattern(&self, elapsed: usize) -> &Pattern {
        &self.patterns[elapsed.min(self.patterns.len() - 1)]
    }

    fn engine(&self, elapsed: usize) -> Engine<'_> {
        Engine::new(self.biology(elapsed), self.pattern(elapsed))
    }

    fn luck(&self, elapsed: usize) -> &[f64] {
        self.luck.get(elapsed).map_or(&[], Vec::as_slice)
    }

    /// The Fbar that a multiplier of 1 stands for.
    pub fn status_quo(&self, state: &State) -> f64 {
        self.pattern(state.elapsed).status_quo * if self.carries_f { state.carried } else { 1.0 }
    }

    fn landings_fbar(&self, elapsed: usize, fbar: f64) -> Option<f64> {
        let (biology, selection) = (self.biology(elapsed), &self.pattern(elapsed).selection);
        let landed: Option<f64> =
            self.fbar_ages.clone().map(|age| Some(biology.ages[age].landed_number? * selection[age])).sum();
        Some(fbar * landed? / self.fbar_ages.len() as f64)
    }

    /// The year's recruitment and SSB. Recruits that were spawned this year have the older fish as parents.
    pub fn spawn(&self, state: &State, fbar: f64) -> (f64, f64) {
        let older = self.engine(state.elapsed).older_ssb(&state.n, fbar);
        let recruitment = self.recruitment(state.elapsed, state.parents.first().copied().unwrap_or(older));
        (recruitment, older + recruitment * self.engine(state.elapsed).spawning_weight(0, fbar))
    }

    /// The year as it would be at `fbar`.
    pub fn fish(&self, state: &State, fbar: f64) -> Outcome {
        let (recruitment, ssb) = self.spawn(state, fbar);
        let next = self.engine(state.elapsed + 1);
        let Harvest { catch, landings, surviving_ssb: older } =
            self.engine(state.elapsed).harvest_with(recruitment, &state.n, fbar, &next, self.luck(state.elapsed));
        let parents = match state.parents[..] {
            [] => older,
            [_] => ssb,
            [_, next, ..] => next,
        };
        let ssb_next = older + self.recruitment(state.elapsed + 1, parents) * next.spawning_weight(0, fbar);
        let year = self.intermediate_year + state.elapsed as Year;
        let (catch, surviving_discards) = match self.unassessed {
            Unassessed::Nothing => (catch, 0.0),
            Unassessed::Discards(share) => (catch / (1.0 - share), 0.0),
            Unassessed::Survivors(share) => {
                let survivors = (catch - landings) * share / (1.0 - share);
                (catch + survivors, survivors)
            }
        };
        let landings_fbar = self.landings_fbar(state.elapsed, fbar);
        Outcome {
            year,
            fbar,
            catch,
            landings,
            landings_fbar,
            surviving_discards,
            recruitment,
            ssb,
            ssb_next,
            cause: Cause::Target,
        }
    }

    /// Moves `state` past the year of `outcome`.
    pub fn advance(&self, state: &mut State, outcome: &Outcome) {
        state.n[0] = outcome.recruitment;
        state.n.iter_mut().zip(self.luck(state.elapsed)).for_each(|(n, luck)| *n *= luck);
        self.engine(state.elapsed).advance(&mut state.n, outcome.fbar);
        state.carried = Some(outcome.fbar / self.pattern(state.elapsed).status_quo)
            .filter(|factor| factor.is_finite())
            .unwrap_or(0.0);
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
