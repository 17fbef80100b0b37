//! The fan chart, and the advice year against F.

use crate::analysis::forecast::{Outcome, Outlook, Spread, TargetsMet};
use crate::analysis::{Interval, Uncertainty};
use crate::models::{Fit, Quantity};
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::steps::draft::Draft;
use crate::steps::uncertainty::percentage;
use crate::stock::{Span, Stock, Year};

/// How many assessed years lead into the fan.
const PAST_YEARS: u32 = 15;

pub fn add(draft: &mut Draft, stock: &Stock, fit: &Fit, uncertainty: Option<&Uncertainty>, outlook: &Outlook) {
    let fan = Fan { stock, fit, uncertainty, outlook };
    let panels = [
        fan.panel(Quantity::Catch, |outcome| outcome.catch, |spread| &spread.catch),
        fan.panel(Quantity::Recruitment, |outcome| outcome.recruitment, |spread| &spread.recruitment),
        fan.panel(Quantity::Fbar, |outcome| outcome.fbar, |spread| &spread.fbar),
        fan.panel(Quantity::Ssb, |outcome| outcome.ssb, |spread| &spread.ssb.interval),
    ];
    draft.figure(
        "fan",
        Figure::new(format!("The stock under the advised scenario ({}).", outlook.advised().basis), panels),
    );
    draft.figure("options", options(outlook));
}

struct Fan<'a> {
    stock: &'a Stock,
    fit: &'a Fit,
    uncertainty: Option<&'a Uncertainty>,
    outlook: &'a Outlook,
}

impl Fan<'_> {
    fn panel(&self, quantity: Quantity, value: fn(&Outcome) -> f64, interval: fn(&Spread) -> &Interval) -> Panel {
        let (outlook, advised) = (self.outlook, self.outlook.advised());
        let is_point = outlook.premises.targets_met == TargetsMet::ByPoint;
        let trend = self.fit.trend(quantity);
        let mut past: Vec<(Year, f64)> = trend.map_or(Vec::new(), |all| {
            all.window(Span::new(all.years().first, outlook.advice_year - 2).tail(PAST_YEARS)).iter().collect()
        });
        // A forecast's catch is numbers times weights, which the reported catch need not be.
        if quantity == Quantity::Catch {
            past.iter_mut().for_each(|point| point.1 = self.stock.sum_of_products(point.0));
            past.retain(|point| point.1.is_finite());
        }
        let title = if quantity == Quantity::Catch { "Catch in the model" } else { quantity.label() };
        let mut ahead: Vec<(Year, f64)> = past.last().copied().into_iter().collect();
        ahead.extend(outlook.years(advised).map(|outcome| (outcome.year, value(outcome))));
        let assessed = self.uncertainty.iter().flat_map(|uncertainty| &uncertainty.intervals);
        let shown = |i: &&Interval| i.quantity == quantity && past.iter().any(|point| point.0 == i.year);
        let mut ranges: Vec<&Interval> = assessed.filter(shown).chain(outlook.spreads(advised).map(interval)).collect();
        let mut inner = None;
        if quantity == Quantity::Ssb {
            ahead.extend(advised.years.last().map(|last| (last.year + 1, last.ssb_next)));
            ranges.extend(advised.spreads.last().map(|last| &last.ssb_next.interval));
            let quartiles = outlook.ssb_spreads(advised).map(|s| (s.interval.year, s.quartiles[0], s.quartiles[1]));
            inner = Some(Mark::band(quartiles).colour(Colour::Black).label("50% interval"));
        }
        let bands = self.uncertainty.map(|uncertainty| {
            let outer = Mark::band(ranges.iter().map(|i| (i.year, i.lower, i.upper)));
            let medians = ranges.iter().filter(|i| i.year + 2 >= outlook.advice_year).map(|i| (i.year, i.median));
            let median = Mark::line(medians).dashed().label("Median of the replicates");
            [outer.label(format!("{} interval", percentage(uncertainty.level)))]
                .into_iter()
                .chain(inner)
                .chain(is_point.then_some(median))
        });
        Panel::new(title, Axis::years(), Axis::from_zero(quantity.heading()))
            .with_all(bands.into_iter().flatten())
            .with(Mark::line(past).colour(Colour::Black).label("Assessment"))
            .with(Mark::line(ahead).label(if is_point { "Point forecast" } else { "Median forecast" }))
            .with_all(levels(quantity, outlook))
    }
}

fn levels(quantity: Quantity, outlook: &Outlook) -> Vec<Mark> {
    let points = &outlook.reference_points;
    let named = match quantity {
        Quantity::Fbar => vec![("FMSY", points.fmsy, Colour::Good)],
        Quantity::Ssb => {
            vec![("MSY Btrigger", points.msy_btrigger, Colour::Good), ("Blim", points.blim, Colour::Bad)]
        }
        _ => Vec::new(),
    };
    named.into_iter().filter_map(|(name, value, colour)| Some(Mark::level(value?).colour(colour).label(name))).collect()
}

fn options(outlook: &Outlook) -> Figure {
    let (year, advised) = (outlook.advice_year, outlook.advised().first());
    let panel = |quantity: Quantity, when: Year, value: fn(&Outcome) -> f64| {
        let fmsy = outlook.reference_points.fmsy.map(|fmsy| Mark::new(Geometry::Upright(fmsy)));
        let (across, up) = (Axis::from_zero(format!("Fbar in {year}")), Axis::from_zero(quantity.heading()));
        Panel::new(format!("{} in {when}", quantity.label()), across, up)
            .with(Mark::line(outlook.options.iter().map(|outcome| (outcome.fbar, value(outcome)))))
            .with_all(fmsy.map(|mark| mark.colour(Colour::Good).dashed().label("FMSY")))
            .with_all(levels(quantity, outlook))
            .with(Mark::points([(advised.fbar, value(advised))]).colour(Colour::Black).label("Advice"))
    };
    let panels = [panel(Quantity::Catch, year, |o| o.catch), panel(Quantity::Ssb, year + 1, |o| o.ssb_next)];
    Figure::new(format!("What each F in {year} would take, and leave."), panels)
}
