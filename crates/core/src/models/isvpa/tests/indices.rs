//! Fleets and biomass indices.

use super::*;
use crate::stock::{AgeTable, BiomassKind, YearSeries};

fn surveyed() -> Simulation {
    Simulation { surveys: 1, survey_time: 0.6, ..small() }
}

/// Only the indices have a say.
fn tuned(used: FleetIndexUse) -> Isvpa {
    Isvpa { catch_weight: 0.0, fleet: [("survey 1".to_owned(), used)].into(), ..quick() }
}

fn change_survey(stock: &mut Stock, factor: impl Fn(Year, Age) -> f64) {
    let catch = &mut stock.fleets[0].catch;
    *catch = AgeTable::from_fn(catch.years(), catch.ages(), |year, age| catch[(year, age)] * factor(year, age));
}

#[test]
fn a_survey_alone_finds_the_stock_and_its_own_catchability() {
    let survey_catchability = Schedule::List(vec![0.1, 0.2, 0.3, 0.4, 0.5]);
    let (stock, truth) = simulate(Simulation { survey_catchability, ..surveyed() });
    for loss in [Loss::Sse, Loss::SseAdditive, Loss::Mdn, Loss::Amd] {
        let (_, found) =
            assert_recovers(&tuned(FleetIndexUse { loss: Some(loss), ..Default::default() }), &stock, &truth);
        assert_eq!(found.catchabilities.len(), 5);
        assert!(found.catchabilities.iter().all(|row| (row.q - 0.1 * f64::from(row.age.unwrap())).abs() < 1e-5));
    }
}

#[test]
fn an_absolute_survey_sets_the_scale() {
    let (stock, truth) = simulate(Simulation { survey_catchability: Schedule::Constant(1.0), ..surveyed() });
    let model = tuned(FleetIndexUse { absolute: true, ..Default::default() });
    assert_recovers(&model, &stock, &truth);
    let mut doubled = stock.clone();
    change_survey(&mut doubled, |_, _| 2.0);
    let (_, found) = model.fit_with_diagnostics(&doubled).unwrap();
    assert!(found.best.effort < 0.5 * true_effort(&truth, YEARS.last));
}

#[test]
fn proportions_ignore_year_effects_even_with_gaps() {
    let (mut stock, truth) = simulate(Simulation { survey_year_effect: 0.5, ..surveyed() });
    change_survey(&mut stock, |year, age| if year < 2005 && age > 3 { f64::NAN } else { 1.0 });
    for compare in [Comparison::Proportions, Comparison::WeightedProportions] {
        assert_recovers(&tuned(FleetIndexUse { compare, ..Default::default() }), &stock, &truth);
    }
    assert!(tuned(FleetIndexUse::default()).fit(&stock).unwrap().loss.unwrap() > 1.0);
}

#[test]
fn weighted_proportions_follow_the_stocks_age_structure() {
    let (stock, truth) = simulate(Simulation { survey_time: 0.0, ..surveyed() });
    let model = tuned(FleetIndexUse { compare: Comparison::WeightedProportions, ..Default::default() });
    let (fit, n) = (model.fit(&stock).unwrap(), truth.assessment.n);
    for point in &fit.sources[1].observations {
        let share = n[(point.year, point.age.unwrap())] / AGES.iter().map(|age| n[(point.year, age)]).sum::<f64>();
        assert!((point.weight - 5.0 * share).abs() < 1e-4);
    }
}

#[test]
fn a_survey_may_see_only_mature_or_immature_fish() {
    for (part, offset, sign) in [(StockPart::Mature, 0.0, 1.0), (StockPart::Immature, 1.0, -1.0)] {
        let (mut stock, truth) = simulate(surveyed());
        let maturity = |year, age| 0.15 * f64::from(age) + 0.02 * f64::from(year - 2001);
        stock.maturity = AgeTable::from_fn(YEARS, AGES, maturity);
        change_survey(&mut stock, |year, age| offset + sign * maturity(year, age));
        assert_recovers(&tuned(FleetIndexUse { stock: part, ..Default::default() }), &stock, &truth);
    }
}

#[test]
fn the_time_can_be_overridden() {
    let (mut stock, truth) = simulate(surveyed());
    stock.fleets[0].timing = crate::stock::Timing { start: 0.0, end: 0.1 };
    assert_recovers(&tuned(FleetIndexUse { time: Some(0.6), ..Default::default() }), &stock, &truth);
}

#[test]
fn a_survey_after_the_last_catch_is_used() {
    let survey_years = Some(Span::new(2013, 2013));
    let (stock, truth) =
        simulate(Simulation { survey_years, survey_catchability: Schedule::Constant(1.0), ..surveyed() });
    let (fit, _) = assert_recovers(&tuned(FleetIndexUse { absolute: true, ..Default::default() }), &stock, &truth);
    assert_eq!(fit.sources[1].observations.len(), 4);
    assert!(warns(&fit, "2013 age 1"), "its recruits have no catch yet");
}

#[test]
fn biomass_indices_may_be_absolute_or_relative() {
    let (mut stock, truth) =
        simulate(Simulation { ssb_indices: 2, plus_group: true, ages: Span::new(1, 6), ..small() });
    stock.biomass_indices[1].kind = BiomassKind::Total;
    stock.biomass_indices[1].values = YearSeries::from_fn(YEARS, |year| 0.003 * truth.assessment.tsb(&stock, year));
    for (name, absolute, q) in [("ssb 1", true, 1.0), ("ssb 2", false, 0.003)] {
        let biomass_index = [(name.to_owned(), BiomassIndexUse { absolute, ..Default::default() })].into();
        let model = Isvpa { catch_weight: 0.0, fleets: Some(vec![name.to_owned()]), biomass_index, ..quick() };
        assert!((assert_recovers(&model, &stock, &truth).1.catchabilities[0].q / q - 1.0).abs() < 1e-4);
    }
}

#[test]
fn the_total_is_the_weighted_sum_and_no_weight_means_no_say() {
    let (stock, _) = simulate(Simulation { catch_noise: 0.05, survey_noise: 0.3, ..surveyed() });
    let fit = |weight| {
        let model = Isvpa { catch_weight: 2.0, ..tuned(FleetIndexUse { weight, ..Default::default() }) };
        model.fit_with_diagnostics(&stock).unwrap().1.best
    };
    let best = fit(0.5);
    assert_eq!(best.loss, 2.0 * best.parts[0] + 0.5 * best.parts[1]);
    let alone = Isvpa { fleets: Some(Vec::new()), ..quick() }.fit_with_diagnostics(&stock).unwrap().1.best;
    assert!((fit(0.0).effort / alone.effort - 1.0).abs() < 1e-5);
}

#[test]
fn a_peel_cuts_a_fleets_years_or_drops_the_fleet() {
    let (stock, _) = simulate(surveyed());
    let model = Isvpa {
        catch_weight: 1.0,
        ..tuned(FleetIndexUse { years: Some(Span::new(2009, 2012)), ..Default::default() })
    };
    let sources = |peel| model.peeled(&stock, peel).fit(&stock.peeled(peel)).unwrap().sources;
    assert_eq!(sources(2)[1].observations.len(), 10);
    assert_eq!(sources(4).len(), 1);
}

#[test]
fn a_fleet_of_one_year_is_left_out_unless_it_is_absolute() {
    let (stock, _) = simulate(surveyed());
    for absolute in [false, true] {
        let used = FleetIndexUse { years: Some(Span::new(2012, 2012)), absolute, ..Default::default() };
        let fit = Isvpa { catch_weight: 1.0, ..tuned(used) }.fit(&stock).unwrap();
        assert_eq!((warns(&fit, "survey 1 is left out"), fit.sources.len()), (!absolute, 1 + usize::from(absolute)));
    }
}

#[test]
fn a_survey_that_an_additive_loss_swamps_is_reported() {
    let (stock, _) = simulate(Simulation { catch_noise: 0.1, survey_noise: 0.1, ..surveyed() });
    let fit = |catch_weight| Isvpa { loss: Loss::SseAdditive, catch_weight, ..quick() }.fit(&stock).unwrap();
    assert!(warns(&fit(1.0), "almost no effect on the fit: survey 1"));
    assert!(!warns(&fit(1e-8), "almost no effect on the fit"));
}
