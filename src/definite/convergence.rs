//! Finding the integrand's poles on the path.
//!
//! At the ends and at multiples of K, the Laurent series decides. Between them a denominator is
//! proved to keep its sign, or its roots are counted with Sturm's theorem. What neither settles,
//! because it depends on a constant, becomes a condition.

use super::path::{Path, Piece};
use super::sturm::has_root_between;
use super::{AT_THE_ENDS, Interval};
use crate::algebra::{Frac, Power, VarSet};
use crate::answer::{Condition, Notes};
use crate::error::{Error, Result, unless_unsupported};
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::integrate::monomial_exponents;
use crate::normalise::{Field, Meaning, Regime, Settings, Sign, Triple};
use crate::numeric::{Complex, Evaluator};
use crate::series::{self, Approach};
use crate::tidy::Tidier;

/// Fails with `diverges` at a pole. Otherwise says whether the path stays between 0 and K, if
/// that is known.
pub fn check(integrand: &Expr, interval: Interval<'_>, notes: &mut Notes) -> Result<Option<bool>> {
    let anchors = reciprocal_anchors(integrand, interval.variable)?;
    let expressions: Vec<&Expr> = anchors.iter().chain([integrand]).chain(interval.ends).collect();
    let read = |settings: Settings| {
        let mut field = Field::new(Some(interval.variable), &expressions, settings)?;
        field.read_all(&anchors)?;
        let value = field.read(integrand)?;
        Ok::<_, Error>((field, value))
    };
    let (mut field, mut value) = read(AT_THE_ENDS)?;
    let mixes_triples = |Power { factor, exponent }: &Power| {
        *exponent < 0
            && field.triples_in(&field.ring().factor(factor, 1).within(field.varying())).len() > 1
    };
    if value.factors().iter().any(mixes_triples) {
        (field, value) = read(Settings::default())?;
    }
    let ends = [field.read(interval.ends[0])?, field.read(interval.ends[1])?];
    if !ends.iter().all(|end| field.is_real(end)) {
        return Err(Error::unsupported("the limits must be real"));
    }
    let mut search = Search { field, integrand, interval, ends, value, notes, anchors: &anchors };
    let within = search.run()?;
    search.notes.step(|| ("No pole is found on the path".to_owned(), None));
    Ok(within)
}

/// Reading sn(0, 1/k) first makes the field write a modulus k > 1 through 1/k, whose K is real.
fn reciprocal_anchors(integrand: &Expr, variable: &str) -> Result<Vec<Expr>> {
    let (mut field, mut moduli, mut anchors) =
        (Field::new(Some(variable), &[integrand], AT_THE_ENDS)?, Vec::new(), Vec::new());
    integrand.visit(&mut |part| {
        moduli.extend(part.argument_and_modulus().map(|own| own.1).filter(|k| !moduli.contains(k)))
    });
    for k in moduli {
        let value = field.read(k)?;
        let modulus = field.modulus_index(&value);
        if field.regime(modulus) == Regime::Large {
            anchors.push(Expr::call(Function::Sn, [Expr::integer(0), k.reciprocal()]));
        }
    }
    Ok(anchors)
}

struct Search<'a> {
    field: Field,
    integrand: &'a Expr,
    interval: Interval<'a>,
    ends: [Frac; 2],
    value: Frac,
    notes: &'a mut Notes,
    anchors: &'a [Expr],
}

impl Search<'_> {
    fn run(&mut self) -> Result<Option<bool>> {
        let normal = self
            .value
            .rationalised(&|var, _| matches!(self.field.atom(var).meaning, Meaning::Jacobi(..)))
            .factor_where(|_, e| e < 0)
            .reduced();
        let below = normal.denominator().within(self.field.varying());
        let branches = self.branch_arguments();
        let is_singular = !below.is_one() || !branches.is_empty();
        let forward = if self.field.sign(&(&self.ends[1] - &self.ends[0])) == Some(Sign::Negative) {
            -1
        } else {
            1
        };
        for (at, direction) in [(0, forward), (1, -forward)].into_iter().filter(|_| is_singular) {
            self.check_point(&self.ends[at].clone(), direction)?;
        }
        let triples: Vec<_> = self
            .field
            .varying()
            .iter()
            .filter_map(|var| {
                if let Meaning::Jacobi(own, Jacobi::SN) = self.field.atom(var).meaning {
                    Some(own)
                } else {
                    None
                }
            })
            .collect();
        let (mut within, mut settled) = (Some(true), VarSet::of(0));
        for triple in triples.into_iter().filter(|_| is_singular) {
            let triple = self.field.triple(triple);
            let path = Path::new(&mut self.field, &triple, &self.ends)?;
            within = within
                .zip(path.is_known.then_some(path.within_first_quarter))
                .map(|(all, own)| all && own);
            for corner in &path.corners {
                self.check_point(corner, 1)?;
            }
            self.field.assume_first_quarter(&triple);
            self.check_triple(&triple, &path, &normal, &branches)?;
            settled = settled.union(&triple.atoms());
        }
        self.check_variable(&below, &branches)?;
        for part in self.singular_factors(&self.value.denominator()).iter().chain(&branches) {
            let vars = self.field.varying_atoms(&part);
            let is_mixed = self.field.triples_in(&part.within(&vars)).len()
                + usize::from(vars.contains(0))
                > 1;
            let is_exponential = part.as_var().is_some_and(|var| {
                matches!(
                    self.field.atom(var).meaning,
                    Meaning::Call(Function::Exp | Function::Theta, _) | Meaning::Power(..)
                )
            });
            if (is_mixed || !vars.difference(&settled).is_empty()) && !is_exponential {
                self.assume_no_zero(part);
            }
        }
        Ok(within)
    }

    /// The arguments of the varying logarithms and roots.
    fn branch_arguments(&self) -> Vec<Frac> {
        let arguments =
            self.field.varying().iter().flat_map(|var| match &self.field.atom(var).meaning {
                Meaning::Power(base, _) => vec![base.clone()],
                Meaning::Call(Function::Log, values)
                    if values[0].as_var().is_none_or(|own| {
                        !matches!(self.field.atom(own).meaning, Meaning::Call(Function::Abs, _))
                    }) =>
                {
                    values.clone()
                }
                Meaning::Call(Function::Atanh | Function::Asin | Function::Acos, values) => {
                    vec![Frac::one() - values[0].pow(2)]
                }
                _ => Vec::new(),
            });
        arguments.filter(|own| self.field.varies(own)).collect()
    }

    fn singular_factors(&self, value: &Frac) -> Vec<Frac> {
        let (ring, varying) = (self.field.ring(), value.within(self.field.varying()));
        varying
            .factors()
            .iter()
            .map(|own| ring.factor(&own.factor, 1))
            .chain(varying.upper().vars().map(|var| ring.var(var)))
            .collect()
    }

    fn text(&mut self, value: &Frac) -> Expr {
        Tidier::new(&mut self.field).argument(value)
    }

    fn assume_no_zero(&mut self, value: &Frac) {
        let text = Tidier::new(&mut self.field).unsigned(value);
        self.notes.assume(Condition::Other(format!("{text} has no zero on the path")));
    }

    /// Whether the integrand is too singular at a point that is known exactly.
    fn is_pole(&mut self, point: &Frac, direction: i64) -> Result<Option<bool>> {
        let point = self.text(point);
        let mut field = Field::new(
            None,
            &self.anchors.iter().chain([self.integrand]).collect::<Vec<_>>(),
            AT_THE_ENDS,
        )?;
        field.read_all(self.anchors)?;
        let (centre, logarithm) = (field.read(&point)?, field.bound_variable());
        let (approach, logarithm) = (
            Approach { variable: self.interval.variable, point: &centre, direction },
            field.ring().var(logarithm),
        );
        Ok(unless_unsupported(series::expand(&mut field, self.integrand, approach, 0, logarithm))?
            .map(|own| own.is_divergent()))
    }

    fn check_point(&mut self, point: &Frac, direction: i64) -> Result<()> {
        let (verdict, text) = (self.is_pole(point, direction)?, self.text(point));
        let place = format!("{} = {text}", self.interval.variable);
        match verdict {
            Some(true) => {
                return Err(Error::diverges(format!("the integrand has a pole at {place}")));
            }
            Some(false) => {}
            None => {
                let condition = self
                    .exponent_condition(point)?
                    .unwrap_or_else(|| format!("the integral converges at {place}"));
                self.notes.assume(Condition::Other(condition));
            }
        }
        Ok(())
    }

    /// For a product of symbolic powers: the letter that vanishes at the point needs an exponent
    /// above −1.
    fn exponent_condition(&mut self, point: &Frac) -> Result<Option<String>> {
        let Some(product) = monomial_exponents(self.integrand, self.interval.variable) else {
            return Ok(None);
        };
        for letter in [Letter::S, Letter::C] {
            let call =
                Expr::call(Jacobi::new(letter, Letter::N).function(), product.arguments.clone());
            if super::value_at(&mut self.field, &call, self.interval.variable, point)?
                .is_some_and(|value| value.is_zero())
            {
                return Ok(Some(format!("{} > -1", product.exponents[letter as usize])));
            }
        }
        Ok(None)
    }

    /// The sign that a function of one triple keeps inside a quarter period.
    fn sign_in(&mut self, value: &Frac, triple: &Triple, quarter: i64) -> Option<Sign> {
        let flips = [
            (triple.z, quarter.rem_euclid(4) >= 2),
            (triple.roots[0], (quarter + 1).rem_euclid(4) >= 2),
        ];
        let mut mirrored = value.clone();
        for (var, _) in flips.into_iter().filter(|flip| flip.1) {
            mirrored = mirrored.substitute(var, &-self.field.ring().var(var))?;
        }
        self.field.sign(&mirrored)
    }

    fn check_triple(
        &mut self,
        triple: &Triple,
        path: &Path,
        normal: &Frac,
        branches: &[Frac],
    ) -> Result<()> {
        let own = |field: &Field, value: &Frac| {
            value.involves(&triple.atoms())
                && field.varying_atoms(&value).difference(&triple.atoms()).is_empty()
        };
        let mut written = self.singular_factors(&self.value.denominator());
        written.retain(|factor| own(&self.field, factor));
        let mut primes = self.singular_factors(&normal.denominator());
        primes.retain(|factor| own(&self.field, factor));
        if !path.is_known {
            self.check_every_corner(&primes, &written, triple)?;
        }
        for piece in &path.pieces {
            for argument in
                branches.iter().filter(|argument| own(&self.field, argument)).collect::<Vec<_>>()
            {
                self.check_branch(argument, triple, piece, path.is_known)?;
            }
            let doubtful: Vec<&Frac> = written
                .iter()
                .filter(|factor| self.sign_in(factor, triple, piece.quarter).is_none())
                .collect();
            for prime in primes.iter().filter(|_| !doubtful.is_empty()) {
                let has_root = has_root_between(&mut self.field, prime, triple.z, &piece.sines);
                match if has_root == Some(true) {
                    self.is_pole_on_sheet(prime, normal, triple, piece)
                } else {
                    has_root
                } {
                    Some(false) => {}
                    Some(true) if path.is_known => {
                        return Err(self.interior_pole(&doubtful, prime, triple, piece));
                    }
                    _ => doubtful.iter().for_each(|factor| self.assume_no_zero(factor)),
                }
            }
        }
        Ok(())
    }

    /// Where the ends could not be placed, any multiple of K may be on the path.
    fn check_every_corner(
        &mut self,
        primes: &[Frac],
        written: &[Frac],
        triple: &Triple,
    ) -> Result<()> {
        let vanishes = |prime: &Frac| {
            [0, 1, -1].iter().any(|&sine| {
                prime.substitute(triple.z, &Frac::from(sine)).is_none_or(|own| own.is_zero())
            })
        };
        if !primes.iter().any(vanishes) {
            return Ok(());
        }
        for count in 0..4 {
            let is_safe = match super::path::corner(&mut self.field, triple, count)? {
                Some(corner) => self.is_pole(&corner, 1)? == Some(false),
                None => false,
            };
            if !is_safe {
                let zeros = if let [only] = written {
                    only.clone()
                } else {
                    self.value.denominator().within(&triple.atoms())
                };
                self.assume_no_zero(&zeros);
            }
        }
        Ok(())
    }

    fn check_branch(
        &mut self,
        argument: &Frac,
        triple: &Triple,
        piece: &Piece,
        is_known: bool,
    ) -> Result<()> {
        match self.sign_in(argument, triple, piece.quarter) {
            Some(Sign::Positive) => {}
            Some(Sign::Negative) if is_known => {
                return Err(Error::unsupported(format!(
                    "{} is negative on the path, under a root or a logarithm",
                    self.text(argument).quoted()
                )));
            }
            _ => self.assume_positive(argument),
        }
        Ok(())
    }

    fn assume_positive(&mut self, argument: &Frac) {
        let text = self.text(argument);
        self.notes.assume(Condition::Other(format!("{text} > 0 on the path")));
    }

    fn interior_pole(
        &mut self,
        written: &[&Frac],
        prime: &Frac,
        triple: &Triple,
        piece: &Piece,
    ) -> Error {
        let zero =
            Tidier::new(&mut self.field).unsigned(if let [only] = written { only } else { prime });
        let (argument, quarter) = (self.text(&triple.argument), piece.quarter);
        let multiple = |count: i64| Expr::integer(count) * Expr::symbol("k");
        let [low, high] =
            [quarter, quarter + 1].map(|count| multiple(count).to_string().replace('k', "K"));
        Error::diverges(format!(
            "the integrand has a pole where {zero} = 0, with {argument} between {low} and {high}"
        ))
    }

    /// The denominator's norm has a root in this piece, but it may belong to other signs of cn and
    /// dn. If the numerator holds neither, it is a pole on every sheet. Otherwise the growth of the
    /// integrand beside the root tells, at one modulus, since the root stays in the piece for all.
    fn is_pole_on_sheet(
        &mut self,
        prime: &Frac,
        normal: &Frac,
        triple: &Triple,
        piece: &Piece,
    ) -> Option<bool> {
        let roots = triple.atoms().without(triple.z);
        if normal.collect(&roots).len() == 1 {
            return Some(true);
        }
        if self.field.has_free_symbol(prime)
            || piece.sines.iter().any(|sine| self.field.has_free_symbol(sine))
        {
            return None;
        }
        let (sine, others) =
            (Expr::symbol("\0s"), self.field.varying().difference(&triple.atoms()));
        let cosine = Expr::integer(if (piece.quarter + 1).rem_euclid(4) < 2 { 1 } else { -1 })
            * (Expr::integer(1) - sine.powi(2)).sqrt();
        let delta = (Expr::integer(1)
            - self.field.tree(&self.field.modulus(triple.modulus).m) * sine.powi(2))
        .sqrt();
        let atoms: Vec<(Expr, Expr)> = triple
            .atoms()
            .iter()
            .map(|var| self.field.atom_tree(var))
            .zip([sine, cosine, delta])
            .collect();
        let sampled = |value: &Frac| {
            let tree = self
                .field
                .tree(value)
                .replace(&|part| atoms.iter().find(|own| own.0 == *part).map(|own| own.1.clone()));
            tree.replace(&|part| {
                part.as_symbol().filter(|&name| name != "\0s").map(|_| Expr::ratio(37, 61))
            })
        };
        let mut evaluator = Evaluator::new(1024);
        let [low, high] = [0, 1].map(|at| evaluator.value(&sampled(&piece.sines[at])).ok());
        let (low, high) = (low?, high?);
        for root in
            evaluator.roots(&sampled(prime), "\0s").ok()?.iter().filter(|root| {
                root.is_real() && ((*root - &low) * (*root - &high)).re.is_negative()
            })
        {
            for (_, coefficient) in normal.collect(&others) {
                let mut size = |distance: i32| {
                    evaluator
                        .at(
                            &sampled(&coefficient),
                            "\0s",
                            root + Complex::from(root.like(1.0).re.scaled(distance)),
                        )
                        .ok()
                        .map(|own| own.log2())
                };
                if size(-80)? > size(-60)? + 10.0 {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// Denominators and radicands that are polynomials in the variable itself.
    fn check_variable(&mut self, below: &Frac, branches: &[Frac]) -> Result<()> {
        let (u, ends) = (self.field.variable().unwrap_or(0), self.ends.clone());
        let only_variable =
            |field: &Field, value: &Frac| field.varying_atoms(&value).without(u).is_empty();
        for factor in self
            .singular_factors(below)
            .iter()
            .filter(|own| only_variable(&self.field, own))
            .collect::<Vec<_>>()
        {
            match (has_root_between(&mut self.field, factor, u, &ends), &factor.coefficients(u)[..])
            {
                (Some(false), _) => {}
                (Some(true), [constant, slope]) => self.check_point(&(-constant / slope), 1)?,
                (Some(true), _) => {
                    return Err(Error::diverges(format!(
                        "the integrand has a pole where {} = 0",
                        self.text(factor)
                    )));
                }
                (None, _) => self.assume_no_zero(factor),
            }
        }
        for argument in
            branches.iter().filter(|own| only_variable(&self.field, own)).collect::<Vec<_>>()
        {
            let middle = argument
                .substitute(u, &((&ends[0] + &ends[1]) * Frac::ratio(1, 2)))
                .and_then(|own| self.field.sign(&own));
            let factors = self.singular_factors(&argument.factored());
            if middle != Some(Sign::Positive)
                || factors
                    .iter()
                    .any(|own| has_root_between(&mut self.field, own, u, &ends) != Some(false))
            {
                self.assume_positive(argument);
            }
        }
        Ok(())
    }
}
