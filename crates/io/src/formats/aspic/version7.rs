//! The `.a7inp` file of ASPIC 7: the guide's §5.2.

use super::input::{self, Controls, Input};
use super::lines::{Line, Lines};
use crate::Result;
use crate::formats::limits::{FLEETS, YEARS};
use crate::models::production::{Grid, Objective, Parameter, Prior, Production, Shape};

/// Reads what follows `ASPIC-V7`.
pub fn read(mut lines: Lines) -> Result<Input> {
    let title = lines.next("the title")?.title()?;
    let mut line = lines.next("the mode, the verbosity and, for BOT, the number of trials")?;
    let (bootstraps, verbosity) = (input::mode(&mut line)?, line.integer("the verbosity")?);
    let (trials, width) = input::trials(&mut line, bootstraps)?;
    let mut model = input::form(&mut lines.next("the shape, the conditioning and the objective")?)?;
    let mut line = lines.next("the number of years and the number of series")?.allowing_commas();
    let (year_count, count) =
        (line.count("the number of years", 1..=YEARS)?, line.count("the number of series", 1..=FLEETS)?);
    let controls = controls(&mut lines, &mut model, verbosity)?;
    let seed = lines.next("the random number seed")?.integer("the seed")?;
    first_biomass(&mut lines, &mut model)?;
    model.msy = leading(&mut lines, "MSY", model.objective)?;
    model.fmsy = leading(&mut lines, "FMSY", model.objective)?;
    let uses = (1..=count).map(|number| catchability(&mut lines, number, model.objective)).collect::<Result<_>>()?;
    shape(&mut lines, &mut model)?;
    lines
        .next(format!("`DATA`, after a `q` line for each of the {count} series"))?
        .keyword("the first word", "DATA")?;
    let (data, warnings) = input::series(lines, &mut model, year_count, uses)?;
    Ok(Input { version: 7, title, model, data, trials, width, seed, controls, warnings })
}

fn controls(lines: &mut Lines, model: &mut Production, verbosity: i64) -> Result<Controls> {
    let search = input::monte_carlo(lines)?;
    let mut line = lines.next("three tolerances: of the simplex, of restarts and of F")?;
    let tolerances = [line.real("the first")?, line.real("the second")?, line.real("the third")?];
    let mut line = lines.next("the maximum F, the number of restarts and the number of steps in a year")?;
    model.max_f = line.positive("the maximum F")?;
    let restarts = line.integer("the number of restarts")?;
    Ok(Controls { verbosity, search, tolerances, restarts, steps_per_year: line.integer("").ok() })
}

/// The next line, after its `keyword`. `between` and `after` say what it holds around the bounds.
fn parameter_line<'a>(lines: &mut Lines<'a>, keyword: &str, between: &str, after: &str) -> Result<Line<'a>> {
    let holds =
        format!("`{keyword}`, a first guess, 1 to estimate or 0 to fix{between}, and if estimated two bounds{after}");
    let mut line = lines.next(holds)?;
    line.keyword("the first word", keyword)?;
    Ok(line)
}

fn prior_words(objective: Objective) -> &'static str {
    if objective == Objective::Map { ", then `prior`, its name and its values" } else { "" }
}

fn first_biomass(lines: &mut Lines, model: &mut Production) -> Result<()> {
    let is_map = model.objective == Objective::Map;
    let after = if is_map { prior_words(model.objective) } else { ", then `penalty` and its weight" };
    let mut line = parameter_line(lines, "B1K", "", after)?;
    let (start, estimated) = (line.real("the first guess")?, line.flag("the flag")?);
    model.b1_k = rest(&mut line, "B1/K", start, estimated, model.objective)?;
    if estimated && !is_map && !line.is_spent() && !line.has("prior") {
        line.keyword("the sixth word", "penalty")?;
        model.b1_penalty = line.real_from_zero("the weight of the penalty")?;
    }
    Ok(())
}

fn leading(lines: &mut Lines, name: &str, objective: Objective) -> Result<Parameter> {
    let mut line = parameter_line(lines, name, "", prior_words(objective))?;
    let (start, estimated) = (line.real("the first guess")?, line.flag("the flag")?);
    rest(&mut line, name, start, estimated, objective)
}

/// The series' weight and its q.
fn catchability(lines: &mut Lines, number: usize, objective: Objective) -> Result<(f64, Result<Parameter>)> {
    let mut line = parameter_line(lines, "q", &format!(", the weight of series {number}"), prior_words(objective))?;
    let (start, estimated) = (line.real("the first guess")?, line.flag("the flag")?);
    Ok((line.real_from_zero("the weight")?, rest(&mut line, "q", start, estimated, objective)))
}

/// The parameter, from the bounds and the prior that end its line.
fn rest(line: &mut Line, name: &str, start: f64, estimated: bool, objective: Objective) -> Result<Parameter> {
    let mut parameter = Parameter::Fixed(start);
    if estimated {
        let bounds = Some([line.real("the lower bound")?, line.real("the upper bound")?]);
        parameter = Parameter::estimated(Some(start), bounds, prior(line, objective)?);
    }
    parameter.check(name, f64::INFINITY).map_err(|error| line.blame(error))?;
    Ok(parameter)
}

fn prior(line: &mut Line, objective: Objective) -> Result<Option<Prior>> {
    type Reader = fn(&mut Line) -> Result<Prior>;
    const PRIORS: [(&str, Reader); 5] = [
        ("uniform", |line| {
            Ok(Prior::Uniform { lower: line.real("the lower end")?, upper: line.real("the upper end")? })
        }),
        ("normal", |line| Ok(Prior::Normal { mean: line.real("the mean")?, cv: line.real("the CV")? })),
        ("lognormal", |line| Ok(Prior::Lognormal { mode: line.real("the mode")?, sd: line.real("the s.d.")? })),
        ("triangular", |line| {
            let (lower, peak) = (line.real("the lower end")?, line.real("the peak")?);
            Ok(Prior::Triangular { lower, peak, upper: line.real("the upper end")? })
        }),
        ("beta", |line| {
            let (alpha, beta) = (line.real("alpha")?, line.real("beta")?);
            Ok(Prior::Beta { alpha, beta, lower: line.real("the lower end")?, upper: line.real("the upper end")? })
        }),
    ];
    if objective != Objective::Map {
        return Ok(None);
    }
    line.keyword("the word before the prior", "prior")?;
    line.code("the prior", &PRIORS)?(line).map(Some)
}

fn shape(lines: &mut Lines, model: &mut Production) -> Result<()> {
    let line = match model.shape {
        Shape::Generalised => fitted_shape(lines, model)?,
        Shape::Grid => grid(lines, model)?,
        _ if lines.peek().is_some_and(|mut line| line.has("POS")) => lines.next("")?,
        _ => return Ok(()),
    };
    model.grid.check().and(model.phi.check("Bmsy/K", 1.0)).map_err(|error| line.blame(error))
}

fn fitted_shape<'a>(lines: &mut Lines<'a>, model: &mut Production) -> Result<Line<'a>> {
    let after = format!(" on 100·Bmsy/K and the bounds multiple{}", prior_words(model.objective));
    let mut line = parameter_line(lines, "POS", "", &after)?;
    let start = input::percent(&mut line, "the first guess")?;
    model.phi = Parameter::Fixed(start);
    if line.flag("the flag")? {
        let bounds =
            Some([input::percent(&mut line, "the lower bound")?, input::percent(&mut line, "the upper bound")?]);
        model.logistic_multiple = input::logistic_multiple(&mut line)?;
        model.phi = Parameter::estimated(Some(start), bounds, prior(&mut line, model.objective)?);
    }
    Ok(line)
}

/// The guide describes four numbers, and its examples put a first guess before them. A fifth number may also start a
/// comment, so the second and third decide: the lowest shape is below the highest, and the highest is above the step.
fn grid<'a>(lines: &mut Lines<'a>, model: &mut Production) -> Result<Line<'a>> {
    let has_guess = lines.peek().is_some_and(|mut line| {
        line.has("POS")
            && matches!([(); 5].map(|()| line.real("").ok()), [_, second, third, _, Some(_)] if second < third)
    });
    let mut line = lines.next("`POS`, the lowest and highest 100·Bmsy/K, the step, and the bounds multiple")?;
    line.keyword("the first word", "POS")?;
    if has_guess {
        line.real("the first guess")?;
    }
    let (from, to) = (input::percent(&mut line, "the lowest shape")?, input::percent(&mut line, "the highest shape")?);
    model.grid = Grid::new(from, to, input::percent(&mut line, "the step")?);
    model.logistic_multiple = input::logistic_multiple(&mut line)?;
    if line.comes_to("prior") {
        model.phi = Parameter::estimated(None, None, prior(&mut line, model.objective)?);
    }
    Ok(line)
}
