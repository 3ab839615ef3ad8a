//! Taking common factors out of a linear combination.

use super::polynomial::{leading_plus, negated};
use super::{Item, Tidier};
use crate::algebra::{Factor, Frac, Integer, Monomial, Power, Rational, Term, Var};
use crate::expr::Expr;
use crate::normalise::Meaning;
use crate::order::Ordered;

/// The search is quadratic, and past this many terms nobody reads the result anyway.
const MOST_ITEMS_TO_GROUP: usize = 12;

pub struct Divisor {
    value: Frac,
    /// One bit for each item.
    members: u32,
    pub gain: usize,
}

#[derive(Clone, Copy)]
struct Cost {
    size: usize,
    divides: bool,
}

impl Cost {
    /// A fraction inside a sum reads worse than its size says.
    fn total(self, number: &Rational) -> usize {
        self.size
            + number_cost(number.numerator())
            + number_cost(number.denominator())
            + usize::from(self.divides || !number.is_integer())
    }
}

fn coefficients(items: &[Item]) -> Vec<&Frac> {
    items.iter().map(|item| &item.coefficient).collect()
}

/// A number and its operator; long ones count for more.
fn number_cost(value: &Integer) -> usize {
    if matches!(value, Integer::Small(1 | -1)) {
        0
    } else {
        2 + value.significant_bits() as usize / 24
    }
}

/// What all the coefficients share, over all their denominators.
fn common_factor<'a>(
    tidier: &Tidier<'_>,
    coefficients: impl Iterator<Item = &'a Frac> + Clone,
) -> Frac {
    let ring = tidier.field.ring();
    let mut all = coefficients.clone();
    let Some(first) = all.next() else { return Frac::one() };
    let (upper, lower) =
        all.fold((first.upper().clone(), first.lower().clone()), |(upper, lower), coefficient| {
            (upper.gcd(coefficient.upper()), lower.lcm(coefficient.lower()))
        });
    let mut common = ring.monomial(upper) * ring.monomial(lower).lazy_reciprocal();
    let mut seen = Vec::new();
    for Power { factor, .. } in coefficients.clone().flat_map(Frac::factors) {
        if !seen.contains(&factor) {
            seen.push(factor);
            let least = coefficients
                .clone()
                .map(|coefficient| coefficient.exponent_of(factor))
                .min()
                .unwrap_or(0);
            common = if least == 0 { common } else { common * ring.factor(factor, least) };
        }
    }
    common
}

impl Tidier<'_> {
    /// About what a value adds to the size of a term, without spelling it.
    pub(super) fn cost(&mut self, value: &Frac) -> usize {
        self.cost_over(value, &Frac::one()).total(value.scale())
    }

    /// The cost of `value / divisor`, apart from its number.
    fn cost_over(&mut self, value: &Frac, divisor: &Frac) -> Cost {
        let (above, below) =
            (value.upper().times(divisor.lower()), value.lower().times(divisor.upper()));
        let (above, below) = (above.over(&below), below.over(&above));
        let mut cost = Cost {
            size: self.monomial_cost(&above) + self.monomial_cost(&below),
            divides: !below.is_one(),
        };
        let present = value
            .factors()
            .iter()
            .map(|Power { factor, exponent }| (factor, exponent - divisor.exponent_of(factor)));
        let others = divisor
            .factors()
            .iter()
            .filter(|power| value.exponent_of(&power.factor) == 0)
            .map(|Power { factor, exponent }| (factor, -exponent));
        for (factor, exponent) in present.chain(others).filter(|(_, exponent)| *exponent != 0) {
            cost = Cost {
                size: cost.size + self.factor_cost(factor, exponent),
                divides: cost.divides || exponent < 0,
            };
        }
        cost
    }

    /// The leaves that it would add to a product.
    pub(super) fn monomial_cost(&mut self, monomial: &Monomial) -> usize {
        monomial
            .powers()
            .map(|(var, exponent)| self.atom_size(var) + if exponent > 1 { 3 } else { 1 })
            .sum()
    }

    fn atom_size(&mut self, var: Var) -> usize {
        match self.field.atom(var).meaning {
            Meaning::Leaf(_) | Meaning::Bound => 1,
            Meaning::Jacobi(..) => 3,
            _ => self.atom(var).size(),
        }
    }

    /// The leaves that this power would add to a product.
    pub(super) fn factor_cost(&mut self, factor: &Factor, exponent: i32) -> usize {
        let size = self.factor_sizes.get(factor).copied().unwrap_or_else(|| {
            let term = |Term { monomial, coefficient }: &Term| {
                (number_cost(coefficient) + self.monomial_cost(monomial)).max(2)
            };
            let size = factor.poly().terms().iter().map(term).sum();
            self.factor_sizes.insert(factor.clone(), size);
            size
        });
        size + if exponent.abs() > 1 { 2 } else { 0 }
    }

    /// The factor whose extraction, from the items that gain by it, saves most.
    pub(super) fn best_divisor(&mut self, coefficients: &[&Frac]) -> Option<Divisor> {
        if !(2..=MOST_ITEMS_TO_GROUP).contains(&coefficients.len()) {
            return None;
        }
        let costs: Vec<usize> =
            coefficients.iter().map(|coefficient| self.cost(coefficient)).collect();
        let common = common_factor(self, coefficients.iter().copied());
        let mut best = self.divisor(coefficients, &costs, common, (1 << coefficients.len()) - 1);
        let mut tried = vec![Frac::one()];
        for coefficient in
            coefficients.iter().filter(|coefficient| coefficient.as_rational().is_none())
        {
            for candidate in [coefficient.denominator().lazy_reciprocal(), coefficient.unscaled()] {
                if tried.iter().any(|earlier| earlier.same_shape(&candidate)) {
                    continue;
                }
                let mut gains = |at: &usize| {
                    has_part(coefficients[*at], &candidate)
                        && self
                            .cost_over(coefficients[*at], &candidate)
                            .total(coefficients[*at].scale())
                            < costs[*at]
                };
                let members: u32 =
                    (0..coefficients.len()).filter(&mut gains).map(|at| 1 << at).sum();
                if members.count_ones() > 1 {
                    let found = self.divisor(coefficients, &costs, candidate.clone(), members);
                    best = if found.gain > best.gain { found } else { best };
                }
                tried.push(candidate);
            }
        }
        (best.gain > 0).then_some(best)
    }

    /// Adds the members' common rational factor to a divisor, if that saves more.
    fn divisor(
        &mut self,
        coefficients: &[&Frac],
        costs: &[usize],
        value: Frac,
        members: u32,
    ) -> Divisor {
        let chosen = || (0..costs.len()).filter(|at| members >> at & 1 == 1);
        let number =
            chosen().fold(Rational::zero(), |all, at| all.gcd(coefficients[at].scale()).abs());
        let (outside, reciprocal) = (self.cost_over(&value, &Frac::one()), number.reciprocal());
        let (mut scaled, mut plain) = (outside.total(&number), outside.total(&Rational::one()));
        for coefficient in chosen().map(|at| coefficients[at]) {
            let inside = self.cost_over(coefficient, &value);
            (scaled, plain) = (
                scaled + inside.total(&(coefficient.scale() * &reciprocal)),
                plain + inside.total(coefficient.scale()),
            );
        }
        let gain = chosen().map(|at| costs[at]).sum::<usize>().saturating_sub(scaled.min(plain));
        Divisor {
            value: if plain < scaled { value } else { value * Frac::from(number) },
            members,
            gain,
        }
    }

    /// The items as a common factor and a sum.
    pub(super) fn with_common_factor(&mut self, items: Vec<Item>) -> (Frac, Expr) {
        match self
            .best_divisor(&coefficients(&items))
            .filter(|found| found.members.count_ones() as usize == items.len())
        {
            Some(found) => self.divided(items, &found.value),
            None => self.divided(items, &Frac::one()),
        }
    }

    /// The sum of the items over `divisor`, and the divisor with the sign that suits it.
    fn divided(&mut self, mut items: Vec<Item>, divisor: &Frac) -> (Frac, Expr) {
        let reciprocal = divisor.lazy_reciprocal();
        items.iter_mut().for_each(|item| item.coefficient = &item.coefficient * &reciprocal);
        let sum = self.combination(items);
        let outside_is_negative = divisor
            .as_rational()
            .map_or_else(|| self.product(divisor).has_minus_sign(), Rational::is_negative);
        let minuses = sum.terms().iter().filter(|term| term.has_minus_sign()).count();
        let flip = if outside_is_negative { minuses > 0 } else { minuses == sum.terms().len() };
        if flip { (-divisor, negated(&sum)) } else { (divisor.clone(), sum) }
    }

    /// The sum of the items, with common factors taken out while that saves. Their order stays.
    pub(super) fn combination(&mut self, items: Vec<Item>) -> Expr {
        let mut terms: Vec<(usize, Expr)> = Vec::new();
        let mut pending: Vec<(usize, Item)> = items.into_iter().enumerate().collect();
        loop {
            let coefficients: Vec<&Frac> =
                pending.iter().map(|(_, item)| &item.coefficient).collect();
            let Some(Divisor { value, members, .. }) = self.best_divisor(&coefficients) else {
                break;
            };
            let mut is_member = (0..).map(|at| members >> at & 1 == 1);
            let (places, inside): (Vec<usize>, Vec<Item>) =
                pending.extract_if(.., |_| is_member.next() == Some(true)).unzip();
            let (coefficient, shape) = self.divided(inside, &value);
            terms.push((places[0], self.product(&coefficient) * shape));
        }
        for (place, item) in pending {
            let term = match item.coefficient.as_integer() {
                _ if item.shape.is_integer(1) => self.signed_product(&item.coefficient),
                Some(1) => item.shape,
                Some(-1) if item.shape.terms().len() > 1 => negated(&item.shape),
                _ => self.product(&item.coefficient) * item.shape,
            };
            terms.push((place, term));
        }
        terms.order_by_key(|(place, _)| *place);
        leading_plus(terms.iter().flat_map(|(_, term)| term.terms()).cloned().collect())
    }
}

/// Whether `value` has some of `part`, and all of its numerator: dividing by more than that would
/// bring in a condition that the answer does not need.
fn has_part(value: &Frac, part: &Frac) -> bool {
    let shared = value.upper().shares_var(part.upper())
        || value.lower().shares_var(part.lower())
        || value.factors().iter().any(|Power { factor, .. }| part.exponent_of(factor) != 0);
    shared
        && part.upper().divides(value.upper())
        && part
            .factors()
            .iter()
            .all(|Power { factor, exponent: e }| *e < 0 || value.exponent_of(factor) >= *e)
}
