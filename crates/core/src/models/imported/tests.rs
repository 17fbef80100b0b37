use super::*;
use crate::Verdict;
use crate::models::test_stock::{AGES, YEARS, simulated};

fn times(table: &AgeTable, factor: f64) -> AgeTable {
    AgeTable::from_fn(table.years(), table.ages(), |year, age| factor * table[(year, age)])
}

#[test]
fn the_truth_is_sound_and_another_unit_or_m_is_not() {
    let ((mut stock, truth), model) = (simulated(0.1), Imported::new("a program"));
    let faults = |stock: &Stock, factor| {
        let fit = model.adopt(stock, &times(&truth.n, factor), &truth.f).unwrap();
        (fit.verdict(), fit.checks.into_iter().find(|check| !check.passes()).map(|check| check.name))
    };
    assert_eq!(faults(&stock, 1.0), (Verdict::Sound, None));
    assert_eq!(faults(&stock, 1.3), (Verdict::Doubtful, Some("catch_agreement".into())));
    assert_eq!(faults(&stock, 1000.0), (Verdict::Failed, Some("catch_scale".into())));
    stock.natural_mortality = AgeTable::filled(YEARS, AGES, 0.3);
    assert_eq!(faults(&stock, 1.0), (Verdict::Doubtful, Some("survival_agreement".into())));
}

#[test]
fn a_missing_year_or_another_age_is_refused_and_a_refit_too() {
    let ((stock, truth), model) = (simulated(0.1), Imported::new("ASAP"));
    let refusal = |n: AgeTable| model.adopt(&stock, &n, &truth.f).unwrap_err().to_string();
    assert!(refusal(truth.n.window(Span::new(2001, 2019), AGES)).contains("2020 (all ages)"));
    assert!(refusal(truth.n.window(YEARS, Span::new(1, 6))).contains("found 1 to 6"));
    assert!(model.fit(&stock).unwrap_err().to_string().contains("imported from ASAP"));
}
