//! The 17 tables of VPA 3.1's output menu: Darby & Flatman (1994), §11.

use super::means::{reference_f, reference_name, relative_f};
use crate::models::{Fit, Quantity};
use crate::report::Table;
use crate::steps::draft::Draft;
use crate::stock::{Age, AgeTable, Assessment, Stock, Year};

/// In the menu's order.
const NAMES: [&str; 17] = [
    "catch_numbers",
    "catch_weights",
    "stock_weights",
    "natural_mortality",
    "maturity",
    "m_before_spawning",
    "f_before_spawning",
    "f",
    "relative_f",
    "n",
    "spawning_numbers",
    "biomass",
    "spawning_biomass",
    "biomass_sop",
    "spawning_biomass_sop",
    "summary_no_sop",
    "summary_sop",
];

/// The means that VPA 3.1 prints on a table, by the table's number.
const MEANS: [(u32, &str); 4] = [(8, "mean_f"), (8, "f_means"), (9, "f_means"), (10, "n_means")];

/// Adds all but `f` and `n`.
pub fn add_tables(draft: &mut Draft, stock: &Stock, fit: &Fit, assessment: &Assessment) {
    let mut add = |number: usize, caption: &str, value: &dyn Fn(Year, Age) -> f64| {
        let values = AgeTable::from_fn(stock.years(), stock.ages(), value);
        draft.table(NAMES[number - 1], Table::by_age(caption, &values, |age| stock.age_label(age)));
    };
    for (number, caption, data) in [
        (1, "Catch in numbers at age (thousands).", &stock.catch_numbers),
        (2, "Mean weight at age in the catch (kg).", &stock.catch_weights),
        (3, "Mean weight at age in the stock (kg).", &stock.stock_weights),
        (4, "Natural mortality at age.", &stock.natural_mortality),
        (5, "Proportion mature at age.", &stock.maturity),
        (6, "Proportion of M before spawning.", &stock.m_before_spawning),
        (7, "Proportion of F before spawning.", &stock.f_before_spawning),
    ] {
        add(number, caption, &|year, age| data[(year, age)]);
    }
    let relative = relative_f(stock, assessment);
    let biomass = |year, age| assessment.n[(year, age)] * stock.stock_weights[(year, age)];
    let spawning = |year, age| assessment.spawning_biomass(stock, year, age);
    add(9, &format!("F at age, relative to the year's {}.", reference_name(stock)), &|year, age| relative[(year, age)]);
    add(11, "Spawning numbers at spawning time (thousands).", &|year, age| assessment.spawners(stock, year, age));
    add(12, "Stock biomass at age at the start of the year (t).", &biomass);
    add(13, "Spawning biomass at age at spawning time (t).", &spawning);
    add(14, "Stock biomass at age at the start of the year, with SOP correction (t).", &|year, age| {
        biomass(year, age) * sop_factor(stock, year)
    });
    add(15, "Spawning biomass at age at spawning time, with SOP correction (t).", &|year, age| {
        spawning(year, age) * sop_factor(stock, year)
    });
    draft.table(NAMES[15], summary(stock, fit, assessment, false));
    draft.table(NAMES[16], summary(stock, fit, assessment, true));
    let shown = shown(stock);
    if !shown.is_empty() {
        draft.result("shown_tables", shown);
    }
}

/// The reported weight of the catch over the sum of products, where both are known.
fn sop_factor(stock: &Stock, year: Year) -> f64 {
    stock.landings.get(year).map_or(f64::NAN, |landings| landings / stock.sum_of_products(year))
}

fn summary(stock: &Stock, fit: &Fit, assessment: &Assessment, corrected: bool) -> Table {
    let value = |quantity, year| fit.trend(quantity).and_then(|trend| trend.get(year)).unwrap_or(f64::NAN);
    let biomass = |quantity, year| value(quantity, year) * if corrected { sop_factor(stock, year) } else { 1.0 };
    let caption = format!("Stock summary {} SOP correction.", if corrected { "with" } else { "without" });
    let mut table = Table::of(caption, stock.years())
        .column("year", "Year", |&year| year)
        .column("recruitment", &Quantity::Recruitment.heading(), |&year| value(Quantity::Recruitment, year))
        .column("tsb", &Quantity::Tsb.heading(), |&year| biomass(Quantity::Tsb, year))
        .column("ssb", &Quantity::Ssb.heading(), |&year| biomass(Quantity::Ssb, year))
        .column("catch", &Quantity::Catch.heading(), |&year| value(Quantity::Catch, year))
        .column("yield_ssb", "Yield/SSB", |&year| value(Quantity::Catch, year) / biomass(Quantity::Ssb, year));
    if corrected {
        table = table.column("sop_factor", "SOP factor", |&year| sop_factor(stock, year));
    }
    table.column("reference_f", &reference_name(stock), |&year| reference_f(stock, assessment, year)).into()
}

/// The tables that the user asked a report to add. Every fit's own section has `f` and `n`.
fn shown(stock: &Stock) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (number, name) in (1..).zip(NAMES).filter(|&(number, _)| stock.table_options.shows(number)) {
        names.extend(Some(name).filter(|name| !matches!(*name, "f" | "n")));
        for (_, means) in MEANS.into_iter().filter(|means| means.0 == number) {
            names.extend(Some(means).filter(|means| !names.contains(means)));
        }
    }
    names
}
