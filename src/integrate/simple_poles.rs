//! Simple poles N(z)/Q(z) in any class, brought to the end table with the fewest new numbers.
//!
//! 1/(z − α) = (z + α)/(x − α²) splits each pole into an even and an odd part in z. A Q that is
//! linear or quadratic, in z or in x = z², gives explicit terms; any other, a root sum.

use super::end_table::{EndTable, Substitution};
use super::logarithms::Reach;
use super::poles::mirrored;
use crate::algebra::{Frac, Poly, Var};
use crate::error::Result;
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::Sign;

/// `(even + z·odd)/polynomial`, all three in x = z² or else in z with `odd` zero.
struct Fraction {
    even: Frac,
    odd: Frac,
    polynomial: Frac,
    in_square: bool,
}

/// Which parts of a pole, as a function of z, are to be integrated.
#[derive(Clone, Copy, PartialEq)]
enum Parts {
    Even,
    EvenAndOdd,
}

impl EndTable<'_> {
    /// ∫ class·N/Q du.
    pub fn simple_poles(
        &mut self,
        class: &[Letter],
        numerator: &Frac,
        denominator: &Frac,
        per_kappa: &Frac,
    ) -> Result<()> {
        let (z, before) = (self.triple().z, self.terms.len());
        match self.reach(class, numerator, denominator) {
            Some(reach) => self.rational_poles(
                &(numerator * per_kappa),
                denominator,
                z,
                &self.field.ring().var(z),
                reach,
            )?,
            None if denominator.numerator().is_even(z) => {
                self.by_degree(class, &self.in_square(numerator, denominator))?
            }
            None => self.by_degree(
                class,
                &Fraction {
                    even: numerator.clone(),
                    odd: Frac::zero(),
                    polynomial: denominator.clone(),
                    in_square: false,
                },
            )?,
        }
        self.report(before, |tidier| {
            format!("End table, for the simple poles where {} = 0", tidier.argument(denominator))
        });
        Ok(())
    }

    /// For the class of z′, where the substitution z gives a continuous answer: how z moves.
    fn reach(&mut self, class: &[Letter], numerator: &Frac, denominator: &Frac) -> Option<Reach> {
        let (z, Jacobi { above: a, below: b }) = (self.triple().z, self.triple().base);
        let is_logarithm = || Self::split_logarithmic(numerator, denominator, z).1.is_zero();
        match class {
            // The logarithm of a complex polynomial would wind.
            _ if self.field.has_imaginary_unit(denominator)
                || (!self.never_vanishes(b) && !self.field.is_real(denominator)) =>
            {
                None
            }
            // The table knows the range of every z, and so which real function to take.
            [_, _]
                if denominator.numerator().is_even(z)
                    && (denominator.degree(z) == 4
                        || (denominator.degree(z) == 2 && a != Letter::S)) =>
            {
                is_logarithm().then_some(Reach::Bounded)
            }
            [_, _] if self.never_vanishes(b) => Some(Reach::Bounded),
            [_, _] if self.never_vanishes(a) => Some(Reach::Inverted),
            [_, _] => is_logarithm().then_some(Reach::Bounded),
            _ => None,
        }
    }

    /// For an even denominator. The polynomials in x use z's variable.
    fn in_square(&self, numerator: &Frac, denominator: &Frac) -> Fraction {
        let z = self.triple().z;
        let part = |value: &Frac, parity: u32| {
            self.field.ring().map_numerator(value, z, |poly| {
                let terms =
                    poly.terms().iter().filter(|term| term.monomial.exponent(z) % 2 == parity);
                Poly::from_terms(terms.cloned().collect()).map_exponents(z, |e| e / 2)
            })
        };
        Fraction {
            even: part(numerator, 0),
            odd: part(numerator, 1),
            polynomial: part(denominator, 0),
            in_square: true,
        }
    }

    fn by_degree(&mut self, class: &[Letter], fraction: &Fraction) -> Result<()> {
        match &fraction.polynomial.coefficients(self.triple().z)[..] {
            [b, a] => self.at_one_root(class, fraction, &(-b / a).reduced(), Parts::EvenAndOdd),
            [c, b, a] => {
                let discriminant = b * b - Frac::from(4) * a * c;
                if self.field.sign_near(&discriminant) == Some(Sign::Negative) {
                    return self.conjugate_pair(class, fraction);
                }
                let (outside, inside) = self.field.split_square(&discriminant);
                let root = outside * self.field.sqrt(&inside)?;
                [&root - b, -root - b].iter().try_for_each(|top| {
                    self.at_one_root(
                        class,
                        fraction,
                        &(top / (Frac::from(2) * a)).reduced(),
                        Parts::EvenAndOdd,
                    )
                })
            }
            _ => self.over_all_roots(class, fraction, Parts::EvenAndOdd),
        }
    }

    /// The even and the odd part of the pole at one root, as far as `wanted`.
    fn at_one_root(
        &mut self,
        class: &[Letter],
        fraction: &Fraction,
        root: &Frac,
        wanted: Parts,
    ) -> Result<()> {
        let z = self.triple().z;
        let slope = self.at_root(&fraction.polynomial.partial(z), z, root);
        let is_bound =
            root.as_var().is_some_and(|var| self.root_sums.iter().any(|sum| sum.root == var));
        let reciprocal = if is_bound { slope.lazy_reciprocal() } else { slope.reciprocal() };
        let [even, odd] = [&fraction.even, &fraction.odd]
            .map(|part| (self.at_root(part, z, root) * &reciprocal).reduced());
        let (x0, even, odd) = if fraction.in_square {
            (root.clone(), even, odd)
        } else {
            (root.pow(2).reduced(), (&even * root).reduced(), even)
        };
        let with_z: Vec<Letter> = class.iter().copied().chain([self.triple().base.above]).collect();
        self.pole_in_square(class, &x0, &even)?;
        if wanted == Parts::EvenAndOdd {
            self.pole_in_square(&with_z, &x0, &odd)?;
        }
        Ok(())
    }

    fn over_all_roots(
        &mut self,
        class: &[Letter],
        fraction: &Fraction,
        wanted: Parts,
    ) -> Result<()> {
        let (z, before) = (self.triple().z, self.terms.len());
        let (place, root) = self.root_sum_over(&fraction.polynomial, z);
        self.at_one_root(class, fraction, &root, wanted)?;
        self.root_sums[place].terms.extend(self.terms.drain(before..));

        Ok(())
    }

    /// Two complex roots: real arctangents and logarithms, and Pi summed over the pair.
    fn conjugate_pair(&mut self, class: &[Letter], fraction: &Fraction) -> Result<()> {
        let (z, Jacobi { above: a, below: b }) = (self.triple().z, self.triple().base);
        if class.is_empty() {
            self.over_all_roots(class, fraction, Parts::Even)?;
        }
        let mirror = mirrored(self.field.ring(), &fraction.polynomial, z);
        let squared = (!fraction.in_square).then(|| {
            self.in_square(&(&fraction.even * &mirror), &(&fraction.polynomial * &mirror))
        });
        let Fraction { even, odd, polynomial, .. } = squared.as_ref().unwrap_or(fraction);
        let with_z: Vec<Letter> = class.iter().copied().chain([a]).collect();
        for (class, numerator) in
            [(class, even), (&with_z, odd)].into_iter().filter(|(_, part)| !part.is_zero())
        {
            match *class {
                [] => {}
                [e] => self.quartic([e, b], numerator, polynomial, z)?,
                [e, f] => self.quartic([e, f], numerator, polynomial, z)?,
                _ => {
                    let scaled = numerator / (self.kappa(Jacobi::new(a, b))? * Frac::from(2));
                    self.rational_poles(
                        &scaled,
                        polynomial,
                        z,
                        &self.field.ring().power(z, 2),
                        Reach::Bounded,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// In the table's t this is (A·t² + B)/(t⁴ + P·t² + β²), and the quartic splits into
    /// t² ± α·t + β with α² = 2β − P and discriminant −δ² = −(2β + P).
    fn quartic(
        &mut self,
        pair: [Letter; 2],
        numerator: &Frac,
        polynomial: &Frac,
        x: Var,
    ) -> Result<()> {
        let (mut substitution, Jacobi { above: a, below: b }) =
            (self.substitution(pair)?, self.triple().base);
        let scale =
            substitution.amplitude.as_ref().map_or_else(Frac::one, |(_, scale)| scale.clone());
        substitution.t = &substitution.t / &scale;
        // The variable of x stands for t² here.
        let [above, below] = [a, b].map(|letter| {
            let [lambda, mu] = self.in_squares(&self.square(letter), substitution.letters);
            lambda * scale.pow(2) * self.field.ring().var(x) + mu
        });
        let in_t = |value: &Frac, degree: i32| {
            let total: Frac = (0..)
                .zip(value.coefficients(x))
                .map(|(j, coefficient)| coefficient * above.pow(j) * below.pow(degree - j))
                .sum();
            let mut coefficients = total.coefficients(x);
            coefficients.resize(degree as usize + 1, Frac::zero());
            coefficients
        };
        let (top, bottom) = (in_t(numerator, 1), in_t(polynomial, 2));
        let (p, front) =
            (&bottom[1] / &bottom[2], scale / (&bottom[2] * &substitution.kappa * Frac::from(2)));
        let beta = self.positive_root(&(&bottom[0] / &bottom[2]))?;
        let (alpha, delta) = (
            self.positive_root(&(&beta + &beta - &p))?,
            self.positive_root(&(&beta + &beta + &p))?,
        );
        let (ratio, t) = (&top[0] / &beta, &substitution.t);
        let circular = ((&top[1] + &ratio) * &front / &delta).reduced();
        let hyperbolic = ((ratio - &top[1]) * front / &alpha).reduced();
        for alpha in [alpha.clone(), -&alpha].iter().filter(|_| !circular.is_zero()) {
            let angle = self.shifted_arctangent(&substitution, [alpha, &beta, &delta])?;
            self.terms.extend(self.kernel_terms(&(angle * &circular)));
        }
        let [t_tree, alpha_tree, beta_tree] = self.trees([t, &alpha, &beta]);
        let tree = alpha_tree * t_tree.clone() / (beta_tree + t_tree.powi(2));
        let inverse = self.spelled(
            Function::Atanh,
            (alpha * t).reduced() * (t.pow(2) + beta).lazy_reciprocal(),
            tree,
        )?;
        self.terms.push(hyperbolic * inverse);
        Ok(())
    }

    /// atan((2t + α)/δ), where α² + δ² = 4β. For an unbounded t = S/C it is, up to a constant, the
    /// angle plus an arctangent whose denominator is positive definite.
    fn shifted_arctangent(
        &mut self,
        substitution: &Substitution,
        [alpha, beta, delta]: [&Frac; 3],
    ) -> Result<Frac> {
        let (two, t) = (Frac::from(2), &substitution.t);
        let Some(([sine, cosine, angle], _)) = &substitution.amplitude else {
            let [twice, shift, below] = self.trees([&(&two * t), alpha, delta]);
            return self.spelled(
                Function::Atan,
                (two * t + alpha) * delta.lazy_reciprocal(),
                (twice + shift) / below,
            );
        };
        let (mixed, square) = (sine * cosine, sine.pow(2));
        let above =
            [alpha.clone(), &two * (Frac::one() - beta) * &mixed, -(&two * alpha * &square)];
        let below =
            [&two * beta + delta, &two * alpha * &mixed, two * (Frac::one() - beta) * square];
        let [top, bottom] = [&above, &below].map(|terms| Expr::sum(self.trees(terms.each_ref())));
        let argument = Frac::sum(&above) * Frac::sum(&below).lazy_reciprocal();
        Ok(angle + self.spelled(Function::Atan, argument, top / bottom)?)
    }
}
