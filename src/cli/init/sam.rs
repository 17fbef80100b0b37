//! A first assessment with SAM, from a folder of its files.

use super::forecast::{self, Basis};
use super::load::Loading;
use super::probe::Probe;
use crate::Error;
use crate::cli::terminal::say;
use crate::formats::sam::read_fbar_ages;
use crate::steps::fitted::Fitted;

/// Adds the steps if the folder has SAM's file of surveys and the model fits. Otherwise it adds nothing.
pub fn draft(probe: &mut Probe, loading: &Loading, prefix: &str) -> bool {
    if !probe.has(&format!("{prefix}survey.dat")) {
        return false;
    }
    let configuration = [format!("{prefix}model.cfg"), "model.cfg".into(), "../conf/model.cfg".into()];
    let configuration = configuration.iter().find(|name| probe.has(name));
    let stated_ages = configuration.and_then(|name| read_fbar_ages(&probe.read(name).ok()?));
    let Loading { step: load, stock } = loading.clone().with_fbar_ages(probe, stated_ages);
    let step = format!(
        "# The state-space model SAM.\n[steps.sam]\nkind = \"sam\"\ninput = \"stock\"\n{}",
        match configuration {
            Some(name) => format!("configuration = {}\n", Probe::path(name)),
            None => "# It has SAM's default settings. `configuration = \"model.cfg\"` reads your own.\n".to_owned(),
        }
    );
    // The user's own configuration stays even if its fit fails, since the run will say what to mend in it.
    let usable = |fitted: Fitted| match fitted.fit.failure.clone().filter(|_| configuration.is_none()) {
        Some(why) => Err(Error::new(why)),
        None => Ok(fitted),
    };
    let fitted = match probe.attempt_for(&format!("{load}{step}")).and_then(usable) {
        Ok(fitted) => fitted,
        Err(error) => {
            say(&format!("note: SAM finds no fit, so the pipeline has a VPA: {}", error.brief()));
            return false;
        }
    };
    probe.add(&load);
    probe.add(&step);
    if stock.fleets.len() + stock.biomass_indices.len() > 1 {
        probe.write_fleet_runs("sam");
    }
    probe.offer_retrospective("sam", stock.years().len());
    forecast::offer(probe, Basis::Draws("sam"), &stock, fitted.data.years());
    true
}
