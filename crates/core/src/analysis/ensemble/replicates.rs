//! What is kept of each replicate, for a stochastic forecast.

use serde::{Deserialize, Serialize};

use crate::models::{Fit, Quantity};
use crate::stock::{Age, AgeTable, Assessment, Span, Stock, Year, YearSeries};

/// F at age and SSB are kept for this many last years. Before them, replicates hardly differ.
const KEPT_YEARS: u32 = 5;

/// The replicates of an age-structured fit: N in the last year, F and SSB in the last five, all recruitment, and
/// M if it is estimated.
///
/// Each figure is stored as its departure from the point estimate, in single precision. That halves the memory,
/// and keeps a replicate without noise exact.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Replicates {
    estimate: Population,
    numbers: Vec<u32>,
    losses: Vec<Option<f64>>,
    departures: Vec<f32>,
}

/// What a forecast needs of a fit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Population {
    /// Numbers at the start of the last year.
    pub n: AgeTable,
    /// Fishing mortality.
    pub f: AgeTable,
    /// Numbers at the first age.
    pub recruitment: YearSeries,
    /// Spawning biomass.
    pub ssb: YearSeries,
    /// M by age, where it is the fit's own and not the stock's.
    pub natural_mortality: Option<Vec<f64>>,
}

/// The address of one kept figure.
#[derive(Clone, Copy)]
enum Figure {
    N(Year, Age),
    F(Year, Age),
    Recruitment(Year),
    Ssb(Year),
    /// By position among the ages.
    M(usize),
}

impl Population {
    pub(crate) fn new(stock: &Stock, assessment: &Assessment) -> Self {
        Self {
            n: assessment.n.window(stock.years().tail(1), stock.ages()),
            f: assessment.f.clone(),
            recruitment: YearSeries::from_fn(stock.years(), |year| assessment.recruitment(year)),
            ssb: YearSeries::from_fn(stock.years(), |year| assessment.ssb(stock, year)),
            natural_mortality: None,
        }
    }

    /// `None` unless the fit is age-structured.
    pub(crate) fn of(fit: &Fit) -> Option<Self> {
        let assessment = fit.assessment.as_ref()?;
        Some(Self {
            n: assessment.n.window(assessment.n.years().tail(1), assessment.n.ages()),
            f: assessment.f.clone(),
            recruitment: fit.trend(Quantity::Recruitment)?.clone(),
            ssb: fit.trend(Quantity::Ssb)?.clone(),
            natural_mortality: fit.natural_mortality.clone(),
        })
    }

    fn kept(&self) -> impl Iterator<Item = Figure> + use<> {
        let (years, ages) = (self.recruitment.years(), self.n.ages());
        let cells = move |years: Span| years.iter().flat_map(move |year| ages.iter().map(move |age| (year, age)));
        let n = cells(self.n.years()).map(|(year, age)| Figure::N(year, age));
        let f = cells(years.tail(KEPT_YEARS)).map(|(year, age)| Figure::F(year, age));
        let m = (0..self.natural_mortality.as_ref().map_or(0, Vec::len)).map(Figure::M);
        n.chain(f)
            .chain(m)
            .chain(years.iter().map(Figure::Recruitment))
            .chain(years.tail(KEPT_YEARS).iter().map(Figure::Ssb))
    }

    fn get(&self, figure: Figure) -> Option<f64> {
        match figure {
            Figure::N(year, age) => self.n.get(year, age),
            Figure::F(year, age) => self.f.get(year, age),
            Figure::Recruitment(year) => self.recruitment.get(year),
            Figure::Ssb(year) => self.ssb.get(year),
            Figure::M(position) => self.natural_mortality.as_ref()?.get(position).copied(),
        }
    }

    fn get_mut(&mut self, figure: Figure) -> &mut f64 {
        match figure {
            Figure::N(year, age) => &mut self.n[(year, age)],
            Figure::F(year, age) => &mut self.f[(year, age)],
            Figure::Recruitment(year) => &mut self.recruitment[year],
            Figure::Ssb(year) => &mut self.ssb[year],
            Figure::M(position) => &mut self.natural_mortality.get_or_insert_default()[position],
        }
    }
}

impl Replicates {
    pub(crate) fn new(estimate: Population) -> Self {
        Self { estimate, numbers: Vec::new(), losses: Vec::new(), departures: Vec::new() }
    }

    /// A replicate in the form in which it is stored.
    pub(crate) fn departures(&self, replicate: &Population) -> Vec<f32> {
        let departure = |figure| Some((replicate.get(figure)? - self.estimate.get(figure)?) as f32);
        let mut departures = Vec::with_capacity(self.estimate.kept().count());
        self.estimate.kept().for_each(|figure| departures.push(departure(figure).unwrap_or(0.0)));
        departures
    }

    pub(crate) fn push(&mut self, number: u32, loss: Option<f64>, departures: &[f32]) {
        self.numbers.push(number);
        self.losses.push(loss);
        self.departures.extend(departures);
    }

    /// The number of each replicate that could be fitted, counted from 1.
    pub fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    /// The minimised objective of each, where the model has one.
    pub fn losses(&self) -> &[Option<f64>] {
        &self.losses
    }

    /// The replicate at `position` among [`numbers`](Self::numbers), with the point estimates in the years that
    /// are not kept. Panics if there is none.
    pub fn population(&self, position: usize) -> Population {
        let width = self.departures.len() / self.numbers.len();
        let mut population = self.estimate.clone();
        for (figure, &departure) in self.estimate.kept().zip(&self.departures[position * width..][..width]) {
            let value = population.get_mut(figure);
            // Rounding must not carry a figure near zero below it.
            *value += f64::from(departure).max(-*value);
        }
        population
    }
}
