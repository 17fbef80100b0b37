//! Checks the settings against the data, and fills in the defaults that depend on them.

use super::{Objective, Parameter, Prior, Production, ProductionData, Search, SeriesUse, Shape};
use crate::error::Faults;
use crate::{Error, Result};

impl Production {
    /// The settings with every first guess and bound filled in, but those of q, which needs neither.
    #[doc(hidden)]
    pub fn resolved(&self, data: &ProductionData) -> Result<Self> {
        self.check_settings(data)?;
        let catch = self.check_data(data)?;
        let series = data.series.iter().map(|series| {
            let own = self.use_of(&series.name);
            let q = if series.kind.is_absolute() { Parameter::Fixed(1.0) } else { own.q };
            (series.name.clone(), SeriesUse { q, ..own })
        });
        Ok(Self {
            b1_k: self.filled(self.b1_k, 0.5, [0.01, 10.0]),
            msy: self.filled(self.msy, 0.8 * catch, [catch / 100.0, 100.0 * catch]),
            fmsy: if self.k.is_some() { self.fmsy } else { self.filled(self.fmsy, 0.2, [0.005, 2.0]) },
            k: self.k.map(|k| self.filled(k, 8.0 * catch, [catch / 10.0, 1e4 * catch])),
            phi: if self.shape == Shape::Generalised { self.filled(self.phi, 0.5, [0.2, 0.8]) } else { self.phi },
            series: series.collect(),
            ..self.clone()
        })
    }

    fn check_settings(&self, data: &ProductionData) -> Result<()> {
        let mut faults = Faults::default();
        let mut check = |keys: &[&str], result: Result<()>| faults.keep(result.map_err(|error| error.in_keys(keys)));
        let require = |holds: bool, message: &str| if holds { Ok(()) } else { Err(Error::new(message)) };
        check(&["b1_k"], self.b1_k.check("B1/K", f64::INFINITY));
        check(&["msy"], self.msy.check("MSY", f64::INFINITY));
        check(&["fmsy"], self.fmsy.check("Fmsy", f64::INFINITY));
        check(&["k"], self.k.unwrap_or_default().check("K", f64::INFINITY));
        check(&["phi"], self.phi.check("Bmsy/K", 1.0));
        check(&["grid"], self.grid.check());
        check(&["max_f"], require(self.max_f > 0.0, "the maximum F must be above 0"));
        check(&["b1_penalty"], require(self.b1_penalty >= 0.0, "the weight must be 0 or more"));
        let multiple = self.logistic_multiple;
        check(&["logistic_multiple"], require(multiple == 0.0 || multiple > 1.0, "it must be 0, or above 1"));
        let names = || data.series.iter().map(|series| &series.name);
        let known = |name: &String| {
            let found = require(names().any(|known| known == name), &format!("there is no series `{name}`"));
            found.map_err(|error| error.suggest(name, names()))
        };
        for (name, series) in &self.series {
            check(&["series", name, "q"], series.q.check("q", f64::INFINITY));
            check(&["series", name, "weight"], require(series.weight >= 0.0, "the weight must be 0 or more"));
        }
        self.fleets.iter().flatten().for_each(|name| _ = check(&["fleets"], known(name)));
        faults.finish()
    }

    /// Returns the largest yearly catch.
    fn check_data(&self, data: &ProductionData) -> Result<f64> {
        let mut faults = Faults::default();
        for series in &data.series {
            if faults.keep(series.check_cv(self)).is_some() {
                data.years.iter().for_each(|year| _ = faults.keep(series.check(year, self)));
            }
        }
        faults.finish()?;
        let known = |year| data.series.iter().filter_map(|series| series.catch.get(year)).sum::<f64>();
        let largest = data.years.iter().map(known).fold(0.0, f64::max);
        match largest {
            1e-100..1e100 => Ok(largest),
            0.0 => {
                Err(Error::new("there is no catch in any year").help("at least one series must be of type CC or CE"))
            }
            _ => Err(Error::new(format!("the largest catch, {largest:e}, is beyond what can be computed with"))),
        }
    }

    /// The settings that were given but have no effect.
    pub(super) fn unused(&self) -> Vec<String> {
        let parameters = [self.b1_k, self.msy, self.k.unwrap_or(self.fmsy), self.phi];
        let mut searches =
            parameters.into_iter().chain(self.series.values().map(|series| series.q)).filter_map(Parameter::search);
        let is_map = self.objective == Objective::Map;
        let has_priors = searches.any(|search| search.prior.is_some());
        let notes = [
            (has_priors && !is_map, "the priors are not used: only the objective `map` uses them"),
            (is_map && self.b1_penalty > 0.0, "`b1_penalty` is not used: under `map`, give B1/K a prior instead"),
        ];
        notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
    }

    /// The default bounds stretch to hold a first guess, and the default guess moves inside the bounds.
    fn filled(&self, parameter: Parameter, start: f64, [low, high]: [f64; 2]) -> Parameter {
        let Some(search) = parameter.search() else { return parameter };
        let stretched = search.start.map_or([low, high], |start| [low.min(start), high.max(start)]);
        // A bounded prior is all the bounds that are needed.
        let prior = search.prior.filter(|_| self.objective == Objective::Map);
        let bounds = search.bounds.or(prior.and_then(Prior::range).is_none().then_some(stretched));
        let [low, high] = Parameter::Estimated(Search { start: None, bounds, prior }).range();
        Parameter::Estimated(Search { start: search.start.or(Some(start.max(low).min(high))), bounds, ..search })
    }
}
