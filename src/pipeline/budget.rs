//! A run holds every step's output until it ends. This refuses varied runs that would not fit, at the first of them.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::{Node, Pipeline};
use crate::{Error, Result};

const MAX_BYTES: usize = 1_000_000_000;
/// A step that takes all the runs, as a report does, needs about three times as much again. This leaves room in 4 GB.
const MAX_GATHERED_BYTES: usize = 500_000_000;

pub struct Budget<'a> {
    limit: usize,
    /// For each varied step, the number of its runs and the bytes of the largest so far.
    steps: Mutex<BTreeMap<&'a str, (usize, usize)>>,
}

fn total(steps: &BTreeMap<&str, (usize, usize)>) -> usize {
    steps.values().map(|(runs, bytes)| runs.saturating_mul(*bytes)).fold(0, usize::saturating_add)
}

impl<'a> Budget<'a> {
    pub fn of(pipeline: &'a Pipeline) -> Self {
        let mut steps = BTreeMap::<&str, (usize, usize)>::new();
        for node in pipeline.steps.values().filter(|node| node.base_name() != node.name) {
            steps.entry(node.base_name()).or_default().0 += 1;
        }
        let is_gathered = pipeline.steps.values().any(|node| node.kind.takes_many());
        Self { limit: if is_gathered { MAX_GATHERED_BYTES } else { MAX_BYTES }, steps: Mutex::new(steps) }
    }

    /// Whether a step has been refused, so that no more should start.
    pub fn is_spent(&self) -> bool {
        total(&self.steps.lock().unwrap_or_else(PoisonError::into_inner)) > self.limit
    }

    /// Takes a finished run as the measure of its siblings. Only the one that passes the limit is refused.
    pub fn charge(&self, node: &Node, bytes: usize) -> Result<()> {
        let mut steps = self.steps.lock().unwrap_or_else(PoisonError::into_inner);
        let before = total(&steps);
        if let Some((_, largest)) = steps.get_mut(node.base_name()) {
            *largest = bytes.max(*largest);
        }
        if before > self.limit || total(&steps) <= self.limit {
            return Ok(());
        }
        let (runs, limit) = (steps.values().map(|(runs, _)| runs).sum::<usize>(), self.limit / 1_000_000);
        Err(Error::new(format!("the results of the {runs} varied runs would pass the limit of {limit} MB in memory"))
            .help("vary fewer values, or split the runs among several pipelines"))
    }
}
