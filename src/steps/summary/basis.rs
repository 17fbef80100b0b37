//! Which of a pipeline's fits the advice rests on.

use super::indicators::Indicators;
use crate::analysis::reference_points::ReferencePoints;
use crate::pipeline::{Context, Finished, Product};
use crate::steps::advised::Advice;
use crate::steps::principal::{Entry, principal_fit};
use crate::steps::role::{Role, fit_of};
use crate::{Error, Result};

/// The fit that a summary shows, and the analyses of it.
pub struct Basis<'a> {
    pub fit: Option<&'a Finished>,
    pub bootstrap: Option<&'a Finished>,
    pub retrospective: Option<&'a Finished>,
    pub forecast: Option<&'a Finished>,
}

pub fn is_a_fit(step: &Finished) -> bool {
    Role::of(step.kind).is_fit()
}

pub fn is_a_forecast(step: &Finished) -> bool {
    Role::of(step.kind).looks_ahead()
}

fn rests_on(step: &Finished, fit: Option<&Finished>) -> bool {
    fit_of(step).map(|own| &own.name) == fit.map(|fit| &fit.name)
}

fn named<'a>(steps: &[&'a Finished], key: &str, name: &str, suits: fn(&Finished) -> bool) -> Result<&'a Finished> {
    let choices = || steps.iter().copied().filter(|step| suits(step));
    choices().find(|step| step.name == name).ok_or_else(|| {
        let error = match choices().find(|step| step.base_name() == name) {
            Some(run) => Error::setting(key, format!("`{name}` is varied, so name one of its runs"))
                .help(format!("for example `{}`", run.name)),
            None => Error::setting(key, format!("the report has no {key} named `{name}`")),
        };
        error.suggest(name, choices().map(|step| &step.name))
    })
}

impl<'a> Basis<'a> {
    /// `fit` and `forecast` are the user's choices.
    pub fn choose(steps: &[&'a Finished], fit: Option<&str>, forecast: Option<&str>) -> Result<Self> {
        let fit = fit.map(|name| named(steps, "fit", name, is_a_fit)).transpose()?;
        let forecast = forecast.map(|name| named(steps, "forecast", name, is_a_forecast)).transpose()?;
        if let (Some(chosen), Some(forecast)) = (fit, forecast)
            && !rests_on(forecast, fit)
        {
            let message = format!("`{}` does not rest on the fit `{}`", forecast.name, chosen.name);
            return Err(Error::setting("forecast", message).help("leave out `fit`, which follows from the forecast"));
        }
        // A rule advises without a fit. It comes before a fit that leads to no advice.
        let advises = |step: &&Finished| is_a_forecast(step) || Role::of(step.kind).advises(&step.output.settings);
        let only_rules = fit.is_none() && steps.iter().copied().filter(advises).all(|step| fit_of(step).is_none());
        let rules = steps
            .iter()
            .copied()
            .filter(|step| only_rules && is_a_forecast(step) && step.kind.gives_any(&[Indicators::NAME]));
        let forecast = forecast.or_else(|| rules.min_by_key(|step| step.is_varied()));
        let fit = fit.or_else(|| forecast.map_or_else(|| principal(steps), fit_of));
        let follower = |suits: &dyn Fn(&Finished) -> bool| {
            let followers = steps.iter().copied().filter(|step| suits(step) && rests_on(step, fit));
            followers.min_by_key(|step| step.is_varied())
        };
        let forecast = forecast.or_else(|| follower(&is_a_forecast));
        let is_a_bootstrap = |step: &Finished| matches!(Role::of(step.kind), Role::Uncertainty);
        let bootstrap = forecast.and_then(|forecast| forecast.lineage().find(|step| is_a_bootstrap(step)));
        Ok(Self {
            fit,
            bootstrap: bootstrap.or_else(|| follower(&is_a_bootstrap)),
            retrospective: follower(&|step| matches!(Role::of(step.kind), Role::Retrospective)),
            forecast,
        })
    }

    /// The step that advises a catch: the forecast, or else the fit itself or its bootstrap.
    pub fn adviser(&self) -> Option<&'a Finished> {
        [self.forecast, self.bootstrap, self.fit].into_iter().flatten().find(|step| step.has::<Advice>())
    }

    /// The fit and its analyses.
    pub fn chosen(&self) -> impl Iterator<Item = &'a Finished> + use<'a> {
        [self.fit, self.bootstrap, self.retrospective, self.forecast].into_iter().flatten()
    }

    pub fn is_fit(&self, step: &Finished) -> bool {
        self.fit.is_some_and(|fit| fit.name == step.name)
    }

    /// Whether the step is one of these, or they rest on it.
    pub fn includes(&self, step: &Finished) -> bool {
        self.chosen().flat_map(Finished::lineage).any(|other| other.name == step.name)
    }

    /// Whether the step has a section. A grid may have hundreds of runs, so those go in one table.
    pub fn shows(&self, step: &Finished) -> bool {
        !step.is_varied() || self.includes(step)
    }

    /// Those that the forecast used, which may include estimates, or else those that the pipeline states.
    pub fn reference_points(&self, context: &Context) -> Result<ReferencePoints> {
        let used = self.forecast.filter(|forecast| forecast.has::<ReferencePoints>());
        used.map_or_else(|| Ok(context.global("reference_points")), Finished::get)
    }
}

fn principal<'a>(steps: &[&'a Finished]) -> Option<&'a Finished> {
    let name = principal_fit(&steps.iter().copied().map(Entry::of_step).collect::<Vec<_>>(), None)?;
    steps.iter().copied().find(|step| step.name == name)
}
