//! The table of assumptions that goes with the catch scenarios.

use super::advice::{basis, tonnes};
use crate::analysis::DiscardRate;
use crate::analysis::forecast::{Forecast, Outlook};
use crate::report::{Cell, Format, Table};
use crate::stock::Stock;

pub fn table(settings: &Forecast, stock: &Stock, outlook: &Outlook) -> Table {
    let (now, advised, tonnes) = (outlook.intermediate.first(), outlook.advised().first(), tonnes(outlook));
    let (year, next, averaged) = (now.year, now.year + 1, stock.years().tail(settings.average_years));
    let mut rows = Vec::new();
    let mut add = |name: &str, variable: String, value, format, note: &str| {
        rows.push((Cell::named(name, variable), Cell::Shown(value, format), note.to_owned()));
    };
    let rescaled = if settings.rescale_f { format!(", rescaled to the Fbar of {}", year - 1) } else { String::new() };
    let note = format!("{}. The F pattern is the mean of {averaged}{rescaled}", basis(&outlook.intermediate));
    add("intermediate_fbar", format!("F at ages {} ({year})", stock.fbar_ages), now.fbar, Format::Ices, &note);
    add("intermediate_ssb", format!("SSB ({year})"), now.ssb, tonnes, "Forecast; tonnes");
    add(
        "advice_year_ssb",
        format!("SSB ({next})"),
        advised.ssb,
        tonnes,
        "Forecast, under the advised scenario; tonnes",
    );

    let (age, source) = (stock.ages().first, settings.recruitment(stock).in_words() + "; thousands");
    let first = if settings.intermediate_numbers.contains_key(&age.to_string()) { "Given; thousands" } else { &source };
    add("recruitment", format!("Recruitment at age {age} ({year})"), now.recruitment, Format::Significant, first);
    let variable = format!("Recruitment at age {age} ({next})");
    add("advice_year_recruitment", variable, advised.recruitment, Format::Significant, &source);
    for input in outlook.inputs.iter().skip(1) {
        let label = stock.age_label(input.age);
        let note =
            if [input.age.to_string(), label.clone()].iter().any(|key| settings.intermediate_numbers.contains_key(key))
            {
                "Given; thousands"
            } else if input.age - age <= settings.replace_recruits as i32 {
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
            Some(DiscardRate::AllAges(rate)) => format!("{} of the catch; tonnes", Format::Percent(1).show(*rate)),
            Some(_) => "At the given rates by age; tonnes".to_owned(),
            None => format!("At the mean rates by age of {averaged}; tonnes"),
        };
        add("intermediate_landings", format!("Landings ({year})"), now.landings, tonnes, "Forecast; tonnes");
        add("intermediate_discards", format!("Discards ({year})"), now.discards(), tonnes, &note);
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
