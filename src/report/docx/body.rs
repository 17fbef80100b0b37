//! Markdown's blocks as Word's paragraphs and tables.

use std::collections::BTreeSet;
use std::mem::take;

use indexmap::{IndexMap, IndexSet};
use pulldown_cmark::{Alignment, Event, Tag, TagEnd, TextMergeStream};

use super::exhibits;
use super::runs::{FIELD_END, LINE_BREAK, Look, field_start, paragraph, plain};
use super::table::{self, GridCell, GridColumn};
use crate::report::exhibit::Placement;
use crate::report::markdown::{is_safe_link, parser};
use crate::report::marks::{Mark, pieces};
use crate::report::picture::Raster;

/// The lists of the text are numbered from here, after that of the headings.
pub const FIRST_LIST: usize = 2;

#[derive(Default)]
pub struct Body<'a> {
    pub xml: String,
    /// The paragraphs of each footnote that the text refers to.
    pub footnotes: Vec<String>,
    /// Each list's depth, and its first number unless it has bullets.
    pub lists: Vec<(usize, Option<u64>)>,
    pub media: Vec<&'a Raster>,
}

/// A part that is set off, with the paragraphs that it has so far.
#[derive(Default)]
struct Part {
    /// Its CSS classes, or the name of a footnote.
    name: String,
    is_footnote: bool,
    xml: String,
    cards: Vec<(String, String)>,
}

#[derive(Default)]
struct Writer<'a> {
    body: Body<'a>,
    parts: Vec<Part>,
    /// The open paragraph or cell.
    line: GridCell,
    look: Look,
    /// The style of the open heading or block of code.
    style: Option<String>,
    quotes: usize,
    /// The open lists, by their places among all.
    lists: Vec<usize>,
    starts_item: bool,
    table: Vec<GridColumn>,
    column: usize,
    seen: BTreeSet<usize>,
    cited: IndexSet<String>,
    notes: IndexMap<String, String>,
}

pub fn write<'a>(text: &str, placed: &'a IndexMap<usize, Placement>) -> Body<'a> {
    let mut writer = Writer::default();
    for event in TextMergeStream::new(parser(text)) {
        match event {
            Event::Start(tag) => writer.start(tag),
            Event::End(tag) => writer.end(tag),
            Event::Text(text) => writer.marked_text(&text, placed),
            Event::Code(code) => writer.text(&code, Look { code: true, ..writer.look }),
            Event::Html(html) | Event::InlineHtml(html) => writer.html(&html),
            Event::SoftBreak => writer.text(" ", writer.look),
            Event::HardBreak => writer.line.runs += LINE_BREAK,
            Event::FootnoteReference(name) => writer.cite(&name),
            _ => {}
        }
    }
    while !writer.parts.is_empty() {
        writer.end_part();
    }
    let footnotes = writer.cited.iter().map(|name| writer.notes.get(name).cloned().unwrap_or_default()).collect();
    Body { footnotes, ..writer.body }
}

impl<'a> Writer<'a> {
    fn put(&mut self, xml: &str) {
        self.parts.last_mut().map_or(&mut self.body.xml, |part| &mut part.xml).push_str(xml);
    }

    fn is_within(&self, class: &str) -> bool {
        self.parts.iter().any(|part| !part.is_footnote && part.name.split(' ').any(|own| own == class))
    }

    fn text(&mut self, text: &str, look: Look) {
        self.line.text += text;
        let lines: Vec<String> = text.lines().map(|line| look.run(line)).collect();
        self.line.runs += &lines.join(LINE_BREAK);
    }

    fn end_paragraph(&mut self) {
        let runs = take(&mut self.line).runs;
        if runs.is_empty() {
            return;
        }
        let boxes = [("doubt", "Doubt"), ("warnings", "Warning"), ("card", "Card"), ("small", "Note")];
        let style = match (&self.style, boxes.into_iter().find(|(class, _)| self.is_within(class))) {
            (Some(style), _) => style,
            _ if self.parts.iter().any(|part| part.is_footnote) => "FootnoteText",
            (_, Some((_, style))) => style,
            _ if !self.lists.is_empty() => "ListParagraph",
            _ if self.quotes > 0 => "Quote",
            _ => "BodyText",
        };
        let item = self.lists.last().filter(|_| self.starts_item).map(|&list| {
            let (depth, id) = (self.body.lists[list].0, FIRST_LIST + list);
            format!(r#"<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{id}"/></w:numPr>"#)
        });
        let xml = paragraph(style, &item.unwrap_or_default(), &runs);
        self.starts_item = false;
        self.put(&xml);
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Strong => self.look.bold = true,
            Tag::Emphasis => self.look.italic = true,
            Tag::Strikethrough => self.look.struck = true,
            Tag::Link { dest_url, .. } if dest_url.contains(':') && is_safe_link(&dest_url) => {
                let address = dest_url.replace('"', "%22").replace('\\', "%5C");
                self.line.runs += &field_start(&format!("HYPERLINK \"{address}\""));
                self.look.link = true;
            }
            Tag::Link { .. } | Tag::Image { .. } => {}
            block => {
                self.end_paragraph();
                self.start_block(block);
            }
        }
    }

    fn start_block(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { level, .. } => {
                self.style = Some(match level as usize {
                    1 => "Title".to_owned(),
                    level => format!("Heading{}", (level - 1).min(3)),
                });
            }
            Tag::CodeBlock(_) => self.style = Some("SourceCode".to_owned()),
            Tag::BlockQuote(_) => self.quotes += 1,
            Tag::List(first) => {
                // Word has nine levels.
                self.body.lists.push((self.lists.len().min(8), first));
                self.lists.push(self.body.lists.len() - 1);
            }
            Tag::Item => self.starts_item = true,
            Tag::FootnoteDefinition(name) => {
                self.parts.push(Part { name: name.to_lowercase(), is_footnote: true, ..Part::default() });
            }
            Tag::Table(sides) => {
                let column = |side| GridColumn { cells: Vec::new(), is_text: side != Alignment::Right };
                self.table = sides.into_iter().map(column).collect();
            }
            Tag::TableHead | Tag::TableRow => self.column = 0,
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong => self.look.bold = false,
            TagEnd::Emphasis => self.look.italic = false,
            TagEnd::Strikethrough => self.look.struck = false,
            TagEnd::Link if take(&mut self.look.link) => self.line.runs += FIELD_END,
            TagEnd::Link | TagEnd::Image => {}
            TagEnd::TableCell => {
                let cell = take(&mut self.line);
                if let Some(column) = self.table.get_mut(self.column) {
                    column.cells.push(cell);
                }
                self.column += 1;
            }
            TagEnd::Table => {
                let xml = table::write(&take(&mut self.table));
                self.put(&xml);
            }
            block => {
                self.end_paragraph();
                (self.style, self.look) = (None, Look::default());
                match block {
                    TagEnd::BlockQuote(_) => self.quotes -= 1,
                    TagEnd::List(_) => _ = self.lists.pop(),
                    TagEnd::FootnoteDefinition => self.end_part(),
                    _ => {}
                }
            }
        }
    }

    fn end_part(&mut self) {
        let Some(Part { name, is_footnote, xml, cards }) = self.parts.pop() else { return };
        let xml = if cards.is_empty() { xml } else { table::cards(&cards) + &xml };
        match self.parts.last_mut() {
            _ if is_footnote => _ = self.notes.insert(name, xml),
            Some(outer) if outer.name == "cards" => outer.cards.push((name, xml)),
            _ => self.put(&xml),
        }
    }

    fn cite(&mut self, name: &str) {
        let (place, is_first) = self.cited.insert_full(name.to_lowercase());
        // Word allows one reference to a footnote, so a later one is only its number.
        let content = match is_first {
            true => format!(r#"<w:footnoteReference w:id="{}"/>"#, place + 1),
            false => format!("<w:t>{}</w:t>", place + 1),
        };
        self.line.runs += &format!(r#"<w:r><w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>{content}</w:r>"#);
    }

    fn marked_text(&mut self, text: &str, placed: &'a IndexMap<usize, Placement>) {
        for (mark, words) in pieces(text) {
            match mark {
                Some(Mark::Exhibit(position)) => self.place(position, placed),
                Some(Mark::Reference(position)) => self.refer(position, placed),
                Some(Mark::Begin(classes)) => {
                    self.parts.push(Part { name: classes.to_owned(), ..Part::default() });
                    if classes.split(' ').any(|class| class == "page") {
                        self.put(&paragraph("AfterTable", "<w:pageBreakBefore/>", ""));
                    }
                }
                Some(Mark::End) => self.end_part(),
                None => {}
            }
            self.text(words, self.look);
        }
    }

    /// An exhibit stands where it is first placed, and later places point to it.
    fn place(&mut self, position: usize, placed: &'a IndexMap<usize, Placement>) {
        let Some(placement) = placed.get(&position) else { return };
        if self.seen.insert(position) {
            let xml = exhibits::write(position, placement, &mut self.body.media);
            self.put(&xml);
        } else {
            self.line.runs.extend([plain("See "), exhibits::reference(position, &placement.label), plain(".")]);
        }
    }

    fn refer(&mut self, position: usize, placed: &IndexMap<usize, Placement>) {
        if let Some(Placement { label, .. }) = placed.get(&position) {
            self.line.text += label;
            self.line.runs += &exhibits::reference(position, label);
        }
    }

    /// Only harmless tags are left by now.
    fn html(&mut self, html: &str) {
        for (place, piece) in html.split('<').enumerate() {
            let (tag, words) = piece.split_once('>').filter(|_| place > 0).unwrap_or(("", piece));
            let opens = !tag.starts_with('/');
            match tag.trim_matches('/').trim_end() {
                "sub" => self.look.lowered = opens,
                "sup" => self.look.raised = opens,
                "b" | "strong" => self.look.bold = opens,
                "i" | "em" => self.look.italic = opens,
                "u" => self.look.underlined = opens,
                "code" => self.look.code = opens,
                "br" => self.line.runs += LINE_BREAK,
                _ => {}
            }
            self.text(&words.replace("&lt;", "<").replace('\n', " "), self.look);
        }
    }
}
