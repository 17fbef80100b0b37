use super::super::projection::{Benchmarks, Projection, Stocks};
use super::SeriesType::*;
use super::*;
use crate::models::production::projection::Management::*;
use crate::numerics::statistics::{mean, standard_deviation};

/// With only q to estimate, a trial's ln q is off by the mean of N draws, whose variance is that of the pool over N.
#[test]
fn the_bootstrap_spreads_as_theory_says() {
    let data = observe(&stock(2.0)[..5], &[CC], 0.2);
    let solution =
        Production { msy: Parameter::Fixed(MSY), fmsy: Parameter::Fixed(0.2), ..model() }.solve(&data).unwrap();
    let trials = solution.bootstrap(2000, 1, || ()).unwrap();
    assert_close(trials.inflation, 1.25f64.sqrt(), 1e-12);
    let expected = (1.25 * solution.best().loss / 25.0).sqrt();
    assert_close(standard_deviation(trials.estimates.iter().map(|trial| ln(trial.q[0]))), expected, 0.05);
}

#[test]
fn trials_start_with_the_estimate_keep_their_streams_and_avoid_the_bounds() {
    let data = observe(&stock(2.0), &[CC], 0.15);
    let free = best(&model(), &data).msy;
    let solution =
        Production { msy: Parameter::between(free, [0.5 * free, 1.01 * free]), ..model() }.solve(&data).unwrap();
    let [few, many] = [10, 60].map(|count| solution.bootstrap(count, 7, || ()).unwrap());
    assert_eq!((many.estimates.len(), many.estimates[0].msy), (60, solution.best().msy));
    assert_eq!(few.estimates[9].msy, many.estimates[9].msy);
    assert!(many.estimates.iter().all(|trial| trial.msy < 1.01 * free));
    let reasons: Vec<String> = many.discarded.keys().map(|&why| solution.explain(why)).collect();
    assert_eq!(reasons, ["MSY is on its upper bound"]);
}

const PLAIN: Projection = Projection { msy_cv: 0.0, benchmarks: Benchmarks::Estimate, seed: 1 };

/// The true stock, and `others` copies that are twice its size.
fn stocks(exponent: f64, others: usize) -> Stocks {
    let phi = pow(exponent, 1.0 / (1.0 - exponent));
    let held = |k: f64| {
        let [msy, k, phi] = [MSY * k / K, k, phi].map(Parameter::Fixed);
        Production { shape: Shape::Generalised, msy, k: Some(k), phi, ..model() }
    };
    let data = observe(&stock(exponent), &[CC], 0.0);
    let estimates = [vec![best(&held(K), &data)], vec![best(&held(2.0 * K), &data); others]].concat();
    held(K).solve(&data).unwrap().stocks("", &estimates)
}

#[test]
fn each_management_code_takes_what_it_says() {
    let (last, stocks) = (stock(2.0)[15], stocks(2.0, 1));
    let plan = [TimesFmsy(0.5), TimesLastF(2.0), Catch(70.0), TimesLastCatch(1.5), TimesMsy(0.6), Catch(5000.0)];
    let futures = stocks.project(&plan, PLAIN);
    assert_close(futures[0].biomass[1], integrate(last[2], 0.1, 2.0)[2], 1e-6);
    assert_close(futures[0].f[1], 0.16, 1e-6);
    for future in &futures {
        [70.0, 1.5 * last[1] * last[3], 60.0]
            .into_iter()
            .zip(&future.catch[2..])
            .for_each(|(asked, &taken)| assert_close(taken, asked, 1e-6));
        assert_eq!((future.f[5], &future.capped[4..]), (4.0, &[false, true][..]));
    }
    assert_close(stocks.project(&plan, Projection { benchmarks: Benchmarks::Trial, ..PLAIN })[1].catch[4], 120.0, 1e-6);
}

#[test]
fn fishing_at_fmsy_leads_to_bmsy_and_a_collapse_stays_finite() {
    let stocks = stocks(3.0, 1);
    assert_close(stocks.project(&[TimesFmsy(1.0); 100], PLAIN)[0].catch[99], MSY, 1e-6);
    let ruin = stocks.project(&[Catch(500.0); 500], PLAIN);
    assert!(ruin[0].biomass.iter().chain(&ruin[0].catch).all(|value| value.is_finite()));
    assert_eq!(stocks.chances(&ruin)[20], [0.0; 3]);
    assert_eq!(stocks.chances(&stocks.project(&[Catch(150.0); 40], PLAIN))[39], [0.5; 3]);
}

#[test]
fn msy_varies_by_equation_19() {
    let stocks = stocks(2.0, 2000);
    let futures = stocks.project(&[Catch(0.0)], Projection { msy_cv: 0.3, ..PLAIN });
    // Unfished, the logit of B/K rises by 2·Fmsy in a year.
    let logit = |biomass: f64| ln(biomass / (2.0 * K - biomass));
    let luck = futures[1..].iter().map(|future| (logit(future.biomass[1]) - logit(future.biomass[0])) / 0.4);
    assert_close(mean(luck.clone()), 1.0, 0.02);
    assert_close(standard_deviation(luck.map(ln)), 0.3, 0.05);
    assert_eq!(futures[0].biomass, stocks.project(&[Catch(0.0)], PLAIN)[0].biomass);
}

#[test]
fn trajectories_give_back_their_shape() {
    for exponent in [0.5, 3.0] {
        let stocks = stocks(exponent, 1);
        let read = Stocks::from_bio(stocks.history.clone()).unwrap();
        let [found, expected] = [&read, &stocks].map(|stocks| stocks.project(&[Catch(0.0); 20], PLAIN)[1].biomass[20]);
        assert_close(found, expected, 1e-5);
    }
}
