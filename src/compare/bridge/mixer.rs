//! Assessments that are partly the old and partly the new.

use std::sync::Arc;

use super::Chains;
use super::causes::Causes;
use super::chains::Chain;
use super::legs::{DataLeg, StepsLeg};
use super::memo::Memo;
use super::production::ProductionLeg;
use crate::compare::Options;
use crate::compare::data::Dataset;
use crate::compare::diff::require_kinship;
use crate::compare::stage::{Half, Stage};
use crate::compare::survey::Survey;
use crate::models::{Data, Fit, Model, Trend};
use crate::pipeline::{Finished, Output};
use crate::steps::any_fit::{Analysis, analyse};
use crate::stock::{Stock, Year};
use crate::{Error, Result};

/// What a bridge needs of a fit.
#[derive(Clone)]
pub struct Estimates {
    pub last_year: Year,
    pub trends: Vec<Trend>,
    pub failure: Option<String>,
}

struct Summarise;

impl Analysis for Summarise {
    type Result = Estimates;

    fn analyse<M: Model>(self, _model: &M, data: &M::Data, fit: &Fit) -> Result<Estimates> {
        Ok(Estimates::new(data, fit))
    }
}

impl Estimates {
    fn new(data: &impl Data, fit: &Fit) -> Self {
        let trends = fit.status_trends().cloned().collect();
        Self { last_year: data.years().last, trends, failure: fit.failure.clone() }
    }
}

/// A forecast's advised catch.
#[derive(Clone, Copy)]
pub struct Advice {
    pub year: Year,
    pub catch: f64,
}

impl Advice {
    fn of(forecast: &Finished) -> Option<Self> {
        let result = |name| forecast.output.results.get(name)?.as_f64();
        Some(Self { year: result("advice_year")? as Year, catch: result("advised_catch")? })
    }
}

/// One side's own assessment.
pub struct End<'a> {
    data: Half<'a>,
    pub fit: Half<'a>,
    steps_to_advice: Vec<Half<'a>>,
    pub estimates: Estimates,
    pub advice: Option<Advice>,
}

impl<'a> End<'a> {
    fn new(chain: &Chain<'a>, survey: &'a Survey) -> Result<Self> {
        survey.require(survey.side.pipeline.lineage(chain.end()))?;
        let half = |node| survey.ran(node).ok_or_else(|| Error::new("a step of the bridge did not run"));
        let steps_to_advice = chain.advice.iter().map(|&node| half(node)).collect::<Result<Vec<_>>>()?;
        let (fit, advice) = (half(chain.fit)?, steps_to_advice.last().and_then(|half| Advice::of(half.finished)));
        Ok(Self { data: half(chain.data)?, fit, steps_to_advice, estimates: analyse(fit.finished, Summarise)?, advice })
    }
}

enum ModelLeg<'a> {
    ByAge(StepsLeg<'a>),
    Production(ProductionLeg),
}

/// A mixture's estimates, with its step if a forecast can start from it.
type Fitted = (Arc<Estimates>, Option<Arc<Finished>>);

pub struct Mixer<'a> {
    pub old: End<'a>,
    pub new: End<'a>,
    pub causes: Causes,
    /// How many of the causes, from the first, act on the fit.
    pub fit_causes: usize,
    data: DataLeg<'a>,
    model: ModelLeg<'a>,
    forecast: Option<StepsLeg<'a>>,
    fits: Memo<Fitted>,
    catches: Memo<f64>,
}

impl<'a> Mixer<'a> {
    pub fn new(chains: &Chains<'a>, before: &'a Survey, now: &'a Survey, options: &Options) -> Result<Self> {
        let (old, new) = (End::new(&chains.old, before)?, End::new(&chains.new, now)?);
        let (stage, mut causes) = (Stage::new(old.data, new.data), Causes::default());
        let (old_data, new_data) = stage.datasets()?.ok_or_else(|| Error::new("the fits have no data to compare"))?;
        require_kinship([before.side, now.side], [&old_data, &new_data], options)?;
        let data = DataLeg::new(stage, &old_data, &new_data, &mut causes);
        let model = match (&old_data, &new_data) {
            (Dataset::ByAge(_), Dataset::ByAge(_)) => {
                ModelLeg::ByAge(StepsLeg::new(vec![old.fit], vec![new.fit], "model", &mut causes))
            }
            (Dataset::Production(_), Dataset::Production(_)) => {
                ModelLeg::Production(ProductionLeg::new(old.fit, new.fit, &mut causes)?)
            }
            _ => return Err(unlike_models()),
        };
        let fit_causes = causes.0.len();
        let forecast = (old.advice.is_some() && new.advice.is_some()).then(|| {
            StepsLeg::new(old.steps_to_advice.clone(), new.steps_to_advice.clone(), "forecast steps", &mut causes)
        });
        let (fits, catches) = (Memo::default(), Memo::default());
        Ok(Self { old, new, causes, fit_causes, data, model, forecast, fits, catches })
    }

    /// The fit of a mixture. One that cannot be trusted counts as not fitted, unless that is so of an end too.
    pub fn estimates(&self, mixture: &[bool]) -> Result<Arc<Estimates>> {
        self.fit(mixture).map(|fit| fit.0)
    }

    fn fit(&self, mixture: &[bool]) -> Result<Fitted> {
        self.fits.get(&mixture[..self.fit_causes], || {
            let (estimates, fit) = match (&self.model, &*self.data.data(mixture)?) {
                (ModelLeg::ByAge(leg), Dataset::ByAge(stock)) => {
                    let run = |stock: &Stock| leg.run(mixture, self.giving(stock)?);
                    let with_old_names = || run(&self.data.with_old_names(stock)?).ok();
                    let step = run(stock).or_else(|error| with_old_names().ok_or(error))?;
                    (analyse(&step, Summarise)?, Some(step))
                }
                (ModelLeg::Production(leg), Dataset::Production(data)) => {
                    (Estimates::new(data, &leg.fit(mixture, data, self.data.has_changed(mixture))?), None)
                }
                _ => return Err(unlike_models()),
            };
            let ends_are_sound = self.old.estimates.failure.is_none() && self.new.estimates.failure.is_none();
            match estimates.failure.as_ref().filter(|_| ends_are_sound) {
                Some(why) => Err(Error::new(why)),
                None => Ok((Arc::new(estimates), fit)),
            }
        })
    }

    /// A stand-in for the step that reads the data.
    fn giving(&self, stock: &Stock) -> Result<Arc<Finished>> {
        let mut output = Output::default();
        output.give(stock)?;
        Ok(self.new.data.node.finished(String::new(), output, Vec::new()))
    }

    pub fn advised_catch(&self, mixture: &[bool]) -> Result<f64> {
        self.catches.get(mixture, || {
            let none = || Error::new("the forecast advises no catch");
            let forecast =
                self.forecast.as_ref().ok_or_else(none)?.run(mixture, self.fit(mixture)?.1.ok_or_else(none)?)?;
            Advice::of(&forecast).map(|advice| advice.catch).ok_or_else(none)
        })
    }
}

fn unlike_models() -> Error {
    Error::new("an age-structured fit and a production model estimate nothing in common, so they cannot be bridged")
        .help("name a fit that both pipelines have with `--step`, or with `step` in a `changes` step")
}
