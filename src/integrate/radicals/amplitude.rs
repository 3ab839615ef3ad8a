//! Writing the amplitude in the variable, so that it is short and passes smoothly through the
//! points where t turns back.

use super::chart::{Chart, Pattern};
use super::{Curve, T, Work};
use crate::algebra::Frac;
use crate::error::Result;
use crate::expr::{Expr, Function};
use crate::facts::Sign;
use crate::rules;
use crate::tidy::Tidier;

pub struct Amplitude {
    pub tree: Expr,
    /// Negative if it is the mirror image of the chart's, which makes u run backwards.
    pub orientation: Sign,
    /// The turns that it does not pass through. Each must keep its sign.
    pub barriers: Vec<Frac>,
}

/// A square root that keeps the signs of the factors that it takes out.
struct SignedRoot {
    tree: Expr,
    outside: Frac,
}

impl Work<'_> {
    pub(super) fn amplitude(&mut self, curve: &Curve, chart: &Chart) -> Result<Amplitude> {
        let open = |turn: &&Frac| self.task.facts.unlogged(|| self.field.sign(turn)).is_none();
        let turns: Vec<Frac> = curve.turns.iter().filter(open).cloned().collect();
        let (section, half) = match &chart.pattern {
            Pattern::RealRoots => ("amplitudes-of-sine", None),
            Pattern::OnePair => ("amplitudes-of-cosine", Some(Function::Atan)),
            Pattern::TwoPairs([slope, offset]) => {
                let [slope, offset] = [curve.pulled_back(slope), self.shortest(offset)]
                    .map(|value| self.text(&value));
                let arctangent = |tree: Expr| {
                    if tree.has_minus_sign() && tree.terms().len() == 1 {
                        -Expr::call(Function::Atan, [-tree])
                    } else {
                        Expr::call(Function::Atan, [tree])
                    }
                };
                let tree = arctangent(slope) - arctangent(offset);
                return Ok(Amplitude { tree, orientation: Sign::Positive, barriers: turns });
            }
        };
        let mut candidates = Vec::new();
        for row in rules::section(section) {
            let inverse = Function::from_name(row.key).expect("the rules are tested");
            let square = self.field.apply(row.rule(0), &[&chart.function])?;
            let root = self.signed_root(&curve.pulled_back(&square.reduced()))?;
            // Only a cosine may be negative on the chart itself.
            let mut side = root.outside.clone();
            let is_cosine = half.is_some() && inverse == Function::Acos;
            if is_cosine {
                side = side * curve.pulled_back(&chart.function);
            }
            let passes = |turn: &Frac| {
                !is_cosine
                    && inverse != Function::Acot
                    && self.field.ring().parts(&root.outside).iter().any(|(part, exponent)| {
                        *exponent == 1 && part.same_shape(&turn.within(self.field.varying()))
                    })
            };
            let barriers = turns.iter().filter(|turn| !passes(turn)).cloned().collect();
            let multiple = Expr::integer(if half == Some(inverse) { 2 } else { 1 });
            let tree = multiple * Expr::call(inverse, [root.tree]);
            if let Ok(orientation) = self.implied_side(&side) {
                candidates.push(Amplitude { tree, orientation, barriers });
            }
        }
        // A limit may be the far root, where a tangent is infinite.
        let is_infinite_at_end = |tree: &Expr| {
            self.task.limits.is_some()
                && half.is_none()
                && tree.calls(|function| function == Function::Atan)
                && tree
                    .find(&|part| {
                        part.is_reciprocal()
                            && part.as_power().0.terms().len() > 1
                            && part.depends_on(self.task.variable)
                    })
                    .is_some()
        };
        let best = candidates.into_iter().min_by_key(|amplitude| {
            (amplitude.barriers.len(), is_infinite_at_end(&amplitude.tree), amplitude.tree.size())
        });
        best.ok_or_else(|| self.undecided(&curve.pulled_back(&chart.function)))
    }

    fn signed_root(&mut self, square: &Frac) -> Result<SignedRoot> {
        let (varying, constant) = square.split(self.field.varying());
        let (number, primes) = self.field.primes(&varying);
        let (mut outside, mut inside, mut constant) = (Frac::one(), Frac::one(), constant * number);
        for (prime, count) in primes {
            match (prime.degree(T), count % 2) {
                (0, _) => constant = constant * prime.pow(count),
                (_, 0) => outside = outside * prime.pow(count / 2),
                _ => inside = inside * prime.pow(count),
            }
        }
        let constant = self.shortest(&constant);
        let (factor, rest) = self.field.split_square(&constant);
        let mut tidier = Tidier::new(&mut self.field);
        let whole = tidier.argument(&outside) * tidier.square_root(&(&constant * &inside));
        let apart = tidier.argument(&(&factor * &outside)) * tidier.square_root(&(rest * inside));
        let (tree, outside) =
            if apart.size() < whole.size() { (apart, factor * outside) } else { (whole, outside) };
        Ok(if tree.has_minus_sign() && tree.terms().len() == 1 {
            SignedRoot { tree: -tree, outside: -outside }
        } else {
            SignedRoot { tree, outside }
        })
    }
}
