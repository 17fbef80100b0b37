//! The `strategy` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// The test of a harvest rule. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct Strategy {}

impl Step for Strategy {
    const KIND: &str = "strategy";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
