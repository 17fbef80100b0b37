//! Rolls a pipeline forward by a year. Only the digits that change are touched, so its comments and layout stay.

use std::ops::Range;

use serde_json::Value;

use super::Side;
use super::data::dataset_of;
use super::settings::year_range;
use crate::pipeline::value::show;
use crate::pipeline::{Document, Effort, split_revision};
use crate::steps::role::Role;
use crate::{Error, Result};

/// A range that ends within this many years of the last catch follows the data. An older one is history. The data may
/// hold next year's catches already.
const RECENT: i64 = 2;
/// The same for years of recruitment, which leave out the last and least certain year classes.
const RECENT_RECRUITMENT: i64 = 5;

/// Keys whose values are this year's amounts, which no rule can move.
const AMOUNTS: &[&str] = &[
    "catch",
    "landings",
    "tac",
    "last_tac",
    "last_advice",
    "last_advice_discards",
    "previous_tac",
    "previous_advice",
    "intermediate_numbers",
    "intermediate_catch",
    "catches",
];
/// Keys whose single year follows the data.
const MOVING_YEARS: &[&str] = &["assessment_year", "base_year", "year"];
/// Keys whose years define a reference point or name a past event. They stay, however recent they are.
const SETTLED: &[&str] =
    &["harvest_rate", "index_trigger", "first_capture_length", "recruitment_breaks", "catch_scaling", "extra_sd"];

/// Keys under which a range of years says which observations to distrust.
const SINGLE_VALUES: &[&str] = &["leave_out", "weights"];

pub struct Rolled {
    /// New text for some ranges of the pipeline's text.
    pub edits: Vec<(Range<usize>, String)>,
    /// A line for each thing that moved.
    pub moved: Vec<String>,
    /// A line for each thing that stayed, and that the user should look at.
    pub left: Vec<String>,
}

struct Roller<'a> {
    document: &'a Document,
    last_year: i64,
    /// What a `changes` step should now name, if last year's pipeline keeps a file of its own.
    predecessor: Option<&'a str>,
    edits: Vec<(Range<usize>, String)>,
    moved: Vec<String>,
    left: Vec<String>,
}

/// The last year with catches, which the ranges are measured against.
pub fn last_catch_year(side: &Side) -> Result<i32> {
    let reads_data = |node: &crate::pipeline::Node| node.inputs.is_empty() && !Role::of(node.kind).presents();
    let run = side.run(&(), |node| if reads_data(node) { Effort::Run } else { Effort::Pass });
    run.result().map_err(|error| side.explain(error))?;
    let datasets = run.finished().filter_map(|step| dataset_of(step).ok()?);
    let last = datasets.map(|data| data.years().last).max();
    last.ok_or_else(|| Error::new(format!("`{}` reads no catches, so it has no year to move on from", side.name)))
}

/// `text` with each year from just before the last catch to the advice year moved on by one.
pub fn next_years(text: &str, last_year: i32) -> String {
    let characters: Vec<char> = text.chars().collect();
    let words = characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter);
    let advance = |word: String| match word.parse::<i32>() {
        Ok(year) if word.len() == 4 && (last_year - 1..=last_year + 3).contains(&year) => (year + 1).to_string(),
        _ => word,
    };
    words.map(advance).collect()
}

pub fn roll(side: &Side, last_year: i32, predecessor: Option<&str>) -> Rolled {
    let document = &*side.pipeline.document;
    let (edits, moved, left) = Default::default();
    let mut roller = Roller { document, last_year: last_year.into(), predecessor, edits, moved, left };
    document.table.iter().for_each(|(key, value)| roller.visit(&mut vec![key.clone()], value));
    roller.unsettled_rules();
    Rolled { edits: roller.edits, moved: roller.moved, left: roller.left }
}

impl Roller<'_> {
    fn visit(&mut self, path: &mut Vec<String>, value: &Value) {
        // A list right under `vary` holds a setting's values, and is no range even if it looks like one.
        let is_varied = path.get(2).is_some_and(|key| key == "vary");
        let is_list_of_values = is_varied && path[3..].iter().all(|part| part.parse::<usize>().is_err());
        let name = path.iter().rfind(|part| part.parse::<u8>().is_err()).cloned().unwrap_or_default();
        let key = name.rsplit('.').next().unwrap_or_default();
        if path.len() > 2 && name.split('.').any(|key| SETTLED.contains(&key)) {
            return;
        }
        let mut inside = |this: &mut Self, part: String, value| {
            path.push(part);
            this.visit(path, value);
            path.pop();
        };
        match (value, year_range(key, value).filter(|_| !is_list_of_values && !AMOUNTS.contains(&key))) {
            (_, Some(range)) => self.range(path, range),
            (Value::Object(table), _) => table.iter().for_each(|(key, value)| inside(self, key.clone(), value)),
            (Value::Array(items), _) if is_list_of_values || items.iter().any(|item| !item.is_number()) => {
                items.iter().enumerate().for_each(|(position, item)| inside(self, position.to_string(), item));
            }
            (Value::String(text), _) => self.words(path, key, text),
            _ => self.number(path, key, value),
        }
    }

    /// ICES keeps a rule's reference points from its first use, while their defaults follow the data.
    fn unsettled_rules(&mut self) {
        for (name, step) in self.document.table["steps"].as_object().into_iter().flatten() {
            let keys: &[&str] = match step["rule"].as_str().filter(|_| step["kind"] == "advice_rule") {
                Some("rb") => &["index_trigger"],
                Some("rfb") => &["index_trigger", "first_capture_length"],
                Some("chr") => &["index_trigger", "harvest_rate"],
                _ => &[],
            };
            for key in keys.iter().filter(|&&key| step[key].is_null()) {
                let place = self.place(&["steps".to_owned(), name.clone()]);
                self.left.push(format!("{place} has no `{key}`, so new data can move it; give last year's value"));
            }
        }
    }

    fn range(&mut self, path: &[String], [first, last]: [i64; 2]) {
        let step_kind = path.get(1).map(|step| &self.document.table["steps"][step]["kind"]);
        let of_recruits = path[2.min(path.len())..].iter().any(|key| key.contains("recruitment"))
            || step_kind.is_some_and(|kind| kind == "stock_recruit" || (kind == "equilibrium" && path[2] == "years"));
        let (old, gap) = (format!("[{first}, {last}]"), self.last_year - last);
        if gap > if of_recruits { RECENT_RECRUITMENT } else { RECENT } {
            return self.leave(path, &old, &format!("it ends {gap} years before the catches do"));
        }
        if path[2.min(path.len())..].iter().any(|key| SINGLE_VALUES.contains(&key.as_str())) {
            return self.leave(path, &old, "it picks out values, and next year's may be sound");
        }
        let has_weights =
            || !self.document.table["steps"][&path[1]]["recruitment"]["weighted_mean"]["weights"].is_null();
        if path.iter().any(|key| key == "weighted_mean") && has_weights() {
            return self.leave(path, &old, "each of these years has its own weight");
        }
        self.replace(&[path, &["1".to_owned()]].concat(), (last + 1).to_string());
        self.moved.push(format!("{}: {old} → [{first}, {}]", self.place(path), last + 1));
    }

    fn words(&mut self, path: &[String], key: &str, text: &str) {
        let advanced = next_years(text, self.last_year as i32);
        let new = match (key, self.predecessor) {
            ("title", _) => advanced,
            ("previous", Some(file)) if split_revision(text).is_none() => file.to_owned(),
            ("previous", _) => return self.leave(path, &show(&text.into()), "it must name last year's assessment"),
            _ if advanced != text => return self.leave(path, &show(&excerpt(text).into()), "it holds a recent year"),
            _ => return,
        };
        if new != text {
            let (old, new) = (show(&text.into()), show(&new.into()));
            self.moved.push(format!("{}: {old} → {new}", self.place(path)));
            if key != "title" || !self.advance_in_place(path) {
                self.replace(path, new);
            }
        }
    }

    /// Moves the years in a string by their digits alone, unless an escape in it could be taken for one.
    fn advance_in_place(&mut self, path: &[String]) -> bool {
        let Some(span) = self.document.span(path) else { return false };
        let old = &self.document.text()[span.clone()];
        if old.contains("\\u") || old.contains("\\U") {
            return false;
        }
        let new = next_years(old, self.last_year as i32);
        let changed = (span.start..).zip(old.bytes().zip(new.bytes())).filter(|(_, (old, new))| old != new);
        self.edits.extend(changed.map(|(at, (_, digit))| (at..at + 1, char::from(digit).into())));
        true
    }

    fn number(&mut self, path: &[String], key: &str, value: &Value) {
        let is_recent = |year: &i64| (self.last_year - RECENT..=self.last_year + 3).contains(year);
        match value.as_i64().filter(is_recent) {
            Some(year) if MOVING_YEARS.contains(&key) => {
                self.replace(path, (year + 1).to_string());
                self.moved.push(format!("{}: {year} → {}", self.place(path), year + 1));
            }
            _ if AMOUNTS.contains(&key) || path.ends_with(&["recruitment".into(), "values".into()]) => {
                self.leave(path, &show(value), "it is last year's amount")
            }
            Some(_) if key.contains("year") => self.leave(path, &show(value), "it is a recent year"),
            _ if key.parse().is_ok_and(|year| is_recent(&year)) => {
                self.leave(path, &show(value), "it is for a recent year")
            }
            _ if key == "last_year_f" => self.leave(path, &excerpt(&show(value)), "these are last year's terminal Fs"),
            _ => {}
        }
    }

    fn replace(&mut self, path: &[String], new: String) {
        self.edits.extend(self.document.span(path).map(|span| (span, new)));
    }

    fn leave(&mut self, path: &[String], value: &str, why: &str) {
        self.left.push(format!("{} = {value}: {why}", self.place(path)));
    }

    fn place(&self, path: &[String]) -> String {
        format!("line {}: {}", self.document.line_of(path).unwrap_or(0), path.join("."))
    }
}

fn excerpt(text: &str) -> String {
    crate::error::excerpt(text, 50)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_years_near_the_data_move_in_words() {
        assert_eq!(
            next_years("Cod 27.7a, 1995–2024: advice for 2026 (20240)", 2024),
            "Cod 27.7a, 1995–2025: advice for 2027 (20240)"
        );
    }
}
