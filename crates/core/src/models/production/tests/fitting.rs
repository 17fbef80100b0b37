use super::super::curve::{Curve, ln_exponent, ln_phi};
use super::SeriesType::*;
use super::*;
use crate::models::Data;

#[test]
fn a_year_matches_numerical_integration_and_its_catch_gives_back_its_f() {
    for exponent in [0.4, 1.0, 2.0, 3.5] {
        let phi = exp(ln_phi(ln(exponent)).0);
        assert_close(exp(ln_exponent(phi)), exponent, 1e-9);
        let curve = Curve::new(MSY / (phi * K), ln(exponent), false);
        for (start, f) in [(1.3, 0.0), (0.5, 0.4), (0.1, 2.0)] {
            let (year, [_, average, end, _]) = (curve.at_f(start, f), integrate(start * K, f, exponent));
            assert_close(year.average.value * K, average, 1e-7);
            assert_close(year.end.value * K, end, 1e-7);
            assert_close(curve.at_catch(start, f * average / K, 8.0).unwrap().f, f, 1e-6);
        }
        assert!(curve.at_catch(0.1, 0.3, 8.0).is_none());
    }
}

#[test]
fn recovers_a_known_stock_from_all_eight_types_under_either_conditioning() {
    let stock = stock(2.0);
    let data = observe(&stock, &SeriesType::ALL, 0.0);
    for conditioning in [Conditioning::Yield, Conditioning::Effort] {
        let found = best(&Production { conditioning, ..Production::default() }, &data);
        for (found, truth) in [(found.msy, MSY), (found.k, K), (found.b1_k, 0.9), (found.q[0], Q), (found.q[7], Q)] {
            assert_close(found, truth, 1e-6);
        }
        assert_close(found.b_bmsy(), stock[15][2] / 500.0, 1e-6);
        assert_close(found.f_fmsy(), 0.4, 1e-6);
    }
}

#[test]
fn recovers_the_shape_directly_and_on_a_grid() {
    // An exponent of 1.5 puts Bmsy at 4/9 of K.
    let data = observe(&stock(1.5), &[CC], 0.0);
    assert_close(best(&Production { shape: Shape::Generalised, ..model() }, &data).phi, 4.0 / 9.0, 1e-5);
    let grid = Grid { from: 0.35, to: 0.55, step: 0.1 };
    let solution = Production { shape: Shape::Grid, grid, logistic_multiple: 8.0, ..model() }.solve(&data).unwrap();
    assert_close(solution.best().phi, 0.45, 1e-9);
    assert_eq!((solution.minima.grid.len(), solution.fit().warnings), (3, vec![]));
    assert_close(best(&Production { shape: Shape::Fox, ..model() }, &observe(&stock(1.0), &[CC], 0.0)).msy, MSY, 1e-6);
}

#[test]
fn results_do_not_depend_on_the_units() {
    let data = observe(&stock(2.0), &[CC, I0], 0.15);
    let mut scaled = data.clone();
    for year in data.years {
        scaled.series[0].catch[year] *= 1e9;
        scaled.series[0].values[year] *= 1e-7;
        scaled.series[1].values[year] *= 3e12;
    }
    for (objective, conditioning) in [
        (Objective::Sse, Conditioning::Yield),
        (Objective::Lav, Conditioning::Yield),
        (Objective::Mle, Conditioning::Effort),
    ] {
        let model = Production { objective, conditioning, ..model() };
        let (one, other) = (best(&model, &data), best(&model, &scaled));
        assert_close(other.loss, one.loss, 1e-7);
        assert_close(other.msy, 1e9 * one.msy, 1e-5);
        assert_close(other.b_bmsy(), one.b_bmsy(), 1e-5);
    }
}

/// Thirty years far below Bmsy make the end hang on the sixth digit of MSY.
#[test]
fn finds_the_truth_in_a_narrow_valley_beside_collapse() {
    let data = observe(&simulate(2.0, (0..45).map(|year| if year < 12 { 0.5 } else { 0.36 })), &[CC], 0.0);
    let held = |msy: f64| Production { msy: Parameter::Fixed(msy), fmsy: Parameter::Fixed(0.2), ..model() };
    assert!(held(0.9999 * MSY).solve(&data).is_err());
    for model in [
        model(),
        Production { k: Some(Parameter::Fixed(K)), ..model() },
        Production { msy: Parameter::Fixed(MSY), ..model() },
    ] {
        let found = best(&model, &data);
        assert_close(found.msy, MSY, 1e-5);
        assert_close(found.k, K, 1e-5);
    }
}

#[test]
fn a_bound_and_an_impossible_catch_are_reported() {
    let mut data = observe(&stock(2.0), &[CC], 0.05);
    let bounded = Production { msy: Parameter::between(120.0, [110.0, 150.0]), ..model() };
    assert!(bounded.fit(&data).unwrap().warnings[0].starts_with("MSY is on its lower bound"));
    data.series[0].catch[2007] = 1e6;
    let message = bounded.fit(&data).unwrap_err().to_string();
    assert!(message.contains("the stock cannot yield the catch of 2007, 1000000,"), "{message}");
}

#[test]
fn the_bounds_multiple_is_not_mistaken_for_the_users_bounds() {
    let model = Production { shape: Shape::Generalised, logistic_multiple: 1.001, ..model() };
    let warnings = model.fit(&observe(&stock(1.5), &[CC], 0.0)).unwrap().warnings;
    assert!(warnings[0].contains("as the bounds multiple allows"), "{warnings:?}");
}

#[test]
fn a_series_that_is_left_out_keeps_its_catch() {
    let mut data = observe(&stock(2.0), &[CC, I2], 0.0);
    data.years.iter().for_each(|year| data.series[0].values[year] = f64::from(year));
    assert_close(best(&model().using_only(&["I2".to_owned()]), &data).msy, MSY, 1e-6);
}

#[test]
fn a_refit_to_replaced_observations_matches_a_fresh_fit() {
    let exact = observe(&stock(2.0), &[CC, CE, I0], 0.0);
    for conditioning in [Conditioning::Yield, Conditioning::Effort] {
        let (model, mut data) = (Production { conditioning, ..model() }, exact.clone());
        let fit = model.fit(&data).unwrap();
        for source in &fit.sources {
            let tilted: Vec<f64> = source
                .observations
                .iter()
                .map(|point| point.fitted * (1.0 + 0.02 * f64::from(point.year % 3)))
                .collect();
            data.replace(source, &tilted);
        }
        let refit = model.refit(&data, &fit).unwrap();
        assert_close(refit.sources[1].observations[1].observed, 1.02 * fit.sources[1].observations[1].fitted, 1e-12);
        assert_close(refit.loss.unwrap(), model.fit(&data).unwrap().loss.unwrap(), 1e-6);
    }
}

#[test]
fn degenerate_data_give_a_refusal_or_a_warning() {
    let data = observe(&stock(2.0), &[CC], 0.1);
    assert!(
        model().fit(&data.peeled(14)).unwrap_err().to_string().contains("2 observation(s) with weight are too few")
    );
    let with = |value: fn(f64) -> f64, catch: f64| {
        let mut data = data.clone();
        for year in data.years {
            (data.series[0].values[year], data.series[0].catch[year]) = (value(f64::from(year - 2000)), catch);
        }
        model().fit(&data)
    };
    assert!(with(|_| 1.0, 0.0).unwrap_err().to_string().contains("no catch in any year"));
    for fit in
        [with(|_| 1.0, 5.0).unwrap(), with(|year| year, 5.0).unwrap(), with(|year| exp(-3.0 * year), 5.0).unwrap()]
    {
        assert!(!fit.warnings.is_empty());
        assert!(fit.trends.iter().flat_map(|trend| trend.values.iter()).all(|(_, value)| value.is_finite()));
    }
}
