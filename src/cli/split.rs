//! Splitting text at a separator that is not inside brackets.

/// The pieces between the separators. One after a backslash is LaTeX's, and does not count.
pub fn split_outside_brackets<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut pieces, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ if depth <= 0
                && at >= start
                && text[at..].starts_with(separator)
                && !text[..at].ends_with('\\') =>
            {
                pieces.push(&text[start..at]);
                start = at + separator.len();
            }
            _ => {}
        }
    }
    pieces.push(&text[start..]);
    pieces
}
