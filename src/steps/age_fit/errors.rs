//! How far a fit of a simulated stock lies from the truth.

use crate::Result;
use crate::models::Quantity;
use crate::models::simulation::Truth;
use crate::numerics::statistics::mean;
use crate::pipeline::Context;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Table};
use crate::steps::draft::Draft;
use crate::steps::fitted::Fitted;
use crate::stock::{AgeTable, Stock, Year, YearSeries};

/// The lower ends of the classes of error in Kizner & Vasilyev's (1997) tables, in per cent.
const CLASSES: [f64; 9] = [70.0, 50.0, 30.0, 10.0, -10.0, -30.0, -50.0, -70.0, f64::NEG_INFINITY];

/// One quantity, as estimated and as it was.
struct Pair<'a> {
    quantity: Quantity,
    estimate: &'a YearSeries,
    truth: &'a YearSeries,
}

impl Pair<'_> {
    fn error(&self, year: Year) -> Option<f64> {
        percent_error(self.estimate.get(year)?, self.truth.get(year)?)
    }

    fn errors(&self) -> impl Iterator<Item = f64> {
        self.estimate.years().iter().filter_map(|year| self.error(year))
    }

    fn last_error(&self) -> Option<f64> {
        self.error(self.estimate.years().last)
    }
}

fn percent_error(estimate: f64, truth: f64) -> Option<f64> {
    (truth > 0.0).then(|| 100.0 * (estimate / truth - 1.0))
}

/// Adds a fit's error against the truth, if its stock is simulated.
pub fn add_errors(draft: &mut Draft, context: &Context, fitted: &Fitted) -> Result<()> {
    let Some(source) = context.inputs.first().and_then(|input| input.lineage().find(|step| step.has::<Truth>())) else {
        return Ok(());
    };
    let (truth, (stock, assessment)) = (source.get::<Truth>()?, fitted.by_age()?);
    let estimated = truth.trends.iter().filter(|trend| trend.quantity != Quantity::Catch);
    let pairs: Vec<Pair> = estimated
        .filter_map(|trend| {
            Some(Pair { quantity: trend.quantity, estimate: fitted.fit.trend(trend.quantity)?, truth: &trend.values })
        })
        .collect();
    let mut by_year = Table::of("Error against the simulated truth (%).", stock.years());
    by_year = by_year.column("year", "Year", |&year| year);
    for pair in &pairs {
        by_year = by_year.column(pair.quantity.name(), pair.quantity.label(), |&year| pair.error(year));
        draft.result(&format!("{}_error_percent", pair.quantity.name()), pair.last_error());
    }
    draft.table("errors", by_year);
    draft.table("error_summary", summary(&pairs));
    let caption = "The share of years (%) in each class of error in stock numbers, by age and in total.";
    draft.table("error_classes", error_classes(caption, stock, &assessment.n, &truth.assessment.n));
    if stock.catch_numbers != truth.catch_numbers {
        let caption = "The share of years (%) in each class of error in the catch data, by age and in total.";
        draft.table("catch_error_classes", error_classes(caption, stock, &stock.catch_numbers, &truth.catch_numbers));
    }
    draft.figure("truth", Figure::new("The estimates beside the simulated truth.", pairs.iter().map(panel)));
    Ok(())
}

fn summary(pairs: &[Pair]) -> Table {
    Table::of("Error against the simulated truth: 100 × (estimate / truth − 1).", pairs)
        .column("quantity", "Quantity", |pair| Cell::named(pair.quantity.name(), pair.quantity.label()))
        .column("last_year", "Last year (%)", |pair| pair.last_error())
        .shown_as(Format::Decimals(1))
        .column("mean", "Mean (%)", |pair| mean(pair.errors()))
        .shown_as(Format::Decimals(1))
        .column("root_mean_square", "Root mean square (%)", |pair| mean(pair.errors().map(|e| e * e)).sqrt())
        .shown_as(Format::Decimals(1))
        .into()
}

fn panel(pair: &Pair) -> Panel {
    Panel::new(pair.quantity.label(), Axis::years(), Axis::from_zero(pair.quantity.heading()))
        .with(Mark::line(pair.truth.iter()).colour(Colour::Black).dashed().label("Truth"))
        .with(Mark::line(pair.estimate.iter()).label("Estimate"))
}

fn class_name(class: usize) -> String {
    match class {
        0 => format!("{} or more", CLASSES[0]),
        _ if CLASSES[class].is_infinite() => format!("below {}", CLASSES[class - 1]),
        _ => format!("from {} to {}", CLASSES[class], CLASSES[class - 1]),
    }
}

/// How often `estimate` departs from `truth` by each class of percentage.
pub fn error_classes(caption: &str, stock: &Stock, estimate: &AgeTable, truth: &AgeTable) -> Table {
    let mut rows = Table::of(caption, 0..CLASSES.len()).column("error", "Error (%)", |&class| class_name(class));
    let each_age = stock.ages().iter().map(|age| (stock.age_label(age), age.into()));
    for (name, ages) in each_age.chain([("total".to_owned(), stock.ages())]) {
        let total = |of: &AgeTable, year| ages.iter().filter_map(|age| of.get(year, age)).sum();
        let errors = stock.years().iter().filter_map(|year| percent_error(total(estimate, year), total(truth, year)));
        let found: Vec<_> = errors.map(|error| CLASSES.iter().position(|&low| error >= low)).collect();
        let share = |&class: &usize| 100.0 * mean(found.iter().map(|&found| f64::from(found == Some(class))));
        rows = rows.column(&name, &name, share).shown_as(Format::Decimals(1));
    }
    rows.into()
}
