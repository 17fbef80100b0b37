//! From an estimated population to the start of the intermediate year, with the recruits that are to come.

use std::borrow::Cow;

use super::path::{Recruits, State, World};
use super::{Evidence, Forecast, Recruitment};
use crate::analysis::ensemble::Population;
use crate::analysis::stock_recruit::{Curve, Shape, StockRecruit};
use crate::dynamics::{Biology, Pattern, age_by_a_year};
use crate::error::list_some;
use crate::numerics::{exp, random::Stream, statistics::geometric_mean, statistics::mean};
use crate::stock::{Assessment, Stock, Year};
use crate::{Error, Result};

/// What the point forecast and all the replicates share.
pub struct Setup<'a> {
    pub settings: &'a Forecast,
    pub stock: &'a Stock,
    pub biology: Biology,
    recruitment_sd: f64,
    recruitment: Recruitment,
    /// With its lag.
    curve: Option<(Curve, u32)>,
    given_numbers: Vec<(usize, f64)>,
}

impl<'a> Setup<'a> {
    pub fn new(
        settings: &'a Forecast,
        stock: &'a Stock,
        assessment: &Assessment,
        evidence: &Evidence,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (years, recruitment) = (stock.years().tail(settings.average_years), settings.recruitment(stock));
        warnings.extend(Biology::warnings(stock, years).into_iter().chain(other_scale(stock)));
        let mut curve = None;
        match recruitment {
            Recruitment::GeometricMean(years) | Recruitment::Resample(years) => {
                let empty: Vec<Year> = years.iter().filter(|&year| assessment.recruitment(year) <= 0.0).collect();
                if empty.len() == years.len() {
                    return Err(Error::setting("recruitment", format!("the fit has no recruits in {years}")));
                } else if !empty.is_empty() {
                    warnings
                        .push(format!("recruitment is zero in {}, which the forecast leaves out", list_some(empty)));
                }
            }
            Recruitment::Curve(shape) => {
                let fitted = fitted_curve(shape, stock, assessment, evidence, warnings);
                curve = Some(fitted.map_err(|error| error.in_keys(["recruitment", "curve"]))?);
            }
            Recruitment::Values(_) => {}
        }
        let recruitment_sd = settings.recruitment_sd.or(curve.map(|(curve, _)| curve.sigma)).unwrap_or(0.0);
        let biology = Biology::averaged(stock, years, settings.discard_rate.as_ref());
        Ok(Self {
            settings,
            stock,
            biology,
            recruitment_sd,
            recruitment,
            curve,
            given_numbers: settings.given_numbers(stock)?,
        })
    }

    pub fn recruitment_varies(&self) -> bool {
        self.recruitment_sd > 0.0 || matches!(self.recruitment, Recruitment::Resample(_))
    }

    /// The start of the intermediate year. A replicate has a `random` stream, and the point forecast none.
    pub fn start(&self, population: &Population, random: Option<Stream>) -> Result<(World<'_>, State)> {
        let (stock, last) = (self.stock, self.stock.years().last);
        let mut pattern =
            Pattern::averaged(&population.f, stock.years().tail(self.settings.average_years), stock.fbar_ages)?;
        if self.settings.rescale_f {
            pattern.status_quo = mean(stock.fbar_ages.iter().map(|age| population.f[(last, age)]));
        }
        let mut recruits = self.recruits(population, random);
        let replacements: Vec<Recruits> = recruits.drain(..self.settings.replace_recruits as usize).collect();
        let mut n = self.survivors(population, &replacements)?;
        for &(age, number) in &self.given_numbers {
            match age {
                0 => recruits[0] = Recruits::Number(number),
                _ => n[age] = number,
            }
        }
        let lag = self.curve.map_or(0, |(_, lag)| lag as Year);
        let parents = (last + 1 - lag..=last).map(|year| past_ssb(population, year)).collect::<Result<_>>()?;
        let curve = self.curve.as_ref().map(|(curve, _)| curve);
        let own = population.natural_mortality.as_ref().map(|m| self.biology.with_mortality(m));
        let world = World {
            biology: own.map_or(Cow::Borrowed(&self.biology), Cow::Owned),
            curve,
            pattern,
            recruits,
            intermediate_year: last + 1,
        };
        Ok((world, State { elapsed: 0, n, parents, tac: self.settings.last_tac }))
    }

    /// For the replaced years, the intermediate year, the scenarios' years and one more.
    fn recruits(&self, population: &Population, mut random: Option<Stream>) -> Vec<Recruits> {
        let past: Vec<f64> = match self.recruitment {
            Recruitment::GeometricMean(years) | Recruitment::Resample(years) => {
                years.iter().map(|year| population.recruitment[year]).filter(|&number| number > 0.0).collect()
            }
            _ => Vec::new(),
        };
        let typical = if past.is_empty() { 0.0 } else { geometric_mean(past.iter().copied()) };
        let year = |elapsed: usize| {
            let noisy = random.as_mut().filter(|_| self.recruitment_sd > 0.0);
            let noise = noisy.map_or(1.0, |random| exp(self.recruitment_sd * random.normal()));
            match (&self.recruitment, &mut random) {
                (Recruitment::Curve(_), _) => Recruits::OfCurve(noise),
                (Recruitment::Values(values), _) => Recruits::Number(noise * values[elapsed.min(values.len() - 1)]),
                (Recruitment::Resample(_), Some(random)) if !past.is_empty() => {
                    Recruits::Number(noise * random.pick(&past))
                }
                _ => Recruits::Number(noise * typical),
            }
        };
        (0..(self.settings.replace_recruits + self.settings.years + 2) as usize).map(year).collect()
    }

    /// Numbers after the last year. A replaced year class has suffered the mortality that the fit estimated.
    fn survivors(&self, population: &Population, replacements: &[Recruits]) -> Result<Vec<f64>> {
        let (ages, last) = (self.stock.ages(), self.stock.years().last);
        let own_m = |age| population.natural_mortality.as_ref().map(|m| m[ages.offset(age)]);
        let z = |year, age| population.f[(year, age)] + own_m(age).unwrap_or(self.stock.natural_mortality[(year, age)]);
        let mut n: Vec<f64> = ages.iter().map(|age| population.n[(last, age)]).collect();
        for (age, replacement) in replacements.iter().rev().enumerate() {
            let year = last - age as Year;
            let recruits = match (*replacement, self.curve) {
                (Recruits::OfCurve(factor), Some((curve, lag))) => {
                    factor * curve.recruitment(past_ssb(population, year - lag as Year)?)
                }
                (Recruits::Number(number) | Recruits::OfCurve(number), _) => number,
            };
            n[age] = recruits * exp(-(year..last).zip(ages).map(|(year, age)| z(year, age)).sum::<f64>());
        }
        age_by_a_year(&mut n, self.stock.plus_group, |age| exp(-z(last, ages.first + age as i32)));
        Ok(n)
    }
}

/// A forecast's catch is numbers times weights, and a TAC is in reported tonnes. Warns if those are far apart.
fn other_scale(stock: &Stock) -> Option<String> {
    let last = stock.years().last;
    let (products, reported) = (stock.sum_of_products(last), stock.landings.get(last).filter(|&catch| catch > 0.0)?);
    ((products / reported - 1.0).abs() > 0.15).then(|| {
        format!(
            "numbers times weights come to {products:.0} t in {last}, against a reported catch of {reported:.0} t; the \
             forecast's catches are on the scale of the first"
        )
    })
}

fn past_ssb(population: &Population, year: Year) -> Result<f64> {
    let missing = || Error::setting("recruitment", format!("the curve needs the SSB of {year}, and the fit has none"));
    population.ssb.get(year).ok_or_else(missing)
}

/// The curve and its lag.
fn fitted_curve(
    shape: Shape,
    stock: &Stock,
    assessment: &Assessment,
    evidence: &Evidence,
    warnings: &mut Vec<String>,
) -> Result<(Curve, u32)> {
    let relationship = match &evidence.relationship {
        Some(given) => given.clone(),
        None => StockRecruit::only(shape).fit(stock, assessment, warnings)?,
    };
    let lacking = || Error::new(format!("the `stock_recruit` step before this one fits no `{}` curve", shape.name()));
    Ok((*relationship.curve(shape).ok_or_else(lacking)?, relationship.lag))
}
