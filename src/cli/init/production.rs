//! A first assessment from an ASPIC file, or from a table of yearly catches and indices.

use camino::Utf8Path;

use super::probe::Probe;
use crate::cli::terminal::say;
use crate::error::{excerpt, list_some};
use crate::formats::aspic::read_input;
use crate::formats::tables::{PlainTable, ReadOptions, YEAR, is_among};
use crate::pipeline::value::show;
use crate::steps::series::columns::yearly_table;
use crate::stock::ProductionData;
use crate::{Error, Result};

const PROJECTION: &str = "# Ten years at Fmsy. `file = \"NAME.ctl\"` reads an ASPICP control file instead.\n\
                          [steps.projection]\nkind = \"aspic_projection\"\ninput = \"INPUT\"\n\
                          plan = [{ years = 10, fmsy_multiplier = 1.0 }]\n";

const SPICT: &str = "# Schaefer's curve, with a prior on the growth rate and one on the first biomass over K. These three are guesses,\n\
                     # and no advice is given until you have set them from what you know and taken them out of `guessed`.\n\
                     [steps.spict]\nkind = \"spict\"\ninput = \"series\"\nn = 2\n\
                     priors.r = { median = 0.4, sd = 0.7 }\npriors.b1_k = { median = 0.6, sd = 0.6 }\n\
                     guessed = [\"n\", \"priors.r\", \"priors.b1_k\"]\nhindcasts = 5\n\
                     # Advice is for the first year after the data. For a later one, as is usual in ICES, fill this in:\n\
                     # advice = { year = ..., intermediate_catch = ..., last_advice = ... }\n";

/// The words in the heading of a column that is no index.
const NO_INDEX: [&str; 17] = [
    "year", "catch", "catches", "yield", "landings", "discards", "effort", "tac", "advice", "cv", "sd", "se", "lower",
    "upper", "low", "high", "note",
];

/// The table in the file `name`, if it has a year in each row.
fn table(probe: &Probe, name: &str) -> Option<PlainTable> {
    Some(yearly_table(&probe.files.find(name.into()).ok()??.bytes, &ReadOptions::default()).ok()?.0)
}

/// Those of such a table, as code.
pub fn headings(probe: &Probe, name: &str) -> Option<Vec<String>> {
    Some(table(probe, name)?.headings().iter().map(|heading| format!("`{}`", excerpt(heading, 30))).collect())
}

/// Such a table, if it has a catch.
fn series_table(probe: &Probe, name: &str) -> Option<PlainTable> {
    let table = table(probe, name)?;
    let has = |names: &[&str]| table.column(names).is_ok_and(|column| column.is_some());
    (has(&["catch", "yield", "landings"]) && !has(&["age", "length"])).then_some(table)
}

/// Whether the file `name` is a table of yearly catches.
pub fn is_table(probe: &Probe, name: &str) -> bool {
    series_table(probe, name).is_some()
}

/// A damaged ASPIC file is known by its name, so that it gets the ASPIC reader's message.
pub fn recognises(name: &str, text: &str) -> bool {
    let ending = Utf8Path::new(name).extension().unwrap_or_default().to_lowercase();
    ["inp", "a7inp"].contains(&&*ending) || read_input(text).is_ok()
}

/// Adds the steps, and gives the file's title.
pub fn draft(probe: &mut Probe, name: &str) -> Result<String> {
    if let Some(table) = series_table(probe, name) {
        return draft_of_table(probe, name, &table).map(|()| String::new());
    }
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

/// Each column of numbers is taken for an index, unless its heading says that it is none.
fn index_headings(table: &PlainTable) -> Vec<String> {
    let is_index = |(column, heading): &(usize, String)| {
        let is_other =
            heading.to_lowercase().split(|c: char| !c.is_alphanumeric()).any(|word| NO_INDEX.contains(&word));
        let has_numbers = table.rows.iter().any(|row| table.number(row, *column).is_ok_and(|number| number.is_some()));
        !heading.is_empty() && !is_other && !is_among(heading, YEAR) && has_numbers
    };
    table.headings().into_iter().enumerate().filter(is_index).map(|(_, heading)| heading).collect()
}

fn draft_of_table(probe: &mut Probe, name: &str, table: &PlainTable) -> Result<()> {
    let indices = index_headings(table);
    let mut step = format!("[steps.series]\nkind = \"series\"\ndata = {}\n", Probe::path(name));
    if !indices.is_empty() {
        say(&format!("note: these columns are taken for indices of biomass: {}", list_some(&indices)));
        step += "# When in the year each index is observed. 0.5 suits a year's CPUE; set that of a survey.\n";
    }
    for heading in &indices {
        let is_bare = heading.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        step +=
            &format!("series.{}.timing = 0.5\n", if is_bare { heading.clone() } else { show(&heading.clone().into()) });
    }
    let run = probe.attempt(&step)?;
    let data: ProductionData = run.finished().next().ok_or_else(|| Error::new("the series cannot be read"))?.get()?;
    probe.add(&step);

    if probe.offer(SPICT, SPICT) {
        let peels = (data.years.len() / 4).clamp(1, 5);
        probe.write(&format!(
            "# Refits without the last years, to show whether new data keep revising the estimates one way.\n\
             [steps.retro]\nkind = \"retrospective\"\ninput = \"spict\"\npeels = {peels}\n"
        ));
        return Ok(());
    }
    let (recent, index) =
        (data.years.tail(3), indices.first().map(|name| format!("index = {}\n", show(&name.clone().into()))));
    let rule = format!(
        "# The rule of last resort. Set `last_advice` to the last advised catch, if there is one.\n\
         [steps.advice]\nkind = \"advice_rule\"\ninput = \"series\"\nrule = \"rb\"\n{}\
         last_advice = {{ mean_catch = [{}, {}] }}\nguessed = [\"last_advice\"]\n",
        index.unwrap_or_default(),
        recent.first,
        recent.last
    );
    probe.offer(&rule, &rule);
    Ok(())
}
