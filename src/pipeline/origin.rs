//! Where in the file each of a step's settings is written.

use std::sync::Arc;

use super::document::Document;
use super::value;
use super::vary::Axis;
use crate::Error;

/// Where in the file a step's settings come from.
#[derive(Clone)]
pub struct Origin {
    /// The step itself, then those that it is like.
    pub chain: Arc<[String]>,
    pub axes: Arc<[Axis]>,
}

impl Origin {
    /// Turns each fault's key within the step into the path at which the file has that setting.
    pub fn place(&self, document: &Document, error: Error) -> Error {
        error.each(|fault| {
            let key = &fault.key;
            if let Some(axis) = self.axes.iter().find(|axis| key.starts_with(&axis.key)) {
                return fault.key = axis.written.clone();
            }
            let writes = |depth: usize| {
                self.chain.iter().find(|step| value::get(&document.table["steps"][step], &key[..depth]).is_some())
            };
            let step = (1..=key.len()).rev().find_map(writes);
            let varied = self.axes.iter().find(|axis| !key.is_empty() && axis.key.starts_with(key));
            fault.key = match (step, varied) {
                (None, Some(axis)) => axis.written.clone(),
                _ => [&["steps".to_owned(), step.unwrap_or(&self.chain[0]).clone()], &key[..]].concat(),
            };
        })
    }
}
