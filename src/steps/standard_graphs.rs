use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};
/// Not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StandardGraphs {}

impl Step for StandardGraphs {
    const KIND: &str = "standard_graphs";
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}
