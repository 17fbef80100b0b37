//! The fan of stock-recruit curves, and yield, SSB and risk against F.

use crate::analysis::equilibrium::{EquilibriumPoints, Settled};
use crate::analysis::stock_recruit::Curve;
use crate::models::Quantity;
use crate::numerics::statistics::quantile;
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};

/// The fan is read from no more replicates than this.
const FAN_CURVES: usize = 500;

pub fn curves(found: &EquilibriumPoints) -> Figure {
    let most = 1.05 * found.pairs.iter().map(|pair| pair.ssb).fold(0.0, f64::max);
    let places = || (0..=80).map(|step| most * f64::from(step) / 80.0);
    let fan = places().map(|ssb| {
        let mut values: Vec<f64> = found.replicate_curves.iter().take(FAN_CURVES).map(|c| c.recruitment(ssb)).collect();
        values.sort_unstable_by(f64::total_cmp);
        (ssb, quantile(&values, 0.05), quantile(&values, 0.95))
    });
    let line = |curve: &Curve| {
        let line = Mark::line(places().map(|ssb| (ssb, curve.recruitment(ssb))));
        line.colour(Colour::Series(curve.shape as usize)).label(curve.shape.label())
    };
    // The years of the extreme pairs, and of the last.
    let mut named = found.pairs.clone();
    named.sort_by(|a, b| b.recruitment.total_cmp(&a.recruitment));
    named.truncate(3);
    named.extend(found.pairs.iter().min_by(|a, b| a.ssb.total_cmp(&b.ssb)).into_iter().chain(found.pairs.last()));
    named.sort_by_key(|pair| pair.year);
    named.dedup();
    let years = named.iter().map(|pair| Geometry::Note([pair.ssb, pair.recruitment], pair.year.to_string()));
    let [ssb, recruitment] = [Quantity::Ssb, Quantity::Recruitment].map(|quantity| Axis::from_zero(quantity.heading()));
    let panel = Panel::new("Recruits and their parents", ssb, recruitment)
        .with(Mark::band(fan).colour(Colour::Grey).label("90% of the replicates' curves"))
        .with_all(found.curves.iter().map(line))
        .with(Mark::points(found.pairs.iter().map(|pair| (pair.ssb, pair.recruitment))).colour(Colour::Black))
        .with_all(years.map(|note| Mark::new(note).colour(Colour::Black)))
        .with_all(upright(found, "blim", "Blim", Colour::Bad));
    Figure::new("Stock and recruitment, with the fan of curves that the resampled pairs give.", [panel])
}

fn upright(found: &EquilibriumPoints, name: &str, label: &str, colour: Colour) -> Option<Mark> {
    Some(Mark::new(Geometry::Upright(found.value(name)?)).colour(colour).dashed().label(label))
}

pub fn scan(found: &EquilibriumPoints) -> Figure {
    let panel = |title: &str, unit: &str| {
        Panel::new(title, Axis::from_zero("Target Fbar"), Axis::from_zero(unit))
            .with_all(upright(found, "fmsy", "Estimated FMSY", Colour::Good).map(|mark| Mark { dashed: false, ..mark }))
            .with_all(upright(found, "fp05", "Fp.05", Colour::Caution))
    };
    let spread = |values: fn(&Settled) -> [f64; 3]| {
        let band = Mark::band(found.scan.iter().map(|own| (own.fbar, values(own)[0], values(own)[2])));
        [
            band.label("90% of years"),
            Mark::line(found.scan.iter().map(|own| (own.fbar, values(own)[1]))).label("Median"),
        ]
    };
    let smoothed = Mark::line(found.smoothed_yield.iter().step_by(9).map(|&(fbar, smooth)| (fbar, smooth.max(0.0))))
        .colour(Colour::Black)
        .dashed();
    let range = found.value("fmsy_lower").zip(found.value("fmsy_upper"));
    let range = range.map(|(lower, upper)| Geometry::Region([lower, upper, f64::NEG_INFINITY, f64::INFINITY]));
    let blim = found.value("blim").map(|blim| Mark::level(blim).colour(Colour::Bad).label("Blim"));
    let mut panels = vec![
        panel("Yield", "Yield (t)")
            .with_all(range.map(|range| Mark::new(range).colour(Colour::Good).label("Estimated FMSY range")))
            .with_all(spread(|settled| settled.yields))
            .with(smoothed.label("Smoothed median")),
        panel("SSB", "SSB (t)").with_all(spread(|settled| settled.ssb)).with_all(blim),
    ];
    if !found.risks_with_rule.is_empty() {
        let without = Mark::line(found.scan.iter().map(|settled| (settled.fbar, 100.0 * settled.risk)));
        let with = Mark::line(found.risks_with_rule.iter().map(|&(fbar, risk)| (fbar, 100.0 * risk)));
        panels.push(
            panel("Risk to Blim", "Years below Blim (%)")
                .with(without.colour(Colour::Black).label("Risk without the rule"))
                .with(with.colour(Colour::Series(3)).label("Risk under the advice rule"))
                .with(Mark::level(5.0).label("5% risk")),
        );
    }
    Figure::new("Where the stock settles at each target F. Yield and SSB are without the advice rule.", panels)
}
