//! Series about a point on a branch cut: taken from one side, or refused.

use super::expand::{Expander, Failure, Outcome, no_series};
use super::power_series::Series;
use crate::algebra::Frac;
use crate::condition::Condition;
use crate::error::Error;
use crate::expr::properties::Cut;
use crate::expr::{Expr, Function, Letter};
use crate::facts::{Regime, Sign};
use crate::rules;

impl Expander<'_> {
    /// A root sum looks after its own roots.
    pub(super) fn may_be_complex(&self, series: &Series) -> bool {
        series.terms().any(|(_, coefficient)| {
            !self.field.holds_bound_root(coefficient) && !self.field.is_real(coefficient)
        })
    }

    /// Notes an argument of a root or a logarithm that starts at the branch point, and refuses one
    /// that starts on the cut and leaves it.
    pub(super) fn note_cut(&mut self, argument: &Series) -> Outcome<()> {
        self.is_one_sided |= argument.start() != 0;
        let field = &*self.field;
        let is_complex = self.may_be_complex(argument);
        let Some(lead) =
            argument.leading().filter(|lead| is_complex && !field.holds_bound_root(lead))
        else {
            return Ok(());
        };
        let is_off_cut = match field.complex_parts(lead) {
            Some([real, imaginary]) if imaginary.is_zero() => {
                field.decide(&real) != Some(Sign::Negative)
            }
            Some([real, imaginary]) => {
                field.strict_sign(&real) == Some(Sign::Positive)
                    || field.decide(&imaginary).is_some()
            }
            None => Condition::off_cut(Cut::NegativeAxis, &field.tree(lead))
                .is_some_and(|condition| field.facts().require(&condition)),
        };
        if is_off_cut {
            Ok(())
        } else {
            Err(Error::unsupported("the point lies on a branch cut").into())
        }
    }

    /// atan2(y, x) where y vanishes, which leaps by 2π if x is negative.
    pub(super) fn angle_on_axis(&mut self, call: &Expr, y: &Expr, x: &Expr) -> Outcome {
        let run = self.series(x)?;
        self.is_one_sided |= run.start() != 0;
        let side = self.field.decide(run.leading().ok_or(Failure::TooShort)?);
        let half_turns = match side.ok_or_else(|| no_series(call, "has no known sign"))? {
            Sign::Positive => Expr::integer(0),
            Sign::Negative if self.varies(y) => Expr::call(Function::Sign, [y.clone()]),
            Sign::Negative => Expr::integer(1),
        };
        self.series(
            &(Expr::call(Function::Atan, [y.clone() / x.clone()]) + half_turns * Expr::pi()),
        )
    }

    /// Off its real range, an inverse function or an integral of an amplitude is on its cut.
    pub(super) fn refuse_cut(
        &mut self,
        call: &Expr,
        function: Function,
        centre: &Frac,
        arguments: &[Expr],
    ) -> Outcome<()> {
        let (facts, x) = (self.field.facts().clone(), self.field.tree(centre));
        let is_on_cut = match function.inverted() {
            _ if self.field.has_imaginary_unit(centre) => false,
            Some(jacobi)
                if centre.is_zero()
                    && jacobi.is_inverted_through_reciprocal()
                    && function != Function::Arccs =>
            {
                true
            }
            // Their formulas hold for a modulus between 0 and 1.
            Some(jacobi)
                if jacobi.other_letters() == [Letter::S, Letter::C]
                    && !self.varies(&arguments[1])
                    && facts.regime(&arguments[1].powi(2)) == Regime::Negative =>
            {
                true
            }
            Some(jacobi) => {
                rules::copolar_squares(jacobi, &x, &arguments[1]).iter().any(|square| {
                    self.field.read(square).is_ok_and(|value| !value.is_zero())
                        && facts.sign(square) != Some(Sign::Positive)
                        && !facts.suppose_positive(square)
                })
            }
            None => function.takes_amplitude() && x.is_numeric() && facts.estimate(&x).is_none(),
        };
        if is_on_cut { Err(no_series(call, "is on its branch cut")) } else { Ok(()) }
    }
}
