//! The `sam` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// The state-space assessment model. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct Sam {}

impl Step for Sam {
    const KIND: &str = "sam";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
