//! otolith beside FLXSA 2.6.6 and ASPIC 5.49, whose times are known in the yardstick Y.

use std::path::Path;

use otolith::analysis::Bootstrap;
use otolith::models::{Model, Xsa};
use otolith::stock::Span;
use tempfile::TempDir;

use crate::Result;
use crate::measure::{cold_run, digits, least, run, seconds, shown, succeed, yardstick};

pub fn print(reference: &Path) -> Result {
    let y = yardstick()?;
    println!("\nY = {}\n", shown(y));
    println!("| Work | Time | In Y | Target in Y | Peer in Y | Times faster |\n|---|--:|--:|--:|--:|--:|");
    let row = |work: &str, time: f64, target: f64, peer: Option<f64>| {
        let peer = peer.map_or("– | –".to_owned(), |peer| format!("{peer} | {:.0}", peer * y / time));
        println!("| {work} | {} | {} | {target} | {peer} |", shown(time), digits(time / y));
    };
    let [single, checked, replicate] = xsa(reference)?;
    row("One XSA fit of plaice, 30 iterations, one thread", single, 0.05, Some(1.0));
    row("The same with its checks, which fit it a second time", checked, 0.05, Some(1.0));
    row("The same as one of 1,000 replicates, one thread", replicate, 0.017, Some(1.0));
    let pipeline = |name: &str| reference.join("pipelines").join(name);
    row("The plaice pipeline, whole process, cold cache", cold_run(&pipeline("plaice.toml"))?, 65.0, Some(6500.0));
    let scratch = TempDir::new()?;
    let cached = least(|| seconds(|| succeed(&mut run(&pipeline("plaice.toml"), &scratch))))?;
    row("The same, all cached", cached, 4.0, None);
    row("Hake, logistic, 1,000 trials", cold_run(&pipeline("hake-logistic.toml"))?, 22.0, Some(1100.0));
    row("Hake, Fox, 1,000 trials", cold_run(&pipeline("hake-fox.toml"))?, 115.0, Some(23_000.0));
    Ok(())
}

/// One fit without its checks and with them, and one replicate with its resampling and its share of the intervals.
fn xsa(reference: &Path) -> Result<[f64; 3]> {
    let index = reference.join("data/plaice-north-sea/index.dat");
    let (mut stock, _) = otolith::read_index(index.to_str().ok_or("the path is not UTF-8")?)?;
    stock.fbar_ages = Span::new(2, 6);
    let mut model = Xsa::default();
    (model.q_power_below_age, model.q_plateau_age) = (Some(2), Some(7));
    (model.iterations, model.regression_after) = (Some(30), 5);
    let (fit, bootstrap) = (model.fit(&stock)?, Bootstrap::default());
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let replicates = || one_thread.install(|| bootstrap.run(&model, &stock, &fit, 1, || ()));
    let all = least(|| seconds(|| Ok(replicates()?)))?;
    let unchecked = least(|| seconds(|| Ok(model.fit_near(&stock, &fit)?)))?;
    Ok([unchecked, least(|| seconds(|| Ok(model.fit(&stock)?)))?, all / f64::from(bootstrap.replicates)])
}
