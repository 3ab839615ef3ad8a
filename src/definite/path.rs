//! Where an interval lies among a triple's quarter periods.

use crate::algebra::{Frac, Rational};
use crate::error::{Error, Result};
use crate::expr::{Function, Jacobi};
use crate::normalise::{Field, Regime, Sign, Triple};
use crate::numeric::Evaluator;

/// A part of the path inside one quarter period.
pub struct Piece {
    /// It lies between this multiple of K and the next.
    pub quarter: i64,
    /// The values of sn at its two ends.
    pub sines: [Frac; 2],
}

pub struct Path {
    /// Enough pieces to meet every value that the functions take on the path.
    pub pieces: Vec<Piece>,
    /// The values of the variable where the argument is a multiple of K, strictly inside.
    pub corners: Vec<Frac>,
    /// False if the ends could not be placed, and `pieces` is a whole period instead.
    pub is_known: bool,
    pub within_first_quarter: bool,
}

/// A position in quarter periods: its floor, and whether it is whole.
#[derive(Clone, Copy)]
struct Place(i64, bool);

impl Path {
    pub fn new(field: &mut Field, triple: &Triple, ends: &[Frac; 2]) -> Result<Self> {
        let u = field.variable().unwrap_or(0);
        let direct = slope(field, triple).is_some();
        let arguments =
            ends.clone().map(|end| triple.argument.substitute(u, &end).filter(|_| direct));
        let regime = field.regime(triple.modulus);
        if regime == Regime::Complex || !field.is_real(&triple.argument) {
            return Err(Error::unsupported(format!(
                "the poles of {} are not sought off the real line",
                field.atom_tree(triple.z).quoted()
            )));
        }
        let k = field.modulus(triple.modulus).k.clone();
        let quarter =
            (regime != Regime::One).then(|| field.call(Function::EllipticK, &[k])).transpose()?;
        let places = arguments.clone().map(|own| place(field, &own?, triple, quarter.as_ref()));
        let ([Some(first), Some(second)], [Some(low), Some(high)]) = (places, arguments) else {
            let pieces = (0..4)
                .map(|quarter| Piece {
                    quarter,
                    sines: [corner_sine(quarter), corner_sine(quarter + 1)],
                })
                .collect();
            return Ok(Self {
                pieces,
                corners: Vec::new(),
                is_known: false,
                within_first_quarter: false,
            });
        };
        let mut ends = [(first, low), (second, high)];
        ends.sort_by_key(|(place, _)| (place.0, !place.1));
        let [(first, low), (second, high)] = ends;
        let last = second.0 - i64::from(second.1);
        let mut sine = |argument: &Frac| {
            Ok::<_, Error>(
                field
                    .letters(argument, triple.modulus)
                    .map(|letters| field.quotient(&letters, Jacobi::SN))?
                    .unwrap_or_else(Frac::zero)
                    .normal(),
            )
        };
        let (start, finish) = (sine(&low)?, sine(&high)?);
        // Four whole quarters in a row stand for any more.
        let visited = (first.0..=last).take(6).chain((last - first.0 >= 6).then_some(last));
        let pieces = visited.map(|quarter| {
            let from = if quarter == first.0 { start.clone() } else { corner_sine(quarter) };
            Piece {
                quarter,
                sines: [
                    from,
                    if quarter == last { finish.clone() } else { corner_sine(quarter + 1) },
                ],
            }
        });
        // Two periods, since a factor of u may cancel a pole in one; and the origin.
        let inside = (first.0 + 1..=last).take(8).chain((first.0 < -8 && last >= 0).then_some(0));
        let corners = inside
            .filter_map(|count| corner(field, triple, count).transpose())
            .collect::<Result<_>>()?;
        Ok(Self {
            pieces: pieces.collect(),
            corners,
            is_known: true,
            within_first_quarter: first.0 == 0 && last == 0,
        })
    }
}

/// The slope of the argument, if that is linear.
fn slope(field: &Field, triple: &Triple) -> Option<Frac> {
    let u = field.variable()?;
    let is_direct = field.varying_atoms(&triple.argument).without(u).is_empty();
    Some(triple.argument.partial(u)).filter(|slope| is_direct && !field.varies(slope))
}

/// The value of the variable where a linear argument is `count` quarter periods.
pub fn corner(field: &mut Field, triple: &Triple, count: i64) -> Result<Option<Frac>> {
    let Some(slope) = slope(field, triple) else { return Ok(None) };
    let offset = triple
        .argument
        .substitute(field.variable().unwrap_or(0), &Frac::zero())
        .unwrap_or_else(Frac::zero);
    let k = field.modulus(triple.modulus).k.clone();
    let quarter = if field.regime(triple.modulus) == Regime::One {
        Frac::zero()
    } else {
        field.call(Function::EllipticK, &[k])?
    };
    Ok(Some((quarter * Frac::from(count) - offset) / slope))
}

fn corner_sine(quarter: i64) -> Frac {
    Frac::from([0, 1, 0, -1][quarter.rem_euclid(4) as usize])
}

fn place(
    field: &mut Field,
    argument: &Frac,
    triple: &Triple,
    quarter: Option<&Frac>,
) -> Option<Place> {
    let exact =
        |multiple: &Rational| Some(Place(multiple.floor().to_i64()?, multiple.is_integer()));
    let periods = field.periods(argument, triple.modulus);
    if periods.rest.is_zero() && periods.imaginary.is_zero() {
        return exact(&periods.real);
    }
    let side = |field: &mut Field| {
        field.sign(argument).map(|sign| Place(-i64::from(sign == Sign::Negative), false))
    };
    let Some(quarter) = quarter else { return side(field) };
    let ratio = argument * quarter.lazy_reciprocal();
    if !field.symbols(&ratio).is_empty() {
        // K exceeds π/2 for every modulus between 0 and 1.
        let room = field.leaf(&crate::Expr::pi()).pow(2) * Frac::ratio(1, 4) - argument.pow(2);
        return (field.regime(triple.modulus) == Regime::Small
            && field.sign(&room) == Some(Sign::Positive))
        .then(|| side(field))?;
    }
    let nearest = Evaluator::new(256)
        .value(&field.tree(&ratio))
        .ok()
        .filter(|value| value.is_real() && value.log2() < 50.0)?
        .re
        .round()
        .to_f64() as i64;
    Some(Place(
        nearest - i64::from(field.sign(&(ratio - Frac::from(nearest)))? == Sign::Negative),
        false,
    ))
}
