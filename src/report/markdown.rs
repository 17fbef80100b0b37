//! Edits to the Markdown that templates give.

use std::ops::Range;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

/// The HTML that is let through. It has no attributes, so it can neither run nor fetch anything.
const HARMLESS: [&str; 10] = ["sub", "sup", "br", "b", "i", "u", "em", "strong", "small", "code"];

pub fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_STRIKETHROUGH)
}

/// Whether following the link would run nothing.
pub fn is_safe_link(url: &str) -> bool {
    let scheme = url.split_once(':').map(|(scheme, _)| scheme.to_lowercase());
    scheme.is_none_or(|scheme| scheme.contains(['/', '#', '?']) || ["http", "https", "mailto"].contains(&&*scheme))
}

/// Applies edits that are in order and do not overlap.
pub fn edited(text: &str, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (range, replacement) in edits {
        result.extend([text.get(done..range.start).unwrap_or_default(), &replacement]);
        done = range.end;
    }
    result + &text[done..]
}

/// Raw HTML without its comments, and with any tag that is not harmless turned to text.
pub fn defused(html: &str) -> String {
    let (mut safe, mut rest) = (String::new(), html);
    let after_comments = html.rfind("-->").map_or(usize::MAX, |end| html.len() - end);
    while let Some((before, after)) = rest.split_once('<') {
        let tag = after.find(['<', '>']).filter(|&end| after[end..].starts_with('>')).map_or("", |end| &after[..end]);
        let name = tag.trim_matches('/').trim_end();
        let comment = after.strip_prefix("!--").filter(|comment| comment.len() >= after_comments);
        let (opening, next) = match comment.and_then(|comment| comment.split_once("-->")) {
            Some((_, next)) => ("", next),
            None => (if HARMLESS.contains(&name) { "<" } else { "&lt;" }, after),
        };
        safe.extend([before, opening]);
        rest = next;
    }
    safe + rest
}

pub fn without_raw_html(text: &str) -> String {
    let events = parser(text).into_offset_iter();
    let raw = events.filter(|(event, _)| matches!(event, Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_)));
    edited(text, raw.map(|(_, range)| (range.clone(), defused(&text[range]))))
}

/// Numbers the headings below the title within `section`: 4.1, 4.1.1 and so on.
pub fn with_numbered_headings(text: &str, section: &str) -> String {
    let mut counts = [0, 0];
    let numbers = parser(text).into_offset_iter().filter_map(|(event, range)| {
        let Event::Start(Tag::Heading { level, .. }) = event else { return None };
        let number = match level {
            HeadingLevel::H2 => {
                counts = [counts[0] + 1, 0];
                format!("{section}.{} ", counts[0])
            }
            HeadingLevel::H3 if counts[0] > 0 => {
                counts[1] += 1;
                format!("{section}.{}.{} ", counts[0], counts[1])
            }
            _ => return None,
        };
        let start = range.end - text[range].trim_start_matches('#').trim_start_matches(' ').len();
        Some((start..start, number))
    });
    edited(text, numbers)
}

/// Pandoc, unlike GitHub, knows a heading, list or table only after a blank line.
pub fn with_blocks_apart(text: &str) -> String {
    let mut depth = 0;
    let starts = parser(text).into_offset_iter().filter_map(|(event, range)| {
        let is_outermost = depth == 0 && matches!(event, Event::Start(_));
        depth += i32::from(matches!(event, Event::Start(_))) - i32::from(matches!(event, Event::End(_)));
        // Only for a block, since a search from every event of a long line would take quadratic time.
        let line = is_outermost.then(|| text[..range.start].rfind('\n').map_or(0, |end| end + 1))?;
        Some((line..line, "\n".to_owned()))
    });
    edited(text, starts)
}

pub fn single_blank_lines(text: &str) -> String {
    let mut lines: Vec<&str> = text.trim().lines().map(|line| if line.trim().is_empty() { "" } else { line }).collect();
    lines.dedup_by(|a, b| a.is_empty() && b.is_empty());
    lines.join("\n") + "\n"
}

/// An image, as in `![caption](path)`.
pub struct Image {
    pub range: Range<usize>,
    pub path: String,
    pub caption: String,
}

pub fn images(text: &str) -> Vec<Image> {
    let (mut images, mut depth): (Vec<Image>, _) = (Vec::new(), 0);
    for (event, range) in parser(text).into_offset_iter() {
        match (event, images.last_mut()) {
            (Event::Start(Tag::Image { dest_url, .. }), _) => {
                depth += 1;
                images.extend((depth == 1).then(|| Image {
                    range,
                    path: dest_url.to_string(),
                    caption: String::new(),
                }));
            }
            (Event::End(TagEnd::Image), _) => depth -= 1,
            (Event::Text(words) | Event::Code(words), Some(image)) if depth > 0 => image.caption += &words,
            (Event::SoftBreak, Some(image)) if depth > 0 => image.caption += " ",
            _ => {}
        }
    }
    images
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_harmless_html_survives() {
        let text = "F<sub>MSY</sub> <!-- note --><img src=x> `<a>`\n\n<script>\nrun()\n</script>\n";
        assert_eq!(
            without_raw_html(text),
            "F<sub>MSY</sub> &lt;img src=x> `<a>`\n\n&lt;script>\nrun()\n&lt;/script>\n"
        );
    }

    #[test]
    fn headings_are_numbered_within_the_section() {
        let numbered = with_numbered_headings("# Cod\n## A\n### B\n```\n## not\n```\nC\n---\n", "4");
        assert_eq!(numbered, "# Cod\n## 4.1 A\n### 4.1.1 B\n```\n## not\n```\n4.2 C\n---\n");
    }

    #[test]
    fn fuzzed_markdown_never_gives_html_that_runs_or_fetches() {
        let sample =
            "# Æ\n## b\n<script>x</script> <!-- c -->\n\n![d *e*](f.png) <img src=g>\n- \u{fdd0}e1\u{fdd1}\n\nh\n--\n";
        for bytes in crate::formats::mutate::mutations(sample.as_bytes()) {
            let text = String::from_utf8_lossy(&bytes);
            let text = edited(&text, images(&text).into_iter().map(|image| (image.range, image.caption)));
            let body =
                crate::report::html::body(&with_blocks_apart(&with_numbered_headings(&without_raw_html(&text), "1")));
            let html = crate::report::marks::fill(&(body.opening + &body.rest), |_| String::new());
            assert!(!html.contains("<script") && !html.contains("<img"), "{text}");
        }
    }

    #[test]
    fn blocks_are_set_apart_for_pandoc() {
        assert_eq!(single_blank_lines(&with_blocks_apart("a\n- b\n- c\n## d\n")), "a\n\n- b\n- c\n\n## d\n");
    }
}
