//! A numerical second opinion on every answer. It evaluates the user's tree and the returned tree,
//! and shares no rule and no algebra with the code that found them. It can only veto.
//!
//! Doubles settle most answers. A veto needs two higher precisions that agree with each other, so
//! rounding never causes one; where none can be reached, the answer passes.

use crate::budget::Allowance;
use crate::error::{Error, Result};
use crate::expr::{Expr, Function, Mark};
use crate::facts::Facts;
use crate::numeric::{self, Complex, DOUBLE, Evaluator, Quadrature, Real};

const PRECISIONS: [usize; 4] = [DOUBLE, 192, 704, 2816];
/// Nodes times bits, past which a further precision would cost more than the answer did.
const MOST_WORK: usize = 4_000_000;
/// The bits to which two values must agree, in doubles and beyond.
const AGREEMENT: [f64; 2] = [20.0, 30.0];
/// Differences of higher order lose too many digits.
const MOST_ORDER: u32 = 4;

/// More roots than this take seconds to find, and are not found reliably.
const MOST_ROOTS: i64 = 64;
/// Below this power of 2, a value that never settles is a zero in disguise, and no infinity.
const LEAST_DISGUISED: f64 = -10.0;
const CONFIRMING_BITS: usize = 64;
const MOST_QUADRATURE_WORK: usize = 100_000_000;
/// For one precision beyond doubles. Only am and Pi along a cut of their own come near it.
const MOST_CONFIRMING_WORK: usize = 50_000_000;
const LONG_STEPS: [f64; 3] = [1.0 / 512.0, 1.0 / 32.0, 1.0 / 4.0];

fn agree(a: &Complex, b: &Complex, bits: usize) -> bool {
    (a - b).log2() <= a.log2() - AGREEMENT[usize::from(bits > DOUBLE)]
}

/// Values of the constants that meet every condition.
struct Witness {
    values: Vec<(String, f64)>,
    trees: Vec<Expr>,
}

impl Witness {
    fn new(facts: &Facts, trees: &[&Expr]) -> Option<Self> {
        let is_high =
            |part: &Expr| part.as_power().1.as_integer().is_some_and(|degree| degree > MOST_ROOTS);
        let has_many_roots = |part: &Expr| matches!(part.as_call(), Some((Function::RootSum, [polynomial, ..])) if polynomial.find(&is_high).is_some());
        if trees.iter().any(|tree| tree.find_marked(Mark::Binder, &has_many_roots).is_some()) {
            return None;
        }
        facts.witness(trees).map(|(values, trees)| Self { values, trees })
    }

    fn evaluator(&self, bits: usize) -> Evaluator {
        Evaluator::with_values(
            bits,
            self.values
                .iter()
                .map(|(name, value)| (name.clone(), Complex::new(*value, bits)))
                .collect(),
        )
        .snapping()
    }

    fn can_afford(&self, bits: usize) -> bool {
        let nodes: usize = self.trees.iter().map(|tree| tree.node_count() as usize).sum();
        bits == DOUBLE || nodes * bits <= MOST_WORK
    }

    /// The integral of the first tree from the second to the third; none if it does not settle.
    fn quadrature(&self, variable: &str, bits: usize, allowance: &Allowance) -> Option<Quadrature> {
        let mut evaluator = self.evaluator(bits);
        let [from, to] = [1, 2].map(|at| evaluator.value(&self.trees[at]).ok());
        let mut sample = |point: &Real| {
            if allowance.is_spent() {
                return Err(Error::limit("the quadrature was given up").into());
            }
            evaluator.at(&self.trees[0], variable, point.clone().into())
        };
        numeric::quick_integral(&mut sample, &from?.re, &to?.re)
    }

    /// Fails if the two values that `compare` gives are stable and differ.
    fn judge(&self, compare: impl Fn(usize) -> Option<[Complex; 2]>) -> Result<()> {
        let mut earlier: Option<[Complex; 2]> = None;
        for bits in PRECISIONS.into_iter().take_while(|&bits| self.can_afford(bits)) {
            let work = if bits == DOUBLE { usize::MAX } else { MOST_CONFIRMING_WORK };
            let Some([wanted, found]) = Allowance::of(work).run(|| compare(bits)).flatten() else {
                return Ok(());
            };

            if agree(&wanted, &found, bits)
                || (bits > DOUBLE && wanted.log2().max(found.log2()) < -(bits as f64) / 4.0)
            {
                return Ok(());
            }
            let is_stable = |old: &Complex, new: &Complex| {
                agree(new, old, bits)
                    || new.log2().max(old.log2()) < (&wanted - &found).log2() - 30.0
            };
            if earlier.as_ref().is_some_and(|[old_wanted, old_found]| {
                is_stable(old_wanted, &wanted) && is_stable(old_found, &found)
            }) {
                let point: Vec<String> =
                    self.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                return Err(Error::bug(format!(
                    "the answer for {} failed its numerical audit at [{}]",
                    self.trees[0].quoted(),
                    point.join(", ")
                )));
            }
            earlier = (bits > DOUBLE).then_some([wanted, found]);
        }
        Ok(())
    }
}

/// That `derivative` is that of `function`, to this order. At order 0 the two are equal.
/// `input` is the user's tree, for the message.
pub fn derivative(
    facts: &Facts,
    input: &Expr,
    [function, derivative]: [&Expr; 2],
    variable: &str,
    order: u32,
) -> Result<()> {
    let Some(witness) =
        Witness::new(facts, &[input, function, derivative, &Expr::symbol(variable)])
            .filter(|_| order <= MOST_ORDER)
    else {
        return Ok(());
    };
    let difference = |evaluator: &mut Evaluator, step: &Complex| {
        let centre = evaluator.value(&witness.trees[3]).ok()?;
        let (mut sum, mut weight) = (step.like(0.0), 1.0);
        for at in 0..=order {
            let point = &centre + step * (f64::from(order) / 2.0 - f64::from(at));
            sum = sum + evaluator.at(&witness.trees[1], variable, point).ok()? * weight;
            weight *= -f64::from(order - at) / f64::from(at + 1);
        }
        Some(sum / step.powi(order.into()))
    };
    witness.judge(|bits| {
        let mut evaluator = witness.evaluator(bits);
        let wanted = evaluator.value(&witness.trees[2]).ok()?;
        let step = Complex::from(Real::new(1.0, bits).scaled(-(bits as i32) / (order as i32 + 2)));
        let found = difference(&mut evaluator, &step)?;
        if bits > DOUBLE || order == 0 || agree(&wanted, &found, bits) {
            return Some([wanted, found]);
        }
        // Where terms cancel, longer steps lose fewer digits, and cost far less than more bits.
        let extrapolated = |length: f64| {
            let [short, long] =
                [length, 2.0 * length].map(|length| difference(&mut evaluator, &step.like(length)));
            Some((4.0 * short? - long?) / 3.0)
        };
        let better = LONG_STEPS
            .into_iter()
            .filter_map(extrapolated)
            .find(|found| agree(&wanted, found, bits));
        Some([wanted, better.unwrap_or(found)])
    })
}

/// That `value` is the integral between the ends, by quadrature.
pub fn integral(
    facts: &Facts,
    integrand: &Expr,
    variable: &str,
    [from, to]: [&Expr; 2],
    value: &Expr,
) -> Result<()> {
    let Some(witness) = Witness::new(facts, &[integrand, from, to, value]) else { return Ok(()) };
    let Some(rough) = witness.quadrature(variable, DOUBLE, &Allowance::of(MOST_QUADRATURE_WORK))
    else {
        return Ok(());
    };
    let value_at = |bits: usize| witness.evaluator(bits).value(&witness.trees[3]);
    let verdict = witness.judge(|bits| {
        let found = value_at(bits).ok()?;
        Some([if differs(&found, &rough) { rough.value.clone() } else { found.clone() }, found])
    });
    if let Err(veto) = verdict {
        // Quadrature at a higher precision is slow, so it is run only to lift a veto.
        let allowance = Allowance::of(MOST_QUADRATURE_WORK);
        let fine = witness.quadrature(variable, CONFIRMING_BITS, &allowance);
        let stands = match value_at(PRECISIONS[2]).ok().zip(fine) {
            // An integrand that is only rounding, as sqrt(sin(pi)) is, changes with the precision.
            Some((found, fine)) => {
                differs(&found, &fine)
                    && (&fine.value - &rough.value).log2() < (&found - &rough.value).log2() - 3.0
            }
            None => allowance.is_spent(),
        };
        return if stands { Err(veto) } else { Ok(()) };
    }
    // A value that is infinite in disguise is singular, or far off, at every precision.
    let is_off = |bits: usize| {
        value_at(bits).map_or_else(
            |fault| fault.is_singular(),
            |found| differs(&found, &rough) && found.log2() > LEAST_DISGUISED,
        )
    };
    if PRECISIONS.into_iter().all(|bits| witness.can_afford(bits) && is_off(bits)) {
        return Err(Error::bug(format!(
            "the answer for {} failed its numerical audit: a term of it is infinite",
            integrand.quoted()
        )));
    }
    Ok(())
}

/// Whether a value and a quadrature differ in doubles. That is no veto, since rounding may be the cause.
pub fn seems_off(
    facts: &Facts,
    integrand: &Expr,
    variable: &str,
    [from, to]: [&Expr; 2],
    value: &Expr,
) -> bool {
    Witness::new(facts, &[integrand, from, to, value]).is_some_and(|witness| {
        let found = witness.evaluator(DOUBLE).value(&witness.trees[3]).ok();
        let rough = witness.quadrature(variable, DOUBLE, &Allowance::of(MOST_QUADRATURE_WORK));
        rough.is_some_and(|rough| found.is_none_or(|found| differs(&found, &rough)))
    })
}

fn differs(found: &Complex, estimate: &Quadrature) -> bool {
    (found - &estimate.value).log2()
        > (estimate.error + 12.0).max(estimate.value.log2() - AGREEMENT[0])
}

#[cfg(test)]
mod tests {
    use crate::rules::spoil;
    use crate::{Error, ErrorKind, Expr, Options};

    fn tree(text: &str) -> Expr {
        text.parse().unwrap()
    }

    #[track_caller]
    fn assert_vetoed<T: std::fmt::Debug>(outcome: Result<T, Error>) {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Bug && error.message().contains("audit"), "{error}");
    }

    /// The integrator and the verifier share the rule, so the proof goes through.
    #[test]
    fn a_spoiled_transformation_is_vetoed() {
        let integrate = || crate::integrate(&tree("dn(u+K,k)*dn(u,k)"), "u", &Options::default());
        assert!(integrate().is_ok());
        spoil("shifts", "real", "c; -j*s; 2*j*n; d");
        assert_vetoed(integrate());
        assert_vetoed(crate::simplify(&tree("dn(u+K,k)"), &Options::default()));
    }

    #[test]
    fn a_spoiled_derivative_is_vetoed() {
        spoil("partials", "epsilon", "2*dn(u,k)^2");
        spoil("squares", "dn", "epsilon(u,k)/2");
        spoil("squares", "sn", "(u-epsilon(u,k)/2)/k^2");
        assert_vetoed(crate::integrate(&tree("dn^2"), "u", &Options::default()));
        assert_vetoed(crate::differentiate(&tree("epsilon(u,k)"), "u", 2, &Options::default()));
    }

    #[test]
    fn a_spoiled_period_is_vetoed() {
        spoil("periods", "am", "2*pi; pi/2");
        assert_vetoed(crate::integrate_between(
            &tree("dn"),
            "u",
            &tree("0"),
            &tree("4*K"),
            &Options::default(),
        ));
    }
}
