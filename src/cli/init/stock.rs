//! A first assessment of a stock with ages.

use super::load::Loading;
use super::probe::Probe;
use super::source::StockFiles;
use super::{forecast, sam};
use crate::cli::terminal::say;
use crate::models::SourceKind;
use crate::steps::fitted::Fitted;
use crate::stock::Stock;
use crate::{Error, Result};

/// Adds the steps, and gives the stock's title if it has one.
pub fn draft(probe: &mut Probe, files: &StockFiles) -> Result<String> {
    let loading = Loading::of(probe, files)?;
    let has_sam = matches!(files, StockFiles::Sam { prefix } if sam::draft(probe, &loading, prefix));
    if !has_sam {
        let stated = matches!(files, StockFiles::Flr(_)).then_some(loading.stock.fbar_ages);
        let Loading { step, stock } = loading.without_gaps(probe).with_fbar_ages(probe, stated);
        probe.add(&step);
        add_vpa(probe, &stock);
    }
    let title = if let StockFiles::Index(name) = files { probe.read(name)? } else { String::new() };
    Ok(crate::error::excerpt(title.lines().next().unwrap_or_default().trim_matches([' ', '"', '\t', ',']), 100))
}

fn add_vpa(probe: &mut Probe, stock: &Stock) {
    let Some((fit, fitted)) = add_fit(probe, stock) else { return };
    if fitted.fit.sources.iter().filter(|source| source.kind != SourceKind::Catch).count() > 1 {
        probe.write_fleet_runs(fit);
    }
    probe.offer_retrospective(fit, stock.years().len());
    let has_replicates = fit == "xsa" && probe.offer_bootstrap(fit);
    let basis = if has_replicates { forecast::Basis::Bootstrap } else { forecast::Basis::Estimates(fit) };
    forecast::offer(probe, basis, stock, stock.years());
}

/// Adds the first model that fits soundly, or failing that the first that fits at all. Gives its step's name too.
fn add_fit(probe: &mut Probe, stock: &Stock) -> Option<(&'static str, Fitted)> {
    let tuned = if stock.fleets.is_empty() { &[][..] } else { &[1.5, 0.5] };
    let mut steps: Vec<_> = tuned.iter().map(|&se| ("xsa", xsa(stock, se))).collect();
    steps.push(("separable", separable(stock)));
    let (mut unsound, mut refusal) = (None, None);
    let mut sound = None;
    for (name, step) in &steps {
        match probe.attempt_for::<Fitted>(step) {
            Ok(fitted) if fitted.fit.failure.is_some() => {
                refusal = refusal.or(fitted.fit.failure.clone().map(Error::new));
                unsound.get_or_insert((*name, step, fitted));
            }
            Ok(fitted) => {
                sound = Some((*name, step, fitted));
                break;
            }
            Err(error) => _ = refusal.get_or_insert(error),
        }
    }
    let Some((name, step, fitted)) = sound.or(unsound) else {
        probe.offer(&steps[0].1, &steps[0].1);
        return None;
    };
    if let Some(why) = refusal.filter(|_| name != steps[0].0) {
        say(&format!("note: XSA finds no sound fit, so the pipeline has a separable VPA: {}", why.brief()));
    }
    probe.add(step);
    Some((name, fitted))
}

fn xsa(stock: &Stock, se: f64) -> String {
    let ages = stock.true_ages();
    let oldest_tuned = stock.fleets.iter().map(|fleet| fleet.catch.ages().last).max().unwrap_or(ages.last);
    let plateau = oldest_tuned.min(ages.last - 1).max(ages.first);
    let (years, shrunk_ages) = (stock.years().len().saturating_sub(1).clamp(1, 5), (ages.len() / 2).clamp(1, 5));
    let describe = |fleet: &crate::stock::Fleet| {
        let name = crate::error::excerpt(&fleet.name, 60);
        format!("#   {name}: {}, age {}\n", fleet.catch.years(), fleet.catch.ages())
    };
    // The taper gives no weight to a fleet that ended 20 years ago.
    let is_old = |fleet: &crate::stock::Fleet| fleet.catch.years().last < stock.years().last - 15;
    let taper = if stock.fleets.iter().any(is_old) { "taper = false  # a fleet ended long ago\n" } else { "" };
    format!(
        "# Extended Survivors Analysis, tuned to every fleet. `fleets = [...]` picks some.\n{}\
         [steps.xsa]\nkind = \"xsa\"\ninput = \"stock\"\n\
         q_plateau_age = {plateau}  # older ages share this age's catchability\n\
         f_shrinkage = {{ se = {se:?}, years = {years}, ages = {shrunk_ages} }}  # a smaller se shrinks harder\n{taper}",
        stock.fleets.iter().map(describe).collect::<String>()
    )
}

fn separable(stock: &Stock) -> String {
    let (ages, fished) = (stock.true_ages(), stock.fbar_ages);
    let reference_age = ((fished.first + fished.last) / 2).min(ages.last - 1).max(ages.first + 1);
    format!(
        "# A separable VPA. No fleet tunes it, so the last years' estimates rest on `terminal_f`, which is a guess.\n\
         [steps.separable]\nkind = \"separable\"\ninput = \"stock\"\nreference_age = {reference_age}\n\
         terminal_f = 0.3  # F at the reference age in the last year\n\
         terminal_s = 1.0  # selection at the oldest true age\n\
         guessed = [\"terminal_f\"]  # remove this line once you have set it\n"
    )
}
