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
    let mut simulation = simulation;
    if std::env::var("ALT").is_ok() {
        let s = &mut simulation;
        let a = *random.pick(&[5, 6, 8, 10, 15]);
        s.ages = Span::new(1, a);
        s.plus_group = *random.pick(&[true, false]);
        s.catch_equation = CatchEquation::Pope;
        s.catch_noise = *random.pick(&[0.0, 0.1, 0.3]);
        s.survey_noise = *random.pick(&[0.0, 0.15, 0.3, 0.5, 0.8]);
        s.survey_year_effect = *random.pick(&[0.0, 0.0, 0.3]);
        s.survey_years = Some(years.tail(*random.pick(&[4, 5, 8, 30])));
        s.survey_ages = Some(Span::new(1, *random.pick(&[a - 1, a - 1, a / 2 + 1])));
        s.natural_mortality = Schedule::Constant(*random.pick(&[0.1, 0.2, 0.5]));
        let ch = [1.0, 0.25, 0.1, 1.8][number as usize % 4];
        s.f =
            Some(Schedule::List(years.iter().map(|y| if changed.contains(y) { level * ch } else { level }).collect()));
    } // TEMPORARY
    if std::env::var("SHOW").is_ok_and(|s| s.split(',').any(|s| s == number.to_string())) {
        let g = simulation.generate(number).unwrap();
        let fit = Tasacs::default().fit(&g.stock).unwrap();
        let a = fit.assessment.as_ref().unwrap();
        let s = &simulation;
        eprintln!(
            "SHOW {number} {:?} {:?} {:?} plus {} M {:?} cn {} sn {} lvl {level} {changed}\nSHOW {:?}\nSHOW {:?}",
            s.ages,
            s.survey_ages,
            s.survey_years,
            s.plus_group,
            s.natural_mortality,
            s.catch_noise,
            s.survey_noise,
            s.ages
                .iter()
                .map(|x| format!("{:.2}", a.n[(2024, x)] / g.truth.assessment.n[(2024, x)]))
                .collect::<Vec<_>>(),
            fit.warnings
        );
    } // TEMPORARY
    simulation.generate(number).unwrap()
}

/// A fit's last SSB over the truth, and whether it is doubted. `None` if the model refuses the stock.
fn judge(model: &AnyModel<Stock>, number: u64) -> Option<(f64, bool)> {
    let Simulated { stock, truth } = simulate(number);
    let mut fit = model.fit(&stock).ok()?;
    super::by_age(&mut fit, &stock); // TEMPORARY
    let ratio = fit.trend(Quantity::Ssb)?[LAST_YEAR] / truth.assessment.ssb(&stock, LAST_YEAR);
    if std::env::var("DUMP").is_ok() {
        let c: Vec<String> = fit
            .checks
            .iter()
            .map(|c| format!("{}={}={}", c.name, c.value.unwrap_or(f64::NAN), u8::from(!c.passes())))
            .collect();
        eprintln!("DUMP {number} {ratio} {} {}", u8::from(fit.failure.is_some()), c.join(" "));
    } // TEMPORARY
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

#[test]
#[ignore = "fits each model to 400 stocks"]
fn verdicts_table() {
    let models = [
        ("XSA", AnyModel::new(Xsa::default())),
        ("Ad hoc tuning", AnyModel::new(AdHoc::default())),
        ("TASACS", AnyModel::new(Tasacs::default())),
        ("ISVPA", AnyModel::new(Isvpa::default())),
        ("SAM", AnyModel::new(Sam::default())),
    ];
    println!("| Model | Twofold off, and doubted | Within 15%, and doubted |\n|---|--:|--:|");
    let row = |(name, model): (&str, AnyModel<Stock>)| {
        let n = std::env::var(format!("N_{}", &name[..1])).map_or(400, |n| n.parse().unwrap());
        eprintln!("MODEL {name}"); // TEMPORARY
        let counts = count(&model, n);
        let [bad, good] =
            counts.map(|(part, all)| format!("{part} of {all} ({:.0}%)", 100.0 * part as f64 / all as f64));
        println!("| {name} | {bad} | {good} |");
        meets_the_aim(counts)
    };
    assert_eq!(models.map(row), [true; 5]);
}
