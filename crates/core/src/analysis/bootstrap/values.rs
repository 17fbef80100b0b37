//! Each replicate's own estimates, as Vasilyev's (2009) TISVPA program writes them.

use crate::models::{Fit, Quantity};

/// A table with a row for each replicate that could be fitted.
#[derive(Clone, Debug)]
pub struct Values {
    /// The model's parameters, M at each age if it is estimated, and SSB and TSB in each year.
    pub names: Vec<String>,
    /// Each replicate's number, counted from 1, and its values.
    pub rows: Vec<(u32, Vec<f64>)>,
}

impl Values {
    /// Only this many replicates are kept, since each has a value for every year.
    pub const MOST: u32 = 10_000;

    pub(super) fn new(fit: &Fit) -> Self {
        let parameters = fit.parameters.iter().map(|parameter| parameter.name.clone());
        let ages = fit.assessment.iter().filter(|_| fit.natural_mortality.is_some()).flat_map(|found| found.n.ages());
        let years = biomass(fit).map(|(quantity, year, _)| format!("{}_{year}", quantity.name()));
        Self { names: parameters.chain(ages.map(|age| format!("m_{age}"))).chain(years).collect(), rows: Vec::new() }
    }

    /// In the order of the names.
    pub(super) fn of(refit: &Fit) -> Vec<f64> {
        let parameters = refit.parameters.iter().map(|parameter| parameter.value);
        let m = refit.natural_mortality.iter().flatten().copied();
        parameters.chain(m).chain(biomass(refit).map(|(.., value)| value)).collect()
    }
}

fn biomass(fit: &Fit) -> impl Iterator<Item = (Quantity, i32, f64)> {
    [Quantity::Ssb, Quantity::Tsb].into_iter().flat_map(|quantity| {
        let by_year = fit.trend(quantity).into_iter().flat_map(|trend| trend.iter());
        by_year.map(move |(year, value)| (quantity, year, value))
    })
}
