//! Which fit and which forecast a bridge joins.

use super::Side;
use super::pairing::Pairing;
use crate::pipeline::{Node, Pipeline};
use crate::steps::principal::{Entry, principal_fit};
use crate::steps::role::Role;
use crate::{Error, Result};

/// The steps from the data to the advice.
pub struct Chain<'a> {
    /// It is the fit itself if that reads its own data.
    pub data: &'a Node,
    /// The fit, or a rule that advises without one.
    pub fit: &'a Node,
    /// The steps after the data up to `fit`, or just that if it reads its own.
    pub model: Vec<&'a Node>,
    /// From the fit to the forecast, if there is one. A bootstrap that cannot move the advised catch is left out.
    pub advice: Vec<&'a Node>,
}

pub struct Chains<'a> {
    pub old: Chain<'a>,
    pub new: Chain<'a>,
}

fn is_fit(node: &Node) -> bool {
    Role::of(node.kind).is_fit()
}

fn is_forecast(node: &Node) -> bool {
    matches!(Role::of(node.kind), Role::Forecast)
}

/// Whether it advises straight from the data.
fn is_rule(pipeline: &Pipeline, node: &Node) -> bool {
    is_forecast(node) && !pipeline.lineage(node).any(is_fit)
}

fn resamples(node: &Node) -> bool {
    matches!(Role::of(node.kind), Role::Uncertainty)
}

/// Whether the advised catch may rest on a Bpa that is derived from a bootstrap.
fn rests_on_bootstrap(pipeline: &Pipeline, forecast: &Node) -> bool {
    let (settings, scenarios) = (&forecast.settings, &forecast.settings["scenarios"]);
    let advised = match settings["advice"].as_str() {
        Some(name) => &scenarios[name],
        None => scenarios.get("fmsy").unwrap_or(scenarios),
    };
    let deciding = [advised, &settings["advice"], &settings["reference_points"], &settings["intermediate_year"]];
    let is_agreed = pipeline.globals.get("reference_points").is_some_and(|points| points.get("bpa").is_some());
    deciding
        .iter()
        .map(|value| value.to_string())
        .any(|text| text.contains(".bpa\"") || (!is_agreed && text.contains("\"bpa\"")))
}

impl<'a> Chain<'a> {
    pub fn nodes(&self) -> impl Iterator<Item = &'a Node> + '_ {
        [self.data].into_iter().chain(self.model.iter().chain(&self.advice).copied())
    }

    fn advises(&self) -> bool {
        Role::of(self.end().kind).advises(&self.end().settings)
    }

    /// The chain that ends in a forecast, or that runs through a fit to its first forecast.
    fn through(pipeline: &'a Pipeline, node: &'a Node) -> Option<Self> {
        let fit = pipeline.lineage(node).find(|node| is_fit(node) || is_rule(pipeline, node))?;
        let from_fit = |node: &&'a Node| pipeline.lineage(node).any(|before| before.name == fit.name);
        let forecasts = pipeline.steps.values().filter(|node| is_forecast(node)).filter(from_fit);
        let forecast = forecasts.min_by_key(|other| (other.name != node.name, other.name != other.base_name()));
        let after_fit =
            forecast.into_iter().flat_map(|node| pipeline.lineage(node)).take_while(|node| node.name != fit.name);
        let mut advice: Vec<&Node> = after_fit
            .filter(|node| !resamples(node) || forecast.is_some_and(|node| rests_on_bootstrap(pipeline, node)))
            .collect();
        advice.reverse();
        let mut model: Vec<&Node> =
            pipeline.lineage(fit).filter(|node| node.name == fit.name || !node.inputs.is_empty()).collect();
        model.reverse();
        Some(Self { data: pipeline.lineage(fit).last()?, fit, model, advice })
    }

    /// The chain of the assessment itself. Among equals, that of `preferred` wins.
    fn principal(pipeline: &'a Pipeline, preferred: Option<&'a Node>) -> Option<Self> {
        let preferred = preferred.and_then(|node| Self::through(pipeline, node));
        let steps: Vec<Entry> = pipeline.steps.values().map(|node| Entry::of_node(pipeline, node)).collect();
        let fit = principal_fit(&steps, preferred.as_ref().map(|chain| &*chain.fit.name));
        // A rule comes before a fit that leads to no advice, as it does in the summary.
        let advisers = || {
            pipeline
                .steps
                .values()
                .filter(|node| Role::of(node.kind).looks_ahead() || Role::of(node.kind).advises(&node.settings))
        };
        let only_rules = advisers().all(|node| is_rule(pipeline, node));
        let rule = advisers().filter(|_| only_rules).min_by_key(|node| node.name != node.base_name());
        let fit = rule.map(|node| &*node.name).or(fit)?;
        preferred.filter(|chain| chain.fit.name == fit).or_else(|| Self::through(pipeline, &pipeline.steps[fit]))
    }

    pub fn end(&self) -> &'a Node {
        self.advice.last().copied().unwrap_or(self.fit)
    }
}

impl<'a> Chains<'a> {
    /// Joins the two pipelines' own assessments, or else the new pipeline's `step` and what it continues.
    pub fn choose(old: &'a Side, new: &'a Side, pairing: &Pairing<'a>, step: Option<&str>) -> Result<Self> {
        let no_fit = |side: &Side| Error::new(format!("`{}` fits no model, so there is nothing to bridge", side.name));
        let now = match step {
            Some(name) => named(new, name)?,
            None => Chain::principal(&new.pipeline, None).ok_or_else(|| no_fit(new))?,
        };
        let continued = pairing.old_of(&now.end().name).or_else(|| pairing.old_of(&now.fit.name));
        let same_step = continued.and_then(|node| Chain::through(&old.pipeline, node));
        let before = match (Chain::principal(&old.pipeline, continued), same_step) {
            // Last year's advice is the one to explain, even if it came from another fit.
            (Some(own), Some(_)) if step.is_none() && own.advises() && now.advises() => own,
            (own, same_step) => same_step.or(own).ok_or_else(|| no_fit(old))?,
        };
        Ok(Self { old: before, new: now })
    }
}

fn named<'a>(side: &'a Side, name: &str) -> Result<Chain<'a>> {
    let runs = side.pipeline.named(name).map_err(|error| side.explain(error))?;
    let [node] = runs[..] else {
        let error = Error::new(format!("`{name}` is varied, and a bridge needs one of its runs"));
        return Err(error.suggest("", runs.iter().map(|run| &run.name)));
    };
    Chain::through(&side.pipeline, node).ok_or_else(|| {
        let suitable = side.pipeline.steps.values().filter(|node| is_fit(node) || is_forecast(node));
        Error::new(format!("`{name}` is neither a fit nor a forecast")).suggest("", suitable.map(|node| &node.name))
    })
}
