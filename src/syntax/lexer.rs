//! Text to tokens, with nom. Unicode and LaTeX spellings end here.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{
    alpha1, alphanumeric1, anychar, char, digit0, digit1, hex_digit1, none_of, one_of, satisfy,
    space0,
};
use nom::combinator::{map_opt, not, opt, value};
use nom::multi::{fold_many0, many0_count};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::names;
use crate::error::{Error, Result};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(BigRational),
    Name(String),
    Quoted(String),
    Superscript(i64),
    /// Punctuation in its ASCII form, or one of `∫ √ ÷` (`\frac`), `…` (`..`) and `⟦ ⟧` (`\left| \right|`).
    Mark(char),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
    pub after_space: bool,
}

/// What a run of letters is: in LaTeX, a product.
#[derive(Clone, Copy, PartialEq)]
enum Letters {
    OneName,
    Separate,
}

type Lexed<'a, T> = IResult<&'a str, T>;

/// The text that a parser consumed. nom 8.0's own `recognize` drops what `digit0` reads at the very
/// end of the input, which would turn 0.5 into 0.
fn recognize<'a>(
    mut parser: impl Parser<&'a str, Error = nom::error::Error<&'a str>>,
) -> impl FnMut(&'a str) -> Lexed<'a, &'a str> {
    move |input| parser.parse(input).map(|(rest, _)| (rest, &input[..input.len() - rest.len()]))
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

pub fn is_latex(text: &str) -> bool {
    text.split('"')
        .next()
        .is_some_and(|unquoted| unquoted.contains('\\') && !unquoted.contains("\\["))
        || text.trim_start().starts_with("\\[ ")
}

pub fn tokens(text: &str) -> Result<Vec<Token>> {
    if text.len() > limits::TEXT_BYTES {
        return Err(Error::limit(format!(
            "the input is longer than the limit of {} bytes",
            limits::TEXT_BYTES
        )));
    }
    let letters = if is_latex(text) { Letters::Separate } else { Letters::OneName };
    let (mut rest, mut tokens) = (text, Vec::with_capacity(text.len() / 2 + 1));
    loop {
        let before = rest.len();
        if !matches!(rest.as_bytes(), [b'a'..=b'z' | b'0'..=b'9' | b')'..=b'-' | b'^', ..] | [b'(' | b'/', b'0'..=b'z' | b'(', ..] | [])
        {
            rest = many0_count(ignored).parse(rest).map_or(rest, |(after, _)| after);
        }
        let (start, after_space) = (
            text.len() - rest.len(),
            rest.len() < before && !text[..text.len() - rest.len()].ends_with("\\left"),
        );
        if rest.is_empty() {
            let end = text.trim_end().len();
            tokens.push(Token { kind: Kind::End, span: end..end, after_space });
            return Ok(tokens);
        }
        let (after, kind) = token(rest, letters)
            .map_err(|error| error.at(start..start + first_word(rest).len()))?;
        tokens.push(Token { kind, span: start..text.len() - after.len(), after_space });
        rest = after;
    }
}

/// A LaTeX command, a number or one character: what an error points at.
fn first_word(input: &str) -> &str {
    alt((recognize((char('\\'), alpha1)), number, recognize(anychar)))
        .parse(input)
        .map_or(input, |(_, word)| word)
}

fn token(input: &str, letters: Letters) -> Result<(&str, Kind)> {
    // Most tokens are one character of punctuation or a name, so those are tried first.
    match input.as_bytes() {
        [mark @ (b'(' | b')' | b',' | b'+' | b'-' | b'/'), ..] => {
            return Ok((&input[1..], Kind::Mark(char::from(*mark))));
        }
        [mark @ (b'*' | b'^'), b'(' | b'0'..=b'9' | b'a'..=b'z', ..] => {
            return Ok((&input[1..], Kind::Mark(char::from(*mark))));
        }
        [first, ..] if first.is_ascii_alphabetic() && letters == Letters::OneName => {
            let (word, rest) =
                input.split_at(input.bytes().take_while(u8::is_ascii_alphanumeric).count());
            if rest.bytes().next().is_none_or(|next| next.is_ascii() && next != b'_') {
                return Ok((rest, Kind::Name(word.to_owned())));
            }
        }
        _ => {}
    }
    if let Ok((rest, text)) = number(input) {
        return Ok((rest, Kind::Number(exact_value(text)?)));
    }
    if let Some(rest) = input.strip_prefix('∞') {
        return Ok((rest, Kind::Name("infinity".into())));
    }
    let word = |input| name(input, letters).map(|(rest, name)| (rest, Kind::Name(name)));
    alt((word, command, mark.map(Kind::Mark), superscript, quoted.map(Kind::Quoted)))
        .parse(input)
        .map_err(|_| {
            let shown = first_word(input).replace(char::is_control, "\u{fffd}");
            Error::input(format!("unexpected `{shown}`"))
        })
}

/// Space, comments, and LaTeX's sizing and spacing.
fn ignored(input: &str) -> Lexed<'_, ()> {
    const SILENT: [&str; 17] = [
        "left",
        "right",
        "middle",
        "big",
        "Big",
        "bigl",
        "bigr",
        "Bigl",
        "Bigr",
        "bigg",
        "biggl",
        "biggr",
        "quad",
        "qquad",
        "displaystyle",
        "limits",
        "rm",
    ];
    let silent =
        map_opt(preceded(char('\\'), alpha1), |word| SILENT.contains(&word).then_some(word));
    value(
        (),
        alt((
            take_while1(|c: char| {
                c.is_whitespace() || "$\u{feff}\u{200b}\u{2061}\u{2062}".contains(c)
            }),
            preceded(char('#'), take_till(|c| c == '\n')),
            delimited(tag("(*"), take_until("*)"), tag("*)")),
            delimited(tag("/*"), take_until("*/"), tag("*/")),
            preceded(not(alt((tag("\\left|"), tag("\\right|")))), silent),
            preceded(
                not((tag("\\["), alpha1, char(']'))),
                recognize((char('\\'), one_of(",;:! ()[]"))),
            ),
        )),
    )
    .parse(input)
}

fn number(input: &str) -> Lexed<'_, &str> {
    let point = || (char('.'), not(char('.')));
    let mantissa =
        alt((recognize((digit1, opt((point(), digit0)))), recognize((char('.'), digit1))));
    recognize((mantissa, opt((alt((tag("e"), tag("E"), tag("*^"))), opt(one_of("+-")), digit1))))
        .parse(input)
}

/// A decimal's exact value.
fn exact_value(text: &str) -> Result<BigRational> {
    if let Ok(small) = text.parse::<u64>() {
        return Ok(BigRational::from_integer(small.into()));
    }
    let (mantissa, exponent) =
        text.split_once(['e', 'E']).or_else(|| text.split_once("*^")).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let most_digits = limits::NUMBER_BITS as i64 * 3 / 10;
    let shift =
        exponent.parse::<i32>().ok().map(|exponent| i64::from(exponent) - decimals.len() as i64);
    let shift = shift.filter(|shift| shift.abs() + mantissa.len() as i64 <= most_digits);
    let shift = shift.ok_or_else(|| {
        Error::limit(format!("the number is too large: the limit is {most_digits} digits"))
    })?;
    let digits: BigInt = format!("0{whole}{decimals}").parse().expect("the lexer took only digits");
    let power = BigInt::from(10).pow(shift.unsigned_abs() as u32);
    Ok(if shift < 0 {
        crate::algebra::to_big(&crate::algebra::quotient_of(&digits, &power))
    } else {
        (digits * power).into()
    })
}

fn name(input: &str, letters: Letters) -> Lexed<'_, String> {
    let greek = map_opt(anychar, |letter| -> Option<&str> { names::greek_name(letter) });
    let named_greek =
        map_opt(delimited(tag("\\["), alpha1, char(']')), |word: &str| -> Option<&str> {
            let spelling =
                word.strip_prefix("Capital").map_or_else(|| word.to_lowercase(), str::to_owned);
            names::greek_letter(&spelling).and_then(names::greek_name)
        });
    let identifier = recognize((
        opt(char('%')),
        satisfy(|c| c.is_ascii_alphabetic()),
        take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'),
    ));
    let (rest, stem) = if letters == Letters::Separate {
        alt((latex_letters, greek)).parse(input)?
    } else {
        alt((identifier, greek, named_greek)).parse(input)?
    };
    match stem.strip_suffix('_') {
        Some(bare) if rest.starts_with('{') => subscripted(&input[bare.len()..], bare),
        _ => subscripted(rest, stem),
    }
}

/// In LaTeX, `ab` is a product, but `sn` written without its command is still the function.
fn latex_letters(input: &str) -> Lexed<'_, &str> {
    let (_, run) = alpha1(input)?;
    let known = (2..=run.len().min(10)).rev().find(|&length| {
        crate::expr::Function::from_name(&run[..length])
            .is_some_and(|function| !function.may_name_symbol())
    });
    Ok((&input[known.unwrap_or(1)..], &run[..known.unwrap_or(1)]))
}

fn subscripted<'a>(input: &'a str, stem: &str) -> Lexed<'a, String> {
    let lowered =
        take_while1(|c| SUBSCRIPTS.contains(c)).map(|digits| translate_digits(digits, SUBSCRIPTS));
    let marked = preceded(
        char('_'),
        alt((
            delimited(char('{'), alphanumeric1, char('}')),
            recognize(satisfy(|c| c.is_ascii_alphanumeric())),
        )),
    );
    let (rest, index) = opt(alt((lowered, marked.map(str::to_owned)))).parse(input)?;
    Ok((rest, index.map_or_else(|| stem.to_owned(), |index| format!("{stem}_{index}"))))
}

fn translate_digits(text: &str, alphabet: &str) -> String {
    text.chars()
        .filter_map(|c| char::from_digit(alphabet.chars().position(|digit| digit == c)? as u32, 10))
        .collect()
}

fn command(input: &str) -> Lexed<'_, Kind> {
    let font = alt((
        tag("\\operatorname"),
        tag("\\mathrm"),
        tag("\\mathit"),
        tag("\\mathbf"),
        tag("\\textrm"),
        tag("\\text"),
        tag("\\mbox"),
    ));
    let upright = delimited(
        alt((recognize((font, space0, char('{'))), tag("{\\rm"))),
        delimited(space0, alphanumeric1, space0),
        char('}'),
    );
    let bare = map_opt(preceded(char('\\'), alpha1), |word: &str| {
        Some(match word {
            "cdot" | "times" | "ast" => Kind::Mark('*'),
            "frac" | "dfrac" | "tfrac" => Kind::Mark('÷'),
            "sqrt" => Kind::Mark('√'),
            "int" => Kind::Mark('∫'),
            "mid" | "vert" => Kind::Mark('|'),
            "prime" => Kind::Mark('\''),
            "infty" => Kind::Name("infinity".into()),
            _ => {
                let word = word.strip_prefix("var").unwrap_or(word);
                names::greek_letter(word)
                    .is_some()
                    .then_some(())
                    .or(names::function(word).map(drop))?;
                Kind::Name(word.into())
            }
        })
    });
    let (rest, kind) = alt((
        value(Kind::Name("epsilon".into()), tag("\\mathcal{E}")),
        upright.map(|word: &str| Kind::Name(word.into())),
        bare,
    ))
    .parse(input)?;
    match kind {
        Kind::Name(stem) => subscripted(rest, &stem).map(|(rest, name)| (rest, Kind::Name(name))),
        other => Ok((rest, other)),
    }
}

fn mark(input: &str) -> Lexed<'_, char> {
    let single = map_opt(anychar, |c| {
        Some(match c {
            '·' | '×' | '⋅' | '∙' | '∗' | '•' => '*',
            '−' | '–' | '‐' | '‑' => '-',
            '÷' | '∕' | '⁄' => '/',
            '′' | '’' => '\'',
            '∣' => '|',
            _ => "+-*/^()[]{},;:|='_∫√".contains(c).then_some(c)?,
        })
    });
    let prime = alt((tag("^{\\prime}"), tag("^\\prime")));
    let braces = alt((
        value('{', tag("\\{")),
        value('}', tag("\\}")),
        value('⟦', tag("\\left|")),
        value('⟧', tag("\\right|")),
    ));
    alt((value('^', tag("**")), value('…', tag("..")), value('\'', prime), braces, single))
        .parse(input)
}

fn superscript(input: &str) -> Lexed<'_, Kind> {
    let digits = map_opt(take_while1(|c| SUPERSCRIPTS.contains(c)), |digits| {
        translate_digits(digits, SUPERSCRIPTS).parse::<i64>().ok()
    });
    (opt(char('⁻')), digits)
        .map(|(minus, n)| Kind::Superscript(if minus.is_some() { -n } else { n }))
        .parse(input)
}

fn quoted(input: &str) -> Lexed<'_, String> {
    let code = map_opt(delimited(tag("u{"), hex_digit1, char('}')), |hex| {
        char::from_u32(u32::from_str_radix(hex, 16).ok()?)
    });
    let character = alt((none_of("\"\\"), preceded(char('\\'), alt((one_of("\"\\"), code)))));
    let text = fold_many0(character, String::new, |mut text, c| {
        text.push(c);
        text
    });
    delimited(char('"'), text, char('"')).parse(input)
}
