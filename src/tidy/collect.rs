//! Collecting a sum: each of u, epsilon, am and Pi once, logarithms merged, and the algebraic
//! part in its best spelling.

use super::{Item, Tidier};
use crate::algebra::{Factor, Frac, Monomial, VarSet};
use crate::expr::{Expr, Function};
use crate::normalise::{Atom, Meaning};
use crate::order::Ordered;

/// More pieces than this are left as partial fractions.
const MOST_PIECES_TO_COMBINE: usize = 6;

/// What becomes of a term that holds no main atom.
#[derive(Clone, Copy, PartialEq)]
pub enum Constant {
    Kept,
    Dropped,
}

pub type Groups = Vec<(Monomial, Vec<Frac>)>;

/// Splits terms by their monomials in the atoms that `mask` picks, in order of first appearance.
fn grouped(terms: &[Frac], mask: impl Fn(&VarSet) -> VarSet) -> Groups {
    let mut groups = Groups::new();
    for (key, piece) in terms.iter().flat_map(|term| term.collect(&mask(&term.support()))) {
        crate::budget::spend(groups.len());
        match groups.iter_mut().find(|(monomial, _)| *monomial == key) {
            Some((_, pieces)) => pieces.push(piece),
            None => groups.push((key, vec![piece])),
        }
    }
    groups
}

impl Tidier<'_> {
    /// The terms, collected by their main atoms, in the handbook's order.
    pub(super) fn items(&mut self, terms: &[Frac], constant: Constant) -> Vec<Item> {
        // Beside Jacobi functions the variable is collected too; alone, it takes their place.
        let is_alone = self.variable.is_some()
            && terms
                .iter()
                .all(|term| self.field.triples_in(&term.within(self.field.varying())).is_empty());
        let is_kernel = |atom: &Atom| {
            !matches!(
                (&atom.meaning, is_alone),
                (Meaning::Jacobi(..), _) | (Meaning::Leaf(_), true)
            )
        };
        let kernels = |vars: &VarSet| self.field.atoms_where(&self.main(vars), is_kernel);
        let mut groups = grouped(terms, kernels);
        self.merge_logarithms(&mut groups);
        groups.order_by_key(|(monomial, _)| self.rank(monomial));
        let mut items = Vec::new();
        for (key, pieces) in groups {
            let kernel = self.field.ring().monomial(key.clone());
            if key.is_one() {
                items.extend(self.algebraic_items(&pieces, constant));
            } else {
                items.extend(self.kernel_item(&kernel, &pieces));
            }
        }
        items
    }

    /// One item for a product of functions, with its multiplier whole or as a sum.
    fn kernel_item(&mut self, kernel: &Frac, pieces: &[Frac]) -> Option<Item> {
        let ring = self.field.ring().clone();
        let is_constant = pieces.iter().all(|piece| !self.holds_main(piece));
        // Coefficients with different roots have no good common denominator.
        let has_roots = pieces.len() > 1 && pieces.iter().any(|piece| ring.has_root(piece.upper()));
        let parts = match is_constant {
            true if has_roots && pieces.len() <= MOST_PIECES_TO_COMBINE => {
                pieces.iter().map(|piece| self.item(piece)).collect()
            }
            true => Vec::new(),
            false => self.algebraic_items(pieces, Constant::Kept),
        };
        let whole = (parts.len() <= 1 || pieces.len() <= 4 * MOST_PIECES_TO_COMBINE)
            .then(|| Frac::sum(pieces));
        if whole.as_ref().is_some_and(Frac::is_zero) {
            return None;
        }
        let whole = whole.map(|total| self.item(&(total * kernel)));
        if parts.len() <= 1 {
            return whole;
        }
        let (coefficient, sum) = self.with_common_factor(parts);
        let apart = Item { coefficient, shape: sum * self.product(kernel) };
        whole
            .into_iter()
            .chain([apart])
            .min_by_key(|item| self.estimate(std::slice::from_ref(item)))
    }

    /// The handbook's order: u, epsilon, Pi, the elementary functions, the algebraic part.
    fn rank(&self, key: &Monomial) -> (usize, std::cmp::Reverse<u32>) {
        let rank = key.vars().last().map_or(5, |var| match self.field.atom(var).meaning {
            Meaning::Leaf(_) | Meaning::Call(Function::EllipticK, _) => 0,
            Meaning::Call(
                Function::Epsilon | Function::Am | Function::Zeta | Function::EllipticE,
                _,
            ) => 1,
            Meaning::Call(Function::Pi | Function::EllipticPi, _) => 2,
            Meaning::RootSum { .. } => 6,
            _ => 3,
        });
        (rank, std::cmp::Reverse(key.total_degree()))
    }

    /// One product, split into a constant and a shape with no leading minus.
    pub(super) fn item(&mut self, value: &Frac) -> Item {
        let main = self.main(&value.support());
        let (mut functions, mut coefficient) = value.split(&main);
        if !functions.factors().is_empty() {
            // Factoring may free a constant, and the letters take some with them.
            let mut rest = self.factored(&functions);
            let triples = self.field.triples_in(&rest);
            let inner = triples.into_iter().fold(rest.clone(), |rest, triple| {
                self.field.without_letters(&rest, &self.field.triple(triple))
            });
            let constant = inner.outside(&main);
            rest = rest * constant.lazy_reciprocal();
            (functions, coefficient) = (rest, coefficient * constant);
        }
        let shape = self.product(&functions);
        let coefficient = self.factored(&coefficient);
        if shape.has_minus_sign() {
            Item { coefficient: -coefficient, shape: -shape }
        } else {
            Item { coefficient, shape }
        }
    }

    /// Pieces that hold Jacobi functions only, class by class.
    fn algebraic_items(&mut self, pieces: &[Frac], constant: Constant) -> Vec<Item> {
        let is_root =
            |vars: &VarSet| self.main(vars).filter(|var| self.field.ring().root(var).is_some());
        let mut items = Vec::new();
        for (roots, pieces) in grouped(pieces, is_root) {
            let (roots, pieces) =
                (self.field.ring().monomial(roots), self.like_terms_added(pieces));
            let pieces = if roots.is_one() { self.joined_by_pole(pieces) } else { pieces };
            items.extend(self.class_items(&roots, pieces, constant));
        }
        items
    }

    /// The factors of the denominator that hold a main atom.
    fn poles<'f>(&self, piece: &'f Frac) -> impl Iterator<Item = &'f Factor> {
        let below =
            piece.factors().iter().filter(|power| power.exponent < 0).map(|power| &power.factor);
        below.filter(|factor| factor.degrees().vars().any(|var| self.is_main(var)))
    }

    /// Puts the powers of each denominator over the highest, where that is clearly smaller.
    fn joined_by_pole(&mut self, pieces: Vec<Frac>) -> Vec<Frac> {
        let poles = |piece: &Frac| self.poles(piece).cloned().collect::<Vec<_>>();
        let keyed: Vec<_> = pieces.into_iter().map(|piece| (poles(&piece), piece)).collect();
        let mut joined = Vec::new();
        for run in keyed.chunk_by(|(a, _), (b, _)| a == b) {
            let apart: Vec<Frac> = run.iter().map(|(_, piece)| piece.clone()).collect();
            let is_numeric = apart
                .iter()
                .all(|piece| self.main(&piece.support()).iter().eq(piece.support().iter()));
            let total = (is_numeric
                && run.iter().all(|(poles, _)| !poles.is_empty())
                && (2..=MOST_PIECES_TO_COMBINE).contains(&run.len()))
            .then(|| Frac::sum(&apart));
            match total.filter(|total| {
                self.cost(total) < apart.iter().map(|piece| self.cost(piece)).sum::<usize>()
            }) {
                Some(total) => joined.push(total),
                None => joined.extend(apart),
            }
        }
        joined
    }

    fn like_terms_added(&self, pieces: Vec<Frac>) -> Vec<Frac> {
        let mut shapes: Vec<(Frac, Vec<Frac>)> = Vec::new();
        for piece in pieces {
            crate::budget::spend(shapes.len());
            let shape = piece.within(&self.main(&piece.support()));
            match shapes.iter_mut().find(|(earlier, _)| earlier.same_shape(&shape)) {
                Some((_, alike)) => alike.push(piece),
                None => shapes.push((shape, vec![piece])),
            }
        }
        shapes.iter().map(|(_, alike)| Frac::sum(alike)).filter(|sum| !sum.is_zero()).collect()
    }

    /// The smallest of: the pieces apart, over one denominator, or with `roots` taken out.
    fn class_items(
        &mut self,
        roots: &Frac,
        mut pieces: Vec<Frac>,
        constant: Constant,
    ) -> Vec<Item> {
        let is_constant = |tidier: &Self, piece: &Frac| !tidier.holds_main(piece);
        let keeps = |tidier: &Self, piece: &Frac| {
            !(constant == Constant::Dropped && roots.is_one() && is_constant(tidier, piece))
        };
        pieces.retain(|piece| keeps(self, piece));
        let few = pieces.len() <= MOST_PIECES_TO_COMBINE;
        let mut candidates: Vec<Vec<Item>> = Vec::new();
        if few || roots.is_one() {
            candidates.push(pieces.iter().map(|piece| self.item(&(piece * roots))).collect());
        }
        if pieces.len() > 1 && !roots.is_one() {
            let inner = pieces.iter().map(|piece| self.item(piece)).collect();
            let (coefficient, sum) = self.with_common_factor(inner);
            candidates.push(vec![Item { coefficient, shape: self.product(roots) * sum }]);
        }
        // A sum of partial fractions that needs no common p·q reads best as it is.
        let is_apart =
            roots.is_one() && pieces.iter().any(|piece| self.poles(piece).next().is_some());
        if few && !is_apart && pieces.iter().any(|piece| !is_constant(self, piece)) {
            let total = Frac::sum(&pieces);
            let kept = |tidier: &Self, parts: Vec<Frac>| {
                parts
                    .into_iter()
                    .filter(|part| !part.is_zero() && keeps(tidier, part))
                    .collect::<Vec<_>>()
            };
            let monomials = total
                .collect(&self.main(&total.support()))
                .into_iter()
                .map(|(monomial, rest)| self.field.ring().monomial(monomial) * rest);
            let is_laurent = self.poles(&total).next().is_none();
            let expanded = is_laurent.then(|| kept(self, monomials.collect())).filter(|parts| {
                parts.len() <= MOST_PIECES_TO_COMBINE && parts.len() != pieces.len()
            });
            for parts in
                (pieces.len() > 1).then(|| kept(self, vec![total])).into_iter().chain(expanded)
            {
                candidates.push(parts.iter().map(|part| self.item(&(part * roots))).collect());
            }
        }
        if candidates.len() == 1 {
            return candidates.swap_remove(0);
        }
        let costs: Vec<usize> = candidates.iter().map(|items| self.estimate(items)).collect();
        (0..costs.len())
            .min_by_key(|&at| costs[at])
            .map_or_else(Vec::new, |at| candidates.swap_remove(at))
    }

    /// The size of the items as a sum, without building it.
    fn estimate(&mut self, items: &[Item]) -> usize {
        let shapes: usize = items.iter().map(|item| Expr::size(&item.shape) + 1).sum();
        let apart: usize = items.iter().map(|item| self.cost(&item.coefficient)).sum();
        shapes + apart
            - self
                .best_divisor(&items.iter().map(|item| &item.coefficient).collect::<Vec<_>>())
                .map_or(0, |found| found.gain.min(apart))
    }
}
