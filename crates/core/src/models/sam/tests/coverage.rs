//! How often the 95% interval holds the truth. It prints the table in `docs/methods/sam.md`.
//!
//!     cargo test --release -p otolith-core --lib sam::tests::coverage -- --ignored --nocapture

use super::{model, simulated};
use crate::analysis::Bootstrap;
use crate::analysis::ensemble::Interval;
use crate::analysis::ensemble::drawn::intervals;
use crate::models::{Model, Quantity, Simulation, Xsa};
use crate::stock::{Assessment, Span, Stock};

const STOCKS: u32 = 110;

/// With `noise`, the stocks of the bootstrap's table. They end at every phase of the simulation's wave in F.
fn stock(number: u32, noise: Option<&str>) -> (Stock, Assessment) {
    let last = 2000 + number as i32 % 22;
    let Some(noise) = noise else { return simulated(Span::new(1981, last), number.into()) };
    let keys = format!("years = [1981, {last}]\ncatch_equation = 'baranov'\ncatch_noise = 0.1\nsurveys = 2\n{noise}");
    let simulated = toml::from_str::<Simulation>(&keys).unwrap().generate(number.into()).unwrap();
    (simulated.stock, simulated.truth.assessment)
}

/// Per cent of the stocks that could be fitted, for SSB and for Fbar, and how many those are.
fn coverage(noise: Option<&str>, fit: impl Fn(&Stock) -> Option<Vec<Interval>>) -> ([u32; 2], u32) {
    let (mut held, mut fitted) = ([0, 0], 0);
    for (stock, truth) in (0..STOCKS).map(|number| stock(number, noise)) {
        let (Some(intervals), last) = (fit(&stock), stock.years().last) else { continue };
        let true_values = [(Quantity::Ssb, truth.ssb(&stock, last)), (Quantity::Fbar, truth.fbar(&stock, last))];
        for (held, (quantity, value)) in held.iter_mut().zip(true_values) {
            let holds = |own: &Interval| {
                (own.quantity, own.year) == (quantity, last) && (own.lower..=own.upper).contains(&value)
            };
            *held += u32::from(intervals.iter().any(holds));
        }
        fitted += 1;
    }
    (held.map(|held| (100 * held + fitted / 2) / fitted.max(1)), fitted)
}

#[test]
#[ignore = "it makes 440 fits of SAM, so it needs an optimised build"]
fn the_interval_holds_the_truth() {
    let sam = |keys: &'static str| {
        move |stock: &Stock| {
            let fit = model(keys).fit(stock).ok().filter(|fit| fit.failure.is_none())?;
            Some(fit.trends.iter().flat_map(intervals).collect())
        }
    };
    let xsa = |stock: &Stock| {
        let model: Xsa = toml::from_str("f_shrinkage = { se = 2.0 }").unwrap();
        let bootstrap: Bootstrap = toml::from_str("replicates = 200").unwrap();
        Some(bootstrap.run(&model, stock, &model.fit(stock).ok()?, 1, || ()).ok()?.intervals)
    };
    let (independent, year_effects) =
        (Some("survey_noise = 0.35"), Some("survey_noise = 0.25\nsurvey_year_effect = 0.25"));
    for (name, noise) in
        [("SAM's own model", None), ("Independent errors", independent), ("Year effects", year_effects)]
    {
        let own = coverage(noise, sam(""));
        println!("{name}: SAM {own:?}, XSA {:?}", coverage(noise, xsa));
        assert!(noise.is_some() || own.0.iter().all(|&share| share >= 88));
    }
    let correlated = sam("fleet.'survey 1'.correlation = 'ar1'\nfleet.'survey 2'.correlation = 'ar1'");
    println!("Year effects, with `ar1`: SAM {:?}", coverage(year_effects, correlated));
}
