//! Reading a scan: the peak of the smoothed yield, and the F at which the risk reaches a level.

use super::scan::Settled;

/// The share of the largest yield that bounds the FMSY range.
const NEARLY: f64 = 0.95;

/// The smoothed yield is looked at in this many places.
const PLACES: u32 = 1000;

/// Loess (Cleveland 1979): the value at `x` of a quadratic through the nearest fifth of `points`, under tricube
/// weights. The points are in order of x.
pub fn smoothed(points: &[(f64, f64)], x: f64) -> f64 {
    let (count, mut first) = (points.len() / 5, 0);
    while first + count < points.len() && x - points[first].0 > points[first + count].0 - x {
        first += 1;
    }
    let near = &points[first..first + count];
    let reach = (x - near[0].0).max(near[count - 1].0 - x);
    // The weighted sums of the powers of the distance, and of those powers times the value.
    let (mut powers, mut products) = ([0.0; 5], [0.0; 3]);
    for &(place, value) in near {
        let distance = (place - x) / reach;
        let cube = |value: f64| value * value * value;
        let mut term = cube(1.0 - cube(distance.abs()));
        for (power, sum) in powers.iter_mut().enumerate() {
            *sum += term;
            products.get_mut(power).into_iter().for_each(|sum| *sum += term * value);
            term *= distance;
        }
    }
    // Cramer's rule for the constant of the quadratic.
    let [s0, s1, s2, s3, s4] = powers;
    let determinant = |[a, b, c]: [f64; 3]| a * (s2 * s4 - s3 * s3) - b * (s1 * s4 - s2 * s3) + c * (s1 * s3 - s2 * s2);
    determinant(products) / determinant([s0, s1, s2])
}

/// The median yield against F.
pub struct YieldCurve {
    medians: Vec<(f64, f64)>,
    /// At even steps from the first F to the last.
    pub smooth: Vec<(f64, f64)>,
}

impl YieldCurve {
    pub fn new(scan: &[Settled]) -> Self {
        let medians: Vec<_> = scan.iter().map(|settled| (settled.fbar, settled.yields[1])).collect();
        let (first, last) = (scan[0].fbar, scan[scan.len() - 1].fbar);
        let places = (0..PLACES).map(|place| first + (last - first) * (f64::from(place) / f64::from(PLACES - 1)));
        Self { smooth: places.map(|fbar| (fbar, smoothed(&medians, fbar))).collect(), medians }
    }

    /// FMSY and MSY, unless there is never any yield.
    pub fn peak(&self) -> Option<(f64, f64)> {
        self.smooth.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|peak| peak.1 > 0.0)
    }

    /// The least and the greatest F whose smoothed yield is nearly the largest of the unsmoothed medians.
    pub fn range(&self) -> [Option<f64>; 2] {
        let largest = self.medians.iter().map(|median| median.1).fold(0.0, f64::max);
        [self.nearly(largest).next(), self.nearly(largest).last()]
    }

    /// The least F that gives nearly the yield of `cap`.
    pub fn lower_end_under(&self, cap: f64) -> Option<f64> {
        self.nearly(smoothed(&self.medians, cap)).next()
    }

    fn nearly(&self, height: f64) -> impl Iterator<Item = f64> {
        self.smooth.iter().filter(move |place| height > 0.0 && place.1 >= NEARLY * height).map(|place| place.0)
    }
}

/// Where the risk reaches `level`: from the last F below it, linearly to the next.
pub fn f_at_risk(scan: &[Settled], level: f64) -> Option<f64> {
    let last = scan.iter().rposition(|settled| settled.risk < level)?;
    let (below, above) = (scan[last], scan.get(last + 1)?);
    Some(below.fbar + (above.fbar - below.fbar) * (level - below.risk) / (above.risk - below.risk))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smoother_keeps_a_quadratic_and_weighs_by_the_tricube() {
        let parabola: Vec<_> = (0..40).map(f64::from).map(|x| (x, 3.0 + x * (20.0 - x))).collect();
        for x in [0.0, 7.3, 39.0] {
            assert!((smoothed(&parabola, x) - (3.0 + x * (20.0 - x))).abs() < 1e-8);
        }
        // Seven points reach to ±3. With weights w1 at ±1 and w2 at ±2, a spike of 1 leaves s4 / (s0·s4 − s2²).
        let spike: Vec<_> = (0..35).map(|x| (f64::from(x), f64::from(x == 17))).collect();
        let [w1, w2] = [26.0 / 27.0, 19.0 / 27.0].map(|weight: f64| weight * weight * weight);
        let (s0, s2, s4) = (1.0 + 2.0 * (w1 + w2), 2.0 * (w1 + 4.0 * w2), 2.0 * (w1 + 16.0 * w2));
        assert!((smoothed(&spike, 17.0) - s4 / (s0 * s4 - s2 * s2)).abs() < 1e-12);
    }

    #[test]
    fn the_last_crossing_of_the_risk_counts() {
        let at = |(fbar, risk)| Settled { fbar, yields: [0.0; 3], ssb: [0.0; 3], risk };
        let scan = [(0.1, 0.0), (0.2, 0.06), (0.3, 0.04), (0.4, 0.08)].map(at);
        assert!((f_at_risk(&scan, 0.05).unwrap() - 0.325).abs() < 1e-12);
        assert_eq!((f_at_risk(&scan, 0.5), f_at_risk(&scan[1..], 0.01)), (None, None));
    }
}
