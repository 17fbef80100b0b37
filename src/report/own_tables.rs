//! Gives the tables that are written in Markdown their numbers and captions.

use std::ops::Range;

use pulldown_cmark::{Event, Tag};

use super::exhibit::{Content, Exhibit};
use super::markdown::{edited, parser};
use super::marks::{Mark, fill};

/// As in pandoc, a paragraph that starts so is the caption of the table beside it.
const CAPTION: &str = "Table:";

/// A block that lies in no other.
struct Block {
    range: Range<usize>,
    is_table: bool,
    words: String,
}

fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut depth): (Vec<Block>, _) = (Vec::new(), 0);
    for (event, range) in parser(text).into_offset_iter() {
        match (event, blocks.last_mut()) {
            (Event::Start(tag), _) => {
                let is_table = matches!(tag, Tag::Table(_));
                blocks.extend((depth == 0).then(|| Block { range, is_table, words: String::new() }));
                depth += 1;
            }
            (Event::End(_), _) => depth -= 1,
            (Event::Text(words) | Event::Code(words), Some(block)) => block.words += &words,
            (Event::SoftBreak, Some(block)) => block.words += " ",
            _ => {}
        }
    }
    blocks
}

/// Puts the mark of a new exhibit before each table, in place of its caption.
pub fn numbered(text: String, exhibits: &mut Vec<Exhibit>) -> String {
    if !text.contains('|') {
        return text;
    }
    let (blocks, mut edits) = (blocks(&text), Vec::new());
    let is_table = |at: usize| blocks.get(at).is_some_and(|block| block.is_table);
    let caption_at =
        |at: usize| blocks.get(at).filter(|block| !block.is_table && text[block.range.clone()].starts_with(CAPTION));
    for at in (0..blocks.len()).filter(|&at| is_table(at)) {
        let caption =
            at.checked_sub(1).and_then(caption_at).or_else(|| caption_at(at + 1).filter(|_| !is_table(at + 2)));
        let words = caption.map_or("", |block| block.words.trim_start_matches(CAPTION).trim());
        let start = blocks[at].range.start;
        edits.push((start..start, Mark::Exhibit(exhibits.len()).to_string()));
        edits.extend(caption.map(|block| (block.range.clone(), String::new())));
        let content = Content::OwnTable { caption: fill(words, |_| String::new()) };
        exhibits.push(Exhibit { stem: String::new(), content });
    }
    edits.sort_by_key(|(range, _)| range.start);
    edited(&text, edits)
}
