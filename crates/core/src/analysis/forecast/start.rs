//! From an estimated population to the start of the intermediate year, with the recruits that are to come.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::biology::Sources;
use super::path::{Recruits, State, Unassessed, World};
use super::process::Shocks;
use super::settings::TargetsMet;
use super::{Evidence, Forecast, Recruitment};
use crate::analysis::ensemble::Population;
use crate::analysis::stock_recruit::{Curve, Shape, StockRecruit};
use crate::dynamics::{Biology, Pattern, age_by_a_year};
use crate::error::list_some;
use crate::models::Quantity;
use crate::numerics::{exp, random::Stream, statistics::mean};
use crate::stock::{Assessment, Span, Stock, Year, YearSeries};
use crate::{Error, Result, Warning};

/// The forecast's settings, as they come out for one fit.
#[doc(hidden)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Premises {
    /// Up to the base year.
    pub assessed: Span,
    pub intermediate_year: Year,
    pub recruitment: Recruitment,
    pub selection_years: Span,
    pub biology_years: Span,
    pub discard_years: Span,
    pub observed_biology: bool,
    pub targets_met: TargetsMet,
    /// Whether the intermediate year starts with the numbers that the fit estimated for it.
    pub starts_as_assessed: bool,
    /// Whether discards are added to an assessment of the landings alone.
    pub is_topped_up: bool,
}

/// What the point forecast and all the replicates share.
pub struct Setup<'a> {
    pub settings: &'a Forecast,
    pub stock: &'a Stock,
    /// The point estimate, with its numbers in the base year.
    pub estimate: Population,
    pub premises: Premises,
    pub biologies: Vec<Biology>,
    recruitment_sd: f64,
    /// With its lag.
    curve: Option<(Curve, u32)>,
    given_numbers: Vec<(usize, f64)>,
    /// The positions among the ages of the young year classes that the fit leaves empty.
    uncaught: Vec<usize>,
}

impl<'a> Setup<'a> {
    pub fn new(
        settings: &'a Forecast,
        stock: &'a Stock,
        assessment: &Assessment,
        evidence: &Evidence,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let assessed = settings.assessed(stock, assessment.n.years())?;
        let intermediate_year = assessed.last.max(stock.years().last + 1);
        let projected = Span::new(intermediate_year, intermediate_year + settings.years as Year + 1);
        let sources = Sources::new(settings, stock, assessed)?;
        let biologies = sources.of_years(projected);
        warnings.extend(sources.warnings(projected, &biologies));
        warnings.extend(other_scale(stock).map(|text| Warning::note("catch_scale", text)));

        let log_se =
            evidence.fit.iter().flat_map(|fit| &fit.trends).find(|trend| trend.quantity == Quantity::Recruitment);
        let recruitment = settings.recruitment(assessed).weighted_by(log_se.and_then(|trend| trend.log_se.as_ref()))?;
        let mut estimate = Population::new(stock, assessment);
        estimate.n = assessment.n.window(assessed.tail(1), stock.ages());
        estimate.recruitment = YearSeries::from_fn(assessed, |year| assessment.recruitment(year));
        estimate.ssb = YearSeries::from_fn(assessed, |year| assessment.ssb(stock, year));
        warnings.extend(empty_years(&recruitment, &estimate.recruitment)?);

        let uncaught = uncaught_year_classes(stock, assessment, assessed, settings.replace_recruits as usize);
        if !uncaught.is_empty() {
            let born = list_some(uncaught.iter().rev().map(|&age| assessed.last - stock.ages().first - age as Year));
            let text =
                format!("year class {born} is empty in the fit, so the forecast gives it the assumed recruitment");
            warnings.push(Warning::note("uncaught_year_classes", text));
        }

        let mut curve = None;
        if let Recruitment::Curve(shape) = recruitment {
            let mut notes = Vec::new();
            let fitted = fitted_curve(shape, stock, assessment, evidence, &mut notes);
            curve = Some(fitted.map_err(|error| error.in_keys(["recruitment", "curve"]))?);
            warnings.extend(notes.into_iter().map(|text| Warning::note("stock_recruit", text)));
        }
        let is_own_f = settings.draws.is_some() && settings.selection_years.is_none();
        let premises = Premises {
            assessed,
            intermediate_year,
            recruitment,
            selection_years: if is_own_f {
                assessed.tail(1)
            } else {
                settings.averaged("selection_years", settings.selection_years, assessed)?
            },
            biology_years: sources.averaged,
            discard_years: sources.discard_years,
            observed_biology: sources.uses_observed,
            targets_met: settings.targets_met(),
            starts_as_assessed: assessed.last == intermediate_year
                && settings.replace_recruits == 0
                && settings.intermediate_numbers.is_empty()
                && uncaught.is_empty(),
            is_topped_up: settings.discard_top_up.is_some(),
        };
        Ok(Self {
            settings,
            stock,
            estimate,
            premises,
            biologies,
            recruitment_sd: settings.recruitment_sd.or(curve.map(|(curve, _)| curve.sigma)).unwrap_or(0.0),
            curve,
            given_numbers: settings.given_numbers(stock)?,
            uncaught,
        })
    }

    pub fn recruitment_varies(&self) -> bool {
        self.recruitment_sd > 0.0 || matches!(self.premises.recruitment, Recruitment::Resample(_))
    }

    fn base_year(&self) -> Year {
        self.premises.assessed.last
    }

    /// The start of the intermediate year. A replicate has a `random` stream, and the point forecast none. A draw from
    /// a state-space fit has `shocks` too.
    pub fn start(
        &self,
        population: &Population,
        random: Option<Stream>,
        shocks: Option<&Shocks>,
    ) -> Result<(World<'_>, State)> {
        let (stock, base, first) = (self.stock, self.base_year(), self.premises.intermediate_year);
        let own = |m: &Vec<f64>| self.biologies.iter().map(|biology| biology.with_mortality(m)).collect();
        let biologies =
            population.natural_mortality.as_ref().map_or(Cow::Borrowed(&self.biologies[..]), |m| Cow::Owned(own(m)));
        // As in SAM, the survivors of a draw's year suffer the M of the next.
        let m = |year: Year, age: usize| match usize::try_from(year - first) {
            Ok(elapsed) => biologies[elapsed.min(biologies.len() - 1)].ages[age].m,
            Err(_) => stock.natural_mortality[(year, stock.ages().first + age as i32)],
        };
        let mut luck =
            shocks.map_or(Vec::new(), |shocks| shocks.luck(|step, age| m(base + step, age) - m(base + step + 1, age)));

        let mut recruits = self.recruits(population, random);
        let of_uncaught = self.uncaught.iter().copied().zip(recruits.split_off(recruits.len() - self.uncaught.len()));
        let replaced = recruits.drain(..self.settings.replace_recruits as usize).rev().enumerate();
        let replacements: Vec<(usize, Recruits)> = replaced.chain(of_uncaught).collect();
        let mut n = self.base_numbers(population, &replacements)?;
        if base < first {
            let luck = if luck.is_empty() { Vec::new() } else { luck.remove(0) };
            let survival = |age: usize| exp(-self.z(population, base, age)) * luck.get(age).unwrap_or(&1.0);
            age_by_a_year(&mut n, stock.plus_group, survival);
        } else {
            recruits.insert(0, Recruits::Number(n[0]));
        }
        for &(age, number) in &self.given_numbers {
            match age {
                0 => recruits[0] = Recruits::Number(number),
                _ => n[age] = number,
            }
        }

        let (pattern, fbar_ages) = (
            self.pattern(population)?,
            stock.ages().offset(stock.fbar_ages.first)..stock.ages().offset(stock.fbar_ages.last) + 1,
        );
        let lag = self.curve.map_or(0, |(_, lag)| lag as Year);
        let parents = (first - lag..first).map(|year| past_ssb(population, year)).collect::<Result<_>>()?;
        let top_up = self.settings.discard_top_up.map(Unassessed::Discards);
        let world = World {
            patterns: match shocks {
                Some(shocks) => shocks.walk(pattern, &fbar_ages).split_off((first - base) as usize),
                None => vec![pattern],
            },
            biologies,
            luck,
            recruits,
            curve: self.curve.as_ref().map(|(curve, _)| curve),
            intermediate_year: first,
            carries_f: self.settings.draws.is_some(),
            unassessed: top_up
                .or(self.settings.discard_survival.map(Unassessed::Survivors))
                .unwrap_or(Unassessed::Nothing),
            fbar_ages,
        };
        Ok((world, State { elapsed: 0, n, parents, tac: self.settings.last_tac, carried: 1.0 }))
    }

    fn pattern(&self, population: &Population) -> Result<Pattern> {
        let (stock, settings) = (self.stock, self.settings);
        let mut pattern = Pattern::averaged(&population.f, self.premises.selection_years, stock.fbar_ages)?;
        if settings.rescale_f || settings.draws.is_some() {
            pattern.status_quo = mean(stock.fbar_ages.iter().map(|age| population.f[(self.base_year(), age)]));
        }
        if let Some(given) = &settings.selection {
            let unit = mean(stock.fbar_ages.iter().map(|age| given[stock.ages().offset(age)]));
            pattern.selection = given.iter().map(|f| f / unit).collect();
        }
        Ok(pattern)
    }

    /// For the replaced years, and then for the years after the base year: the intermediate year, the scenarios' years
    /// and one more. Those of the uncaught year classes come last, so that they shift no other draw.
    fn recruits(&self, population: &Population, mut random: Option<Stream>) -> Vec<Recruits> {
        let (recruitment, replaced) = (&self.premises.recruitment, self.settings.replace_recruits);
        let (past, typical) = (recruitment.past(&population.recruitment), recruitment.typical(&population.recruitment));
        let kept = Span::new(self.premises.assessed.first, self.base_year() - replaced as Year);
        let year = |elapsed: usize| {
            let noisy = random.as_mut().filter(|_| self.recruitment_sd > 0.0);
            let noise = noisy.map_or(1.0, |random| exp(self.recruitment_sd * random.normal()));
            let number = match (recruitment, &mut random) {
                (Recruitment::Curve(_), _) => return Recruits::OfCurve(noise),
                (Recruitment::Values(values), _) => values[elapsed.min(values.len() - 1)],
                (Recruitment::Resample(_), Some(random)) if !past.is_empty() => *random.pick(&past),
                (Recruitment::Rct3(rct3), _) => {
                    rct3.predict(self.stock, &population.recruitment, kept, kept.last + 1 + elapsed as Year)
                }
                _ => typical,
            };
            Recruits::Number(noise * number)
        };
        let of_uncaught = self.uncaught.iter().map(|_| 0);
        (0..(replaced + self.settings.years + 2) as usize).chain(of_uncaught).map(year).collect()
    }

    /// Total mortality in an assessed year, by the position of the age.
    fn z(&self, population: &Population, year: Year, position: usize) -> f64 {
        let cell = (year, self.stock.ages().first + position as i32);
        population.f[cell]
            + population.natural_mortality.as_ref().map_or(self.stock.natural_mortality[cell], |m| m[position])
    }

    /// Numbers at the start of the base year. A replaced year class has suffered the mortality that the fit estimated.
    fn base_numbers(&self, population: &Population, replacements: &[(usize, Recruits)]) -> Result<Vec<f64>> {
        let base = self.base_year();
        let mut n: Vec<f64> = self.stock.ages().iter().map(|age| population.n[(base, age)]).collect();
        for &(age, replacement) in replacements {
            let year = base - age as Year;
            let recruits = match (replacement, self.curve) {
                (Recruits::OfCurve(factor), Some((curve, lag))) => {
                    factor * curve.recruitment(past_ssb(population, year - lag as Year)?)
                }
                (Recruits::Number(number) | Recruits::OfCurve(number), _) => number,
            };
            n[age] =
                recruits * exp(-(year..base).zip(0..).map(|(year, age)| self.z(population, year, age)).sum::<f64>());
        }
        Ok(n)
    }
}

/// A cohort model leaves a year class empty until it has been caught. An older one that is empty is taken to be so.
fn uncaught_year_classes(stock: &Stock, assessment: &Assessment, assessed: Span, replaced: usize) -> Vec<usize> {
    let (last, ages) = (assessed.last, stock.ages());
    let is_empty = |age: usize| {
        assessment.n[(last, ages.first + age as i32)] == 0.0 && assessment.recruitment(last - age as Year) == 0.0
    };
    let is_young = |age: usize| age < ages.offset(stock.fbar_ages.first) || (0..age).all(is_empty);
    let unreplaced = replaced..stock.true_ages().len().saturating_sub(1).min(assessed.len());
    unreplaced.filter(|&age| is_empty(age) && is_young(age)).collect()
}

/// Names the years without recruits among those that `recruitment` draws on, and refuses if that is all of them.
fn empty_years(recruitment: &Recruitment, estimates: &YearSeries) -> Result<Option<Warning>> {
    let Some(years) = recruitment.years() else { return Ok(None) };
    if recruitment.typical(estimates) == 0.0 {
        return Err(Error::setting("recruitment", format!("the fit has no recruits in {years}")));
    }
    let empty = list_some(years.iter().filter(|&year| estimates[year] <= 0.0));
    let text = format!("recruitment is zero in {empty}, which the forecast leaves out");
    Ok((!empty.is_empty()).then(|| Warning::note("zero_recruitment", text)))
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
