//! Why the answer moved: the change in each headline figure, split among its causes.

mod causes;

mod direct;
mod legs;
mod memo;
mod mixer;
mod notes;
mod shapley;

use std::cell::RefCell;
use std::collections::BTreeMap;

use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Serialize;

use super::chains::Chains;
use causes::CauseKind;
pub use causes::{Cause, FILES_OF};
use mixer::{Estimates, Mixer};
use shapley::{Method, Split};

use super::Options;
use super::partial_run::PartialRun;
use crate::models::{Quantity, Trend};
use crate::stock::Year;
use crate::{Error, Result};

/// All orders are averaged for up to this many causes that act on the fit. Each doubles the number of fits.
const MAX_FIT_CAUSES: usize = 8;
/// The same for all causes, since a forecast costs less than a fit.
const MAX_CAUSES: usize = 11;

#[derive(Serialize)]
pub struct Bridge {
    pub old_fit: String,
    pub new_fit: String,
    /// The last year that both assess.
    pub year: Year,
    pub causes: Vec<Cause>,
    pub quantities: Vec<Crossing>,
    /// Where the split is less than the mean over all orders, and what else qualifies it.
    pub notes: Vec<String>,
    /// Why either fit cannot be trusted.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub trends: [Vec<Trend>; 2],
}

/// One figure's way from the old value to the new.
#[derive(Serialize)]
pub struct Crossing {
    pub quantity: &'static str,
    /// Its name in prose, with its unit.
    #[serde(skip)]
    pub heading: String,
    pub old_year: Year,
    pub new_year: Year,
    pub old: f64,
    pub new: f64,
    pub change: f64,
    /// By cause. They add up to the change.
    pub parts: IndexMap<String, f64>,
    pub method: Method,
}

impl Crossing {
    pub fn is_over_all_orders(&self) -> bool {
        self.method == Method::AllOrders
    }
}

/// A figure to be split, with its value in any mixture of the first `causes` causes.
struct Figure<'a> {
    quantity: &'static str,
    words: (&'static str, String),
    years: [Year; 2],
    ends: [f64; 2],
    causes: usize,
    value: Box<Valuation<'a>>,
}

type Valuation<'a> = dyn Fn(&[bool]) -> Result<f64> + Sync + 'a;

impl Estimates {
    fn value(&self, quantity: Quantity, year: Year) -> Option<f64> {
        let trend = self.trends.iter().find(|trend| trend.quantity == quantity)?;
        trend.values.get(year).filter(|value| value.is_finite())
    }
}

impl Bridge {
    pub fn across<'a>(
        chains: &Chains<'a>,
        before: &'a PartialRun,
        now: &'a PartialRun,
        options: &Options,
    ) -> Result<Self> {
        let mixer = Mixer::new(chains, before, now, options)?;
        let year = mixer.old.estimates.last_year.min(mixer.new.estimates.last_year);
        let mut bridge = Self {
            old_fit: chains.old.fit.name.clone(),
            new_fit: chains.new.fit.name.clone(),
            year,
            causes: mixer.causes.0.clone(),
            quantities: Vec::new(),
            notes: notes::lone_advice(&mixer).into_iter().collect(),
            warnings: notes::failures(&mixer),
            trends: [&mixer.old, &mixer.new].map(|end| end.estimates.trends.clone()),
        };
        let figures = figures(&mixer, year);
        if figures.is_empty() {
            let (old, new) = (&bridge.old_fit, &bridge.new_fit);
            let message = format!("the old `{old}` and the new `{new}` estimate nothing in common in {year}");
            return Err(Error::new(message));
        }
        let mut caveats = IndexMap::<String, Vec<&str>>::new();
        for figure in figures {
            let label = figure.words.0;
            if let Some(caveat) = bridge.cross(figure, mixer.fit_causes) {
                caveats.entry(caveat).or_default().push(label);
            }
        }
        bridge.notes.extend(caveats.into_iter().map(|(note, figures)| format!("{}: {note}", figures.join(", "))));
        Ok(bridge)
    }

    /// Adds a figure's split, and gives the caveat that goes with it.
    fn cross(&mut self, figure: Figure, fit_causes: usize) -> Option<String> {
        let ([old, new], count) = (figure.ends, figure.causes);
        let few = fit_causes <= MAX_FIT_CAUSES && count <= MAX_CAUSES;
        if few {
            shapley::mixtures(count).par_iter().for_each(|mixture| _ = (figure.value)(mixture));
        }
        let failures = RefCell::new(BTreeMap::new());
        let value = |mixture: &[bool]| match mixture.iter().filter(|&&acted| acted).count() {
            0 => Some(old),
            acted if acted == count => Some(new),
            acted => {
                (figure.value)(mixture).map_err(|why| failures.borrow_mut().insert((acted, mixture.to_vec()), why)).ok()
            }
        };
        let averaged = if few { shapley::over_orders(count, &value) } else { None };
        let Split { parts, method } = averaged.unwrap_or_else(|| shapley::in_one_order(count, &value));
        let failure = failures.into_inner().pop_first().map(|((_, mixture), why)| (mixture, why));
        let caveat = notes::caveat(&self.causes, &method, few, failure);
        let names = self.causes.iter().map(|cause| cause.name.clone());
        let mut parts: IndexMap<String, f64> = names.zip(parts.into_iter().chain(std::iter::repeat(0.0))).collect();
        if count == 0 && old != new {
            parts.insert(self.other_cause(), new - old);
        }
        let Figure { quantity, words: (_, heading), years: [old_year, new_year], .. } = figure;
        self.quantities.push(Crossing {
            quantity,
            heading,
            old_year,
            new_year,
            old,
            new,
            change: new - old,
            parts,
            method,
        });
        caveat
    }

    /// The cause for a change that has no other, such as the new random numbers of a renamed step.
    fn other_cause(&mut self) -> String {
        let name = "other differences".to_owned();
        if !self.causes.iter().any(|cause| cause.kind == CauseKind::Other) {
            self.causes.push(Cause { name: name.clone(), kind: CauseKind::Other, old: None, new: None });
        }
        name
    }
}

/// The figures that both ends have.
fn figures<'a>(mixer: &'a Mixer, year: Year) -> Vec<Figure<'a>> {
    let status = |quantity: Quantity| {
        let missing = move || Error::new(format!("it gives no {} in {year}", quantity.label()));
        Some(Figure {
            quantity: quantity.name(),
            words: (quantity.label(), quantity.heading()),
            years: [year; 2],
            ends: [mixer.old.estimates.value(quantity, year)?, mixer.new.estimates.value(quantity, year)?],
            causes: mixer.fit_causes,
            value: Box::new(move |mixture| mixer.estimates(mixture)?.value(quantity, year).ok_or_else(missing)),
        })
    };
    let advice = mixer.old.advice.as_ref().zip(mixer.new.advice.as_ref()).map(|(old, new)| Figure {
        quantity: "advised_catch",
        words: ("Advised catch", "Advised catch (t)".to_owned()),
        years: [old.year, new.year],
        ends: [old.catch, new.catch],
        causes: mixer.causes.0.len(),
        value: Box::new(|mixture| mixer.advised_catch(mixture)),
    });
    let quantities = [Quantity::Ssb, Quantity::Fbar, Quantity::Recruitment, Quantity::BBmsy, Quantity::FFmsy];
    quantities.into_iter().filter_map(status).chain(advice).collect()
}
