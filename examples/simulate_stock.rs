//! Writes the simulated stock in `pipelines/data/`, as Lowestoft files.
//!
//!     cargo run --example simulate_stock -- pipelines/data
//!
//! The stock is haddock-like: variable recruitment, a fishery that grew and was then cut back, noisy
//! catches and two surveys. No figure in it is an observation.

use std::error::Error;
use std::{env, fs, path::PathBuf};

use libm::{cos, exp, log, pow};
use otolith::stock::{Age, AgeTable, Span, Year};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const YEARS: Span = Span::new(1995, 2024);
const AGES: Span = Span::new(1, 9);
const M: f64 = 0.2;
const MATURITY: [f64; 9] = [0.0, 0.25, 0.75, 0.95, 1.0, 1.0, 1.0, 1.0, 1.0];
const TITLE: &str = "Simulated haddock (not real data)";

struct Noise(ChaCha8Rng);

impl Noise {
    /// A lognormal factor with median 1.
    fn factor(&mut self, sd: f64) -> f64 {
        let (u, v): (f64, f64) = (self.0.random(), self.0.random());
        exp(sd * (-2.0 * log(1.0 - u)).sqrt() * cos(std::f64::consts::TAU * v))
    }
}

fn weight(age: f64) -> f64 {
    2.6 * pow(1.0 - exp(-0.28 * (age + 0.6)), 3.0)
}

fn fishing_mortality(noise: &mut Noise) -> AgeTable {
    let trend = |year: f64| {
        if year < 2006.0 { 0.45 + 0.03 * (year - 1995.0) } else { (0.78 - 0.04 * (year - 2006.0)).max(0.27) }
    };
    let effort: Vec<f64> = YEARS.iter().map(|year| trend(year.into()) * noise.factor(0.08)).collect();
    AgeTable::from_fn(YEARS, AGES, |year, age| {
        effort[(year - YEARS.first) as usize] / (1.0 + exp(-1.9 * (f64::from(age) - 2.3)))
    })
}

fn ssb(n: &AgeTable, year: Year) -> f64 {
    AGES.iter().zip(MATURITY).map(|(age, mature)| n[(year, age)] * mature * weight(age.into())).sum()
}

fn population(f: &AgeTable, noise: &mut Noise) -> AgeTable {
    let mut n = AgeTable::from_fn(YEARS, AGES, |_, age| 9e4 * exp(-0.55 * f64::from(age - 1)) * noise.factor(0.3));
    for year in YEARS.iter().skip(1) {
        let survivors: Vec<f64> = AGES.iter().map(|age| n[(year - 1, age)] * exp(-f[(year - 1, age)] - M)).collect();
        let spawners = ssb(&n, year - 1);
        n[(year, 1)] = 1.25e5 * spawners / (2.5e4 + spawners) * noise.factor(0.5);
        AGES.iter().skip(1).zip(&survivors).for_each(|(age, &survivors)| n[(year, age)] = survivors);
        n[(year, AGES.last)] += survivors[AGES.len() - 1];
    }
    n
}

fn rows(table: &AgeTable, lead: &str, decimals: usize) -> String {
    let cells = |year| table.ages().iter().map(|age| format!("{:.decimals$}", table[(year, age)])).collect::<Vec<_>>();
    table.years().iter().map(|year| format!("{lead}{}\n", cells(year).join("\t"))).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args().nth(1).ok_or("name the folder to write to")?);
    let mut noise = Noise(ChaCha8Rng::seed_from_u64(2025));
    let f = fishing_mortality(&mut noise);
    let n = population(&f, &mut noise);
    let mut table = |value: &dyn Fn(Year, Age) -> f64, sd| {
        AgeTable::from_fn(YEARS, AGES, |year, age| value(year, age) * noise.factor(sd))
    };
    let catch = table(&|y, a| n[(y, a)] * f[(y, a)] / (f[(y, a)] + M) * (1.0 - exp(-f[(y, a)] - M)), 0.08);
    let catch_weights = table(&|_, age| weight(f64::from(age) + 0.5), 0.04);
    let stock_weights = table(&|_, age| weight(age.into()), 0.04);

    let mut tuning = format!("{TITLE}\n102\n");
    for (name, first_year, ages, time, q, sd) in [
        ("Spring survey", 1998, Span::new(1, 7), 0.2, 0.02, 0.25),
        ("Autumn survey", 2006, Span::new(1, 6), 0.8, 0.008, 0.35),
    ] {
        let cpue = table(&|y, a| q * f64::from(a.min(3)) * n[(y, a)] * exp(-time * (f[(y, a)] + M)), sd);
        tuning += &format!(
            "{name}\n{first_year} {}\n1 1 {:.2} {:.2}\n{} {}\n",
            YEARS.last,
            time - 0.05,
            time + 0.05,
            ages.first,
            ages.last
        );
        tuning += &rows(&cpue.window(Span::new(first_year, YEARS.last), ages), "1\t", 1);
    }
    let landed = |year| AGES.iter().map(|age| catch[(year, age)] * catch_weights[(year, age)]).sum::<f64>();
    let files = [
        ("landings.dat", 5, YEARS.iter().map(|year| format!("{:.0}\n", landed(year))).collect()),
        ("catch_numbers.dat", 1, rows(&catch, "", 0)),
        ("catch_weights.dat", 1, rows(&catch_weights, "", 3)),
        ("stock_weights.dat", 1, rows(&stock_weights, "", 3)),
        ("natural_mortality.dat", 3, format!("{M}\n")),
        ("maturity.dat", 2, MATURITY.map(|mature| mature.to_string()).join("\t") + "\n"),
        ("f_before_spawning.dat", 3, "0\n".to_owned()),
        ("m_before_spawning.dat", 3, "0\n".to_owned()),
    ];
    fs::create_dir_all(&folder)?;
    let mut index = format!("{TITLE}\n1\n");
    for (number, (name, format, body)) in (1..).zip(files) {
        let header =
            format!("{TITLE}\n1 {number}\n{} {}\n{} {}\n{format}\n", YEARS.first, YEARS.last, AGES.first, AGES.last);
        fs::write(folder.join(name), header + &body)?;
        index += &format!("{name}\n");
    }
    fs::write(folder.join("index.dat"), index + "****\n****\ntuning.dat\n")?;
    fs::write(folder.join("tuning.dat"), tuning)?;
    let fbar = |year| (3..=6).map(|age| f[(year, age)]).sum::<f64>() / 4.0;
    let truth = YEARS.iter().map(|year| format!("{year},{:.0},{:.0},{:.3}\n", n[(year, 1)], ssb(&n, year), fbar(year)));
    Ok(fs::write(
        folder.join("simulated_truth.csv"),
        "year,recruitment,ssb,fbar\n".to_owned() + &truth.collect::<String>(),
    )?)
}
