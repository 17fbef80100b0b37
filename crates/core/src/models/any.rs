//! A model whose type is not known, so that an analysis is compiled once for all models of the same data.

use std::sync::Arc;

use super::{Data, Fit, Model, OwnReplicates};
use crate::Result;

type Finished<'a> = dyn Fn() + Sync + 'a;

/// Any model that is fitted to `D`.
#[derive(Clone)]
#[doc(hidden)]
pub struct AnyModel<D>(Arc<dyn Erased<D>>);

impl<D: Data> AnyModel<D> {
    pub fn new(model: impl Model<Data = D> + Send + 'static) -> Self {
        Self(Arc::new(model))
    }
}

/// [`Model`], in a form that can be called through a pointer.
trait Erased<D>: Send + Sync {
    fn fit(&self, data: &D) -> Result<Fit>;
    fn refit(&self, data: &D, near: &Fit) -> Result<Fit>;
    fn refit_many(&self, batch: &[D], near: &Fit) -> Vec<Result<Fit>>;
    fn refit_each(&self, batch: &[D], nears: &[Fit]) -> Vec<Result<Fit>>;
    fn fit_near(&self, data: &D, fuller: &Fit) -> Result<Fit>;
    fn has_parametric_bootstrap(&self) -> bool;
    fn own_replicates(
        &self,
        data: &D,
        fit: &Fit,
        count: u32,
        seed: u64,
        finished: &Finished,
    ) -> Option<Result<OwnReplicates>>;
    fn may_use(&self, source: &str) -> bool;
    fn using_only(&self, names: &[String]) -> AnyModel<D>;
    fn peeled(&self, data: &D, years: i32) -> AnyModel<D>;
}

impl<D: Data, M: Model<Data = D> + Send + 'static> Erased<D> for M {
    fn fit(&self, data: &D) -> Result<Fit> {
        Model::fit(self, data)
    }

    fn fit_near(&self, data: &D, fuller: &Fit) -> Result<Fit> {
        Model::fit_near(self, data, fuller)
    }

    fn refit(&self, data: &D, near: &Fit) -> Result<Fit> {
        Model::refit(self, data, near)
    }

    fn refit_many(&self, batch: &[D], near: &Fit) -> Vec<Result<Fit>> {
        Model::refit_many(self, batch, near)
    }

    fn refit_each(&self, batch: &[D], nears: &[Fit]) -> Vec<Result<Fit>> {
        Model::refit_each(self, batch, nears)
    }

    fn has_parametric_bootstrap(&self) -> bool {
        Model::has_parametric_bootstrap(self)
    }

    fn own_replicates(
        &self,
        data: &D,
        fit: &Fit,
        count: u32,
        seed: u64,
        finished: &Finished,
    ) -> Option<Result<OwnReplicates>> {
        Model::own_replicates(self, data, fit, count, seed, finished)
    }

    fn may_use(&self, source: &str) -> bool {
        Model::may_use(self, source)
    }

    fn using_only(&self, names: &[String]) -> AnyModel<D> {
        AnyModel::new(Model::using_only(self, names))
    }

    fn peeled(&self, data: &D, years: i32) -> AnyModel<D> {
        AnyModel::new(Model::peeled(self, data, years))
    }
}

impl<D: Data> Model for AnyModel<D> {
    type Data = D;

    fn fit(&self, data: &D) -> Result<Fit> {
        self.0.fit(data)
    }

    fn fit_near(&self, data: &D, fuller: &Fit) -> Result<Fit> {
        self.0.fit_near(data, fuller)
    }

    fn refit(&self, data: &D, near: &Fit) -> Result<Fit> {
        self.0.refit(data, near)
    }

    fn refit_many(&self, batch: &[D], near: &Fit) -> Vec<Result<Fit>> {
        self.0.refit_many(batch, near)
    }

    fn refit_each(&self, batch: &[D], nears: &[Fit]) -> Vec<Result<Fit>> {
        self.0.refit_each(batch, nears)
    }

    fn has_parametric_bootstrap(&self) -> bool {
        self.0.has_parametric_bootstrap()
    }

    fn own_replicates(
        &self,
        data: &D,
        fit: &Fit,
        count: u32,
        seed: u64,
        finished: &Finished,
    ) -> Option<Result<OwnReplicates>> {
        self.0.own_replicates(data, fit, count, seed, finished)
    }

    fn may_use(&self, source: &str) -> bool {
        self.0.may_use(source)
    }

    fn using_only(&self, names: &[String]) -> Self {
        self.0.using_only(names)
    }

    fn peeled(&self, data: &D, years: i32) -> Self {
        self.0.peeled(data, years)
    }
}
