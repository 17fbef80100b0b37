//! How often the verdict is right, on simulated stocks: the table of `docs/verdicts.md`.

use rayon::prelude::*;

use crate::Verdict;
use crate::models::sam::Sam;
use crate::models::simulation::{Schedule, Simulated};
use crate::models::{AdHoc, AnyModel, CatchEquation, Isvpa, Model, Quantity, Simulation, Tasacs, Xsa};
use crate::numerics::random::Stream;
use crate::stock::{Span, Stock};

const LAST_YEAR: i32 = 2024;

/// One of a family of stocks, in which F is steady, cut, all but closed or raised in the last one to four years.
fn simulate(number: u64) -> Simulated {
    let mut random = Stream::new(14, number);
    let years = Span::new(LAST_YEAR + 1 - random.pick(&[15, 25, 40]), LAST_YEAR);
    let (level, changed) = (*random.pick(&[0.15, 0.3, 0.5, 0.8]), years.tail(*random.pick(&[1, 2, 3, 4])));
    let change = [1.0, 0.4, 0.02, 2.0][number as usize % 4];
    let f = years.iter().map(|year| if changed.contains(year) { level * change } else { level });
    let survey_noise = *random.pick(&[0.1, 0.2, 0.4, 0.6]);
    let simulation = Simulation {
        years,
        ages: Span::new(1, *random.pick(&[7, 9, 12])),
        plus_group: true,
        catch_equation: CatchEquation::Baranov,
        f: Some(Schedule::List(f.collect())),
        catch_noise: *random.pick(&[0.05, 0.1, 0.2]),
        surveys: *random.pick(&[1, 2]),
        survey_years: Some(years.tail(*random.pick(&[6, 10, 20, 40]))),
        survey_noise,
        survey_year_effect: survey_noise * random.pick(&[0.0, 0.5]),
        survey_time: *random.pick(&[0.0, 0.5]),
        ..Simulation::default()
    };
    simulation.generate(number).unwrap()
}

/// A fit's last SSB over the truth, and whether it is doubted. `None` if the model refuses the stock.
fn judge(model: &AnyModel<Stock>, number: u64) -> Option<(f64, bool)> {
    let Simulated { stock, truth } = simulate(number);
    let fit = model.fit(&stock).ok()?;
    let ratio = fit.trend(Quantity::Ssb)?[LAST_YEAR] / truth.assessment.ssb(&stock, LAST_YEAR);
    Some((ratio, fit.verdict() != Verdict::Sound))
}

/// How many fits are doubted, and how many there are: of those twofold off, and of those within 15%.
fn count(model: &AnyModel<Stock>, stocks: u64) -> [(usize, usize); 2] {
    let fits: Vec<(f64, bool)> = (0..stocks).into_par_iter().filter_map(|number| judge(model, number)).collect();
    let classes: [fn(f64) -> bool; 2] = [|ratio| !(0.5..=2.0).contains(&ratio), |ratio| (ratio - 1.0).abs() <= 0.15];
    classes.map(|is_in| {
        let fits = fits.iter().filter(|fit| is_in(fit.0));
        (fits.clone().filter(|fit| fit.1).count(), fits.count())
    })
}

fn meets_the_aim([bad, good]: [(usize, usize); 2]) -> bool {
    10 * bad.0 >= 9 * bad.1 && 5 * good.0 <= good.1
}

#[test]
fn xsa_is_doubted_where_it_is_far_off_and_seldom_where_it_is_close() {
    let counts = count(&AnyModel::new(Xsa::default()), 100);
    assert!(counts.iter().all(|count| count.1 >= 15) && meets_the_aim(counts), "{counts:?}");
}

/// Prints a model's row of the table, and says whether it meets the aim.
fn row(name: &str, model: &AnyModel<Stock>, stocks: u64) -> bool {
    let counts = count(model, stocks);
    let [bad, good] = counts.map(|(part, all)| format!("{part} of {all}"));
    println!("| {name} | {bad} | {good} |");
    meets_the_aim(counts)
}

#[test]
#[ignore = "fits each model to 400 stocks or more"]
fn verdicts_table_of_the_vpas() {
    let models = [
        ("XSA", AnyModel::new(Xsa::default()), 400),
        ("Ad hoc tuning", AnyModel::new(AdHoc::default()), 400),
        // It is so seldom twofold off that 400 stocks give only five such fits.
        ("TASACS", AnyModel::new(Tasacs::default()), 1600),
        ("ISVPA", AnyModel::new(Isvpa::default()), 400),
    ];
    assert_eq!(models.map(|(name, model, stocks)| row(name, &model, stocks)), [true; 4]);
}

#[test]
#[ignore = "fits SAM to 4,000 stocks"]
fn verdicts_table_of_sam() {
    assert!(row("SAM", &AnyModel::new(Sam::default()), 4000));
}
