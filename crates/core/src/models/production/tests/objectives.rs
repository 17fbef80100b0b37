use super::super::problem::Problem;
use super::super::term::Term;
use super::SeriesType::*;
use super::*;
use crate::numerics::simplex;

/// The true stock, with four residuals of 0.1 in a series of weight 3 and two of −0.2 in one of weight 1.
fn known_residuals(objective: Objective) -> (Production, ProductionData) {
    let mut data = observe(&stock(2.0)[..4], &[CC, B0], 0.0);
    data.years.iter().for_each(|year| data.series[0].values[year] *= exp(0.1));
    data.years.iter().for_each(|year| data.series[1].values[year] *= if year < 2003 { exp(-0.2) } else { f64::NAN });
    let series = [("CC".to_owned(), SeriesUse { weight: 3.0, q: Parameter::Fixed(Q) })].into();
    (Production { objective, msy: Parameter::Fixed(MSY), fmsy: Parameter::Fixed(0.2), series, ..model() }, data)
}

#[test]
fn each_objective_matches_a_hand_calculation() {
    // Weights of 18/14 and 6/14 for SSE and LAV. For MLE they are 3/4 and 1/4, so σ² = ln(1 + (0.2/w)²) is
    // 0.068697 and 0.494696, and each term is ln(2πσ²)/2 + r²/(2σ²).
    for (objective, expected) in
        [(Objective::Sse, 1.2 / 14.0), (Objective::Lav, 9.6 / 14.0), (Objective::Mle, -0.174_300)]
    {
        let (model, data) = known_residuals(objective);
        assert_close(best(&model, &data).loss, expected, 1e-4);
    }
}

#[test]
fn a_weight_of_zero_counts_in_the_rescaling_unless_the_series_is_left_out() {
    // Four residuals of 0.1, at a weight of 6/4 or of 1.
    let (mut model, data) = known_residuals(Objective::Sse);
    assert_close(best(&model.using_only(&["CC".to_owned()]), &data).loss, 0.04, 1e-4);
    for weight in [1e-12, 0.0] {
        model.series.insert("B0".to_owned(), SeriesUse { weight, ..SeriesUse::default() });
        assert_close(best(&model, &data).loss, 0.06, 1e-4);
    }
}

#[test]
fn the_penalty_follows_equations_3_6_and_10() {
    // ln(B1/K) = 0.3 at a weight of 2, for which σ = ln 1.25.
    for (objective, expected) in
        [(Objective::Sse, 0.18), (Objective::Lav, 0.6), (Objective::Mle, 0.903_740), (Objective::Map, 0.0)]
    {
        let (model, data) = known_residuals(objective);
        let model = Production { b1_k: Parameter::default(), b1_penalty: 2.0, ..model }.resolved(&data).unwrap();
        let problem = Problem::new(&model, &data).unwrap();
        let penalty =
            |ln_b1_k| problem.loss(vec![ln(MSY), ln(0.2), ln_b1_k, ln(2.0), ln(Q), 0.0], 0.0).unwrap().penalty().value;
        assert_close(penalty(0.3), expected, 1e-5);
        assert_eq!(penalty(-0.3), 0.0);
    }
}

const PRIORS: [Prior; 5] = [
    Prior::Uniform { lower: 0.1, upper: 0.6 },
    Prior::Normal { mean: 0.4, cv: 0.25 },
    Prior::Lognormal { mode: 0.25, sd: 0.5 },
    Prior::Triangular { lower: 0.1, peak: 0.2, upper: 0.6 },
    Prior::Beta { alpha: 2.0, beta: 3.0, lower: 0.1, upper: 0.6 },
];

#[test]
fn each_prior_has_its_density() {
    // At 0.3. The lognormal's log has mean ln 0.25 + 0.25, and the beta is 12·0.4·0.6²/0.5.
    for (prior, density) in PRIORS.into_iter().zip([2.0, 2.419_707, 2.635_362, 3.0, 3.456]) {
        assert_close(exp(-Term::of_prior(prior, 0.3, 0.0).value), density, 1e-6);
    }
}

fn with_prior(prior: Prior) -> Parameter {
    Parameter::Estimated(Search { prior: Some(prior), ..Search::default() })
}

#[test]
fn the_derivatives_match_differences() {
    let data = observe(&stock(2.0), &[CC, CE, I0, B2], 0.2);
    let map = Production {
        objective: Objective::Map,
        shape: Shape::Generalised,
        k: Some(with_prior(Prior::Lognormal { mode: 900.0, sd: 0.3 })),
        msy: with_prior(Prior::Triangular { lower: 10.0, peak: 90.0, upper: 300.0 }),
        phi: with_prior(PRIORS[4]),
        ..Production::default()
    };
    let lav = Production { objective: Objective::Lav, b1_penalty: 1.0, ..Production::default() };
    for (model, ln_n) in [(&map, 0.0), (&map, 0.6), (&map, -0.7), (&lav, ln(2.0))] {
        for conditioning in [Conditioning::Yield, Conditioning::Effort] {
            let problem =
                Problem::new(&Production { conditioning, ..model.clone() }.resolved(&data).unwrap(), &data).unwrap();
            let theta = vec![ln(120.0), ln(0.2), 0.1, ln_n, ln(Q), ln(Q), ln(Q), 0.0];
            let loss = problem.loss(theta.clone(), 0.1).unwrap();
            let gradient = loss.slopes(&loss.course.responses(&problem, &theta), |_| ()).gradient;
            for index in (0..theta.len()).filter(|&index| problem.is_free(index)) {
                let [low, high] = [-1e-5, 1e-5].map(|step| {
                    let mut moved = theta.clone();
                    moved[index] += step;
                    problem.loss(moved, 0.1).unwrap().value()
                });
                assert_close(gradient[index], (high - low) / 2e-5, 1e-5);
            }
        }
    }
}

#[test]
fn with_equal_cvs_likelihood_is_least_squares_and_a_tight_prior_wins() {
    let data = observe(&stock(2.0), &[CC], 0.15);
    let fit = |objective, fmsy| best(&Production { objective, fmsy, ..model() }, &data);
    let [squares, likelihood] = [Objective::Sse, Objective::Mle].map(|objective| fit(objective, Parameter::default()));
    assert_close(likelihood.fmsy, squares.fmsy, 1e-6);
    assert_close(fit(Objective::Map, with_prior(PRIORS[0])).loss, likelihood.loss + ln(0.5), 1e-9);
    assert_close(fit(Objective::Map, with_prior(Prior::Lognormal { mode: 0.3, sd: 1e-4 })).fmsy, 0.3, 1e-5);
}

#[test]
fn a_simplex_cannot_better_a_fit_with_corners() {
    let data = observe(&stock(2.0), &[CC], 0.15);
    let peaked = with_prior(Prior::Triangular { lower: 0.19, peak: 0.2, upper: 0.21 });
    for (objective, fmsy) in [(Objective::Lav, Parameter::default()), (Objective::Map, peaked)] {
        let solution = Production { objective, fmsy, ..model() }.solve(&data).unwrap();
        let theta = &solution.best().theta;
        let loss = |x: &[f64]| {
            solution.problem.loss(vec![x[0], x[1], theta[2], theta[3], x[2]], 0.0).map_or(f64::NAN, |loss| loss.value())
        };
        let found = simplex::minimise(loss, &[theta[0], theta[1], theta[4]], &[0.01; 3], 1e-7, 2000);
        assert_close(solution.best().loss, found.value, 1e-7);
    }
}
