//! A summary of what a tree holds, made as it is built, which spares most searches through it.

use super::{Expr, Function, Node};
use crate::limits;

const _: () = assert!(Function::ALL.len() <= u128::BITS as usize);

/// A kind of part.
#[derive(Clone, Copy)]
pub enum Mark {
    Opaque,
    ImaginaryUnit,
    Infinity,
    /// A power whose exponent is not a whole number.
    Root,
    /// A power whose exponent is a negative number.
    Reciprocal,
    /// A power of anything but a number, with an exponent past the limit.
    HugePower,
    /// A call whose modulus is not a symbol.
    CompoundModulus,
    /// A call that binds a symbol.
    Binder,
    /// A call with the wrong number of arguments.
    Malformed,
}

/// A set of names, in which all that are not a single letter count as one.
#[derive(Clone, Copy, Default)]
pub struct Names(u64);

impl Names {
    const OTHERS: u64 = 1;

    pub fn of(name: &str) -> Self {
        match name.as_bytes() {
            [letter] if letter.is_ascii_alphabetic() => Self(1 << (letter % 64)),
            _ => Self(Self::OTHERS),
        }
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether all are single letters, and so are told apart.
    pub fn is_exact(self) -> bool {
        self.0 & Self::OTHERS == 0
    }

    /// Whether this may have a name that `known` lacks.
    pub fn may_exceed(self, known: Self) -> bool {
        self.0 & (!known.0 | Self::OTHERS) != 0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Contents {
    /// One bit for each function that is called.
    functions: u128,
    /// The symbols, free or bound.
    pub names: Names,
    marks: u16,
}

impl Contents {
    /// What a node is itself, apart from its children.
    pub fn of(node: &Node) -> Self {
        let marked = |mark: Mark, is_so: bool| u16::from(is_so) << mark as u8;
        let mut contents = Self::default();
        match node {
            Node::Symbol(name) => contents.names = Names::of(name),
            Node::Opaque(..) => contents.marks = marked(Mark::Opaque, true),
            Node::ImaginaryUnit => contents.marks = marked(Mark::ImaginaryUnit, true),
            Node::Infinity => contents.marks = marked(Mark::Infinity, true),
            Node::Power(base, exponent) => {
                let number = exponent.as_number();
                contents.marks =
                    marked(Mark::HugePower, base.as_number().is_none() && is_huge(exponent))
                        | marked(Mark::Root, !number.is_some_and(|number| number.is_integer()))
                        | marked(
                            Mark::Reciprocal,
                            number.is_some_and(num_traits::Signed::is_negative),
                        );
            }
            Node::Call(function, arguments) => {
                contents.functions = 1 << *function as u32;
                let modulus = arguments.last().filter(|_| function.takes_modulus());
                contents.marks = marked(Mark::Binder, function.binds_symbol())
                    | marked(
                        Mark::CompoundModulus,
                        modulus.is_some_and(|k| k.as_symbol().is_none()),
                    )
                    | marked(Mark::Malformed, function.arity() != arguments.len());
            }
            _ => {}
        }
        contents
    }

    pub fn include(&mut self, other: &Self) {
        self.functions |= other.functions;
        self.names = self.names.with(other.names);
        self.marks |= other.marks;
    }
}

fn is_huge(exponent: &Expr) -> bool {
    let most = limits::EXPONENT.unsigned_abs();
    match (exponent.as_integer(), exponent.as_number()) {
        (Some(whole), _) => whole.unsigned_abs() > most,
        (_, Some(ratio)) if ratio.numer().bits() > most.ilog2().into() => {
            *ratio.numer().magnitude() > ratio.denom().magnitude() * most
        }
        _ => false,
    }
}

impl Expr {
    /// Whether any part is of this kind.
    pub(crate) fn has(&self, mark: Mark) -> bool {
        self.0.contents.marks >> mark as u8 & 1 == 1
    }

    pub(super) fn names(&self) -> Names {
        self.0.contents.names
    }

    pub(crate) fn has_call(&self) -> bool {
        self.0.contents.functions != 0
    }

    /// Whether any function that is called passes the test.
    pub(crate) fn calls(&self, test: impl Fn(Function) -> bool) -> bool {
        self.calls_any(&test)
    }

    fn calls_any(&self, test: &dyn Fn(Function) -> bool) -> bool {
        let mut rest = self.0.contents.functions;
        while rest != 0 && !test(Function::ALL[rest.trailing_zeros() as usize]) {
            rest &= rest - 1;
        }
        rest != 0
    }
}
