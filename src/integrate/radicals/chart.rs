//! The substitution for a curve and an interval, by the pattern of roots, from `rules/radicals.txt`.

use super::roots::{discriminant, lead, zero_of};
use super::{Curve, T, Work, at};
use crate::algebra::Frac;
use crate::error::{Error, Result};
use crate::expr::{Jacobi, Letter};
use crate::rules::{self, Row};

/// dt/y = g·du, for a function of u that is a Möbius function of t.
pub struct Chart {
    pub pattern: Pattern,
    /// sn², cn or sc, in t.
    pub function: Frac,
    pub m: Frac,
    /// For a positive y and an amplitude between 0 and π.
    pub g: Frac,
    /// The linear form that vanishes where u = 0.
    pub start: Frac,
    /// That of the interval's other end.
    pub end: Frac,
}

pub enum Pattern {
    RealRoots,
    OnePair,
    /// The amplitude is the arctangent of the first, in t, less that of the second.
    TwoPairs([Frac; 2]),
}

impl Pattern {
    pub fn base(&self) -> Jacobi {
        match self {
            Self::RealRoots => Jacobi::SN,
            Self::OnePair => Jacobi::new(Letter::C, Letter::N),
            Self::TwoPairs(_) => Jacobi::new(Letter::S, Letter::C),
        }
    }
}

/// a′·b − a·b′, for two linear forms.
fn bracket(a: &Frac, b: &Frac) -> Frac {
    let zero = Frac::zero();
    (a.partial(T) * at(b, &zero) - at(a, &zero) * b.partial(T)).reduced()
}

/// Twice the symmetric bilinear form of a quadratic, at the zeros of two linear forms.
fn polar(quadratic: &Frac, forms: [&Frac; 2]) -> Frac {
    let [[t0, w0], [t1, w1]] = forms.map(|form| [-at(form, &Frac::zero()), form.partial(T)]);
    let q = quadratic.coefficients(T);
    (Frac::from(2) * (&q[2] * &t0 * &t1 + &q[0] * &w0 * &w1) + &q[1] * (t0 * w1 + t1 * w0))
        .reduced()
}

impl Work<'_> {
    /// The substitutions for the interval around the point: one from each of its ends.
    pub(super) fn charts(&mut self, curve: &Curve) -> Result<Vec<Chart>> {
        let factors = self.real_factors(&curve.polynomial)?;
        let pairs = factors
            .pairs
            .iter()
            .map(|pair| Ok(self.implied_side(&lead(pair))?.times(pair.clone())))
            .collect::<Result<Vec<_>>>()?;
        let (mut forms, mut below) = (Vec::new(), 0);
        for form in &factors.linear {
            let side = self.implied_side(&curve.pulled_back(form))?;
            below += usize::from(side == self.implied_side(&lead(form))?);
            forms.push(side.times(form.clone()));
        }
        // A double root that shows only through a relation between the constants is found once.
        if forms.len() + 2 * pairs.len() != curve.degree() as usize {
            return Err(Error::unsupported(format!(
                "the radicand {} has a repeated factor with irrational coefficients",
                self.text(&curve.polynomial).quoted()
            )));
        }
        let leads: Frac = forms.iter().chain(&pairs).map(lead).product();
        let c = (lead(&curve.polynomial) * leads.lazy_reciprocal()).reduced();
        if forms.is_empty() {
            return [[0, 1], [1, 0]]
                .iter()
                .map(|order| self.with_two_pairs(order.map(|at| &pairs[at]), &c))
                .collect();
        }
        forms.extend((curve.degree() == 3).then(Frac::one));
        // The line is a circle through infinity: this puts the interval between the last and the first.
        let count = forms.len();
        forms.rotate_left(below % count);
        for end in [&forms[0], &forms[count - 1]] {
            // Where a companion vanishes t turns back, so it never passes that end.
            let form = curve.pulled_back(end);
            let divides = |turn: &Frac| {
                turn.degree(T) == 0
                    && form.degree(T) > 0
                    && form.denominator().degree(T) == 0
                    && self.quotient(&turn.pow(2), &form).denominator().degree(T) == 0
            };
            if !curve.turns.iter().any(divides) {
                self.side(&form)?;
            }
        }
        let reversed: Vec<Frac> = forms.iter().rev().cloned().collect();
        [forms, reversed]
            .iter()
            .map(|forms| match &forms[..] {
                [e, f, p, s] => self.with_real_roots([p, s, e, f], &c),
                _ => self.with_one_pair([&forms[1], &forms[0]], &pairs[0], &c),
            })
            .collect()
    }

    fn with_real_roots(&mut self, [p, s, e, f]: [&Frac; 4], c: &Frac) -> Result<Chart> {
        let [es, ep, fs, fp] = [(e, s), (e, p), (f, s), (f, p)].map(|(a, b)| bracket(a, b));
        let row = rules::row("real-roots", "sn");
        let chart = self.chart(Pattern::RealRoots, row, &[s, p, &es, &ep, &fs, &fp, c])?;
        Ok(Chart {
            g: (-self.implied_side(&es)?).times(chart.g),
            start: s.clone(),
            end: e.clone(),
            ..chart
        })
    }

    fn with_one_pair(&mut self, [s, e]: [&Frac; 2], pair: &Frac, c: &Frac) -> Result<Chart> {
        let [a, h] =
            [s, e].map(|form| self.field.sqrt(&(polar(pair, [form, form]) * Frac::ratio(1, 2))));
        let row = rules::row("one-pair", "cn");
        let chart =
            self.chart(Pattern::OnePair, row, &[s, e, &a?, &h?, &polar(pair, [s, e]), c])?;
        Ok(Chart {
            g: self.implied_side(&bracket(s, e))?.times(chart.g),
            start: s.clone(),
            end: e.clone(),
            ..chart
        })
    }

    fn with_two_pairs(&mut self, [first, second]: [&Frac; 2], c: &Frac) -> Result<Chart> {
        let (slope, t) = (first.partial(T), self.field.ring().var(T));
        let width = self.field.sqrt(&-discriminant(first))?;
        let stretch = &width * lead(&slope).lazy_reciprocal();
        let q = at(second, &(zero_of(&slope) + stretch * t)).coefficients(T);
        let [mean, d, e] =
            [&q[0] + &q[2], &q[0] - &q[2], q[1].clone()].map(|twice| twice * Frac::ratio(1, 2));
        let r = self.field.sqrt(&(d.pow(2) + e.pow(2)).reduced())?;
        let w = slope * width.lazy_reciprocal();
        let (row, arguments) =
            (rules::row("two-pairs", "sc"), [&w, &mean, &d, &e, &r, &(c * lead(first))]);
        let offset = self.field.apply(row.rule(3), &arguments)?;
        self.chart(Pattern::TwoPairs([w.clone(), offset]), row, &arguments)
    }

    fn chart(&mut self, pattern: Pattern, row: &'static Row, arguments: &[&Frac]) -> Result<Chart> {
        let [function, m, square] = [0, 1, 2].map(|at| self.field.apply(row.rule(at), arguments));
        let (m, square) = (self.shortest(&m?), self.shortest(&square?));
        let function = function?;
        Ok(Chart {
            pattern,
            start: &function * function.denominator(),
            end: Frac::one(),
            function,
            m,
            g: self.field.sqrt(&square)?,
        })
    }

    /// A constant with its roots left in the denominator or cleared from it, whichever is shorter.
    pub(super) fn shortest(&mut self, constant: &Frac) -> Frac {
        let reduced = constant.reduced();
        if !self.field.ring().holds_root(&reduced.denominator()) {
            return reduced;
        }
        let normal = reduced.normal().reduced();
        if self.text(&normal).size() <= self.text(&reduced).size() { normal } else { reduced }
    }

    /// Whether a chart starts at one of the limits of a definite integral.
    pub(super) fn starts_at_limit(&mut self, curve: &Curve, chart: &Chart) -> Result<bool> {
        let (Some(limits), start) = (self.task.limits, &chart.start) else { return Ok(false) };
        let form = curve.pulled_back(start);
        for limit in limits {
            let is_start = if limit.infinite_side().is_some() {
                start.degree(T) == 0
            } else {
                let point = self.field.read(limit)?;
                form.substitute(T, &point).is_some_and(|value| self.field.is_zero(&value.reduced()))
            };
            if is_start {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
