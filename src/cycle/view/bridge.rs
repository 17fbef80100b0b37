//! The tables of a bridge.

use super::data::{percent, signed};
use super::setting;
use crate::cycle::bridge::{Bridge, Cause, Crossing};
use crate::error::excerpt;
use crate::report::{Cell, Format, Table};

impl Crossing {
    /// `SSB (t) in 2016`, or `Advised catch (t), 2018 and 2019`.
    pub(super) fn title(&self) -> String {
        match self.old_year == self.new_year {
            true => format!("{} in {}", self.heading, self.new_year),
            false => format!("{}, {} to {}", self.heading, self.old_year, self.new_year),
        }
    }

    /// One format for its values and their parts, so that they are seen to add up.
    pub(super) fn format(&self) -> Format {
        match self.old.abs().max(self.new.abs()) {
            100.0.. => Format::Decimals(0),
            10.0.. => Format::Decimals(1),
            0.01.. => Format::Decimals(3),
            _ => Format::Significant,
        }
    }

    pub(super) fn part(&self, cause: &Cause) -> f64 {
        self.parts.get(&cause.name).copied().unwrap_or(0.0)
    }

    /// Whether a cause moves it by more than rounding does.
    pub(super) fn is_moved_by(&self, cause: &Cause) -> bool {
        self.part(cause).abs() > 1e-9 * self.old.abs().max(self.new.abs())
    }

    fn relative(&self) -> Option<f64> {
        Some(self.change / self.old).filter(|share| share.is_finite())
    }
}

fn label(cause: &Cause) -> String {
    if cause.old.is_none() && cause.new.is_none() {
        return cause.name.clone();
    }
    let [old, new] = [&cause.old, &cause.new].map(|value| excerpt(&setting(value.as_ref()), 24));
    format!("{}: {old} → {new}", cause.name)
}

pub fn moved(bridge: &Bridge) -> Table {
    let fits = match bridge.old_fit == bridge.new_fit {
        true => bridge.new_fit.clone(),
        false => format!("{} then, {} now", bridge.old_fit, bridge.new_fit),
    };
    Table::of(format!("How the answer moved ({fits})."), &bridge.quantities)
        .column("quantity", "Quantity", |row| Cell::named(row.quantity, row.title()))
        .column("old_year", "", |row| row.old_year)
        .csv_only()
        .column("new_year", "", |row| row.new_year)
        .csv_only()
        .column("old", "Old", |row| Cell::Shown(row.old, row.format()))
        .column("new", "New", |row| Cell::Shown(row.new, row.format()))
        .column("change", "Change", |row| Cell::Shown(row.change, row.format()))
        .column("relative_change", "Change (%)", |row| percent(row.relative()))
        .into()
}

/// A row for each cause, and a column for each quantity.
pub fn parts(bridge: &Bridge) -> Table {
    let rows = bridge.causes.iter().map(Some).chain((!bridge.causes.is_empty()).then_some(None));
    let mut table = Table::of("Why it moved: each cause's part of the change.", rows).column("cause", "Cause", |row| {
        row.map_or(Cell::named("total", "Whole change"), |cause| Cell::named(&cause.name, label(cause)))
    });
    for crossing in &bridge.quantities {
        let part = |row: &Option<&Cause>| row.map_or(crossing.change, |cause| crossing.part(cause));
        table = table.column(crossing.quantity, &crossing.heading, part).shown_as(crossing.format());
    }
    table.into()
}

/// The first quantity and the advised catch, each with its main cause.
pub fn headlines(bridge: &Bridge) -> Vec<String> {
    let line = |crossing: &Crossing| {
        let [old, new] = [crossing.old, crossing.new].map(|value| crossing.format().show(value));
        let share = crossing.relative().map(|share| format!(" ({})", signed(share, Format::Percent(0))));
        let along = |cause: &&Cause| crossing.part(cause) * crossing.change.signum();
        let causes = bridge.causes.iter().filter(|cause| crossing.is_moved_by(cause));
        let main = causes.max_by(|a, b| along(a).total_cmp(&along(b)));
        let main = main.map(|cause| format!("; the largest part is from {}", cause.name));
        format!("{}: was {old}, now {new}{}{}", crossing.title(), share.unwrap_or_default(), main.unwrap_or_default())
    };
    let shown = bridge.quantities.iter().enumerate().filter(|(at, row)| *at == 0 || row.quantity == "advised_catch");
    shown.map(|(_, crossing)| line(crossing)).collect()
}
