//! Where the rules for zero catches leave fish, and what the user is told of that.

use std::collections::BTreeSet;

use super::{Problem, Role};
use crate::Warning;
use crate::error::list_some;
use crate::models::catch_equation::plus_group_is_carried;

impl Problem<'_> {
    /// After its last catch a cohort is empty, unless the zeros are unknown catches or nobody fished.
    pub(super) fn is_carried(&self, cell: usize) -> bool {
        let lives_on = !self.zeros_are_real() || self.idle_years.contains(&(cell / self.width));
        let is_carried_group = cell % self.width == self.ages
            && plus_group_is_carried(self.stock, self.place(cell).0, self.settings.carry_plus_group);
        is_carried_group || (self.roles[cell] == Role::Beyond && self.catch[cell] == 0.0 && lives_on)
    }

    /// Whether N is above zero in a cell, which does not depend on the parameters.
    pub fn has_fish(&self, cell: usize) -> bool {
        let (width, age) = (self.width, cell % self.width);
        let inherits = || {
            let from_plus_group = || age == self.ages && self.has_fish(cell - width);
            cell >= width && age > 0 && (self.has_fish(cell - width - 1) || from_plus_group())
        };
        match self.roles.get(cell) {
            Some(Role::Beyond) if !self.carried[cell] => self.catch[cell] > 0.0,
            Some(Role::Beyond) | None => inherits(),
            Some(_) => true,
        }
    }

    /// Whether the cohort in a cell of the true ages was caught in that year or before.
    fn was_caught(&self, cell: usize) -> bool {
        let earlier = (cell / self.width).min(cell % self.width);
        (0..=earlier).any(|back| self.catch[cell - back * (self.width + 1)] > 0.0)
    }

    /// An empty plus group has the warning that every VPA gives it.
    pub(super) fn zero_warnings(&self) -> Vec<Warning> {
        let zeros = (0..self.catch.len()).filter(|&cell| self.catch[cell] == 0.0);
        let (with_fish, empty): (Vec<usize>, Vec<usize>) = zeros.partition(|&cell| self.has_fish(cell));
        let at_true_ages = empty.into_iter().filter(|cell| cell % self.width < self.ages);
        let (ended, uncaught): (Vec<usize>, Vec<usize>) = at_true_ages.partition(|&cell| self.was_caught(cell));
        let born: BTreeSet<_> =
            uncaught.into_iter().map(|cell| self.place(cell)).map(|(year, age)| year - age).collect();
        let meaning = match self.zeros_are_real() {
            true => "catches of zero have no residual",
            false => "the model stands in for catches that are zero or missing",
        };
        let notes = [
            ("zero_catches", meaning, self.name_cells(with_fish)),
            (
                "ended_cohorts",
                "N is zero after a cohort's last catch (`zero_catches = \"missing\"` would carry its survivors on)",
                self.name_cells(ended),
            ),
            (
                "uncaught_year_classes",
                "these year classes have no catch, so their N is zero (a forecast gives its assumed recruitment to \
                 those that are still young)",
                list_some(born),
            ),
        ];
        let notes = notes.into_iter().filter(|(.., places)| !places.is_empty());
        notes.map(|(name, meaning, places)| Warning::note(name, format!("{meaning}: {places}"))).collect()
    }
}
