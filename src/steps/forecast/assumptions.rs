//! The table of assumptions that goes with the catch scenarios.

use super::advice::{basis, tonnes};
use crate::analysis::DiscardRate;
use crate::analysis::forecast::{DiscardSplit, Forecast, Outlook, TargetsMet};
use crate::report::{Cell, Format, Table};
use crate::stock::Stock;

pub fn table(settings: &Forecast, stock: &Stock, outlook: &Outlook) -> Table {
    let (now, advised, tonnes) = (outlook.intermediate.first(), outlook.advised().first(), tonnes(outlook));
    let (year, next, premises) = (now.year, now.year + 1, &outlook.premises);
    let (base, by_medians) = (premises.assessed.last, premises.targets_met != TargetsMet::ByPoint);
    let assessed = if by_medians { "Median of draws from the assessment" } else { "Assessment" };
    let mut rows = Vec::new();
    let mut add = |name: &str, variable: String, value, format, note: &str| {
        rows.push((Cell::named(name, variable), Cell::Shown(value, format), note.to_owned()));
    };
    let pattern = match premises.selection_years {
        _ if settings.selection.is_some() => "given".to_owned(),
        years if years.len() == 1 => format!("that of {years}"),
        years => format!("the mean of {years}"),
    };
    let is_rescaled =
        settings.rescale_f || (settings.draws.is_some() && premises.selection_years != premises.assessed.tail(1));
    let rescaled = if is_rescaled { format!(", rescaled to the Fbar of {base}") } else { String::new() };
    let note = format!("{}. The F pattern is {pattern}{rescaled}", basis(&outlook.intermediate));
    add("intermediate_fbar", format!("F at ages {} ({year})", stock.fbar_ages), now.fbar, Format::Ices, &note);
    add(
        "intermediate_ssb",
        format!("SSB ({year})"),
        now.ssb,
        tonnes,
        &format!("{}; tonnes", if premises.starts_as_assessed { assessed } else { "Forecast" }),
    );
    add(
        "advice_year_ssb",
        format!("SSB ({next})"),
        advised.ssb,
        tonnes,
        "Forecast, under the advised scenario; tonnes",
    );

    let (age, source) = (stock.ages().first, premises.recruitment.in_words(by_medians) + "; thousands");
    let first = if settings.intermediate_numbers.contains_key(&age.to_string()) {
        "Given; thousands"
    } else if base == year && settings.replace_recruits == 0 {
        &format!("{assessed}; thousands")
    } else {
        &source
    };
    add("recruitment", format!("Recruitment at age {age} ({year})"), now.recruitment, Format::Significant, first);
    let variable = format!("Recruitment at age {age} ({next})");
    add("advice_year_recruitment", variable, advised.recruitment, Format::Significant, &source);
    for input in outlook.inputs.iter().skip(1) {
        let label = stock.age_label(input.age);
        let note =
            if [input.age.to_string(), label.clone()].iter().any(|key| settings.intermediate_numbers.contains_key(key))
            {
                "Given; thousands"
            } else if input.age - age + base - year < settings.replace_recruits as i32 {
                "The assumed recruitment in place of the estimate, less the estimated mortality; thousands"
            } else {
                continue;
            };
        add(
            &format!("intermediate_n_{label}"),
            format!("Numbers at age {label} ({year})"),
            input.n,
            Format::Significant,
            note,
        );
    }

    add("intermediate_catch", format!("Total catch ({year})"), now.catch, tonnes, "Forecast; tonnes");
    if outlook.has_discards {
        let note = match &settings.discard_rate {
            Some(DiscardRate::AllAges(rate)) if settings.discard_survival.is_some() => {
                format!("{} of the dead catch, and the survivors; tonnes", Format::Percent(1).show(*rate))
            }
            Some(DiscardRate::AllAges(rate)) => format!("{} of the catch; tonnes", Format::Percent(1).show(*rate)),
            Some(_) => "At the given rates by age; tonnes".to_owned(),
            None => match (settings.discard_top_up, settings.discard_split) {
                (Some(rate), _) => {
                    format!("{} of the catch, on top of the assessed landings; tonnes", Format::Percent(1).show(rate))
                }
                (_, Some(DiscardSplit::ByTotal)) => format!("At the mean rate of {}; tonnes", premises.discard_years),
                _ => format!("At the mean rates by age of {}; tonnes", premises.discard_years),
            },
        };
        add("intermediate_landings", format!("Landings ({year})"), now.landings, tonnes, "Forecast; tonnes");
        add("intermediate_discards", format!("Discards ({year})"), now.discards(), tonnes, &note);
        if let Some(survival) = settings.discard_survival {
            let note = format!("{} of the discards; tonnes", Format::Percent(0).show(survival));
            add(
                "intermediate_surviving_discards",
                format!("Surviving discards ({year})"),
                now.surviving_discards,
                tonnes,
                &note,
            );
        }
    }
    for (name, words, value) in
        [("last_tac", "TAC", settings.last_tac), ("last_advice", "Advised catch", settings.last_advice)]
    {
        value.into_iter().for_each(|value| add(name, format!("{words} ({year})"), value, tonnes, "Given; tonnes"));
    }
    Table::of("Assumptions for the intermediate year and the forecast.", rows)
        .column("quantity", "Variable", |row| row.0.clone())
        .column("value", "Value", |row| row.1.clone())
        .column("notes", "Notes", |row| row.2.clone())
        .into()
}
