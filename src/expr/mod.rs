//! The public syntax tree.

mod build;
mod contents;
mod function;
mod jacobi;
pub(crate) mod properties;
mod walk;

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use contents::Contents;
pub(crate) use contents::Mark;
pub use function::Function;
pub(crate) use jacobi::{Jacobi, Letter};
pub(crate) use properties::Family;

use crate::limits;

/// An immutable expression. Cloning is cheap, and it may be shared between threads.
///
/// The constructors flatten sums and products and fold numbers, and do nothing else.
#[derive(Clone)]
pub struct Expr(Arc<Measured>);

struct Measured {
    node: Node,
    depth: u32,
    nodes: u32,
    contents: Contents,
    /// The value of a whole number that fits.
    whole: Option<i64>,
}

/// The top of an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// An exact rational number.
    Number(BigRational),
    /// A variable or a symbolic constant. Any text is a valid name.
    Symbol(Arc<str>),
    /// The number π.
    Pi,
    /// The imaginary unit.
    ImaginaryUnit,
    /// Two or more terms, none of them a sum.
    Sum(Vec<Expr>),
    /// Two or more factors: a number first, if any, and reciprocals last.
    Product(Vec<Expr>),
    /// The principal value of a base to an exponent. Quotients and roots are powers.
    Power(Expr, Expr),
    /// A known function and its arguments.
    Call(Function, Vec<Expr>),
    /// A host's own function and its arguments: a constant that comes back untouched.
    Opaque(Arc<str>, Vec<Expr>),
    /// Positive infinity. It, or its negative, may be a limit of integration and nothing else.
    Infinity,
    /// Catalan's constant, 1 − 1/3² + 1/5² − ….
    Catalan,
}

impl Expr {
    fn new(node: Node) -> Self {
        let (mut depth, mut nodes, mut contents) = (0, 1u32, Contents::of(&node));
        node.children().for_each(|child| {
            depth = depth.max(child.0.depth);
            nodes = nodes.saturating_add(child.0.nodes);
            contents.include(&child.0.contents);
        });
        let whole = match &node {
            Node::Number(value) if value.is_integer() => value.numer().to_i64(),
            _ => None,
        };
        Self(Arc::new(Measured { node, depth: depth + 1, nodes, contents, whole }))
    }

    /// The top node, to match on.
    pub fn node(&self) -> &Node {
        &self.0.node
    }

    /// Whether the two are one node in memory.
    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn depth(&self) -> u32 {
        self.0.depth
    }

    pub(crate) fn node_count(&self) -> u32 {
        self.0.nodes
    }
}

impl Node {
    #[inline]
    fn children(&self) -> impl Iterator<Item = &Expr> {
        let (list, last): (&[Expr], _) = match self {
            Self::Sum(list) | Self::Product(list) => (list, None),
            Self::Call(_, list) | Self::Opaque(_, list) => (list, None),
            Self::Power(base, exponent) => (std::slice::from_ref(base), Some(exponent)),
            _ => (&[], None),
        };
        list.iter().chain(last)
    }
}

impl Expr {
    fn has_equal_node(&self, other: &Self) -> bool {
        match (self.node(), other.node()) {
            // Both are in lowest terms; `Ratio`'s own comparison divides.
            (Node::Number(a), Node::Number(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (a, b) => a == b,
        }
    }
}

impl PartialEq for Expr {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.is_shared_with(other) || (self.0.nodes == other.0.nodes && self.has_equal_node(other))
    }
}

impl Eq for Expr {}

impl std::hash::Hash for Expr {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.node().hash(state);
    }
}

/// A host may build a tree too deep to drop recursively.
impl Drop for Measured {
    fn drop(&mut self) {
        if self.depth <= limits::TREE_DEPTH {
            return;
        }
        let mut pending = vec![std::mem::replace(&mut self.node, Node::Pi)];
        while let Some(node) = pending.pop() {
            let children: Vec<Expr> = node.children().cloned().collect();
            drop(node);
            for mut last in children.into_iter().filter_map(|child| Arc::into_inner(child.0)) {
                last.depth = 0;
                pending.push(std::mem::replace(&mut last.node, Node::Pi));
            }
        }
    }
}
