//! Parts of a tree that only seem to vary, such as sn² + cn² or u − u.

use super::{Field, Settings};
use crate::expr::{Expr, Node};
use crate::facts::{Facts, Trial};

/// The tree with its value for each operand of a call or a power that only seems to vary.
pub fn with_constants_shown(facts: &Facts, tree: &Expr, variable: &str) -> Expr {
    if !tree.depends_on(variable) || tree.bound_symbol().is_some() {
        return tree.clone();
    }
    let constant = |operand: &Expr| {
        let read = || {
            let mut field =
                Field::new(facts, Some(variable), &[operand], Settings::AS_WRITTEN).ok()?;
            let value = field.read(operand).ok()?.reduced();
            (!field.varies(&value)).then(|| field.tree(&value))
        };
        match facts.trial(read, |value, log| value.is_some() && !facts.has_taken_from_point(log)) {
            Trial::Kept(value) => value,
            Trial::Undone(_) => None,
        }
    };
    let has_operands = matches!(tree.node(), Node::Call(..) | Node::Power(..));
    tree.map_children(|child| {
        (has_operands && child.depends_on(variable) && child.as_symbol().is_none())
            .then(|| constant(child))
            .flatten()
            .unwrap_or_else(|| with_constants_shown(facts, child, variable))
    })
}
