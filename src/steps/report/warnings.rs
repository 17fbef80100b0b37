//! The warnings of a report, the gravest first.

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};

use crate::pipeline::{Finished, Output};
use crate::report::Warning;

use crate::steps::summary::Basis;

/// The notes that are about files or keys, and not about the stock. An advice sheet leaves them out.
const ABOUT_FILES: [&str; 13] = [
    "code_page",
    "ignored_values",
    "index_number",
    "left_out_rows",
    "other_ages",
    "other_years",
    "plus_group_label",
    "reading",
    "repeated_fleet_name",
    "unused_accept",
    "unused_columns",
    "unused_file",
    "unused_peel",
];

/// A step's warnings, each with the reason for which it is accepted. Those that only repeat the doubt of an earlier step
/// are left out, since a report has that step too.
pub fn own_warnings(output: &Output) -> impl Iterator<Item = (&crate::Warning, Option<&str>)> {
    let accepted = output.accepted.iter().map(|(warning, reason)| (warning, Some(reason.as_str())));
    let all = output.warnings.iter().map(|warning| (warning, None)).chain(accepted);
    all.filter(|(warning, _)| !warning.name.starts_with("rests_on_"))
}

/// Each warning once, with every step that gave it. Doubts about the advice come first, and then its notes.
pub fn gather(steps: &[&Finished], basis: &Basis) -> Vec<Warning> {
    let mut ordered = steps.to_vec();
    ordered.sort_by_key(|step| (!basis.is_fit(step), !basis.includes(step)));
    let mut found: IndexMap<_, (IndexSet<&str>, Warning)> = IndexMap::new();
    for step in ordered {
        let is_included = basis.includes(step);
        for (warning, reason) in own_warnings(&step.output) {
            let is_about_files = ABOUT_FILES.contains(&&*warning.name);
            let (sources, _) = found.entry((&warning.text, reason)).or_insert_with(|| {
                let (text, name, reason) = (warning.text.clone(), warning.name.clone(), reason.map(str::to_owned));
                let (on_sheet, finding) = (is_included && !is_about_files, finding(&text).to_owned());
                (
                    IndexSet::new(),
                    Warning { source: String::new(), text, finding, name, verdict: warning.verdict, reason, on_sheet },
                )
            });
            sources.insert(&step.label);
        }
    }
    let with_sources =
        |(sources, warning): (IndexSet<&str>, _)| Warning { source: Vec::from_iter(sources).join("; "), ..warning };
    let mut warnings: Vec<Warning> = found.into_values().map(with_sources).collect();
    warnings.sort_by_key(|warning| Reverse((warning.on_sheet, warning.verdict)));
    warnings
}

/// A cure follows the last semicolon. Semicolons also part lists, but their items name no key after a plain word.
fn finding(text: &str) -> &str {
    let is_cure = |clause: &str| clause.starts_with(|c: char| c.is_ascii_lowercase()) && clause.contains('`');
    text.rsplit_once("; ").filter(|(_, last)| is_cure(last)).map_or(text, |(finding, _)| finding)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_finding_loses_the_key_to_change_and_no_item_of_a_list() {
        assert_eq!(finding("it is empty; set `carry_plus_group = true`"), "it is empty");
        for whole in ["left out: spring at age 1; autumn at age 2", "left out: `a` in 2001; `b` in 2002", "no `q`"] {
            assert_eq!(finding(whole), whole);
        }
    }
}
