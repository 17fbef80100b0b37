//! The weights, maturity and natural mortality that turn numbers into biomass.

use crate::report::Table;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::steps::draft::Draft;
use crate::stock::{Age, AgeTable, Stock};

pub fn add_biology(draft: &mut Draft, stock: &Stock) {
    let all = [
        ("catch_weight", "Weight in the catch", "Catch weight (kg)", &stock.catch_weights),
        ("stock_weight", "Weight in the stock", "Stock weight (kg)", &stock.stock_weights),
        ("maturity", "Maturity", "Proportion mature", &stock.maturity),
        ("natural_mortality", "Natural mortality", "M (per year)", &stock.natural_mortality),
    ];
    let known = || all.iter().filter(|(.., values)| !values.is_blank());
    let year = stock.years().last;
    let mut table = Table::of(format!("Weights, maturity and natural mortality in {year}."), stock.ages().iter())
        .column("age", "Age", |&age| stock.age_label(age));
    for (name, _, heading, values) in known() {
        table = table.column(name, heading, |&age| values.get(year, age));
    }
    draft.exhibit("biology", table);
    let panels = known().filter(|(.., values)| varies(stock, values)).map(|(_, title, heading, values)| {
        Panel::new(*title, Axis::years(), Axis::from_zero(*heading))
            .with_all(stock.ages().iter().map(|age| history(stock, values, age)))
    });
    draft.figure("biology", Figure::new("The biology that changes from year to year, by age.", panels));
}

fn varies(stock: &Stock, values: &AgeTable) -> bool {
    let changes = |age| stock.years().iter().any(|year| values.get(year, age) != values.get(stock.years().last, age));
    stock.ages().iter().any(changes)
}

fn history(stock: &Stock, values: &AgeTable, age: Age) -> Mark {
    let value = |year| values.get(year, age).unwrap_or(f64::NAN);
    Mark::line(stock.years().iter().map(|year| (year, value(year))))
        .colour(Colour::Series(stock.ages().offset(age)))
        .label(format!("Age {}", stock.age_label(age)))
}
