//! The engine's year for several populations at once, one in each lane, each with a biology and a selection of its own.

use crate::numerics::lanes::Lanes;

/// The rates at one age in one year.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rates<const L: usize> {
    pub m: Lanes<L>,
    /// F when Fbar is 1.
    pub selection: Lanes<L>,
    /// The yield from one fish that is caught.
    pub yield_weight: Lanes<L>,
    /// The SSB from one fish that is alive at the start of the year, if none is caught before spawning.
    pub spawning_weight: Lanes<L>,
    pub f_before_spawning: f64,
}

impl<const L: usize> Rates<L> {
    #[inline(always)]
    pub fn survival(&self, fbar: Lanes<L>) -> Lanes<L> {
        (-(fbar * self.selection + self.m)).exp()
    }

    /// The SSB from `n` fish that are alive at the start of the year.
    #[inline(always)]
    pub fn ssb(&self, n: Lanes<L>, fbar: Lanes<L>) -> Lanes<L> {
        let unfished = n * self.spawning_weight;
        if self.f_before_spawning == 0.0 {
            return unfished;
        }
        unfished * (fbar * self.selection * -self.f_before_spawning).exp()
    }

    /// The yield from these `deaths`, by the Baranov equation.
    #[inline(always)]
    fn yield_from(&self, deaths: Lanes<L>, fbar: Lanes<L>) -> Lanes<L> {
        let f = fbar * self.selection;
        deaths * self.yield_weight * f / (f + self.m).max(Lanes::all(f64::MIN_POSITIVE))
    }
}

/// Makes `n` the survivors of a year at `fbar`, each a year older, with the last age as a plus group and the first
/// empty. Returns the yield, which is zero unless it is `weighed`.
#[inline(always)]
pub fn advance<const L: usize>(n: &mut [Lanes<L>], rates: &[Rates<L>], fbar: Lanes<L>, weighed: bool) -> Lanes<L> {
    let (mut caught, mut younger) = (Lanes::ZERO, Lanes::ZERO);
    for (n, rates) in n.iter_mut().zip(rates) {
        let survivors = *n * rates.survival(fbar);
        if weighed {
            caught += rates.yield_from(*n - survivors, fbar);
        }
        (*n, younger) = (younger, survivors);
    }
    if let Some(plus_group) = n.last_mut() {
        *plus_group += younger;
    }
    caught
}

/// The SSB of all but the recruits.
#[inline(always)]
pub fn older_ssb<const L: usize>(n: &[Lanes<L>], rates: &[Rates<L>], fbar: Lanes<L>) -> Lanes<L> {
    let mut ssb = Lanes::ZERO;
    for (&n, rates) in n.iter().zip(rates).skip(1) {
        ssb += rates.ssb(n, fbar);
    }
    ssb
}
