//! The figures that describe a fit or a trial.

use crate::models::production::{Estimate, Solution};
use crate::report::Cell;

/// Those that a manager reads first.
pub const BENCHMARKS: [&str; 8] =
    ["b_bmsy", "f_fmsy", "msy", "bmsy", "fmsy", "k", "equilibrium_yield", "yield_at_fmsy"];

pub struct Benchmark {
    pub name: String,
    pub words: String,
    value: Box<dyn Fn(&Estimate) -> f64>,
}

impl Benchmark {
    fn new(name: impl Into<String>, words: impl Into<String>, value: impl Fn(&Estimate) -> f64 + 'static) -> Self {
        Self { name: name.into(), words: words.into(), value: Box::new(value) }
    }

    pub fn of(&self, estimate: &Estimate) -> f64 {
        (self.value)(estimate)
    }

    pub fn cell(&self) -> Cell {
        Cell::named(&self.name, &self.words)
    }
}

/// A series' figures carry its number, from 1.
pub fn all(solution: &Solution) -> Vec<Benchmark> {
    let (last, next) = (solution.data.years.last, solution.data.years.last + 1);
    let mut all = vec![
        Benchmark::new("objective", "Objective", |e| e.loss),
        Benchmark::new("msy", "MSY", |e| e.msy),
        Benchmark::new("k", "K", |e| e.k),
        Benchmark::new("b1_k", "B1/K", |e| e.b1_k),
        Benchmark::new("phi", "Bmsy/K", |e| e.phi),
        Benchmark::new("fmsy", "Fmsy", |e| e.fmsy),
        Benchmark::new("b_bmsy", format!("B/Bmsy at the start of {next}"), Estimate::b_bmsy),
        Benchmark::new("f_fmsy", format!("F/Fmsy in {last}"), Estimate::f_fmsy),
        Benchmark::new("bmsy", "Bmsy", Estimate::bmsy),
        Benchmark::new("exponent", "Exponent", |e| e.exponent),
        Benchmark::new("equilibrium_yield", format!("Equilibrium yield in {next}"), |e| {
            e.equilibrium_yield(e.last_biomass())
        }),
        Benchmark::new("yield_at_fmsy", format!("Yield at Fmsy in {next}"), Estimate::yield_at_fmsy),
    ];
    let fitted = solution.data.series.iter().enumerate().filter(|(index, _)| !solution.best().q[*index].is_nan());
    let first = fitted.clone().next();
    for (index, series) in fitted {
        let (number, name) = (index + 1, &series.name);
        all.push(Benchmark::new(format!("q_{number}"), format!("q of {name}"), move |e| e.q[index]));
        if series.kind.is_fishery() {
            all.push(Benchmark::new(format!("effort_msy_{number}"), format!("Effort at MSY of {name}"), move |e| {
                e.fmsy / e.q[index]
            }));
        }
        if let Some((first, other)) = first.filter(|first| first.0 != index) {
            let words = format!("q of {name} over q of {}", other.name);
            all.push(Benchmark::new(format!("q_ratio_{number}"), words, move |e| e.q[index] / e.q[first]));
        }
    }
    all
}

pub fn benchmarks(all: &[Benchmark]) -> impl Iterator<Item = &Benchmark> {
    BENCHMARKS.iter().filter_map(|name| all.iter().find(|quantity| quantity.name == *name))
}
