//! Algebraic constants and radicands, for integrands in square roots.
//!
//! With [`Settings::split_roots`](super::Settings), a root is a product of roots of primes, each
//! made positive. So √(a·b) and √a·√b are one value, in the regime that is logged.

use std::rc::Rc;

use super::{Field, Meaning, Radicands, Triple};
use crate::algebra::{Divisor, Frac, Inversion, Rational, Var, VarSet, exact_root, small_factors};
use crate::error::{Error, Result};
use crate::expr::{Expr, Family, Function, Jacobi, Mark};
use crate::facts::{Log, Regime, Sign};

impl Field {
    /// None unless roots are split, and the sign of every prime can be decided.
    pub(super) fn power_of_primes(&mut self, base: &Frac, exponent: &Frac) -> Result<Option<Frac>> {
        let Some(exponent) = exponent.as_rational().filter(|_| self.settings.split_roots) else {
            return Ok(None);
        };
        let (number, mut primes) = self.primes_in_base(base);
        let (mut sign, mut switches) = (Sign::of_scale(&number), Frac::one());
        for (prime, count) in &mut primes {
            let total = Frac::from(exponent * Rational::from(*count));
            // An even power is the same for either sign.
            if *count % 2 != 0 || total.as_integer().is_none_or(|total| total % 2 != 0) {
                if *count % 2 == 0
                    && total.as_integer().is_some()
                    && self.settings.expand_signs
                    && self.varies(prime)
                    && self.sign(prime).is_none()
                {
                    switches = switches * self.switch(prime);
                    continue;
                }
                let Some(side) = self.sign(prime).or_else(|| self.decide(prime)) else {
                    return Ok(None);
                };
                (*prime, sign) = (side.times(prime.clone()), sign * side.pow(*count));
            }
        }
        if sign == Sign::Negative && exponent.denominator().to_i64() != Some(2) {
            return Ok(None);
        }
        for (whole, side) in
            [(number.scale().numerator().abs(), 1), (number.scale().denominator().clone(), -1)]
        {
            for (factor, count) in small_factors(&whole) {
                let (factor, count) =
                    exact_root(&factor, 2).map_or((factor, count), |root| (root, 2 * count));
                primes.push((factor.into(), side * count as i32));
            }
        }
        let mut product = if sign == Sign::Negative {
            self.imaginary_unit().pow(exponent.numerator().residue(4) as i32)
        } else {
            Frac::one()
        };
        for (prime, count) in primes {
            product = product
                * self.power_of_positive_prime(
                    &prime,
                    &Frac::from(exponent * Rational::from(count)),
                )?;
        }
        Ok(Some(product * switches))
    }

    /// The primes in the triple's own z. Where the square of a root divides, that root is the prime.
    pub(super) fn primes_in_base(&mut self, value: &Frac) -> (Frac, Vec<(Frac, i32)>) {
        let powers = self.atoms_where(&self.varying_atoms(value), |atom| {
            matches!(atom.meaning, Meaning::Power(..))
        });
        let joined = (!powers.is_empty())
            .then(|| value.reduced())
            .filter(|joined| !joined.involves(&powers));
        let value = joined.as_ref().unwrap_or(value);
        let (mut rest, mut primes) = (value.factor_where(|_, _| true), Vec::new());
        // b·x^(1/3) + a·x holds x^(1/3), which the relation hides.
        let may_hide = |var: Var| {
            matches!(self.atom(var).meaning, Meaning::Power(..))
                && (self.varying.contains(var)
                    || (self.settings.relate_roots
                        && self.ring.root(var).is_some()
                        && !self.atom(var).symbols.is_empty()))
        };
        for var in value.support().filter(may_hide).iter() {
            for (part, exponent) in
                self.ring.parts(&rest).into_iter().filter(|(part, _)| part.as_var().is_none())
            {
                let (mut inner, root) = (part.clone(), self.ring.var(var));
                while let Some(next) = Some((&inner * root.lazy_reciprocal()).reduced())
                    .filter(|next| next.is_polynomial() && inner.support().contains(var))
                {
                    rest = rest * inner.pow(-exponent) * next.pow(exponent);
                    inner = next;
                    primes.push((root.clone(), exponent));
                }
            }
        }
        let is_letter = |var: &Var| {
            self.is_signed_symbol(*var)
                || (self.ring.root(*var).is_some()
                    && matches!(self.atom(*var).meaning, Meaning::Jacobi(..)))
        };
        for var in (0..self.atoms.len()).filter(is_letter) {
            let exponent;
            (exponent, rest) = self.root_power(&rest, var, Radicands::Anywhere);
            primes.extend((exponent != 0).then(|| (self.ring.var(var), exponent)));
        }
        primes.extend(self.ring.parts(&rest));
        (rest.scale().clone().into(), primes)
    }

    pub(super) fn power_of_positive_prime(
        &mut self,
        prime: &Frac,
        exponent: &Frac,
    ) -> Result<Frac> {
        if let Some(Meaning::Power(base, inner)) =
            prime.as_var().map(|var| self.atom(var).meaning.clone())
            && inner.as_rational().is_some()
        {
            return self.power(&base, &(inner * exponent));
        }
        if exponent.as_integer().is_none()
            && let Some(power) = self.through_other_roots(prime, exponent)?
        {
            return Ok(power);
        }
        let (above, below) =
            (exponent.scale().numerator().to_i64(), exponent.scale().denominator().to_i64());
        match above.zip(below).filter(|(above, below)| {
            above.abs() <= 8 * crate::limits::EXPONENT && *below <= crate::limits::ROOT_INDEX
        }) {
            Some((above, 1)) => Ok(prime.pow(above as i32)),
            Some((above, below)) => Ok(self.root_atom(prime, below as u32).pow(above as i32)),
            None => Err(Error::limit("an exponent or the index of a root is too large")),
        }
    }

    /// Where roots are split, an amplitude and a modulus stay whole: only sin² and k² are needed.
    pub(super) fn read_arguments(
        &mut self,
        function: Function,
        arguments: &[Expr],
    ) -> Result<Vec<Frac>> {
        if !self.settings.split_roots
            || !(function.takes_amplitude() || function.family() == Family::Complete)
        {
            return self.read_all(arguments);
        }
        let (modulus, others) = arguments.split_last().expect("the arguments were counted");
        // At k = 0 and k = 1 the integral is elementary in its amplitude.
        if modulus.is_integer(0) || modulus.is_integer(1) {
            return self.read_all(arguments);
        }
        let is_varying = self.holds_variable(&arguments[0]) && arguments[0].as_symbol().is_none();
        let is_angle = |argument: &Expr| {
            function.takes_amplitude()
                && std::ptr::eq(argument, &others[0])
                && (argument.calls(|inner| inner.family() == Family::Inverse) || is_varying)
        };
        let mut values =
            others
                .iter()
                .map(|argument| {
                    if is_angle(argument) { Ok(self.whole(argument)) } else { self.read(argument) }
                })
                .collect::<Result<Vec<_>>>()?;
        let m = self.read(&modulus.powi(2))?;
        values.push(if modulus.has(Mark::Root) {
            self.modulus_of(&m)?
        } else {
            self.read(modulus)?
        });
        Ok(values)
    }

    /// The positive k with this square, as one atom unless it is the root of a number.
    pub fn modulus_of(&mut self, m: &Frac) -> Result<Frac> {
        if m.as_rational().is_some() { self.sqrt(m) } else { Ok(self.root_atom(m, 2)) }
    }

    /// A tree as one atom, which depends on the symbols in it.
    pub fn whole(&mut self, tree: &Expr) -> Frac {
        for name in tree.symbols() {
            self.leaf(&Expr::symbol(name));
        }
        self.leaf(tree)
    }

    /// The same for a tree that varies, though the variable may not show in it.
    pub fn whole_varying(&mut self, tree: &Expr) -> Frac {
        let value = self.whole(tree);
        if let Some((var, variable)) = value.as_var().zip(self.variable) {
            self.atoms[var].symbols = self.atoms[var].symbols.with(variable);
            self.varying = self.varying.with(var);
        }
        value
    }

    /// The functions of a new varying symbol, for a modulus that is known to lie between 0 and 1.
    pub fn fresh_triple(&mut self, k: &Frac, base: Jacobi) -> Result<Rc<Triple>> {
        let argument = self.fresh_variable();
        let modulus = self.modulus_index(k);
        self.moduli[modulus].regime = Some((Regime::Small, Log::default()));
        let usual = std::mem::replace(&mut self.settings.base, base);
        let added = self.add_triple(self.ring.var(argument), modulus);
        self.settings.base = usual;
        added.map(|_| self.triple(self.triples.len() - 1))
    }

    /// Makes a symbol a square root, of either sign, of a varying value.
    pub fn adjoin_symbol(&mut self, symbol: &Expr, square: Frac) {
        let var = self.add_atom(Meaning::Leaf(symbol.clone()));
        self.atoms[var].symbols = self.symbols(&square);
        self.varying = self.varying.with(var);
        self.ring.adjoin(var, 2, square);
    }

    /// Whether an atom came from [`Self::adjoin_symbol`].
    pub fn is_signed_symbol(&self, var: Var) -> bool {
        self.ring.root(var).is_some()
            && matches!(&self.atom(var).meaning, Meaning::Leaf(leaf) if leaf.as_symbol().is_some())
    }

    /// A new symbol that counts as varying.
    pub fn fresh_variable(&mut self) -> Var {
        let leaves = self.atoms.iter().filter_map(|atom| {
            if let Meaning::Leaf(leaf) = &atom.meaning { Some(leaf) } else { None }
        });
        let symbol = Expr::fresh_symbol(&leaves.collect::<Vec<_>>(), &["u", "v", "w"]);
        let var = self.add_atom(Meaning::Leaf(symbol));
        self.varying = self.varying.with(var);
        var
    }

    /// A real root is a constant atom. Its polynomial is used only by [`Self::is_zero`].
    pub fn read_real_root(&mut self, call: &Expr) -> Result<Frac> {
        if self.holds_variable(call) || !self.is_unbound(call) {
            return Err(Error::unsupported(format!("{} depends on the variable", call.quoted())));
        }
        let root = self.whole(call);
        let (Some(var), Some((_, [polynomial, ..])), Some(name)) =
            (root.as_var(), call.as_call(), call.bound_symbol())
        else {
            return Ok(root);
        };
        if self.real_roots.iter().any(|(known, _)| *known == var) {
            return Ok(root);
        }
        let Some(mut relation) = self.value_at(polynomial, name, &root)? else { return Ok(root) };
        // Different roots of one polynomial are tied by its divided differences.
        for (earlier, _) in &self.real_roots {
            if matches!(self.atom_tree(*earlier).as_call(), Some((_, [other, ..])) if other == polynomial)
            {
                relation = Divisor::new(
                    &self.ring,
                    &(&root - self.ring.var(*earlier)),
                    var,
                    Inversion::Lazy,
                )
                .quotient(&relation);
            }
        }
        self.real_roots.push((var, relation));
        Ok(root)
    }

    /// The exact zero test, which knows the polynomials of real roots too.
    pub fn is_zero(&self, value: &Frac) -> bool {
        if value.is_zero() || self.real_roots.is_empty() {
            return value.is_zero()
                || (self.settings.relate_roots && self.vanishes_as_numbers(value));
        }
        let numerator = self.ring.fraction(value.numerator());
        let reduce = |value: Frac, (var, relation): &(Var, Frac)| {
            let value = &value * value.denominator();
            if relation.degree(*var) == 0 {
                value
            } else {
                Divisor::new(&self.ring, relation, *var, Inversion::Lazy).remainder(&value)
            }
        };
        self.real_roots.iter().rev().fold(numerator, reduce).is_zero()
    }

    /// A rational function of `var` in lowest terms over the algebraic constants, each polynomial
    /// divided by its leading coefficient where that rids it of a root.
    pub fn in_lowest_terms(&self, value: &Frac, var: Var) -> Frac {
        let (varying, mut result) = value.split(&VarSet::of(var));
        let holds_root = |part: &Frac| {
            self.ring.holds_root(part)
                || self.real_roots.iter().any(|(root, _)| part.support().contains(*root))
        };
        if !holds_root(&varying) {
            return value.factor_where(|_, exponent| exponent < 0);
        }
        let (mut below, mut above): (Vec<_>, Vec<_>) =
            self.ring.parts(&varying).into_iter().partition(|(_, exponent)| *exponent < 0);
        for (factor, order) in &mut below {
            let divisor = Divisor::new(&self.ring, factor, var, Inversion::Normal);
            for (part, exponent) in &mut above {
                while *order < 0 && part.degree(var) >= factor.degree(var) {
                    let (quotient, remainder) = divisor.div_rem(part);
                    if !self.is_zero(&remainder) {
                        break;
                    }
                    (*part, *order) = (quotient, *order + *exponent);
                }
            }
        }
        for (part, exponent) in
            above.into_iter().chain(below).filter(|(_, exponent)| *exponent != 0)
        {
            let lead = part.coefficients(var).pop().unwrap_or_else(Frac::one);
            let monic = (&part / &lead).reduced();
            let length = |value: &Frac| value.within(&VarSet::of(var)).numerator().len();
            result = result
                * if holds_root(&lead) && length(&monic) <= length(&part) {
                    (monic * lead).pow(exponent)
                } else {
                    part.pow(exponent)
                };
        }
        result.factor_where(|_, exponent| exponent < 0)
    }
}
