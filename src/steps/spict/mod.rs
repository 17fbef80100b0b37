//! The `spict` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// The stochastic production model. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct Spict {}

impl Step for Spict {
    const KIND: &str = "spict";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
