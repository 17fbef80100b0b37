//! The population models: Skagen & Skålevik (2009), §3.1.

mod complete;
pub mod equations;
pub mod isvpa;
mod newton;
mod separable;
mod vpa;

use super::PopulationModel;
use super::by_cell::{ByCell, Cell};
use super::dual::Dual;
use super::frame::Frame;
use super::parameters::Values;
use super::rules::Family;
use crate::stock::{Age, Span, Year};
use equations::{f_from_survivors, grown, share_caught};

/// N, F and M over the model years and all ages.
#[derive(Clone)]
pub struct Population {
    pub n: ByCell<Dual>,
    pub f: ByCell<Dual>,
    pub m: ByCell<Dual>,
    /// Where the model gives F. Elsewhere the cohort has no fish left at the end of the year, and `f` is a stand-in.
    pub defined: ByCell<bool>,
    /// The separable F from which the catch-controlled ISVPA predicts catches.
    pattern: Option<ByCell<Dual>>,
}

/// What takes a cohort back through a year.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    /// The catch, from which F follows.
    Catch,
    /// The F that is already there.
    Effort,
}

impl Population {
    /// `None` where the ISVPA has no solution.
    pub fn new(frame: &Frame, values: &Values) -> Option<Self> {
        let mut population = Self::empty(frame, Self::natural_mortality(frame, values));
        match frame.model.population {
            PopulationModel::Vpa => population.run_vpa(frame, values),
            PopulationModel::Separable => population.run_separable(frame, values),
            PopulationModel::IsvpaCatch => population.run_isvpa(frame, values, Control::Catch)?,
            PopulationModel::IsvpaEffort => population.run_isvpa(frame, values, Control::Effort)?,
        }
        population.complete(frame, values);
        Some(population)
    }

    pub fn natural_mortality(frame: &Frame, values: &Values) -> ByCell<Dual> {
        let m = values.of(Family::NaturalMortality, None);
        ByCell::from_fn(frame.years, frame.stock.ages(), |cell| m.get(cell).cloned().unwrap_or_default())
    }

    fn empty(frame: &Frame, m: ByCell<Dual>) -> Self {
        let (years, ages) = (frame.years, frame.stock.ages());
        let zeros = || ByCell::from_fn(years, ages, |_| Dual::default());
        Self { n: zeros(), f: zeros(), m, defined: ByCell::from_fn(years, ages, |_| false), pattern: None }
    }

    /// Rebuilds a cohort from the survivors of its last cell. Where it has a catch and no survivors, N comes from
    /// the F already in that cell (equation 2); without one, the catch took the last fish (§3.2.2).
    fn run_back(&mut self, frame: &Frame, end: Cell, survivors: &Dual, control: Control) {
        for cell in frame.back_from(end) {
            let later = if cell == end { survivors } else { &self.n[(cell.0 + 1, cell.1 + 1)] };
            let (catch, m) = (frame.catch(cell), &self.m[cell]);
            self.defined[cell] = later.value > 0.0 || (catch > 0.0 && self.f[cell].value > 0.0);
            self.n[cell] = if later.value > 0.0 {
                if control == Control::Catch {
                    self.f[cell] = f_from_survivors(frame.model.catch_equation, catch, later, m);
                }
                grown(later, (1.0, &self.f[cell]), (1.0, m))
            } else if self.defined[cell] {
                Dual::constant(catch).over(&share_caught(&self.f[cell], m))
            } else {
                grown(&Dual::constant(catch), (0.0, m), (0.5, m))
            };
        }
    }

    /// The numbers at the end of a year.
    pub fn survivors(&self, cell: Cell) -> Dual {
        match self.defined[cell] {
            true => grown(&self.n[cell], (-1.0, &self.f[cell]), (-1.0, &self.m[cell])),
            false => Dual::default(),
        }
    }

    /// The model's catch in numbers.
    pub fn catch(&self, cell: Cell) -> Dual {
        let f = self.pattern.as_ref().and_then(|pattern| pattern.get(cell)).unwrap_or(&self.f[cell]);
        self.n[cell].times(&share_caught(f, &self.m[cell]))
    }

    pub fn fbar(&self, frame: &Frame, year: Year) -> Dual {
        Dual::mean(frame.reference_ages().map(|age| &self.f[(year, age)]))
    }

    /// Spawning biomass at spawning time.
    pub fn ssb(&self, frame: &Frame, year: Year) -> Dual {
        let (stock, mut ssb) = (frame.stock, Dual::default());
        for cell in stock.ages().iter().map(|age| (year, age)) {
            let [weight, maturity, of_f, of_m] = frame.spawning_biology(cell);
            if maturity != 0.0 {
                ssb.add(maturity * weight, &grown(&self.n[cell], (-of_f, &self.f[cell]), (-of_m, &self.m[cell])));
            }
        }
        ssb
    }

    /// The year's F at the nearest true age that has a positive one, younger ages first.
    fn nearest_f(&self, frame: &Frame, (year, age): Cell) -> Dual {
        let has_f = |other: &Age| self.defined[(year, *other)] && self.f[(year, *other)].value > 0.0;
        let nearest = frame.true_ages.iter().filter(has_f).min_by_key(|other| (other - age).abs());
        nearest.map(|age| self.f[(year, age)].clone()).unwrap_or_default()
    }
}

/// The mean of what `of` gives at the `count` ages before the oldest true age.
fn mean_before_oldest<'a>(frame: &Frame, count: u32, of: impl Fn(Age) -> Option<&'a Dual>) -> Dual {
    let younger = Span::new(frame.true_ages.first, frame.true_ages.last - 1).tail(count);
    Dual::mean(younger.iter().filter_map(of))
}

/// The oldest true age's F or selection from the younger ages': by `oldest_age_f`, or as the age before.
fn tie_oldest<'a>(frame: &Frame, of: impl Fn(Age) -> Option<&'a Dual>) -> Dual {
    let (ratio, count) = frame.model.oldest_age_f.map_or((1.0, 1), |tie| (tie.ratio, tie.ages));
    mean_before_oldest(frame, count, of).scaled(ratio)
}

/// Rescales selection at the true ages to a mean of 1 over the reference ages, so that the F level is Fbar.
fn normalised(frame: &Frame, selection: Vec<Dual>) -> Vec<Dual> {
    let mean = Dual::mean(frame.reference_ages().map(|age| &selection[frame.true_ages.offset(age)]));
    if mean.value > 0.0 { selection.iter().map(|value| value.over(&mean)).collect() } else { selection }
}
