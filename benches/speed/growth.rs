//! A whole assessment of a simulated stock, and single fits, with each size made ten times larger in turn.

use std::fs;

use tempfile::TempDir;

use crate::Result;
use crate::measure::{cold_run, peak_megabytes, shown, step};

#[derive(Clone, Copy)]
struct Size {
    years: u32,
    ages: u32,
    fleets: u32,
    replicates: u32,
    /// How many times the five steps from the fit on are repeated.
    fits: u32,
}

const USUAL: Size = Size { years: 50, ages: 10, fleets: 3, replicates: 1000, fits: 1 };

pub fn print() -> Result {
    println!("\n| Size | Time | Times the usual | Peak memory |\n|---|--:|--:|--:|");
    let mut usual = None;
    for (name, size) in [
        ("50 years, 10 ages, 3 fleets, 1,000 replicates, 7 steps", USUAL),
        ("500 years", Size { years: 500, ..USUAL }),
        ("100 ages", Size { ages: 100, ..USUAL }),
        ("30 fleets", Size { fleets: 30, ..USUAL }),
        ("10,000 replicates", Size { replicates: 10_000, ..USUAL }),
        ("52 steps", Size { fits: 10, ..USUAL }),
        ("100,000 replicates", Size { replicates: 100_000, ..USUAL }),
    ] {
        let folder = TempDir::new()?;
        let path = folder.path().join("growth.toml");
        fs::write(&path, pipeline(size))?;
        let time = cold_run(&path)?;
        let memory = peak_megabytes(&path)?.map_or("–".to_owned(), |peak| format!("{peak:.0} MB"));
        println!("| {name} | {} | {:.1} | {memory} |", shown(time), time / *usual.get_or_insert(time));
    }
    print_fits()
}

/// The fits whose work grows fastest.
fn print_fits() -> Result {
    println!("\n| Fit | 25 years by 8 ages | With 250 years | With 80 ages |\n|---|--:|--:|--:|");
    for (name, keys) in [
        ("ISVPA, with M estimated", "kind = 'isvpa', version = 'effort', natural_mortality = 'estimate'"),
        ("ISVPA, unconstrained", "kind = 'isvpa', procedure = 'unconstrained'"),
        ("TASACS, `isvpa_catch`", "kind = 'tasacs', population = 'isvpa_catch'"),
        ("TASACS, separable", "kind = 'tasacs', population = 'separable'"),
        ("TASACS, separable, by the median", "kind = 'tasacs', population = 'separable', loss = 'median'"),
    ] {
        let time = |years, ages| {
            let (folder, stock) = (TempDir::new()?, stock(Size { years, ages, ..USUAL }));
            let path = folder.path().join("fit.toml");
            fs::write(&path, format!("format = 1\n[steps]\nfit = {{ input = 'stock', {keys} }}\n{stock}"))?;
            step(&path, "fit")
        };
        let usual = time(25, 8)?;
        println!("| {name} | {} | ×{:.0} | ×{:.0} |", shown(usual), time(250, 8)? / usual, time(25, 80)? / usual);
    }
    Ok(())
}

/// Mortality falls as the ages grow in number, so that a cohort declines as far in its life.
fn stock(Size { years, ages, fleets, .. }: Size) -> String {
    let (first_year, m, f) = (2025 - years, 2.0 / f64::from(ages), 4.0 / f64::from(ages));
    format!(
        "[steps.stock]
        kind = 'simulate'
        years = [{first_year}, 2024]
        ages = [1, {ages}]
        natural_mortality = {m}
        f = {f}
        catch_noise = 0.1
        surveys = {fleets}
        survey_noise = 0.3"
    )
}

fn pipeline(size @ Size { replicates, fits, .. }: Size) -> String {
    let fit = |fit| {
        format!(
            "xsa{fit} = {{ kind = 'xsa', input = 'stock', q_plateau_age = 6, taper = false }}
            retro{fit} = {{ kind = 'retrospective', input = 'xsa{fit}' }}
            bootstrap{fit} = {{ kind = 'bootstrap', input = 'xsa{fit}', replicates = {replicates} }}
            per_recruit{fit} = {{ kind = 'per_recruit', input = 'xsa{fit}' }}
            forecast{fit} = {{ kind = 'forecast', input = 'bootstrap{fit}', scenarios.same.f_multiplier = 1 }}\n"
        )
    };
    format!("format = 1\n[steps]\nreport.kind = 'report'\n{}{}", (0..fits).map(fit).collect::<String>(), stock(size))
}
