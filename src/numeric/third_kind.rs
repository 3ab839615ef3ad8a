//! Pi(u,n,k) and its complete value. On the real line they are principal values; elsewhere the
//! path from 0 is straight.

use super::carlson::{rc_near_one, rj};
use super::complex::Complex;
use super::elliptic::{self, Values, along_line, exceeds_one, fold, is_one, values};
use super::fault::Outcome;
use super::real::DOUBLE;
use crate::error::Error;

/// J(u), the integral of sn²/(1 − n sn²), for u within a quarter period of 0.
fn weighted(at: &Values, n: &Complex) -> Outcome<Complex> {
    let variables = [at.cn.square(), at.dn.square(), n.like(1.0)];
    Ok(at.sn.powi(3) * rj(variables, &(1.0 - n * at.sn.square()))? / 3.0)
}

pub fn incomplete(u: &Complex, n: &Complex, m: &Complex) -> Outcome<Complex> {
    if !u.is_real() || !m.is_real() {
        return off_the_real_line(u, n, m);
    }
    if exceeds_one(m) {
        let k = m.sqrt();
        return Ok(incomplete(&(&k * u), &(n / m), &(1.0 / m))? / k);
    }
    let (half_periods, at) = fold(u, m);
    let mut total = weighted(&at, n)?;
    if !half_periods.is_zero() {
        total =
            total + 2.0 * half_periods * rj([u.like(0.0), 1.0 - m, u.like(1.0)], &(1.0 - n))? / 3.0;
    }
    Ok(u + n * total)
}

/// Short steps are quick at any precision, and a rough quadrature shows that they kept the branch.
fn off_the_real_line(u: &Complex, n: &Complex, m: &Complex) -> Outcome<Complex> {
    let by_quadrature = |u: &Complex, n: &Complex, m: &Complex| {
        along_line(u, |v| 1.0 / (1.0 - n * values(v, m).sn.square()))
    };
    let rough = by_quadrature(&u.rough(), &n.rough(), &m.rough())?;
    if u.bits() == DOUBLE {
        return Ok(rough);
    }
    for steps in [8, 64, 512] {
        let value = in_steps(u, n, m, steps)?;
        if (value.rough() - &rough).log2() < rough.log2() - 24.0 {
            return Ok(value);
        }
    }
    by_quadrature(u, n, m)
}

/// By the addition theorem: J(a + b) = J(a) + J(b) + t·R_C(1, 1 + h·t²), with h = n(1 − n)(n − m).
fn in_steps(u: &Complex, n: &Complex, m: &Complex, steps: u32) -> Outcome<Complex> {
    let length = u / f64::from(steps);
    let (step, h) = (values(&length, m), n * (1.0 - n) * (n - m));
    let (mut total, mut sine) = (weighted(&step, n)? * f64::from(steps), step.sn.clone());
    for count in 2..=steps {
        let next = values(&(&length * f64::from(count)), m);
        let sines = &sine * &step.sn;
        let t = &sines * &next.sn / (1.0 - n * (next.sn.square() - &sines * &next.cn * &next.dn));
        (total, sine) = (total + rc_near_one(&(&h * t.square())) * t, next.sn);
    }
    Ok(u + n * total)
}

/// For m > 1 it is the limit from below the cut, like K.
pub fn complete(n: &Complex, m: &Complex) -> Outcome<Complex> {
    if is_one(m) || is_one(n) {
        return Err(Error::pole("EllipticPi has a pole at n = 1 and at k = 1").into());
    }
    if exceeds_one(m) {
        // The parts of the path on either side of sin φ = 1/k are complete integrals themselves.
        let complement = 1.0 - 1.0 / m;
        let beyond = complete(&(n * &complement / (n - 1.0)), &complement)? / (1.0 - n);
        return Ok((complete(&(n / m), &(1.0 / m))? - beyond.times_i()) / m.sqrt());
    }
    Ok(elliptic::complete(m).first + n * rj([m.like(0.0), 1.0 - m, m.like(1.0)], &(1.0 - n))? / 3.0)
}
