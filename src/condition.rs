//! Relations: what a user assumes, and what an answer rests on.

use std::cmp::Ordering;
use std::fmt;

use crate::expr::properties::Cut;
use crate::expr::{Expr, Function};

/// A relation between real values. It prints in plain syntax, and parses from it.
///
/// ```
/// let condition: jacint::Condition = "a>b>0, integer(n)".parse()?;
/// assert_eq!(condition.to_string(), "a > b > 0 and integer(n)");
/// # Ok::<(), jacint::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// The answer divides by this.
    NonZero(Expr),
    /// The second expression lies strictly between the first and the third.
    Between(Expr, Expr, Expr),
    /// No answer has this condition: each is true as it stands.
    RealPart,
    /// An assumption in words, where no relation is known.
    Other(String),
    /// A value, and each later one with how the one before compares to it.
    Chain(Expr, Vec<(Comparison, Expr)>),
    /// This is a whole number.
    Integer(Expr),
    /// Every one holds.
    All(Vec<Condition>),
    /// At least one holds.
    Any(Vec<Condition>),
}

/// How one value compares to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
    /// `=`
    Equal,
    /// `!=`
    Unequal,
}

impl Comparison {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::Equal => "=",
            Self::Unequal => "!=",
        }
    }

    /// The comparison with its sides exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }

    pub(crate) fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
        }
    }
}

/// One comparison of two values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub left: Expr,
    pub comparison: Comparison,
    pub right: Expr,
}

impl Link {
    pub fn new(left: Expr, comparison: Comparison, right: Expr) -> Self {
        Self { left, comparison, right }
    }

    pub fn mirrored(self) -> Self {
        Self::new(self.right, self.comparison.mirrored(), self.left)
    }

    /// The same with no `>` or `>=`.
    pub fn ascending(self) -> Self {
        if matches!(self.comparison, Comparison::Greater | Comparison::AtLeast) {
            self.mirrored()
        } else {
            self
        }
    }

    /// The right side less the left.
    pub fn gap(&self) -> Expr {
        self.right.clone() - self.left.clone()
    }
}

impl From<Link> for Condition {
    fn from(Link { left, comparison, right }: Link) -> Self {
        if comparison == Comparison::Unequal && right.is_integer(0) {
            return Self::NonZero(left);
        }
        Self::Chain(left, vec![(comparison, right)])
    }
}

impl Condition {
    pub(crate) fn less(left: Expr, right: Expr) -> Self {
        Link::new(left, Comparison::Less, right).into()
    }

    pub(crate) fn positive(value: Expr) -> Self {
        Self::less(Expr::integer(0), value)
    }

    /// That a complex value is off a cut; none for a cut with no simple description.
    pub(crate) fn off_cut(cut: Cut, value: &Expr) -> Option<Self> {
        let [real, imaginary] =
            [Function::Re, Function::Im].map(|part| Expr::call(part, [value.clone()]));
        let inside_unit = |value| Self::Between(Expr::integer(-1), value, Expr::integer(1));
        Some(Self::Any(match cut {
            Cut::NegativeAxis => vec![Self::NonZero(imaginary), Self::positive(real)],
            Cut::BelowOne => vec![Self::NonZero(imaginary), Self::less(Expr::integer(1), real)],
            Cut::RealOutsideUnit => vec![Self::NonZero(imaginary), inside_unit(real)],
            Cut::ImaginaryOutsideUnit => vec![Self::NonZero(real), inside_unit(imaginary)],
            _ => return None,
        }))
    }

    /// The comparisons of a chain; none for any other kind.
    pub(crate) fn links(&self) -> Vec<Link> {
        let link = |left: &Expr, comparison, right: &Expr| {
            Link::new(left.clone(), comparison, right.clone())
        };
        match self {
            Self::NonZero(value) => vec![link(value, Comparison::Unequal, &Expr::integer(0))],
            Self::Between(low, value, high) => {
                vec![link(low, Comparison::Less, value), link(value, Comparison::Less, high)]
            }
            Self::Chain(first, rest) => {
                let lefts = [first].into_iter().chain(rest.iter().map(|(_, value)| value));
                lefts
                    .zip(rest)
                    .map(|(left, (comparison, right))| link(left, *comparison, right))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// The conditions that together make this one, each a single comparison where it can be.
    pub(crate) fn parts(&self) -> Vec<Self> {
        match self {
            Self::All(parts) => parts.iter().flat_map(Self::parts).collect(),
            Self::Between(..) | Self::Chain(..) => {
                self.links().into_iter().map(Self::from).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// Every value that is compared.
    pub(crate) fn values(&self) -> Vec<&Expr> {
        match self {
            Self::NonZero(value) | Self::Integer(value) => vec![value],
            Self::Between(low, value, high) => vec![low, value, high],
            Self::Chain(first, rest) => {
                [first].into_iter().chain(rest.iter().map(|(_, value)| value)).collect()
            }
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::values).collect(),
            Self::RealPart | Self::Other(_) => Vec::new(),
        }
    }

    pub(crate) fn depends_on(&self, name: &str) -> bool {
        match self {
            Self::Chain(first, rest) => {
                first.depends_on(name) || rest.iter().any(|(_, value)| value.depends_on(name))
            }
            _ => self.values().iter().any(|value| value.depends_on(name)),
        }
    }

    /// The same relation between changed values.
    pub(crate) fn map(&self, change: &impl Fn(&Expr) -> Expr) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.map(change)).collect();
        match self {
            Self::NonZero(value) => Self::NonZero(change(value)),
            Self::Integer(value) => Self::Integer(change(value)),
            Self::Between(low, value, high) => {
                Self::Between(change(low), change(value), change(high))
            }
            Self::Chain(first, rest) => Self::Chain(
                change(first),
                rest.iter().map(|(comparison, value)| (*comparison, change(value))).collect(),
            ),
            Self::All(parts) => Self::All(each(parts)),
            Self::Any(parts) => Self::Any(each(parts)),
            Self::RealPart | Self::Other(_) => self.clone(),
        }
    }

    /// Puts values in place of symbols, all at once.
    pub fn substitute(&self, values: &[(&str, Expr)]) -> Self {
        self.map(&|value| value.substitute(values))
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], word: &str| {
            let text = |part: &Self| match (self, part) {
                (Self::All(_), Self::Any(_)) => format!("({part})"),
                _ => part.to_string(),
            };
            parts.iter().map(text).collect::<Vec<_>>().join(word)
        };
        match self {
            Self::NonZero(value) => write!(formatter, "{value} != 0"),
            Self::Between(low, value, high) => write!(formatter, "{low} < {value} < {high}"),
            Self::RealPart => {
                formatter.write_str("where the value is not real, its real part is meant")
            }
            Self::Other(text) => formatter.write_str(text),
            Self::Chain(first, rest) => {
                write!(formatter, "{first}")?;
                rest.iter().try_for_each(|(comparison, value)| {
                    write!(formatter, " {} {value}", comparison.symbol())
                })
            }
            Self::Integer(value) => write!(formatter, "integer({value})"),
            Self::All(parts) => formatter.write_str(&joined(parts, " and ")),
            Self::Any(parts) => formatter.write_str(&joined(parts, " or ")),
        }
    }
}
