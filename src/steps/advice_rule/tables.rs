//! The components of a rule, as tables.

use super::calculation::{Calculation, Evidence};
use crate::analysis::advice_rule::{Outcome, Rule};
use crate::report::{Cell, Format, Table};
use crate::steps::draft::Draft;
use crate::stock::Span;

/// One row: its name in `estimates`, its words on the sheet, its value, and how the sheet shows that.
struct Component(&'static str, String, f64, Format);

pub fn add(draft: &mut Draft, evidence: &Evidence, calculation: &Calculation) {
    let components = components(evidence, calculation);
    draft.quantities(
        "estimates",
        Table::quantities("The components of the rule.", components.iter().map(|row| (row.0, row.2))),
    );
    components.iter().for_each(|row| draft.result(row.0, row.2));
    let caption = format!(
        "The basis of the advice by the {} rule. Catches are taken to be in tonnes.",
        evidence.keys.rule.name()
    );
    let value = |row: &&Component| match row.0 {
        "limited" => Cell::from(if row.2 > 0.0 { "applied" } else { "not applied" }),
        _ => Cell::Shown(row.2, row.3),
    };
    draft.exhibit(
        "sheet",
        Table::of(caption, &components)
            .column("component", "Component", |row| row.1.clone())
            .column("value", "Value", value),
    );

    let lengths = evidence.lengths.as_ref();
    let mut table = Table::of("The yearly indicators.", evidence.data.all_years())
        .column("year", "Year", |&year| year)
        .column("catch", "Catch", |&year| evidence.data.total_catch(year))
        .column("index", "Index", |&year| evidence.index.get(year));
    if evidence.keys.rule == Rule::Chr {
        table = table.column("harvest_rate", "Harvest rate", |&year| evidence.harvest(year));
    }
    if let Some(lengths) = lengths {
        table = table
            .column("first_capture_length", "The year's own Lc", |year| lengths.lengths.0.get(year)?.first_capture())
            .column("mean_length", "Mean length", |&year| lengths.means.get(year))
            .column("length_ratio", "f", |&year| lengths.ratio(year));
    }
    draft.table("indicators", table);
}

fn components(evidence: &Evidence, calculation: &Calculation) -> Vec<Component> {
    let (keys, last) = (evidence.keys, evidence.index.years().last);
    let Calculation { terms, outcome: Outcome { safeguard, unlimited_catch, catch: limited }, catch, years, .. } =
        *calculation;
    // ICES rounds an index to a whole number only once it is large.
    let index = |name, words, value: f64| {
        Component(name, words, value, if value > 100.0 { Format::Decimals(0) } else { Format::Ices })
    };
    let ratio = |name, words: &str, value| Component(name, words.to_owned(), value, Format::Ices);
    let amount = |name, words: &str, value| Component(name, words.to_owned(), value, Format::Significant);
    let dead = if keys.discard_survival.is_some() { ", less the discards that survive" } else { "" };

    let mut rows = vec![amount("reference_catch", &format!("A: the reference catch{dead}"), terms.reference_catch)];
    if keys.rule != Rule::Chr {
        rows.extend([
            index("index_recent", format!("Mean index, {}", Span::new(last - 1, last)), calculation.index_means[0]),
            index(
                "index_earlier",
                format!("Mean index, {}", Span::new(last - 4, last - 2)),
                calculation.index_means[1],
            ),
            ratio("index_ratio", "r: the trend in the index", terms.index_ratio),
        ]);
    }
    if let Some(lengths) = evidence.lengths.as_ref().filter(|_| keys.needs_lengths()) {
        rows.push(amount("first_capture_length", "Lc: the length at first capture", lengths.first_capture));
        rows.push(amount("reference_length", "L(F=M): the reference length", lengths.reference));
        if keys.rule == Rule::Rfb {
            rows.push(amount(
                "mean_length",
                &format!("Mean length in {}", lengths.last_year),
                lengths.means[lengths.last_year],
            ));
            rows.push(ratio("length_ratio", "f: the mean length over L(F=M)", terms.length_ratio));
        }
    }
    rows.extend(
        (keys.rule == Rule::Chr)
            .then(|| index("harvest_rate", "H: the target harvest rate".to_owned(), terms.harvest_rate)),
    );
    let formula = match keys.rule {
        Rule::Rfb => "A × r × f × b × m",
        Rule::Chr => "I × H × b × m",
        _ => "A × r × b × m",
    };
    rows.extend([
        index("index", format!("I: the index in {}", evidence.present_years()), terms.index),
        index("index_trigger", "Itrigger".to_owned(), terms.index_trigger),
        ratio("safeguard", "b: the biomass safeguard, I over Itrigger, at most 1", safeguard),
        ratio("multiplier", "m: the precautionary multiplier", terms.multiplier),
        amount("unlimited_catch", formula, unlimited_catch),
        ratio(
            "limited",
            "Stability clause: −30% to +20% of A, if b = 1",
            f64::from(u8::from(limited != unlimited_catch)),
        ),
        amount("catch", &format!("Advised catch for {}", advised_years(years)), catch),
    ]);
    if let Some(rate) = keys.discard_rate {
        rows.push(amount("landings", "Landings within it", catch * (1.0 - rate)));
        rows.push(amount(
            "discards",
            &format!("Discards within it, at a rate of {}", Format::Percent(0).show(rate)),
            catch * rate,
        ));
    }
    rows.push(Component(
        "advice_change",
        "Change of advice".to_owned(),
        100.0 * (catch / calculation.last_advice - 1.0),
        Format::IcesPercent,
    ));
    rows
}

pub fn advised_years(years: Span) -> String {
    if years.len() == 1 { years.to_string() } else { format!("each of {} and {}", years.first, years.last) }
}
