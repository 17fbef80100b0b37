//! The `advice_rule` step.

use crate::pipeline::{Context, Declared, Output, Step, Takes};

/// The rules for data-limited stocks. It is not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct AdviceRule {}

impl Step for AdviceRule {
    const KIND: &str = "advice_rule";
    const ROLE: Declared = &super::role::Role::Data;
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> crate::Result<Output> {
        Err(crate::Error::new("this kind of step is not built yet"))
    }
}
