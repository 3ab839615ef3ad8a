//! A numerical second opinion on every answer. It evaluates the user's tree and the returned tree,
//! and shares no rule and no algebra with the code that found them. It can only veto.
//!
//! Doubles settle most answers. A veto needs two higher precisions that agree with each other, so
//! rounding never causes one; where none can be reached, the answer passes.

use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::facts::Facts;
use crate::numeric::{self, Complex, DOUBLE, Evaluator, Real};

const PRECISIONS: [usize; 4] = [DOUBLE, 192, 704, 2816];
/// Nodes times bits, past which a further precision would cost more than the answer did.
const MOST_WORK: usize = 4_000_000;
/// The bits to which two values must agree, in doubles and beyond.
const AGREEMENT: [f64; 2] = [20.0, 30.0];
/// Differences of higher order lose too many digits.
const MOST_ORDER: u32 = 4;

/// Values of the constants that meet every condition.
struct Witness {
    values: Vec<(String, f64)>,
    trees: Vec<Expr>,
}

impl Witness {
    fn new(facts: &Facts, trees: &[&Expr]) -> Option<Self> {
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
    }

    /// Fails if the two values that `compare` gives are stable and differ.
    fn judge(&self, compare: impl Fn(usize) -> Option<[Complex; 2]>) -> Result<()> {
        let nodes: usize = self.trees.iter().map(|tree| tree.node_count() as usize).sum();
        let mut earlier: Option<[Complex; 2]> = None;
        for bits in
            PRECISIONS.into_iter().take_while(|&bits| bits == DOUBLE || nodes * bits <= MOST_WORK)
        {
            let Some([wanted, found]) = compare(bits) else { return Ok(()) };
            let agree = |a: &Complex, b: &Complex| {
                (a - b).log2() <= a.log2() - AGREEMENT[usize::from(bits > DOUBLE)]
            };
            if agree(&wanted, &found)
                || (bits > DOUBLE && wanted.log2().max(found.log2()) < -(bits as f64) / 4.0)
            {
                return Ok(());
            }
            let is_stable = |old: &Complex, new: &Complex| {
                agree(new, old) || new.log2().max(old.log2()) < (&wanted - &found).log2() - 30.0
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
    witness.judge(|bits| {
        let mut evaluator = witness.evaluator(bits);
        let [wanted, centre] = [2, 3].map(|at| evaluator.value(&witness.trees[at]).ok());
        let (centre, step) = (
            centre?,
            Complex::from(Real::new(1.0, bits).scaled(-(bits as i32) / (order as i32 + 2))),
        );
        let (mut difference, mut weight) = (step.like(0.0), 1.0);
        for at in 0..=order {
            let point = &centre + &step * (f64::from(order) / 2.0 - f64::from(at));
            difference =
                difference + evaluator.at(&witness.trees[1], variable, point).ok()? * weight;
            weight *= -f64::from(order - at) / f64::from(at + 1);
        }
        Some([wanted?, difference / step.powi(order.into())])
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
    let quadrature = |bits: usize| {
        let mut evaluator = witness.evaluator(bits);
        let [from, to] = [1, 2].map(|at| evaluator.value(&witness.trees[at]).ok());
        numeric::quick_integral(
            &mut |point| evaluator.at(&witness.trees[0], variable, point.clone().into()),
            &from?.re,
            &to?.re,
        )
    };
    let Some(rough) = quadrature(DOUBLE) else { return Ok(()) };
    let differs = |found: &Complex, estimate: &numeric::Quadrature| {
        (found - &estimate.value).log2()
            > (estimate.error + 12.0).max(estimate.value.log2() - AGREEMENT[0])
    };
    // Quadrature at a higher precision is slow, so it is run only to confirm a veto.
    witness
        .judge(|bits| {
            let found = witness.evaluator(bits).value(&witness.trees[3]).ok()?;
            let wanted = if differs(&found, &rough) { rough.value.clone() } else { found.clone() };
            Some([wanted, found])
        })
        .or_else(|veto| {
            let found = witness.evaluator(PRECISIONS[2]).value(&witness.trees[3]).ok();
            if found.zip(quadrature(128)).is_some_and(|(found, fine)| differs(&found, &fine)) {
                Err(veto)
            } else {
                Ok(())
            }
        })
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
