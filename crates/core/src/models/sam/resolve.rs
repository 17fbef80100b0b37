//! Filling in the defaults, and refusing settings that do not suit the stock.

use super::fleets::FleetData;
use super::groups::{AgeGroups, YearGroup};
use super::settings::{Correlation, Measure, Recruitment, Sam, SamFleet};
use crate::error::Faults;
use crate::models::SourceKind;
use crate::stock::{Age, Span, Stock};
use crate::{Error, Result};

impl Sam {
    /// The settings with every default written out, for this stock.
    pub fn resolved(&self, stock: &Stock) -> Self {
        self.resolved_for(stock, &FleetData::of(stock))
    }

    pub(super) fn resolved_for(&self, stock: &Stock, fleets: &[FleetData]) -> Self {
        let (ages, mut model) = (stock.ages(), self.clone());
        if *model.recruitment.get_or_insert_default() == Recruitment::Constant {
            model.recruitment_breaks.get_or_insert_default();
        }
        model.n_sd.get_or_insert_with(|| AgeGroups::of([ages.first.into(), Span::new(ages.first + 1, ages.last)]));
        model.plus_group.get_or_insert(stock.plus_group);
        model.catch_scaling.get_or_insert_default();
        let own = |fleet: &FleetData| self.fleet.get(&fleet.name).cloned().unwrap_or_default().resolved(fleet);
        model.fleet = fleets.iter().map(|fleet| (fleet.name.clone(), own(fleet))).collect();
        model
    }

    /// Refuses settings that cannot be meant for this stock.
    pub(super) fn check_settings(&self, stock: &Stock, fleets: &[FleetData]) -> Result<()> {
        let (mut faults, ages) = (Faults::default(), stock.ages());
        for (name, settings) in &self.fleet {
            let checked = match fleets.iter().find(|fleet| fleet.name == *name) {
                Some(fleet) => settings.check(fleet, ages),
                None => Err(Error::new(format!("the stock has no fleet `{name}`"))
                    .suggest(name, fleets.iter().map(|fleet| &fleet.name))),
            };
            faults.keep(checked.map_err(|error| error.in_keys(["fleet", name])));
        }
        let breaks = self.recruitment_breaks.as_deref().unwrap_or_default();
        if !breaks.is_empty() && self.recruitment != Some(Recruitment::Constant) {
            faults.add(Error::setting("recruitment_breaks", "only `recruitment = \"constant\"` has breaks"));
        }
        faults.keep(check_groups("n_sd", self.n_sd.as_ref(), ages, ages));
        faults.keep(check_years("catch_scaling", self.catch_scaling.as_deref(), ages));
        faults.finish()
    }
}

impl SamFleet {
    fn resolved(mut self, fleet: &FleetData) -> Self {
        let ages: Vec<Age> = fleet.ages().iter().collect();
        if fleet.is_catch() {
            let is_caught = |age: &Age| fleet.values.years().iter().any(|year| fleet.values.get(year, *age).is_some());
            self.f.get_or_insert_with(|| {
                AgeGroups::last_two_tied(&ages.into_iter().filter(is_caught).collect::<Vec<_>>())
            });
            self.f_sd.get_or_insert(AgeGroups::ALL);
            self.f_correlation.get_or_insert_default();
        } else {
            self.q.get_or_insert_with(|| if ages.len() > 2 { AgeGroups::last_two_tied(&ages) } else { AgeGroups::ALL });
            self.power.get_or_insert(AgeGroups::NONE);
        }
        self.sd.get_or_insert(AgeGroups::ALL);
        if fleet.kind != SourceKind::Biomass && *self.correlation.get_or_insert_default() == Correlation::Ar1 {
            self.correlation_steps.get_or_insert(AgeGroups::ALL);
        }
        self.variance_link.get_or_insert(AgeGroups::NONE);
        self.extra_sd.get_or_insert_default();
        self.weights_are_variances.get_or_insert(false);
        self.plus_group = self.plus_group.or((fleet.kind == SourceKind::Fleet).then_some(fleet.plus_group));
        self.measures = self.measures.or(fleet.measures);
        self
    }

    fn check(&self, fleet: &FleetData, all: Span) -> Result<()> {
        let (mut faults, catch, index) = (Faults::default(), fleet.is_catch(), fleet.kind == SourceKind::Biomass);
        let has_power = self.power.as_ref().is_some_and(|power| !power.spans(all).is_empty());
        let takes_power =
            !catch && matches!(self.measures.or(fleet.measures), None | Some(Measure::Ssb | Measure::FishableBiomass));
        let misplaced = [
            ("f", self.f.is_some() && !catch, "a catch fleet"),
            ("f_sd", self.f_sd.is_some() && !catch, "a catch fleet"),
            ("f_correlation", self.f_correlation.is_some() && !catch, "a catch fleet"),
            ("q", self.q.is_some() && catch, "a survey or an index"),
            ("power", has_power && !takes_power, "a survey by age, or an index of SSB or fishable biomass"),
            ("correlation", self.correlation.is_some() && index, "a fleet with ages"),
            (
                "correlation_steps",
                self.correlation_steps.is_some() && self.correlation != Some(Correlation::Ar1),
                "a fleet with `correlation = \"ar1\"`",
            ),
            ("plus_group", self.plus_group.is_some() && (catch || index), "a survey by age"),
            ("measures", self.measures.is_some() && !index, "an index without ages"),
        ];
        for (key, _, owner) in misplaced.into_iter().filter(|key| key.1) {
            faults.add(Error::setting(key, format!("this key is only for {owner}")));
        }
        let groups = [
            ("f", &self.f, all),
            ("f_sd", &self.f_sd, all),
            ("q", &self.q, fleet.ages()),
            ("power", &self.power, fleet.ages()),
            ("sd", &self.sd, fleet.ages()),
            ("correlation_steps", &self.correlation_steps, fleet.steps()),
            ("variance_link", &self.variance_link, fleet.ages()),
        ];
        for (key, groups, own) in groups {
            faults.keep(check_groups(key, groups.as_ref(), own, all));
        }
        faults.keep(check_years("extra_sd", self.extra_sd.as_deref(), all));
        faults.finish()
    }
}

fn check_groups(key: &str, groups: Option<&AgeGroups>, own: Span, all: Span) -> Result<()> {
    let spans = groups.map(|groups| groups.spans(own)).unwrap_or_default();
    for (position, &(span, _)) in spans.iter().enumerate() {
        all.require(span, key, "the stock's ages")?;
        if span.overlap(own).is_none() {
            return Err(Error::setting(key, format!("{span} is outside the ages that this key can have here, {own}")));
        }
        if let Some(twice) = spans[..position].iter().find_map(|earlier| earlier.0.overlap(span)) {
            return Err(Error::setting(key, format!("age {} is in two groups", twice.first)));
        }
    }
    Ok(())
}

fn check_years(key: &str, groups: Option<&[YearGroup]>, all: Span) -> Result<()> {
    let groups = groups.unwrap_or_default();
    let ages = |group: &YearGroup| group.ages.map_or(all, |ages| ages.span());
    for (position, group) in groups.iter().enumerate() {
        all.require(ages(group), key, "the stock's ages")?;
        let shared = |earlier: &YearGroup| {
            earlier.years.span().overlap(group.years.span()).zip(ages(earlier).overlap(ages(group)))
        };
        if let Some((years, ages)) = groups[..position].iter().find_map(shared) {
            return Err(Error::setting(key, format!("age {} in {} is in two groups", ages.first, years.first)));
        }
    }
    Ok(())
}
