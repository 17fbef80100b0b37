//! Runs scans, and pools the replicates' last years at each F.

use std::array;

use rayon::prelude::*;

use super::projection::{Block, Scan, Tail, World};
use super::settings::KEPT_YEARS;

/// The width of the widest vector registers.
pub const LANES: usize = 8;

/// The replicates are read in this many batches too, whose scatter gives the Monte Carlo error.
pub const BATCHES: usize = 10;

/// No more replicates times values of F are held at once. Each takes about 600 bytes.
const MOST_HELD: usize = 250_000;

/// Where the stock settles at one F.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settled {
    /// The target Fbar.
    pub fbar: f64,
    /// The 5th percentile, the median and the 95th percentile of the yearly yield.
    pub yields: [f64; 3],
    /// The same of SSB.
    pub ssb: [f64; 3],
    /// The share of years with SSB at or below Blim.
    pub risk: f64,
}

/// One scan's results, by F.
#[derive(Clone, Default)]
pub struct Scanned {
    pub all: Vec<Settled>,
    pub batches: [Vec<Settled>; BATCHES],
}

/// Runs each of `scans` on the same draws, with `L` replicates side by side.
pub fn run<const L: usize>(world: &World, scans: &[Scan], grid: &[f64]) -> Vec<Scanned> {
    let (count, mut found) = (world.settings.replicates as usize, vec![Scanned::default(); scans.len()]);
    for part in grid.chunks((MOST_HELD / count).max(1)) {
        let project = |place: usize| -> Vec<Vec<[Tail; L]>> {
            let block = Block::new(world, array::from_fn(|lane| (place * L + lane).min(count - 1)));
            scans.iter().map(|scan| block.project(scan, part)).collect()
        };
        let blocks: Vec<_> = (0..count.div_ceil(L)).into_par_iter().map(project).collect();
        for (scan, found) in found.iter_mut().enumerate() {
            let read = |(place, &fbar): (usize, &f64)| {
                let tails: Vec<&Tail> = blocks.iter().flat_map(|block| &block[scan][place]).take(count).collect();
                let batch = |batch: usize| pool(fbar, &tails[batch * count / BATCHES..(batch + 1) * count / BATCHES]);
                (pool(fbar, &tails), array::from_fn::<_, BATCHES, _>(batch))
            };
            for (all, batches) in part.par_iter().enumerate().map(read).collect::<Vec<_>>() {
                found.all.push(all);
                found.batches.iter_mut().zip(batches).for_each(|(own, settled)| own.push(settled));
            }
        }
    }
    found
}

fn pool(fbar: f64, tails: &[&Tail]) -> Settled {
    let below: u32 = tails.iter().map(|tail| tail.years_below_blim).sum();
    let spread =
        |series: fn(&Tail) -> &[f32]| spread(&mut tails.iter().map(|tail| series(tail)).collect::<Vec<_>>().concat());
    Settled {
        fbar,
        yields: spread(|tail| &tail.yields),
        ssb: spread(|tail| &tail.ssb),
        risk: f64::from(below) / (tails.len() * KEPT_YEARS) as f64,
    }
}

/// The 5th percentile, the median and the 95th percentile, linear between order statistics, of values that are not
/// negative. It reorders them, but needs no full sort.
pub fn spread(values: &mut [f32]) -> [f64; 3] {
    let Some(last) = values.len().checked_sub(1) else { return [f64::NAN; 3] };
    let mut settled = 0;
    [0.05, 0.5, 0.95].map(|share: f64| {
        let position = share * last as f64;
        let rank = position as usize;
        // The bits of such numbers are in the same order as the numbers, and quicker to compare.
        let key = |value: &f32| value.abs().to_bits();
        let (_, &mut below, above) = values[settled..].select_nth_unstable_by_key(rank - settled, key);
        let next = above.iter().map(key).min().map_or(below, f32::from_bits);
        settled = rank;
        f64::from(below) + position.fract() * (f64::from(next) - f64::from(below))
    })
}
