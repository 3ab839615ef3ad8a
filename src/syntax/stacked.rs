//! The terminal's two-dimensional layout: stacked fractions, in lines that fit a width.

use super::layout::{Quotient, is_factor};
use super::linear::{pieces_per_line, superscript, unicode_lines, unicode_name};
use crate::error::Result;
use crate::expr::{Expr, Function, Node};

/// A rectangle of text, and the row that lines up with its neighbours.
struct Block {
    rows: Vec<String>,
    baseline: usize,
}

fn columns(text: &str) -> usize {
    text.chars().count()
}

impl Block {
    fn text(text: impl Into<String>) -> Self {
        Self { rows: vec![text.into()], baseline: 0 }
    }

    fn width(&self) -> usize {
        self.rows.iter().map(|row| columns(row)).max().unwrap_or(0)
    }

    fn beside(blocks: &[Self]) -> Self {
        let baseline = blocks.iter().map(|block| block.baseline).max().unwrap_or(0);
        let depth = blocks.iter().map(|block| block.rows.len() - block.baseline).max().unwrap_or(1);
        let mut rows = vec![String::new(); baseline + depth];
        for block in blocks {
            let width = block.width();
            for (at, row) in rows.iter_mut().enumerate() {
                let text = (at + block.baseline)
                    .checked_sub(baseline)
                    .and_then(|row| block.rows.get(row))
                    .map_or("", String::as_str);
                row.push_str(text);
                row.push_str(&" ".repeat(width - columns(text)));
            }
        }
        Self { rows, baseline }
    }

    fn over(self, below: Self) -> Self {
        let width = self.width().max(below.width());
        let centred = |block: Self| {
            let margin = " ".repeat((width - block.width()) / 2);
            block.rows.into_iter().map(move |row| format!("{margin}{row}"))
        };
        let baseline = self.rows.len();
        Self {
            rows: centred(self).chain(["─".repeat(width)]).chain(centred(below)).collect(),
            baseline,
        }
    }

    /// Between tall brackets, given as their one-line, top, middle and bottom pieces.
    fn fenced(self, fences: [[char; 4]; 2]) -> Self {
        let (height, baseline) = (self.rows.len(), self.baseline);
        let piece = |row: usize| match row {
            _ if height == 1 => 0,
            0 => 1,
            _ if row + 1 < height => 2,
            _ => 3,
        };
        let [left, right] = fences.map(|fence| Self {
            rows: (0..height).map(|row| fence[piece(row)].to_string()).collect(),
            baseline,
        });
        Self::beside(&[left, self, right])
    }

    fn bracketed(self) -> Self {
        self.fenced([['(', '⎛', '⎜', '⎝'], [')', '⎞', '⎟', '⎠']])
    }
}

pub fn render(expression: &Expr, width: usize) -> Result<String> {
    // One line of space sets apart the lines of a long stacked sum.
    let mut paragraphs: Vec<Vec<String>> = Vec::new();
    let mut pending: Vec<Block> = Vec::new();
    let flush = |pending: &mut Vec<Block>, paragraphs: &mut Vec<Vec<String>>| {
        let widths: Vec<usize> = pending.iter().map(Block::width).collect();
        for count in pieces_per_line(&widths, width) {
            paragraphs.push(Block::beside(&pending.drain(..count).collect::<Vec<_>>()).rows);
        }
    };
    for (at, term) in expression.terms().iter().enumerate() {
        let block = (term.size() < 4 * width).then(|| signed_term(term, at)).transpose()?;
        match block.filter(|block| block.width() <= width) {
            Some(block) => pending.push(block),
            None => {
                flush(&mut pending, &mut paragraphs);
                paragraphs.push(broken_term(term, at, width)?);
            }
        }
    }
    flush(&mut pending, &mut paragraphs);
    let separator = if paragraphs.iter().any(|rows| rows.len() > 1) { "\n\n" } else { "\n" };
    let paragraphs = paragraphs
        .iter()
        .map(|rows| rows.iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("\n"));
    Ok(paragraphs.collect::<Vec<_>>().join(separator))
}

fn sign(term: &Expr, position: usize) -> Block {
    Block::text(match (term.has_minus_sign(), position > 0) {
        (true, true) => " − ",
        (true, false) => "−",
        (false, true) => " + ",
        (false, false) => "",
    })
}

/// A term too wide for one line: its numerator and its denominator are each broken into lines.
fn broken_term(term: &Expr, position: usize, width: usize) -> Result<Vec<String>> {
    let Quotient { above, below } = Quotient::of(term);
    let lines = |factors: Vec<Expr>| {
        Ok(Block { rows: unicode_lines(&Expr::product(factors), width - 4)?, baseline: 0 })
    };
    let needs_brackets = below.is_empty() && above.len() == 1 && !is_factor(&above[0]);
    let body: Result<Block> = lines(above);
    let body = if below.is_empty() { body? } else { body?.over(lines(below)?) };
    Ok(Block::beside(&[sign(term, position), if needs_brackets { body.bracketed() } else { body }])
        .rows)
}

fn signed_term(term: &Expr, position: usize) -> Result<Block> {
    let Quotient { above, below } = Quotient::of(term);
    let side =
        |factors: &[Expr]| if let [only] = factors { expression(only) } else { product(factors) };
    if below.is_empty() {
        return Ok(Block::beside(&[sign(term, position), product(&above)?]));
    }
    let gap = Block::text(if term.has_minus_sign() && position == 0 { " " } else { "" });
    Ok(Block::beside(&[sign(term, position), gap, side(&above)?.over(side(&below)?)]))
}

fn expression(expression: &Expr) -> Result<Block> {
    let terms = expression.terms().iter().enumerate().map(|(at, term)| signed_term(term, at));
    Ok(Block::beside(&terms.collect::<Result<Vec<_>>>()?))
}

fn separated(parts: &[Expr], separator: &str, layout: fn(&Expr) -> Result<Block>) -> Result<Block> {
    let mut blocks = Vec::new();
    for (at, part) in parts.iter().enumerate() {
        blocks.extend([Block::text(if at > 0 { separator } else { "" }), layout(part)?]);
    }
    Ok(Block::beside(&blocks))
}

/// A number stays on one line, so that K(1/2) does.
fn argument(inner: &Expr) -> Result<Block> {
    if inner.as_number().is_some() {
        Ok(Block::text(unicode_lines(inner, usize::MAX / 2)?.concat()))
    } else {
        expression(inner)
    }
}

fn product(factors: &[Expr]) -> Result<Block> {
    separated(factors, "·", factor)
}

fn factor(factor: &Expr) -> Result<Block> {
    Ok(match factor.node() {
        _ if !is_factor(factor) && !factor.is_reciprocal() => expression(factor)?.bracketed(),
        Node::Call(Function::Abs, inner) if inner.len() == 1 => {
            expression(&inner[0])?.fenced([['|', '│', '│', '│']; 2])
        }
        Node::Call(function, arguments)
            if function.jacobi().is_none()
                && !matches!(function, Function::Am | Function::Epsilon) =>
        {
            Block::beside(&[
                Block::text(unicode_name(*function)),
                separated(arguments, ",", argument)?.bracketed(),
            ])
        }
        Node::Power(base, exponent)
            if matches!(base.node(), Node::Sum(_)) && exponent.as_integer().is_some() =>
        {
            let base = expression(base)?.bracketed();
            let raised = Block {
                rows: vec![superscript(exponent.as_integer().unwrap_or(1))],
                baseline: base.baseline,
            };
            let padded = Block {
                rows: raised.rows.into_iter().chain(vec![String::new(); base.baseline]).collect(),
                ..raised
            };
            Block::beside(&[base, padded])
        }
        _ => Block::text(unicode_lines(factor, usize::MAX / 2)?.concat()),
    })
}
