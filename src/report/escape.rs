//! Keeps users' text text.

/// For HTML, SVG and XML, in content and in quoted attributes.
pub fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push(' '),
            c => escaped.push(c),
        }
    }
    escaped
}

/// For one line of Markdown, as GitHub and pandoc read it.
pub fn markdown(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    let is_word = |position: usize| characters.get(position).is_some_and(|c| c.is_alphanumeric());
    let mut escaped = String::with_capacity(text.len());
    for (position, &c) in characters.iter().enumerate() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '_' if is_word(position.wrapping_sub(1)) && is_word(position + 1) => escaped.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '^' | '{' | '}' | '@' => {
                escaped.extend(['\\', c])
            }
            // Pandoc would make a dash of two hyphens.
            '-' if position > 0 && characters[position - 1] == '-' => escaped.push_str("\\-"),
            '-' | '+' | '.' | ')' | ':' | '%' if starts_block(&characters, position) => escaped.extend(['\\', c]),
            c if c.is_control() => escaped.push(' '),
            c => escaped.push(c),
        }
    }
    escaped
}

/// Whether this character would open a list or the like, were the text to start a line.
fn starts_block(characters: &[char], position: usize) -> bool {
    let is_label = match (characters[position], &characters[..position]) {
        ('.' | ')', [letter]) => letter.is_ascii_alphanumeric(),
        ('.' | ')', before) => !before.is_empty() && before.iter().all(char::is_ascii_digit),
        (_, before) => before.is_empty(),
    };
    is_label && characters.get(position + 1) == Some(&' ')
}

/// As [`markdown`], for one of the program's messages, whose `keys` become code.
pub fn message(text: &str) -> String {
    let is_key = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "_.=- ".contains(c));
    let (mut escaped, mut rest) = (String::new(), text);
    while let [before, quoted, after] = rest.splitn(3, '`').collect::<Vec<_>>()[..] {
        let quoted = if is_key(quoted) { format!("`{quoted}`") } else { markdown(&format!("`{quoted}`")) };
        escaped.extend([markdown(before), quoted]);
        rest = after;
    }
    escaped + &markdown(rest)
}

/// As the start of a sentence.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// For a CSV cell. A spreadsheet would run text that starts like a formula, unless an apostrophe leads.
pub fn spreadsheet(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_text_is_made_harmless() {
        assert_eq!(xml("<a href=\"x\">Ærø & co"), "&lt;a href=&quot;x&quot;&gt;Ærø &amp; co");
        assert_eq!(markdown("a|b *c* no_fishing _d <e>"), r"a\|b \*c\* no_fishing \_d &lt;e&gt;");
        assert_eq!(["- a", "1. b", "-1.5", "a--b"].map(markdown), [r"\- a", r"1\. b", "-1.5", r"a-\-b"]);
        assert_eq!(message("raise `min_se` for `<b>` *"), r"raise `min_se` for \`&lt;b&gt;\` \*");
        assert_eq!([spreadsheet("=1+1"), spreadsheet("7+")], ["'=1+1", "7+"]);
    }
}
