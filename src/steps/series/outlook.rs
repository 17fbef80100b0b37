//! What the methods without ages give to the advice sheet and the upload.

use crate::Result;
use crate::models::production::{Fishing, MsyAdvice, MsyRule, Scenario};
use crate::models::{Fit, Quantity};
use crate::pipeline::Context;
use crate::report::{Cell, Format, Table};
use crate::steps::advised::{Advice, change};
use crate::steps::draft::Draft;
use crate::steps::summary::{Indicator, Indicators};
use crate::stock::{ProductionData, Span, YearSeries};

pub fn indicators(
    method: &str,
    data: &ProductionData,
    stock_size: Indicator,
    fishing_pressure: Option<Indicator>,
) -> Indicators {
    let catch = YearSeries::from_fn(data.years, |year| data.total_catch(year).unwrap_or(f64::NAN));
    let discards = data.discards.as_ref().map(|discards| discards.window(data.years));
    let landings =
        discards.as_ref().map(|discards| YearSeries::from_fn(data.years, |year| catch[year] - discards[year]));
    let has_catch = catch.iter().any(|(_, catch)| !catch.is_nan());
    Indicators {
        method: method.to_owned(),
        catch: has_catch.then_some(catch),
        landings,
        discards,
        stock_size,
        blim: None,
        fishing_pressure,
    }
}

/// Those of a production model.
pub fn indicators_of_fit(method: &str, data: &ProductionData, fit: &Fit, rule: Option<&MsyRule>) -> Option<Indicators> {
    let indicator = |quantity: Quantity, point: &str, value| {
        let (label, values) = (quantity.label().to_owned(), fit.trend(quantity)?.clone());
        Some(Indicator { label, values, point: Some((point.to_owned(), value)) })
    };
    let trigger = rule.map_or(MsyRule::default().trigger, |rule| rule.trigger);
    let (biomass, f) = (indicator(Quantity::BBmsy, "MSY Btrigger", trigger)?, indicator(Quantity::FFmsy, "Fmsy", 1.0));
    let blim = rule.map(|rule| rule.limit).filter(|&limit| limit > 0.0);
    Some(Indicators { blim, ..indicators(method, data, biomass, f) })
}

/// Why no catch can be advised from a production model's fit, if none can.
pub fn unfit(fit: &Fit, is_undetermined: bool) -> Option<&'static str> {
    let undetermined = is_undetermined.then_some("the data do not determine the stock's status");
    fit.failure.as_ref().map(|_| "the fit failed").or(undetermined)
}

/// The advice of a production model, which is withheld if there is a reason why the fit is `unfit`. `percentile` is that of
/// the advised catch, if the model has a spread to take it from.
pub fn add_advice(
    draft: &mut Draft,
    context: &Context,
    unfit: Option<&str>,
    rule: &MsyRule,
    advice: &MsyAdvice,
    percentile: Option<f64>,
) -> Result<()> {
    let MsyAdvice { year, fmsy, target, advised, .. } = *advice;
    let rows = [
        ("b_bmsy", advice.b_bmsy),
        ("target_f", target.f_fmsy * fmsy),
        ("median_catch", target.catch),
        ("catch", advised.catch),
        ("f", advised.f_fmsy * fmsy),
        ("b_bmsy_next", advised.b_bmsy_next),
    ];
    draft.quantities("advice", Table::quantities(format!("The advice for {year}."), rows));
    let basis = percentile
        .map_or("MSY rule".to_owned(), |percentile| format!("MSY rule, percentile {percentile} of the catch"));
    let scenarios = scenarios(rule, advice, &basis, percentile.is_some());
    draft.csv("scenarios", &scenarios);
    draft.exhibit("sheet", scenarios);
    draft.exhibit("assumptions", assumptions(rule, advice));
    let impossible = advice.others.iter().filter(|other| other.1.is_none());
    draft.note(
        "scenario_left_out",
        impossible.map(|other| format!("the stock cannot give the scenario {}", name(other.0))),
    );
    draft.result("advice_year", year);
    draft.result("advice_basis", "ICES's MSY rule for production models");
    draft.result("advised_catch", advised.catch);
    draft.result("advice_sentence_years", year.to_string());
    draft.result("advised_landings", ());
    draft.result("tac_change", change(advised.catch, rule.last_tac));
    draft.result("advice_change", change(advised.catch, rule.last_advice));
    let withheld = unfit.map(str::to_owned);
    Advice { basis, year, catch: advised.catch, ssb: None, withheld }.add_to(draft, context)
}

fn name(fishing: Fishing) -> String {
    match fishing {
        Fishing::TimesFmsy(1.0) => "F = Fmsy".to_owned(),
        Fishing::TimesFmsy(0.0) => "F = 0".to_owned(),
        Fishing::TimesFmsy(multiple) => format!("F = {multiple} × Fmsy"),
        Fishing::StatusQuo => "F = status quo".to_owned(),
        Fishing::Catch(catch) => format!("Catch = {catch}"),
    }
}

fn scenarios(rule: &MsyRule, advice: &MsyAdvice, basis: &str, has_median: bool) -> Table {
    let (year, next) = (advice.year, advice.year + 1);
    let mut rows: Vec<(String, Scenario)> = vec![(basis.to_owned(), advice.advised)];
    rows.extend(has_median.then(|| ("MSY rule, median catch".to_owned(), advice.target)));
    rows.extend(advice.others.iter().filter_map(|&(fishing, scenario)| Some((name(fishing), scenario?))));
    Table::of("Catch scenarios. The first is the advice. Catches are taken to be in tonnes.", rows)
        .column("basis", "Basis", |row| row.0.clone())
        .column("catch", &format!("Catch ({year})"), |row| row.1.catch)
        .shown_as(Format::Significant)
        .column("f_fmsy", &format!("F/Fmsy ({year})"), |row| row.1.f_fmsy)
        .shown_as(Format::Ices)
        .column("b_bmsy_next", &format!("B/Bmsy ({next})"), |row| row.1.b_bmsy_next)
        .shown_as(Format::Ices)
        .column("biomass_change", "% biomass change", |row| change(row.1.b_bmsy_next, Some(advice.b_bmsy)))
        .shown_as(Format::IcesPercent)
        .column("tac_change", "% TAC change", |row| change(row.1.catch, rule.last_tac))
        .shown_as(Format::IcesPercent)
        .csv_only_if(rule.last_tac.is_none())
        .column("advice_change", "% advice change", |row| change(row.1.catch, rule.last_advice))
        .shown_as(Format::IcesPercent)
        .csv_only_if(rule.last_advice.is_none())
        .into()
}

fn assumptions(rule: &MsyRule, advice: &MsyAdvice) -> Table {
    let (year, before) = (advice.year, advice.year - 1);
    let between = Span::new((advice.last_catch_year + 1).min(before), before);
    let ratio = |value| Some(Cell::Shown(value, Format::Ices));
    let weight = |value: Option<f64>| value.map(|value| Cell::Shown(value, Format::Significant));
    let catch_notes = match rule.intermediate_catch.map(|given| Format::Significant.show(given)) {
        Some(given) => format!("What the model makes of the {given} that were given; tonnes"),
        None => "Forecast, with F = status quo; tonnes".to_owned(),
    };
    let rows = [
        (format!("F/Fmsy at the end of {before}"), ratio(advice.f_fmsy), "The status quo"),
        (format!("B/Bmsy at the start of {year}"), ratio(advice.b_bmsy), "From the model"),
        (format!("Catch ({between})"), weight(advice.intermediate_catch), &catch_notes),
        (format!("TAC ({before})"), weight(rule.last_tac), "Given; tonnes"),
        (format!("Advised catch ({before})"), weight(rule.last_advice), "Given; tonnes"),
    ];
    Table::of("The basis of the catch scenarios.", rows.into_iter().filter(|row| row.1.is_some()))
        .column("variable", "Variable", |row| row.0.clone())
        .column("value", "Value", |row| row.1.clone())
        .column("notes", "Notes", |row| row.2)
        .into()
}
