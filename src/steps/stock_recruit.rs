use crate::pipeline::{Context, Output, Step, Takes};
use crate::{Error, Result};
/// Not built yet.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StockRecruit {}

impl Step for StockRecruit {
    const KIND: &str = "stock_recruit";
    const TAKES: Takes = Takes::Nothing;

    fn run(&self, _context: &Context) -> Result<Output> {
        Err(Error::new("this kind of step is not built yet"))
    }
}
