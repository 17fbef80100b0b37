//! One year in the life of a population.

use super::{Biology, Pattern};

/// A biology and an F pattern, under which numbers at age are fished and aged.
///
/// Numbers are at the start of the year, youngest first. They and the pattern must have a value for each of the
/// biology's ages, or a method panics.
#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    biology: &'a Biology,
    selection: &'a [f64],
}

/// What a year's fishing takes and leaves, by weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Harvest {
    /// Landings and discards.
    pub catch: f64,
    /// The whole catch, where discards are not known.
    pub landings: f64,
    /// Next year's SSB without next year's recruits, if the same F goes on until spawning.
    pub surviving_ssb: f64,
}

/// What one recruit gives over its life at a constant F, by weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PerRecruitSums {
    /// Landings and discards.
    pub catch: f64,
    /// The whole catch, where discards are not known.
    pub landings: f64,
    /// Its spawning biomass, summed over the years.
    pub ssb: f64,
}

impl<'a> Engine<'a> {
    /// An engine whose F at each age is Fbar times the pattern's selection.
    pub fn new(biology: &'a Biology, pattern: &'a Pattern) -> Self {
        Self { biology, selection: &pattern.selection }
    }

    /// The SSB from one fish that is alive at the start of the year, by its position among the ages.
    pub(crate) fn spawning_weight(&self, age: usize, fbar: f64) -> f64 {
        self.biology.ages[age].spawning_weight(fbar * self.selection[age])
    }

    /// The SSB of all but the recruits, who may themselves come from this spawning.
    pub(crate) fn older_ssb(&self, n: &[f64], fbar: f64) -> f64 {
        (1..n.len()).map(|age| n[age] * self.spawning_weight(age, fbar)).sum()
    }

    /// SSB at spawning time.
    pub fn ssb(&self, n: &[f64], fbar: f64) -> f64 {
        self.older_ssb(n, fbar) + n[0] * self.spawning_weight(0, fbar)
    }

    /// The year as it would be at `fbar`, by the Baranov equation.
    pub fn harvest(&self, n: &[f64], fbar: f64) -> Harvest {
        self.harvest_with(n[0], n, fbar, self, &[])
    }

    /// The same with `recruits` at the first age. The survivors spawn under `next`, and those of each age are
    /// multiplied by its `luck`, which may be empty.
    pub(crate) fn harvest_with(&self, recruits: f64, n: &[f64], fbar: f64, next: &Engine, luck: &[f64]) -> Harvest {
        let mut harvest = Harvest::default();
        for (age, biology) in self.biology.ages.iter().enumerate() {
            let n = if age == 0 { recruits } else { n[age] };
            let (deaths, caught) = biology.deaths_and_yield(fbar * self.selection[age]);
            harvest.catch += n * caught;
            harvest.landings += n * caught * biology.landed;
            let survivors = n * (1.0 - deaths) * luck.get(age).unwrap_or(&1.0);
            harvest.surviving_ssb +=
                self.next_age(age).map_or(0.0, |older| survivors * next.spawning_weight(older, fbar));
        }
        harvest
    }

    /// Where the survivors of `age` go, unless they leave the stock.
    fn next_age(&self, age: usize) -> Option<usize> {
        if age + 1 < self.biology.ages.len() { Some(age + 1) } else { self.biology.plus_group.then_some(age) }
    }

    /// Makes `n` the survivors of a year at `fbar`, each a year older, and leaves the first age empty.
    pub fn advance(&self, n: &mut [f64], fbar: f64) {
        let survival = |age: usize| 1.0 - self.biology.ages[age].deaths_and_yield(fbar * self.selection[age]).0;
        age_by_a_year(n, self.biology.plus_group, survival);
    }

    /// A cohort's life at `fbar`. The plus group is an infinite geometric series.
    pub fn per_recruit(&self, fbar: f64) -> PerRecruitSums {
        let (mut alive, mut sums) = (1.0, PerRecruitSums::default());
        for (age, biology) in self.biology.ages.iter().enumerate() {
            let (deaths, caught) = biology.deaths_and_yield(fbar * self.selection[age]);
            if self.next_age(age) == Some(age) {
                alive /= deaths;
            }
            sums.catch += alive * caught;
            sums.landings += alive * caught * biology.landed;
            sums.ssb += alive * self.spawning_weight(age, fbar);
            alive *= 1.0 - deaths;
        }
        sums
    }
}

/// Makes `n` the survivors, each a year older, and leaves the first age empty. Fish that are already in the plus
/// group stay there.
pub fn age_by_a_year(n: &mut [f64], plus_group: bool, survival: impl Fn(usize) -> f64) {
    n.iter_mut().enumerate().for_each(|(age, n)| *n *= survival(age));
    n.rotate_right(1);
    let oldest = std::mem::take(&mut n[0]);
    if plus_group {
        n[n.len() - 1] += oldest;
    }
}
