//! Proofs of signs and of reality over a whole region. `None` means only that none was found.

use std::cmp::Ordering;

use super::atoms::Kind;
use super::orthant::{Axis, Orthant};
use super::region::{Region, is_short};
use super::sign::Strictness::{self, Strict, Weak};
use super::sign::{Grounds, Proof, Sign};
use crate::algebra::{Factor, Frac, Integer, Poly, Var};
use crate::budget::Allowance;
use crate::expr::properties::{Range, RealWhere, Role};
use crate::expr::{Expr, Function, Letter, Node};
use crate::numeric;

/// Proofs inside proofs: each square root and each function's range adds a level or two.
const MOST_DEPTH: usize = 12;
/// For one proof with all those inside it.
const MOST_WORK: usize = 3_000_000;
const MOST_TERMS: usize = 2_000;
const MOST_TERMS_TO_COMPLETE: usize = 10;

/// Where an atom lies.
enum Extent {
    Signed(Sign, Strictness),
    /// Positive and at most 1.
    Unit,
    /// From −1 to 1.
    Bounded,
    Unbounded,
}

pub fn numeric_sign(constant: &Expr) -> Option<Sign> {
    match numeric::proved_sign(constant)? {
        Ordering::Less => Some(Sign::Negative),
        Ordering::Equal => None,
        Ordering::Greater => Some(Sign::Positive),
    }
}

impl Region {
    fn sign_of_number(&mut self, constant: &Expr) -> Option<Sign> {
        *self.numbers.entry(constant.clone()).or_insert_with(|| numeric_sign(constant))
    }

    /// The sign of a tree, which includes that it is real.
    pub fn sign_of(&mut self, tree: &Expr, strictness: Strictness) -> Option<Proof> {
        if tree.is_numeric()
            && let Some(sign) = self.sign_of_number(tree)
        {
            return Some(Proof::outright(sign));
        }
        if let Some(sign) = super::shortcuts::dominant_sign(tree, strictness) {
            return Some(Proof::outright(sign));
        }
        let grounds = self.reality(tree)?;
        let value = self.atoms.read(tree)?;
        Some(self.prove(&value, strictness)?.resting_on(grounds))
    }

    fn not_negative(&mut self, tree: &Expr) -> Option<Grounds> {
        if tree.is_integer(0) {
            Some(Grounds::NONE)
        } else {
            self.sign_of(tree, Weak)?.if_positive()
        }
    }

    /// The assumptions under which a tree is real wherever it is finite. Symbols are real.
    pub fn reality(&mut self, tree: &Expr) -> Option<Grounds> {
        match tree.node() {
            Node::Number(_) | Node::Symbol(_) | Node::Pi | Node::Catalan | Node::Opaque(..) => {
                Some(Grounds::NONE)
            }
            Node::ImaginaryUnit | Node::Infinity => None,
            Node::Sum(parts) | Node::Product(parts) => {
                parts.iter().try_fold(Grounds::NONE, |all, part| Some(all | self.reality(part)?))
            }
            Node::Power(base, _) if !tree.is_root() => self.reality(base),
            Node::Power(base, exponent) => Some(self.not_negative(base)? | self.reality(exponent)?),
            Node::Call(function, arguments) => {
                self.reality_of_call(*function, arguments).or_else(|| {
                    (tree.is_numeric() && numeric::is_proved_real(tree)).then_some(Grounds::NONE)
                })
            }
        }
    }

    fn reality_of_call(&mut self, function: Function, arguments: &[Expr]) -> Option<Grounds> {
        let (properties, mut grounds) = (function.properties(), Grounds::NONE);
        if let (Some(jacobi), [x, k]) = (function.inverted(), arguments) {
            let mut bounds = crate::rules::range_bounds(jacobi, x, k).into_iter();
            return bounds
                .try_fold(self.reality(x)?, |all, bound| Some(all | self.not_negative(&bound)?));
        }
        let room = |value: &Expr| Expr::integer(1) - value.powi(2);
        for (at, (argument, role)) in arguments.iter().zip(properties.roles).enumerate() {
            grounds = grounds
                | match (properties.real, role) {
                    (RealWhere::ForComplexToo, _) => Grounds::NONE,
                    (RealWhere::Unknown, _) => return None,
                    (RealWhere::ModulusBelowOne, Role::Modulus) | (RealWhere::InsideUnit, _) => {
                        self.not_negative(&room(argument))?
                            | self.reality_of_square(argument, *role)?
                    }
                    (_, Role::Modulus) => self.reality(&argument.powi(2))?,
                    (RealWhere::PositiveValues, Role::Value) => self.not_negative(argument)?,
                    (RealWhere::PositiveFirst, _) if at == 0 => self.not_negative(argument)?,
                    (RealWhere::OutsideUnit, _) => self.not_negative(&-room(argument))?,
                    (RealWhere::AboveOne, _) => {
                        self.not_negative(&(argument.clone() - Expr::integer(1)))?
                    }
                    _ => self.reality(argument)?,
                };
        }
        Some(grounds)
    }

    fn reality_of_square(&mut self, argument: &Expr, role: Role) -> Option<Grounds> {
        if role == Role::Modulus { Some(Grounds::NONE) } else { self.reality(argument) }
    }

    pub fn prove(&mut self, value: &Frac, strictness: Strictness) -> Option<Proof> {
        if self.depth == 0 {
            self.allowance = Some(Allowance::of(MOST_WORK));
        }
        if value.is_zero() || self.depth > MOST_DEPTH || self.is_out_of_work() {
            return None;
        }
        self.depth += 1;
        let proof = self.prove_product(value, strictness).or_else(|| {
            let factored = value.factor_where(|factor, _| is_short(factor));
            (!factored.same_shape(value)).then(|| self.prove_product(&factored, strictness))?
        });
        self.depth -= 1;
        proof
    }

    fn is_out_of_work(&self) -> bool {
        self.allowance.is_some_and(|allowance| allowance.is_spent())
    }

    fn prove_product(&mut self, value: &Frac, strictness: Strictness) -> Option<Proof> {
        let (mut proof, mut open) = (Proof::outright(Sign::of_scale(value)), Vec::new());
        for (part, exponent) in self.atoms.ring.parts(value) {
            // A denominator is not zero wherever there is a value at all.
            let needed = if exponent < 0 { Weak } else { strictness };
            let nonzero = self
                .nonzero
                .iter()
                .find(|(prime, _)| prime.same_shape(&part))
                .map(|(_, grounds)| *grounds);
            if exponent % 2 == 0 && needed == Weak {
                continue;
            }
            match (self.prove_part(&part, needed), nonzero) {
                (Some(found), _) => proof = proof * found.pow(exponent),
                (None, Some(grounds)) if exponent % 2 == 0 => proof = proof.resting_on(grounds),
                (None, Some(grounds)) if needed == Strict => match self.prove_part(&part, Weak) {
                    Some(found) => proof = proof * found.resting_on(grounds),
                    None => open.push(part),
                },
                (None, _) if exponent % 2 == 0 => return None,
                (None, _) => open.push(part),
            }
        }
        for known in
            self.known.iter().filter(|known| known.strictness == Strict || strictness == Weak)
        {
            let is_open = |prime: &Frac| open.iter().any(|part| part.same_shape(prime));
            if !known.primes.is_empty() && known.primes.iter().all(is_open) {
                open.retain(|part| !known.primes.iter().any(|prime| prime.same_shape(part)));
                proof = proof * known.proof;
            }
        }
        open.is_empty().then_some(proof)
    }

    /// For one variable or one polynomial.
    fn prove_part(&mut self, part: &Frac, strictness: Strictness) -> Option<Proof> {
        if let Some(var) = part.as_var() {
            return self.prove_variable(var, strictness);
        }
        let (factor, key) = (&part.factors()[0].factor, (self.first_quarter.clone(), strictness));
        if let Some(&proof) = self.proofs.get(&key).and_then(|proofs| proofs.get(factor)) {
            return proof;
        }
        let proof =
            self.assumed(part, strictness).or_else(|| self.prove_factor(factor, strictness));
        // Deep down, a failure may be only for want of depth.
        if proof.is_some() || self.depth <= MOST_DEPTH / 2 {
            self.proofs.entry(key).or_default().insert(factor.clone(), proof);
        }
        proof
    }

    /// The sign of a prime that an assumption states by itself.
    fn assumed(&self, prime: &Frac, strictness: Strictness) -> Option<Proof> {
        let is_enough =
            |known: &&super::region::Known| known.strictness == Strict || strictness == Weak;
        let known = self
            .known
            .iter()
            .filter(is_enough)
            .find(|known| matches!(&known.primes[..], [only] if only.same_shape(prime)))?;
        Some(known.proof)
    }

    fn prove_variable(&mut self, var: Var, strictness: Strictness) -> Option<Proof> {
        let value = self.atoms.ring.var(var);
        if let Some(proof) = self.assumed(&value, strictness) {
            return Some(proof);
        }
        if self.bindings.iter().any(|binding| binding.var == var) {
            let (image, grounds) = self.image(&value)?;
            return Some(self.prove(&image, strictness)?.resting_on(grounds));
        }
        match self.extent(var) {
            (Extent::Signed(sign, known), grounds) if known == Strict || strictness == Weak => {
                Some(Proof { sign, grounds })
            }
            (Extent::Unit, grounds) => Some(Proof { sign: Sign::Positive, grounds }),
            _ => None,
        }
    }

    fn prove_factor(&mut self, factor: &Factor, strictness: Strictness) -> Option<Proof> {
        let (poly, value) = (factor.poly(), self.atoms.ring.factor(factor, 1));
        if factor.degrees().vars().all(|var| matches!(self.atoms.list[var].kind, Kind::Number)) {
            return self.sign_of_number(&Expr::sum(self.atoms.terms(poly))).map(Proof::outright);
        }
        if poly.len() > MOST_TERMS {
            return None;
        }
        if !self.bindings.iter().any(|binding| factor.degrees().exponent(binding.var) > 0) {
            return self
                .on_orthant(poly, strictness)
                .or_else(|| self.by_last_root(&value, strictness))
                .or_else(|| self.by_discriminant(&value, strictness));
        }
        // What holds for all values needs no assumption.
        let is_even = factor
            .degrees()
            .vars()
            .all(|var| !matches!(self.atoms.list[var].kind, Kind::Symbol) || poly.is_even(var));
        if is_even && let Some(proof) = self.on_orthant(poly, strictness) {
            return Some(proof);
        }
        let (image, grounds) = self.image(&value)?;
        let proof = self.prove(&image, strictness).map(|proof| proof.resting_on(grounds));
        proof
            .or_else(|| self.by_last_root(&value, strictness))
            .or_else(|| self.by_discriminant(&value, strictness))
    }

    /// A quadratic in a symbol, with no real root, has the sign of its leading coefficient.
    fn by_discriminant(&mut self, value: &Frac, strictness: Strictness) -> Option<Proof> {
        let is_small = |value: &Frac| {
            let poly = value.numerator();
            poly.len() <= MOST_TERMS_TO_COMPLETE
                && poly.terms().iter().all(|term| term.monomial.total_degree() <= 4)
                && !self.atoms.ring.holds_root(value)
        };
        let is_quadratic = |&var: &Var| {
            matches!(self.atoms.list[var].kind, Kind::Symbol)
                && value.degree(var) == 2
                && !value.numerator().is_even(var)
        };
        let var = value
            .support()
            .iter()
            .find(is_quadratic)
            .filter(|_| self.depth <= 2 && is_small(value))?;
        let [c, b, a] = &value.coefficients(var)[..] else { return None };
        let lead = self.prove(a, Strict)?;
        let room = self.prove(&(Frac::from(4) * a * c - b * b).reduced(), strictness)?;
        Some(lead.resting_on(room.if_positive()?))
    }

    /// Treats the atoms as independent, each anywhere in its extent.
    fn on_orthant(&mut self, poly: &Poly, strictness: Strictness) -> Option<Proof> {
        let mut orthant = Orthant { poly: poly.clone(), axes: Vec::new() };
        let (mut grounds, mut two_sided) = (Grounds::NONE, Vec::new());
        for var in poly.degrees().vars() {
            let axis = |reaches_zero| Axis { var, reaches_zero, infinity: None };
            if matches!(self.atoms.list[var].kind, Kind::Number) {
                continue;
            }
            let (extent, used) = self.extent(var);
            grounds = grounds | used | self.raise_above_half_pi(&mut orthant, var);
            match extent {
                Extent::Signed(sign, known) => {
                    orthant.poly = if sign == Sign::Negative {
                        orthant.poly.mirror(var)
                    } else {
                        orthant.poly
                    };
                    orthant.axes.push(axis(known == Weak));
                }
                Extent::Unit => {
                    orthant.add_unit(var);
                    // 0 is not reached, and 1 is not on an open quarter period.
                    let is_open = self.first_quarter.is_some() && self.is_on_first_quarter(var);
                    orthant.axes.last_mut().into_iter().for_each(|last| *last = axis(!is_open));
                }
                Extent::Bounded => orthant.add_bounded(var),
                Extent::Unbounded if poly.degree(var) % 2 == 1 || two_sided.len() > 3 => {
                    return None;
                }
                Extent::Unbounded => {
                    two_sided.extend((!poly.is_even(var)).then_some(var));
                    orthant.axes.push(axis(true));
                }
            }
        }
        let mut of_coefficient = |coefficient: &Poly| match coefficient.terms() {
            [term] if term.monomial.is_one() => {
                Some(if term.coefficient.is_negative() { Sign::Negative } else { Sign::Positive })
            }
            _ if self.is_out_of_work() => None,
            _ => self.sign_of_number(&Expr::sum(self.atoms.terms(coefficient))),
        };
        let sign = orthant.sign(strictness, &mut of_coefficient)?;
        for mirrored in 1..1usize << two_sided.len() {
            let chosen = two_sided.iter().enumerate().filter(|(at, _)| mirrored >> at & 1 == 1);
            let poly = chosen.fold(orthant.poly.clone(), |poly, (_, &var)| poly.mirror(var));
            (Orthant { poly, axes: orthant.axes.clone() }.sign(strictness, &mut of_coefficient)?
                == sign)
                .then_some(())?;
        }
        Some(Proof { sign, grounds })
    }

    /// K is above 3/2 for a real modulus, so it is written as 3/2 plus a positive variable.
    fn raise_above_half_pi(&mut self, orthant: &mut Orthant, var: Var) -> Grounds {
        let tree = self.atoms.list[var].tree.clone();
        let Some((Function::EllipticK, [k])) = tree.as_call() else { return Grounds::NONE };
        let Some(grounds) = self.not_negative(&k.powi(2)) else { return Grounds::NONE };
        let degree = orthant.poly.degree(var);
        let doubled = (0..).zip(orthant.poly.coefficients(var)).map(|(power, coefficient)| {
            coefficient.scaled(&Integer::new(2).pow((degree - power).into()))
        });
        orthant.poly = Poly::from_coefficients(var, doubled)
            .compose(var, &(Poly::var(var) + Poly::constant(Integer::new(3))));
        grounds
    }

    /// The sign of a + b·r for a square root r: that of both terms, or of the larger.
    fn by_last_root(&mut self, value: &Frac, strictness: Strictness) -> Option<Proof> {
        let var =
            value.support().iter().filter(|&var| self.atoms.ring.root(var).is_some()).last()?;
        let [a, b] = &value.coefficients(var)[..] else { return None };
        let other = b * self.atoms.ring.var(var);
        let (first, second) = (self.prove(a, Weak), self.prove(&other, Weak));
        if let Some((first, second)) =
            first.zip(second).filter(|(first, second)| first.sign == second.sign)
        {
            let leading = match strictness {
                Weak => first,
                Strict => self
                    .prove(&(a.pow(2) + other.pow(2)).reduced(), Strict)
                    .or_else(|| self.prove(a, Strict))
                    .or_else(|| self.prove(&other, Strict))?,
            };
            return Some(first.resting_on(second.grounds | leading.grounds));
        }
        first.or(second)?;
        let excess = self.prove(&(a.pow(2) - other.pow(2)).reduced(), strictness)?;
        Some(if excess.sign == Sign::Positive { first } else { second }?.resting_on(excess.grounds))
    }

    fn is_on_first_quarter(&self, var: Var) -> bool {
        let Kind::Letter { argument, .. } = &self.atoms.list[var].kind else { return false };
        self.first_quarter
            .as_ref()
            .is_some_and(|moving| argument.find(&|part| part == moving).is_some())
    }

    fn extent(&mut self, var: Var) -> (Extent, Grounds) {
        let (tree, kind) = (self.atoms.list[var].tree.clone(), self.atoms.list[var].kind.clone());
        let outright = |extent| (extent, Grounds::NONE);
        let positive = |strictness| Extent::Signed(Sign::Positive, strictness);
        let assumed = self.assumed(&self.atoms.ring.var(var), Strict);
        match kind {
            Kind::Slack(strictness) => outright(positive(strictness)),
            Kind::Number => outright(
                self.sign_of_number(&tree)
                    .map_or(Extent::Unbounded, |sign| Extent::Signed(sign, Strict)),
            ),
            Kind::Symbol => outright(Extent::Unbounded),
            Kind::Letter { letter, argument, m } => {
                self.extent_of_letter(var, letter, &argument, &m)
            }
            Kind::Power(base) => self
                .prove(&base, Strict)
                .map_or(outright(positive(Weak)), |proof| (positive(Strict), proof.grounds)),
            Kind::Call(function) => match (assumed, function.properties().range) {
                (Some(proof), _) => (Extent::Signed(proof.sign, Strict), proof.grounds),
                (_, Range::Positive) => outright(positive(Strict)),
                (_, Range::NotNegative) => outright(positive(Weak)),
                (_, Range::Bounded) => outright(Extent::Bounded),
                (_, Range::Any) => {
                    self.like_its_argument(&tree).map_or(outright(Extent::Unbounded), |proof| {
                        (Extent::Signed(proof.sign, Strict), proof.grounds)
                    })
                }
            },
        }
    }

    /// The sign of a call that increases through 0 where its argument is 0 or, for log, 1.
    fn like_its_argument(&mut self, call: &Expr) -> Option<Proof> {
        use Function::{Asin, Asinh, Atan, Atanh, Epsilon, LegendreE, LegendreF, Log};
        match call.as_call()? {
            (Log, [x]) => self.sign_of(&(x.clone() - Expr::integer(1)), Strict),
            (Asin | Asinh | Atan | Atanh | Epsilon | LegendreE | LegendreF, [x, ..]) => {
                self.sign_of(x, Strict)
            }
            _ => None,
        }
    }

    fn extent_of_letter(
        &mut self,
        var: Var,
        letter: Letter,
        argument: &Expr,
        m: &Expr,
    ) -> (Extent, Grounds) {
        let below_one = if letter == Letter::S {
            None
        } else if m.is_integer(1) {
            Some(Proof::outright(Sign::Negative))
        } else {
            self.sign_of(&(Expr::integer(1) - m.clone()), Strict)
        };
        let is_positive = match (letter, below_one) {
            _ if self.is_on_first_quarter(var) => Some(Grounds::NONE),
            (Letter::D, Some(proof)) if proof.sign == Sign::Positive => Some(proof.grounds),
            (Letter::C, Some(proof)) if proof.sign == Sign::Negative => Some(proof.grounds),
            _ => self
                .assumed(&self.atoms.ring.var(var), Strict)
                .and_then(Proof::if_positive)
                .or_else(|| self.before_first_zero(letter, argument, m)),
        };
        let is_bounded =
            if letter == Letter::D { self.not_negative(m) } else { Some(Grounds::NONE) };
        match (is_positive, is_bounded) {
            (Some(positive), Some(bounded)) => (Extent::Unit, positive | bounded),
            (Some(positive), None) => (Extent::Signed(Sign::Positive, Strict), positive),
            (None, Some(bounded)) => (Extent::Bounded, bounded),
            (None, None) => (Extent::Unbounded, Grounds::NONE),
        }
    }

    /// sn is positive from 0 to 2K, and cn from −K to K. For k > 1, dn takes the place of cn, and
    /// K(1/k)/k that of K.
    fn before_first_zero(&mut self, letter: Letter, argument: &Expr, m: &Expr) -> Option<Grounds> {
        let value = self.atoms.read(argument)?;
        if !(argument.is_numeric()
            || self.bindings.iter().any(|binding| value.support().contains(binding.var)))
        {
            return None;
        }
        let mut positive = |tree: Expr| self.sign_of(&tree, Strict)?.if_positive();
        if m.is_integer(1) {
            return positive(argument.clone());
        }
        let large = positive(m.clone() - Expr::integer(1));
        let quarter_for =
            |m: &Expr| Expr::call(Function::EllipticK, [Expr::modulus_of_parameter(m)]);
        let quarter = match large {
            Some(_) => quarter_for(&m.reciprocal()) / m.sqrt(),
            None if letter == Letter::D => return None,
            None if m.is_integer(0) => Expr::pi() / Expr::integer(2),
            None => quarter_for(m),
        };
        let (low, high) = if letter == Letter::S {
            (Expr::integer(0), Expr::integer(2) * quarter)
        } else {
            (-quarter.clone(), quarter)
        };
        let inside = positive(argument.clone() - low)? | positive(high - argument.clone())?;
        Some(inside | large.unwrap_or_default())
    }
}
