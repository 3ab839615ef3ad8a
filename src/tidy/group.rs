//! Taking common factors out of a linear combination.

use super::divisors::Divisor;
use super::polynomial::{leading_plus, negated};
use super::{Item, Tidier};
use crate::algebra::Frac;
use crate::expr::Expr;
use crate::order::Ordered;

struct Divided {
    divisor: Frac,
    /// The divisor's tree, if that has been built.
    spelled: Option<Expr>,
    sum: Expr,
}

fn coefficients(items: &[Item]) -> Vec<&Frac> {
    items.iter().map(|item| &item.coefficient).collect()
}

impl Tidier<'_> {
    /// The items as a common factor and a sum.
    pub(super) fn with_common_factor(&mut self, items: Vec<Item>) -> (Frac, Expr) {
        let common = self
            .best_divisor(&coefficients(&items))
            .filter(|found| found.members.count_ones() as usize == items.len());
        let Divided { divisor, sum, .. } =
            self.divided(items, &common.map_or_else(Frac::one, |found| found.value));
        (divisor, sum)
    }

    /// The sum of the items over `divisor`, and the divisor with the sign that suits it.
    fn divided(&mut self, mut items: Vec<Item>, divisor: &Frac) -> Divided {
        let reciprocal = divisor.lazy_reciprocal();
        items.iter_mut().for_each(|item| item.coefficient = &item.coefficient * &reciprocal);
        let sum = self.combination(items);
        let spelled = self.product(divisor);
        let minuses = sum.terms().iter().filter(|term| term.has_minus_sign()).count();
        if minuses == sum.terms().len() || (minuses > 0 && spelled.has_minus_sign()) {
            Divided { divisor: -divisor, spelled: None, sum: negated(&sum) }
        } else {
            Divided { divisor: divisor.clone(), spelled: Some(spelled), sum }
        }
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
            let Divided { divisor, spelled, sum } = self.divided(inside, &value);
            terms.push((places[0], spelled.unwrap_or_else(|| self.product(&divisor)) * sum));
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
