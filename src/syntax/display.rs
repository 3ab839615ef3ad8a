//! A tree as plain text, for `format!` and for messages.

use std::fmt;

use super::{dialect, linear};
use crate::error::Error;
use crate::expr::Expr;
use crate::limits;
use crate::numeric::Fault;

impl Expr {
    /// The plain text in backquotes, cut short, for a message.
    pub(crate) fn quoted(&self) -> String {
        const MOST: usize = 120;
        let text = self.to_string();
        let cut = text.char_indices().nth(MOST).map(|(at, _)| at);
        cut.map_or_else(|| format!("`{text}`"), |at| format!("`{}…`", &text[..at]))
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.depth() > 2 * limits::TREE_DEPTH {
            return formatter.write_str("<an expression too deep to print>");
        }
        formatter.write_str(&linear::line(self, dialect::plain()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::NoValue(symbol) => Self::input(format!("{} has no value", symbol.quoted())),
            Fault::NotFinite(part) => {
                Self::pole(format!("{} is at a pole, or too large", part.quoted()))
            }
            Fault::Pole(part) => Self::pole(format!("{} is at a pole", part.quoted())),
            Fault::NotPolynomial { polynomial, variable } => {
                Self::input(format!("{} is not a polynomial in {variable}", polynomial.quoted()))
            }
            Fault::Other(error) => error,
        }
    }
}
