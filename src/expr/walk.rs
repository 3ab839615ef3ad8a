//! Questions about a tree, and rewriting.

use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::contents::Names;
use super::{Expr, Function, Mark, Node};
use crate::error::{Error, Result};
use crate::limits;

impl Expr {
    pub(crate) fn as_number(&self) -> Option<&BigRational> {
        if let Node::Number(value) = self.node() { Some(value) } else { None }
    }

    pub(crate) fn as_integer(&self) -> Option<i64> {
        self.0.whole
    }

    pub(crate) fn is_integer(&self, value: i64) -> bool {
        self.as_integer() == Some(value)
    }

    pub(crate) fn as_symbol(&self) -> Option<&str> {
        if let Node::Symbol(name) = self.node() { Some(name) } else { None }
    }

    pub(crate) fn as_call(&self) -> Option<(Function, &[Self])> {
        if let Node::Call(function, arguments) = self.node() {
            Some((*function, arguments))
        } else {
            None
        }
    }

    /// One of the twelve, or a circular or hyperbolic function as one, with its argument and modulus.
    pub(crate) fn as_quotient(&self) -> Option<(super::Jacobi, &Self, Self)> {
        let (function, arguments) = self.as_call()?;
        match (function.jacobi(), function.as_degenerate()) {
            (Some(jacobi), _) => Some((jacobi, arguments.first()?, arguments.get(1)?.clone())),
            (_, degenerate) => degenerate
                .zip(arguments.first())
                .map(|((jacobi, k), argument)| (jacobi, argument, Self::integer(k as i64))),
        }
    }

    /// The argument and the modulus of a function that takes both.
    pub(crate) fn argument_and_modulus(&self) -> Option<(&Self, &Self)> {
        let (_, arguments) = self.as_call().filter(|(function, _)| function.takes_argument())?;
        Some((arguments.first()?, arguments.last()?))
    }

    /// The modulus of a call, if it has one and that holds the variable.
    pub(crate) fn varying_modulus(&self, variable: &str) -> Option<&Self> {
        let (_, arguments) = self.as_call().filter(|(function, _)| function.takes_modulus())?;
        arguments.last().filter(|modulus| modulus.depends_on(variable))
    }

    /// The outermost call whose modulus holds the variable.
    pub(crate) fn call_in_modulus(&self, variable: &str) -> Option<&Self> {
        self.find_call(&|part| part.varying_modulus(variable).is_some())
    }

    pub(crate) fn terms(&self) -> &[Self] {
        if let Node::Sum(terms) = self.node() { terms } else { std::slice::from_ref(self) }
    }

    pub(crate) fn factors(&self) -> &[Self] {
        if let Node::Product(factors) = self.node() { factors } else { std::slice::from_ref(self) }
    }

    /// The terms, with each product opened up whose only factor that `matters` is a sum.
    pub(crate) fn distributed(&self, matters: &dyn Fn(&Self) -> bool) -> Vec<Self> {
        let mut terms = Vec::new();
        for term in self.terms() {
            let (main, others): (Vec<&Self>, Vec<&Self>) =
                term.factors().iter().partition(|factor| matters(factor));
            match main[..] {
                [sum] if sum.terms().len() > 1 => {
                    terms.extend(sum.distributed(matters).into_iter().map(|inner| {
                        Self::product(others.iter().copied().cloned().chain([inner]))
                    }));
                }
                _ => terms.push(term.clone()),
            }
        }
        terms
    }

    /// Whether this is a power with a negative number for its exponent.
    pub(crate) fn is_reciprocal(&self) -> bool {
        matches!(self.node(), Node::Power(_, exponent) if exponent.is_negative_number())
    }

    pub(crate) fn has_minus_sign(&self) -> bool {
        self.factors()[0].is_negative_number()
    }

    fn is_negative_number(&self) -> bool {
        self.as_number().is_some_and(|number| number.numer().is_negative())
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        self.node().children()
    }

    /// Visits every subexpression, children first.
    pub(crate) fn visit<'a>(&'a self, visitor: &mut dyn FnMut(&'a Self)) {
        // Most parts are leaves, which are not worth a call.
        self.children().for_each(|child| {
            if child.depth() == 1 { visitor(child) } else { child.visit(visitor) }
        });
        visitor(self);
    }

    /// The outermost, leftmost subexpression that passes the test.
    pub(crate) fn find(&self, test: &dyn Fn(&Self) -> bool) -> Option<&Self> {
        if test(self) {
            return Some(self);
        }
        self.children().find_map(|child| {
            if child.depth() == 1 { test(child).then_some(child) } else { child.find(test) }
        })
    }

    /// The outermost, leftmost call that passes the test.
    pub(crate) fn find_call(&self, test: &dyn Fn(&Self) -> bool) -> Option<&Self> {
        if self.as_call().is_some() && test(self) {
            return Some(self);
        }
        self.children().filter(|child| child.has_call()).find_map(|child| child.find_call(test))
    }

    /// Visits every call, inner ones first. One that is shared may be visited only once.
    pub(crate) fn visit_calls<'a>(
        &'a self,
        visitor: &mut dyn FnMut(&'a Self, Function, &'a [Self]),
    ) {
        self.visit_new_calls(&mut None, visitor);
    }

    /// Visits at least every call and every part of one kind.
    pub(crate) fn visit_calls_and<'a>(&'a self, mark: Mark, visitor: &mut dyn FnMut(&'a Self)) {
        if self.has(mark) {
            self.visit(visitor)
        } else {
            self.visit_calls(&mut |call, _, _| visitor(call))
        }
    }

    fn visit_new_calls<'a>(
        &'a self,
        last_plain: &mut Option<&'a Self>,
        visitor: &mut dyn FnMut(&'a Self, Function, &'a [Self]),
    ) {
        self.children().for_each(|child| {
            if child.has_call() && !last_plain.is_some_and(|last| last.is_shared_with(child)) {
                child.visit_new_calls(last_plain, visitor);
            }
        });
        if let Some((function, arguments)) = self.as_call() {
            if !arguments.iter().any(Self::has_call) {
                *last_plain = Some(self);
            }
            visitor(self, function, arguments);
        }
    }

    /// The outermost, leftmost part that passes a test which only parts of one kind can pass.
    pub(crate) fn find_marked(&self, mark: Mark, test: &dyn Fn(&Self) -> bool) -> Option<&Self> {
        if !self.has(mark) {
            return None;
        }
        if test(self) {
            Some(self)
        } else {
            self.children().find_map(|child| child.find_marked(mark, test))
        }
    }

    /// The symbol that this call binds, such as the z of `rootsum(p,z,f)`.
    pub(crate) fn bound_symbol(&self) -> Option<&str> {
        let (_, arguments) = self.as_call().filter(|(function, _)| function.binds_symbol())?;
        arguments.get(1)?.as_symbol()
    }

    fn binds(&self, name: &str) -> bool {
        self.bound_symbol() == Some(name)
    }

    pub(crate) fn depends_on(&self, name: &str) -> bool {
        let wanted = Names::of(name);
        match self.node() {
            _ if !self.names().meets(wanted) => false,
            _ if wanted.is_exact() && !self.has(Mark::Binder) => true,
            Node::Symbol(symbol) => &**symbol == name,
            _ => !self.binds(name) && self.children().any(|child| child.depends_on(name)),
        }
    }

    /// Whether it holds no free symbol and no host's constant.
    pub(crate) fn is_numeric(&self) -> bool {
        (self.names().is_empty() && !self.has(Mark::Opaque))
            || (self.has(Mark::Binder) && self.symbols().is_empty())
    }

    pub(crate) fn has_imaginary_unit(&self) -> bool {
        self.has(Mark::ImaginaryUnit)
    }

    /// Whether it is built from symbols and numbers by arithmetic and the twelve alone.
    pub(crate) fn is_plainly_real(&self) -> bool {
        !self.has(Mark::Root)
            && !self.has(Mark::ImaginaryUnit)
            && !self
                .calls(|function| function.jacobi().is_none() && function.as_degenerate().is_none())
    }

    /// The base and the exponent, which is 1 for anything but a power.
    pub(crate) fn as_power(&self) -> (&Self, Self) {
        if let Node::Power(base, exponent) = self.node() {
            (base, exponent.clone())
        } else {
            (self, Self::integer(1))
        }
    }

    /// Whether this is a power whose exponent is not a whole number.
    pub(crate) fn is_root(&self) -> bool {
        matches!(self.node(), Node::Power(_, exponent) if !exponent.as_number().is_some_and(BigRational::is_integer))
    }

    /// The names of the free symbols, in order of first appearance.
    pub(crate) fn symbols(&self) -> Vec<&str> {
        self.free_symbols().into_iter().filter_map(Self::as_symbol).collect()
    }

    /// The free symbols themselves.
    pub(crate) fn free_symbols(&self) -> Vec<&Self> {
        let mut found = Vec::with_capacity(4);
        self.gather_symbols(&mut found, &mut Names::default());
        if self.has(Mark::Binder) {
            found.retain(|symbol| symbol.as_symbol().is_some_and(|name| self.depends_on(name)));
        }
        found
    }

    fn gather_symbols<'a>(&'a self, found: &mut Vec<&'a Self>, known: &mut Names) {
        if self.as_symbol().is_some() && !found.contains(&self) {
            found.push(self);
            *known = known.with(self.names());
        }
        self.children().for_each(|child| {
            if child.names().may_exceed(*known) {
                child.gather_symbols(found, known);
            }
        });
    }

    /// A symbol that occurs in none of `taken`: one of `preferred` if possible.
    pub(crate) fn fresh_symbol(taken: &[&Self], preferred: &[&str]) -> Self {
        let numbered = (1..).map(|n| format!("{}{n}", preferred[0]));
        let mut names = preferred.iter().map(|&name| name.to_owned()).chain(numbered);
        let is_unused = |name: &String| {
            taken.iter().all(|tree| tree.find(&|part| part.as_symbol() == Some(name)).is_none())
        };
        Self::symbol(&names.find(is_unused).expect("there are endless names"))
    }

    /// The free symbols of several trees, in order of first appearance.
    pub(crate) fn symbols_of<'a>(trees: &[&'a Self]) -> Vec<&'a str> {
        let mut names = Vec::new();
        for name in trees.iter().flat_map(|tree| tree.symbols()) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    pub(crate) fn map_children(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        self.with_children(&mut change)
    }

    fn with_children(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        crate::budget::spend(20);
        match self.node() {
            Node::Sum(terms) => Self::sum(terms.iter().map(change)),
            Node::Product(factors) => Self::product(factors.iter().map(change)),
            Node::Power(base, exponent) => change(base).pow(change(exponent)),
            Node::Call(function, arguments) => Self::call(*function, arguments.iter().map(change)),
            Node::Opaque(name, arguments) => Self::opaque(name, arguments.iter().map(change)),
            _ => self.clone(),
        }
    }

    /// Replaces the outermost subexpressions for which `rule` has a replacement.
    pub(crate) fn replace(&self, rule: &dyn Fn(&Self) -> Option<Self>) -> Self {
        rule(self).unwrap_or_else(|| self.map_children(|child| child.replace(rule)))
    }

    /// Applies `rule` to every subexpression, children first.
    pub(crate) fn rewrite(&self, rule: &dyn Fn(&Self) -> Option<Self>) -> Self {
        let inner = self.map_children(|child| child.rewrite(rule));
        rule(&inner).unwrap_or(inner)
    }

    /// Puts values in place of symbols, all at once.
    pub fn substitute(&self, values: &[(&str, Self)]) -> Self {
        if self.depth() > 2 * limits::TREE_DEPTH {
            return self.clone();
        }
        self.replace(&|e| match e.node() {
            Node::Symbol(name) => {
                values.iter().find(|(symbol, _)| *symbol == &**name).map(|(_, value)| value.clone())
            }
            Node::Call(..) => {
                let bound = e.bound_symbol()?;
                let mut inner: Vec<_> =
                    values.iter().filter(|(symbol, _)| *symbol != bound).cloned().collect();
                if inner.iter().any(|(_, value)| value.depends_on(bound)) {
                    let taken: Vec<&Self> =
                        inner.iter().map(|(_, value)| value).chain([e]).collect();
                    let renamed = Self::fresh_symbol(&taken, &[bound]);
                    inner.push((bound, renamed));
                }
                Some(e.map_children(|child| child.substitute(&inner)))
            }
            _ => None,
        })
    }

    /// The number of names, numbers and operators in the plain text.
    pub(crate) fn size(&self) -> usize {
        self.unsigned_size() + usize::from(self.has_minus_sign())
    }

    /// The size without a leading minus, which in a sum takes the place of a plus.
    pub(crate) fn unsigned_size(&self) -> usize {
        match self.node() {
            Node::Number(value) => 1 + 2 * usize::from(!value.is_integer()),
            Node::Symbol(_) | Node::Pi | Node::Catalan | Node::ImaginaryUnit | Node::Infinity => 1,
            Node::Sum(terms) => {
                let first = usize::from(terms[0].has_minus_sign());
                terms.iter().map(Self::unsigned_size).sum::<usize>() + terms.len() - 1 + first
            }
            Node::Product(_) | Node::Power(..) => self.quotient_size(),
            Node::Call(_, arguments) | Node::Opaque(_, arguments) => {
                1 + arguments.iter().map(Self::size).sum::<usize>()
            }
        }
    }

    fn quotient_size(&self) -> usize {
        let (mut size, mut has_numerator) = (0, false);
        for factor in self.factors() {
            let (share, above) = match factor.node() {
                Node::Number(value) => {
                    let above = !value.numer().magnitude().is_one();
                    (2 * usize::from(above) + 2 * usize::from(!value.is_integer()), above)
                }
                Node::Power(base, exponent) => {
                    let raising = match exponent.as_number() {
                        Some(e) if e.numer().magnitude().is_one() && e.is_integer() => 0,
                        Some(e)
                            if e.numer().magnitude().is_one() && e.denom().to_u8() == Some(2) =>
                        {
                            1
                        }
                        Some(_) => 1 + exponent.unsigned_size(),
                        None => 1 + exponent.size(),
                    };
                    (base.size() + raising + 1, !factor.is_reciprocal())
                }
                _ => (factor.size() + 1, true),
            };
            size += share;
            has_numerator |= above;
        }
        if has_numerator { size - 1 } else { size + 1 }
    }

    /// Refuses a tree that is too big to work on, or that calls a function wrongly.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.depth() > limits::TREE_DEPTH {
            return Err(Error::limit(format!(
                "the expression nests deeper than the limit of {} levels",
                limits::TREE_DEPTH
            )));
        }
        if self.node_count() > limits::TREE_NODES {
            return Err(Error::limit(format!(
                "the expression has more than the limit of {} parts",
                limits::TREE_NODES
            )));
        }
        if self.has(Mark::Infinity) {
            return Err(Error::unsupported("infinity is supported only as a limit of integration"));
        }
        if !self.has(Mark::Malformed) && !self.has(Mark::Binder) {
            return Ok(());
        }
        let malformed = |part: &Self| match part.as_call() {
            Some((function, [_, z, _])) if function.binds_symbol() => z.as_symbol().is_none(),
            Some((function, arguments)) => function.arity() != arguments.len(),
            None => false,
        };
        match self.find(&malformed).and_then(Self::as_call) {
            Some((function, [_, _, _])) if function.binds_symbol() => Err(Error::input(format!(
                "the second argument of {} must be a symbol",
                function.name()
            ))),
            Some((function, given)) => Err(Error::input(format!(
                "{} takes {} arguments, not {}",
                function.name(),
                function.arity(),
                given.len()
            ))),
            None => Ok(()),
        }
    }

    /// 1 for infinity and −1 for its negative.
    pub(crate) fn infinite_side(&self) -> Option<i64> {
        match self.factors() {
            [only] if *only.node() == Node::Infinity => Some(1),
            [sign, last] if sign.is_integer(-1) && *last.node() == Node::Infinity => Some(-1),
            _ => None,
        }
    }
}
