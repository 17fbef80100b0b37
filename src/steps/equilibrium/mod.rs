//! The `equilibrium` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// Stochastic reference points. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct Equilibrium {}

impl Step for Equilibrium {
    const KIND: &str = "equilibrium";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
