use super::*;
use crate::models::test_stock::{AGES, simulated};
use crate::models::{Separable, Xsa};

fn peeling(peels: u32) -> Retrospective {
    Retrospective { peels, ..Retrospective::default() }
}

/// The `shake` example of ICES's icesAdvice package.
#[test]
fn rho_matches_the_ices_example() {
    let columns: [&[f64]; 6] = [
        &[0.96, 0.72, 0.82, 0.80, 0.67, 0.74, 0.63, 0.57],
        &[0.95, 0.71, 0.79, 0.75, 0.62, 0.66, 0.52],
        &[0.94, 0.70, 0.78, 0.73, 0.61, 0.63],
        &[0.92, 0.67, 0.73, 0.66, 0.51],
        &[0.89, 0.63, 0.67, 0.54],
        &[0.86, 0.59, 0.60],
    ];
    let peel = |(peel, column): (i32, &[f64])| {
        let values = YearSeries::from_fn(Span::new(2009, 2016 - peel), |year| column[year as usize - 2009]);
        Peel { peel, trends: vec![Trend::new(Quantity::Fbar, values)] }
    };
    let mut peels = Peels { peels: (0..).zip(columns).map(peel).collect(), ..Peels::default() };
    assert!((peels.rho(Quantity::Fbar).unwrap() + 0.2310701).abs() < 1e-7);
    peels.peels.truncate(4);
    assert!((peels.rho(Quantity::Fbar).unwrap() + 0.1873526).abs() < 1e-7);
}

#[test]
fn a_failed_peel_is_reported_and_the_others_go_on() {
    let (mut stock, _) = simulated(0.2);
    stock.fleets[0].catch = stock.fleets[0].catch.window(Span::new(2017, 2020), AGES);
    let model = Xsa::default();
    let result = peeling(3).run(&model, &stock, &model.fit(&stock).unwrap()).unwrap();
    assert_eq!(result.peels.iter().map(|peel| peel.peel).collect::<Vec<_>>(), [0, 1, 2]);
    assert!(result.warnings.iter().any(|warning| warning.starts_with("peel 3 (to 2017) failed")));
    assert!(result.checks.iter().any(|check| check.name == "failed_peels" && !check.passes()));
}

#[test]
fn a_series_that_runs_past_the_catches_is_compared_at_its_own_end() {
    let peel = |peel, last_value| {
        let last = 2021 - peel;
        let values = YearSeries::from_fn(Span::new(2015, last), |year| if year == last { last_value } else { 2.0 });
        Peel { peel, trends: vec![Trend::new(Quantity::BBmsy, values)] }
    };
    let peels = Peels { peels: vec![peel(0, 9.0), peel(1, 3.0), peel(2, 2.5)], ..Peels::default() };
    assert_eq!(peels.rho(Quantity::BBmsy), Some(0.375));
    let at_last_catch = Peels { ends: vec![(Quantity::BBmsy, 2020)], ..peels };
    assert_eq!(at_last_catch.year(&at_last_catch.peels[1], Quantity::BBmsy), Some(2019));
    assert_eq!(at_last_catch.rho(Quantity::BBmsy), Some(0.0));
}

#[test]
fn rho_is_judged_by_the_range_for_the_stocks_life_and_peels_by_the_full_fits_limits() {
    let doubts = |ratio: f64, short_lived, se: Option<f64>| {
        let flat = |last, value| YearSeries::from_fn(Span::new(2015, last), |_| value);
        let mut full = Trend::new(Quantity::Ssb, flat(2020, 1.0));
        full.log_se = se.map(|se| flat(2020, se));
        let peel = Peel { peel: 1, trends: vec![Trend::new(Quantity::Ssb, flat(2019, ratio))] };
        let peels = Peels { peels: vec![Peel { peel: 0, trends: vec![full] }, peel], ..Peels::default() };
        let names = checks::all(&peels, 1, short_lived).into_iter().filter_map(|check| Some(check.warning()?.name));
        names.collect::<Vec<_>>().join(" ")
    };
    assert_eq!([0.84, 0.86, 1.19, 1.21].map(|ratio| doubts(ratio, false, None)), ["rho_ssb", "", "", "rho_ssb"]);
    assert_eq!([0.77, 0.79, 1.29, 1.31].map(|ratio| doubts(ratio, true, None)), ["rho_ssb", "", "", "rho_ssb"]);
    assert_eq!([0.04, 0.05].map(|se| doubts(1.1, false, Some(se))), ["peels_outside_limits", ""]);
}

#[test]
fn the_tuning_window_moves_back_with_each_peel() {
    let ((stock, _), model) = (simulated(0.2), Xsa::default());
    let windowed = Retrospective { tuning_window: Some(8), ..peeling(2) };
    let result = windowed.run(&model, &stock, &model.fit(&stock).unwrap()).unwrap();
    assert!(result.warnings.is_empty());
    for peel in [0, 2] {
        let same = Xsa { tuning_years: Some(Span::new(2013 - peel, 2020 - peel)), ..Xsa::default() };
        let expected = same.fit(&stock.peeled(peel)).unwrap();
        assert_eq!(result.peels[peel as usize].trend(Quantity::Ssb), expected.trend(Quantity::Ssb));
    }
}

#[test]
fn a_failed_full_fit_and_a_lost_fleet_earn_warnings() {
    let ((mut stock, _), model) = (simulated(0.2), Xsa::default());
    let late = stock.fleets[0].in_years(Span::new(2019, 2020)).unwrap();
    stock.fleets.push(crate::stock::Fleet { name: "late".to_owned(), ..late });
    let mut fit = model.fit(&stock).unwrap();
    fit.fail("it drifted".to_owned());
    let warnings = peeling(3).run(&model, &stock, &fit).unwrap().warnings;
    assert!(warnings[0].starts_with("the full fit itself failed") && warnings[0].ends_with("it drifted"));
    assert_eq!(warnings.last().unwrap(), "peels 2, 3: late has no data left, and drops out");
}

#[test]
fn a_check_that_the_full_fit_misses_is_not_repeated_for_each_peel() {
    let (mut stock, _) = simulated(0.2);
    stock.fleets.clear();
    let model: Separable = toml::from_str("reference_age = 3\nterminal_f = 0.3\nterminal_s = 1.0").unwrap();
    let fit = model.fit(&stock).unwrap();
    assert!(fit.warnings.iter().any(|text| text.contains("terminal_f")));
    assert_eq!(peeling(3).run(&model, &stock, &fit).unwrap().warnings, [""; 0]);
}
