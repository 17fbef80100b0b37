use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};
/// Not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AspicProjection {}

impl Step for AspicProjection {
    const KIND: &str = "aspic_projection";
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}
