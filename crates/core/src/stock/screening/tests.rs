use crate::numerics::exp;
use crate::stock::{AgeTable, Fleet, Span, Stock, Timing, YearSeries};

const YEARS: Span = Span::new(2001, 2015);
const AGES: Span = Span::new(1, 6);

/// Year classes that differ up to thirtyfold, as haddock's do, each falling by Z = 0.5.
fn numbers(year: i32, age: i32) -> f64 {
    let strength = [1.0, 30.0, 2.0, 1.5, 8.0, 1.0, 3.0][(year - age) as usize % 7];
    1000.0 * strength * exp(-0.5 * f64::from(age))
}

fn stock() -> Stock {
    let mut stock = Stock::new(AgeTable::from_fn(YEARS, AGES, numbers), AgeTable::filled(YEARS, AGES, 0.2));
    stock.catch_weights = AgeTable::from_fn(YEARS, AGES, |_, age| 0.05 * f64::from(age * age) / 3.0);
    stock.stock_weights = stock.catch_weights.clone();
    stock.maturity = AgeTable::filled(YEARS, AGES, 0.5);
    stock.landings = YearSeries::from_fn(YEARS, |year| stock.sum_of_products(year));
    stock.fleets.push(Fleet::new("Spring", Timing::ALL_YEAR, stock.catch_numbers.clone()));
    stock
}

fn scaled(table: &AgeTable, by: impl Fn(i32, i32) -> f64) -> AgeTable {
    AgeTable::from_fn(YEARS, AGES, |year, age| table[(year, age)] * by(year, age))
}

#[test]
fn strong_year_classes_are_no_mistake() {
    assert_eq!(stock().screening(), []);
}

#[test]
fn each_probable_mistake_is_named_with_its_cells() {
    type Mistake = fn(&mut Stock);
    let mistakes: [(Mistake, &str); 14] = [
        (|s| s.catch_numbers = scaled(&s.catch_numbers, |_, _| 1e5), "over 10 million tonnes in 2001 to 2015"),
        (|s| s.natural_mortality = AgeTable::filled(YEARS, AGES, 0.0), "M is zero in 2001 to 2015 (all ages)"),
        (|s| s.maturity[(2003, 4)] = 50.0, "maturity, a proportion, is above 1 in 2003 (age 4)"),
        (|s| s.stock_weights = scaled(&s.stock_weights, |_, _| 1000.0), "the stock weights seem to be in grams"),
        (|s| s.catch_weights = scaled(&s.catch_weights, |_, _| 1000.0), "about 1,000 times as large"),
        (|s| s.stock_weights[(2015, 2)] *= 10.0, "tenfold or more from the year before in 2015 (age 2)"),
        (|s| s.catch_numbers[(2005, 3)] *= 10.0, "in the years around it, in 2005 (age 3)"),
        (|s| s.catch_numbers[(2015, 4)] /= 10.0, "in the years around it, in 2015 (age 4)"),
        (|s| s.fleets[0].effort[2015] = 30.0, "the catch rates of Spring change about tenfold"),
        (|s| s.landings[2004] *= 1.5, "more than 20% from the reported catch in 2004"),
        (|s| s.catch_numbers[(2002, 1)] = f64::NAN, "catch numbers are missing in 2002 (age 1)"),
        (|s| s.catch_weights[(2002, 1)] = 0.0, "fish that were caught weigh nothing in 2002 (age 1)"),
        (
            |s| s.catch_numbers = scaled(&s.catch_numbers, |year, age| f64::from(year - age != 2004)),
            "nothing is caught at any true age from the year class of 2004",
        ),
        (
            |s| s.catch_numbers = AgeTable::from_fn(YEARS, AGES, |year, age| numbers(year.min(2014), age)),
            "the catches repeat those of the year before in 2015",
        ),
    ];
    for (make, expected) in mistakes {
        let mut stock = stock();
        make(&mut stock);
        let found = stock.screening().into_iter().map(|warning| warning.text).collect::<Vec<_>>();
        assert!(found.iter().any(|warning| warning.contains(expected)), "{expected}: {found:?}");
    }
}

#[test]
fn consistency_matches_a_hand_calculation() {
    // ln CPUE is 0, 1, 2 at age 1, and 0, 2, 1 for the same year classes at age 2.
    let logs = [[0.0, 9.0], [1.0, 0.0], [2.0, 2.0], [9.0, 1.0]];
    let cpue = AgeTable::from_fn(Span::new(0, 3), Span::new(0, 1), |year, age| exp(logs[year as usize][age as usize]));
    let [only] = &Fleet::new("", Timing::ALL_YEAR, cpue).consistency()[..] else { panic!("one pair of ages") };
    assert_eq!(only.year_classes, 3);
    assert!((only.correlation - 0.5).abs() < 1e-12 && (only.slope - 0.5).abs() < 1e-12);
}
