//! The incomplete integrals of any amplitude, through Carlson's (DLMF 19.25).

use super::carlson::{rf, rj};
use super::complex::Complex;
use super::fault::Outcome;
use super::{elliptic, third_kind};

/// An amplitude as a whole multiple of π and an angle with its real part within π/2 of 0.
struct Folded {
    half_turns: Complex,
    sine: Complex,
    variables: [Complex; 3],
}

impl Folded {
    fn new(amplitude: &Complex, m: &Complex) -> Self {
        let half_turns = Complex::from((amplitude / amplitude.pi()).re.round());
        let (sine, cosine) = (amplitude - &half_turns * amplitude.pi()).sin_cos();
        let variables = [cosine.square(), 1.0 - m * sine.square(), amplitude.like(1.0)];
        Self { half_turns, sine, variables }
    }

    /// The part up to the angle, plus twice the complete integral for each half turn.
    fn total(
        &self,
        part: Complex,
        complete: impl FnOnce() -> Outcome<Complex>,
    ) -> Outcome<Complex> {
        Ok(if self.half_turns.is_zero() {
            part
        } else {
            part + 2.0 * &self.half_turns * complete()?
        })
    }

    fn first_kind(&self) -> Outcome<Complex> {
        Ok(&self.sine * rf(self.variables.clone())?)
    }

    fn weighted(&self, p: &Complex) -> Outcome<Complex> {
        Ok(self.sine.powi(3) * rj(self.variables.clone(), p)? / 3.0)
    }
}

pub fn first_kind(amplitude: &Complex, m: &Complex) -> Outcome<Complex> {
    let folded = Folded::new(amplitude, m);
    folded.total(folded.first_kind()?, || Ok(elliptic::complete(m).first))
}

pub fn second_kind(amplitude: &Complex, m: &Complex) -> Outcome<Complex> {
    let folded = Folded::new(amplitude, m);
    let part = if elliptic::is_one(m) {
        folded.sine.clone()
    } else {
        folded.first_kind()? - m * folded.weighted(&m.like(1.0))?
    };
    folded.total(part, || Ok(elliptic::complete(m).second))
}

pub fn third_kind(amplitude: &Complex, n: &Complex, m: &Complex) -> Outcome<Complex> {
    let folded = Folded::new(amplitude, m);
    let part = folded.first_kind()? + n * folded.weighted(&(1.0 - n * folded.sine.square()))?;
    folded.total(part, || third_kind::complete(n, m))
}
