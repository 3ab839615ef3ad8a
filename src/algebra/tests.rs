use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::factor::{factorise, square_free};
use super::gcd::{by_remainders, gcd};
use super::*;

/// Variables on both sides of a monomial's word boundary.
const VARS: [Var; 4] = [0, 1, 7, 9];

fn poly(most_terms: usize) -> impl Strategy<Value = Poly> {
    let coefficient = prop_oneof![4 => -9i64..10, 1 => any::<i64>()];
    prop::collection::vec(([0u32..3, 0..3, 0..2, 0..2], coefficient), 1..=most_terms).prop_map(
        |terms| {
            let monomial = |exponents: [u32; 4]| {
                VARS.iter()
                    .zip(exponents)
                    .fold(Monomial::ONE, |m, (&v, e)| m.times(&Monomial::power(v, e)))
            };
            Poly::from_terms(
                terms
                    .into_iter()
                    .map(|(exponents, c)| Term::new(monomial(exponents), c.into()))
                    .collect(),
            )
        },
    )
}

fn nonzero(most_terms: usize) -> impl Strategy<Value = Poly> {
    poly(most_terms).prop_filter("non-zero", |p| !p.is_zero())
}

fn value(poly: &Poly) -> Integer {
    let constant =
        VARS.iter().fold(poly.clone(), |p, &var| p.evaluate(var, &Integer::from(var + 11)));
    constant.terms().first().map_or(Integer::zero(), |term| term.coefficient.clone())
}

fn product(factors: &[(Poly, u32)]) -> Poly {
    factors.iter().fold(Poly::one(), |all, (factor, power)| &all * &factor.pow(*power))
}

fn constant(n: i64) -> Poly {
    Poly::constant(n.into())
}

/// What each operation gives in one representation.
fn results<P: Univariate>(ring: &Ring, operands: [&Frac; 3]) -> Vec<Frac> {
    let [a, b, modulus] = operands.map(|operand| P::of(operand, 0));
    let divisor = modulus.as_divisor(ring, 0);
    let (quotient, remainder) = a.times(&b).div_rem(&divisor);
    let mut all =
        vec![quotient, remainder, a.quotient(&divisor), a.remainder(&divisor), a.slope(0)];
    all.extend([a.clone() + &b, a.clone() - &b, b.scaled(Rational::new(-4, 6))]);
    all.extend(a.inverse(&divisor));
    all.iter().map(|result| result.to_fraction(ring, 0)).collect()
}

fn seeded(cases: u32) -> ProptestConfig {
    let effort =
        std::env::var("JACINT_EFFORT").ok().and_then(|text| text.parse().ok()).unwrap_or(1);
    ProptestConfig {
        cases: cases * effort,
        max_global_rejects: 1024 * effort,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    // The library is slow where it is not optimised.
    #![proptest_config(seeded(64))]

    #[test]
    fn lists_agree_with_fractions(
        lists in prop::array::uniform3(prop::collection::vec(prop_oneof![4 => -9i64..10, 1 => any::<i64>()], 1..6)),
        denominators in prop::array::uniform3(1i64..13),
    ) {
        let ring = RingOwner::default();
        let [a, b, modulus] = [0, 1, 2].map(|at| {
            let poly = Poly::from_coefficients(0, lists[at].iter().map(|&c| constant(c)));
            ring.fraction(poly) * Frac::ratio(1, denominators[at])
        });
        prop_assume!(modulus.degree(0) > 0);
        let (fractions, dense) = (results::<Frac>(&ring, [&a, &b, &modulus]), results::<Dense>(&ring, [&a, &b, &modulus]));
        prop_assert_eq!(fractions.len(), dense.len());
        prop_assert!(fractions.iter().zip(&dense).all(|(fraction, list)| fraction.equals(list)));
    }

    #[test]
    fn a_binomial_divides_only_its_multiples(a in nonzero(5), binomial in nonzero(2), rest in nonzero(1)) {
        prop_assume!(binomial.len() == 2);
        let multiple = &a * &binomial;
        prop_assert_eq!(multiple.exact_quotient(&binomial), Some(a));
        prop_assert_eq!((multiple + rest).exact_quotient(&binomial), None);
    }

    #[test]
    fn factors_in_one_variable_agree_with_the_library(lists in prop::collection::vec(prop::collection::vec(-20i64..20, 2..6), 1..4)) {
        let from_list = |list: &Vec<i64>| Poly::from_coefficients(0, list.iter().map(|&c| constant(c)));
        let whole = lists.iter().fold(Poly::one(), |all, list| &all * &from_list(list)).into_primitive().2;
        prop_assume!(!whole.is_constant());
        let dense = whole.coefficients(0).iter().map(|c| to_big(&value(c).into())).collect();
        let mut expected: Vec<_> = polyfactor::factor(&polycore::Uni::new(dense)).iter().map(|(f, e)| (f.deg() as u32, *e)).collect();
        let factors = factorise(&whole);
        let mut found: Vec<_> = factors.iter().map(|(f, e)| (f.degree(0), *e)).collect();
        expected.sort_unstable();
        found.sort_unstable();
        prop_assert_eq!((found, product(&factors)), (expected, whole));
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn arithmetic_commutes_with_evaluation(a in poly(9), b in poly(9)) {
        prop_assert_eq!(value(&(&a * &b)), value(&a) * value(&b));
        prop_assert_eq!(value(&(a.clone() - b.clone())), value(&a) - value(&b));
    }

    #[test]
    fn division_undoes_multiplication(a in poly(9), b in nonzero(6)) {
        prop_assert_eq!((&a * &b).exact_quotient(&b), Some(a.clone()));
        prop_assert!(b.is_constant() || (&a * &b + Poly::one()).exact_quotient(&b).is_none());
    }

    #[test]
    fn square_roots_are_found(a in nonzero(6)) {
        let root = a.pow(2).square_root().unwrap();
        prop_assert!(root == a || root == -a);
    }

    #[test]
    fn gcd_holds_the_common_factor_by_either_method(a in nonzero(4), b in nonzero(4), c in nonzero(3)) {
        let (a, b) = (&a * &c, &b * &c);
        let found = gcd(&a, &b);
        prop_assert!(found.exact_quotient(&c.primitive()).is_some());
        prop_assume!(!a.is_constant() && !b.is_constant());
        prop_assert_eq!(found, by_remainders(&a, &b));
    }

    #[test]
    fn factors_multiply_back_and_split_products(a in nonzero(3), b in nonzero(3)) {
        let [a, b] = [a, b].map(|p| p.into_primitive().2);
        prop_assume!(a.bits() + b.bits() < 20);
        let whole = &a * &b.pow(2);
        let factors = factorise(&whole);
        prop_assert_eq!(product(&factors), whole);
        let count = |factors: &[(Poly, u32)]| factors.iter().map(|f| f.1).sum::<u32>();
        prop_assert_eq!(count(&factors), count(&factorise(&a)) + 2 * count(&factorise(&b)));
        prop_assert_eq!(count(&factorise(&(&a * &b))), count(&factorise(&a)) + count(&factorise(&b)));
    }

    #[test]
    fn fractions_form_a_field_with_a_root_adjoined(a in nonzero(3), b in nonzero(3), c in poly(3)) {
        let ring = RingOwner::default();
        ring.adjoin(9, 2, (ring.var(0) + Frac::from(3)) / ring.var(1));
        let [a, b, c] = [a, b, c].map(|p| ring.fraction(p));
        prop_assert!(((&c / &a + &c / &b) * &a * &b - &c * (&a + &b)).is_zero());
        prop_assert!((&a * a.reciprocal()).normal().is_one());
        prop_assert!(!(&c / &a + Frac::one()).equals(&(&c * a.lazy_reciprocal())));
    }

    #[test]
    fn remainders_and_inverses_satisfy_their_identities(a in nonzero(5), b in nonzero(4)) {
        prop_assume!(b.degree(0) > 0 && a.bits() + b.bits() < 20);
        let ring = RingOwner::default();
        let coprime = gcd(&a, &b).degree(0) == 0;
        let [a, b] = [a, b].map(|p| ring.fraction(p));
        let divisor = Divisor::new(&ring, &b, 0, Inversion::Normal);
        let (quotient, remainder) = divisor.div_rem(&a);
        prop_assert!(remainder.degree(0) < b.degree(0) && (quotient * &b + remainder).equals(&a));
        let unit = divisor.inverse(&a).map(|inverse| divisor.remainder(&(inverse * &a)).equals(&Frac::one()));
        prop_assert_eq!(unit, coprime.then_some(true));
    }
}

#[test]
fn an_expanded_product_splits_again() {
    let [z, a, b, c] = [0, 1, 2, 3].map(Poly::var);
    let (first, second) = (a + &b * &z, c + z);
    let factors = factorise(&(&first * &second));
    assert!(factors.len() == 2 && factors.contains(&(first, 1)) && factors.contains(&(second, 1)));
}

#[test]
fn cubics_in_two_variables_split_by_lifting() {
    let [x, y] = [0, 1].map(Poly::var);
    let first = &x.pow(3) * &y + y.pow(3) + constant(2);
    let second = &x.pow(3) * &y.pow(3) + x + constant(-5);
    assert_eq!(factorise(&(&first * &second)).len(), 2);
}

#[test]
fn multiplicities_are_found() {
    let x = Poly::var(0);
    let parts = vec![(x.clone() + constant(1), 1), (x.pow(2) + constant(3), 3)];
    assert_eq!(square_free(&product(&parts), 0), parts);
}

#[test]
fn a_trace_sums_over_the_roots() {
    let ring = RingOwner::default();
    let x = ring.var(0);
    let cubic = (&x - Frac::from(1)) * (&x - Frac::from(2)) * (&x - Frac::from(3));
    let trace =
        Divisor::new(&ring, &cubic, 0, Inversion::Lazy).trace(&x.lazy_reciprocal()).unwrap();
    assert!(trace.equals(&Frac::ratio(11, 6)));
}

#[test]
fn a_zeroth_power_leaves_no_trace_in_a_sum() {
    let ring = RingOwner::default();
    let linear = ring.var(0) + Frac::one();
    let one = ring.factor(&linear.factors()[0].factor, 0);
    assert!(((one + linear.reciprocal()) * &linear).equals(&(ring.var(0) + Frac::from(2))));
}

#[test]
fn floor_rounds_down() {
    assert_eq!(
        [(-1, 2), (1, 2), (-4, 2)].map(|(p, q)| Rational::new(p, q).floor()),
        [-1, 0, -2].map(Integer::new)
    );
}

#[test]
fn dependent_roots_are_not_invertible() {
    let ring = RingOwner::default();
    ring.adjoin(1, 2, ring.power(0, 2));
    assert!(!(ring.var(1) + ring.var(0)).is_invertible());
    assert!((ring.var(1) + Frac::one()).is_invertible());
}
