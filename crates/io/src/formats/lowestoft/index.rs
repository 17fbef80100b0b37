//! The index file, which names the others.

use super::lines::{Line, Lines};
use crate::Result;
use crate::formats::{limits, text::tidy};

#[derive(Clone, Debug, PartialEq)]
pub struct IndexEntry {
    /// The name with `/` between folders.
    pub path: String,
    pub line: usize,
}

impl IndexEntry {
    fn on(line: Line) -> Option<Self> {
        let text = tidy(line.text);
        let name = Line { text: text.split(" #").next().unwrap_or_default(), ..line }.name().trim_matches('\'');
        (!name.starts_with('*')).then(|| Self { path: name.replace('\\', "/"), line: line.number })
    }

    /// The name without the folders of the machine on which the index was written.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', ':']).next().unwrap_or(&self.path)
    }
}

pub struct Index {
    /// In the guide's order; `None` where a run of `*` holds the place.
    pub places: Vec<Option<IndexEntry>>,
}

impl Index {
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::after_title(text);
        let what = "the sex code";
        let sex_code = lines.require(what)?.whole_numbers::<1>(what);
        sex_code
            .map_err(|error| error.help("an index has a title, then the sex code 1, then a file's name to a line"))?;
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
        for line in ["\"cn 2.dat\",,", "cn 2.dat;;", "'cn 2.dat'\t# numbers"] {
            assert_eq!(Index::parse(&format!("title\n1;;\n{line}")).unwrap().place(1).unwrap().path, "cn 2.dat");
        }
    }
}
