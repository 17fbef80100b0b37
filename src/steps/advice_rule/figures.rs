//! The figures of a rule, and the indicators that they show.

use super::calculation::{Calculation, Evidence};
use super::lengths::LengthIndicator;
use crate::analysis::advice_rule::Rule;
use crate::report::plot::{Axis, Colour, Figure, Geometry, Mark, Panel};
use crate::steps::draft::Draft;
use crate::steps::series::figures::catch_panel;
use crate::steps::summary::Indicator;
use crate::stock::{Span, Year, YearSeries};

/// The length frequencies of at most this many of the last years are drawn.
const SHOWN_YEARS: usize = 12;

pub fn stock_size(evidence: &Evidence, calculation: &Calculation) -> Indicator {
    let point = Some(("Itrigger".to_owned(), calculation.terms.index_trigger));
    Indicator { label: "Biomass index".to_owned(), values: evidence.index.clone(), point }
}

/// The harvest rate for chr, and otherwise the inverse of f, which rises with fishing.
pub fn fishing_pressure(evidence: &Evidence, calculation: &Calculation) -> Option<Indicator> {
    let (label, values, point) = if evidence.keys.rule == Rule::Chr {
        let values = YearSeries::from_fn(evidence.index.years(), |year| evidence.harvest(year).unwrap_or(f64::NAN));
        ("Harvest rate", values, calculation.terms.harvest_rate)
    } else {
        let lengths = evidence.lengths.as_ref()?;
        (
            "L(F=M)/Lmean",
            YearSeries::from_fn(lengths.means.years(), |year| lengths.reference / lengths.means[year]),
            1.0,
        )
    };
    let last = values.iter().filter(|point| !point.1.is_nan()).last()?.0;
    let values = values.window(Span::new(values.years().first, last));
    Some(Indicator { label: label.to_owned(), values, point: Some(("FMSY proxy".to_owned(), point)) })
}

fn panel(indicator: &Indicator) -> Panel {
    Panel::new(&indicator.label, Axis::years(), Axis::from_zero(&indicator.label))
        .with_all(indicator.point.iter().map(|(name, value)| Mark::level(*value).label(name)))
        .with(Mark::line(indicator.values.iter()))
        .with(Mark::points(indicator.values.iter()))
}

pub fn add(draft: &mut Draft, evidence: &Evidence, calculation: &Calculation) {
    let (last, [recent, earlier]) = (evidence.index.years().last, calculation.index_means);
    let mean = |first: i32, last: i32, value| Mark::line([(first, value), (last, value)]).colour(Colour::Series(1));
    let means = [mean(last - 4, last - 2, earlier).label("The means in r"), mean(last - 1, last, recent)];
    let index = panel(&stock_size(evidence, calculation))
        .with_all(means.into_iter().filter(|_| evidence.keys.rule != Rule::Chr));
    draft.figure("index", Figure::new("The index of biomass, with its trigger.", [index.clone()]));

    let pressure = fishing_pressure(evidence, calculation).map(|indicator| panel(&indicator));
    let counted: Vec<_> =
        evidence.harvest_years().into_iter().filter_map(|year| Some((year, evidence.harvest(year)?))).collect();
    let counted = (evidence.keys.rule == Rule::Chr && !counted.is_empty())
        .then(|| Mark::points(counted).colour(Colour::Black).label("Years in H"));
    let indicators = pressure
        .clone()
        .map(|panel| panel.with_all(counted))
        .into_iter()
        .chain(evidence.lengths.as_ref().map(mean_lengths));
    let indicators = Figure::new("The indicators of fishing pressure.", indicators);
    draft.result("has_indicator", !indicators.panels.is_empty());
    draft.figure("indicator", indicators);
    draft.result("has_lengths", evidence.lengths.is_some());
    evidence.lengths.iter().for_each(|lengths| draft.figure("lengths", frequencies(lengths)));

    let catch = evidence
        .data
        .years
        .iter()
        .any(|year| evidence.data.total_catch(year).is_some())
        .then(|| catch_panel(&evidence.data));
    let lengths = evidence
        .lengths
        .as_ref()
        .map(|lengths| frequency(lengths, lengths.last_year, format!("Lengths in the catch of {}", lengths.last_year)));
    let panels = [catch, pressure, Some(index), lengths].into_iter().flatten();
    draft.figure("standard_plots", Figure::new("Summary of the stock's indicators.", panels));
}

fn mean_lengths(lengths: &LengthIndicator) -> Panel {
    Panel::new("Mean length", Axis::years(), Axis::free("Length"))
        .with(Mark::level(lengths.reference).colour(Colour::Black).label("L(F=M)"))
        .with(Mark::line(lengths.means.iter()))
        .with(Mark::points(lengths.means.iter()))
}

fn frequencies(lengths: &LengthIndicator) -> Figure {
    let all = &lengths.lengths.0;
    let years = all.keys().skip(all.len().saturating_sub(SHOWN_YEARS));
    let panels = years.map(|&year| frequency(lengths, year, year.to_string()));
    Figure::new("The length frequencies of the catch.", panels)
}

fn frequency(lengths: &LengthIndicator, year: Year, title: String) -> Panel {
    let upright = |length, colour, label: &str| Mark::new(Geometry::Upright(length)).colour(colour).label(label);
    let own = &lengths.lengths.0[&year];
    let total = own.total();
    Panel::new(title, Axis::from_zero("Length"), Axis::from_zero("% of the numbers"))
        .with(Mark::bars(own.0.iter().map(|&(length, numbers)| (length, 100.0 * numbers / total))))
        .with(upright(lengths.first_capture, Colour::Caution, "Lc").dashed())
        .with(upright(lengths.reference, Colour::Black, "L(F=M)").dashed())
        .with_all(lengths.means.get(year).map(|mean| upright(mean, Colour::Series(1), "Mean from Lc up")))
}
