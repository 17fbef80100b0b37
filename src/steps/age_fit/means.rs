//! The means of the F and N tables: Darby & Flatman (1994), §6.4 and Appendix 2.

use crate::numerics::statistics::{geometric_mean, mean};
use crate::report::Table;
use crate::steps::draft::Draft;
use crate::stock::{Age, AgeTable, Assessment, Span, Stock, Year};

/// Adds `mean_f`, `f_means` and `n_means`.
pub fn add_tables(draft: &mut Draft, stock: &Stock, assessment: &Assessment) {
    let (years, options) = (stock.years(), &stock.table_options);
    draft.table("mean_f", mean_f(stock, assessment));

    let relative = relative_f(stock, assessment);
    let f_means = by_range_and_age("Mean F and relative F at age.", stock, &options.f_mean_years, years.tail(3))
        .column("f", "F", |&(years, age)| mean(at_age(&assessment.f, years, age)))
        .column("relative_f", "Relative F", |&(years, age)| mean(at_age(&relative, years, age)));
    draft.table("f_means", f_means);

    let converged = Span::new(years.first, (years.last - 2).max(years.first));
    let n_means = by_range_and_age("Mean numbers at age (thousands).", stock, &options.n_mean_years, converged)
        .column("geometric", "Geometric mean", |&(years, age)| geometric_mean(at_age(&assessment.n, years, age)))
        .column("arithmetic", "Arithmetic mean", |&(years, age)| mean(at_age(&assessment.n, years, age)));
    draft.table("n_means", n_means);
}

fn at_age(table: &AgeTable, years: Span, age: Age) -> impl Iterator<Item = f64> {
    years.iter().map(move |year| table.get(year, age).unwrap_or(f64::NAN))
}

fn by_range_and_age(
    caption: &str,
    stock: &Stock,
    asked: &Option<Vec<Span>>,
    default: Span,
) -> crate::report::Rows<(Span, Age)> {
    let ranges = asked.clone().unwrap_or(vec![default]);
    Table::of(caption, ranges.into_iter().flat_map(|years| stock.ages().iter().map(move |age| (years, age))))
        .column("first_year", "From", |row| row.0.first)
        .column("last_year", "To", |row| row.0.last)
        .column("age", "Age", |row| stock.age_label(row.1))
}

fn weighted_ages(stock: &Stock) -> Span {
    stock.table_options.weighted_f_ages.unwrap_or(stock.ages())
}

/// The mean F by which a year is described.
pub fn reference_f(stock: &Stock, assessment: &Assessment, year: Year) -> f64 {
    match stock.table_options.is_catch_weighted() {
        true => assessment.catch_weighted_f(stock, year, weighted_ages(stock)),
        false => assessment.fbar(stock, year),
    }
}

pub fn reference_name(stock: &Stock) -> String {
    if stock.table_options.is_catch_weighted() { "FBARC".to_owned() } else { format!("Fbar {}", stock.fbar_ages) }
}

/// Missing in a year whose reference F is zero.
pub fn relative_f(stock: &Stock, assessment: &Assessment) -> AgeTable {
    let references: Vec<f64> = stock.years().iter().map(|year| reference_f(stock, assessment, year)).collect();
    AgeTable::from_fn(stock.years(), stock.ages(), |year, age| match references[stock.years().offset(year)] {
        0.0 => f64::NAN,
        reference => assessment.f[(year, age)] / reference,
    })
}

fn mean_f(stock: &Stock, assessment: &Assessment) -> Table {
    let (ages, selection) = (weighted_ages(stock), selection(stock, assessment));
    let caption = format!(
        "Mean F. Over ages {ages}, FBARC is weighted by the catch per recruit, FBARP by the numbers per recruit, and \
         FBARS by the exploitation pattern."
    );
    let mut table = Table::of(caption, stock.years()).column("year", "Year", |&year| year);
    table = table.column("fbar", &format!("Fbar {}", stock.fbar_ages), |&year| assessment.fbar(stock, year));
    for ages in &stock.table_options.other_fbar_ages {
        table = table.column(&format!("fbar_{}_{}", ages.first, ages.last), &format!("Fbar {ages}"), |&year| {
            mean(ages.iter().map(|age| assessment.f[(year, age)]))
        });
    }
    table
        .column("fbarc", "FBARC", |&year| assessment.catch_weighted_f(stock, year, ages))
        .column("fbarp", "FBARP", |&year| assessment.population_weighted_f(stock, year, ages))
        .column("fbars", "FBARS", |&year| {
            assessment.pattern_weighted_f(year, ages, |age| selection[stock.ages().offset(age)])
        })
        .into()
}

/// The pattern of FBARS. The default's scale makes FBARS equal to Fbar in a year that has that pattern.
fn selection(stock: &Stock, assessment: &Assessment) -> Vec<f64> {
    stock.table_options.selection.clone().unwrap_or_else(|| {
        let recent = |age| mean(at_age(&assessment.f, stock.years().tail(3), age));
        let unit = mean(stock.fbar_ages.iter().map(recent));
        stock.ages().iter().map(|age| recent(age) / unit).collect()
    })
}
