//! Which dialect an input is in. That is decided for the whole input, before any of it is read.

use super::dialect::{self, Dialect, Trait};
use super::{forms, lexer, names};
use crate::expr::Function;

#[derive(Clone)]
pub struct Detection {
    /// Those that fit all the evidence, the likeliest first.
    pub dialects: Vec<Dialect>,
    /// Whether `sn` or `cs` with no argument is the function.
    pub has_handbook_names: bool,
}

impl Detection {
    pub fn certain(dialect: Dialect) -> Self {
        Self { dialects: vec![dialect], has_handbook_names: !dialect.is_foreign() }
    }
}

/// A name, and the character after it.
struct Word<'a> {
    name: &'a str,
    next: Option<char>,
}

pub fn detect(text: &str) -> Detection {
    let is_simple = |byte: u8| {
        byte.is_ascii_alphanumeric() || matches!(byte, b' ' | b'('..=b'-' | b'/' | b'^' | b'_')
    };
    let is_bare = text.bytes().all(is_simple) && !text.contains("(*") && !text.contains("/*");
    let stripped = if is_bare { String::new() } else { without_comments_and_quotes(text) };
    let code = if is_bare { text } else { &stripped };
    if !is_bare
        && is_latex(code)
        && let Some(latex) = dialect::find(|column| column.has(Trait::Typeset))
    {
        return Detection::certain(latex);
    }
    let (mut dialects, mut has_foreign_jacobi, mut has_handbook_jacobi) =
        (Vec::new(), false, false);
    // Evidence against the evidence so far is left to the names, which keep their own conventions.
    let mut narrow = |owners: Vec<Dialect>| {
        if dialects.is_empty() {
            dialects = owners;
        } else if dialects.iter().any(|dialect| owners.contains(dialect)) {
            dialects.retain(|dialect| owners.contains(dialect));
        }
    };
    for word in words(code) {
        has_handbook_jacobi |= ["sn", "cn", "dn", "tn"].contains(&word.name);
        let owners = owners(&word);
        if owners.is_empty() {
            continue;
        }
        has_foreign_jacobi |=
            ["acobi", "ellipfun", "ellipj"].iter().any(|part| word.name.contains(part));
        narrow(owners);
    }
    if !is_bare || code.contains("_C") || code.contains("assuming") {
        for mark in dialect::all()
            .iter()
            .flat_map(|column| &column.marks)
            .filter(|mark| has_mark(code, mark))
        {
            narrow(dialect::all().iter().filter(|column| column.marks.contains(mark)).collect());
        }
    }
    if dialects.iter().any(|dialect| dialect.power == "**") && code.contains("**") {
        dialects.retain(|dialect| dialect.power == "**");
    }
    let has_handbook_names = dialects.is_empty() || (has_handbook_jacobi && !has_foreign_jacobi);
    let has_own_constants = |dialect: &Dialect| {
        dialect.euler.is_some() && (code.contains('%') || dialect.brackets[0] == "[")
    };
    if dialects.is_empty()
        || (has_handbook_names && !dialects.iter().any(has_own_constants) && !code.contains('\''))
    {
        dialects.insert(0, dialect::plain());
    }
    Detection { dialects, has_handbook_names }
}

fn is_latex(code: &str) -> bool {
    let is_named_letter = |at: usize| {
        code[at..].strip_prefix("\\[").is_some_and(|rest| {
            rest.starts_with(char::is_uppercase)
                && rest.trim_start_matches(char::is_alphabetic).starts_with(']')
        })
    };
    code.match_indices('\\').any(|(at, _)| !is_named_letter(at))
}

fn without_comments_and_quotes(mut text: &str) -> String {
    let mut code = String::new();
    while let Some(first) = text.chars().next() {
        let comment =
            "#%(/".contains(first).then(|| lexer::ignored(text, dialect::plain()).ok()).flatten();
        let mut is_escaped = false;
        let mut is_closing = |character| {
            let closes = character == '"' && !is_escaped;
            is_escaped = character == '\\' && !is_escaped;
            closes
        };
        let quote = (first == '"')
            .then(|| text[1..].find(&mut is_closing))
            .flatten()
            .map(|length| &text[length + 2..]);
        let skipped = comment.filter(|_| !text.starts_with("//")).map(|(rest, ())| rest).or(quote);
        // Python's escapes are no sign of LaTeX.
        let escape = text.strip_prefix("\\U00");
        code.push(if skipped.or(escape).is_some() { ' ' } else { first });
        text = skipped.or(escape).unwrap_or(&text[first.len_utf8()..]);
        crate::budget::spend(if first == '(' || first == '"' { text.len() / 256 } else { 0 });
    }
    code
}

fn words(mut code: &str) -> impl Iterator<Item = Word<'_>> {
    std::iter::from_fn(move || {
        let start = code.bytes().position(|byte| byte.is_ascii_alphabetic() || byte == b'_')?;
        let length = code[start..]
            .bytes()
            .take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
            .count();
        let name;
        (name, code) = code[start..].split_at(length);
        Some(Word { name, next: code.chars().next() })
    })
}

/// The dialects that a call belongs to; none if plain syntax has it.
fn owners(word: &Word<'_>) -> Vec<Dialect> {
    let is_capital = word.name.starts_with(char::is_uppercase);
    match word.next {
        Some('[')
            if is_capital
                && (word.name.len() > 2 || ["D", "N", "Re", "Im"].contains(&word.name)) =>
        {
            dialect::all().iter().filter(|column| column.brackets[0] == "[").collect()
        }
        Some('(')
            if word.name.len() > 2
                && Function::from_name(word.name).is_none()
                && names::function(word.name).is_none()
                && word.name != "sqrt" =>
        {
            let forms: Vec<_> =
                forms::headed(word.name).filter(|form| form.opening() == '(').collect();
            let owns = |column: &Dialect| {
                column.is_foreign() && forms.iter().any(|form| form.dialect == Some(*column))
            };
            let is_shared = forms.iter().any(|form| form.dialect.is_none());
            dialect::all().iter().filter(|column| owns(column) && !is_shared).collect()
        }
        _ => Vec::new(),
    }
}

/// A mark that starts like a name must start a word, and a point after a digit is a decimal point.
fn has_mark(code: &str, mark: &str) -> bool {
    code.match_indices(mark).any(|(at, _)| match code[..at].chars().next_back() {
        Some(before) if mark.starts_with('.') => !before.is_ascii_digit(),
        Some(before)
            if mark.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') =>
        {
            !before.is_ascii_alphanumeric() && before != '_'
        }
        _ => true,
    })
}
