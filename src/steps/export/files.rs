//! Which Lowestoft file holds what.

use crate::formats::lowestoft::write::{self, Header};
use crate::stock::{AgeTable, Assessment, Span, Stock};

pub struct Exported {
    pub name: String,
    pub holds: String,
    pub text: String,
}

/// A file's name, its index number and what it holds. Numbers above 11 are those that FLR writes.
type Kind<'a> = (&'a str, usize, &'a str);

/// The places of the index.
const LISTED: [&str; 11] =
    ["la.dat", "cn.dat", "cw.dat", "sw.dat", "nm.dat", "mo.dat", "pf.dat", "pm.dat", "fo.dat", "fn.dat", "survey.dat"];

fn file(
    title: &str,
    (name, index_number, holds): Kind,
    years: Span,
    ages: Span,
    body: impl Fn(&Header) -> String,
) -> Exported {
    Exported {
        name: name.into(),
        holds: holds.into(),
        text: body(&Header { title: &format!("{title}: {holds}"), index_number, years, ages }),
    }
}

fn by_age(title: &str, kind: Kind, table: &AgeTable) -> Exported {
    file(title, kind, table.years(), table.ages(), |header| header.table(table))
}

/// The data, without the tables that were never given, and their index.
pub fn of_stock(stock: &Stock, title: &str) -> Vec<Exported> {
    let (years, ages) = (stock.years(), stock.ages());
    // FLR cannot open an index without this file, so it is written even if it is all NA.
    let mut files =
        vec![file(title, ("la.dat", 1, "reported catch (t)"), years, ages, |header| header.column(&stock.landings))];
    let (catch_numbers, catch_weights) =
        (of_caught(stock, &stock.catch_numbers), of_caught(stock, &stock.catch_weights));
    for (kind, table, is_optional) in [
        (("cn.dat", 2, "catch numbers (thousands)"), &catch_numbers, false),
        (("cw.dat", 3, "catch weights (kg)"), &catch_weights, true),
        (("sw.dat", 4, "stock weights (kg)"), &stock.stock_weights, true),
        (("nm.dat", 5, "natural mortality"), &stock.natural_mortality, false),
        (("mo.dat", 6, "proportion mature"), &stock.maturity, true),
        (("pf.dat", 7, "proportion of F before spawning"), &stock.f_before_spawning, false),
        (("pm.dat", 8, "proportion of M before spawning"), &stock.m_before_spawning, false),
    ] {
        files.extend((!is_optional || !table.is_blank()).then(|| by_age(title, kind, table)));
    }
    if let Some(f) = &stock.oldest_age_f {
        files.push(file(title, ("fo.dat", 9, "F on the oldest true age"), years, ages, |header| header.column(f)));
    }
    if let Some(f) = &stock.last_year_f {
        files.push(file(title, ("fn.dat", 10, "F at age in the last year"), years, ages, |header| header.last_row(f)));
    }
    if !stock.fleets.is_empty() || !stock.biomass_indices.is_empty() {
        let text = write::tuning(&format!("{title}: tuning data"), &stock.surveys());
        files.push(Exported { name: "survey.dat".into(), holds: "tuning data".into(), text });
    }
    let places = LISTED.map(|name| files.iter().any(|file| file.name == name).then_some(name));
    files.push(Exported {
        name: "index.dat".into(),
        holds: "the index of the files above".into(),
        text: write::index(title, &places),
    });
    files.extend(of_parts(stock, title));
    files.extend(of_fleets(stock, title));
    files
}

/// SAM wants a landed fraction and both weights even where nothing is discarded.
fn of_parts(stock: &Stock, title: &str) -> Vec<Exported> {
    let (years, ages, parts) = (stock.years(), stock.ages(), stock.catch_parts.as_ref());
    let fraction = AgeTable::from_fn(years, ages, |year, age| match (parts, stock.catch_numbers[(year, age)]) {
        (None, _) | (_, 0.0) => 1.0,
        (Some(parts), catch) => (parts.landing_numbers[(year, age)] / catch).clamp(0.0, 1.0),
    });
    let whole = stock.catch_weights.window(years, ages);
    let weights = [
        (("lw.dat", 3, "landing weights (kg)"), parts.map_or(&whole, |parts| &parts.landing_weights)),
        (("dw.dat", 23, "discard weights (kg)"), parts.map_or(&whole, |parts| &parts.discard_weights)),
    ];
    let numbers = parts.into_iter().flat_map(|parts| {
        [
            (("ln.dat", 2, "landing numbers (thousands)"), &parts.landing_numbers),
            (("dn.dat", 22, "discard numbers (thousands)"), &parts.discard_numbers),
        ]
    });
    let given = weights.into_iter().filter(|(_, table)| !table.is_blank());
    let tables = [(("lf.dat", 1, "landed fraction"), &fraction)].into_iter().chain(given).chain(numbers);
    tables.map(|(kind, table)| by_age(title, kind, &of_caught(stock, table))).collect()
}

/// A table of the catch, without the ages that only a survey has.
fn of_caught(stock: &Stock, table: &AgeTable) -> AgeTable {
    table.window(table.years(), stock.caught_ages())
}

/// The name that SAM gives to a catch fleet's file. Fleets count from 1.
pub fn fleet_file(stem: &str, fleet: usize) -> String {
    format!("{stem}_{fleet:05}.dat")
}

fn of_fleets(stock: &Stock, title: &str) -> Vec<Exported> {
    let mut files = Vec::new();
    for (number, fleet) in (1..).zip(&stock.catch_fleets) {
        let weights = fleet.weights.window(fleet.numbers.years(), fleet.numbers.ages());
        for (stem, index_number, holds, table) in [
            ("cn", 2, "catch numbers (thousands)", &fleet.numbers),
            ("cw", 3, "catch weights (kg)", &weights),
            ("pf", 7, "proportion of F before spawning", &fleet.f_before_spawning),
        ] {
            let (name, holds) = (fleet_file(stem, number), format!("{holds} of {}", fleet.name));
            files.push(by_age(title, (&name, index_number, &holds), table));
        }
    }
    files
}

pub fn of_assessment(assessment: &Assessment, title: &str) -> [Exported; 2] {
    [
        by_age(title, ("f.dat", 12, "estimated fishing mortality"), &assessment.f),
        by_age(title, ("n.dat", 13, "estimated numbers at the start of the year (thousands)"), &assessment.n),
    ]
}
