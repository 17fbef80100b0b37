//! From defaults and rules to slots.

use std::collections::{BTreeMap, BTreeSet};

use super::super::by_cell::{ByCell, Cell};
use super::super::check::check_shifts;
use super::super::frame::Frame;
use super::super::rules::{Family, Rule, Status};
use super::super::series::{Measure, Series};
use super::block::{Block, Setting};
use super::defaults::{self, Seen};
use super::{Key, Link, Linked, Parameters, Role, Slot};
use crate::error::Faults;
use crate::stock::{Age, Year};
use crate::{Error, Result};

/// A start file's values by family, source and age, then by year.
type Starts<'a> = BTreeMap<(Family, Option<&'a str>, Option<Age>), BTreeMap<Year, f64>>;

struct Builder<'a> {
    frame: &'a Frame<'a>,
    series: &'a [Series],
    starts: Starts<'a>,
    parameters: Parameters,
    faults: Faults,
}

impl Parameters {
    pub fn new(frame: &Frame, series: &[Series]) -> Result<Self> {
        let (model, mut starts) = (frame.model, Starts::new());
        for start in &model.start_values {
            let years = starts.entry((start.family, start.source.as_deref(), start.age)).or_default();
            years.insert(start.year, start.value);
        }
        let parameters = Self { blocks: Vec::new(), slots: Vec::new() };
        let mut builder = Builder { frame, series, starts, parameters, faults: Faults::default() };
        (0..series.len()).for_each(|source| builder.add_source(source));
        let seen = builder.cohorts_seen();
        builder.add(None, defaults::survivors(frame, &seen), &model.survivors);
        builder.add(None, defaults::f_level(frame, series), &model.f_level);
        builder.add(None, defaults::selection(frame), &model.selection);
        builder.add(None, defaults::recruits(frame, &seen), &model.recruits);
        builder.add(None, defaults::natural_mortality(frame), &model.natural_mortality);
        builder.faults.finish()?;
        let mut parameters = builder.parameters;
        parameters.blocks.sort_by_key(|linked| linked.key);
        parameters.set_selection_scale(frame);
        parameters.order_by_year();
        Ok(parameters)
    }

    /// Survivors and F levels meet only those of the years near their own. With them first, year by year, the
    /// curvature of the loss is a band with a border, which is quick to solve however many the years.
    fn order_by_year(&mut self) {
        let is_yearly = |slot: &Slot| matches!(slot.key.0, Family::Survivors | Family::FLevel);
        let mut numbered: Vec<(usize, Slot)> = self.slots.drain(..).enumerate().collect();
        numbered.sort_by_key(|(_, slot)| if is_yearly(slot) { slot.cell.0 } else { Year::MAX });
        let mut moved_to = vec![0; numbered.len()];
        for (old, slot) in numbered {
            moved_to[old] = self.slots.len();
            self.slots.push(slot);
        }
        for Linked { links, .. } in &mut self.blocks {
            for cell in links.cells() {
                if let Link::Slot(slot) = &mut links[cell] {
                    *slot = moved_to[*slot];
                }
            }
        }
    }

    /// Holds one value in each selection pattern that has no fixed or shared one to give it a scale.
    fn set_selection_scale(&mut self, frame: &Frame) {
        let Some(linked) = self.blocks.iter().find(|linked| linked.key.0 == Family::Selection) else { return };
        let (mut known, reference) = (BTreeSet::new(), frame.stock.fbar_ages);
        for year in frame.years {
            let slot = |age| if let Link::Slot(slot) = linked.links[(year, age)] { Some(slot) } else { None };
            let own: Vec<usize> = frame.true_ages.iter().filter_map(slot).collect();
            let gives_scale = |&slot: &usize| match self.slots[slot].role {
                Role::Fixed => self.slots[slot].value > 0.0,
                _ => known.contains(&slot),
            };
            let free = own.iter().copied().filter(|&slot| self.slots[slot].role == Role::Free);
            let central =
                free.min_by_key(|&slot| (2 * self.slots[slot].cell.1 - reference.first - reference.last).abs());
            if let Some(slot) = central.filter(|_| !own.iter().any(gives_scale)) {
                self.slots[slot].role = Role::SetsScale;
            }
            known.extend(own);
        }
    }
}

impl Builder<'_> {
    fn add_source(&mut self, source: usize) {
        let (frame, series) = (self.frame, &self.series[source]);
        self.add(Some(source), defaults::shape(series), &[]);
        if series.measure == Measure::Catch {
            return;
        }
        let used = frame.model.fleet.get(&series.name).cloned().unwrap_or_default();
        if !frame.model.data_were_cut {
            let checked = check_shifts(&used.shifts, series.years, "shifts");
            self.faults.keep(checked.map_err(|error| error.in_keys(["fleet", &series.name])));
        }
        self.add(Some(source), defaults::catchability(frame, series, &used), &used.catchability);
        self.add(Some(source), defaults::year_factor(series), &used.year_factor);
        self.add(Some(source), defaults::power(series, &used), &used.power);
    }

    /// An observation that has an estimated catchability to itself says nothing of its cohort.
    fn cohorts_seen(&self) -> Seen {
        let (mut seen, slots) = (Seen::new(), &self.parameters.slots);
        for (source, series) in self.series.iter().enumerate().filter(|(_, series)| series.ages.is_some()) {
            let q = self.parameters.blocks.iter().find(|linked| linked.key == (Family::Catchability, Some(source)));
            let slot =
                |cell: Cell| q.and_then(|q| if let Link::Slot(slot) = q.links[cell] { Some(slot) } else { None });
            let mut uses = vec![0; slots.len()];
            series.counted().filter_map(|point| slot(point.cell)).for_each(|slot| uses[slot] += 1);
            let tells = |cell: Cell| slot(cell).is_none_or(|slot| uses[slot] > 1 || slots[slot].role == Role::Fixed);
            for (year, age) in series.counted().filter(|point| point.observed > 0.0).map(|point| point.cell) {
                if age <= self.frame.true_ages.last && series.group_age != Some(age) && tells((year, age)) {
                    seen.entry(year - age).and_modify(|oldest| *oldest = age.max(*oldest)).or_insert(age);
                }
            }
        }
        seen
    }

    fn add(&mut self, source: Option<usize>, block: Block, rules: &[Rule]) {
        let (key, series) = ((block.family, source), self.series);
        let linked = block.with_rules(rules, !self.frame.model.data_were_cut).and_then(|block| self.link(key, block));
        let outer = source.into_iter().flat_map(|source| ["fleet", &series[source].name]);
        let linked = self.faults.keep(linked.map_err(|error| error.in_keys(outer)));
        self.parameters.blocks.extend(linked);
    }

    fn link(&mut self, key: Key, block: Block) -> Result<Linked> {
        let mut links = ByCell::from_fn(block.settings.years, block.settings.ages, |_| Link::Absent);
        for cell @ (year, age) in links.cells() {
            let Some(setting) = block.setting(cell) else { continue };
            let refuse = |message: &str, help: &str| {
                let keys = [key.0.name().to_owned(), setting.rule.unwrap_or(0).to_string(), "status".to_owned()];
                Error::new(format!("{} {message}", block.describe(cell))).help(help).in_keys(keys)
            };
            let before = if setting.status == Status::PreviousAge { (year, age - 1) } else { (year - 1, age) };
            links[cell] = match (setting.status, links.get(before).copied()) {
                (Status::Derived, _) => Link::Derived,
                (Status::PreviousYear | Status::PreviousAge, Some(Link::Slot(slot))) => Link::Slot(slot),
                (Status::PreviousYear | Status::PreviousAge, _) => match key.0 {
                    Family::Survivors => {
                        return Err(refuse("are tied to survivors that are derived", "fix or estimate those first"));
                    }
                    Family::Selection => Link::Derived,
                    _ => Link::Carried,
                },
                _ => {
                    let slot = self.slot(key, &block, cell, setting);
                    let help = "give the rule a `value`, or name a `start` file that holds it";
                    self.parameters.slots.push(slot.ok_or_else(|| refuse("is fixed, but has no value", help))?);
                    Link::Slot(self.parameters.slots.len() - 1)
                }
            };
        }
        Ok(Linked { key, block, links })
    }

    /// `None` for a fixed parameter without a value.
    fn slot(&self, key: Key, block: &Block, cell: Cell, setting: Setting) -> Option<Slot> {
        let usual = match key.0 {
            Family::NaturalMortality => Some(self.frame.biology(&self.frame.stock.natural_mortality, cell)),
            Family::YearFactor | Family::Power => Some(1.0),
            Family::FLevel | Family::Selection if setting.rule.is_none() => Some(0.0),
            _ => None,
        };
        let started = || self.start_value(key, cell.0, block.has_ages.then_some(cell.1));
        if setting.status == Status::Fixed {
            let value = setting.value.or_else(|| setting.rule.and_then(|_| started())).or(usual)?;
            return Some(Slot { key, cell, role: Role::Fixed, value, given: true });
        }
        let value = [started(), setting.value, usual].into_iter().flatten().find(|&value| value > 0.0);
        let guess = if key.0 == Family::NaturalMortality { 0.1 } else { 1.0 };
        Some(Slot { key, cell, role: Role::Free, value: value.unwrap_or(guess), given: value.is_some() })
    }

    /// A lasting parameter that the file lacks in this year takes the latest value before it.
    fn start_value(&self, (family, source): Key, year: Year, age: Option<Age>) -> Option<f64> {
        let years = self.starts.get(&(family, source.map(|source| &self.series[source].name[..]), age))?;
        let earliest = if family.lasts() { Year::MIN } else { year };
        years.range(earliest..=year).next_back().map(|(_, &value)| value)
    }
}
