//! Writes an input file in the layout of version 7, as ASPIC5to7 does.

use super::Input;
use crate::models::production::{Objective, Parameter, Production, Search, Series, Shape};
use crate::{Error, Result};

/// How far either side of its first guess a parameter may go, where version 5 gave it no bounds.
const Q_FACTOR: f64 = 1e6;

/// The file's text. `input.model` must have the bounds of B1/K and MSY filled in.
pub fn write_version7(input: &Input, with_comments: bool) -> Result<String> {
    let mut text = String::from("ASPIC-V7\n");
    for (comment, values) in controls(input).into_iter().chain(parameters(input)?) {
        if with_comments && !comment.is_empty() {
            text += &format!("# {comment}\n");
        }
        text += &format!("{values}\n");
    }
    text += "DATA\n";
    text.extend(input.data.series.iter().map(block));
    Ok(text)
}

fn quoted(title: &str) -> String {
    format!("\"{}\"", title.replace('"', "\"\""))
}

fn controls(input: &Input) -> Vec<(&'static str, String)> {
    let Input { model, data, controls, .. } = input;
    let mode = match input.trials {
        Some(trials) => format!("BOT {} {trials} {}", controls.verbosity, input.width.unwrap_or(50)),
        None => format!("FIT {}", controls.verbosity),
    };
    let limits = format!("{:?} {} {}", model.max_f, controls.restarts, controls.steps_per_year.unwrap_or(12));
    vec![
        ("Title", quoted(&input.title)),
        ("Mode, verbosity and, for BOT, the number of trials and the width of the second intervals", mode),
        ("Shape, conditioning and objective", super::codes(model).join(" ")),
        ("Number of years and of series", format!("{} {}", data.years.len(), data.series.len())),
        ("Monte Carlo search: mode and number of trials", format!("{} {}", controls.search[0], controls.search[1])),
        (
            "Tolerances of the simplex, of restarts and of F",
            controls.tolerances.map(|value| format!("{value:e}")).join(" "),
        ),
        ("Maximum F, number of restarts, steps in a year", limits),
        ("Random number seed", input.seed.to_string()),
    ]
}

fn parameters(input: &Input) -> Result<Vec<(&'static str, String)>> {
    let model = &input.model;
    let has_penalty = model.b1_k.search().is_some() && model.objective != Objective::Map;
    let penalty = if has_penalty { format!(" penalty {:?}", model.b1_penalty) } else { String::new() };
    let mut lines = vec![
        ("First guess, 1 to estimate or 0 to fix, bounds", line("B1K", model.b1_k, "") + &penalty),
        ("", line("MSY", model.msy, "")),
        ("", line("FMSY", fmsy(model)?, "")),
    ];
    for (position, series) in model.series.values().enumerate() {
        let comment =
            if position == 0 { "Each series: first guess, 1 to estimate or 0 to fix, weight, bounds" } else { "" };
        lines.push((comment, line("q", series.q, &format!(" {:?}", series.weight))));
    }
    lines.extend(shape(model).map(|line| ("The shape, as 100 Bmsy/K, and the bounds multiple", line)));
    Ok(lines)
}

fn line(keyword: &str, parameter: Parameter, weight: &str) -> String {
    let start = parameter.start().unwrap_or(1.0);
    let Some(search) = parameter.search() else { return format!("{keyword} {start:?} 0{weight}") };
    let [low, high] = search.bounds.unwrap_or([start / Q_FACTOR, start * Q_FACTOR].map(rounded));
    format!("{keyword} {start:?} 1{weight} {low:?} {high:?}{}", prior(search))
}

fn prior(search: Search) -> String {
    search.prior.map(|prior| format!(" prior {prior}")).unwrap_or_default()
}

/// To six significant digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// Version 5 leads with K. Its Fmsy may be whatever the bounds of MSY, K and the shape allow.
fn fmsy(model: &Production) -> Result<Parameter> {
    let Some(k) = model.k else { return Ok(model.fmsy) };

    let (phi, phis) = model.phi_and_range();
    let start = model.msy.start().unwrap_or(1.0) / (phi * k.start().unwrap_or(1.0));
    let [low, high] = [0, 1].map(|end| model.msy.range()[end] / (phis[1 - end] * k.range()[1 - end]));
    match k {
        Parameter::Fixed(_) if low == high => Ok(Parameter::Fixed(start)),
        Parameter::Fixed(_) => {
            Err(Error::new("this file fixes K while MSY or the shape varies, which version 7 cannot say")
                .help("run the file as it is, or convert it with `--to pipeline`"))
        }
        _ => Ok(Parameter::between(rounded(start), [low, high.min(start.max(100.0))].map(rounded))),
    }
}

fn shape(model: &Production) -> Option<String> {
    let percent = |share: f64| rounded(100.0 * share);
    let ending = format!("{:?}{}", model.logistic_multiple, model.phi.search().map(prior).unwrap_or_default());
    let (start, [low, high]) = (percent(model.phi.start().unwrap_or(0.5)), model.phi.range().map(percent));
    let [from, to, step] = [model.grid.from, model.grid.to, model.grid.step].map(percent);
    match (model.shape, model.phi) {
        (Shape::Generalised, Parameter::Fixed(_)) => Some(format!("POS {start} 0")),
        (Shape::Generalised, _) => Some(format!("POS {start} 1 {low} {high} {ending}")),
        (Shape::Grid, _) => Some(format!("POS {from} {to} {step} {ending}")),
        _ => None,
    }
}

fn block(series: &Series) -> String {
    let has_cv = series.cv.iter().any(|(_, cv)| !cv.is_nan());
    let columns =
        [Some(&series.values), series.kind.is_fishery().then_some(&series.catch), has_cv.then_some(&series.cv)];
    let row = |year| {
        let values = columns.iter().flatten().map(|column| format!(" {:>14?}", column.get(year).unwrap_or(-1.0)));
        format!("{year}{}\n", values.collect::<String>())
    };
    let rows: String = series.values.years().iter().map(row).collect();
    format!("{}\n{}\n{rows}", quoted(&series.name), series.kind.code())
}
