//! The `.inp` file of ASPIC 5.

use super::input::{self, Controls, Input};
use super::lines::{Line, Lines};
use crate::Result;
use crate::formats::limits::{FLEETS, YEARS};
use crate::models::production::{Grid, Parameter, Production, Shape};

/// Reads what follows the mode.
pub fn read(mut lines: Lines, bootstraps: bool) -> Result<Input> {
    let title = lines.next("the title")?.title()?;
    let mut model = form(&mut lines)?;
    let verbosity = lines.next("the verbosity")?.integer("the verbosity")?;
    let mut line = lines.next("the number of bootstrap trials, and optionally the width of the intervals")?;
    let (trials, width) = input::trials(&mut line, bootstraps)?;
    let controls = controls(&mut lines, verbosity)?;
    model.max_f = lines.next("the maximum F")?.positive("the maximum F")?;
    model.b1_penalty = lines.next("the weight of the penalty on B1 > K")?.real_from_zero("the weight")?;
    let count = lines.next("the number of series")?.count("the number of series", 1..=FLEETS)?;
    let weights = each(
        &mut lines.next(format!("the weights of the {count} series"))?,
        count,
        "the weight",
        Line::real_from_zero,
    )?;
    let catchabilities = parameters(&mut lines, &mut model, count)?;
    let seed = lines.next("the random number seed")?.integer("the seed")?;
    let year_count = lines.next("the number of years")?.count("the number of years", 1..=YEARS)?;
    let (data, warnings) =
        input::series(lines, &mut model, year_count, weights.into_iter().zip(catchabilities).collect())?;
    Ok(Input { version: 5, title, model, data, trials, width, seed, controls, warnings })
}

fn form(lines: &mut Lines) -> Result<Production> {
    let mut line = lines.next(
        "the shape, the conditioning and the objective; then, for GENFIT or GENGRID, the lowest and highest \
         100·Bmsy/K, its first guess or step, and the bounds multiple",
    )?;
    let mut model = input::form(&mut line)?;
    if matches!(model.shape, Shape::Logistic | Shape::Fox) {
        return Ok(model);
    }
    let (from, to) = (input::percent(&mut line, "the lowest shape")?, input::percent(&mut line, "the highest shape")?);
    if model.shape == Shape::Grid {
        model.grid = Grid::new(from, to, input::percent(&mut line, "the step")?);
    } else {
        let start = input::percent(&mut line, "the first guess")?;
        model.phi =
            if [from, to] == [start; 2] { Parameter::Fixed(start) } else { Parameter::between(start, [from, to]) };
    }
    model.grid.check().and(model.phi.check("Bmsy/K", 1.0)).map_err(|error| line.blame(error))?;
    model.logistic_multiple = input::logistic_multiple(&mut line)?;
    Ok(model)
}

fn controls(lines: &mut Lines, verbosity: i64) -> Result<Controls> {
    let search = input::monte_carlo(lines)?;
    let simplex = lines.next("the tolerance of the simplex")?.real("the tolerance")?;
    let mut line = lines.next("the tolerance of restarts, and their number")?;
    let (restart, restarts) = (line.real("the tolerance")?, line.integer("the number of restarts")?);
    let mut line = lines.next("the tolerance of F, and the number of steps in a year")?;
    let tolerances = [simplex, restart, line.real("the tolerance")?];
    Ok(Controls { verbosity, search, tolerances, restarts, steps_per_year: line.integer("").ok() })
}

/// One value for each series.
fn each<'a, T>(
    line: &mut Line<'a>,
    count: usize,
    what: &str,
    read: fn(&mut Line<'a>, &str) -> Result<T>,
) -> Result<Vec<T>> {
    (1..=count).map(|series| read(line, &format!("{what} of series {series}"))).collect()
}

/// Sets B1/K, MSY and K, and returns each series' q.
fn parameters(lines: &mut Lines, model: &mut Production, count: usize) -> Result<Vec<Result<Parameter>>> {
    let mut guess = |name: &str| lines.next(format!("the first guess of {name}"))?.positive(name);
    let (b1_k, msy, k) = (guess("B1/K")?, guess("MSY")?, guess("K")?);
    let mut q_line = lines.next(format!("the first guesses of q for the {count} series"))?;
    let q = each(&mut q_line, count, "q", Line::real)?;
    let mut line = lines
        .next(format!("{} flags, 1 to estimate and 0 to fix: for B1/K, MSY, K and each q", count + 3))?
        .allowing_commas();
    let flags = [line.flag("the flag of B1/K")?, line.flag("the flag of MSY")?, line.flag("the flag of K")?];
    let q_flags = each(&mut line, count, "the flag", Line::flag)?;
    model.b1_k = unbounded(b1_k, flags[0]);
    model.msy = bounded(lines, "MSY", msy, flags[1])?;
    model.k = Some(bounded(lines, "K", k, flags[2])?);
    let checked = |q: Parameter| q.check("q", f64::INFINITY).map(|()| q).map_err(|error| q_line.blame(error));
    Ok(q.into_iter().zip(q_flags).map(|(q, estimated)| checked(unbounded(q, estimated))).collect())
}

fn unbounded(start: f64, estimated: bool) -> Parameter {
    if estimated { Parameter::estimated(Some(start), None, None) } else { Parameter::Fixed(start) }
}

fn bounded(lines: &mut Lines, name: &str, start: f64, estimated: bool) -> Result<Parameter> {
    let mut line = lines.next(format!("the lower and upper bounds of {name}"))?;
    let bounds = [line.real("the lower bound")?, line.real("the upper bound")?];
    let parameter = if estimated { Parameter::between(start, bounds) } else { Parameter::Fixed(start) };
    parameter.check(name, f64::INFINITY).map_err(|error| line.blame(error))?;
    Ok(parameter)
}
