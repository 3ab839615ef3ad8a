//! The elliptic functions and integrals on real intervals, each with a proved truncation error.

use super::interval::Interval;
use crate::budget::spend;

/// A Carlson integral is an average of x^(−exponent/2) over its variables, so it lies between
/// that power of their arithmetic mean and of their harmonic mean.
fn between_means(variables: &[&Interval], exponent: i64) -> Option<Interval> {
    let (zero, count) = (variables[0].like(0.0), variables[0].like(variables.len() as f64));
    let sum = variables.iter().fold(zero.clone(), |sum, variable| &sum + variable);
    let inverse_sum =
        variables.iter().try_fold(zero, |sum, variable| Some(&sum + &variable.reciprocal()?))?;
    count.over(&sum)?.hull(&inverse_sum.over(&count)?).sqrt()?.powi(exponent)
}

/// Each duplication brings the two means four bits closer.
fn duplications(like: &Interval) -> usize {
    like.bits() / 4 + 6
}

/// Whether the two means already agree, which they do to twice the bits that the variables do.
fn are_close(variables: &[&Interval]) -> bool {
    let first = &variables[0].high;
    let nearness = first.log2() - first.bits() as f64 / 2.0 - 2.0;
    variables[1..].iter().all(|other| (&other.high - first).log2() < nearness)
}

/// One duplication. Returns the square roots before it, and the shift λ.
fn duplicate(variables: &mut [Interval; 3]) -> Option<([Interval; 3], Interval)> {
    spend(400);
    let [x, y, z] = [variables[0].sqrt()?, variables[1].sqrt()?, variables[2].sqrt()?];
    let shift = &(&x * &(&y + &z)) + &(&y * &z);
    for variable in variables.iter_mut() {
        *variable = (&*variable + &shift).halved().halved().clipped_at_zero();
    }
    Some(([x, y, z], shift))
}

pub fn rf(mut variables: [Interval; 3]) -> Option<Interval> {
    for _ in 0..duplications(&variables[0]) {
        if are_close(&variables.each_ref()) {
            break;
        }
        duplicate(&mut variables)?;
    }
    between_means(&variables.each_ref(), 1)
}

/// R_C, as a principal value for a negative y.
pub fn rc(x: &Interval, y: &Interval) -> Option<Interval> {
    if y.is_negative() {
        return Some(&x.over(&(x - y))?.clipped_at_zero().sqrt()? * &rc(&(x - y), &-y)?);
    }
    rf([x.clone(), y.clone(), y.clone()])
}

/// R_J for a positive p.
pub fn rj(mut variables: [Interval; 3], mut p: Interval) -> Option<Interval> {
    let (mut sum, mut weight) = (p.like(0.0), p.like(1.0));
    for _ in 0..duplications(&p) {
        if are_close(&[&variables[0], &variables[1], &variables[2], &p]) {
            break;
        }
        let ([x, y, z], shift) = duplicate(&mut variables)?;
        let alpha = &(&p * &(&(&x + &y) + &z)) + &(&(&x * &y) * &z);
        let beta = &p * &(&p + &shift).square();
        sum = &sum + &(&weight * &rc(&alpha.square(), &Some(beta).filter(Interval::is_positive)?)?);
        (p, weight) = ((&p + &shift).halved().halved(), weight.halved().halved());
    }
    let [x, y, z] = &variables;
    Some(&(&sum * &p.like(3.0)) + &(&weight * &between_means(&[x, y, z, &p, &p], 3)?))
}

/// F + `weight`·J, where J is the integral of sin²/((1 − n sin²)·Δ), for m < 1 and n < 1.
pub struct Legendre<'a> {
    pub m: &'a Interval,
    pub n: &'a Interval,
    pub weight: &'a Interval,
}

impl Legendre<'_> {
    /// Up to the angle in [−π/2, π/2] with this sine and cosine.
    fn up_to(&self, sine: &Interval, cosine: &Interval) -> Option<Interval> {
        let one = sine.like(1.0);
        let variables = [cosine.square(), &one - &(self.m * &sine.square()), one.clone()];
        let first = sine * &rf(variables.clone())?;
        if self.weight.is_exactly(0.0) {
            return Some(first);
        }
        let third = rj(variables, &one - &(self.n * &sine.square()))?;
        Some(&first + &(&(self.weight * &sine.powi(3)?) * &third).over(&one.like(3.0))?)
    }

    pub fn complete(&self) -> Option<Interval> {
        self.up_to(&self.m.like(1.0), &self.m.like(0.0))
    }

    /// The hull over each half turn that the amplitude may lie in.
    pub fn incomplete(&self, amplitude: &Interval) -> Option<Interval> {
        let turns = amplitude.over(&amplitude.pi())?;
        let nearest = &turns + &turns.like(0.5);
        let [first, last] = [nearest.low, nearest.high].map(|end| Interval::exactly(end.floor()));
        let in_half_turn = |count: &Interval| {
            let [sine, cosine] = (amplitude - &(count * &amplitude.pi())).sin_cos();
            let part = self.up_to(&sine, &cosine)?;
            if count.is_exactly(0.0) {
                Some(part)
            } else {
                Some(&part + &(&(count + count) * &self.complete()?))
            }
        };
        match (&last.low - &first.low).to_f64() {
            0.0 => in_half_turn(&first),
            1.0 => Some(in_half_turn(&first)?.hull(&in_half_turn(&last)?)),
            _ => None,
        }
    }
}

/// sn, cn and dn for a real m, by Gauss's transformation. At the bottom |am v − v| ≤ |m·v|.
pub fn letters(u: &Interval, m: &Interval) -> Option<[Interval; 3]> {
    let one = u.like(1.0);
    if m.is_exactly(1.0) {
        let grown = (u + u).exp();
        let sech = (&u.exp() + &(-u).exp()).halved().reciprocal()?;
        return Some([&one - &(&grown + &one).halved().reciprocal()?, sech.clone(), sech]);
    }
    if (&one - m).is_negative() {
        let k = m.sqrt()?;
        let [sine, cosine, delta] = letters(&(&k * u), &m.reciprocal()?)?;
        return Some([sine.over(&k)?, delta, cosine]);
    }
    let (mut v, mut m, mut moduli) = (u.clone(), m.clone(), Vec::new());
    while m.magnitude().log2() > -(u.bits() as f64) {
        if moduli.len() > 60 {
            return None;
        }
        let k = m.over(&(&one + &(&one - &m).sqrt()?).square())?;
        (v, m) = (v.over(&(&one + &k))?, k.square());
        moduli.push(k);
    }
    let [mut sine, mut cosine] = v.give_or_take(&(&m * &v)).sin_cos();
    let mut delta = one.give_or_take(&m);
    for k in moduli.iter().rev() {
        spend(600);
        let weighted = k * &sine.square();
        let below = (&one + &weighted).reciprocal()?;
        cosine = &(&cosine * &delta) * &below;
        sine = &(&(&one + k) * &sine) * &below;
        delta = &(&below + &below) - &one;
    }
    Some([sine, cosine, delta])
}

/// am for m < 1. It is within π/2 of θ = πu/(2K), so the difference is an arctangent.
pub fn amplitude(u: &Interval, m: &Interval) -> Option<Interval> {
    let zero = u.like(0.0);
    let quarter = Legendre { m, n: &zero, weight: &zero }.complete()?;
    let angle = (&u.pi() * u).over(&quarter)?.halved();
    let ([sine, cosine, _], [rise, run]) = (letters(u, m)?, angle.sin_cos());
    let offset =
        (&(&sine * &run) - &(&cosine * &rise)).over(&(&(&cosine * &run) + &(&sine * &rise)));
    Some(
        offset.map_or_else(
            || angle.give_or_take(&u.pi().halved()),
            |tangent| &angle + &tangent.atan(),
        ),
    )
}

/// K for m < 1. The arithmetic and the geometric mean lie on either side of their common limit.
pub fn quarter_period(m: &Interval) -> Option<Interval> {
    let (mut arithmetic, mut geometric) = (m.like(1.0), (&m.like(1.0) - m).sqrt()?);
    // Each step doubles the digits, after a few that halve the exponent of 1 − m.
    for _ in 0..MOST_MEANS {
        spend(200);
        (arithmetic, geometric) =
            ((&arithmetic + &geometric).halved(), (&arithmetic * &geometric).sqrt()?);
        if !(&arithmetic - &geometric).is_positive() {
            break;
        }
    }
    m.pi().halved().over(&Interval { low: geometric.low, high: arithmetic.high })
}

const MOST_MEANS: usize = 40;
