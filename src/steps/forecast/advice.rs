//! The table of catch scenarios: in full for the CSV file, and rounded as on an ICES advice sheet.

use indexmap::IndexMap;
use serde::Serialize;

use crate::analysis::Interval;
use crate::analysis::forecast::{Cause, Forecast, Outlook, Projection, Spread, TargetsMet};
use crate::report::{Cell, Format, Table};
use crate::steps::advised::change;
use crate::steps::draft::Draft;

/// One scenario in the advice year. Changes are in percent.
#[derive(Serialize)]
pub struct Row {
    pub basis: String,
    #[serde(skip)]
    title: String,
    pub catch: f64,
    pub landings: Option<f64>,
    pub discards: Option<f64>,
    pub fbar: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    landings_fbar: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    surviving_discards: Option<f64>,
    f_multiplier: Option<f64>,
    ssb: f64,
    ssb_next: f64,
    pub ssb_change: Option<f64>,
    pub tac_change: Option<f64>,
    pub advice_change: Option<f64>,
    /// That SSB is below Blim in the year after.
    pub risk: Option<f64>,
    reached: bool,
    #[serde(skip)]
    spread: Option<Spread>,
}

/// A projection's basis, with what overrode its target in its first year.
pub fn basis(projection: &Projection) -> String {
    projection.basis.clone() + projection.first().cause.note()
}

/// A scenario's row in the report. It has its name too only where another row has the same basis.
pub fn title(outlook: &Outlook, name: &str, projection: &Projection) -> String {
    let own = basis(projection);
    let is_shared = outlook.scenarios.values().filter(|other| basis(other) == own).count() > 1;
    if is_shared { format!("{own} ({})", name.replace('_', " ")) } else { own }
}

pub fn rows<'a>(settings: &Forecast, outlook: &'a Outlook) -> IndexMap<&'a str, Row> {
    let row = |name: &str, projection: &Projection| {
        let (year, spread) = (projection.first(), projection.spreads.first());
        Row {
            basis: basis(projection),
            title: title(outlook, name, projection),
            catch: year.catch,
            landings: outlook.has_discards.then_some(year.landings),
            discards: outlook.has_discards.then_some(year.discards()),
            fbar: year.fbar,
            landings_fbar: year.landings_fbar,
            surviving_discards: settings.discard_survival.map(|_| year.surviving_discards),
            f_multiplier: Some(year.fbar / outlook.status_quo).filter(|multiplier| multiplier.is_finite()),
            ssb: year.ssb,
            ssb_next: year.ssb_next,
            ssb_change: change(year.ssb_next, Some(year.ssb)),
            tac_change: change(year.catch, settings.last_tac),
            advice_change: change(year.catch, settings.last_advice),
            risk: spread.and_then(|spread| spread.ssb_next.risk),
            reached: year.cause != Cause::OutOfReach,
            spread: spread.cloned(),
        }
    };
    outlook.scenarios.iter().map(|(name, projection)| (name.as_str(), row(name, projection))).collect()
}

impl Row {
    fn discards_fbar(&self) -> Option<f64> {
        Some(self.fbar - self.landings_fbar?)
    }

    fn dead_discards(&self) -> Option<f64> {
        Some(self.discards? - self.surviving_discards?)
    }
}

type Value = fn(&Row) -> Option<f64>;

/// Weights are whole tonnes, unless the stock is so small that this would hide it.
pub fn tonnes(outlook: &Outlook) -> Format {
    if outlook.intermediate.first().ssb >= 100.0 { Format::Decimals(0) } else { Format::Significant }
}

pub fn add_tables(draft: &mut Draft, settings: &Forecast, outlook: &Outlook) {
    let mut rows = rows(settings, outlook);
    let scenarios = full_table(&rows, outlook.advice_year);
    draft.lock_table("scenarios", &scenarios, Some("scenario"), &["catch", "ssb_next"]);
    draft.table("scenarios", scenarios);
    rows.sort_by(|a, _, b, _| (*a != outlook.advice).cmp(&(*b != outlook.advice)));
    draft.exhibit("advice", sheet_table(&rows, outlook));
}

fn full_table(rows: &IndexMap<&str, Row>, year: i32) -> Table {
    let mut table = Table::of(format!("Catch scenarios for {year}."), rows)
        .column("scenario", "Scenario", |row| *row.0)
        .column("catch", &format!("Catch {year} (t)"), |row| row.1.catch)
        .column("fbar", &format!("Fbar {year}"), |row| row.1.fbar)
        .column("ssb", &format!("SSB {year} (t)"), |row| row.1.ssb)
        .column("ssb_next", &format!("SSB {} (t)", year + 1), |row| row.1.ssb_next)
        .column("reached", "Target reached", |row| row.1.reached);
    let more: [(&str, Value); 7] = [
        ("landings", |row| row.landings),
        ("discards", |row| row.discards),
        ("f_multiplier", |row| row.f_multiplier),
        ("ssb_change", |row| row.ssb_change),
        ("tac_change", |row| row.tac_change),
        ("advice_change", |row| row.advice_change),
        ("risk", |row| row.risk),
    ];
    for (name, value) in more {
        table = table.column(name, name, |row| value(row.1)).csv_only();
    }
    type Of = fn(&Spread) -> &Interval;
    let intervals: [(&str, Of); 4] = [
        ("catch", |s| &s.catch),
        ("fbar", |s| &s.fbar),
        ("ssb", |s| &s.ssb.interval),
        ("ssb_next", |s| &s.ssb_next.interval),
    ];
    for (name, of) in intervals.into_iter().filter(|_| rows.values().any(|row| row.spread.is_some())) {
        table = table.column(&format!("{name}_lower"), "", |row| row.1.spread.as_ref().map(|s| of(s).lower)).csv_only();
        table = table.column(&format!("{name}_upper"), "", |row| row.1.spread.as_ref().map(|s| of(s).upper)).csv_only();
    }
    table = table.column("basis", "Basis", |row| row.1.basis.clone()).csv_only();
    let parts: [(&str, Value); 4] = [
        ("landings_fbar", |row| row.landings_fbar),
        ("discards_fbar", Row::discards_fbar),
        ("dead_discards", Row::dead_discards),
        ("surviving_discards", |row| row.surviving_discards),
    ];
    for (name, value) in parts.into_iter().filter(|(_, value)| rows.values().any(|row| value(row).is_some())) {
        table = table.column(name, name, |row| value(row.1)).csv_only();
    }
    table.into()
}

/// It has only the columns that some scenario can fill.
fn sheet_table(rows: &IndexMap<&str, Row>, outlook: &Outlook) -> Table {
    let (year, next, tonnes) = (outlook.advice_year, outlook.advice_year + 1, tonnes(outlook));
    let columns: [(&str, String, Value, Format); 13] = [
        ("catch", format!("Total catch ({year})"), |row| Some(row.catch), tonnes),
        ("landings", format!("Landings ({year})"), |row| row.landings, tonnes),
        (
            "discards",
            format!("Discards ({year})"),
            |row| row.discards.filter(|_| row.surviving_discards.is_none()),
            tonnes,
        ),
        ("dead_discards", format!("Dead discards ({year})"), Row::dead_discards, tonnes),
        ("surviving_discards", format!("Surviving discards ({year})"), |row| row.surviving_discards, tonnes),
        ("fbar", format!("F ({year})"), |row| Some(row.fbar), Format::Ices),
        ("landings_fbar", format!("F of landings ({year})"), |row| row.landings_fbar, Format::Ices),
        ("discards_fbar", format!("F of discards ({year})"), Row::discards_fbar, Format::Ices),
        ("ssb_next", format!("SSB ({next})"), |row| Some(row.ssb_next), tonnes),
        ("ssb_change", "% SSB change".to_owned(), |row| row.ssb_change, Format::IcesPercent),
        ("tac_change", "% TAC change".to_owned(), |row| row.tac_change, Format::IcesPercent),
        ("advice_change", "% advice change".to_owned(), |row| row.advice_change, Format::IcesPercent),
        ("risk", format!("P(SSB\u{a0}<\u{a0}Blim) ({next})"), |row| row.risk, Format::Percent(1)),
    ];
    let medians =
        if outlook.premises.targets_met == TargetsMet::ByPoint { "" } else { " Each figure is a median of draws." };
    let caption = format!(
        "Catch scenarios for {year}, with the advised one first. Weights are in tonnes. The change in SSB is from {year} \
         to {next}.{medians}"
    );
    let mut table = Table::of(caption, rows).column("scenario", "Scenario", |row| *row.0).csv_only();
    table = table.column("basis", "Basis", |row| Cell::named(&row.1.basis, &row.1.title));
    for (name, heading, value, format) in columns {
        if rows.values().any(|row| value(row).is_some()) {
            table = table.column(name, &heading, |row| value(row.1)).shown_as(format);
        }
    }
    table.into()
}
