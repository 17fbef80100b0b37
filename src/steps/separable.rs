use rayon::prelude::*;

use super::age_fit;
use super::draft::Draft;
use super::fitted::Fitted;
use super::role::{Method, Role};
use crate::Result;
use crate::models::separable::Pattern;
use crate::models::{Fit, Quantity, Separable};
use crate::pipeline::{Context, Declared, Output, Product, Step, Takes};
use crate::report::plot::{Axis, Colour, Figure, Mark, Panel};
use crate::report::{Cell, Format, Rows, Table};
use crate::stock::{AgeTable, Assessment, Stock};

/// The analysis for one terminal F and one terminal S.
struct Trial {
    terminal_f: f64,
    terminal_s: f64,
    pattern: Pattern,
    fit: Fit,
}

impl Step for Separable {
    const KIND: &str = "separable";
    const ROLE: Declared = &Role::Fit(Method::of::<Self>());
    const TAKES: Takes = Takes::One(&[Stock::NAME]);
    const GIVES: &[&str] = age_fit::GIVES;
    const SCREENS: bool = true;

    fn check(&self, context: &Context) -> Result<()> {
        Separable::check(self, &context.input()?.get()?)
    }

    fn run(&self, context: &Context) -> Result<Output> {
        let stock: Stock = context.input()?.get()?;
        Separable::check(self, &stock)?;
        let (trials, warnings) = run_trials(self, &stock)?;
        let fitted = Fitted::new("a separable VPA", self, stock, trials[0].fit.clone());
        let (stock, assessment) = fitted.by_age()?;
        let (pattern, mut draft) = (&trials[0].pattern, age_fit::draft(&fitted, context)?);
        draft.note("failed_trials", warnings);
        draft.result("terminal_f", trials[0].terminal_f);
        draft.result("terminal_s", trials[0].terminal_s);
        add_estimates(&mut draft, pattern);
        add_effects(&mut draft, stock, pattern);
        add_residuals(&mut draft, pattern);
        add_population(&mut draft, &pattern.population(stock), assessment);
        draft.figure("pattern", pattern_figure(self, stock, &trials));
        if trials.len() > 1 {
            add_trials(&mut draft, stock, &trials);
        }
        draft.finish()
    }
}

/// The first trial must succeed. Of the others, a warning names each that does not.
fn run_trials(model: &Separable, stock: &Stock) -> Result<(Vec<Trial>, Vec<String>)> {
    let run = |&(terminal_f, terminal_s): &(f64, f64)| {
        let pattern = Pattern::fit(model, stock, terminal_f, terminal_s)?;
        Ok(Trial { terminal_f, terminal_s, fit: model.checked_vpa(stock, &pattern)?, pattern })
    };
    let pairs: Vec<(f64, f64)> = model.trials().collect();
    let outcomes: Vec<Result<Trial>> = pairs.par_iter().map(run).collect();
    let (mut trials, mut warnings) = (Vec::new(), Vec::new());
    for ((f, s), outcome) in pairs.into_iter().zip(outcomes) {
        let name = format!("the trial of terminal F {f} and terminal S {s}");
        match outcome {
            outcome if trials.is_empty() => trials.push(outcome?),
            Err(error) => warnings.push(format!("{name} is left out: {}", error.brief())),
            Ok(trial) => {
                warnings.extend(trial.fit.failure.as_ref().map(|why| format!("{name}: {why}")));
                trials.push(trial);
            }
        }
    }
    Ok((trials, warnings))
}

fn add_estimates(draft: &mut Draft, pattern: &Pattern) {
    let rows = [
        ("ssq", "Final sum of squares", pattern.ssq()),
        ("initial_ssq", "Initial sum of squares", pattern.initial_ssq),
        ("catch_cv", "Implied CV of the catches", pattern.catch_cv()),
    ];
    rows.iter().for_each(|(name, _, value)| draft.result(name, value));
    draft.result("iterations", pattern.iterations);
    draft.result("converged", pattern.converged);
    let table = Table::of("The unweighted fit to the log catch ratios.", rows)
        .column("quantity", "Quantity", |row| Cell::named(row.0, row.1))
        .column("value", "Value", |row| row.2);
    draft.quantities("estimates", table.shown_as(Format::Significant));
}

fn add_effects(draft: &mut Draft, stock: &Stock, pattern: &Pattern) {
    let (years, ages) = (stock.years(), stock.true_ages());
    draft.table(
        "year_effects",
        Table::of("F at the reference age, and the weight of the ratios that start in each year.", years)
            .column("year", "Year", |&year| year)
            .column("f", "F", |&year| pattern.year_effects[year])
            .column("weight", "Weight", |&year| pattern.year_weights.get(years.offset(year)).copied())
            .column("residual_total", "Total", |&year| (year < years.last).then(|| pattern.year_total(year)))
            .csv_only(),
    );
    draft.table(
        "selection",
        Table::of("Selection, and the weight of the ratios that start at each age.", ages)
            .column("age", "Age", |&age| age)
            .column("selection", "Selection", |&age| pattern.selection[ages.offset(age)])
            .column("weight", "Weight", |&age| pattern.age_weights.get(ages.offset(age)).copied())
            .column("residual_total", "Total", |&age| (age < ages.last).then(|| pattern.age_total(age)))
            .csv_only(),
    );
}

fn add_residuals(draft: &mut Draft, pattern: &Pattern) {
    let caption = "Residuals of the log catch ratios, each under its first year and age.";
    let residuals = Table::of(caption, pattern.residuals.cells())
        .column("year", "Year", |cell| cell.0)
        .column("age", "Age", |cell| cell.1)
        .column("residual", "Residual", |cell| cell.2);
    draft.csv("residuals", &residuals.into());
    draft.figure("residuals", bubbles(caption, "Log catch ratios", &pattern.residuals));
}

fn add_population(draft: &mut Draft, Assessment { n, f, .. }: &Assessment, vpa: &Assessment) {
    let residuals = AgeTable::from_fn(f.years(), f.ages(), |year, age| vpa.f[(year, age)] - f[(year, age)]);
    let of_residuals = "F residuals: the VPA's F minus the separable F.";
    for (name, caption, values) in [
        ("separable_f", "The separable F: year effect times selection.", f),
        ("separable_n", "The separable numbers at the start of the year (thousands).", n),
        ("f_residuals", of_residuals, &residuals),
    ] {
        draft.table(name, Table::by_age(caption, values, |age| age.to_string()));
    }
    draft.figure("f_residuals", bubbles(of_residuals, "Fishing mortality", &residuals));
}

fn bubbles(caption: &str, title: &str, values: &AgeTable) -> Figure {
    Figure::new(caption, [Panel::new(title, Axis::years(), Axis::ages()).with(Mark::bubbles(values.cells()))])
}

fn pattern_figure(model: &Separable, stock: &Stock, trials: &[Trial]) -> Figure {
    let lines = |line: &dyn Fn(&Pattern) -> Mark| -> Vec<Mark> {
        let styled = |(position, trial): (usize, &Trial)| match line(&trial.pattern).colour(Colour::Series(position)) {
            only if trials.len() == 1 => only,
            line => line.label(format!("F {}, S {}", trial.terminal_f, trial.terminal_s)),
        };
        trials.iter().enumerate().map(styled).collect()
    };
    let panels = [
        Panel::new("Year effect", Axis::years(), Axis::from_zero(format!("F at age {}", model.reference_age)))
            .with_all(lines(&|pattern| Mark::line(pattern.year_effects.iter()))),
        Panel::new("Selection", Axis::ages(), Axis::from_zero("Relative F"))
            .with_all(lines(&|pattern| Mark::line(stock.true_ages().iter().zip(pattern.selection.clone())))),
    ];
    Figure::new("The separable pattern of fishing mortality.", panels)
}

/// A table with some rows for each trial.
fn by_trial<'a, R, I: IntoIterator<Item = R>>(
    caption: &str,
    trials: &'a [Trial],
    rows: impl Fn(&'a Trial) -> I,
) -> Rows<(&'a Trial, R)> {
    Table::of(caption, trials.iter().flat_map(|trial| rows(trial).into_iter().map(move |row| (trial, row))))
        .column("terminal_f", "Terminal F", |row| row.0.terminal_f)
        .column("terminal_s", "Terminal S", |row| row.0.terminal_s)
}

fn add_trials(draft: &mut Draft, stock: &Stock, trials: &[Trial]) {
    let last = stock.years().last;
    let mut table = by_trial(&format!("Each trial's fit, and its VPA's estimates for {last}."), trials, |_| [()])
        .column("ssq", "Sum of squares", |row| row.0.pattern.ssq())
        .shown_as(Format::Decimals(3))
        .column("iterations", "Iterations", |row| row.0.pattern.iterations)
        .csv_only();
    for quantity in [Quantity::Recruitment, Quantity::Ssb, Quantity::Fbar] {
        table = table.column(quantity.name(), &quantity.heading(), |row| row.0.fit.trend(quantity)?.get(last));
    }
    draft.table("trials", table);
    let year_effects = by_trial("Each trial's F at the reference age, and its VPA's SSB.", trials, |_| stock.years())
        .column("year", "Year", |row| row.1)
        .column("f", "F", |(trial, year)| trial.pattern.year_effects[*year])
        .column("ssb", "SSB (t)", |(trial, year)| trial.fit.trend(Quantity::Ssb)?.get(*year));
    draft.csv("trial_year_effects", &year_effects.into());
    let selection = by_trial("Each trial's selection.", trials, |_| stock.true_ages())
        .column("age", "Age", |row| row.1)
        .column("selection", "Selection", |(trial, age)| trial.pattern.selection[stock.ages().offset(*age)]);
    draft.csv("trial_selection", &selection.into());
    let residuals = by_trial("Each trial's residuals.", trials, |trial| trial.pattern.residuals.cells())
        .column("year", "Year", |(_, cell)| cell.0)
        .column("age", "Age", |(_, cell)| cell.1)
        .column("residual", "Residual", |(_, cell)| cell.2);
    draft.csv("trial_residuals", &residuals.into());
}
