//! The search for the factor that is best taken out of some terms of a sum.
//!
//! Each coefficient is a row of exponents over the atoms and polynomials that any of them holds, so
//! a candidate is weighed without being divided by.

use super::Tidier;
use super::cost::{RAISING, number_cost};
use crate::algebra::{Factor, Frac, Monomial, Rational, Var};

/// The search is quadratic, and past this many terms nobody reads the result anyway.
const MOST_ITEMS_TO_GROUP: usize = 12;

pub struct Divisor {
    pub value: Frac,
    /// One bit for each item.
    pub members: u32,
    pub gain: usize,
}

enum Base<'a> {
    Atom(Var),
    Polynomial(&'a Factor),
}

struct Column<'a> {
    base: Base<'a>,
    size: usize,
}

struct Row<'a> {
    value: &'a Frac,
    exponents: Vec<i32>,
    number_cost: usize,
    cost: usize,
}

struct Table<'a> {
    columns: Vec<Column<'a>>,
    rows: Vec<Row<'a>>,
    /// The last one asked for. Most candidates have the same members.
    common_number: Option<CommonNumber>,
}

/// The largest number that some rows' numbers are whole multiples of.
struct CommonNumber {
    members: u32,
    value: Rational,
    /// What it and those multiples cost.
    cost: usize,
}

/// What the powers in a product cost.
#[derive(Default)]
struct Powers {
    size: usize,
    divides: bool,
}

impl Powers {
    /// A fraction inside a sum reads worse than its size says.
    fn beside(&self, number: &Rational) -> usize {
        self.size + usize::from(self.divides || !number.is_integer())
    }
}

#[derive(Clone, Copy)]
enum Candidate {
    /// What all the coefficients share, over all their denominators.
    Common,
    DenominatorOf(usize),
    WholeOf(usize),
}

struct Weighed {
    candidate: Candidate,
    members: u32,
    gain: usize,
    number: Option<Rational>,
}

impl Tidier<'_> {
    /// The factor whose extraction, from the items that gain by it, saves most.
    pub(super) fn best_divisor(&mut self, coefficients: &[&Frac]) -> Option<Divisor> {
        if !(2..=MOST_ITEMS_TO_GROUP).contains(&coefficients.len()) {
            return None;
        }
        let mut table = self.tabulated(coefficients);
        let Weighed { candidate, members, gain, number } = table.best()?;
        let value = match candidate {
            Candidate::Common => self.common_factor(&table),
            Candidate::DenominatorOf(at) => coefficients[at].denominator().lazy_reciprocal(),
            Candidate::WholeOf(at) => coefficients[at].unscaled(),
        };
        Some(Divisor { value: value * number.map_or_else(Frac::one, Frac::from), members, gain })
    }

    fn tabulated<'a>(&mut self, coefficients: &[&'a Frac]) -> Table<'a> {
        let mut table =
            Table { columns: Vec::with_capacity(8), rows: Vec::new(), common_number: None };
        let atoms = Monomial::lcm_of(coefficients.iter().flat_map(|c| [c.upper(), c.lower()]));
        for var in atoms.vars() {
            table.columns.push(Column { base: Base::Atom(var), size: self.atom_cost(var) });
        }
        for factor in coefficients.iter().flat_map(|c| c.factors()).map(|power| &power.factor) {
            let is_it = |column: &Column<'_>| matches!(column.base, Base::Polynomial(known) if known == factor);
            if !table.columns.iter().any(is_it) {
                let size = self.factor_cost(factor, 1);
                table.columns.push(Column { base: Base::Polynomial(factor), size });
            }
        }
        table.rows = coefficients.iter().map(|value| table.row(value)).collect();
        table
    }

    fn common_factor(&self, table: &Table<'_>) -> Frac {
        let ring = self.field.ring();
        let powers = table.columns.iter().zip(table.common());
        powers
            .filter(|(_, exponent)| *exponent != 0)
            .map(|(column, exponent)| match column.base {
                Base::Atom(var) => ring.var(var).pow(exponent),
                Base::Polynomial(factor) => ring.factor(factor, exponent),
            })
            .product()
    }
}

impl<'a> Table<'a> {
    fn row(&self, value: &'a Frac) -> Row<'a> {
        let exponent = |column: &Column<'_>| match column.base {
            Base::Atom(var) => {
                value.upper().exponent(var) as i32 - value.lower().exponent(var) as i32
            }
            Base::Polynomial(factor) => value.exponent_of(factor),
        };
        let exponents: Vec<i32> = self.columns.iter().map(exponent).collect();
        let number_cost = number_cost(value.scale());
        let cost = self.powers(exponents.iter().copied()).beside(value.scale()) + number_cost;
        Row { value, exponents, number_cost, cost }
    }

    fn powers(&self, exponents: impl Iterator<Item = i32>) -> Powers {
        let mut powers = Powers::default();
        for (column, exponent) in self.columns.iter().zip(exponents).filter(|(_, e)| *e != 0) {
            powers.size += column.size + if exponent.abs() > 1 { RAISING } else { 0 };
            powers.divides |= exponent < 0;
        }
        powers
    }

    fn quotient(&self, row: &Row<'_>, divisor: &[i32]) -> Powers {
        self.powers(row.exponents.iter().zip(divisor).map(|(above, below)| above - below))
    }

    /// The least exponent in each column.
    fn common(&self) -> Vec<i32> {
        let mut least = self.rows[0].exponents.clone();
        for row in &self.rows[1..] {
            least
                .iter_mut()
                .zip(&row.exponents)
                .for_each(|(least, &held)| *least = held.min(*least));
        }
        least
    }

    fn best(&mut self) -> Option<Weighed> {
        let (mut divisor, all) = (self.common(), (1 << self.rows.len()) - 1);
        let mut best = self.weighed(Candidate::Common, &divisor, all);
        let mut tried = Vec::with_capacity(2 * self.rows.len() * divisor.len());
        for at in 0..self.rows.len() {
            for (candidate, most) in
                [(Candidate::DenominatorOf(at), 0), (Candidate::WholeOf(at), i32::MAX)]
            {
                let exponents = self.rows[at].exponents.iter();
                divisor
                    .iter_mut()
                    .zip(exponents)
                    .for_each(|(wanted, &held)| *wanted = held.min(most));
                if divisor.iter().all(|&exponent| exponent == 0)
                    || tried.chunks(divisor.len()).any(|earlier| earlier == divisor)
                {
                    continue;
                }
                let members = self.gainers(&divisor);
                if members.count_ones() > 1 {
                    let found = self.weighed(candidate, &divisor, members);
                    best = if found.gain > best.gain { found } else { best };
                }
                tried.extend_from_slice(&divisor);
            }
        }
        (best.gain > 0).then_some(best)
    }

    /// The rows that are shorter over a divisor.
    fn gainers(&self, divisor: &[i32]) -> u32 {
        let gains = |row: &Row<'_>| {
            self.has_part(row, divisor)
                && self.quotient(row, divisor).beside(row.value.scale()) + row.number_cost
                    < row.cost
        };
        self.rows.iter().enumerate().filter(|(_, row)| gains(row)).map(|(at, _)| 1 << at).sum()
    }

    /// Whether a row has some of a divisor, and all of its numerator: dividing by more than that
    /// would bring in a condition that the answer does not need.
    fn has_part(&self, row: &Row<'_>, divisor: &[i32]) -> bool {
        let mut is_shared = false;
        for ((column, &held), &wanted) in self.columns.iter().zip(&row.exponents).zip(divisor) {
            if wanted > 0 && held < wanted {
                return false;
            }
            is_shared |= match column.base {
                Base::Atom(_) => held * wanted > 0,
                Base::Polynomial(_) => held * wanted != 0,
            };
        }
        is_shared
    }

    fn members(&self, members: u32) -> impl Iterator<Item = &Row<'a>> {
        self.rows
            .iter()
            .enumerate()
            .filter(move |(at, _)| members >> at & 1 == 1)
            .map(|(_, row)| row)
    }

    fn common_number(&self, members: u32) -> CommonNumber {
        let numbers = || self.members(members).map(|row| row.value.scale());
        let value = numbers().fold(Rational::zero(), |all, number| all.gcd(number));
        let multiples: usize =
            numbers().map(|number| number_cost(&number.multiple_of(&value).into())).sum();
        CommonNumber { members, cost: number_cost(&value) + multiples, value }
    }

    /// Adds the members' common number to a divisor, if that saves more.
    fn weighed(&mut self, candidate: Candidate, divisor: &[i32], members: u32) -> Weighed {
        let known = self.common_number.take().filter(|number| number.members == members);
        let number = known.unwrap_or_else(|| self.common_number(members));
        let (outside, one) = (self.powers(divisor.iter().copied()), Rational::one());
        let (mut scaled, mut plain) =
            (outside.beside(&number.value) + number.cost, outside.beside(&one));
        let mut before: usize = 0;
        for row in self.members(members) {
            let inside = self.quotient(row, divisor);
            scaled += inside.beside(&one);
            plain += inside.beside(row.value.scale()) + row.number_cost;
            before += row.cost;
        }
        let gain = before.saturating_sub(scaled.min(plain));
        let number = &self.common_number.insert(number).value;
        Weighed { candidate, members, gain, number: (scaled <= plain).then(|| number.clone()) }
    }
}
