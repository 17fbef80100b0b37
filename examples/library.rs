//! Fits XSA to the example stock and peels it, without a pipeline.
//!
//!     cargo run --example library

use otolith::analysis::Retrospective;
use otolith::models::{Model, Quantity, Xsa};

fn main() -> otolith::Result<()> {
    let (stock, warnings) = otolith::read_index("pipelines/data/index.dat")?;
    let mut model = Xsa::default();
    model.q_plateau_age = Some(5);
    let fit = model.fit(&stock)?;
    for warning in warnings.iter().chain(&fit.warnings) {
        eprintln!("warning: {warning}");
    }
    for (year, ssb) in fit.trend(Quantity::Ssb).into_iter().flat_map(|ssb| ssb.iter()) {
        println!("{year}  SSB {ssb:>7.0} t");
    }
    if let Some(rho) = Retrospective::default().run(&model, &stock, &fit)?.rho(Quantity::Ssb) {
        println!("Mohn's rho for SSB: {rho:.2}");
    }
    Ok(())
}
