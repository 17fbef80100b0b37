//! Markdown as the body of a web page, with its table of contents.

use std::collections::BTreeSet;

use pulldown_cmark::{Event, HeadingLevel, Tag, TagEnd, html::push_html};
use serde::Serialize;

use super::markdown::{defused, is_safe_link, parser};
use super::marks::fill;

#[derive(Serialize)]
pub struct Heading {
    pub level: usize,
    pub id: String,
    pub text: String,
}

pub struct Body {
    /// The title and the first section, which come before the table of contents.
    pub opening: String,
    pub rest: String,
    pub contents: Vec<Heading>,
}

pub fn body(markdown: &str) -> Body {
    let mut events: Vec<Event> = parser(markdown).flat_map(made_safe).collect();
    let (mut contents, mut taken, mut sections) = (Vec::new(), BTreeSet::new(), Vec::new());
    for position in 0..events.len() {
        let Event::Start(Tag::Heading { level, .. }) = events[position] else { continue };
        let text = words_of(&events[position..]);
        let id = unique_id(&text, &mut taken);
        if let Event::Start(Tag::Heading { id: slot, .. }) = &mut events[position] {
            *slot = Some(id.clone().into());
        }
        sections.extend((level == HeadingLevel::H2).then_some(position));
        if matches!(level, HeadingLevel::H2 | HeadingLevel::H3) {
            contents.push(Heading { level: level as usize, id, text });
        }
    }
    // The page is rendered whole, so that its footnotes are numbered once, and is cut afterwards.
    const CUT: &str = "<!--contents-->";
    if let Some(&second) = sections.get(1) {
        events.insert(second, Event::Html(CUT.into()));
    }
    let mut html = String::new();
    push_html(&mut html, events.into_iter());
    let (opening, rest) = html.split_once(CUT).unwrap_or((&html, ""));
    Body { opening: opening.to_owned(), rest: rest.to_owned(), contents }
}

/// Lets nothing through that could run or fetch anything, and keeps a wide table from widening the page.
fn made_safe(event: Event) -> Vec<Event> {
    match event {
        Event::Html(html) | Event::InlineHtml(html) => vec![Event::InlineHtml(defused(&html).into())],
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => Vec::new(),
        Event::Start(Tag::Link { dest_url, .. }) if !is_safe_link(&dest_url) => vec![Event::InlineHtml("<a>".into())],
        Event::Start(Tag::Table(_)) => vec![Event::Html("<div class=\"scroll own\" tabindex=\"0\">".into()), event],
        Event::End(TagEnd::Table) => vec![event, Event::Html("</div>\n".into())],
        event => vec![event],
    }
}

/// The plain text of the heading with which `events` start.
fn words_of(events: &[Event]) -> String {
    let inside = events.iter().take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    let words = inside.filter_map(|event| match event {
        Event::Text(words) | Event::Code(words) => Some(&**words),
        _ => None,
    });
    fill(&words.collect::<String>(), |_| String::new())
}

/// As GitHub makes it, so that a link to a heading works in both formats.
fn unique_id(heading: &str, taken: &mut BTreeSet<String>) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    let slug = kept.collect::<String>().to_lowercase().replace(' ', "-");
    let id = if slug.is_empty() || taken.contains(&slug) { format!("{slug}-{}", taken.len()) } else { slug };
    taken.insert(id.clone());
    id
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_get_distinct_anchors_and_links_cannot_run() {
        let body = body("# T\n## Ærø & co\n[a](JavaScript:x) [b](https://example.org)\n## Ærø & co\n");
        assert_eq!(body.contents.iter().map(|heading| &*heading.id).collect::<Vec<_>>(), ["ærø--co", "ærø--co-2"]);
        assert!(body.opening.contains("<a>a</a> <a href=\"https://example.org\">b</a>") && body.rest.contains("<h2"));
    }
}
