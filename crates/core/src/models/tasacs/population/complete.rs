//! What follows every population model: the plus group (§3.2.4) and the years after the catches (§3.2.3).

use super::super::by_cell::cells;
use super::super::parameters::Link;
use super::super::{PlusGroup, PopulationModel};
use super::equations::{grown, share_caught};
use super::{Cell, Dual, Family, Frame, Population, Values};
use crate::models::catch_equation::plus_group_is_carried;
use crate::numerics::{exp, ln};
use crate::stock::Year;

impl Population {
    pub(super) fn complete(&mut self, frame: &Frame, values: &Values) {
        self.fill_unseen_cohorts(frame);
        if frame.model.population == PopulationModel::Vpa {
            self.fill_undefined_f(frame);
        }
        for year in frame.years {
            if year > frame.catch_years.last {
                self.project(frame, values, year);
            }
            if frame.stock.plus_group {
                self.fill_plus_group(frame, year);
            }
        }
    }

    /// The geometric mean of the recruitments before `year`, or zero if there are none.
    fn mean_recruitment(&self, frame: &Frame, year: Year) -> Dual {
        let years = frame.years.first..year.min(frame.catch_years.last + 1);
        let recruits = years.map(|year| &self.n[(year, frame.true_ages.first)]).filter(|n| n.value > 0.0);
        if recruits.clone().next().is_none() {
            return Dual::default();
        }
        let log = Dual::mean(recruits.map(|n| Dual::of(ln(n.value), [(1.0 / n.value, n)])));
        Dual::of(exp(log.value), [(exp(log.value), &log)])
    }

    /// A cohort that is still young, and has not yet been caught, has not died out. It starts at the mean.
    fn fill_unseen_cohorts(&mut self, frame: &Frame) {
        let (last, youngest) = (frame.catch_years.last, frame.true_ages.first);
        for age in (youngest..frame.true_ages.last).rev() {
            let born = last - (age - youngest);
            if born <= frame.years.first || self.n[(born, youngest)].value > 0.0 {
                continue;
            }
            let mut n = self.mean_recruitment(frame, born);
            for cell in (born..=last).zip(youngest..) {
                if matches!(frame.model.population, PopulationModel::Vpa | PopulationModel::IsvpaCatch) {
                    self.f[cell] = Dual::default();
                }
                (self.n[cell], self.defined[cell]) = (n, true);
                n = self.survivors(cell);
            }
        }
    }

    /// Where F is undefined, the derived F or the nearest age's stands in.
    fn fill_undefined_f(&mut self, frame: &Frame) {
        for cell in cells(frame.catch_years, frame.true_ages) {
            if !self.defined[cell] && self.f[cell].value == 0.0 {
                self.f[cell] = self.nearest_f(frame, cell);
            }
        }
    }

    fn project(&mut self, frame: &Frame, values: &Values, year: Year) {
        let (last, youngest) = (frame.catch_years.last, frame.true_ages.first);
        let recruits = values.of(Family::Recruits, None);
        self.n[(year, youngest)] = match (recruits.get((year, 0)), recruits.link((year, 0))) {
            (Some(given), _) => given.clone(),
            (None, Link::Carried) => self.n[(year - 1, youngest)].clone(),
            (None, _) => self.mean_recruitment(frame, year),
        };
        let (level, last_level) = (values.of(Family::FLevel, None).get((year, 0)), self.fbar(frame, last));
        for age in frame.true_ages {
            if age > youngest {
                self.n[(year, age)] = self.survivors((year - 1, age - 1));
            }
            self.defined[(year, age)] = true;
            self.f[(year, age)] = match level {
                _ if frame.model.population == PopulationModel::Separable => continue,
                Some(level) if last_level.value > 0.0 => self.f[(last, age)].times(&level.over(&last_level)),
                Some(level) => level.clone(),
                None => self.f[(year - 1, age)].clone(),
            };
        }
    }

    fn fill_plus_group(&mut self, frame: &Frame, year: Year) {
        let (oldest, plus): (Cell, Cell) = ((year, frame.true_ages.last), (year, frame.true_ages.last + 1));
        let pooled = frame.model.plus_group == PlusGroup::Pool
            || plus_group_is_carried(frame.stock, year, frame.model.carry_plus_group);
        let catch = frame.stock.catch_numbers.get(plus.0, plus.1);
        (self.f[plus], self.defined[plus]) = (self.f[oldest].clone(), true);
        if year > frame.years.first && (pooled || catch.is_none()) {
            let before = (year - 1, plus.1);
            let mut n = grown(&self.n[before], (-1.0, &self.f[before]), (-1.0, &self.m[before]));
            n.add(1.0, &self.survivors((year - 1, oldest.1)));
            self.n[plus] = n;
        } else if let Some(catch) = catch.filter(|&catch| catch > 0.0) {
            if self.f[plus].value == 0.0 {
                self.f[plus] = self.nearest_f(frame, oldest);
            }
            if self.f[plus].value > 0.0 {
                self.n[plus] = Dual::constant(catch).over(&share_caught(&self.f[plus], &self.m[plus]));
            }
        }
    }
}
