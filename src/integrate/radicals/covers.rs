//! Changes of variable that lower the degree of the curve: t = x − h, t = xⁿ and t = x + c/x.

use super::roots::discriminant;
use super::{Curve, Piece, T, Work, at};
use crate::algebra::{Divisor, Frac, Inversion, Poly, Ring, VarSet};
use crate::error::{Error, Result};
use crate::facts::Sign;

/// Whether every exponent of t in a polynomial is `residue` modulo n.
fn has_only_residue(polynomial: &Frac, n: u32, residue: u32) -> bool {
    polynomial.numerator().terms().iter().all(|term| term.monomial.exponent(T) % n == residue)
}

/// The numerator and the denominator of a rational function, as polynomials in t.
fn halves(value: &Frac) -> [Frac; 2] {
    let below = value.within(&VarSet::of(T)).denominator();
    [value * &below, below]
}

/// A rational function of tⁿ, with t for tⁿ.
pub fn deflated(ring: &Ring, value: &Frac, n: u32) -> Frac {
    let deflate =
        |part: &Frac| ring.map_numerator(part, T, |poly| poly.map_exponents(T, |e| e / n));
    let [above, below] = halves(value);
    (deflate(&above) * deflate(&below).lazy_reciprocal()).factor_where(|_, exponent| exponent < 0)
}

/// The part of a rational function that is t^residue times a function of tⁿ. For n above 2 it is
/// taken only where the denominator need not grow.
fn class(ring: &Ring, value: &Frac, n: u32, residue: u32) -> Option<Frac> {
    let pole = value.lower().exponent(T);
    let [above, below] = halves(&(value * ring.power(T, pole)));
    if has_only_residue(&below, n, 0) {
        let kept = ring.map_numerator(&above, T, |poly| {
            let is_kept = |term: &&crate::algebra::Term| {
                term.monomial.exponent(T) % n == (residue + pole) % n
            };
            Poly::from_terms(poly.terms().iter().filter(is_kept).cloned().collect())
        });
        return Some(kept * (below * ring.power(T, pole)).lazy_reciprocal());
    }
    let mirror = value.substitute(T, &-ring.var(T)).filter(|_| n == 2)?;
    Some((if residue == 0 { value + mirror } else { value - mirror }) * Frac::ratio(1, 2))
}

/// The polynomial C with `polynomial` = t^centre·C(t + c/t), if there is one.
fn in_sum(ring: &Ring, polynomial: &Frac, c: &Frac, centre: u32) -> Option<Frac> {
    let (mut rest, mut result) = (polynomial.reduced(), Frac::zero());
    while !rest.is_zero() {
        let power = rest.degree(T).checked_sub(centre).filter(|&power| power <= centre)?;
        let lead = rest.coefficients(T).pop()?;
        result = result + &lead * ring.power(T, power);
        rest = (rest
            - lead * ring.power(T, centre - power) * (ring.power(T, 2) + c).pow(power as i32))
        .reduced();
    }
    Some(result)
}

/// The same for a rational function that t → c/t leaves unchanged.
fn rational_in_sum(ring: &Ring, value: &Frac, c: &Frac) -> Option<Frac> {
    if value.is_zero() {
        return Some(Frac::zero());
    }
    let [above, below] = halves(value);
    let centre = (below.degree(T) + below.upper().exponent(T)) / 2;
    Some(in_sum(ring, &above, c, centre)? * in_sum(ring, &below, c, centre)?.lazy_reciprocal())
}

impl Work<'_> {
    /// The same integral as a sum of pieces on curves of degree at most 4.
    pub(super) fn simplest_pieces(&mut self, piece: Piece) -> Result<Vec<Piece>> {
        if piece.rational.is_zero() {
            return Ok(Vec::new());
        }
        if piece.curve.degree() <= 2 || self.has_pole_on_one_pair(&piece) {
            return Ok(vec![piece]);
        }
        let mut piece = self.centred(piece);
        let (degree, mut pieces) = (piece.curve.degree(), Vec::new());
        // Odd powers go first, since they bring no turning point.
        for n in (3..=degree).rev().filter(|n| n % 2 == 1).chain([2]) {
            for lift in 0..=n / 2 + 1 {
                if let Some(covered) = self.by_power(&mut piece, n, lift) {
                    pieces.extend(self.simplest_pieces(covered)?);
                }
            }
        }
        if piece.rational.is_zero() {
            return Ok(pieces);
        }
        if degree <= 4 {
            pieces.push(piece);
            return Ok(pieces);
        }
        match self.by_reciprocal_sum(&piece)? {
            Some(halves) => {
                for half in halves {
                    self.require_plain_poles(&half)?;
                    pieces.extend(self.simplest_pieces(half)?);
                }
            }
            None if self.is_exact(&piece)? => pieces.push(piece),
            None => {
                let radicand = self.text(&piece.curve.y.pow(2));
                return Err(Error::unsupported(format!(
                    "the root of {} is hyperelliptic: its curve has genus {}, and no substitution lowers that",
                    radicand.quoted(),
                    (degree - 1) / 2
                )));
            }
        }
        Ok(pieces)
    }

    /// On half of a curve of genus 2, the roots of a pole would be nested in those of the split, and
    /// with symbols in them the proof takes minutes.
    fn require_plain_poles(&self, half: &Piece) -> Result<()> {
        let ring = self.field.ring();
        let is_too_large = |(pole, _): &(Frac, i32)| {
            let constants = pole.support().without(T);
            pole.degree(T) > 1
                && ring.holds_root(pole)
                && constants.iter().count() > 1
                && constants.iter().any(|var| !self.field.atom(var).symbols.is_empty())
        };
        if ring.parts(&half.rational.denominator()).iter().any(is_too_large) {
            return Err(Error::limit(
                "beside a curve of genus 2, a denominator with symbols and roots in it passes the limit of degree 1",
            )
            .with_help("give the constants numbers"));
        }
        Ok(())
    }

    /// Whether a denominator is one of a quartic's two complex pairs, and irrational. Folding the curve
    /// would then bring in the other pair for nothing.
    fn has_pole_on_one_pair(&self, Piece { rational, curve }: &Piece) -> bool {
        let ring = self.field.ring();
        let is_pair = |(factor, _): &(Frac, i32)| {
            factor.degree(T) == 2
                && ring.holds_root(factor)
                && !has_only_residue(factor, 2, 0)
                && Divisor::new(ring, factor, T, Inversion::Lazy)
                    .remainder(&curve.polynomial)
                    .is_zero()
                && self.field.strict_sign(&discriminant(factor)) == Some(Sign::Negative)
        };
        curve.degree() == 4 && ring.parts(&rational.denominator()).iter().any(is_pair)
    }

    /// Whether the integral is algebraic, on a curve of any genus.
    fn is_exact(&mut self, Piece { rational, curve }: &Piece) -> Result<bool> {
        let branches = self.primes(&curve.polynomial);
        let reduction =
            super::hermite::reduce(self.field.ring(), rational, T, &curve.polynomial, &branches)?;
        Ok(reduction.simple.is_empty() && reduction.low.iter().all(Frac::is_zero))
    }

    /// Shifts t where that makes the polynomial even. Rational roots are better left as they are.
    fn centred(&mut self, piece: Piece) -> Piece {
        let (polynomial, degree) = (&piece.curve.polynomial, piece.curve.degree());
        let coefficients = polynomial.coefficients(T);
        let [.., next, lead] = &coefficients[..] else { return piece };
        if degree % 2 == 1 || next.is_zero() || self.primes(polynomial).len() == degree as usize {
            return piece;
        }
        let centre = -next / (lead * Frac::from(i64::from(degree)));
        let shift = self.field.ring().var(T) + &centre;
        let polynomial = at(polynomial, &shift);
        match piece.rational.substitute(T, &shift).filter(|_| has_only_residue(&polynomial, 2, 0)) {
            Some(rational) => Piece {
                rational,
                curve: Curve { polynomial, t: &piece.curve.t - centre, ..piece.curve },
            },
            None => piece,
        }
    }

    /// Takes out of a piece the part that is rational in s = tⁿ and t^lift·y.
    fn by_power(&mut self, piece: &mut Piece, n: u32, lift: u32) -> Option<Piece> {
        let (ring, curve) = (self.field.ring(), &piece.curve);
        let polynomial = &curve.polynomial * ring.power(T, 2 * lift);
        if piece.rational.is_zero()
            || polynomial.upper().exponent(T) > n
            || !has_only_residue(&polynomial, n, 0)
        {
            return None;
        }
        let part = class(ring, &piece.rational, n, (2 * n - 1 - lift) % n)
            .filter(|part| !part.is_zero())?;
        piece.rational = &piece.rational - &part;
        let stretch = ring.var(T).pow(lift as i32 + 1 - n as i32) * Frac::ratio(1, n.into());
        let mut turns = curve.turns.clone();
        turns.extend((lift > 0).then(|| curve.t.clone()));
        Some(Piece {
            rational: deflated(ring, &(part * stretch), n),
            curve: Curve {
                polynomial: deflated(ring, &polynomial, n),
                t: curve.t.pow(n as i32),
                y: curve.t.pow(lift as i32) * &curve.y,
                turns,
            },
        })
    }

    /// For P = t³·C(w) with w = t + σ²/t: (t ∓ σ) dt/y is dw/√((w ± 2σ)·C), on two curves.
    fn by_reciprocal_sum(
        &mut self,
        Piece { rational, curve }: &Piece,
    ) -> Result<Option<Vec<Piece>>> {
        let mut coefficients = curve.polynomial.coefficients(T);
        coefficients.resize(coefficients.len().max(7), Frac::zero());
        let Some(step) = (1..=3).find(|step| !coefficients[3 + step].is_zero()) else {
            return Ok(None);
        };
        let ratio = &coefficients[3 - step] / &coefficients[3 + step];
        if curve.degree() > 6 || ratio.is_zero() || self.implied_side(&ratio)? == Sign::Negative {
            return Ok(None);
        }
        let sigma = self.field.power(&ratio, &Frac::ratio(1, 2 * step as i64))?;
        let ring = self.field.ring();
        let (t, c) = (ring.var(T), sigma.pow(2));
        let image = &c * t.lazy_reciprocal();
        let (Some(cubic), Some(mirror)) =
            (in_sum(ring, &curve.polynomial, &c, 3), rational.substitute(T, &image))
        else {
            return Ok(None);
        };
        let half = |sigma: Frac| {
            let above = rational * (&image + &sigma) - &mirror * (&t + &sigma);
            let weight =
                (above * (Frac::from(2) * &sigma * (&t - &image)).lazy_reciprocal()).normal();
            let turn = &curve.t + &sigma;
            Some(Piece {
                rational: rational_in_sum(ring, &self.field.in_lowest_terms(&weight, T), &c)?,
                curve: Curve {
                    polynomial: (&t + &sigma + &sigma) * &cubic,
                    t: curve.pulled_back(&(&t + &image)),
                    y: &turn * &curve.y * curve.t.pow(-2),
                    turns: curve.turns.iter().cloned().chain([turn, curve.t.clone()]).collect(),
                },
            })
        };
        Ok([sigma.clone(), -sigma].into_iter().map(half).collect())
    }
}
