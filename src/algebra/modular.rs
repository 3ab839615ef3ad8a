//! Polynomials in one variable modulo a prime, and the quick certificates that they give.

use super::monomial::{Monomial, Var};
use super::poly::{Poly, Term};
use crate::budget::spend;

const LARGE_PRIME: u64 = 2_147_483_629;

fn small_primes() -> impl Iterator<Item = u64> {
    (11..2_000u64).filter(|n| (2..=n.isqrt()).all(|divisor| n % divisor != 0))
}

/// Coefficients from the constant one up, with no leading zero.
#[derive(Clone)]
pub struct Image {
    coefficients: Vec<u64>,
    prime: u64,
}

/// A step of the extended Euclidean algorithm: `remainder` is `cofactor` times the first operand,
/// modulo the second.
pub struct EuclidStep<T> {
    pub remainder: T,
    pub cofactor: T,
}

fn power(mut base: u64, mut exponent: u64, prime: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * base % prime;
        }
        (base, exponent) = (base * base % prime, exponent / 2);
    }
    result
}

impl Image {
    /// The image at a fixed point for the other variables.
    pub fn reduce(poly: &Poly, var: Var, prime: u64) -> Self {
        spend(8 * poly.words());
        let mut coefficients = vec![0; poly.degree(var) as usize + 1];
        for Term { monomial, coefficient } in poly.terms() {
            let others = monomial.powers().filter(|&(other, _)| other != var);
            let value = others.fold(coefficient.residue(prime), |value, (other, exponent)| {
                let point = 2 + (other as u64 + 3).pow(3) * 1_000_003 % (prime - 3);
                value * power(point, exponent.into(), prime) % prime
            });
            let slot = &mut coefficients[monomial.exponent(var) as usize];
            *slot = (*slot + value) % prime;
        }
        Self { coefficients: Vec::new(), prime }.with(coefficients)
    }

    /// The same, unless the degree drops.
    fn faithful(poly: &Poly, var: Var, prime: u64) -> Option<Self> {
        Some(Self::reduce(poly, var, prime))
            .filter(|image| image.coefficients.len() == poly.degree(var) as usize + 1)
    }

    fn square_free_images(poly: &Poly, var: Var) -> impl Iterator<Item = Self> {
        let images = small_primes().filter_map(move |prime| Self::faithful(poly, var, prime));
        images.filter(|image| image.gcd(&image.derivative()).degree() == 0)
    }

    pub fn prime(&self) -> u64 {
        self.prime
    }

    pub fn to_poly(&self, var: Var) -> Poly {
        Poly::from_terms(
            (0..)
                .zip(&self.coefficients)
                .map(|(e, &residue)| Term::new(Monomial::power(var, e), residue.into()))
                .collect(),
        )
    }

    fn with(&self, mut coefficients: Vec<u64>) -> Self {
        while coefficients.last() == Some(&0) {
            coefficients.pop();
        }
        Self { coefficients, prime: self.prime }
    }

    fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    fn minus(&self, other: &[u64]) -> Self {
        let mut difference = self.coefficients.clone();
        difference.resize(difference.len().max(other.len()), 0);
        difference
            .iter_mut()
            .zip(other)
            .for_each(|(total, c)| *total = (*total + self.prime - c) % self.prime);
        self.with(difference)
    }

    /// For small primes only: the sums are reduced once, at the end.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![0; self.coefficients.len() + other.coefficients.len()];
        for (i, a) in self.coefficients.iter().enumerate() {
            spend(other.degree());
            product[i..].iter_mut().zip(&other.coefficients).for_each(|(sum, b)| *sum += a * b);
        }
        self.with(product.into_iter().map(|sum| sum % self.prime).collect())
    }

    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (p, n) = (self.prime, divisor.degree());
        let inverse = power(divisor.coefficients[n], p - 2, p);
        let mut rest = self.coefficients.clone();
        for top in (n..rest.len()).rev() {
            spend(n);
            rest[top] = rest[top] * inverse % p;
            for i in 0..n {
                rest[top - n + i] =
                    (rest[top - n + i] + (p - rest[top]) * divisor.coefficients[i]) % p;
            }
        }
        let quotient = rest.split_off(n.min(rest.len()));
        (self.with(quotient), self.with(rest))
    }

    pub fn quotient(&self, divisor: &Self) -> Self {
        let (quotient, _) = self.div_rem(divisor);
        quotient
    }

    pub fn remainder(&self, divisor: &Self) -> Self {
        let (_, remainder) = self.div_rem(divisor);
        remainder
    }

    fn gcd(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.coefficients.is_empty() {
            let rest = a.remainder(&b);
            (a, b) = (b, rest);
        }
        a
    }

    fn monic(&self) -> Self {
        self.quotient(&self.with(self.coefficients[self.degree()..].to_vec()))
    }

    /// The inverse modulo a coprime polynomial.
    pub fn inverse(&self, modulus: &Self) -> Self {
        let (mut older, mut newer) = (
            EuclidStep { remainder: modulus.clone(), cofactor: self.with(Vec::new()) },
            EuclidStep { remainder: self.remainder(modulus), cofactor: self.with(vec![1]) },
        );
        while newer.remainder.degree() > 0 {
            let (quotient, rest) = older.remainder.div_rem(&newer.remainder);
            let cofactor = older.cofactor.minus(&quotient.times(&newer.cofactor).coefficients);
            older = std::mem::replace(&mut newer, EuclidStep { remainder: rest, cofactor });
        }
        newer.cofactor.quotient(&newer.remainder)
    }

    fn derivative(&self) -> Self {
        self.with((0..).zip(&self.coefficients).skip(1).map(|(i, c)| i * c % self.prime).collect())
    }

    fn pow(&self, exponent: u64, modulus: &Self) -> Self {
        (0..exponent.ilog2()).rev().fold(self.remainder(modulus), |result, bit| {
            let square = result.times(&result).remainder(modulus);
            if exponent >> bit & 1 == 1 { square.times(self).remainder(modulus) } else { square }
        })
    }

    /// For a square-free image: each degree that irreducible factors have, with their product.
    fn by_degree(&self) -> Vec<(usize, Self)> {
        let (mut rest, mut x_power, mut groups) = (self.clone(), self.with(vec![0, 1]), Vec::new());
        for degree in 1.. {
            if 2 * degree > rest.degree() {
                break;
            }
            x_power = x_power.pow(self.prime, &rest);
            let found = rest.gcd(&x_power.minus(&[0, 1]));
            if found.degree() > 0 {
                rest = rest.quotient(&found);
                groups.push((degree, found));
            }
        }
        groups.extend((rest.degree() > 0).then(|| (rest.degree(), rest)));
        groups
    }

    /// Cantor and Zassenhaus' splitting of a product of factors of one degree.
    fn split(&self, degree: usize, seed: &mut u64) -> Vec<Self> {
        while self.degree() > degree {
            let random = |_| {
                *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (*seed >> 33) % self.prime
            };
            let mut conjugate = self.with((0..self.degree()).map(random).collect());
            let mut norm = conjugate.clone();
            for _ in 1..degree {
                conjugate = conjugate.pow(self.prime, self);
                norm = norm.times(&conjugate).remainder(self);
            }
            let part = self.gcd(&norm.pow(self.prime / 2, self).minus(&[1]));
            if (1..self.degree()).contains(&part.degree()) {
                return [self.quotient(&part).split(degree, seed), part.split(degree, seed)]
                    .concat();
            }
        }
        vec![self.monic()]
    }

    /// The monic irreducible factors, for the one of a few primes that has fewest.
    pub fn best_factoring(poly: &Poly, var: Var) -> Option<Vec<Self>> {
        let count = |groups: &Vec<(usize, Self)>| {
            groups.iter().map(|(degree, product)| product.degree() / degree).sum::<usize>()
        };
        let groups = Self::square_free_images(poly, var)
            .take(3)
            .map(|image| image.by_degree())
            .min_by_key(count)?;
        let mut seed = 1;
        Some(
            groups.iter().flat_map(|(degree, product)| product.split(*degree, &mut seed)).collect(),
        )
    }
}

/// True only if no common factor of `a` and `b` holds `var`.
pub fn coprime_in(a: &Poly, b: &Poly, var: Var) -> bool {
    let images = Image::faithful(a, var, LARGE_PRIME).zip(Image::faithful(b, var, LARGE_PRIME));
    images.is_some_and(|(a, b)| a.gcd(&b).degree() == 0)
}

/// True only if `poly` has no two factors that both hold `var`. A true factor's degree is a sum
/// of factor degrees in every image.
pub fn irreducible_in(poly: &Poly, var: Var) -> bool {
    let (degree, mut possible) = (poly.degree(var), u128::MAX);
    degree < u128::BITS
        && Image::square_free_images(poly, var).take(5).any(|image| {
            let degrees = image.by_degree().into_iter().flat_map(|(degree, product)| {
                std::iter::repeat_n(degree, product.degree() / degree)
            });
            possible &= degrees.fold(1, |sums, degree| sums | sums << degree);
            possible == 1 | 1 << degree
        })
}
