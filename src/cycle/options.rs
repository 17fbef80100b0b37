//! What the user asks of a comparison, and its refusal of unrelated stocks.

use super::Side;
use super::data::estrangement;
use crate::models::Dataset;
use crate::{Error, Result};

#[derive(Default)]
pub struct Options<'a> {
    pub bridge: bool,
    /// The new pipeline's fit or forecast to bridge to.
    pub step: Option<&'a str>,
    pub allow_unrelated: bool,
}

/// Refuses two sets of data that are not of one stock, unless the user allows it.
pub fn require_kinship(sides: [&Side; 2], data: [&Dataset; 2], options: &Options) -> Result<()> {
    match estrangement(data[0], data[1]).filter(|_| !options.allow_unrelated) {
        Some(why) => Err(unrelated(&sides[0].name, &sides[1].name, &why)),
        None => Ok(()),
    }
}

pub fn unrelated(old: &str, new: &str, why: &str) -> Error {
    Error::new(format!("`{old}` and `{new}` seem to assess unrelated stocks: {why}"))
        .help("to compare them anyway, give `--allow-unrelated`, or `allow_unrelated = true` in a `changes` step")
}
