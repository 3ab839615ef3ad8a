//! An answer against numbers, as complex values, wherever its conditions hold.

use std::time::Duration;

use jacint::{Condition, ErrorKind, Expr, Options};

use super::generate::Generator;
use super::{gauss, holds, tree};

/// For a quadrature that may well not converge.
pub const BRIEFLY: Duration = Duration::from_millis(150);

pub type Value = (f64, f64);

/// How many comparisons could be made, or the one that failed.
pub type Compared = Result<usize, String>;

/// A number for each symbol.
#[derive(Clone)]
pub struct Probe(pub Vec<(&'static str, Expr)>);

fn rational(thousandths: i64) -> Expr {
    Expr::integer(thousandths) / Expr::integer(1009)
}

fn distance(first: Value, second: Value) -> f64 {
    (first.0 - second.0).hypot(first.1 - second.1)
}

fn size(value: Value) -> f64 {
    value.0.hypot(value.1)
}

/// In doubles, or with every digit right if those are not close to what is wanted.
fn value_near(constant: &Expr, is_close: impl Fn(Value) -> bool) -> Option<Value> {
    jacint::evaluate_f64(constant, &[])
        .ok()
        .filter(|&value| is_close(value))
        .or_else(|| super::value(constant).ok())
}

impl Probe {
    /// Anywhere on the real line, with more of them small.
    pub fn random(generator: &mut Generator) -> Self {
        let mut value = |name| {
            let thousandths = match generator.below(5) {
                _ if name == "n" => return (name, Expr::integer(generator.below(8) as i64 - 3)),
                0 | 1 => 40 + generator.below(920) as i64,
                2 if name == "k" => 40 + generator.below(920) as i64,
                2 | 3 => generator.below(6_000) as i64 - 3_000,
                _ => generator.below(16_000) as i64 - 8_000,
            };
            // A whole number is too often a branch point.
            (name, rational(thousandths + i64::from(thousandths % 1009 == 0)))
        };
        Self(["u", "k", "a", "b", "c", "d", "n"].map(&mut value).to_vec())
    }

    pub fn with(&self, name: &str, value: Expr) -> Self {
        Self(
            self.0
                .iter()
                .map(|(known, old)| {
                    (*known, if *known == name { value.clone() } else { old.clone() })
                })
                .collect(),
        )
    }

    pub fn put(&self, expression: &Expr) -> Expr {
        expression.substitute(&self.0)
    }

    pub fn meets(&self, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| {
            !matches!(condition, Condition::Other(_)) && holds(&condition.substitute(&self.0))
        })
    }

    /// A tree in u alone.
    pub fn in_variable(&self, expression: &Expr) -> Expr {
        self.with("u", tree("u")).put(expression)
    }

    fn fault(&self, found: Option<Value>, wanted: Value) -> Compared {
        Err(format!("{found:?}, not {wanted:?}, at {:?}", self.0))
    }

    /// That a tree has a value, to a relative tolerance.
    pub fn compare(&self, constant: &Expr, wanted: Value, tolerance: f64) -> Compared {
        let is_close = |found| distance(found, wanted) <= tolerance * (1.0 + size(wanted));
        match value_near(&self.put(constant), is_close) {
            Some(found) if is_close(found) => Ok(1),
            None if super::value(&self.put(constant))
                .is_err_and(|error| error.kind() == ErrorKind::Limit) =>
            {
                Ok(0)
            }
            found => self.fault(found, wanted),
        }
    }

    /// That two trees are equal where the first has a value.
    pub fn equal(&self, wanted: &Expr, found: &Expr, tolerance: f64) -> Compared {
        let Ok(rough) = jacint::evaluate_f64(&self.put(wanted), &[]) else { return Ok(0) };
        self.compare(found, rough, tolerance).or_else(|_| {
            super::value(&self.put(wanted))
                .map_or(Ok(0), |fine| self.compare(found, fine, tolerance))
        })
    }

    /// F(u + width) − F(u) against quadrature, if the conditions hold all the way.
    pub fn along(
        &self,
        integrand: &Expr,
        antiderivative: &Expr,
        conditions: &[Condition],
        width: i64,
    ) -> Compared {
        let from = self.put(&tree("u"));
        let at =
            |step: i64, steps: i64| from.clone() + rational(width * step) / Expr::integer(steps);
        let is_met =
            |steps| (0..=steps).all(|step| self.with("u", at(step, steps)).meets(conditions));
        if !is_met(4) {
            return Ok(0);
        }
        let is_allowed = || is_met(2_000) && !self.passes_excluded_point(conditions, &at);
        let Some(wanted) = gauss(&self.in_variable(integrand), &from, &at(1, 1)) else {
            return match self.leap(integrand, antiderivative, width).filter(|_| is_allowed()) {
                Some(place) => Err(format!("it leaps at u = {place}, at {:?}", self.0)),
                None => Ok(0),
            };
        };
        let up_to = |end: Expr| antiderivative.substitute(&[("u", end)]) - antiderivative.clone();
        let difference = up_to(at(1, 1));
        // At the mirror image of a pole two terms are infinite, and the value is the limit.
        let as_limit = |fault: String| {
            if super::value(&self.put(&difference)).is_ok() {
                return Err(fault);
            }
            let beside = |offset| self.compare(&up_to(at(1, 1) + tree(offset)), wanted, 1e-7);
            beside("10^-12").and(beside("-10^-12"))
        };
        // Only a difference is worth a closer look at the conditions.
        self.compare(&difference, wanted, 1e-7).or_else(as_limit).or_else(|fault| {
            // Gauss's rule can seem to settle across a jump of the integrand.
            let second = self.quadrature(integrand, &(from.clone(), at(1, 1)), BRIEFLY);
            let is_confirmed =
                second.is_some_and(|second| self.compare(&difference, second, 1e-6).is_err());
            match is_confirmed && is_allowed() {
                true => Err(format!("over {width}/1009: {fault}")),
                false => Ok(0),
            }
        })
    }

    /// A place where the antiderivative leaps though the integrand is bounded. Quadrature does not
    /// converge across a step or a corner of the integrand, so it cannot show that.
    fn leap(&self, integrand: &Expr, antiderivative: &Expr, width: i64) -> Option<f64> {
        const CELLS: u32 = 24;
        let [integrand, antiderivative] =
            [integrand, antiderivative].map(|tree| self.in_variable(tree));
        let at = |tree: &Expr, u: f64| jacint::evaluate_f64(tree, &[("u", u)]).ok();
        let (start, _) = jacint::evaluate_f64(&self.put(&tree("u")), &[]).ok()?;
        let edge = |cell: u32| start + f64::from(cell) * width as f64 / f64::from(1009 * CELLS);
        // What the trapezium rule leaves unexplained.
        let excess = |low: f64, high: f64| {
            let [first, last, left, right] = [
                at(&antiderivative, low)?,
                at(&antiderivative, high)?,
                at(&integrand, low)?,
                at(&integrand, high)?,
            ];
            let half = (high - low) / 2.0;
            Some(distance(
                (last.0 - first.0, last.1 - first.1),
                (half * (left.0 + right.0), half * (left.1 + right.1)),
            ))
        };
        let cells = (0..CELLS).filter_map(|cell| Some((excess(edge(cell), edge(cell + 1))?, cell)));
        let (_, worst) = cells.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
        let (mut low, mut high) = (edge(worst), edge(worst + 1));
        while high - low > 1e-6 {
            let middle = low.midpoint(high);
            if excess(low, middle)? > excess(middle, high)? { high = middle } else { low = middle }
        }
        let is_bounded = |end: f64, away: f64| {
            at(&integrand, end + 1e-6 * away)
                .zip(at(&integrand, end + 1e-3 * away))
                .is_some_and(|(near, far)| size(near) < 1e3 && size(near) < 1.2 * size(far) + 0.1)
        };
        let is_leap = |gap: f64| excess(low - gap, high + gap).is_some_and(|left| left > 1e-2);
        // Where large terms cancel, doubles show leaps that are only rounding.
        let is_confirmed = || {
            let exactly = |u: f64| {
                let place = Expr::integer((u * 1e9) as i64) / Expr::integer(1_000_000_000);
                antiderivative.substitute(&[("u", place)])
            };
            super::value(&(exactly(high + 1e-6) - exactly(low - 1e-6)))
                .is_ok_and(|step| size(step) > 5e-3)
        };
        (is_bounded(low, -1.0)
            && is_bounded(high, 1.0)
            && is_leap(1e-6)
            && is_leap(1e-4)
            && is_confirmed())
        .then_some(low)
    }

    /// Whether a value that must not vanish comes close to it.
    fn passes_excluded_point(
        &self,
        conditions: &[Condition],
        at: &dyn Fn(i64, i64) -> Expr,
    ) -> bool {
        let gaps = |condition: &Condition| match condition {
            Condition::NonZero(value) => vec![value.clone()],
            Condition::Between(low, value, high) => {
                vec![value.clone() - low.clone(), high.clone() - value.clone()]
            }
            Condition::Chain(first, rest) => [first]
                .into_iter()
                .chain(rest.iter().map(|(_, value)| value))
                .zip(rest)
                .map(|(left, (_, right))| right.clone() - left.clone())
                .collect(),
            Condition::Any(_) => vec![tree("0")],
            _ => Vec::new(),
        };
        conditions.iter().flat_map(gaps).any(|gap| {
            let sizes: Vec<f64> = (0..=2_000)
                .map(|step| {
                    jacint::evaluate_f64(&self.with("u", at(step, 2_000)).put(&gap), &[])
                        .map_or(0.0, size)
                })
                .collect();
            sizes.contains(&0.0)
                || sizes.windows(3).any(|three| {
                    three[1] <= three[0].min(three[2]) && three[1] < three[0].max(three[2]) / 1.9
                })
        })
    }

    /// A definite integral by quadrature, if that converges in the time given.
    pub fn quadrature(
        &self,
        integrand: &Expr,
        (from, to): &(Expr, Expr),
        time: Duration,
    ) -> Option<Value> {
        let (integrand, from, to) = (self.in_variable(integrand), self.put(from), self.put(to));
        let mut options = Options::default();
        options.budget = jacint::Budget::with_timeout(time);
        let estimate = jacint::quadrature(&integrand, "u", &from, &to, &options).ok()?;
        let value = (estimate.real, estimate.imaginary);
        (estimate.error < 1e-7 * (1.0 + size(value)) && size(value) < 1e8).then_some(value)
    }
}
