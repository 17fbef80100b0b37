//! The four standard plots, which draw on a fit, its bootstrap and the reference points.

use crate::analysis::Uncertainty;
use crate::analysis::reference_points::ReferencePoints;
use crate::models::{Fit, Quantity};
use crate::report::Format;
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};

pub fn standard_plots(name: &str, fit: &Fit, uncertainty: Option<&Uncertainty>, points: &ReferencePoints) -> Figure {
    let panel = |quantity: Quantity| {
        let values = fit.trend(quantity).filter(|values| values.iter().any(|(_, value)| value.is_finite()))?;
        let intervals = uncertainty.iter().flat_map(|u| &u.intervals).filter(|interval| interval.quantity == quantity);
        let ranges = intervals.map(|interval| (interval.year, interval.lower, interval.upper));
        let marks = match quantity {
            Quantity::Catch | Quantity::Recruitment => [Mark::bars(values.iter()), Mark::whiskers(ranges)],
            _ => [Mark::band(ranges), Mark::line(values.iter())],
        };
        let panel = Panel::new(quantity.label(), Axis::years(), Axis::from_zero(quantity.heading()));
        Some(panel.with_all(marks).with_all(levels(quantity, points)))
    };
    let intervals = uncertainty
        .map(|u| format!(" Bands and whiskers are {} bootstrap intervals.", Format::Percent(0).show(u.level)));
    let panels = [Quantity::Catch, Quantity::Recruitment, Quantity::Fbar, Quantity::Ssb].into_iter().filter_map(panel);
    Figure::new(format!("Summary of the assessment ({name}).{}", intervals.unwrap_or_default()), panels)
}

fn levels(quantity: Quantity, points: &ReferencePoints) -> Vec<Mark> {
    let named = match quantity {
        Quantity::Fbar => [("FMSY", points.fmsy), ("Fpa", points.fpa), ("Flim", points.flim)],
        Quantity::Ssb => [("MSY Btrigger", points.msy_btrigger), ("Bpa", points.bpa), ("Blim", points.blim)],
        _ => return Vec::new(),
    };
    let level =
        |((name, value), colour): ((&str, Option<f64>), Colour)| Some(Mark::level(value?).colour(colour).label(name));
    named.into_iter().zip([Colour::Good, Colour::Caution, Colour::Bad]).filter_map(level).collect()
}
