use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};
/// Not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Aspic {}

impl Step for Aspic {
    const KIND: &str = "aspic";
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}

/// The `bootstrap` step's output if its input is a production model, and otherwise `None`.
pub fn bootstrap(_settings: &crate::analysis::Bootstrap, _context: &Context) -> Option<Result<Output>> {
    None
}
