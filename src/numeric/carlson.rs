//! Carlson's symmetric integrals by duplication, after his "Numerical computation of real or
//! complex elliptic integrals", and the general R-function by its series.

use super::complex::Complex;
use super::fault::Outcome;
use super::quadrature::integral;
use crate::budget::spend;
use crate::error::Error;
use crate::order::Ordered;

type Triple = [Complex; 3];

fn require_convergence(variables: &Triple) -> Outcome<()> {
    if variables.iter().filter(|x| x.is_zero()).count() > 1 {
        return Err(Error::pole(
            "a Carlson integral has a pole where two of its variables are zero",
        )
        .into());
    }
    Ok(())
}

/// One duplication: the square roots before it, and the shift λ.
fn duplicate(variables: &mut Triple) -> (Triple, Complex) {
    spend(200);
    let [x, y, z] = variables.clone().map(|v| v.sqrt());
    let shift = &x * (&y + &z) + &y * &z;
    variables.iter_mut().for_each(|v| *v = (&*v + &shift) / 4.0);
    ([x, y, z], shift)
}

/// Whether the series of order five is now exact.
fn is_close(variables: &[Complex], mean: &Complex) -> bool {
    !mean.is_finite()
        || variables.iter().all(Complex::is_zero)
        || variables.iter().all(|v| (v - mean).is_below(mean.log2() - 2.0, 1.0 / 6.0))
}

pub fn rf(mut variables: Triple) -> Outcome<Complex> {
    require_convergence(&variables)?;
    let mean = |[x, y, z]: &Triple| (x + y + z) / 3.0;
    while !is_close(&variables, &mean(&variables)) {
        duplicate(&mut variables);
    }
    let centre = mean(&variables);
    let [x, y, z] = variables.map(|v| 1.0 - v / &centre);
    let (e2, e3) = (&x * &y - z.square(), x * y * z);
    Ok((1.0 - &e2 / 10.0 + &e3 / 14.0 + e2.square() / 24.0 - 3.0 * e2 * e3 / 44.0) / centre.sqrt())
}

/// R_C(1, 1 + e) = atan(√e)/√e.
pub fn rc_near_one(e: &Complex) -> Complex {
    if e.log2() < -6.0 {
        let terms = (e.bits() as f64 / (-1.0 - e.log2())) as u32 + 2;
        return (0..terms)
            .rev()
            .fold(e.like(0.0), |sum, n| e.like(1.0) / f64::from(2 * n + 1) - sum * e);
    }
    let root = e.sqrt();
    root.atan() / root
}

/// R_C; the principal value for a negative y.
pub fn rc(x: &Complex, y: &Complex) -> Outcome<Complex> {
    if y.is_zero() {
        return Err(Error::pole("RC has a pole where its second variable is zero").into());
    }
    if y.is_real() && y.re.is_negative() {
        return Ok((x / (x - y)).sqrt() * rc(&(x - y), &-y.clone())?);
    }
    rf([x.clone(), y.clone(), y.clone()])
}

/// R_J; the principal value for a negative p.
pub fn rj(variables: Triple, p: &Complex) -> Outcome<Complex> {
    require_convergence(&variables)?;
    if p.is_zero() {
        return Err(Error::pole("RD and RJ have a pole where the last variable is zero").into());
    }
    let positive = variables.iter().all(|v| v.is_real() && !v.re.is_negative());
    if positive && p.is_real() && p.re.is_negative() {
        return principal_value(variables, p);
    }
    let right_half = variables.iter().chain([p]).all(|v| !v.re.is_negative());
    if positive || right_half || variables.iter().any(|v| (v - p).is_zero()) {
        return Ok(rj_by_duplication(variables, p.clone()));
    }
    by_definition(&variables, p)
}

fn rj_by_duplication(mut variables: Triple, mut p: Complex) -> Complex {
    let mean = |[x, y, z]: &Triple, p: &Complex| (x + y + z + 2.0 * p) / 5.0;
    let (mut sum, mut weight) = (p.like(0.0), p.like(1.0));
    while !is_close(&[&variables[..], &[p.clone()]].concat(), &mean(&variables, &p)) {
        let delta = variables.iter().fold(p.like(1.0), |all, v| all * (&p - v));
        let (root, (roots, shift)) = (p.sqrt(), duplicate(&mut variables));
        let d = roots.iter().fold(p.like(1.0), |all, other| all * (&root + other));
        sum = sum + &weight * rc_near_one(&(delta / d.square())) / d;
        (p, weight) = ((p + shift) / 4.0, weight / 4.0);
    }
    let centre = mean(&variables, &p);
    let ([x, y, z], p) = (variables.map(|v| 1.0 - v / &centre), 1.0 - p / &centre);
    let (xyz, e2) = (&x * &y * &z, &x * &y + (x + y) * z - 3.0 * p.square());
    let e3 = &xyz + 2.0 * &e2 * &p + 4.0 * p.powi(3);
    let (e4, e5) = ((2.0 * &xyz + &e2 * &p + 3.0 * p.powi(3)) * &p, xyz * p.square());
    let series = 1.0 - 3.0 * &e2 / 14.0 + &e3 / 6.0 + 9.0 * e2.square() / 88.0
        - 3.0 * e4 / 22.0
        - 9.0 * e2 * e3 / 52.0
        + 3.0 * e5 / 26.0;
    weight * series / centre.sqrt().powi(3) + 6.0 * sum
}

/// DLMF 19.20.14.
fn principal_value(mut variables: Triple, p: &Complex) -> Outcome<Complex> {
    variables.order_by(|a, b| a.re.compare(&b.re));
    let [x, y, z] = &variables;
    let q = y + (z - y) * (y - x) / (y - p);
    let (a, b) = (x * z / y, p * &q / y);
    let rc = if x.is_zero() { x.clone() } else { (&a / (&a - &b)).sqrt().atanh() / (a - b).sqrt() };
    Ok(((&q - y) * rj_by_duplication(variables.clone(), q.clone()) - 3.0 * rf(variables.clone())?
        + 3.0 * rc)
        / (y - p))
}

/// Where duplication may cross a branch cut: the defining integral, with t = (s/(1 − s))².
fn by_definition(variables: &Triple, p: &Complex) -> Outcome<Complex> {
    let mut integrand = |s: &super::Real| {
        let rest = 1.0 - Complex::from(s.clone());
        let root = Complex::from(s.clone()) / &rest;
        let below =
            variables.iter().fold(root.square() + p, |all, v| all * (root.square() + v).sqrt());
        Ok(3.0 * root / (rest.square() * below))
    };
    Ok(integral(&mut integrand, &p.like(0.0).re, &p.like(1.0).re)?.value)
}

/// R_t(b; z), for variables that are zero or in the right half-plane.
pub fn r_function(t: &Complex, b: &[Complex], z: &[Complex]) -> Outcome<Complex> {
    if z.iter().any(Complex::is_zero) {
        return Ok(total(b).gamma() * r_over_gamma(t, b, z)?);
    }
    r_series(t, b, z, 0.0)
}

fn total(b: &[Complex]) -> Complex {
    b.iter().fold(b[0].like(0.0), |sum, weight| sum + weight)
}

/// R_t(b; z)/Γ(Σb), which is finite for every b.
fn r_over_gamma(t: &Complex, b: &[Complex], z: &[Complex]) -> Outcome<Complex> {
    let c = total(b);
    let Some(at) = z.iter().position(Complex::is_zero) else {
        let is_pole =
            c.is_real() && c.re.to_f64() < 0.5 && (&c - Complex::from(c.re.round())).is_zero();
        return Ok(match is_pole {
            true => r_series(t, b, z, 1.0 - c.re.to_f64())?,
            false => r_series(t, b, z, 0.0)? / c.gamma(),
        });
    };
    let (mut b, mut z) = (b.to_vec(), z.to_vec());
    let order = &c - b.remove(at) + t;
    z.remove(at);
    if z.is_empty() || order.re.is_negative() || order.re.is_zero() {
        return Err(Error::pole("CarlsonR has a pole where this variable is zero").into());
    }
    Ok(order.gamma() / (c + t).gamma() * r_over_gamma(t, &b, &z)?)
}

/// The series from its term number `first`, whose Pochhammer symbol in Σb is taken as 1.
fn r_series(t: &Complex, b: &[Complex], z: &[Complex], first: f64) -> Outcome<Complex> {
    let c = total(b);
    if z.iter().any(|v| v.re.is_negative() || v.re.is_zero()) {
        return Err(Error::unsupported(
            "CarlsonR is evaluated only for variables with a positive real part",
        )
        .into());
    }
    // Any centre past |z|²/(2 Re z) has every variable within its circle of convergence.
    let reach = z.iter().map(|v| v.abs() * v.abs() / v.re.clone());
    let (nearest, farthest) =
        (reach.clone().min_by(|a, b| a.compare(b)), reach.max_by(|a, b| a.compare(b)));
    let centre =
        Complex::from(nearest.zip(farthest).map_or(t.like(1.0).re, |(a, b)| (a + b).scaled(-1)));
    let offsets: Vec<Complex> = z.iter().map(|v| 1.0 - v / &centre).collect();
    // The n-th coefficient of ∏(1 − w·offset)^(−b), through one running convolution for each factor.
    let (mut partial, mut coefficient) = (vec![t.like(0.0); z.len()], t.like(1.0));
    let (mut sum, mut weight, mut quiet) = (t.like(f64::from(first == 0.0)), t.like(1.0), 0);
    for n in (1..=MOST_TERMS).map(f64::from) {
        spend(100);
        partial
            .iter_mut()
            .zip(&offsets)
            .for_each(|(running, offset)| *running = (&*running + &coefficient) * offset);
        coefficient =
            partial.iter().zip(b).fold(t.like(0.0), |sum, (running, b)| sum + running * b) / n;
        weight = weight * (n - 1.0 - t);
        if n < first {
            continue;
        }
        if n > first {
            weight = weight / (&c + (n - 1.0));
        }
        let term = &weight * &coefficient;
        quiet = if (&term * n).is_below(sum.log2(), 1.0) || term.is_zero() { quiet + 1 } else { 0 };
        sum = sum + term;
        if quiet > 4 || !sum.is_finite() {
            return Ok(sum * centre.pow(t));
        }
    }
    Err(Error::limit(format!(
        "CarlsonR needs more than the limit of {MOST_TERMS} terms: one variable is tiny beside another"
    )).into())
}

const MOST_TERMS: u32 = 500_000;
