//! The tables of a bridge.

use indexmap::IndexMap;

use super::data::{percent, signed};
use super::setting;
use crate::cycle::bridge::{Bridge, Cause, Crossing, FILES_OF};
use crate::error::excerpt;
use crate::pipeline::Pipeline;
use crate::report::escape::capitalised;
use crate::report::{Cell, Format, Table};
use crate::steps::role::Role;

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

/// The change in the advised catch by kind of cause, for readers who do not know the pipeline's keys.
pub fn reasons(bridge: &Bridge, pipeline: &Pipeline) -> Option<Table> {
    let crossing = bridge.quantities.iter().find(|crossing| crossing.quantity == "advised_catch")?;
    let mut parts: IndexMap<String, f64> = IndexMap::new();
    for cause in bridge.causes.iter().filter(|cause| crossing.is_moved_by(cause)) {
        *parts.entry(reason(cause, pipeline)).or_default() += crossing.part(cause);
    }
    let [old, new] = [crossing.old_year, crossing.new_year].map(|year| format!("Advice for {year}"));
    let (old, new) = (format!("{old}, in the last assessment"), format!("{new}, in this one"));
    let rows = [(old, crossing.old)].into_iter().chain(parts).chain([(new, crossing.new)]);
    let table = Table::of("Why the advice changed. Each cause adds its part to the last advice.", rows).column(
        "cause",
        "Cause",
        |row| row.0.clone(),
    );
    Some(table.column("advised_catch", "Catch (t)", |row| row.1).shown_as(crossing.format()).into())
}

fn reason(cause: &Cause, pipeline: &Pipeline) -> String {
    let (owner, key) = cause.name.split_once('.').unwrap_or((&cause.name, ""));
    let words = match pipeline.steps.get(owner).map(|node| Role::of(node.kind)) {
        None if cause.name.starts_with(FILES_OF) => "changes to other input files",
        None if cause.old.is_none() && cause.new.is_none() => &cause.name,
        Some(Role::Data) => "changes to the choice of data",
        Some(Role::Fit(_)) if !key.starts_with("advice.") => "changes to the assessment model",
        Some(Role::Fit(_) | Role::Forecast | Role::Projection) => "changes to the assumptions of the advice",
        Some(Role::ReferencePoints(_)) => "changes to the reference points",
        None if owner == "reference_points" => "changes to the reference points",
        _ => "other changes",
    };
    capitalised(words)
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
