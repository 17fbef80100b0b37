//! Assessments that are partly the old and partly the new.

use std::mem::discriminant;
use std::sync::Arc;

use super::causes::Causes;
use super::direct::DirectLeg;
use super::legs::{DataLeg, StepsLeg};
use super::memo::Memo;
use crate::cycle::Options;
use crate::cycle::chains::{Chain, Chains};

use crate::cycle::options::require_kinship;
use crate::cycle::partial_run::PartialRun;
use crate::cycle::stage::{Half, Stage};
use crate::models::{Dataset, Fit, Trend};
use crate::pipeline::{Finished, Node, Output, Product};
use crate::steps::advised::Advice;
use crate::steps::fitted::Fitted;
use crate::steps::series::Mixture;
use crate::stock::{ProductionData, Stock, Year};
use crate::{Error, Result};

/// What a bridge needs of a fit.
#[derive(Clone)]
pub struct Estimates {
    pub last_year: Year,
    pub trends: Vec<Trend>,
    pub failure: Option<String>,
}

impl Estimates {
    /// A rule estimates nothing.
    fn of(step: &Finished) -> Result<Self> {
        if !step.has::<Fitted>() {
            return step.get().map(|data: ProductionData| Self::new(&data.into(), &Fit::default()));
        }
        step.get().map(|fitted: Fitted| Self::new(&fitted.data, &fitted.fit))
    }

    fn new(data: &Dataset, fit: &Fit) -> Self {
        let trends = fit.status_trends().cloned().collect();
        Self { last_year: data.years().last, trends, failure: fit.failure.clone() }
    }
}

/// One side's own assessment.
pub struct End<'a> {
    data: Half<'a>,
    pub fit: Half<'a>,
    steps_to_fit: Vec<Half<'a>>,
    steps_to_advice: Vec<Half<'a>>,
    pub estimates: Estimates,
    pub advice: Option<Advice>,
}

impl<'a> End<'a> {
    fn new(chain: &Chain<'a>, run: &'a PartialRun) -> Result<Self> {
        run.require(run.side.pipeline.lineage(chain.end()))?;
        let half = |node| run.ran(node).ok_or_else(|| Error::new("a step of the bridge did not run"));
        let halves = |nodes: &[&'a Node]| nodes.iter().map(|&node| half(node)).collect::<Result<Vec<_>>>();
        let (steps_to_fit, steps_to_advice) = (halves(&chain.model)?, halves(&chain.advice)?);
        let (fit, advice) = (half(chain.fit)?, half(chain.end())?.finished.get().ok());
        let estimates = Estimates::of(fit.finished)?;
        Ok(Self { data: half(chain.data)?, fit, steps_to_fit, steps_to_advice, estimates, advice })
    }
}

enum ModelLeg<'a> {
    Step(StepsLeg<'a>),
    Direct(DirectLeg),
}

/// A mixture's estimates, with its step if a forecast can start from it.
type Mixed = (Arc<Estimates>, Option<Arc<Finished>>);

pub struct Mixer<'a> {
    pub old: End<'a>,
    pub new: End<'a>,
    pub causes: Causes,
    /// How many of the causes, from the first, act on the fit.
    pub fit_causes: usize,
    data: DataLeg<'a>,
    model: ModelLeg<'a>,
    forecast: Option<StepsLeg<'a>>,
    fits: Memo<Mixed>,
    catches: Memo<f64>,
}

impl<'a> Mixer<'a> {
    pub fn new(chains: &Chains<'a>, before: &'a PartialRun, now: &'a PartialRun, options: &Options) -> Result<Self> {
        let (old, new) = (End::new(&chains.old, before)?, End::new(&chains.new, now)?);
        let (stage, mut causes) = (Stage::new(old.data, new.data), Causes::default());
        let (old_data, new_data) = stage.datasets()?.ok_or_else(|| Error::new("the fits have no data to compare"))?;
        require_kinship([before.side, now.side], [&old_data, &new_data], options)?;
        let data = DataLeg::new(stage, &old_data, &new_data, &mut causes);
        if discriminant(&old_data) != discriminant(&new_data) {
            return Err(unlike_models());
        }
        let both_advise = old.advice.is_some() && new.advice.is_some();
        let reads_own = |end: &End| end.fit.reads_series() && end.fit.own_data().is_some();
        let model = match reads_own(&old)
            && old.fit.node.kind.name == new.fit.node.kind.name
            && reads_own(&new)
            && !both_advise
        {
            true => ModelLeg::Direct(DirectLeg::new(old.fit, new.fit, &mut causes)?),
            false => {
                ModelLeg::Step(StepsLeg::new(old.steps_to_fit.clone(), new.steps_to_fit.clone(), "model", &mut causes))
            }
        };
        let fit_causes = causes.0.len();
        // A side whose fit advises by itself has no such steps, and the other's then serve every mixture that needs them.
        let routes = [&old, &new].map(|end| end.steps_to_advice.clone());
        let routes: Vec<_> = routes.into_iter().filter(|steps| both_advise && !steps.is_empty()).collect();
        let ends = routes.first().cloned().zip(routes.last().cloned());
        let forecast = ends.map(|(old, new)| StepsLeg::new(old, new, "forecast steps", &mut causes));
        let (fits, catches) = (Memo::default(), Memo::default());
        Ok(Self { old, new, causes, fit_causes, data, model, forecast, fits, catches })
    }

    /// The fit of a mixture. One that cannot be trusted counts as not fitted, unless that is so of an end too.
    pub fn estimates(&self, mixture: &[bool]) -> Result<Arc<Estimates>> {
        self.fit(mixture).map(|fit| fit.0)
    }

    fn fit(&self, mixture: &[bool]) -> Result<Mixed> {
        self.fits.get(&mixture[..self.fit_causes], || {
            let (estimates, fit) = match (&self.model, &*self.data.data(mixture)?) {
                (ModelLeg::Step(leg), Dataset::ByAge(stock)) => {
                    let run = |stock: &Stock| leg.run(mixture, self.giving(stock)?);
                    let with_old_names = || run(&self.data.with_old_names(stock)?).ok();
                    let step = run(stock).or_else(|error| with_old_names().ok_or(error))?;
                    (Estimates::of(&step)?, Some(step))
                }
                (ModelLeg::Direct(leg), data) => {
                    (Estimates::new(data, &leg.fit(mixture, data, self.data.has_changed(mixture))?), None)
                }
                (ModelLeg::Step(leg), Dataset::Yearly(data)) => {
                    let step = leg.run(mixture, self.giving(&Mixture(data.clone()))?)?;
                    (Estimates::of(&step)?, Some(step))
                }
            };
            let ends_are_sound = self.old.estimates.failure.is_none() && self.new.estimates.failure.is_none();
            match estimates.failure.as_ref().filter(|_| ends_are_sound) {
                Some(why) => Err(Error::new(why)),
                None => Ok((Arc::new(estimates), fit)),
            }
        })
    }

    /// A stand-in for the step that reads the data.
    fn giving(&self, data: &impl Product) -> Result<Arc<Finished>> {
        let mut output = Output::default();
        output.give(data)?;
        Ok(self.new.data.node.finished(String::new(), output, Vec::new()))
    }

    pub fn advised_catch(&self, mixture: &[bool]) -> Result<f64> {
        self.catches.get(mixture, || {
            let none = || Error::new("the forecast advises no catch");
            let fit = self.fit(mixture)?.1.ok_or_else(none)?;
            let adviser =
                if fit.has::<Advice>() { fit } else { self.forecast.as_ref().ok_or_else(none)?.run(mixture, fit)? };
            adviser.get::<Advice>().map(|advice| advice.catch)
        })
    }
}

fn unlike_models() -> Error {
    Error::new("an age-structured fit and a production model estimate nothing in common, so they cannot be bridged")
        .help("name a fit that both pipelines have with `--step`, or with `step` in a `changes` step")
}
