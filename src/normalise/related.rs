//! Roots that depend on each other, though their radicands are different primes over the integers.

use super::{Field, Meaning};
use crate::algebra::{Frac, Rational, exact_root};
use crate::error::Result;
use crate::facts::Sign;

impl Field {
    /// A power of a positive prime in simpler roots or in known ones, if it can be so written.
    pub(super) fn through_other_roots(
        &mut self,
        prime: &Frac,
        exponent: &Frac,
    ) -> Result<Option<Frac>> {
        let (known, constant) = if let Some((root, cofactor)) = self.denested(prime) {
            return Ok(Some(
                self.power(&root, &(exponent * Frac::from(2)))?
                    * self.power(&cofactor, exponent)?,
            ));
        } else if let Some((conjugate, norm)) = self.with_known_conjugate(prime) {
            (vec![(conjugate, -1)], norm)
        } else if let Some((radicand, ratio)) = self.as_multiple_of_radicand(prime) {
            (vec![(radicand, 1)], ratio)
        } else if let Some(product) = self.as_product_of_radicands(prime) {
            product
        } else {
            return Ok(None);
        };
        let mut power = self.power(&constant, exponent)?;
        for (radicand, count) in known {
            power =
                power * self.power_of_positive_prime(&radicand, &(exponent * Frac::from(count)))?;
        }
        Ok(Some(power))
    }

    /// Whether each coefficient that is a number in radicals is zero, by relations that the ring lacks.
    pub(super) fn vanishes_as_numbers(&self, value: &Frac) -> bool {
        let others = value.support().filter(|var| {
            let tree = self.tree(&self.ring.var(var));
            !(tree.is_root() && crate::numeric::is_in_radicals(&tree))
        });
        let numerator = self.ring.fraction(value.reduced().numerator());
        numerator
            .collect(&others)
            .iter()
            .all(|(_, coefficient)| crate::numeric::is_proved_zero(&self.tree(coefficient)))
    }

    /// Two known radicands, each with the exponent ±1, and the number that they make this prime with.
    fn as_product_of_radicands(&self, prime: &Frac) -> Option<(Vec<(Frac, i64)>, Frac)> {
        if !self.settings.relate_roots || prime.as_rational().is_some() {
            return None;
        }
        let radicands: Vec<&Frac> = self
            .radicands()
            .filter(|base| base.as_rational().is_none() && base.is_polynomial())
            .collect();
        if radicands.iter().any(|base| base.same_shape(prime)) {
            return None;
        }
        let ratio = |above: Frac, below: Frac| {
            let (above, below) = (above.reduced(), below.reduced());
            above.same_shape(&below).then(|| Frac::from(above.scale() / below.scale()))
        };
        let mut pairs = radicands
            .iter()
            .flat_map(|&first| radicands.iter().map(move |&second| (first, second)));
        pairs.find_map(|(first, second)| {
            let (count, number) = ratio(prime.clone(), first * second)
                .map(|number| (1, number))
                .or_else(|| ratio(prime * second, first.clone()).map(|number| (-1, number)))?;
            let is_positive =
                |base| self.sign(base).or_else(|| self.decide(base)) == Some(Sign::Positive);
            (is_positive(first) && is_positive(second))
                .then(|| (vec![(first.clone(), 1), (second.clone(), count)], number))
        })
    }

    fn radicands(&self) -> impl Iterator<Item = &Frac> {
        self.atoms.iter().filter_map(|atom| {
            if let Meaning::Power(base, _) = &atom.meaning { Some(base) } else { None }
        })
    }

    /// A radicand whose root has been taken, and the algebraic constant that it is multiplied
    /// by in this prime. Factoring over the integers does not show one.
    fn as_multiple_of_radicand(&self, prime: &Frac) -> Option<(Frac, Frac)> {
        let unknowns = |value: &Frac| match self.varying_atoms(value) {
            none if none.is_empty() && self.settings.relate_roots => {
                value.support().filter(|var| self.ring.root(var).is_none())
            }
            varying => varying,
        };
        let moving = unknowns(prime);
        let holds_surd = |value: &Frac| {
            value.support().difference(&moving).iter().any(|var| self.ring.root(var).is_some())
        };
        let radicands: Vec<&Frac> = self
            .radicands()
            .filter(|base| base.is_polynomial() && unknowns(base) == moving)
            .collect();
        if moving.is_empty()
            || !prime.is_polynomial()
            || radicands.iter().any(|base| super::same(base, prime))
        {
            return None;
        }
        let lead = |value: &Frac| value.collect(&moving).pop().map(|(_, coefficient)| coefficient);
        radicands.into_iter().filter(|base| holds_surd(base) || holds_surd(prime)).find_map(
            |base| {
                let (ours, theirs) = (lead(prime)?, lead(base)?);
                (prime * &theirs)
                    .equals(&(base * &ours))
                    .then(|| (base.clone(), ours * theirs.lazy_reciprocal()))
            },
        )
    }

    /// For a prime such as 1 − sin x beside t = cos x: its conjugate, if the root of that has
    /// been taken, and their product, which holds no root.
    fn with_known_conjugate(&self, prime: &Frac) -> Option<(Frac, Frac)> {
        let roots = prime
            .support()
            .filter(|var| self.ring.root(var).is_some_and(|root| root.index % 2 == 0));
        if !prime.involves(&roots) || prime.as_var().is_some() {
            return None;
        }
        let bases: Vec<&Frac> = self.radicands().collect();
        if bases.iter().any(|base| base.equals(prime)) {
            return None;
        }
        let products = bases
            .into_iter()
            .filter(|base| base.involves(&roots))
            .map(|base| (base.clone(), (base * prime).reduced()));
        products.into_iter().find(|(_, norm)| !norm.involves(&roots) && !norm.is_zero())
    }

    /// A positive constant a + s, where a and s² hold no root, as the square of another such, if it
    /// is one, times a cofactor: 2 − k² + 2·k′ is the square of 1 + k′. The cofactor is 1 unless the
    /// settings allow a multiple of 1 or of the root in s.
    fn denested(&self, prime: &Frac) -> Option<(Frac, Frac)> {
        let roots = prime.support().filter(|var| self.ring.root(var).is_some());
        if roots.is_empty() || self.varies(prime) || self.has_imaginary_unit(prime) {
            return None;
        }
        let [(monomial, multiple), (one, plain)] = &prime.collect(&roots)[..] else { return None };
        let radical = self.ring.monomial(monomial.clone());
        let surd = &radical * multiple;
        // The square of a + √2 reads no worse than a denominator without the root would.
        let is_wanted = self.settings.relate_roots
            || (prime.support() == roots && monomial.as_var().is_some())
            || !self.symbols(&radical).is_empty();
        if !one.is_one() || !is_wanted {
            return None;
        }
        let positive = |root: Frac| self.sign_in_regime(&root).map(|side| side.times(root));
        let Some(norm) = self.exact_square_root(&(plain.pow(2) - surd.pow(2))) else {
            // Times √c, the norm changes by a factor of −c.
            self.exact_square_root(&((surd.pow(2) - plain.pow(2)) * radical.pow(2))).filter(
                |_| self.settings.relate_roots && self.sign(&radical) == Some(Sign::Positive),
            )?;
            let (root, cofactor) = self.denested(&(prime * &radical).reduced())?;
            return Some((root, cofactor * radical.lazy_reciprocal()));
        };
        let halves = [plain + &norm, plain - &norm].map(|twice| twice * Frac::ratio(1, 2));
        match halves.iter().find_map(|half| self.exact_square_root(half)) {
            Some(rational) => {
                Some((positive(surd / (&rational + &rational) + rational)?, Frac::one()))
            }
            None if self.settings.relate_roots => {
                Some((positive(prime + &norm)?, ((plain + norm) * Frac::from(2)).reciprocal()))
            }
            None => None,
        }
    }

    fn sign_in_regime(&self, value: &Frac) -> Option<Sign> {
        self.sign(value).or_else(|| self.settings.relate_roots.then(|| self.decide(value))?)
    }

    /// A root, of either sign, of the square of a polynomial that is not zero and holds no root.
    fn exact_square_root(&self, square: &Frac) -> Option<Frac> {
        if square.is_zero() || !square.is_polynomial() || self.ring.holds_root(square) {
            return None;
        }
        let [above, below] = [square.scale().numerator(), square.scale().denominator()]
            .map(|whole| exact_root(whole, 2));
        let number = Frac::from(Rational::new(above?, below?));
        Some(self.ring.fraction(square.numerator().square_root()?) * number)
    }
}
