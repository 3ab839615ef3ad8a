//! Products of even powers in Carlson's form: Table 1 under the six permutations of c, d and n,
//! and the relations of his Lemma 1 for exponents outside it.
//!
//! I(m) is the integral of cs^m₀·ds^m₁·ns^m₂, and xᵢ are cs², ds² and ns².

use std::collections::BTreeMap;

use super::parts::Ground;
use super::{Form, Found, Task};
use crate::algebra::{Frac, VarSet};
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::Result;
use crate::expr::{Expr, Function, Jacobi, Letter};
use crate::facts::Regime;
use crate::normalise::{Field, Settings, Triple};
use crate::order::Ordered;
use crate::rules;
use crate::tidy::Tidier;

type Exponents = [i32; 3];

const PERMUTATIONS: [[usize; 3]; 6] =
    [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// Logs that the argument lies where sn, cn and dn are all positive.
pub fn assume_first_quarter(field: &mut Field, triple: &Triple) {
    let (k, large) =
        (field.modulus(triple.modulus).k.clone(), field.regime(triple.modulus) == Regime::Large);
    let mut tidier = Tidier::new(field);
    let (argument, k) = (tidier.argument(&triple.argument), tidier.argument(&k));
    let quarter = if large {
        Expr::call(Function::EllipticK, [k.reciprocal()]) / k
    } else {
        Expr::call(Function::EllipticK, [k])
    };
    field.facts().state_condition(&Condition::Between(Expr::integer(0), argument, quarter));
}

pub fn even_powers(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    if task.form != Form::Carlson || super::arguments_of(integrand, task.variable).len() != 2 {
        return Ok(None);
    }
    let settings = Settings { base: Jacobi::new(Letter::N, Letter::S), ..Settings::default() };
    let mut field = Field::new(task.facts, Some(task.variable), &[integrand], settings)?;
    let terms = field.read_all(integrand.terms())?;
    let Ok(Ground::Elliptic(triple, slope, _)) =
        Ground::of(&mut field, &Frac::sum(&terms), task.form)
    else {
        return Ok(None);
    };
    let mut table = Table::new(&mut field, &triple, notes.fresh());
    if terms.iter().any(|term| table.include(&(term / &slope).normal()).is_none()) {
        return Ok(None);
    }
    let (terms, notes) = table.solve()?;
    assume_first_quarter(&mut field, &triple);
    let expression = Tidier::new(&mut field).antiderivative(&terms);
    Ok(Some(Found {
        expression,
        notes,
        settings: Settings { first_quarter: true, ..settings },
        hints: Vec::new(),
    }))
}

struct Table<'a> {
    field: &'a mut Field,
    triple: &'a Triple,
    notes: Notes,
    /// cs, ds and ns.
    functions: [Frac; 3],
    /// The integrals still to do. Every relation leads to smaller keys, so each is done once.
    pending: BTreeMap<(i32, i32, Exponents), Frac>,
    /// The coefficients of R_D with each xᵢ last.
    symmetric: [Frac; 3],
    algebraic: Vec<Frac>,
}

impl<'a> Table<'a> {
    fn new(field: &'a mut Field, triple: &'a Triple, notes: Notes) -> Self {
        let functions = [Letter::C, Letter::D, Letter::N]
            .map(|letter| triple.value(Jacobi::new(letter, Letter::S)));
        Self {
            field,
            triple,
            notes,
            functions,
            pending: BTreeMap::new(),
            symmetric: [0; 3].map(Frac::from),
            algebraic: Vec::new(),
        }
    }

    /// Takes in a term, if it is a sum of products of even powers.
    fn include(&mut self, term: &Frac) -> Option<()> {
        let ([_, c, d, n], rest) = self.field.letter_powers(term, self.triple);
        for (power, coefficient) in rest.collect(&VarSet::of(self.triple.z)) {
            let exponents = [c, d, n + power.total_degree() as i32];
            (!self.field.varies(&coefficient) && exponents.iter().all(|e| e % 2 == 0))
                .then_some(())?;
            self.add(exponents, &[], coefficient);
        }
        Some(())
    }

    /// Adds `coefficient`·I(m), with m changed by these steps.
    fn add(&mut self, mut m: Exponents, steps: &[(usize, i32)], coefficient: Frac) {
        steps.iter().for_each(|&(at, step)| m[at] += step);
        let key =
            (m.iter().map(|e| e.abs()).sum(), -m.iter().map(|e| e.abs()).max().unwrap_or(0), m);
        let total = self
            .pending
            .remove(&key)
            .map_or_else(|| coefficient.clone(), |earlier| earlier + &coefficient);
        self.pending.insert(key, total);
    }

    /// xᵢ − xⱼ, a constant.
    fn gap(&self, i: usize, j: usize) -> Frac {
        self.functions[i].pow(2) - self.functions[j].pow(2)
    }

    fn solve(mut self) -> Result<(Vec<Frac>, Notes)> {
        let mut relations = 0;
        while let Some(((.., m), coefficient)) = self.pending.pop_last() {
            if !coefficient.is_zero() && !self.look_up(m, &coefficient)? {
                self.relate(m, &coefficient);
                relations += 1;
            }
        }
        if relations > 0 {
            self.notes.step(|| {
                (format!("Carlson's Lemma 1 led to these rows in {relations} steps"), None)
            });
            // The three R_D sum to 3/√(xyz), which removes one of them.
            let shared = (0..3)
                .find(|&i| self.symmetric[i].equals(&self.symmetric[(i + 1) % 3]))
                .unwrap_or(0);
            let removed = self.symmetric[shared].clone();
            self.symmetric = self.symmetric.clone().map(|entry| entry - &removed);
            self.algebraic
                .push(removed * Frac::from(3) / self.functions.iter().cloned().product::<Frac>());
        }
        let squares = self.functions.clone().map(|function| function.pow(2));
        for last in 0..3 {
            let arguments = [1, 2, 3].map(|offset| squares[(last + offset) % 3].clone());
            self.algebraic.push(self.field.call(Function::Rd, &arguments)? * &self.symmetric[last]);
        }
        Ok((self.algebraic, self.notes))
    }

    fn look_up(&mut self, m: Exponents, coefficient: &Frac) -> Result<bool> {
        let row_for = |[p, q, r]: [usize; 3]| {
            Some((rules::find("table", &format!("{},{},{}", m[p], m[q], m[r]))?, [p, q, r]))
        };
        let Some((row, [p, q, r])) = PERMUTATIONS.into_iter().find_map(row_for) else {
            return Ok(false);
        };
        let [x, y, z] = [p, q, r].map(|at| self.functions[at].pow(2));
        let gaps = [self.gap(p, q), self.gap(q, r), self.gap(r, p)];
        let mut column = |at: usize| {
            self.field
                .apply(row.rule(at), &[&x, &y, &z, &gaps[0], &gaps[1], &gaps[2]])
                .map(|argument| argument.normal())
        };
        let front = coefficient / (column(0)? * Frac::from(i64::from(1 - m.iter().sum::<i32>())));
        for (at, last) in [p, q, r].into_iter().enumerate() {
            self.symmetric[last] = &self.symmetric[last] + column(at + 1)? * &front;
        }
        self.algebraic.push(column(4)? * front / self.functions.iter().cloned().product::<Frac>());
        let [p, q, r] = [p, q, r].map(|at| ["c", "d", "n"][at]);
        self.notes.step(|| {
            (format!("Carlson's Table 1, row {} with p, q, r = {p}, {q}, {r}", row.key), None)
        });
        Ok(true)
    }

    /// One step towards the table.
    fn relate(&mut self, m: Exponents, coefficient: &Frac) {
        let mut order = [0, 1, 2];
        order.order_by_key(|&at| m[at]);
        let [low, middle, high] = order;
        let nonzero = m.iter().filter(|&&e| e != 0).count();
        if nonzero == 0 || m[middle] < 0 {
            // (4.3), as 1 = (xᵢ − xⱼ)/gap.
            let share = coefficient / self.gap(low, middle);
            self.add(m, &[(low, 2)], share.clone());
            self.add(m, &[(middle, 2)], -share);
        } else if nonzero > 1 {
            // (4.3), as xⱼ = xᵢ + gap.
            let (from, to) = if m[low] < 0 { (high, low) } else { (middle, high) };
            self.add(m, &[(from, -2), (to, 2)], coefficient.clone());
            self.add(m, &[(from, -2)], coefficient * self.gap(from, to));
        } else {
            self.relate_single(m, if m[low] < 0 { low } else { high }, coefficient);
        }
    }

    /// (4.1) for one function: the derivative of ps^a·qs·rs relates its powers a + 3, a + 1, a − 1.
    fn relate_single(&mut self, m: Exponents, p: usize, coefficient: &Frac) {
        let (q, r, a) = ((p + 1) % 3, (p + 2) % 3, if m[p] > 0 { m[p] - 3 } else { m[p] + 1 });
        let (gaps, whole) = ([self.gap(q, p), self.gap(r, p)], |n: i32| Frac::from(i64::from(n)));
        let relation = [
            (a + 3, whole(a + 2)),
            (a + 1, whole(a + 1) * (&gaps[0] + &gaps[1])),
            (a - 1, whole(a) * &gaps[0] * &gaps[1]),
        ];
        let front = -coefficient / &relation[if m[p] > 0 { 0 } else { 2 }].1;
        self.algebraic
            .push(&front * self.functions[p].pow(a) * &self.functions[q] * &self.functions[r]);
        for (power, weight) in relation.iter().filter(|(power, _)| *power != m[p]) {
            self.add(m, &[(p, power - m[p])], weight * &front);
        }
    }
}
