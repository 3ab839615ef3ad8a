//! Text to tokens, with nom. Unicode spellings, comments and precision marks end here.

use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_until, take_while1};
use nom::character::complete::{
    alpha1, alphanumeric1, anychar, char, digit0, digit1, hex_digit1, multispace0, none_of, one_of,
    satisfy,
};
use nom::combinator::{cond, map_opt, not, opt, peek, value, verify};
use nom::multi::{fold_many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::dialect::{Dialect, Trait};
use super::token::{self, Kind, Token};
use super::{latex, names};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::limits;

pub type Lexed<'a, T> = IResult<&'a str, T>;

/// The text that a parser consumed. nom 8.0's own `recognize` drops what `digit0` reads at the very
/// end of the input, which would turn 0.5 into 0.
pub fn recognize<'a>(
    mut parser: impl Parser<&'a str, Error = nom::error::Error<&'a str>>,
) -> impl FnMut(&'a str) -> Lexed<'a, &'a str> {
    move |input| parser.parse(input).map(|(rest, _)| (rest, &input[..input.len() - rest.len()]))
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

pub fn tokens(text: &str, dialect: Dialect) -> Result<Vec<Token>> {
    if text.len() > limits::TEXT_BYTES {
        return Err(Error::limit(format!(
            "the input is longer than the limit of {} bytes",
            limits::TEXT_BYTES
        )));
    }
    let (mut rest, mut tokens) = (text, Vec::with_capacity(text.len().min(1 << 12) + 1));
    loop {
        let before = rest.len();
        if !matches!(rest.as_bytes(), [b'a'..=b'z' | b'0'..=b'9' | b')'..=b',' | b'^', ..] | [b'(' | b'/' | b'-', b'0'..=b'z' | b'(', ..] | [])
        {
            rest = many0_count(|input| ignored(input, dialect))
                .parse(rest)
                .map_or(rest, |(after, _)| after);
        }
        let start = text.len() - rest.len();
        let after_space = before != rest.len() && latex::is_gap(&text[text.len() - before..start]);
        if rest.is_empty() {
            let end = text.trim_end().len();
            tokens.push(Token::new(Kind::End, end..end, after_space));
            token::pair_brackets(&mut tokens);
            return Ok(if dialect.has(Trait::Typeset) {
                token::without_grouping(tokens)
            } else {
                tokens
            });
        }
        let (after, kind) = match short_token(rest, dialect) {
            Some(short) => short,
            None => token(rest, dialect)
                .map_err(|error| error.at(start..start + first_word(rest).len()))?,
        };
        tokens.push(Token::new(kind, start..text.len() - after.len(), after_space));
        rest = after;
    }
}

/// A LaTeX command, a number or one character: what an error points at.
fn first_word(input: &str) -> &str {
    alt((recognize((char('\\'), alpha1)), decimal, recognize(anychar)))
        .parse(input)
        .map_or(input, |(_, word)| word)
}

/// Most tokens are one mark, one digit or a name, and need none of the combinators.
#[inline]
fn short_token(input: &str, dialect: Dialect) -> Option<(&str, Kind)> {
    match input.as_bytes() {
        [mark @ (b'(' | b')' | b',' | b'+' | b'-' | b'/'), ..]
        | [mark @ (b'*' | b'^'), b'(' | b'0'..=b'9' | b'a'..=b'z', ..] => {
            Some((&input[1..], Kind::Mark(char::from(*mark))))
        }
        [digit @ b'0'..=b'9', b')' | b',' | b'+' | b'-' | b'/' | b'^', ..]
        | [digit @ b'0'..=b'9', b'*', b'(' | b'0'..=b'9' | b'a'..=b'z', ..] => {
            Some((&input[1..], Kind::Number(Expr::integer((digit - b'0').into()))))
        }
        [first, ..] if first.is_ascii_alphabetic() && !dialect.has(Trait::Typeset) => {
            let (word, rest) =
                input.split_at(input.bytes().take_while(u8::is_ascii_alphanumeric).count());
            let is_ended = matches!(rest.as_bytes(), [] | [b'('..=b'-' | b'/' | b'[' | b'^', ..]);
            (is_ended && word != "Assumptions").then(|| (rest, Kind::Name(word.to_owned())))
        }
        _ => None,
    }
}

#[inline(never)]
fn token(input: &str, dialect: Dialect) -> Result<(&str, Kind)> {
    let is_latex = dialect.has(Trait::Typeset);
    if let Ok((rest, text)) = number(input, dialect) {
        return Ok((rest, Kind::Number(Expr::reduced(exact_value(&text)?))));
    }
    if let Some(rest) = input.strip_prefix('∞') {
        return Ok((rest, Kind::Name("infinity".into())));
    }
    if is_latex && let Some(token) = latex::token(input)? {
        return Ok(token);
    }
    let word = |input| name(input, dialect);
    let quoted = |input| quoted(input, dialect);
    alt((assumptions, quoted.map(Kind::Quoted), word, mark.map(Kind::Mark), superscript)).parse(input).map_err(|_| {
        if input.split(['\n', ',']).next().is_some_and(|near| near.starts_with(['"', '\u{fffd}']) && near.contains('\u{fffd}')) {
            return Error::input("the text is not valid UTF-8 or UTF-16; save the file in one of those encodings");
        }
        Error::input(format!("unexpected `{}`", first_word(input).replace(char::is_control, "\u{fffd}")))
    })
}

/// Space, comments, FriCAS's types, Mathematica's `// N`, and LaTeX's sizing and spacing.
pub fn ignored(input: &str, dialect: Dialect) -> Lexed<'_, ()> {
    let line = || take_till(|character| character == '\n');
    let starts_comment = |marker: &&str| match *marker {
        "%" => dialect.has(Trait::PercentComments) || input[1..].starts_with([' ', '%']),
        "--" => dialect.has(Trait::DashComments),
        _ => true,
    };
    let postfix = (
        tag("//"),
        multispace0,
        alt((tag("N"), tag("Simplify"), tag("FullSimplify"))),
        not(alphanumeric1),
    );
    let is_space = |character: char| {
        character.is_whitespace() || "\u{feff}\u{200b}\u{2061}\u{2062}".contains(character)
    };
    let dollar = terminated(tag("$"), cond(!dialect.has(Trait::Typeset), not(digit1)));
    let skipped = alt((
        take_while1(is_space),
        dollar,
        preceded(
            verify(alt((tag("#"), tag("%"), tag("--"))), |marker: &str| starts_comment(&marker)),
            line(),
        ),
        nested_comment,
        delimited(tag("/*"), take_until("*/"), tag("*/")),
        recognize((tag("::"), alpha1, many0_count(delimited(char('('), alpha1, char(')'))))),
        recognize(postfix),
        latex::silent,
    ));
    value((), skipped).parse(input)
}

fn nested_comment(input: &str) -> Lexed<'_, &str> {
    let (mut rest, mut depth) = (tag("(*")(input)?.0, 1);
    while depth > 0 {
        let piece;
        (rest, piece) = alt((tag("(*"), tag("*)"), take(1usize))).parse(rest)?;
        depth += i32::from(piece == "(*") - i32::from(piece == "*)");
    }
    Ok((rest, ""))
}

/// The text up to the end of the option or of the input.
fn assumptions(input: &str) -> Lexed<'_, Kind> {
    let arrow = alt((tag("->"), tag(":>"), tag("→"), tag("\\[Rule]")));
    let option = value(true, (tag("Assumptions"), multispace0, arrow));
    let (rest, ends_at_comma) =
        alt((option, value(false, (tag("assuming"), peek(one_of(" (")))))).parse(input)?;
    let mut depth = 0;
    let is_end = |character: char| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        depth < 0 || (depth == 0 && (character == ';' || (ends_at_comma && character == ',')))
    };
    let (text, rest) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
    Ok((rest, Kind::Assumptions(text.to_owned())))
}

/// A point before an operator belongs to the operator, which means the same.
fn decimal(input: &str) -> Lexed<'_, &str> {
    let point = (char('.'), not(char('.')));
    alt((recognize((digit1, opt((point, digit0)))), recognize((char('.'), digit1)))).parse(input)
}

/// A number's text, with no precision mark and with `e` before its exponent.
fn number(input: &str, dialect: Dialect) -> Lexed<'_, String> {
    let letters = if dialect.has(Trait::Bigfloats) { "eEbBdD" } else { "eE" };
    let precision = (take_while1(|character| character == '`'), opt(decimal));
    let exponent = preceded(
        alt((recognize(one_of(letters)), tag("*^"))),
        recognize((opt(one_of("+-")), digit1)),
    );
    let spelled = |(mantissa, exponent): (&str, Option<&str>)| {
        exponent.map_or_else(|| mantissa.to_owned(), |exponent| format!("{mantissa}e{exponent}"))
    };
    (terminated(decimal, opt(precision)), opt(exponent)).map(spelled).parse(input)
}

/// A decimal's exact value.
fn exact_value(text: &str) -> Result<BigRational> {
    if let Ok(small) = text.parse::<u64>() {
        return Ok(BigRational::from_integer(small.into()));
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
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

/// Python's modules, which change no meaning.
fn module(input: &str) -> Lexed<'_, &str> {
    const MODULES: [&str; 10] =
        ["mp", "mpmath", "sp", "sympy", "np", "numpy", "math", "cmath", "scipy", "special"];
    terminated(verify(alpha1, |word: &str| MODULES.contains(&word)), (char('.'), peek(alpha1)))
        .parse(input)
}

fn name(input: &str, dialect: Dialect) -> Lexed<'_, Kind> {
    let (input, modules) = many0_count(module).parse(input)?;
    if let Ok((rest, letter)) =
        terminated(one_of::<_, _, ()>("ej"), not(alphanumeric1)).parse(input)
        && modules > 0
    {
        return Ok((rest, Kind::Name(if letter == 'e' { "%e" } else { "%i" }.to_owned())));
    }
    let named_letter = || delimited(tag("\\["), alpha1, char(']'));
    let is_inner = |character: char| {
        character.is_ascii_alphanumeric()
            || character == '_'
            || (character == '$' && dialect.has(Trait::DollarNames))
    };
    let greek = || satisfy(|letter| names::greek_name(letter).is_some());
    if let Ok((rest, bare)) =
        preceded(tag("Global`"), take_while1::<_, _, ()>(is_inner)).parse(input)
    {
        return Ok((rest, Kind::Quoted(names::unescaped(bare, '$'))));
    }
    if let Ok((rest, constant)) =
        map_opt(named_letter(), names::named_constant).parse(input) as Lexed<'_, &str>
    {
        return Ok((rest, Kind::Name(constant.to_owned())));
    }
    // Among Unicode's letters, 2πx and ωt are products, and only digits join a Greek letter.
    let joins = |word: &str| names::named_constant(word).is_none();
    let letter = || recognize(verify(named_letter(), |word: &str| joins(word)));
    let start = alt((
        letter(),
        recognize((opt(one_of("%_")), satisfy(|first| first.is_ascii_alphabetic()))),
    ));
    let identifier =
        recognize((start, many0_count(alt((take_while1(is_inner), letter()))), opt(char('~'))));
    let (rest, text) = alt((identifier, recognize((greek(), digit0)))).parse(input)?;
    let stem = names::lone_greek(text).unwrap_or(text);
    let (rest, name) = match stem.strip_suffix('_') {
        Some(bare) if rest.starts_with('{') => subscripted(&input[bare.len()..], bare)?,
        _ => subscripted(rest, stem)?,
    };
    Ok((rest, Kind::Name(name)))
}

/// A name with the subscript that follows it, if one does.
pub fn subscripted<'a>(input: &'a str, stem: &str) -> Lexed<'a, String> {
    let lowered = take_while1(|digit| SUBSCRIPTS.contains(digit))
        .map(|digits| translate_digits(digits, SUBSCRIPTS));
    let greek =
        || verify(preceded(char('\\'), alpha1), |word: &str| names::greek_letter(word).is_some());
    let upright = delimited(alt((tag("\\mathrm{"), tag("\\text{"))), alphanumeric1, char('}'));
    let braced = delimited(
        char('{'),
        alt((alphanumeric1, greek(), upright, preceded(tag("\\rm "), alphanumeric1))),
        char('}'),
    );
    let marked = preceded(
        char('_'),
        alt((braced, greek(), recognize(satisfy(|index| index.is_ascii_alphanumeric())))),
    );
    let compound = take_while1(|character: char| {
        character.is_ascii_alphanumeric() || "+-,".contains(character)
    });
    let is_compound = |index: &str| {
        index.starts_with(char::is_alphanumeric)
            && index.contains(['+', '-', ','])
            && names::is_simple(stem)
    };
    if let Ok((rest, index)) =
        verify(delimited(tag::<_, _, ()>("_{"), compound, char('}')), is_compound).parse(input)
    {
        return Ok((rest, format!("{stem}[{index}]")));
    }
    let (rest, index) = opt(alt((lowered, marked.map(str::to_owned)))).parse(input)?;
    Ok((rest, index.map_or_else(|| stem.to_owned(), |index| format!("{stem}_{index}"))))
}

fn mark(input: &str) -> Lexed<'_, char> {
    let single = map_opt(anychar, |character| {
        Some(match character {
            '·' | '×' | '⋅' | '∙' | '∗' | '•' => '*',
            '−' | '–' | '‐' | '‑' => '-',
            '÷' | '∕' | '⁄' => '/',
            '′' | '’' => '\'',
            '∣' => '|',
            _ => "+-*/^()[]{},;:|='_∫√<>$".contains(character).then_some(character)?,
        })
    });
    alt((value('^', tag("**")), value('…', tag("..")), preceded(char('.'), one_of("*/^")), single))
        .parse(input)
}

fn quoted(input: &str, dialect: Dialect) -> Lexed<'_, String> {
    let (input, quote) =
        one_of(if dialect.has(Trait::SingleQuotes) { "\"'" } else { "\"" })(input)?;
    let digits =
        alt((delimited(tag("u{"), hex_digit1, char('}')), preceded(char('U'), take(8usize))));
    let code = map_opt(digits, |hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?));
    let literal = verify(none_of("\\\u{fffd}"), |character| *character != quote);
    let character = alt((literal, preceded(char('\\'), alt((one_of("\"\\"), code)))));
    let text = fold_many0(character, String::new, |mut text, character| {
        text.push(character);
        text
    });
    terminated(text, char(quote)).parse(input)
}

fn translate_digits(text: &str, alphabet: &str) -> String {
    text.chars()
        .filter_map(|c| char::from_digit(alphabet.chars().position(|digit| digit == c)? as u32, 10))
        .collect()
}

fn superscript(input: &str) -> Lexed<'_, Kind> {
    let digits = map_opt(take_while1(|c| SUPERSCRIPTS.contains(c)), |digits| {
        translate_digits(digits, SUPERSCRIPTS).parse::<i64>().ok()
    });
    (opt(char('⁻')), digits)
        .map(|(minus, n)| Kind::Superscript(if minus.is_some() { -n } else { n }))
        .parse(input)
}
