//! The data and results as ICES's Transparent Assessment Framework (TAF) lays them out: a row for each year, under `Year`.

use crate::report::Table;
use crate::steps::fitted::Fitted;
use crate::steps::summary::Timeline;
use crate::stock::{AgeTable, Assessment, Stock};

/// The files, by their paths in the report's folder.
pub fn files(fitted: Option<&Fitted>, timeline: &Timeline) -> Vec<(String, Vec<u8>)> {
    let mut tables = fitted.and_then(|fitted| fitted.by_age().ok()).map(by_age).unwrap_or_default();
    tables.extend(summary(timeline).map(|table| ("output/summary".to_owned(), table)));
    let file = |(name, mut table): (String, Table)| {
        table.columns[0].name = "Year".to_owned();
        (format!("taf/{name}.csv"), table.to_csv())
    };
    tables.into_iter().map(file).collect()
}

fn by_age((stock, assessment): (&Stock, &Assessment)) -> Vec<(String, Table)> {
    let whole = [
        ("data/catage", &stock.catch_numbers),
        ("data/wcatch", &stock.catch_weights),
        ("data/wstock", &stock.stock_weights),
        ("data/maturity", &stock.maturity),
        ("data/natmort", &stock.natural_mortality),
        ("data/propf", &stock.f_before_spawning),
        ("data/propm", &stock.m_before_spawning),
        ("output/natage", &assessment.n),
        ("output/fatage", &assessment.f),
    ];
    let parts = stock.catch_parts.iter().flat_map(|parts| {
        [
            ("data/latage", &parts.landing_numbers),
            ("data/wlandings", &parts.landing_weights),
            ("data/datage", &parts.discard_numbers),
            ("data/wdiscards", &parts.discard_weights),
        ]
    });
    let known = whole.into_iter().chain(parts).filter(|(_, values)| !values.is_blank());
    let tables = known.map(|(name, values)| (name.to_owned(), Table::by_age("", values, |age| stock.age_label(age))));
    let fleets = stock.fleets.iter().map(|fleet| {
        let rate = |year, age| fleet.any_cpue(year, age).unwrap_or(f64::NAN);
        let label = |age| if fleet.group_age() == Some(age) { fleet.age_label(age) } else { stock.age_label(age) };
        (&fleet.name, Table::by_age("", &AgeTable::from_fn(fleet.catch.years(), fleet.catch.ages(), rate), label))
    });
    let indices = stock.biomass_indices.iter().map(|index| {
        let rows = Table::of("", index.values.iter()).column("Year", "", |row| row.0);
        (&index.name, rows.column("Index", "", |row| row.1).into())
    });
    let surveys = (1..).zip(fleets.chain(indices)).map(|(number, (name, table))| (survey_file(number, name), table));
    tables.chain(surveys).collect()
}

/// The number keeps two files apart whose names differ only in what a file's name cannot hold.
fn survey_file(number: usize, name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.flat_map(|word| ["_", word]).collect();
    format!("data/survey_{number}{:.40}", name.to_lowercase())
}

fn summary(timeline: &Timeline) -> Option<Table> {
    let Timeline { recruitment, total_biomass, stock_size, catch, landings, discards, fishing_pressure, .. } = timeline;
    let mut table = Table::of("", timeline.years()?).column("Year", "", |&year| year);
    for track in [recruitment, total_biomass, stock_size, catch, landings, discards, fishing_pressure] {
        let name = match track.name {
            _ if track.is_empty() => continue,
            "recruitment" => "Rec",
            "b_bmsy" => "BBmsy",
            "f_fmsy" => "FFmsy",
            "stock_size" => "Index",
            "fishing_pressure" => "FishingPressure",
            _ => &track.label,
        };
        table = table.column(name, "", |&year| track.get(year));
        for (end, suffix) in ["lo", "hi"].into_iter().enumerate().filter(|_| !track.limits.is_empty()) {
            table = table.column(&format!("{name}_{suffix}"), "", |year| track.limits.get(year).map(|ends| ends[end]));
        }
    }
    Some(table.into())
}
