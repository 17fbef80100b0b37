//! The index file, which names the others.

use super::lines::{Line, Lines};
use crate::Result;
use crate::formats::{binary, limits, text::tidy_with_tabs};

#[derive(Clone, Debug, PartialEq)]
pub struct IndexEntry {
    /// The name with `/` between folders.
    pub path: String,
    pub line: usize,
}

impl IndexEntry {
    fn on(line: Line) -> Option<Self> {
        let text = tidy_with_tabs(line.text);
        let name = Line { text: without_comment(&text), ..line }.name().trim_matches('\'');
        (!name.starts_with('*')).then(|| Self { path: name.replace('\\', "/"), line: line.number })
    }

    pub fn has_extension(&self) -> bool {
        has_extension(&self.path)
    }

    /// The name without the folders of the machine on which the index was written.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', ':']).next().unwrap_or(&self.path)
    }
}

/// A name may hold single spaces, so a comment starts at a mark, at a wider gap, or after the name's extension.
fn without_comment(text: &str) -> &str {
    if let Some((quoted, _)) = text.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
        return quoted;
    }
    let end = [" #", " !", "\t"].iter().filter_map(|mark| text.find(mark)).min();
    let text = text[..end.unwrap_or(text.len())].trim_end_matches([' ', ',', ';']);
    let mut starts = text.match_indices([' ', ',', ';']).map(|(end, _)| &text[..end]);
    match starts.find(|start| has_extension(start)) {
        Some(name) if !has_extension(text) || text[name.len()..].starts_with("  ") => name,
        _ => text,
    }
}

fn has_extension(name: &str) -> bool {
    let is_extension = |end: &str| (1..=4).contains(&end.len()) && end.chars().all(|c| c.is_ascii_alphabetic());
    name.trim_end_matches('\'').rsplit_once('.').is_some_and(|(_, end)| is_extension(end))
}

pub struct Index {
    /// In the guide's order; `None` where a run of `*` holds the place.
    pub places: Vec<Option<IndexEntry>>,
}

impl Index {
    pub fn parse(text: &str) -> Result<Self> {
        binary::require_text(text.as_bytes())?;
        let mut lines = Lines::after_title(text).filter(|line| !line.text.trim_start().starts_with('!')).peekable();
        // The sex code may be absent, and then a file's name follows the title.
        let names_a_file = |line: &Line| {
            IndexEntry::on(*line).is_none_or(|entry| entry.path.contains('.') && line.numbers().next().is_none())
        };
        if !lines.peek().is_some_and(names_a_file) {
            let what = "the sex code";
            let line = lines.next().map_or_else(|| Lines::after_title(text).require(what), Ok)?;
            let help = "an index has a title, then the sex code 1, then a file's name to a line";
            line.whole_numbers::<1>(what).map_err(|error| error.help(help))?;
        }
        let places = lines.by_ref().take(limits::INDEX_PLACES).map(IndexEntry::on).collect();
        match lines.next() {
            Some(line) => Err(line.error(format!("the index is past the limit of {} files", limits::INDEX_PLACES))),
            None => Ok(Self { places }),
        }
    }

    /// The file in a place, counted from 1 as in the guide.
    pub fn place(&self, number: usize) -> Option<&IndexEntry> {
        self.places.get(number - 1)?.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_places_and_drops_dos_folders() {
        let index = Index::parse("title\n1\n  ****\nA:\\DATA\\CN.DAT\t\n").unwrap();
        assert_eq!(index.place(1), None);
        assert_eq!(index.place(2).unwrap().file_name(), "CN.DAT");
        assert_eq!(index.place(11), None);
    }

    #[test]
    fn drops_what_a_spreadsheet_or_a_comment_adds_to_a_name() {
        for line in [
            "\"cn 2.dat\",,",
            "cn 2.dat;;",
            "'cn 2.dat'\t# numbers",
            "cn 2.dat catch at age",
            "cn 2.dat, thousands",
            "cn 2.dat   not cn.dat",
            "cn 2.dat ! 2018",
        ] {
            assert_eq!(Index::parse(&format!("title\n1;;\n{line}")).unwrap().place(1).unwrap().path, "cn 2.dat");
        }
    }
}
