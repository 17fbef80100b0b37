//! What the tuned models share: which of the fleets' data count, and how much.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fit, checks};
use crate::error::Faults;
use crate::stock::{Fleet, Span, Stock};
use crate::{Error, Result, Warning};

/// How one fleet is used.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct FleetUse {
    /// The years of this fleet to use. Default: all.
    pub years: Option<Span>,
    /// The ages of this fleet to use. Default: all.
    pub ages: Option<Span>,
    /// A prior weight, from 0 to 1. With 0 the fleet does not affect the fit.
    #[schemars(range(min = 0, max = 1))]
    pub weight: f64,
}

impl Default for FleetUse {
    fn default() -> Self {
        Self { years: None, ages: None, weight: 1.0 }
    }
}

/// A fleet, cut to the catch years, the true ages and the user's choice.
pub(crate) struct ChosenFleet<'a> {
    pub fleet: &'a Fleet,
    pub years: Span,
    pub ages: Span,
    pub weight: f64,
}

/// A model's `fleets`, `fleet` and `tuning_years` keys.
pub(crate) struct FleetChoice<'a> {
    pub only: Option<&'a [String]>,
    pub uses: &'a BTreeMap<String, FleetUse>,
    pub years: Option<Span>,
}

impl FleetChoice<'_> {
    /// Refuses names, years and ages that the stock's fleets do not have.
    pub fn check(&self, stock: &Stock) -> Result<()> {
        let mut faults = Faults::default();
        let find = |name: &str| {
            stock.fleets.iter().find(|fleet| fleet.name == name).ok_or_else(|| {
                Error::new(format!("the stock has no fleet with ages named `{name}`"))
                    .suggest(name, stock.fleets.iter().map(|fleet| &fleet.name))
            })
        };
        for name in self.only.unwrap_or_default() {
            faults.keep(find(name).map_err(|error| error.in_keys(["fleets"])));
        }
        for (name, used) in self.uses {
            let within = find(name).and_then(|fleet| {
                let (years, ages) = (fleet.catch.years(), fleet.catch.ages());
                years.require(used.years.unwrap_or(years), "years", "the fleet's years")?;
                ages.require(used.ages.unwrap_or(ages), "ages", "the fleet's ages")
            });
            faults.keep(within.map_err(|error| error.in_keys(["fleet", name])));
        }
        if let Some(years) = self.years {
            faults.keep(stock.years().require(years, "tuning_years", "the catch years"));
        }
        faults.finish()
    }

    /// The fleets to tune with. A warning names each one that cannot be used.
    pub fn apply<'s>(&self, stock: &'s Stock, warnings: &mut Vec<Warning>) -> Vec<ChosenFleet<'s>> {
        if self.only.is_none() {
            let unused = stock.biomass_indices.iter();
            let texts = unused.map(|index| format!("{} is a biomass index, which this model cannot use", index.name));
            warnings.extend(texts.map(|text| Warning::note("unused_survey", text)));
        }
        let wanted = stock.fleets.iter().filter(|fleet| self.only.is_none_or(|only| only.contains(&fleet.name)));
        let chosen = wanted.filter_map(|fleet| {
            let used = self.uses.get(&fleet.name).copied().unwrap_or_default();
            let years = [used.years, self.years, Some(stock.years())]
                .into_iter()
                .flatten()
                .try_fold(fleet.catch.years(), Span::overlap);
            let below_group = fleet.group_age().map(|group| Span::new(stock.ages().first, group - 1));
            let ages = [used.ages, below_group, Some(stock.true_ages())]
                .into_iter()
                .flatten()
                .try_fold(fleet.catch.ages(), Span::overlap);
            if years.is_none() || ages.is_none() {
                let text = format!("{} is left out: it has no data in the tuning years at the true ages", fleet.name);
                warnings.push(Warning::note("unused_survey", text));
            }
            Some(ChosenFleet { fleet, years: years?, ages: ages?, weight: used.weight })
        });
        chosen.collect()
    }

    /// Adds the checks that all models share to a fit of `stock`, and names the data that it leaves out.
    /// `weak` is the same fit with hardly any shrinkage, if it has more.
    pub fn examine(&self, fit: &mut Fit, weak: Option<Fit>, stock: &Stock) {
        checks::tuned(fit, weak, stock);
        checks::left_out(fit, stock, |name| {
            let used = self.uses.get(name).copied().unwrap_or_default();
            let both = used.years.zip(self.years).and_then(|(own, all)| own.overlap(all));
            (both.or(used.years).or(self.years), used.ages)
        });
    }
}

/// Cuts a model's `fleets`, `fleet` and `tuning_years` keys to what a peeled stock still has.
pub(crate) fn peel_choice(
    peeled: &Stock,
    only: &mut Option<Vec<String>>,
    uses: &mut BTreeMap<String, FleetUse>,
    years: &mut Option<Span>,
) {
    let remains = |fleet: &&Fleet| {
        let asked = uses.get(&fleet.name).and_then(|used| used.years);
        only.as_ref().is_none_or(|only| only.contains(&fleet.name))
            && asked.is_none_or(|asked| asked.overlap(fleet.catch.years()).is_some())
    };
    let remaining: Vec<&Fleet> = peeled.fleets.iter().filter(remains).collect();
    uses.retain(|name, used| {
        let fleet = remaining.iter().find(|fleet| &fleet.name == name);
        used.years = used.years.zip(fleet).and_then(|(asked, fleet)| asked.overlap(fleet.catch.years()));
        fleet.is_some()
    });
    *only = Some(remaining.iter().map(|fleet| fleet.name.clone()).collect());
    *years = years.map(|asked| asked.overlap(peeled.years()).unwrap_or(asked));
}
