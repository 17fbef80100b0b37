//! A model of your own, which otolith's retrospective and bootstrap then work on.
//!
//!     cargo run --example own_model
//!
//! The model is a toy. It runs a VPA from each of several flat terminal Fs, and keeps the one whose numbers at age 4
//! follow the first survey best.

use otolith::analysis::{Bootstrap, Retrospective};
use otolith::models::{Fit, FittedParameter, Model, Observation, Quantity, Source, SourceKind, Vpa};
use otolith::stock::{Age, Stock};
use otolith::{Error, Result};

#[derive(Clone)]
struct FlatTuning {
    age: Age,
}

impl FlatTuning {
    fn trial(&self, stock: &Stock, terminal_f: f64) -> Result<Fit> {
        let fleet = stock.fleets.first().ok_or_else(|| Error::new("this model needs a survey"))?;
        let mut vpa = Vpa::default();
        vpa.last_year_f = Some(vec![terminal_f; stock.true_ages().len()]);
        let population = vpa.fit(stock)?.assessment.ok_or_else(|| Error::new("the VPA has no numbers at age"))?;

        let pair = |year| Some((year, fleet.cpue(year, self.age)?, population.n.get(year, self.age)?));
        let pairs: Vec<_> = stock.years().iter().filter_map(pair).collect();
        let q = pairs.iter().map(|pair| pair.1).sum::<f64>() / pairs.iter().map(|pair| pair.2).sum::<f64>();
        let observations: Vec<_> =
            pairs.iter().map(|&(year, cpue, n)| Observation::new(year, Some(self.age), cpue, q * n)).collect();

        let mut fit = Fit::of_population(stock, population)?;
        fit.loss = Some(observations.iter().map(|point| point.log_residual() * point.log_residual()).sum());
        fit.parameters = vec![FittedParameter::new("terminal_f", terminal_f), FittedParameter::new("q", q)];
        fit.sources = vec![Source::new(&fleet.name, SourceKind::Fleet, observations)];
        Ok(fit)
    }
}

impl Model for FlatTuning {
    type Data = Stock;

    fn fit(&self, stock: &Stock) -> Result<Fit> {
        let mut best = self.trial(stock, 0.05)?;
        for step in 2..=20 {
            let trial = self.trial(stock, 0.05 * f64::from(step))?;
            if trial.loss < best.loss {
                best = trial;
            }
        }
        Ok(best)
    }
}

fn main() -> Result<()> {
    let (stock, _warnings) = otolith::read_index("pipelines/data/index.dat")?;
    let model = FlatTuning { age: 4 };
    let fit = model.fit(&stock)?;
    for parameter in &fit.parameters {
        println!("{}: {:.3}", parameter.name, parameter.value);
    }
    if let Some(rho) = Retrospective::default().run(&model, &stock, &fit)?.rho(Quantity::Ssb) {
        println!("Mohn's rho for SSB: {rho:.2}");
    }
    let mut bootstrap = Bootstrap::default();
    bootstrap.replicates = 20;
    for interval in bootstrap.run(&model, &stock, &fit, 1, || ())?.last_year() {
        println!("{} in {}: {:.2} to {:.2}", interval.quantity.name(), interval.year, interval.lower, interval.upper);
    }
    Ok(())
}

#[test]
fn the_example_recovers_a_flat_terminal_f_from_exact_data() -> Result<()> {
    use otolith::stock::{AgeTable, Fleet, Timing};

    let (mut stock, _warnings) = otolith::read_index("pipelines/data/index.dat")?;
    let model = FlatTuning { age: 4 };
    let truth = model.trial(&stock, 0.4)?.assessment.unwrap();
    let cpue = AgeTable::from_fn(stock.years(), stock.ages(), |year, age| 0.01 * truth.n[(year, age)]);
    stock.fleets = vec![Fleet::new("exact", Timing { start: 0.0, end: 0.0 }, cpue)];
    assert_eq!(model.fit(&stock)?.parameter("terminal_f").map(|f| f.value), Some(0.4));
    main()
}
