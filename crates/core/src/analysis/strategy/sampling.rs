//! How the catches and the surveys measure the stock, as the fit shows it.

use std::collections::BTreeMap;

use crate::models::{Observation, Source, SourceKind};
use crate::numerics::{exp, ln, random::Stream, statistics::mean, statistics::standard_deviation};
use crate::stock::{Age, Assessment, BiomassKind, Fleet, Stock, Year};

/// Catchability and noise are those of a source's last years, up to this many.
const RECENT_YEARS: i32 = 20;

/// The noise in the catches of a model that takes them as exact.
const USUAL_CATCH_NOISE: f64 = 0.1;

/// One source of simulated data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampler {
    /// The name of the fleet or index, or `catch`.
    pub name: String,
    /// What it holds.
    pub kind: SourceKind,
    /// Whether it has a value in the intermediate year, when the assessment is made.
    pub is_early: bool,
    /// One for each age, or a single one.
    pub gauges: Vec<Gauge>,
    /// The correlation between the errors of two ages in one year.
    pub correlation: f64,
}

/// How one age is measured.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Gauge {
    /// The age, where the source has ages.
    pub age: Option<Age>,
    /// The median ratio of the observed value to the true one.
    pub catchability: f64,
    /// The standard deviation of its log.
    pub noise: f64,
}

/// The observations that have a say in the fit.
pub fn used(source: &Source) -> impl Iterator<Item = &Observation> + Clone {
    source.observations.iter().filter(|point| point.weight > 0.0 && point.observed > 0.0)
}

/// The fish that a fleet meets at `age`, from each age's numbers and total mortality.
pub fn available(stock: &Stock, fleet: &Fleet, age: Age, n_and_z: impl Fn(Age) -> (f64, f64)) -> f64 {
    let oldest = if fleet.group_age() == Some(age) { stock.ages().last } else { age };
    (age..=oldest).map(n_and_z).map(|(n, z)| n * exp(fleet.timing.ln_averaging_factor(z))).sum()
}

impl Sampler {
    /// The catches, with the noise of their residuals among `sources` if the model fits them.
    pub(super) fn of_catches(stock: &Stock, sources: &[Source], noise: Option<f64>) -> Self {
        let fitted = sources.iter().filter(|source| source.kind == SourceKind::Catch).flat_map(used);
        let mut own = Self::new("catch", SourceKind::Catch, stock, fitted.map(|point| (point, point.fitted)));
        let gauge = |age| {
            let measured = own.gauges.iter().find(|gauge| gauge.age == Some(age)).map(|gauge| gauge.noise);
            Gauge { age: Some(age), catchability: 1.0, noise: noise.or(measured).unwrap_or(USUAL_CATCH_NOISE) }
        };
        own.gauges = stock.ages().iter().map(gauge).collect();
        own
    }

    /// A survey that the fit uses in one of its last two years. Its catchability is constant, whatever the model's.
    pub(super) fn of_survey(stock: &Stock, fit: &Assessment, source: &Source, noise: Option<f64>) -> Option<Self> {
        let last = used(source).map(|point| point.year).max().filter(|&last| last >= stock.years().last - 1)?;
        let fleet = stock.fleets.iter().find(|fleet| fleet.name == source.name);
        let index = stock.biomass_indices.iter().find(|index| index.name == source.name);
        let truth = |&Observation { year, age, .. }: &Observation| match (source.kind, age) {
            (SourceKind::Fleet, Some(age)) if stock.ages().contains(age) => {
                let z = |age| fit.f[(year, age)] + stock.natural_mortality[(year, age)];
                Some(available(stock, fleet?, age, |age| (fit.n[(year, age)], z(age))))
            }
            (SourceKind::Biomass, _) if index?.kind == BiomassKind::Ssb => Some(fit.ssb(stock, year)),
            (SourceKind::Biomass, _) => Some(fit.tsb(stock, year)),
            _ => None,
        };
        let assessed = used(source).filter(|point| stock.years().contains(point.year));
        let mut own =
            Self::new(&source.name, source.kind, stock, assessed.filter_map(|point| Some((point, truth(point)?))));
        own.is_early = last > stock.years().last;
        own.gauges.iter_mut().for_each(|gauge| gauge.noise = noise.unwrap_or(gauge.noise));
        (!own.gauges.is_empty()).then_some(own)
    }

    /// From observations, each with the true value that it measures.
    fn new<'a>(
        name: &str,
        kind: SourceKind,
        stock: &Stock,
        points: impl Iterator<Item = (&'a Observation, f64)>,
    ) -> Self {
        let mut by_age: BTreeMap<Option<Age>, BTreeMap<Year, f64>> = BTreeMap::new();
        for (point, truth) in points.filter(|own| own.1 > 0.0 && own.0.year > stock.years().last - RECENT_YEARS) {
            by_age.entry(point.age).or_default().insert(point.year, ln(point.observed / truth));
        }
        let (mut gauges, mut by_year) = (Vec::new(), BTreeMap::<Year, Vec<f64>>::new());
        for (&age, logs) in by_age.iter().filter(|(_, logs)| logs.len() >= 2) {
            let (centre, noise) = (mean(logs.values().copied()), standard_deviation(logs.values().copied()));
            gauges.push(Gauge { age, catchability: exp(centre), noise });
            for (&year, log) in logs.iter().filter(|_| noise > 0.0) {
                by_year.entry(year).or_default().push((log - centre) / noise);
            }
        }
        let products = by_year.values().flat_map(|errors| {
            (0..errors.len()).flat_map(move |one| errors[..one].iter().map(move |other| errors[one] * other))
        });
        let correlation =
            Some(mean(products)).filter(|&correlation| correlation > 0.0).map_or(0.0, |own| own.min(0.95));
        Self { name: name.to_owned(), kind, is_early: false, gauges, correlation }
    }

    /// One year's observations of the values that `truth` gives for each age.
    pub(super) fn observe(&self, truth: impl Fn(Option<Age>) -> f64, random: &mut Stream) -> Vec<(Option<Age>, f64)> {
        let (shared, own_share) = (self.correlation.sqrt() * random.normal(), (1.0 - self.correlation).sqrt());
        let mut factor = |gauge: &Gauge| gauge.catchability * exp(gauge.noise * (shared + own_share * random.normal()));
        self.gauges.iter().map(|gauge| (gauge.age, truth(gauge.age) * factor(gauge))).collect()
    }
}
