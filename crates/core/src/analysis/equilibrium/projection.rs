//! The long projections, for a block of replicates side by side and every F of a scan.

use std::array;

use multiversion::multiversion;

use super::Equilibrium;
use super::conditions::Conditions;
use super::recruits::Recruiter;
use super::settings::KEPT_YEARS;
use crate::analysis::stock_recruit::Shape;
use crate::dynamics::side_by_side::{Rates, advance, older_ssb};
use crate::numerics::{lanes::Lanes, random::Stream};

/// The first year's stock is run out to this many age classes.
const AGE_CLASSES: usize = 50;

/// What all scans share.
pub struct World<'a> {
    pub settings: &'a Equilibrium,
    pub conditions: &'a Conditions,
    pub lag: usize,
    /// The recruitment of the first years.
    pub first_recruits: f64,
    pub blim: Option<f64>,
    pub seed: u64,
}

/// One way to fish, which is tried at each F.
#[derive(Clone, Copy)]
pub struct Scan<'a> {
    /// One for each replicate.
    pub recruiters: &'a [Recruiter],
    pub with_errors: bool,
    /// The SSB below which the advice rule reduces F.
    pub trigger: Option<f64>,
    /// Whether each year's yield and SSB are kept, and not only the risk.
    pub keeps_years: bool,
}

/// One replicate's last years at one F. Single precision halves the memory.
#[derive(Clone, Default)]
pub struct Tail {
    pub years_below_blim: u32,
    pub yields: Vec<f32>,
    pub ssb: Vec<f32>,
}

/// The chances of one year. Every F and every scan meets the same.
struct Chances<const L: usize> {
    rates: Vec<Rates<L>>,
    advice_factor: Lanes<L>,
    ssb_factor: Lanes<L>,
}

/// The futures of `L` replicates.
pub struct Block<'a, const L: usize> {
    world: &'a World<'a>,
    numbers: [usize; L],
    /// The rates of the first year, for its own stock and SSB.
    start: Vec<Rates<L>>,
    years: Vec<Chances<L>>,
    /// By replicate, a standard normal draw for each year's recruitment.
    recruitment_draws: [Vec<f64>; L],
}

impl<'a, const L: usize> Block<'a, L> {
    pub fn new(world: &'a World<'a>, numbers: [usize; L]) -> Self {
        let count = world.settings.projection_years as usize;
        // Stream 2n resamples the pairs of replicate n.
        let mut streams = numbers.map(|number| Stream::new(world.seed, 2 * number as u64 + 1));
        let mut year = || array::from_fn::<_, L, _>(|lane| world.conditions.draw(&mut streams[lane]));
        let drawn: Vec<_> = (0..count).map(|_| year()).collect();
        let mut normals = || streams.each_mut().map(|random| (0..count).map(|_| random.normal()).collect::<Vec<_>>());
        let (recruitment_draws, advice_draws) = (normals(), normals());
        let advice = advice_draws.map(|own| world.settings.advice_error.series(own.into_iter()).collect::<Vec<_>>());
        let ssb_draws = (world.settings.ssb_error > 0.0).then(normals);
        let chances = |year: usize| Chances {
            rates: rates(world.conditions, &drawn[year], &drawn[year + 1]),
            advice_factor: Lanes::from_fn(|lane| advice[lane][year]).exp(),
            ssb_factor: ssb_draws
                .as_ref()
                .map_or(Lanes::ONE, |draws| Lanes::from_fn(|lane| world.settings.ssb_error * draws[lane][year]).exp()),
        };
        let (start, years) = (rates(world.conditions, &drawn[0], &drawn[0]), (0..count - 1).map(chances).collect());
        Self { world, numbers, start, years, recruitment_draws }
    }

    /// For each F of `grid`, the last years of each replicate.
    pub fn project(&self, scan: &Scan, grid: &[f64]) -> Vec<[Tail; L]> {
        project_with_widest_vectors(self, scan, grid)
    }

    /// The stock in balance at `fbar` under the first year's rates.
    #[inline(always)]
    fn first_stock(&self, fbar: f64) -> Fished<L> {
        let (fbar, last) = (Lanes::all(fbar), self.start.len() - 1);
        let (mut n, mut alive) = (vec![Lanes::ZERO; last + 1], Lanes::all(self.world.first_recruits));
        for class in 0..AGE_CLASSES.max(last + 1) {
            n[class.min(last)] += alive;
            alive = alive * self.start[class.min(last)].survival(fbar);
        }
        let ssb = older_ssb(&n, &self.start, fbar) + self.start[0].ssb(n[0], fbar);
        Fished { fbar, n, ssb, parents: vec![ssb; self.world.lag], below_blim: Lanes::ZERO, kept: Vec::new() }
    }
}

/// The rates that take a stock from one year to the next. As in EqSim, the catch takes the next year's weights, and
/// the next year's SSB takes this year's mortality before spawning.
fn rates<const L: usize>(
    conditions: &Conditions,
    now: &[(usize, usize); L],
    next: &[(usize, usize); L],
) -> Vec<Rates<L>> {
    let at_age = |age: usize| {
        let (timing, biology) =
            (&conditions.mean_biology.ages[age], |year: usize| &conditions.biologies[year].ages[age]);
        let m = Lanes::from_fn(|lane| biology(now[lane].0).m);
        let mature_weight = Lanes::from_fn(|lane| biology(next[lane].0).stock_weight * biology(next[lane].0).maturity);
        let before_spawning = timing.m_before_spawning;
        Rates {
            m,
            selection: Lanes::from_fn(|lane| conditions.patterns[now[lane].1].selection[age]),
            yield_weight: Lanes::from_fn(|lane| {
                conditions.yield_weights[next[lane].0][age] * conditions.yield_shares[next[lane].1][age]
            }),
            spawning_weight: if before_spawning > 0.0 {
                mature_weight * (m * -before_spawning).exp()
            } else {
                mature_weight
            },
            f_before_spawning: timing.f_before_spawning,
        }
    };
    (0..conditions.mean_biology.ages.len()).map(at_age).collect()
}

/// One formula for every curve, so that lanes need not agree: a·min(S, cap)·exp(−decay·S) / (1 + crowding·S).
struct Curves<const L: usize> {
    a: Lanes<L>,
    cap: Lanes<L>,
    decay: Lanes<L>,
    crowding: Lanes<L>,
}

impl<const L: usize> Curves<L> {
    fn new(recruiters: &[Recruiter; L]) -> Self {
        let b_of = |shape| {
            let b =
                |lane: usize| Some(recruiters[lane].curve).filter(|curve| curve.shape == shape).map(|curve| curve.b);
            Lanes::from_fn(|lane| b(lane).unwrap_or(f64::INFINITY))
        };
        Self {
            a: Lanes::from_fn(|lane| recruiters[lane].curve.a),
            cap: b_of(Shape::Segmented),
            decay: Lanes::ONE / b_of(Shape::Ricker),
            crowding: Lanes::ONE / b_of(Shape::BevertonHolt),
        }
    }

    #[inline(always)]
    fn recruitment(&self, ssb: Lanes<L>, residual: Lanes<L>) -> Lanes<L> {
        self.a * least(ssb, self.cap) * (residual - self.decay * ssb).exp() / (self.crowding * ssb + 1.0)
    }
}

#[inline(always)]
fn least<const L: usize>(one: Lanes<L>, other: Lanes<L>) -> Lanes<L> {
    -(-one).max(-other)
}

/// The replicates under one target F.
struct Fished<const L: usize> {
    fbar: Lanes<L>,
    n: Vec<Lanes<L>>,
    ssb: Lanes<L>,
    /// A ring of the last `lag` years' SSB.
    parents: Vec<Lanes<L>>,
    below_blim: Lanes<L>,
    /// Each kept year's yield and SSB.
    kept: Vec<[[f32; L]; 2]>,
}

impl<const L: usize> Fished<L> {
    fn tail(&self, lane: usize) -> Tail {
        let series = |which: usize| self.kept.iter().map(|year| year[which][lane]).collect();
        Tail { years_below_blim: self.below_blim.0[lane] as u32, yields: series(0), ssb: series(1) }
    }
}

/// The years run in the outer loop, so that one year's rates stay in the cache for every F.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn project_with_widest_vectors<const L: usize>(block: &Block<L>, scan: &Scan, grid: &[f64]) -> Vec<[Tail; L]> {
    let (world, recruiters) = (block.world, block.numbers.map(|number| scan.recruiters[number]));
    let curves = Curves::new(&recruiters);
    let residuals: [Vec<f64>; L] =
        array::from_fn(|lane| recruiters[lane].residuals(block.recruitment_draws[lane].iter().copied()).collect());
    let mut stocks = Vec::with_capacity(grid.len());
    for &fbar in grid {
        stocks.push(block.first_stock(fbar));
    }
    for (year, chances) in block.years.iter().enumerate().skip(world.lag) {
        let (rates, counts) = (&chances.rates[..], year + KEPT_YEARS >= block.years.len());
        let residual = Lanes::from_fn(|lane| residuals[lane][year + 1]);
        let (advice_factor, ssb_factor) =
            if scan.with_errors { (chances.advice_factor, chances.ssb_factor) } else { (Lanes::ONE, Lanes::ONE) };
        for stock in &mut stocks {
            let mut fbar = stock.fbar * advice_factor;
            if let Some(trigger) = scan.trigger {
                fbar = fbar * least(Lanes::ONE, stock.ssb * ssb_factor / trigger);
            }
            let caught = advance(&mut stock.n, rates, fbar, counts && scan.keeps_years);
            let older = older_ssb(&stock.n, rates, fbar);
            let slot = year.checked_rem(world.lag);
            stock.n[0] = curves.recruitment(slot.map_or(older, |slot| stock.parents[slot]), residual);
            stock.ssb = older + rates[0].ssb(stock.n[0], fbar);
            if let Some(slot) = slot {
                stock.parents[slot] = stock.ssb;
            }
            if let (true, Some(blim)) = (counts, world.blim) {
                stock.below_blim += stock.ssb.if_above(blim, Lanes::ZERO, Lanes::ONE);
            }
            if counts && scan.keeps_years {
                stock.kept.push([caught.0.map(|value| value as f32), stock.ssb.0.map(|value| value as f32)]);
            }
        }
    }
    stocks.iter().map(|stock| array::from_fn(|lane| stock.tail(lane))).collect()
}
