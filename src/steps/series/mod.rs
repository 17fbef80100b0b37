//! The `series` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// Yearly series of catch and indices. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct YearlySeries {}

impl Step for YearlySeries {
    const KIND: &str = "series";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
