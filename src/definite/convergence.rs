//! Whether the integral converges, and on what condition.
//!
//! Each critical factor's zeros are found. At one that is known exactly the series decides, and at
//! another the numerator does. Where the zeros depend on the constants, having none is a condition.

use super::critical::{self, Critical, Role};
use super::path::{Line, Path};
use super::zeros::{Search, Shape, SignOf, Zero};
use super::{Interval, bisection, complaints, sheets};
use crate::algebra::{Frac, Var};
use crate::condition::Condition;
use crate::error::{Error, Result, unless_unsupported};
use crate::expr::Expr;
use crate::facts::{Facts, Sign};
use crate::integrate::rationalised;
use crate::limits;
use crate::normalise::{Field, Settings};
use crate::numeric::{DOUBLE, Encloser};
use crate::series::{self, Approach, Expansion};

/// Fails with `diverges` where the integral does, and logs what convergence rests on.
pub fn check(facts: &Facts, integrand: &Expr, interval: Interval<'_>) -> Result<()> {
    let (mut search, mut values) = Search::new(facts, interval, &[integrand])?;
    let value = values.swap_remove(0);
    let criticals = critical::of(&mut search.field, &value);
    let mut checker = Checker { search, integrand, interval, value, avoided: Vec::new() };
    // A pole that is always there makes any condition pointless, so those are looked for first.
    let mut open = Vec::new();
    for critical in criticals {
        let critical = checker.made_real(critical)?;
        if checker.search.field.strict_sign(&critical.factor).is_none() {
            checker.check_ends(&critical)?;
            if !checker.check_inside(&critical, Field::strict_sign)? {
                open.push(critical);
            }
        }
    }
    open.iter().try_for_each(|critical| checker.avoid(critical))
}

struct Checker<'a> {
    search: Search,
    integrand: &'a Expr,
    interval: Interval<'a>,
    value: Frac,
    avoided: Vec<Corner>,
}

/// A multiple of K, modulo 4, for the triple of `z`.
struct Corner {
    z: Var,
    count: i64,
}

impl Checker<'_> {
    fn facts(&self) -> &Facts {
        self.search.field.facts()
    }

    /// A complex divisor vanishes where the square of its magnitude does.
    fn made_real(&mut self, critical: Critical) -> Result<Critical> {
        let field = &self.search.field;
        match field.complex_parts(&critical.factor) {
            Some([_, imaginary]) if imaginary.is_zero() => Ok(critical),
            Some([real, imaginary]) if critical.role == Role::Pole => {
                Ok(Critical { factor: (real.pow(2) + imaginary.pow(2)).reduced(), ..critical })
            }
            _ => Err(complaints::not_real(&self.search.text(&critical.factor))),
        }
    }

    fn check_ends(&mut self, critical: &Critical) -> Result<()> {
        for (end, side) in
            self.search.ends.clone().into_iter().zip([Sign::Positive, Sign::Negative])
        {
            if self.search.vanishes_at(&critical.factor, &end)? {
                if critical.role == Role::Pole && self.integrand.is_plainly_real() {
                    self.check_point(&end, Sign::Positive)?;
                } else {
                    self.check_end(&end, side)?;
                }
            }
        }
        Ok(())
    }

    /// The path's direction is asked for, and so logged, only where the two sides of an end differ.
    /// `inwards` is the side of the path if the variable increases along it.
    fn check_end(&mut self, end: &Frac, inwards: Sign) -> Result<()> {
        let (facts, width) = (self.facts().clone(), self.interval.width());
        if facts.unlogged(|| facts.sign(&width)).is_some() || facts.is_given(&width) {
            return self.check_point(end, inwards * self.interval.direction(&facts));
        }
        match [Sign::Positive, Sign::Negative].map(|side| self.check_point(end, side)) {
            [Ok(()), Ok(())] => Ok(()),
            [Err(above), Err(below)] if above.kind() == below.kind() => Err(above),
            _ => {
                self.check_point(end, inwards * self.interval.direction(&facts)).map_err(|error| {
                    match error.kind() {
                        crate::ErrorKind::Diverges => complaints::for_some_values(&error),
                        _ => error,
                    }
                })
            }
        }
    }

    /// False where the zeros cannot be found with these signs.
    fn check_inside(&mut self, critical: &Critical, sign: SignOf) -> Result<bool> {
        let (factor, mut line) = (&critical.factor, None);
        let zeros = match self.search.shape(factor)? {
            Shape::Polynomial => self.search.of_polynomial(factor, sign)?,
            Shape::Other => self.search.of_other(factor, sign)?,
            Shape::Periodic(found) => {
                let line = line.insert(found);
                let path = self.path(line, sign);
                let quarters = self.quarters(line, &path)?;
                let corners = self.search.at_corners(factor, line, &path, &quarters)?;
                if path.ends.is_none() {
                    let zeros = self.search.in_quarters(factor, line, &path, &quarters, sign)?;
                    let Some(zeros) = zeros else { return Ok(false) };
                    return Ok(self.harmful(critical, corners, line)?.is_empty()
                        && self.harmful(critical, zeros, line)?.is_empty());
                }
                corners
                    .iter()
                    .try_for_each(|corner| self.check_zero(critical, corner, Some(line)))?;
                self.search.in_quarters(factor, line, &path, &quarters, sign)?
            }
        };
        let Some(zeros) = zeros else { return Ok(false) };
        zeros.iter().try_for_each(|zero| self.check_zero(critical, zero, line.as_ref()))?;
        Ok(true)
    }

    fn path(&self, line: &Line, sign: SignOf) -> Path {
        let (path, log) =
            self.facts().attempt(|| line.path(&self.search.field, &self.search.ends, sign));
        path.inspect(|_| self.facts().keep(log)).unwrap_or_else(|| line.period())
    }

    fn is_periodic(&self, line: &Line) -> bool {
        let (field, argument) = (&self.search.field, self.search.field.atom_tree(line.triple.z));
        let letters: Vec<Expr> =
            line.triple.roots.iter().map(|&root| field.atom_tree(root)).chain([argument]).collect();
        !field
            .tree(&self.value)
            .replace(&|part| letters.contains(part).then(|| Expr::symbol("\0")))
            .depends_on(self.interval.variable)
    }

    fn quarters(&self, line: &Line, path: &Path) -> Result<Vec<i64>> {
        if self.is_periodic(line) {
            return Ok(path.representative());
        }
        if path.quarters.end() - path.quarters.start() > limits::BREAKS {
            return Err(complaints::too_many_breaks());
        }
        Ok(path.quarters.clone().collect())
    }

    /// The zeros that would spoil a path through them, which need not pass through them.
    fn harmful(&mut self, critical: &Critical, zeros: Vec<Zero>, line: &Line) -> Result<Vec<Zero>> {
        let mut harmful = Vec::new();
        for zero in zeros {
            match self.check_zero(critical, &zero, Some(line)) {
                Ok(()) if self.is_periodic(line) => {}
                Err(error)
                    if !matches!(
                        error.kind(),
                        crate::ErrorKind::Diverges | crate::ErrorKind::Unsupported
                    ) =>
                {
                    return Err(error);
                }
                _ => harmful.push(zero),
            }
        }
        Ok(harmful)
    }

    /// Makes it a condition that the factor has no harmful zero.
    fn avoid(&mut self, critical: &Critical) -> Result<()> {
        let factor = &critical.factor;
        let is_avoided = match self.search.shape(factor)? {
            _ if self.check_inside(critical, Field::strict_sign)? => true,
            Shape::Polynomial => self.search.avoid_polynomial(factor),
            Shape::Other => self.search.avoid_monotonic(factor)?,
            Shape::Periodic(line) => self.avoid_periodic(critical, &line)?,
        };
        let text = self.search.text(factor);
        let trees = [&text, self.interval.ends[0], self.interval.ends[1]];
        if is_avoided
            || (trees.iter().any(|tree| self.facts().is_given(tree))
                && self.check_at_point(critical)?)
        {
            return Ok(());
        }
        let sampled = trees.map(|tree| self.facts().at_point(tree, Some(self.interval.variable)));
        let is_symbolic =
            Expr::symbols_of(&trees).iter().any(|&name| name != self.interval.variable);
        let has_zero = || {
            bisection::sign_changes(&sampled[0], self.interval.variable, [&sampled[1], &sampled[2]])
                .is_some_and(|brackets| !brackets.is_empty())
        };
        if !is_symbolic || has_zero() {
            return Err(complaints::undecided_zero(&text));
        }
        self.facts().state_condition(&Condition::Other(format!("{text} has no zero on the path")));
        Ok(())
    }

    /// The same as [`Self::check_inside`] in the regime of `near`. Where that leaves a constant free, a
    /// pole may be there only for the value that was chosen for it.
    fn check_at_point(&mut self, critical: &Critical) -> Result<bool> {
        let facts = self.facts().clone();
        let (outcome, log) = facts.attempt(|| self.check_inside(critical, Field::decide));
        let is_chosen = facts.rests_on_own_choice(&log, self.interval.variable);
        facts.keep(log);
        outcome.map_err(|error| {
            if is_chosen && error.kind() == crate::ErrorKind::Diverges {
                complaints::for_some_values(&error)
            } else {
                error
            }
        })
    }

    fn avoid_periodic(&mut self, critical: &Critical, line: &Line) -> Result<bool> {
        let (factor, path) = (&critical.factor, self.path(line, Field::strict_sign));
        if path.ends.is_some() {
            return self.search.avoid_periodic(factor, line, &path);
        }
        // The ends are free, so they must keep clear of the zeros that are fixed.
        let (period, quarters) = (line.period(), line.period().representative());
        let corners = self.search.at_corners(factor, line, &period, &quarters)?;
        let count = |zero: &Zero| {
            if let Zero::Corner { count, .. } = zero { Some(count.rem_euclid(4)) } else { None }
        };
        let poles: Vec<i64> =
            self.harmful(critical, corners, line)?.iter().filter_map(count).collect();
        if !poles.is_empty() {
            self.avoided.extend(poles.iter().map(|&count| Corner { z: line.triple.z, count }));
            self.facts().clone().unlogged(|| self.refuse_unavoidable(critical, line))?;
            if !self.search.avoid_corners(line, &poles) {
                return Ok(false);
            }
        }
        let between =
            self.search.in_quarters(factor, line, &period, &quarters, Field::strict_sign)?;
        match between.map(|zeros| self.harmful(critical, zeros, line)).transpose()? {
            Some(harmful) if harmful.is_empty() => Ok(true),
            None if poles.is_empty() => self.search.avoid_periodic(factor, line, &path),
            _ => {
                let path = self.path(line, Field::decide);
                Ok(path.ends.is_some() && self.search.avoid_periodic(factor, line, &path)?)
            }
        }
    }

    /// Fails if the path is too long to fit between the corners that it must avoid.
    fn refuse_unavoidable(&mut self, critical: &Critical, line: &Line) -> Result<()> {
        let on_line = self.avoided.iter().filter(|corner| corner.z == line.triple.z);
        let poles: Vec<i64> = on_line.map(|corner| corner.count).collect();
        let Some(quarter) = &line.quarter else { return Ok(()) };
        let step_to_next = |pole: &i64| (1..=4).find(|step| poles.contains(&((pole + step) % 4)));
        let widest = quarter * Frac::from(poles.iter().filter_map(step_to_next).max().unwrap_or(4));
        let span = line.slope() * (&self.search.ends[1] - &self.search.ends[0]);
        let excess = (span.pow(2) - widest.pow(2)).reduced();
        if !excess.is_zero() && self.search.field.sign(&excess) != Some(Sign::Positive) {
            return Ok(());
        }
        let diverges_at = |pole: &i64| {
            let point = line.point_at(&(quarter * Frac::from(*pole)));
            [Sign::Positive, Sign::Negative].into_iter().all(|side| {
                self.check_point(&point, side)
                    .is_err_and(|error| error.kind() == crate::ErrorKind::Diverges)
            })
        };
        let is_certain = poles.iter().all(diverges_at) && self.is_periodic(line);
        Err(if is_certain {
            complaints::pole_on_every_path()
        } else {
            complaints::undecided_zero(&self.search.text(&critical.factor))
        })
    }

    fn check_zero(&mut self, critical: &Critical, zero: &Zero, line: Option<&Line>) -> Result<()> {
        let point = match (zero, line) {
            (Zero::Exact(point) | Zero::Corner { point, .. }, _) => Some(point.clone()),
            (Zero::InPiece { prime, piece }, Some(line))
                if self.search.field.varying_atoms(&self.value).is_subset(&line.triple.atoms()) =>
            {
                let normal = rationalised(&line.triple, &self.value).reduced();
                return match sheets::has_pole(&mut self.search.field, &normal, prime, line, piece)?
                {
                    Some(false) => Ok(()),
                    Some(true) => {
                        let [zero, argument] = [&critical.factor, &line.triple.argument]
                            .map(|value| self.search.text(value));
                        Err(complaints::pole_in_quarter(&zero, &argument, piece.quarter))
                    }
                    None => Err(complaints::undecided_zero(&self.search.text(&critical.factor))),
                };
            }
            (Zero::InPiece { prime, piece }, Some(line)) => {
                self.search.point_in_piece(prime, line, piece)?
            }
            _ => None,
        };
        let Some(point) = point else { return Err(self.inexact_zero(critical)) };
        self.check_point(&point, Sign::Positive)?;
        if critical.role == Role::Branch {
            self.check_point(&point, Sign::Negative)
        } else {
            Ok(())
        }
    }

    /// A zero with no closed form is a pole if the rest of the integrand is proved finite and not
    /// zero there. It is never taken to be harmless.
    fn inexact_zero(&mut self, Critical { factor, .. }: &Critical) -> Error {
        let field = &self.search.field;
        let value = self.value.factor_where(|_, exponent| exponent < 0);
        let order = field
            .ring()
            .parts(&value)
            .into_iter()
            .find(|(part, _)| part.same_shape(factor))
            .map_or(0, |(_, exponent)| -exponent);
        let mut rest = value * factor.pow(order);
        for var in field.varying_atoms(factor).iter() {
            // Putting in the zero exactly spares the cancellation that would drown a small residue.
            if let [offset, slope] = &factor.coefficients(var)[..]
                && !field.varies(slope)
                && field.ring().root(var).is_none()
            {
                rest = rest.substitute(var, &(-offset / slope)).unwrap_or(rest);
                break;
            }
        }
        let variable = self.interval.variable;
        let [zero, rest, from, to] = [factor, &rest, &self.search.ends[0], &self.search.ends[1]]
            .map(|value| field.facts().at_point(&field.tree(value), Some(variable)));
        let is_clear = |bracket| {
            Encloser::new(DOUBLE)
                .over(&rest, variable, bracket)
                .is_some_and(|value| value.is_positive() || value.is_negative())
        };
        let is_pole = order > 0
            && bisection::sign_changes(&zero, variable, [&from, &to])
                .is_some_and(|brackets| brackets.into_iter().any(is_clear));
        let text = self.search.text(factor);
        if is_pole { complaints::pole_where(&text) } else { complaints::undecided_zero(&text) }
    }

    /// The terms of a tree's series below `order`, on one side of a point.
    fn expansion(
        &mut self,
        tree: &Expr,
        point: &Expr,
        side: Sign,
        order: i32,
    ) -> Result<Option<(Field, Expansion)>> {
        let anchors = &self.search.anchors;
        let mut field = Field::new(
            self.facts(),
            None,
            &anchors.iter().chain([tree]).collect::<Vec<_>>(),
            Settings::AS_WRITTEN,
        )?;
        field.read_all(anchors)?;
        let centre = field.read(point)?;
        let approach = Approach { variable: self.interval.variable, point: &centre, side };
        Ok(unless_unsupported(series::expand(&mut field, tree, approach, order))?
            .map(|expansion| (field, expansion)))
    }

    fn check_point(&mut self, point: &Frac, side: Sign) -> Result<()> {
        let (point, variable) = (self.search.text(point), self.interval.variable);
        // A transformed modulus has its poles at its own quarter periods, which the tree does not show.
        let integrand = if self.search.anchors.is_empty() {
            self.integrand.clone()
        } else {
            self.search.field.tree(&self.value)
        };
        match self
            .expansion(&integrand, &point, side, 0)?
            .map(|(field, expansion)| expansion.is_integrable(&field))
        {
            Some(Some(true)) => Ok(()),
            Some(Some(false)) => Err(complaints::pole_at(variable, &point)),
            Some(None) => Err(complaints::undecided_at(variable, &point)),
            None => self
                .integrand
                .terms()
                .iter()
                .try_for_each(|term| self.check_exponents(term, &point, side)),
        }
    }

    /// A product of symbolic powers behaves like one power, whose exponent must be above −1.
    fn check_exponents(&mut self, term: &Expr, point: &Expr, side: Sign) -> Result<()> {
        let (variable, mut total) = (self.interval.variable, Expr::integer(1));
        for factor in term.factors().iter().filter(|factor| factor.depends_on(variable)) {
            let (base, exponent) = factor.as_power();
            let order =
                self.expansion(base, point, side, 8)?.and_then(|(_, expansion)| expansion.order());
            match order.filter(|_| !exponent.depends_on(variable)) {
                Some(order) => total = total + order * exponent,
                None => return Err(complaints::undecided_at(variable, point)),
            }
        }
        match self.facts().strict_sign(&total) {
            Some(Sign::Positive) => Ok(()),
            _ if self.facts().suppose_positive(&total) => Ok(()),
            _ if self.integrand == term
                && (self.facts().is_given(&total) || self.facts().sign(&total).is_some()) =>
            {
                Err(complaints::pole_at(variable, point))
            }
            _ => Err(complaints::undecided_at(variable, point)),
        }
    }
}
