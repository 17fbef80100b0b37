use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};
/// Not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Simulate {}

impl Step for Simulate {
    const KIND: &str = "simulate";
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}

/// Adds a fit's error against the truth, if its stock is simulated.
pub fn add_errors(
    _draft: &mut super::draft::Draft,
    _context: &Context,
    _fitted: &super::age_fit::AgeFit,
) -> Result<()> {
    Ok(())
}
