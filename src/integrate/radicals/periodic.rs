//! Roots of circular, hyperbolic and Jacobi expressions: Byrd and Friedman's sections 280 to 299.
//!
//! The coordinate t is one of the functions, or a·sin + b·cos of the angle or of twice the angle.

use super::coordinate::{Angle, Coordinate, Named, fresh_symbols};
use super::{SETTINGS, has_higher_root, has_root, is_algebraic_in, prefer_real, radicands};
use crate::algebra::Frac;
use crate::answer::Notes;
use crate::error::{ErrorKind, Result};
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::{Facts, Regime, Sign, Trial};
use crate::integrate::{Found, Task};
use crate::normalise::{Field, Settings, Triple};
use crate::order::Ordered;
use crate::tidy::Tidier;
use crate::verify::Differentiator;

const PERIODIC: Settings = Settings { expand_signs: true, ..SETTINGS };

/// A coordinate, and how to write a function of the old variable in it.
pub struct Lifting {
    pub coordinate: Coordinate,
    /// The field's z and its roots, each with its image.
    images: Vec<(Expr, Expr)>,
    pub argument: Expr,
}

/// Whether a tree is algebraic in circular, hyperbolic or Jacobi functions, with a root of them.
pub fn is_periodic_radical(tree: &Expr, variable: &str) -> bool {
    has_root(tree, variable)
        && is_algebraic_in(tree, variable, &|leaf| leaf.as_quotient().is_some())
}

/// For circular and hyperbolic functions.
pub fn integrate_degenerate(
    integrand: &Expr,
    task: Task<'_>,
    notes: &Notes,
) -> Result<Option<Found>> {
    if crate::integrate::has_varying(integrand, task.variable, Function::takes_argument) {
        return Ok(None);
    }
    integrate(integrand, task, notes)
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    if !is_periodic_radical(integrand, task.variable) || task.depth > 1 {
        return Ok(None);
    }
    if task.limits.is_none() {
        prefer_real(task.facts, integrand, task.variable, &[Expr::symbol(task.variable)]);
    }
    super::off_turning_points(task, || {
        first_lifting(task.facts, integrand, task.variable, &mut |lifting| {
            let lifted = lifting.lifted(task.facts, integrand, task.variable)?;
            let names = lifting
                .coordinate
                .companions
                .iter()
                .map(|(companion, _)| companion)
                .chain([&lifting.coordinate.t]);
            if !names.into_iter().any(|named| has_root(&lifted, named.name())) {
                return Ok(None);
            }
            match lifting.coordinate.through_root(task.facts, &lifted)? {
                Some((coordinate, lifted)) => coordinate.integrate(&lifted, task, notes),
                None => lifting.coordinate.integrate(&lifted, task, notes),
            }
        })
    })
}

/// What the first coordinate gives that `serve` accepts, if possible with no points left out.
/// Only its facts are kept.
pub fn first_lifting<R>(
    facts: &Facts,
    integrand: &Expr,
    variable: &str,
    serve: &mut dyn FnMut(Lifting) -> Result<Option<R>>,
) -> Result<Option<R>> {
    let mut attempt = |choice: Choice| {
        Lifting::of(facts, integrand, variable, choice)?.map_or(Ok(None), &mut *serve)
    };
    let (mut obstacle, mut with_gaps) = (None, None);
    for choice in choices(integrand, variable) {
        let outcome = facts.trial(
            || attempt(choice),
            |outcome, log| matches!(outcome, Ok(Some(_))) && !log.has_stated(),
        );
        match outcome {
            Trial::Kept(result) => return result,
            Trial::Undone(Ok(Some(_))) => with_gaps = with_gaps.or(Some(choice)),
            Trial::Undone(Ok(None)) => {}
            Trial::Undone(Err(error)) if error.kind() == ErrorKind::Unsupported => {
                obstacle = obstacle.or(Some(error))
            }
            Trial::Undone(Err(error)) => return Err(error),
        }
    }
    match with_gaps {
        Some(choice) => attempt(choice),
        None => obstacle.map_or(Ok(None), Err),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Function(Jacobi),
    /// The sine and cosine of this multiple of the angle, as a radicand combines them.
    Combination {
        multiple: i64,
        base: Jacobi,
    },
}

/// The functions under the roots come first. A tangent is late, since it passes through infinity.
fn choices(integrand: &Expr, variable: &str) -> Vec<Choice> {
    use Letter::{C, D, N, S};
    let (mut written, mut kind) = (Vec::new(), None);
    for radicand in radicands(integrand, variable) {
        radicand.visit(&mut |part| {
            if let Some((jacobi, _, k)) = part.as_quotient().filter(|_| part.depends_on(variable)) {
                written.push(jacobi);
                kind = k.as_integer();
            }
        });
    }
    let (bounded, unbounded) = match kind {
        Some(0) if has_higher_root(integrand, variable) => {
            (vec![(C, N), (S, N), (N, C), (N, S)], vec![(S, C)])
        }
        Some(0) => (vec![(C, N), (S, N)], vec![(S, C)]),
        Some(1) => (vec![(N, C), (S, C), (S, N)], Vec::new()),
        _ => (vec![(S, N), (C, N), (D, N), (S, D), (C, D)], vec![(S, C)]),
    };
    let as_choice = |(above, below)| Choice::Function(Jacobi::new(above, below));
    let mut found: Vec<Choice> = bounded.into_iter().map(as_choice).collect();
    found.order_by_key(|choice| {
        !written
            .iter()
            .any(|jacobi| [*jacobi, jacobi.reciprocal()].map(Choice::Function).contains(choice))
    });
    let is_tangent = written.iter().all(|jacobi| jacobi.above != N && jacobi.below != N);
    let base = if kind == Some(1) { Jacobi::new(N, C) } else { Jacobi::SN };
    let mut combinations: Vec<Choice> = [1, 2]
        .into_iter()
        .filter(|_| matches!(kind, Some(0 | 1)))
        .map(|multiple| Choice::Combination { multiple, base })
        .collect();
    let mut unbounded: Vec<Choice> = unbounded.into_iter().map(as_choice).collect();
    if is_tangent {
        found.append(&mut unbounded);
    }
    found.append(&mut combinations);
    found.append(&mut unbounded);
    found
}

impl Lifting {
    /// None unless all functions share one real linear argument and a modulus up to 1.
    fn of(facts: &Facts, integrand: &Expr, variable: &str, choice: Choice) -> Result<Option<Self>> {
        let (Choice::Function(base) | Choice::Combination { base, .. }) = choice;
        let settings = Settings { base, ..PERIODIC };
        let mut field = Field::new(facts, Some(variable), &[integrand], settings)?;
        let mut calls = Vec::new();
        integrand.visit(&mut |part| {
            calls.extend(
                part.as_quotient().filter(|_| part.depends_on(variable)).map(|_| part.clone()),
            )
        });
        field.read_all(&calls)?;
        let [triple] = &field.varying_triples()[..] else { return Ok(None) };
        let speed = Differentiator::new(&mut field).of(&triple.argument)?;
        let regime = field.regime(triple.modulus);
        if field.varies(&speed)
            || !field.is_real(&triple.argument)
            || matches!(regime, Regime::Large | Regime::Complex)
        {
            return Ok(None);
        }
        let (symbols, atoms) =
            (fresh_symbols(integrand, variable), [&[triple.z][..], &triple.roots].concat());
        let named: Vec<Named> = atoms
            .iter()
            .zip(&symbols)
            .map(|(&var, symbol)| Named { symbol: symbol.clone(), value: field.atom_tree(var) })
            .collect();
        let images: Vec<(Expr, Expr)> =
            named.iter().map(|named| (named.value.clone(), named.symbol.clone())).collect();
        let z = field.ring().var(triple.z);
        let slope = Differentiator::new(&mut field).of(&z)?;
        let lifted = |value: &Frac| replaced(&field.tree(value), &images);
        let companions = named[1..]
            .iter()
            .zip(&triple.roots)
            .map(|(named, &root)| (named.clone(), lifted(&field.ring().power(root, 2))));
        let mut coordinate = Coordinate {
            t: named[0].clone(),
            companions: companions.collect(),
            stretch: lifted(&slope).reciprocal(),
            angles: Vec::new(),
            gap: None,
            is_periodic: true,
            settings,
        };
        let (argument, modulus) = (
            Tidier::new(&mut field).argument(&triple.argument),
            field.tree(&field.modulus(triple.modulus).k),
        );
        if regime != Regime::One {
            let [sine, cosine] = [Letter::S, Letter::C].map(|letter| {
                replaced(&field.tree(&triple.value(Jacobi::new(letter, Letter::N))), &images)
            });
            let angle = if regime == Regime::Zero {
                argument.clone()
            } else {
                Expr::call(Function::Am, [argument.clone(), modulus.clone()])
            };
            coordinate.angles = angles(&angle, &sine, &cosine, &Expr::integer(1));
            coordinate.gap = matches!(base.below, Letter::C | Letter::S)
                .then(|| Jacobi::new(base.below, Letter::N).call(&argument, &modulus));
        }
        let lifting = Self { coordinate, images, argument };
        match choice {
            Choice::Function(_) => Ok(Some(lifting)),
            Choice::Combination { multiple, .. } => lifting.combined(
                &mut field,
                triple,
                &radicands(integrand, variable),
                multiple,
                &speed,
            ),
        }
    }

    /// With t = β·S + γ·C and σ = β·C ∓ γ·S, for the sine and cosine of a multiple of the angle.
    fn combined(
        self,
        field: &mut Field,
        triple: &Triple,
        radicands: &[&Expr],
        multiple: i64,
        speed: &Frac,
    ) -> Result<Option<Self>> {
        let k = field.modulus(triple.modulus).degenerate().unwrap_or_default();
        let curvature = Frac::from([1, -1][k]);
        let argument = Expr::sum(
            self.argument.terms().iter().map(|term| Expr::integer(multiple) * term.clone()),
        );
        let [sine, cosine] = [[Function::Sin, Function::Cos], [Function::Sinh, Function::Cosh]][k]
            .map(|function| Expr::call(function, [argument.clone()]));
        let waves = [field.read(&sine)?, field.read(&cosine)?];
        let mut weights = None;
        for radicand in radicands {
            let value = field.read(radicand)?;
            for (prime, _) in field.ring().parts(&value.within(field.varying())) {
                let found =
                    weights_of(field, &prime, &waves, speed * Frac::from(multiple), &curvature)?;
                weights = weights.or(found.filter(|[_, gamma]| multiple > 1 || !gamma.is_zero()));
            }
        }
        let Some([beta, gamma]) = weights else { return Ok(None) };
        // σ² + curvature·t² is this constant.
        let norm = beta.pow(2) + &curvature * gamma.pow(2);
        if field.decide(&norm).is_none() {
            return Ok(None);
        }
        let side = if gamma.is_zero() { None } else { field.decide(&gamma) };
        let radius = if k == 0 { field.sqrt(&norm)? } else { Frac::one() };
        let mut tidier = Tidier::new(field);
        let [b, g, sign, norm, radius, speed] =
            [&beta, &gamma, &curvature, &norm, &radius, &(speed * Frac::from(multiple))]
                .map(|value| tidier.argument(value));
        let (t, sigma) =
            (self.coordinate.t.symbol.clone(), self.coordinate.companions[0].0.symbol.clone());
        let values = [
            b.clone() * sine.clone() + g.clone() * cosine.clone(),
            b.clone() * cosine - sign.clone() * g.clone() * sine,
        ];
        let s = (b.clone() * t.clone() - g.clone() * sigma.clone()) / norm.clone();
        let c = (b.clone() * sigma.clone() + sign.clone() * g.clone() * t.clone()) / norm.clone();
        // The root for the half angle cancels in an integrand that has the shorter period.
        let half_cosine = ((Expr::integer(1) + c.clone()) / Expr::integer(2)).sqrt();
        let (s, c) = if multiple == 1 {
            (s, c)
        } else {
            (s / (Expr::integer(2) * half_cosine.clone()), half_cosine)
        };
        let images = if k == 0 { [s, c] } else { [c, s] };
        // t and −σ are the radius times the cosine and the sine of the angle less its phase.
        let angles = match side {
            _ if k == 1 => Vec::new(),
            None => {
                angles(&argument, &(t.clone() / b.clone()), &(sigma.clone() / b), &Expr::integer(1))
            }
            Some(side) => {
                let angle = argument - Expr::call(Function::Atan, [b / g]);
                angles(&angle, &side.times(-sigma.clone()), &side.times(t.clone()), &radius)
            }
        };
        let [t_value, sigma_value] = values;
        let coordinate = Coordinate {
            stretch: (speed * sigma.clone()).reciprocal(),
            companions: vec![(
                Named { symbol: sigma, value: sigma_value },
                norm - sign * t.powi(2),
            )],
            t: Named { symbol: t, value: t_value },
            angles,
            ..self.coordinate
        };
        let images = self
            .images
            .into_iter()
            .zip(images)
            .map(|((function, _), image)| (function, image))
            .collect();
        Ok(Some(Self { coordinate, images, ..self }))
    }

    /// A tree of the old variable in the coordinate. Its roots are taken as they stand.
    pub fn lifted(&self, facts: &Facts, tree: &Expr, variable: &str) -> Result<Expr> {
        let anchors: Vec<&Expr> =
            self.images.iter().map(|(function, _)| function).chain([tree]).collect();
        let field = std::cell::RefCell::new(Field::new(
            facts,
            Some(variable),
            &anchors,
            self.coordinate.settings,
        )?);
        field.borrow_mut().read(anchors[0])?;
        Ok(tree.replace(&|part| {
            part.as_quotient().filter(|_| part.depends_on(variable))?;
            let value = field.borrow_mut().read(part).ok()?;
            Some(replaced(&field.borrow().tree(&value), &self.images))
        }))
    }
}

fn replaced(tree: &Expr, images: &[(Expr, Expr)]) -> Expr {
    tree.replace(&|part| {
        images.iter().find(|(function, _)| function == part).map(|(_, image)| image.clone())
    })
}

/// The β ≠ 0 and γ with `value` = α + β·sine + γ·cosine.
fn weights_of(
    field: &mut Field,
    value: &Frac,
    [sine, cosine]: &[Frac; 2],
    speed: Frac,
    curvature: &Frac,
) -> Result<Option<[Frac; 2]>> {
    let first = Differentiator::new(field).of(value)? / &speed;
    let wave = -(curvature * Differentiator::new(field).of(&first)? / speed);
    let beta = (&first * cosine + curvature * &wave * sine).reduced().normal();
    let gamma = (wave * cosine - first * sine).reduced().normal();
    let is_usable = !field.varies(&beta) && !field.varies(&gamma) && !beta.is_zero();
    Ok(is_usable.then(|| {
        if gamma.is_zero() {
            [Frac::one(), gamma]
        } else {
            [Sign::of_scale(&beta).times(beta.clone()), Sign::of_scale(&beta).times(gamma)]
        }
    }))
}

/// The angles whose tangents a chart may be a multiple of, from an angle's sine and cosine times
/// a radius.
fn angles(angle: &Expr, sine: &Expr, cosine: &Expr, radius: &Expr) -> Vec<Angle> {
    let half = Expr::sum(angle.terms().iter().map(|term| term.clone() / Expr::integer(2)));
    let turned = |angle: &Expr, fraction: i64| angle.clone() + Expr::pi() / Expr::integer(fraction);
    let over = |above: &Expr, below: Expr| above.clone() / below;
    [
        (half.clone(), over(sine, radius.clone() + cosine.clone())),
        (turned(&half, 2), over(&-sine.clone(), radius.clone() - cosine.clone())),
        (turned(&half, -4), over(&-cosine.clone(), radius.clone() + sine.clone())),
        (turned(&half, 4), over(cosine, radius.clone() - sine.clone())),
        (angle.clone(), over(sine, cosine.clone())),
        (turned(angle, -2), over(&-cosine.clone(), sine.clone())),
    ]
    .map(|(value, tangent)| Angle { value, tangent })
    .to_vec()
}
