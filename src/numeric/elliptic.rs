//! The Jacobi functions and their relatives, for complex u and m = k², by Gauss's descending
//! transformation. It converges for every m but 1, and needs no reduction by periods.

use super::complex::Complex;
use super::fault::Outcome;
use super::quadrature::integral;
use super::real::Real;

/// The power of 2 past which k·sn² shows a pole.
const NEAR_POLE: f64 = 16.0;

/// The functions at one point. `theta` is Θ(u)/Θ(0).
#[derive(Clone)]
pub struct Values {
    pub sn: Complex,
    pub cn: Complex,
    pub dn: Complex,
    pub epsilon: Complex,
    theta: Complex,
}

/// Each smaller modulus k₁ with 1 − k₁, down to one that no longer matters at 2^`growth`.
fn descent(m: &Complex, growth: f64) -> Vec<(Complex, Complex)> {
    let (mut m, mut complement, mut moduli) = (m.clone(), (1.0 - m).sqrt(), Vec::new());
    while !m.is_below(-growth - 4.0, 1.0) && !m.is_zero() && m.is_finite() && moduli.len() < 100 {
        let sum = 1.0 + &complement;
        let k = &m / sum.square();
        moduli.push((k.clone(), 2.0 * &complement / &sum));
        (m, complement) = (k.square(), 2.0 * complement.sqrt() / sum);
    }
    moduli
}

pub fn is_one(m: &Complex) -> bool {
    (m - 1.0).is_zero()
}

pub fn exceeds_one(m: &Complex) -> bool {
    m.is_real() && (1.0 - m).re.is_negative()
}

pub fn values(u: &Complex, m: &Complex) -> Values {
    if is_one(m) {
        let (sinh, cosh) = u.sinh_cosh();
        let (sn, cn) = (sinh / &cosh, 1.0 / &cosh);
        return Values { epsilon: sn.clone(), sn, dn: cn.clone(), cn, theta: cosh };
    }
    if exceeds_one(m) {
        // The reciprocal modulus keeps real values exactly real.
        let k = m.sqrt();
        let at = descend(&(&k * u), &(1.0 / m));
        return Values {
            sn: at.sn / &k,
            cn: at.dn,
            dn: at.cn,
            epsilon: k * at.epsilon + (1.0 - m) * u,
            theta: at.theta,
        };
    }
    descend(u, m)
}

fn descend(u: &Complex, m: &Complex) -> Values {
    let Descended { mut at, passes_pole } = by_descent(u, m);
    if passes_pole {
        // Half a quarter period away no modulus of the descent has a pole.
        let shift = complete(m).first / 2.0;
        let [rest, shift] = [u - &shift, shift].map(|part| by_descent(&part, m).at);
        at.epsilon = rest.epsilon + shift.epsilon - m * rest.sn * shift.sn * &at.sn;
    }
    at
}

struct Descended {
    at: Values,
    /// Whether u is near a pole for a smaller modulus, as 2iK′ is. Then epsilon has lost its digits.
    passes_pole: bool,
}

fn by_descent(u: &Complex, m: &Complex) -> Descended {
    let smallest =
        |moduli: &[(Complex, Complex)]| moduli.iter().fold(u.clone(), |v, (k, _)| v / (1.0 + k));
    let mut moduli = descent(m, u.log2().max(0.0));
    let mut v = smallest(&moduli);
    if !v.is_real() {
        // sin v grows as e^|Im v|, and the neglected terms as its square.
        moduli = descent(m, u.log2().max(0.0) + 3.0 * v.im.to_f64().abs());
        v = smallest(&moduli);
    }
    let (sn, cn) = v.sin_cos();
    let mut at = Values { sn, cn, dn: u.like(1.0), epsilon: v.clone(), theta: u.like(1.0) };
    let mut passes_pole = false;
    for (k, one_less) in moduli.iter().rev() {
        crate::budget::spend(200);
        let (one_more, below) = (1.0 + k, 1.0 + k * at.sn.square());
        passes_pole |= below.log2() > NEAR_POLE;
        let cd = &at.cn * &at.dn / &below;
        at = Values {
            epsilon: 2.0 * (at.epsilon + k * &at.sn * &cd) / &one_more - one_less * &v,
            dn: (one_less + k * at.cn.square()) / &below,
            sn: &one_more * at.sn / &below,
            cn: cd,
            theta: at.theta.square() * below,
        };
        v = v * one_more;
    }
    Descended { at, passes_pole }
}

/// K and E.
pub struct Complete {
    pub first: Complex,
    pub second: Complex,
}

/// For m > 1 they are the limits from below the cut.
pub fn complete(m: &Complex) -> Complete {
    if is_one(m) {
        return Complete { first: Real::Double(f64::INFINITY).into(), second: m.like(1.0) };
    }
    let (mut quarter, mut ratio) = (m.pi() / 2.0, m.like(1.0));
    for (k, one_less) in descent(m, 0.0).iter().rev() {
        (quarter, ratio) = (quarter * (1.0 + k), (2.0 * ratio / (1.0 + k) - one_less) / (1.0 + k));
    }
    Complete { second: &quarter * ratio, first: quarter }
}

pub fn zeta(u: &Complex, m: &Complex) -> Complex {
    let Complete { first: quarter, second } = complete(m);
    if is_one(m) { values(u, m).epsilon } else { values(u, m).epsilon - u * second / quarter }
}

pub fn theta(u: &Complex, m: &Complex) -> Complex {
    (2.0 * (1.0 - m).sqrt() * complete(m).first / m.pi()).sqrt() * descend(u, m).theta
}

/// Writes u as 2jK + r with r nearest to 0; returns j and the functions at r.
pub fn fold(u: &Complex, m: &Complex) -> (Complex, Values) {
    if is_one(m) {
        return (u.like(0.0), values(u, m));
    }
    let period = 2.0 * complete(m).first;
    let j = Complex::from((u / &period).re.round());
    let at = values(&(u - &j * period), m);
    (j, at)
}

/// The integral of `integrand` along the straight line from 0 to u.
pub fn along_line(u: &Complex, integrand: impl Fn(&Complex) -> Complex) -> Outcome<Complex> {
    Ok(integral(
        &mut |t| Ok(integrand(&(u * Complex::from(t.clone())))),
        &u.like(0.0).re,
        &u.like(1.0).re,
    )?
    .value
        * u)
}

/// Whether 0 < m < 1, and u is nearer the real line than the poles at ±iK′ are.
fn is_between_poles(u: &Complex, m: &Complex) -> bool {
    let m = m.rough();
    m.is_real()
        && (0.0..1.0).contains(&m.re.to_f64())
        && u.im.to_f64().abs() < complete(&(1.0 - m)).first.re.to_f64() * (1.0 - 1e-9)
}

pub fn amplitude(u: &Complex, m: &Complex) -> Outcome<Complex> {
    if !u.is_real() && is_between_poles(u, m) {
        let (j, at) = fold(u, m);
        return Ok(j * u.pi() - (at.cn + at.sn.times_i()).ln().times_i());
    }
    if !u.is_real() || !m.is_real() {
        // The value is known up to whole turns, which a rough integral of dn counts.
        let at = values(u, m);
        let angle = -(at.cn + at.sn.times_i()).ln().times_i();

        let estimate = along_line(&u.rough(), |v| values(v, &m.rough()).dn)?;
        let turns = ((estimate - angle.rough()).re.to_f64() / std::f64::consts::TAU).round();
        return Ok(angle + u.pi() * (2.0 * turns));
    }
    if exceeds_one(m) {
        return Ok(values(u, m).sn.asin());
    }
    let (j, at) = fold(u, m);
    Ok(j * u.pi() + Complex::from(at.sn.re.atan2(&at.cn.re)))
}
