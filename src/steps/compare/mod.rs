//! The `compare` step.

mod exhibits;
mod runs;

use indexmap::IndexMap;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use exhibits::overlay;
use runs::{Entrant, Runs};

use super::draft::Draft;
use super::fitted::Fitted;
use super::role::Role;
use super::role::fit_of;
use crate::Result;
use crate::analysis::Peels;
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};

/// Overlays fits of any model, and tabulates their last-year estimates and Mohn's rho.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Compare {
    /// The peels behind Mohn's rho, or 0 for no rho. A fit whose `retrospective` step is among the inputs takes
    /// its rho from there.
    #[schemars(range(max = 500))]
    peels: u32,
    /// Also refits each input with fewer fleets. Default: no such runs.
    fleet_runs: Option<FleetRuns>,
}

impl Default for Compare {
    fn default() -> Self {
        Self { peels: 5, fleet_runs: None }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum FleetRuns {
    /// One run without each fleet or index.
    LeaveOneOut,
    /// One run with each fleet or index alone.
    Single,
    /// Both sets of runs.
    Both,
}

impl Step for Compare {
    const KIND: &str = "compare";
    const ROLE: Declared = &Role::Comparison;
    const TAKES: Takes = Takes::Many(&[Fitted::NAME, Peels::NAME]);
    const PASSES_OVER_SCREENS: bool = true;

    fn run(&self, context: &Context) -> Result<Output> {
        let entrants = self.entrants(context)?;
        let done = context.progress(entrants.len() as u64);
        let parts: Vec<Result<Runs>> = entrants.par_iter().map(|entrant| entrant.runs().inspect(|_| done())).collect();
        let Runs { runs, warnings } = parts.into_iter().collect::<Result<_>>()?;
        let mut draft = Draft::default();
        draft.note("runs", warnings);
        exhibits::add(&mut draft, &runs);
        draft.finish()
    }
}

impl Compare {
    /// Each fit behind the inputs, once, with its retrospective if that is an input.
    fn entrants<'a>(&'a self, context: &'a Context) -> Result<Vec<Entrant<'a>>> {
        let mut entrants = IndexMap::new();
        for input in context.inputs {
            let step = fit_of(input).unwrap_or(input);
            let entrant = entrants.entry(&step.name).or_insert(Entrant { step, peels: None, settings: self });
            if entrant.peels.is_none() && input.has::<Peels>() {
                entrant.peels = Some(input.get()?);
            }
        }
        // The first run is drawn in black, so it should be an assessment and not one of a grid.
        entrants.sort_by_cached_key(|_, entrant| entrant.step.is_varied());
        Ok(entrants.into_values().collect())
    }
}
