use super::*;
use crate::models::Quantity;
use crate::models::production::MsyRule;
use crate::numerics::random::Stream;
use crate::numerics::{exp, ln};
use crate::stock::{Series, Span, YearSeries};

const YEARS: Span = Span::new(1986, 2020);

/// A Schaefer stock with K = 1000 and MSY = 100 that is fished down and recovers, and its B/Bmsy at the end.
fn simulated(catch_unit: f64, index_unit: f64) -> (ProductionData, f64) {
    let (mut random, mut biomass) = (Stream::new(3, 0), 900.0);
    let (mut catch, mut index) = (YearSeries::from_fn(YEARS, |_| 0.0), YearSeries::from_fn(YEARS, |_| 0.0));
    for year in YEARS {
        let phase = f64::from(year - 2003) / 8.0;
        let f = (0.06 + 0.34 * exp(-phase * phase)) * exp(0.1 * random.normal());
        index[year] = index_unit * biomass * exp(0.08 * random.normal());
        for _ in 0..16 {
            catch[year] += catch_unit * f * biomass / 16.0;
            biomass *= exp((0.4 * (1.0 - biomass / 1000.0) - f) / 16.0 + 0.01 * random.normal());
        }
    }
    let series = vec![Series::catches("catch", catch), Series::index("survey", index, 0.0)];
    (ProductionData::new(YEARS, series), biomass / 500.0)
}

fn quick() -> Spict {
    Spict { n: Some(2.0), steps_per_year: 4, starts: 0, ..Spict::default() }
}

#[test]
fn it_recovers_a_simulated_stock() {
    let (data, b_bmsy) = simulated(1.0, 0.01);
    let solution = Spict { starts: 3, ..quick() }.solve(&data, None).unwrap();
    for (name, truth) in [("m", 100.0), ("k", 1000.0), ("b_bmsy", b_bmsy)] {
        let estimate = solution.estimates.get(name);
        assert!((estimate.ln - ln(truth)).abs() < 3.0 * estimate.sd && estimate.sd < 0.25, "{name}: {estimate:?}");
    }
    assert_eq!(solution.fit().verdict(), crate::Verdict::Sound);
}

#[test]
fn changing_units_changes_no_ratio() {
    let fits = [(1.0, 0.01), (1e6, 1e-5)].map(|(catch, index)| quick().fit(&simulated(catch, index).0).unwrap());
    for quantity in [Quantity::BBmsy, Quantity::FFmsy] {
        let [one, other] = fits.each_ref().map(|fit| fit.trend(quantity).unwrap());
        assert!(one.iter().all(|(year, value)| (other[year] / value - 1.0).abs() < 1e-4));
    }
}

#[test]
fn foxs_curve_is_the_limit_of_the_others() {
    let loss = |n| Spict { n: Some(n), ..quick() }.fit(&simulated(1.0, 0.01).0).unwrap().loss.unwrap();
    assert!((loss(1.0) - 0.5 * (loss(0.999) + loss(1.001))).abs() < 1e-4);
}

#[test]
fn robust_catches_discount_a_slipped_decimal_point() {
    let mut data = simulated(1.0, 0.01).0;
    let truth = data.series[0].catch[2000];
    data.series[0].catch[2000] *= 10.0;
    let fit = Spict { robust_catches: true, ..quick() }.fit(&data).unwrap();
    let fitted = fit.sources[0].observations[YEARS.offset(2000)].fitted;
    assert!(fit.failure.is_none() && ln(fitted / truth).abs() < 0.3, "{fitted} against {truth}");
}

#[test]
fn the_advice_is_a_percentile_of_the_catch_that_the_scenarios_project() {
    let solution = quick().solve(&simulated(1.0, 0.01).0, None).unwrap();
    let (advice, catch) = solution.advise(&MsyRule::default()).unwrap();
    let catch = catch.unwrap();
    assert_eq!((advice.year, advice.target.f_fmsy), (2021, 1.0));
    assert!((advice.target.catch / catch.value() - 1.0).abs() < 1e-6);
    assert!((advice.advised.catch / catch.at(-0.385_320_5) - 1.0).abs() < 1e-6);
    let closed = solution.advise(&MsyRule { trigger: 9.0, limit: 9.0, ..MsyRule::default() }).unwrap().0;
    assert_eq!((closed.advised.catch, closed.advised.f_fmsy), (0.0, 0.0));
}

#[test]
fn the_residuals_of_the_true_model_are_about_standard_normal() {
    let solution = quick().solve(&simulated(1.0, 0.01).0, None).unwrap();
    for residuals in solution.one_step_residuals(&mut Fit::default()).iter().chain(&solution.process_residuals()) {
        let spread = crate::numerics::statistics::mean(residuals.values.iter().map(|point| point.1 * point.1)).sqrt();
        assert!(residuals.values.len() > 30 && (0.6..1.5).contains(&spread), "{}: {spread}", residuals.name);
    }
}

#[test]
fn a_hindcast_does_not_see_the_value_that_it_predicts() {
    let predicted = |factor: f64| {
        let mut data = simulated(1.0, 0.01).0;
        data.series[1].values[2020] *= factor;
        quick().solve(&data, None).unwrap().hindcasts(1).remove(0).1.unwrap()[0].predicted
    };
    assert!((predicted(1.0) / predicted(1.5) - 1.0).abs() < 1e-4);
}

#[test]
fn a_peel_keeps_the_lead_of_a_survey() {
    let mut data = simulated(1.0, 0.01).0;
    data.series[1].values = YearSeries::from_fn(Span::new(1986, 2021), |_| 1.0);
    data.series.push(Series::index("autumn", YearSeries::from_fn(YEARS, |_| 1.0), 0.8));
    let peeled = data.without_last(2);
    let last = |series: usize| peeled.series[series].abundances().last().unwrap().0;
    assert_eq!((peeled.years.last, peeled.total_catch(2019), last(1), last(2)), (2018, None, 2019, 2018));

    // With a survey at the start of 2022, the first peel ends at the start of 2021, and so has every catch.
    data.series[1].values = YearSeries::from_fn(Span::new(1986, 2022), |_| 1.0);
    assert_eq!([1, 2].map(|peel| data.without_last(peel).years.last), [2020, 2019]);
}
