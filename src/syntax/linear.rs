//! The one-dimensional printer. Every dialect shares it; `grammar/dialects.txt` gives the names.

use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::dialect::{self, Dialect, Protection, Trait};
use super::layout::{self, Quotient, Word, is_atom, is_factor, is_half};
use super::names;
use crate::condition::{Comparison, Condition};
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Node};

/// Where text goes: straight into a string, or into a document that `pretty` breaks to a width.
trait Page {
    fn text(&mut self, text: &str);
    /// A place where the line may break.
    fn gap(&mut self) {}
    /// The text so far, if it is in one piece.
    fn written(&mut self) -> Option<&mut String> {
        None
    }
}

impl Page for String {
    #[inline]
    fn text(&mut self, text: &str) {
        match *text.as_bytes() {
            // Most pieces are one mark, which is not worth a copy.
            [mark] => self.push(char::from(mark & 0x7f)),
            _ => self.push_str(text),
        }
    }

    fn written(&mut self) -> Option<&mut String> {
        Some(self)
    }
}

/// The unbreakable pieces of a text.
impl Page for Vec<String> {
    fn text(&mut self, text: &str) {
        self.last_mut().expect("a first piece").push_str(text);
    }

    fn gap(&mut self) {
        self.push(String::new());
    }
}

pub fn line(expression: &Expr, dialect: Dialect) -> Result<String> {
    let page = String::with_capacity(3 * expression.node_count().min(1 << 12) as usize);
    let mut printer = Printer::new(page, dialect);
    printer.expression(expression)?;
    Ok(printer.page)
}

/// The same with each term's coefficient as a fraction of its own.
pub fn in_terms(expression: &Expr, variable: Option<&str>, dialect: Dialect) -> Result<String> {
    let mut printer = Printer::new(String::new(), dialect);
    for (at, term) in expression.terms().iter().enumerate() {
        printer.sign(term, at);
        match layout::coefficient_apart(term, variable) {
            Some([coefficient, rest]) => {
                printer.quotient(&coefficient)?;
                printer.page.text("\\,");
                printer.quotient(&rest)?;
            }
            None => printer.quotient(&Quotient::of(term))?,
        }
    }
    Ok(printer.page)
}

pub fn latex_relation(condition: &Condition, dialect: Dialect) -> Result<String> {
    let is_safe =
        |character: char| character.is_ascii_alphanumeric() || " ()+-*/,.".contains(character);
    let word = |word: Word<'_>| {
        Ok(match word {
            Word::Value(value) => line(value, dialect)?,
            Word::Sign(Comparison::AtMost) => " \\le ".to_owned(),
            Word::Sign(Comparison::AtLeast) => " \\ge ".to_owned(),
            Word::Sign(Comparison::Unequal) => " \\ne ".to_owned(),
            Word::Sign(sign) => format!(" {} ", sign.symbol()),
            Word::Text(text) if text.len() == 1 => {
                text.replace(|character| !is_safe(character), "?")
            }
            Word::Text(text) => format!(
                "\\text{{{}}}",
                text.replace('^', "**").replace(|character| !is_safe(character), "?")
            ),
        })
    };
    layout::words(condition).into_iter().map(word).collect()
}

/// One-dimensional Unicode, in as many lines as the width needs.
pub fn unicode_lines(expression: &Expr, width: usize) -> Result<Vec<String>> {
    let mut printer =
        Printer { unicode: true, ..Printer::new(vec![String::new()], dialect::plain()) };
    printer.expression(expression)?;
    let mut pieces = printer.page.iter();
    let widths: Vec<usize> = printer.page.iter().map(|piece| piece.chars().count()).collect();
    let lines = pieces_per_line(&widths, width)
        .into_iter()
        .map(|count| pieces.by_ref().take(count).map(String::as_str).collect::<String>());
    Ok(lines.map(|line| line.trim().to_owned()).collect())
}

/// Lets `pretty` fill lines with pieces of these widths, and says how many it put on each.
pub fn pieces_per_line(widths: &[usize], width: usize) -> Vec<usize> {
    type Doc<'a> = DocBuilder<'a, Arena<'a>>;
    let arena = Arena::new();
    let piece = |&columns: &usize| -> Doc<'_> {
        arena.text(format!("#{}", ".".repeat(columns.saturating_sub(1))))
    };
    let filled = arena.intersperse(widths.iter().map(piece), arena.softline_());
    filled.pretty(width).to_string().lines().map(|line| line.matches('#').count()).collect()
}

pub fn superscript(exponent: i64) -> String {
    let digit =
        |c: char| c.to_digit(10).and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize)).unwrap_or('⁻');
    exponent.to_string().chars().map(digit).collect()
}

pub fn unicode_name(function: Function) -> &'static str {
    match function {
        Function::Epsilon => "ε",
        Function::Zeta => "Z",
        Function::Theta => "Θ",
        Function::Pi | Function::EllipticPi | Function::LegendrePi => "Π",
        Function::LegendreF => "F",
        Function::EllipticK => "K",
        Function::EllipticE | Function::LegendreE => "E",
        _ => function.name(),
    }
}

struct Printer<P> {
    page: P,
    dialect: Dialect,
    unicode: bool,
    /// The last of the twelve that was written, and where. One such call often fills an answer.
    last_call: Option<(Expr, Range<usize>)>,
}

impl<P: Page> Printer<P> {
    fn new(page: P, dialect: Dialect) -> Self {
        Self { page, dialect, unicode: false, last_call: None }
    }

    fn is_latex(&self) -> bool {
        self.dialect.has(Trait::Typeset)
    }

    fn expression(&mut self, expression: &Expr) -> Result<()> {
        for (at, term) in expression.terms().iter().enumerate() {
            crate::budget::spend(50);
            if at > 0 {
                self.page.gap();
            }
            self.sign(term, at);
            match term.factors() {
                _ if is_factor(term) => self.factor(term)?,
                factors if factors.iter().all(is_factor) => self.product(factors)?,
                _ => self.quotient(&Quotient::of(term))?,
            }
        }
        Ok(())
    }

    fn sign(&mut self, term: &Expr, position: usize) {
        self.page.text(match (term.has_minus_sign(), position > 0, self.unicode) {
            (true, true, true) => " − ",
            (true, false, true) => "−",
            (false, true, true) => " + ",
            (true, _, false) => "-",
            (false, true, false) => "+",
            (false, false, _) => "",
        });
    }

    fn quotient(&mut self, Quotient { above, below }: &Quotient) -> Result<()> {
        let numbers = |side: &[Expr]| matches!(side, [only] if only.as_number().is_some());
        match (self.dialect.ratio, &above[..], &below[..]) {
            (_, _, []) => self.product(above),
            _ if self.is_latex() => {
                for (opening, side) in [("\\frac{", above), ("}{", below)] {
                    self.page.text(opening);
                    if let [only] = &side[..] {
                        self.expression(only)?
                    } else {
                        self.product(side)?
                    }
                }
                self.write("}")
            }
            (Some(ratio), [p], [q]) if numbers(above) && numbers(below) => {
                self.template(ratio, &[p.clone(), q.clone()])
            }
            (_, _, [only]) => {
                self.product(above)?;
                self.page.text("/");
                self.factor(only)
            }
            _ => {
                self.product(above)?;
                self.page.text("/(");
                self.product(below)?;
                self.write(")")
            }
        }
    }

    fn write(&mut self, text: &str) -> Result<()> {
        self.page.text(text);
        Ok(())
    }

    fn product(&mut self, factors: &[Expr]) -> Result<()> {
        for (at, factor) in factors.iter().enumerate() {
            if at > 0 {
                let starts_with_digit = matches!(factor.node(), Node::Power(base, e) if base.as_number().is_some() && !is_half(e));
                self.page.text(match self.is_latex() {
                    true if starts_with_digit || factor.as_number().is_some() => "\\cdot ",
                    true => " ",
                    _ if self.unicode => "·",
                    _ => "*",
                });
                self.page.gap();
            }
            self.factor(factor)?;
        }
        Ok(())
    }

    fn bracketed(&mut self, inner: &Expr) -> Result<()> {
        self.page.text(if self.is_latex() { "\\left(" } else { "(" });
        self.expression(inner)?;
        self.write(if self.is_latex() { "\\right)" } else { ")" })
    }

    fn atom(&mut self, inner: &Expr) -> Result<()> {
        if is_atom(inner) { self.factor(inner) } else { self.bracketed(inner) }
    }

    fn factor(&mut self, factor: &Expr) -> Result<()> {
        match factor.node() {
            Node::Power(base, exponent) if base.is_integer(0) && !exponent.is_integer(-1) => {
                self.power(base, exponent)
            }
            _ if !is_factor(factor) => self.bracketed(factor),
            Node::Number(_) if let Some(digit @ 0..=9) = factor.as_integer() => {
                self.write(&"0123456789"[digit as usize..][..1])
            }
            Node::Number(value) => self.write(
                &factor
                    .as_integer()
                    .map_or_else(|| value.numer().to_string(), |small| small.to_string()),
            ),
            Node::Symbol(name)
                if self.dialect.symbols == Protection::Quoted
                    && matches!(name.as_bytes(), [b'a'..=b'z']) =>
            {
                self.write(name)
            }
            Node::Symbol(name)
                if self.unicode
                    && let Some(text) = names::unicode(name) =>
            {
                self.write(&text)
            }
            Node::Symbol(name) => self.write(&names::symbol(name, self.dialect)),
            Node::Pi if self.unicode => self.write("π"),
            Node::Pi => self.write(self.dialect.pi),
            Node::Catalan => self.write(self.dialect.catalan),
            Node::ImaginaryUnit => self.write(self.dialect.imaginary_unit),
            Node::Infinity => self.write(if self.unicode { "∞" } else { self.dialect.infinity }),
            Node::Power(base, exponent) => self.power(base, exponent),
            Node::Call(function, arguments) if function.jacobi().is_some() => {
                self.jacobi_call(factor, *function, arguments)
            }
            Node::Call(function, arguments) => self.call(*function, arguments, None),
            Node::Opaque(name, arguments) => {
                self.page.text(&match self.dialect.symbols {
                    Protection::Quoted => names::quoted(name),
                    Protection::Python => format!("Function({})", names::python_string(name)),
                    _ => names::symbol(name, self.dialect),
                });
                self.arguments(arguments)
            }
            Node::Sum(_) | Node::Product(_) => self.bracketed(factor),
        }
    }

    fn jacobi_call(&mut self, call: &Expr, function: Function, arguments: &[Expr]) -> Result<()> {
        let Some(text) = self.page.written() else { return self.call(function, arguments, None) };
        if let Some((_, place)) =
            self.last_call.as_ref().filter(|(last, _)| last.is_shared_with(call))
        {
            text.extend_from_within(place.clone());
            return Ok(());
        }
        let start = text.len();
        self.call(function, arguments, None)?;
        self.last_call = self.page.written().map(|text| (call.clone(), start..text.len()));
        Ok(())
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<()> {
        if is_half(exponent) {
            let template = if self.unicode { "√#1" } else { self.dialect.square_root };
            return self.template(template, std::slice::from_ref(base));
        }
        let whole = exponent.as_integer().filter(|_| self.unicode || self.is_latex());
        if let (Some(n @ 2..), Some((function, arguments))) = (whole, base.as_call())
            && (function.jacobi().is_some() || function.as_degenerate().is_some())
        {
            return self.call(function, arguments, Some(n));
        }
        // In braces, e is not the exponential's base.
        match base.as_symbol() {
            Some("e") if self.is_latex() => self.write("{e}")?,
            _ => self.atom(base)?,
        }
        match whole {
            _ if self.is_latex() => self.template("^{$1}", std::slice::from_ref(exponent)),
            Some(n) => self.write(&superscript(n)),
            None => {
                self.page.text(self.dialect.power);
                self.atom(exponent)
            }
        }
    }

    fn call(
        &mut self,
        function: Function,
        arguments: &[Expr],
        exponent: Option<i64>,
    ) -> Result<()> {
        match self.dialect.spelling(function) {
            "-" => {
                return Err(Error::unsupported(format!(
                    "{} has no function for {}",
                    self.dialect.title,
                    function.name()
                )));
            }
            "=" if self.is_latex() => {
                self.page.text(&format!("\\operatorname{{{}}}", function.name()))
            }
            "=" if self.unicode && function == Function::Abs && arguments.len() == 1 => {
                return self.template("|$1|", arguments);
            }
            "=" => {
                self.page.text(if self.unicode { unicode_name(function) } else { function.name() })
            }
            name if !name.contains(['$', '#']) => self.page.text(name),
            _ if arguments.len() != function.arity() => {
                return Expr::call(function, arguments.to_vec()).validate();
            }
            template => return self.template(template, arguments),
        }
        if let Some(n) = exponent {
            self.page.text(&if self.unicode { superscript(n) } else { format!("^{{{n}}}") });
        }
        self.arguments(arguments)
    }

    fn arguments(&mut self, arguments: &[Expr]) -> Result<()> {
        let is_tall = self.is_latex()
            && !arguments.iter().all(|argument| is_atom(argument) && argument.depth() == 1);
        let [open, close] = if is_tall { ["\\left(", "\\right)"] } else { self.dialect.brackets };
        self.page.text(open);
        for (at, argument) in arguments.iter().enumerate() {
            if at > 0 {
                self.page.text(",");
            }
            if argument.as_symbol().is_some() {
                self.factor(argument)?
            } else {
                self.expression(argument)?
            }
        }
        self.write(close)
    }

    /// Fills in a template in the notation of `grammar/dialects.txt`.
    fn template(&mut self, mut template: &str, arguments: &[Expr]) -> Result<()> {
        while let Some(at) = template.find(['$', '#']) {
            self.page.text(&template[..at]);
            let modulus = &arguments[arguments.len() - 1];
            match template.as_bytes()[at..at + 2] {
                [b'$', b'm'] => self.expression(&modulus.powi(2))?,
                [b'$', b'a'] => {
                    self.call(Function::Am, &[arguments[0].clone(), modulus.clone()], None)?
                }
                [b'$', digit] => self.expression(&arguments[usize::from(digit - b'1')])?,
                _ => self.atom(&arguments[usize::from(template.as_bytes()[at + 1] - b'1')])?,
            }
            template = &template[at + 2..];
        }
        self.write(template)
    }
}

#[cfg(test)]
mod tests {
    use super::dialect::Column;

    #[test]
    fn a_column_is_all_that_a_dialect_needs() {
        let table = "- matlab\n@title MATLAB\n@pi pi\n@Catalan catalan\n@I 1i\n@inf Inf\n@e -\n@sqrt sqrt($1)\n@brackets ()\n\
                     @power .^\n@ratio -\n@symbols underscore\n@traits written\n\
                     sn jacobiSN($1,$m)";
        let matlab = &Column::all_in(table).leak()[0];
        let written = |text: &str| super::line(&text.parse().unwrap(), matlab);
        assert_eq!(written("I*j*sn(u,k)^3").unwrap(), "1i*j_*jacobiSN(u,k.^2).^3");
        assert_eq!(written("cn").unwrap_err().message(), "MATLAB has no function for cn");
    }
}
