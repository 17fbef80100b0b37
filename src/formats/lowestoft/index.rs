//! The index file, which names the others.

use super::lines::Lines;
use crate::Result;

#[derive(Clone, Debug, PartialEq)]
pub struct IndexEntry {
    /// The name with `/` between folders.
    pub path: String,
    pub line: usize,
}

impl IndexEntry {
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
        lines.require(what)?.whole_numbers::<1>(what)?;
        let places = lines.map(|line| {
            let path = line.name().split(" #").next().unwrap_or_default().trim_end().replace('\\', "/");
            (!path.starts_with('*')).then_some(IndexEntry { path, line: line.number })
        });
        Ok(Self { places: places.take(100).collect() })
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
}
