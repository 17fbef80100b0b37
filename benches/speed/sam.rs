//! The state-space model beside SAM 0.12.0, whose times are known in the yardstick Y, and as the years grow.

use std::fs;
use std::path::Path;

use otolith::models::{Model, Sam, Simulation};
use otolith::stock::Span;
use otolith_io::formats::sam::read_configuration;

use crate::Result;
use crate::measure::{cold_run, digits, least, peak_megabytes, seconds, shown, yardstick};

pub fn print(reference: Option<&Path>) -> Result {
    let y = yardstick()?;
    println!("\n| Work | Time | In Y | Target in Y | SAM in Y | Times faster |\n|---|--:|--:|--:|--:|--:|");
    let row = |work: &str, time: f64, target: &str, peer: Option<f64>| {
        let peer = peer.map_or("– | –".to_owned(), |peer| format!("{peer} | {:.0}", peer * y / time));
        println!("| {work} | {} | {} | {target} | {peer} |", shown(time), digits(time / y));
    };
    if let Some(reference) = reference {
        let [fit, refit] = case(reference, "sam-cod-north-sea", "cod-north-sea-sam", Span::new(2, 4))?;
        row("North Sea cod, the fit with its intervals, one thread", fit, "21", Some(630.0));
        row("The same without its last year, starting from that fit", refit, "–", Some(560.0));
        let [fit, _] = case(reference, "sam-haddock-barents-sea", "haddock-barents-sea", Span::new(4, 7))?;
        row("Barents Sea haddock, the fit with its intervals, one thread", fit, "–", Some(2200.0));
        let pipeline = reference.join("pipelines/cod-sam.toml");
        let memory = peak_megabytes(&pipeline)?.map_or(String::new(), |peak| format!(" ({peak:.0} MB)"));
        row(&format!("The cod pipeline, whole process, cold cache{memory}"), cold_run(&pipeline)?, "180", Some(5400.0));
    }
    for years in [50, 500] {
        let mut simulation = Simulation::default();
        (simulation.years, simulation.surveys) = (Span::new(1501, 1500 + years), 2);
        (simulation.catch_noise, simulation.survey_noise) = (0.1, 0.3);
        let (stock, mut model) = (simulation.generate(1)?.stock, Sam::default());
        // The simulator has no noise in survival and one pattern of selection, so these would head for their limits.
        model.fixed.extend([("log_n_sd.2-8".to_owned(), -3.0), ("atanh_f_correlation.catch".to_owned(), 2.0)]);
        let time = least(|| seconds(|| Ok(model.fit(&stock)?)))?;
        row(&format!("A simulated stock of {years} years, the fit with its intervals"), time, "–", None);
    }
    Ok(())
}

/// The fit, and its first peel.
fn case(reference: &Path, name: &str, data: &str, fbar_ages: Span) -> Result<[f64; 2]> {
    let folder = reference.join("data").join(data);
    let (mut stock, _) = otolith::read_folder(folder.to_str().ok_or("the path is not UTF-8")?)?;
    stock.fbar_ages = fbar_ages;
    let (model, _) =
        read_configuration(&fs::read_to_string(reference.join("cases").join(name).join("model.cfg"))?, &stock)?;
    let (fit, peel) = (model.fit(&stock)?, model.peeled(&stock, 1));
    let shorter = stock.in_years(Span::new(stock.years().first, stock.years().last - 1));
    Ok([least(|| seconds(|| Ok(model.fit(&stock)?)))?, least(|| seconds(|| Ok(peel.refit(&shorter, &fit)?)))?])
}
