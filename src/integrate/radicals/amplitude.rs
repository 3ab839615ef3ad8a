//! Writing the amplitude in the variable, so that it is short and passes smoothly through the
//! points where t turns back.

use super::chart::{Chart, Pattern};
use super::coordinate::Angle;
use super::{Curve, T, Work};
use crate::algebra::{Frac, common_divisor};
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

fn arctangent(tree: Expr) -> Expr {
    if tree.has_minus_sign() && tree.terms().len() == 1 {
        -Expr::call(Function::Atan, [-tree])
    } else {
        Expr::call(Function::Atan, [tree])
    }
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
                let tree = arctangent(slope) - arctangent(offset);
                return Ok(Amplitude { tree, orientation: Sign::Positive, barriers: turns });
            }
        };
        let [at_start, at_end] = [&chart.start, &chart.end].map(|form| {
            let form = curve.pulled_back(form);
            turns.iter().filter(|turn| self.reaches(turn, &form)).cloned().collect::<Vec<_>>()
        });
        let companions: Vec<&Frac> = turns.iter().filter(|turn| turn.degree(T) == 0).collect();
        let mut candidates = Vec::new();
        for row in rules::section(section) {
            let inverse = Function::from_name(row.key).expect("the rules are tested");
            let square =
                curve.pulled_back(&self.field.apply(row.rule(0), &[&chart.function])?.reduced());
            let multiple = if half == Some(inverse) { 2 } else { 1 };
            if inverse == Function::Atan
                && !at_start.is_empty()
                && !at_end.is_empty()
                && let Some(amplitude) = self.unwound(&square, multiple)?
            {
                return Ok(amplitude);
            }
            // Only a cosine may be negative on the chart itself. It is even at both ends.
            let is_cosine = half.is_some() && inverse == Function::Acos;
            let is_odd = !is_cosine && inverse != Function::Acot;
            let absorbed: Frac = companions.iter().filter(|_| is_odd).copied().cloned().product();
            let root = self.signed_root(&square, &absorbed)?;
            let side = if is_cosine {
                &root.outside * curve.pulled_back(&chart.function)
            } else {
                root.outside.clone()
            };
            let blocked = if inverse == Function::Acos { &at_start } else { &at_end };
            let passes = |turn: &Frac| {
                let is_factor = |(part, exponent): &(Frac, i32)| {
                    *exponent == 1 && part.same_shape(&turn.within(self.field.varying()))
                };
                is_odd
                    && !blocked.iter().any(|other| other.same_shape(turn))
                    && self.field.ring().parts(&root.outside).iter().any(is_factor)
            };
            let barriers = turns.iter().filter(|turn| !passes(turn)).cloned().collect();
            let tree = Expr::integer(multiple) * Expr::call(inverse, [root.tree]);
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

    /// Whether the interval may hold a turn at which a rational function of the variable is zero.
    pub(super) fn reaches(&self, turn: &Frac, value: &Frac) -> bool {
        let [square, value] =
            [turn.pow(2), value.clone()].map(|value| &value * value.denominator());
        let is_shared = |(factor, _): &(Frac, i32)| {
            let common = common_divisor(self.field.ring(), &square, factor, T);
            common.degree(T) > 0
                && self.field.strict_sign(&common).is_none()
                && self.field.strict_sign(factor).is_none()
        };
        self.field
            .ring()
            .parts(&value)
            .iter()
            .filter(|(factor, _)| factor.degree(T) > 0)
            .any(is_shared)
    }

    /// For tan φ = γ·tan ψ: ψ plus a bounded arctangent. `square` is tan²(φ/multiple).
    pub(super) fn unwound(&mut self, square: &Frac, multiple: i64) -> Result<Option<Amplitude>> {
        for Angle { value, tangent } in self.angles.clone() {
            let tangent = self.field.read(&tangent)?;
            let ratio = self.quotient(square, &tangent.pow(2));
            if self.field.varies(&ratio) {
                continue;
            }
            let ratio = self.shortest(&ratio);
            let gamma = self.field.sqrt(&ratio)?;
            let mut terms = value.terms().to_vec();
            if !gamma.is_one() {
                let below = self
                    .field
                    .in_lowest_terms(&(Frac::one() + &gamma * tangent.pow(2)).reduced(), T);
                let bounded = self.field.in_lowest_terms(
                    &((gamma - Frac::one()) * &tangent * below.lazy_reciprocal()),
                    T,
                );
                terms.push(arctangent(self.text(&bounded)));
            }
            let tree = Expr::sum(terms.into_iter().map(|term| Expr::integer(multiple) * term));
            return Ok(Some(Amplitude {
                tree,
                orientation: self.implied_side(&tangent)?,
                barriers: Vec::new(),
            }));
        }
        Ok(None)
    }

    /// With `absorbed` outside the root, where its sign shows.
    fn signed_root(&mut self, square: &Frac, absorbed: &Frac) -> Result<SignedRoot> {
        let square = if absorbed.is_one() {
            square.clone()
        } else {
            self.quotient(square, &absorbed.pow(2))
        };
        let (varying, constant) = square.split(self.field.varying());
        let (number, primes) = self.field.primes(&varying);
        let (mut outside, mut inside, mut constant) =
            (absorbed.clone(), Frac::one(), constant * number);
        for (prime, count) in primes {
            match (prime.degree(T), count % 2) {
                (0, _) => constant = constant * prime.pow(count),
                (_, 0) => outside = outside * prime.pow(count / 2),
                _ => inside = inside * prime.pow(count),
            }
        }
        let constant = self.shortest(&constant);
        let (factor, rest) = self.field.split_square(&constant);
        let mut splits =
            vec![(outside.clone(), &constant * &inside), (factor * &outside, rest * &inside)];
        // A root of a root reads better as a fourth root.
        if inside.is_one()
            && constant.factors().is_empty()
            && self.field.ring().holds_root(&constant)
            && !constant.scale().is_negative()
        {
            splits = vec![(self.field.sqrt(&constant)? * outside, inside)];
        }
        let mut tidier = Tidier::new(&mut self.field);
        let spelled = splits.into_iter().map(|(outside, inside)| {
            (tidier.argument(&outside) * tidier.square_root(&inside), outside)
        });
        let (tree, outside) =
            spelled.min_by_key(|(tree, _)| tree.size()).expect("there is a split");
        Ok(if tree.has_minus_sign() && tree.terms().len() == 1 {
            SignedRoot { tree: -tree, outside: -outside }
        } else {
            SignedRoot { tree, outside }
        })
    }
}
