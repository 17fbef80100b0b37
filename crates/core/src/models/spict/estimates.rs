//! The quantities that follow from a mode, with their uncertainty.

use std::ops::Range;

use super::objective::{Record, Shift};
use super::problem::Problem;
use super::search::Mode;
use super::{Lognormal, MsyType};
use crate::numerics::laplace::{Expr, Laplace, Quantity, Tape};
use crate::numerics::{exp, ln};
use crate::stock::{Span, Year};

/// The 97.5% point of the standard normal distribution.
const Z: f64 = 1.959_964;

/// A quantity whose logarithm is about normal.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub ln: f64,
    /// Of the logarithm. It is NaN if the fit gives none.
    pub sd: f64,
}

impl Estimate {
    pub fn value(self) -> f64 {
        exp(self.ln)
    }

    /// The value this many standard deviations above the estimate.
    pub fn at(self, z: f64) -> f64 {
        exp(self.ln + if z == 0.0 { 0.0 } else { z * self.sd })
    }

    /// The 95% limits.
    pub fn limits(self) -> [f64; 2] {
        [self.at(-Z), self.at(Z)]
    }
}

/// The stock in one year.
#[derive(Clone, Copy, Debug)]
pub struct Yearly<T = Estimate> {
    pub year: Year,
    /// On 1 January.
    pub biomass: T,
    pub f: T,
    pub b_bmsy: T,
    pub f_fmsy: T,
    /// The means over the year.
    pub mean_b_bmsy: T,
    pub mean_f_fmsy: T,
    pub catch: T,
}

/// All that a fit estimates.
#[derive(Clone, Debug)]
pub struct Estimates<T = Estimate> {
    /// The parameters, the reference points and the status, by their names in tables.
    pub named: Vec<(&'static str, T)>,
    /// Each index's q and standard deviation.
    pub indices: Vec<[T; 2]>,
    /// Each prior, with what it is on.
    pub priors: Vec<(String, T, Lognormal)>,
    /// From the first 1 January. After the data, F stays as it is.
    pub years: Vec<Yearly<T>>,
}

impl Estimates {
    /// `None` if the states have no mode on the longer grid.
    pub(super) fn new(problem: &Problem, mode: &Mode, kind: MsyType, last_year: Year) -> Option<Self> {
        let (tape, years) = (Tape::new(), Span::new(problem.whole_years().first, last_year));
        let record =
            Record::new(&tape, problem, &mode.position, problem.grid.new_year(last_year + 1), Shift::default());
        let wanted = report(&record, kind, years);
        let mut laplace = Laplace::new(tape);
        let covariance = mode.optimum.covariance.as_deref();
        let found = laplace.estimates(&mode.position.theta, covariance.unwrap_or_default())?;
        let get =
            |quantity| Estimate { ln: found.value(quantity), sd: covariance.map_or(f64::NAN, |_| found.sd(quantity)) };
        let yearly = |wanted: Yearly<Quantity>| Yearly {
            year: wanted.year,
            biomass: get(wanted.biomass),
            f: get(wanted.f),
            b_bmsy: get(wanted.b_bmsy),
            f_fmsy: get(wanted.f_fmsy),
            mean_b_bmsy: get(wanted.mean_b_bmsy),
            mean_f_fmsy: get(wanted.mean_f_fmsy),
            catch: get(wanted.catch),
        };
        Some(Self {
            named: wanted.named.into_iter().map(|(name, quantity)| (name, get(quantity))).collect(),
            indices: wanted.indices.into_iter().map(|pair| pair.map(get)).collect(),
            priors: wanted.priors.into_iter().map(|(name, quantity, prior)| (name, get(quantity), prior)).collect(),
            years: wanted.years.into_iter().map(yearly).collect(),
        })
    }

    /// One of `named`.
    pub fn get(&self, name: &str) -> Estimate {
        self.named.iter().find(|named| named.0 == name).map_or(Estimate { ln: f64::NAN, sd: f64::NAN }, |named| named.1)
    }

    pub fn year(&self, year: Year) -> Option<&Yearly> {
        self.years.get(usize::try_from(year - self.years.first()?.year).ok()?)
    }
}

fn report<'t>(record: &Record<'t>, kind: MsyType, years: Span) -> Estimates<Quantity> {
    let Record { tape, problem, logs, b, f, .. } = record;
    let ([bmsy, fmsy, msy], last) = (record.reference_points(kind), problem.last_observed());
    let mut named = vec![
        ("m", logs.m),
        ("k", logs.k),
        ("n", logs.n),
        ("r", record.r),
        ("b1_k", b[0] - logs.k),
        ("biomass_sd", logs.biomass_sd),
        ("f_sd", logs.f_sd),
        ("catch_sd", logs.catch_sd),
        ("bmsy", bmsy),
        ("fmsy", fmsy),
        ("msy", msy),
        ("b_bmsy", b[last] - bmsy),
        ("f_fmsy", f[last] - fmsy),
        ("phi", record.reference_points(MsyType::Deterministic)[0] - logs.k),
    ];
    if let Some([odds, excess]) = logs.mixture {
        named.extend([("ordinary_share", odds - odds.softplus()), ("outlier_spread", excess.softplus())]);
    }
    let ln_mean = |states: &[Expr<'t>], points: Range<usize>| {
        tape.sum(states[points].iter().map(|state| state.exp())).ln() + ln(problem.grid.step())
    };
    let yearly = |year| {
        let (first, points) = (problem.grid.new_year(year), problem.grid.year(year));
        Yearly {
            year,
            biomass: tape.report(b[first]),
            f: tape.report(f[first]),
            b_bmsy: tape.report(b[first] - bmsy),
            f_fmsy: tape.report(f[first] - fmsy),
            mean_b_bmsy: tape.report(ln_mean(b, points.clone()) - bmsy),
            mean_f_fmsy: tape.report(ln_mean(f, points.clone()) - fmsy),
            catch: tape.report(record.catch(points)),
        }
    };
    Estimates {
        named: named.into_iter().map(|(name, value)| (name, tape.report(value))).collect(),
        indices: logs.q.iter().zip(&logs.index_sd).map(|(&q, &sd)| [tape.report(q), tape.report(sd)]).collect(),
        priors: record.priors().into_iter().map(|(name, on, prior)| (name, tape.report(on), prior)).collect(),
        years: years.iter().map(yearly).collect(),
    }
}
