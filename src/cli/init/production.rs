//! A first assessment from an ASPIC file.

use camino::Utf8Path;

use super::probe::Probe;
use crate::Result;
use crate::error::excerpt;
use crate::formats::aspic::read_input;

const PROJECTION: &str = "# Ten years at Fmsy. `file = \"NAME.ctl\"` reads an ASPICP control file instead.\n\
                          [steps.projection]\nkind = \"aspic_projection\"\ninput = \"INPUT\"\n\
                          plan = [{ years = 10, fmsy_multiplier = 1.0 }]\n";

/// A damaged ASPIC file is known by its name, so that it gets the ASPIC reader's message.
pub fn recognises(name: &str, text: &str) -> bool {
    let ending = Utf8Path::new(name).extension().unwrap_or_default().to_lowercase();
    ["inp", "a7inp"].contains(&&*ending) || read_input(text).is_ok()
}

/// Adds the steps, and gives the file's title.
pub fn draft(probe: &mut Probe, name: &str) -> Result<String> {
    let step = format!(
        "# The file holds the data and the settings. A key here, such as `shape = \"fox\"`, overrides it.\n\
         [steps.aspic]\nkind = \"aspic\"\nfile = {}\n",
        Probe::path(name)
    );
    let quick = format!("{step}trials = 0\n");
    probe.attempt(&quick)?;
    probe.add_as(&step, &quick);
    let input = read_input(&probe.read(name)?)?;
    probe.offer_retrospective("aspic", input.data.years.len());
    let has_own_trials = input.trials.is_some_and(|trials| trials > 0);
    let source = if has_own_trials || !probe.offer_bootstrap("aspic") { "aspic" } else { "uncertainty" };
    probe.offer(&PROJECTION.replace("INPUT", source), &PROJECTION.replace("INPUT", "aspic"));
    Ok(excerpt(&input.title, 100))
}
