//! What the reduction leaves on an elliptic curve: each integral is handed to the Jacobi
//! integrator, and the result is written back in the variable.

use std::rc::Rc;

use super::amplitude::Amplitude;
use super::chart::{Chart, Pattern};
use super::roots::zero_of;
use super::{Curve, T, Work, at};
use crate::algebra::{Frac, VarSet};
use crate::error::{Error, Result};
use crate::expr::Function;
use crate::facts::Log;
use crate::integrate::hermite::Reduction;
use crate::integrate::{Form, legendre};
use crate::normalise::{Meaning, Triple};
use crate::tidy::Tidier;
use crate::verify::Hint;

/// A simple pole, with the polynomial whose roots are summed over if `place` is a bound atom.
pub struct Pole {
    pub place: Frac,
    pub residue: Frac,
    pub polynomial: Option<Frac>,
    /// The whole fraction in t, if this stands for both poles of a quadratic.
    pub pair: Option<Frac>,
}

/// A chart, ready for use in both directions.
struct Substitution<'a> {
    curve: &'a Curve,
    chart: &'a Chart,
    triple: Rc<Triple>,
    /// t, in the triple.
    t: Frac,
    g: Frac,
    amplitude: Frac,
}

impl Work<'_> {
    /// The integral of what a reduction left. `algebraic` is what it will be added to.
    pub(super) fn elliptic(
        &mut self,
        curve: &Curve,
        reduction: Reduction,
        algebraic: &[Frac],
    ) -> Result<Vec<Frac>> {
        let (mut low, mut poles) = (reduction.low, Vec::new());
        for (numerator, denominator) in &reduction.simple {
            poles.extend(self.poles(numerator, denominator)?);
        }
        low.resize(3, Frac::zero());
        let periods: Vec<_> = poles.iter().map(|pole| self.period_at(curve, pole)).collect();
        // Where the Jacobi integrator itself avoids the third kind, its answer is the shorter.
        let (facts, notes) = (self.task.facts, self.notes.clone());
        let (terms, log) = facts.attempt(|| self.by_best_chart(curve, &low, &poles, algebraic));
        let has_third_kind =
            |term: &Frac| self.field.tree(term).calls(|function| function == Function::LegendrePi);
        if periods.iter().all(Option::is_none)
            || terms.as_ref().is_ok_and(|terms| !terms.iter().any(has_third_kind))
        {
            facts.keep(log);
            return terms;
        }
        self.notes = notes;
        let (mut terms, mut kept) = (Vec::new(), Vec::new());
        for (pole, period) in poles.into_iter().zip(periods) {
            match period {
                Some(period) => terms.extend(self.by_period(curve, &pole, &period, &mut low[0])?),
                None => kept.push(pole),
            }
        }
        if !kept.is_empty() || low.iter().any(|coefficient| !coefficient.is_zero()) {
            terms.extend(self.by_best_chart(curve, &low, &kept, algebraic)?);
        }
        Ok(terms)
    }

    /// A chart that starts at a limit is best, then one that passes through the turns, then the shortest.
    fn by_best_chart(
        &mut self,
        curve: &Curve,
        low: &[Frac],
        poles: &[Pole],
        algebraic: &[Frac],
    ) -> Result<Vec<Frac>> {
        let facts = self.task.facts;
        let mut choices = Vec::new();
        for chart in self.charts(curve)? {
            let amplitude = self.amplitude(curve, &chart)?;
            choices.push((
                (!self.starts_at_limit(curve, &chart)?, amplitude.barriers.len()),
                chart,
                amplitude,
            ));
        }
        let best_rank = choices.iter().map(|(rank, ..)| *rank).min();
        choices.retain(|(rank, ..)| Some(*rank) == best_rank);
        let mut best: Option<(usize, Vec<Frac>, Log, crate::answer::Notes)> = None;
        for (_, chart, amplitude) in &choices {
            let fresh = self.notes.fresh();
            let outer = std::mem::replace(&mut self.notes, fresh);
            let (found, log) = facts.attempt(|| self.by_chart(curve, chart, amplitude, low, poles));
            let (found, notes) = (found?, std::mem::replace(&mut self.notes, outer));
            let size = if choices.len() > 1 {
                Tidier::new(&mut self.field).antiderivative(&[algebraic, &found].concat()).size()
            } else {
                0
            };
            if best.as_ref().is_none_or(|(least, ..)| size < *least) {
                best = Some((size, found, log, notes));
            }
        }
        let (_, found, log, notes) = best.expect("a curve has a chart");
        facts.keep(log);
        self.notes.absorb(notes);
        Ok(found)
    }

    /// Real roots of linear and quadratic factors are explicit. Other roots are summed over.
    fn poles(&mut self, numerator: &Frac, denominator: &Frac) -> Result<Vec<Pole>> {
        let (slope, mut poles) = (denominator.partial(T), Vec::new());
        for prime in self.primes(denominator) {
            let explicit = if prime.degree(T) <= 2 {
                self.factors_of_prime(&prime)?.linear
            } else {
                Vec::new()
            };
            let mut places: Vec<(Frac, Option<Frac>)> =
                explicit.iter().map(|form| (zero_of(form).normal(), None)).collect();
            if places.is_empty() {
                let root = self.field.bound_variable();
                let place = self.field.ring().var(root);
                places.push((place.clone(), Some(at(&prime, &place))));
            }
            for (place, polynomial) in places {
                let residue =
                    (at(numerator, &place) * at(&slope, &place).lazy_reciprocal()).reduced();
                let pair = (polynomial.is_some() && denominator.degree(T) == 2)
                    .then(|| numerator / denominator);
                poles.push(Pole { place, residue, polynomial, pair });
            }
        }
        Ok(poles)
    }

    fn by_chart(
        &mut self,
        curve: &Curve,
        chart: &Chart,
        amplitude: &Amplitude,
        low: &[Frac],
        poles: &[Pole],
    ) -> Result<Vec<Frac>> {
        let substitution = self.substitution(curve, chart, amplitude)?;
        let t = &substitution.t;
        self.report(&substitution, low, poles);
        let mut terms = Vec::new();
        for (power, coefficient) in (0..).zip(low).filter(|(_, coefficient)| !coefficient.is_zero())
        {
            terms.extend(self.jacobi_integral(&substitution, &t.pow(power), coefficient)?);
        }
        for Pole { place, residue, polynomial, pair } in poles {
            // Poles at opposite values of the function share one real integral of the third kind.
            let is_even = |value: &Frac| {
                value.denominator().reduced().numerator().is_even(substitution.triple.z)
            };
            if !matches!(chart.pattern, Pattern::RealRoots)
                && let Some(pair) = pair
                    .as_ref()
                    .and_then(|pair| pair.substitute(T, t))
                    .map(|pair| pair.reduced())
                    .filter(is_even)
            {
                terms.extend(self.jacobi_integral(&substitution, &pair, &Frac::one())?);
                continue;
            }
            let found =
                self.jacobi_integral(&substitution, &(t - place).lazy_reciprocal(), residue)?;
            terms.extend(match polynomial.as_ref().zip(place.as_var()) {
                Some((polynomial, root)) => self.summed_over_roots(polynomial, root, found)?,
                None => found,
            });
        }
        // What is elementary after all holds wherever the integrand is real.
        let has_amplitude = |term: &Frac| self.field.tree(term).calls(Function::takes_amplitude);
        if terms.iter().any(has_amplitude) {
            for turn in &curve.turns {
                if amplitude.barriers.iter().any(|barrier| barrier.same_shape(turn))
                    || self.task.facts.unlogged(|| self.field.sign(turn)).is_some()
                {
                    self.side(turn)?;
                }
            }
        }
        Ok(terms)
    }

    /// A term with no function of the root in it is a trace, whatever constant roots it holds.
    fn summed_over_roots(
        &mut self,
        polynomial: &Frac,
        root: usize,
        terms: Vec<Frac>,
    ) -> Result<Vec<Frac>> {
        let bound = VarSet::of(root);
        let dependent = self.field.atoms_where(
            &terms.iter().fold(VarSet::EMPTY, |all, term| all.union(&term.support())),
            |atom| atom.symbols.meets(&bound),
        );
        let mut sums = Vec::new();
        let mut inner = Vec::new();
        for term in terms {
            let (varying, outside) = term.split(&dependent);
            if varying.support().without(root).meets(&dependent) {
                inner.push(term);
            } else {
                sums.extend(
                    self.field
                        .root_sum(polynomial, root, vec![varying])?
                        .iter()
                        .map(|trace| self.shortest(trace) * &outside),
                );
            }
        }
        sums.extend(self.field.root_sum(polynomial, root, inner)?);
        Ok(sums)
    }

    fn substitution<'a>(
        &mut self,
        curve: &'a Curve,
        chart: &'a Chart,
        amplitude: &Amplitude,
    ) -> Result<Substitution<'a>> {
        let k = self.field.modulus_of(&chart.m)?;
        let (outside, inside) = self.field.split_square(&chart.m);
        let side = self.implied_side(&outside);
        let mut tidier = Tidier::new(&mut self.field);
        let apart = tidier.argument(&side?.times(outside)) * tidier.square_root(&inside);
        let whole = tidier.square_root(&chart.m);
        self.field.spell_as(&k, if apart.size() <= whole.size() + 1 { apart } else { whole });
        let triple = self.field.fresh_triple(&k, chart.pattern.base())?;
        let function = self
            .field
            .ring()
            .power(triple.z, if matches!(chart.pattern, Pattern::RealRoots) { 2 } else { 1 });
        let below = chart.function.within(&VarSet::of(T)).denominator();
        let equation = &chart.function * &below - function * below;
        let t = zero_of(&equation).reduced();
        let g = (amplitude.orientation * self.implied_side(&curve.y)?).times(chart.g.clone());
        let slope = curve.t.partial(T) * (&g * &curve.y).lazy_reciprocal();
        self.hints.push(Hint { amplitude: amplitude.tree.clone(), slope: self.field.tree(&slope) });
        Ok(Substitution {
            curve,
            chart,
            triple,
            t,
            g,
            amplitude: self.field.whole(&amplitude.tree),
        })
    }

    fn report(&mut self, substitution: &Substitution<'_>, low: &[Frac], poles: &[Pole]) {
        let Substitution { chart, curve, t, g, amplitude, .. } = substitution;
        let field = &mut self.field;
        let mut step = |text: &str, value: &dyn Fn() -> Frac| {
            self.notes.step(|| (text.to_owned(), Some(Tidier::new(field).argument(&value()))));
        };
        let name = chart.pattern.base().function().name();
        let square = if matches!(chart.pattern, Pattern::RealRoots) { "^2" } else { "" };
        step(&format!("Substitute {name}{square} ="), &|| curve.pulled_back(&chart.function));
        step("The modulus has the square k^2 =", &|| chart.m.clone());
        step("The differential of the first kind is g*du, with g =", &|| g.clone());
        step("The amplitude am(u) is phi =", &|| amplitude.clone());
        step("What is left is the Jacobi integral of", &|| {
            let powers = (0..).zip(low).map(|(power, coefficient)| coefficient * t.pow(power));
            let fractions =
                poles.iter().map(|pole| &pole.residue * (t - &pole.place).lazy_reciprocal());
            powers.chain(fractions).sum::<Frac>() * g
        });
    }

    /// ∫ coefficient·integrand dt/y, for an integrand in the triple.
    fn jacobi_integral(
        &mut self,
        substitution: &Substitution<'_>,
        integrand: &Frac,
        coefficient: &Frac,
    ) -> Result<Vec<Frac>> {
        let (varying, constant) = integrand.reduced().split(self.field.varying());
        let terms = legendre::integrate(
            &mut self.field,
            &substitution.triple,
            &varying,
            Form::Legendre,
            &mut Default::default(),
        )?;
        let mut found = Vec::new();
        for term in terms {
            let (varying, factor) =
                self.written_back(substitution, &term)?.split(self.field.varying());
            found.push(
                varying * self.shortest(&(factor * &constant)) * coefficient * &substitution.g,
            );
        }
        Ok(found)
    }

    fn written_back(&mut self, substitution: &Substitution<'_>, value: &Frac) -> Result<Frac> {
        let Substitution { triple, amplitude, .. } = substitution;
        let k = self.field.modulus(triple.modulus).k.clone();
        let kernels = self.field.varying_atoms(value).difference(&triple.atoms());
        let mut result = self.algebraic_in_variable(substitution, value)?;
        for var in kernels.iter() {
            let image = match self.field.atom(var).meaning.clone() {
                Meaning::Leaf(_) => {
                    self.field.kernel(Function::LegendreF, vec![amplitude.clone(), k.clone()])
                }
                Meaning::Call(Function::Epsilon, _) => {
                    self.field.kernel(Function::LegendreE, vec![amplitude.clone(), k.clone()])
                }
                Meaning::Call(Function::Pi, arguments) => {
                    let n = self.shortest(&arguments[1]);
                    self.field.kernel(Function::LegendrePi, vec![amplitude.clone(), n, k.clone()])
                }
                Meaning::Call(function, arguments) if !function.takes_argument() => {
                    let images = arguments.iter().map(|argument| {
                        let (varying, constant) =
                            self.written_back(substitution, argument)?.split(self.field.varying());
                        Ok(varying * self.shortest(&constant))
                    });
                    let images = images.collect::<Result<_>>()?;
                    self.field.kernel(function, images)
                }
                _ => return Err(not_in_variable()),
            };
            result = result.substitute(var, &image).ok_or_else(not_in_variable)?;
        }
        Ok(result)
    }

    /// The derivative of the chart's function is algebraic in the variable, and stands for p·q.
    fn algebraic_in_variable(
        &mut self,
        substitution: &Substitution<'_>,
        value: &Frac,
    ) -> Result<Frac> {
        let Substitution { curve, chart, triple, g, .. } = substitution;
        let (ring, z) = (self.field.ring().clone(), triple.z);
        let (mut inside, outside) = value.split(&triple.atoms());
        let is_squared = matches!(chart.pattern, Pattern::RealRoots);
        let kappa = match chart.pattern {
            Pattern::RealRoots => ring.var(z) * Frac::from(2),
            Pattern::OnePair => Frac::from(-1),
            Pattern::TwoPairs(_) => Frac::one(),
        };
        let slope = curve.pulled_back(&chart.function.partial(T)) * g * &curve.y;
        let [p, q] = [triple.roots[0], triple.roots[1]];
        if inside.support().contains(q) {
            let image = slope * (kappa * ring.var(p)).lazy_reciprocal();
            inside = inside.substitute(q, &image).ok_or_else(not_in_variable)?.reduced();
        }
        if is_squared {
            let below = inside.within(&VarSet::of(z)).denominator();
            let halves = [&inside * &below, below];
            if halves.iter().any(|half| !half.numerator().is_even(z)) {
                return Err(not_in_variable());
            }
            let [above, below] = halves
                .map(|half| ring.map_numerator(&half, z, |poly| poly.map_exponents(z, |e| e / 2)));
            inside = (above * below.lazy_reciprocal()).factor_where(|_, exponent| exponent < 0);
        }
        let result = inside
            .substitute(z, &curve.pulled_back(&chart.function))
            .filter(|result| !result.support().contains(p));
        Ok(self
            .field
            .in_lowest_terms(&(result.ok_or_else(not_in_variable)?.reduced() * outside), T))
    }
}

fn not_in_variable() -> Error {
    Error::bug("a Jacobi integral could not be written back in the variable")
}
