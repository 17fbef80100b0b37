//! What the analyses need of a model.

use std::any::Any;
use std::sync::Arc;

use super::{Data, Fit};
use crate::Result;

/// An assessment model with its settings. Only [`fit`](Self::fit) must be written; `examples/own_model.rs` shows how.
pub trait Model: Clone + Sync {
    /// What the model is fitted to.
    type Data: Data;

    /// Fits the model.
    fn fit(&self, data: &Self::Data) -> Result<Fit>;

    /// The same result as [`fit`](Self::fit), for a part of the data behind `fuller`, which a model may start from.
    #[doc(hidden)]
    fn fit_near(&self, data: &Self::Data, _fuller: &Fit) -> Result<Fit> {
        self.fit(data)
    }

    /// Fits data of the same shape as those behind `near`, which a model may start from.
    fn refit(&self, data: &Self::Data, _near: &Fit) -> Result<Fit> {
        self.fit(data)
    }

    /// Refits each of a batch, with the results that [`refit`](Self::refit) gives, except that `sources` may be
    /// left empty. A model that can fit several side by side does so here.
    fn refit_many(&self, batch: &[Self::Data], near: &Fit) -> Vec<Result<Fit>> {
        batch.iter().map(|data| self.refit(data, near)).collect()
    }

    /// As [`refit_many`](Self::refit_many), but each of the batch has an earlier fit of its own, whose data may be a
    /// year shorter.
    #[doc(hidden)]
    fn refit_each(&self, batch: &[Self::Data], _nears: &[Fit]) -> Vec<Result<Fit>> {
        batch.iter().map(|data| self.fit(data)).collect()
    }

    /// Whether the model's own bootstrap draws lognormal noise, so that it is the default scheme.
    fn has_parametric_bootstrap(&self) -> bool {
        false
    }

    /// `count` replicates by the model's own scheme of resampling, if it has one. `finished` is called after each.
    #[doc(hidden)]
    fn own_replicates(
        &self,
        _data: &Self::Data,
        _fit: &Fit,
        _count: u32,
        _seed: u64,
        _finished: &(dyn Fn() + Sync),
    ) -> Option<Result<OwnReplicates>> {
        None
    }

    /// Whether its settings let it use the fleet or index of this name. If it then leaves that out, it warns.
    fn may_use(&self, _source: &str) -> bool {
        true
    }

    /// The settings for data that have lost every fleet and index but those in `names`.
    fn using_only(&self, _names: &[String]) -> Self {
        self.clone()
    }

    /// The settings for `data` without its last `years` years. A model whose settings name years moves
    /// them back here.
    fn peeled(&self, _data: &Self::Data, _years: i32) -> Self {
        self.clone()
    }
}

/// The replicates that a model makes by its own scheme.
#[doc(hidden)]
pub struct OwnReplicates {
    pub fits: Box<dyn Iterator<Item = Fit>>,
    /// How many could not be fitted.
    pub failed: usize,
    /// What else the model keeps of them, which only its own step reads.
    pub details: Arc<dyn Any + Send + Sync>,
}
