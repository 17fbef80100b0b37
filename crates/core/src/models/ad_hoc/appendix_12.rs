//! The guide's example run, from catches and catch rates rebuilt out of its printed F and residuals.

use super::AdHoc;
use crate::models::catch_equation::caught_share;
use crate::numerics::exp;
use crate::stock::{AgeTable, Fleet, Span, Stock, Timing};

const YEARS: Span = Span::new(1981, 1991);
const AGES: Span = Span::new(1, 6);

/// By age, from 1982.
const F: [[f64; 10]; 6] = [
    [0.141, 0.231, 0.314, 0.230, 0.227, 0.377, 0.560, 0.243, 0.247, 0.218],
    [0.905, 0.682, 0.622, 0.908, 0.862, 0.837, 0.935, 1.211, 0.951, 1.039],
    [0.892, 0.895, 0.824, 0.959, 0.915, 0.979, 0.981, 1.380, 1.290, 1.218],
    [0.981, 0.925, 0.834, 0.826, 0.840, 1.072, 1.006, 1.104, 1.264, 1.177],
    [1.033, 0.831, 0.915, 0.813, 1.003, 0.900, 1.083, 1.174, 1.359, 1.292],
    [0.969, 0.884, 0.857, 0.866, 0.919, 0.984, 1.023, 1.219, 1.304, 1.229],
];
/// Ages 1 to 5, from 1981.
const UK: [&[f64]; 5] = [
    &[-0.25, -0.58, -0.47, 0.13, -0.13, -0.82, 0.42, 0.83, 0.12, 0.03, 0.40],
    &[0.53, 0.10, -0.29, 0.00, -0.02, -0.56, -0.44, 0.10, 0.69, 0.09, -0.09],
    &[0.36, 0.32, 0.17, -0.11, -0.34, -0.44, -0.16, -0.32, 0.29, 0.64, -0.24],
    &[0.52, 0.14, 0.26, -0.09, -0.31, -0.34, -0.69, -0.02, -0.01, 0.50, 0.24],
    &[0.23, 0.69, 0.20, 0.09, -0.29, -0.14, -0.78, -0.22, 0.38, 0.28, -0.19],
];
/// Ages 2 to 5, from 1984.
const NI: [&[f64]; 4] = [
    &[-0.30, -0.03, 0.29, -0.12, 0.00, -0.38, 0.49, 0.03],
    &[0.12, -0.09, 0.14, 0.02, 0.10, -0.20, -0.10, 0.02],
    &[0.18, -0.16, 0.10, 0.20, 0.09, -0.41, 0.11, -0.10],
    &[0.25, -0.13, 0.27, 0.03, -0.05, -0.46, 0.09, 0.03],
];

/// No printed statistic but ln q depends on the size of a cohort, or on F in 1981, which repeats 1982's here.
fn stock() -> Stock {
    let f = AgeTable::from_fn(YEARS, AGES, |year, age| F[AGES.offset(age)][YEARS.offset(year).saturating_sub(1)]);
    let catch = AgeTable::from_fn(YEARS, AGES, |year, age| {
        let before: f64 = (1..6).filter_map(|back| f.get(year - back, age - back)).map(|f| f + 0.2).sum();
        exp(8.0 - before) * caught_share(f[(year, age)], 0.2)
    });
    let fleet = |name, first_year, first_age, residuals: &[&[f64]]| {
        let (years, ages) = (Span::new(first_year, YEARS.last), Span::new(first_age, 5));
        let cpue = AgeTable::from_fn(years, ages, |year, age| {
            exp(residuals[ages.offset(age)][years.offset(year)]) * catch[(year, age)] / f[(year, age)]
        });
        Fleet::new(name, Timing { start: 0.0, end: 1.0 }, cpue)
    };
    let fleets = vec![fleet("UK", 1981, 1, &UK), fleet("NI", 1984, 2, &NI)];
    Stock { fleets, ..Stock::new(catch, AgeTable::filled(YEARS, AGES, 0.2)) }
}

/// The tolerances allow for residuals printed to two decimals.
#[test]
fn the_default_settings_reproduce_the_printed_statistics() {
    let (_, found) = AdHoc::default().fit_with_diagnostics(&stock()).unwrap();
    let near = |found: f64, printed: f64, tolerance: f64| {
        assert!((found - printed).abs() < tolerance, "{found} for {printed}");
    };
    let by_age = [
        [0.218, 0.489, 0.0],
        [1.039, 0.233, 0.0547],
        [1.218, 0.118, 0.0811],
        [1.177, 0.189, 0.141],
        [1.292, 0.208, 0.0908],
    ];
    for (age, [f, int_se, ext_se]) in found.ages.iter().zip(by_age) {
        near(age.f / f, 1.0, 0.01);
        near(age.combined.unwrap().int_se, int_se, 0.003);
        near(age.combined.unwrap().ext_se, ext_se, 0.003);
    }
    let by_fleet = [
        [0.489, 0.1466, 0.0861, 0.0416, 0.148],
        [0.370, 1.1395, 0.0041, 0.0383, 0.112],
        [0.358, 1.5558, -0.0071, 0.0369, 0.108],
        [0.369, 0.9281, 0.0007, 0.0382, 0.112],
        [0.396, 1.5575, -0.0329, 0.0395, 0.120],
        [0.300, 1.0071, 0.0351, 0.0462, 0.102],
        [0.124, 1.1897, -0.0197, 0.0184, 0.042],
        [0.220, 1.3071, -0.0278, 0.0335, 0.074],
        [0.244, 1.2497, -0.0313, 0.0371, 0.083],
    ];
    assert_eq!((found.ages.len(), found.fleets.len()), (by_age.len(), by_fleet.len()));
    for (fleet, [se, raised_f, slope, slope_se, intercept_se]) in found.fleets.iter().zip(by_fleet) {
        near(exp(fleet.raised.unwrap().ln_f) / raised_f, 1.0, 0.01);
        near(fleet.catchability.se, se, 0.003);
        near(fleet.catchability.slope, slope, 0.001);
        near(fleet.catchability.slope_se, slope_se, 0.001);
        near(fleet.catchability.intercept_se, intercept_se, 0.002);
    }
}
