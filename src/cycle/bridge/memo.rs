//! Results by mixture, each computed once.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::Result;

pub struct Memo<T>(Mutex<BTreeMap<Vec<bool>, Result<T>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Memo<T> {
    /// The lock is not held while computing, since the work may wait on other threads.
    pub fn get(&self, mixture: &[bool], compute: impl FnOnce() -> Result<T>) -> Result<T> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = known().get(mixture).cloned();
        found.unwrap_or_else(|| {
            let result = compute();
            known().insert(mixture.to_vec(), result.clone());
            result
        })
    }
}
