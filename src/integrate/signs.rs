//! Absolute values and roots of squares.
//!
//! Each factor g whose sign matters is a switch σ = ±1. The integral is found for each setting of
//! the switches, and the results are joined into one formula in σ. Where the zeros of g are known,
//! steps are added that make it continuous across them. Elsewhere g ≠ 0 is a condition.

use super::{Found, Task, antiderivative};
use crate::algebra::{Frac, Var};
use crate::answer::Notes;
use crate::condition::Condition;
use crate::error::{Result, unless_unsupported};
use crate::expr::{Expr, Function, Jacobi, Letter, Node};
use crate::facts::Regime;
use crate::normalise::{Field, Meaning, Settings};
use crate::numeric::{DOUBLE, Evaluator};
use crate::tidy::{Tidier, smallest};
use crate::verify::Differentiator;

const MOST_SWITCHES: usize = 3;
const EXPANDED: Settings = Settings { expand_signs: true, ..Settings::EXPANDING };

/// The antiderivative for each setting. Bit i of the index is set where switch i is −1.
struct Cases<'a> {
    task: Task<'a>,
    /// The factors g.
    switches: Vec<Expr>,
    antiderivatives: Vec<Expr>,
}

fn sign_of(switch: &Expr) -> Expr {
    Expr::call(Function::Sign, [switch.clone()])
}

fn setting(case: usize, switch: usize) -> Expr {
    Expr::integer(if case >> switch & 1 == 1 { -1 } else { 1 })
}

pub fn integrate(integrand: &Expr, task: Task<'_>, notes: &Notes) -> Result<Option<Found>> {
    let may_switch = |part: &Expr| {
        part.is_root() || matches!(part.as_call(), Some((Function::Abs | Function::Sign, _)))
    };
    if task.depth > 3
        || integrand.find(&|part| may_switch(part) && part.depends_on(task.variable)).is_none()
    {
        return Ok(None);
    }
    let mut field = Field::new(task.facts, Some(task.variable), &[integrand], EXPANDED)?;
    let value = field.read(integrand)?;
    let (expanded, mut switches) = (field.tree(&value), Vec::new());
    expanded.visit(&mut |part| {
        if let Some((Function::Sign, [switch])) = part.as_call()
            && switch.depends_on(task.variable)
            && !switches.contains(switch)
        {
            switches.push(switch.clone());
        }
    });
    let is_unchanged = switches.is_empty()
        && expanded.find(&|part| may_switch(part) && part.depends_on(task.variable)).is_some();
    if is_unchanged
        || switches.len() > MOST_SWITCHES
        || !switches.iter().all(|switch| {
            task.facts.is_real(switch) && !switch.calls(|function| function == Function::Floor)
        })
    {
        return Ok(None);
    }
    let (mut cases, mut notes) =
        (Cases { task, switches, antiderivatives: Vec::new() }, notes.fresh());
    for case in 0..1 << cases.switches.len() {
        let in_case = expanded.replace(&|part| {
            Some(setting(case, cases.switches.iter().position(|switch| sign_of(switch) == *part)?))
        });
        let found = unless_unsupported(antiderivative(
            &in_case,
            Task { depth: task.depth + 1, ..task },
            &notes,
        ))?;
        // Joining reads the cases again in sn, where roots taken in another function lose their relations.
        let can_be_joined = |found: &Found| {
            !found.settings.first_quarter
                && found.hints.is_empty()
                && (!found.settings.split_roots || found.settings.base == EXPANDED.base)
        };
        let Some(found) = found.filter(can_be_joined) else {
            return Ok(None);
        };
        notes.step(|| ("For one choice of signs the integrand is".to_owned(), Some(in_case)));
        notes.absorb(found.notes);
        cases.antiderivatives.push(found.expression);
    }
    let expression = cases.continued(&mut field)?;
    notes.step(|| {
        (
            "Join the choices, continuously where their limits are known".to_owned(),
            Some(expression.clone()),
        )
    });
    Ok(Some(Found { expression, notes, settings: EXPANDED, hints: Vec::new() }))
}

/// For a complex period that the rules do not know. It only chooses a condition in place of a step.
fn seems_infinite(field: &Field, constant: &Frac) -> bool {
    const MOST_BITS: f64 = 30.0;
    let tree = field.tree(constant);
    tree.has_imaginary_unit()
        && !Evaluator::new(DOUBLE)
            .value(&field.facts().at_point(&tree, None))
            .is_ok_and(|value| value.log2() < MOST_BITS)
}

/// sign(g)·g^n is |g|·g^(n−1).
fn with_absolute_values(tree: &Expr) -> Expr {
    tree.rewrite(&|part| {
        let Node::Product(factors) = part.node() else { return None };
        factors.iter().enumerate().find_map(|(at, factor)| {
            let Some((Function::Sign, [switch])) = factor.as_call() else { return None };
            let other = factors.iter().position(|other| matches!(other.as_power(), (base, exponent) if base == switch && exponent.as_integer().is_some_and(|n| n > 0)))?;
            let mut factors = factors.clone();
            let (_, exponent) = factors[other].as_power();
            factors[other] = switch.powi(exponent.as_integer()? - 1);
            factors[at] = Expr::call(Function::Abs, [switch.clone()]);
            Some(Expr::product(factors))
        })
    })
}

impl Cases<'_> {
    fn continued(mut self, field: &mut Field) -> Result<Expr> {
        if let Some(steps) = self.periodic_steps(field)? {
            return Ok(steps);
        }
        if !self.level_at_only_zero(field)? {
            for switch in &self.switches {
                for value in super::cuts::poles(switch, self.task.variable)
                    .into_iter()
                    .chain([switch.clone()])
                {
                    self.task.facts.state_condition(&Condition::NonZero(value));
                }
            }
        }
        Ok(with_absolute_values(&self.joined()?))
    }

    /// The one formula that is each antiderivative at its setting.
    fn joined(&self) -> Result<Expr> {
        let trees: Vec<&Expr> = self.antiderivatives.iter().collect();
        let mut field = Field::new(
            self.task.facts,
            Some(self.task.variable),
            &trees,
            Settings { expand_arguments: false, ..EXPANDED },
        )?;
        let mut terms = Vec::new();
        for (case, antiderivative) in self.antiderivatives.iter().enumerate() {
            let agreements = self
                .switches
                .iter()
                .enumerate()
                .map(|(at, switch)| setting(case, at) * sign_of(switch))
                .collect::<Vec<_>>();
            let weight = field.read(&Expr::product(
                agreements
                    .iter()
                    .map(|agreement| (Expr::integer(1) + agreement.clone()) / Expr::integer(2)),
            ))?;
            let absolute = self.with_absolute_radicands(&mut field, antiderivative, &agreements)?;
            for term in absolute.distributed(&|factor| factor.depends_on(self.task.variable)) {
                terms.push(
                    (field.read(&term)?.factor_where(|_, exponent| exponent < 0) * &weight)
                        .reduced(),
                );
            }
        }
        Ok(Tidier::new(&mut field).sum(&terms))
    }

    /// Multiplies a radicand that is odd in g by ±sign(g), which is 1 in this case. Then √g and
    /// √(−g) are both √|g|.
    fn with_absolute_radicands(
        &self,
        field: &mut Field,
        tree: &Expr,
        agreements: &[Expr],
    ) -> Result<Expr> {
        let (mut roots, mut changed) = (Vec::new(), Vec::new());
        tree.visit(&mut |part| {
            roots.extend((part.is_root() && part.depends_on(self.task.variable)).then_some(part))
        });
        let switches = field.read_all(&self.switches)?;
        for root in roots {
            let (base, exponent) = root.as_power();
            let radicand = field.read(base)?;
            let (_, primes) = field.primes(&radicand);
            let is_odd_in = |switch: &Frac| {
                primes.iter().any(|(prime, count)| count % 2 != 0 && prime.same_shape(switch))
            };
            let factors = switches
                .iter()
                .zip(agreements)
                .filter(|(switch, _)| is_odd_in(switch))
                .map(|(_, agreement)| agreement.clone());
            changed.push((root, (Expr::product(factors) * base.clone()).pow(exponent)));
        }
        Ok(tree.replace(&|part| {
            changed.iter().find(|(root, _)| *root == part).map(|(_, new)| new.clone())
        }))
    }

    /// For one switch that is linear in the variable: makes both cases vanish at its zero.
    fn level_at_only_zero(&mut self, field: &mut Field) -> Result<bool> {
        let ([switch], Some(variable)) = (&self.switches[..], field.variable()) else {
            return Ok(self.switches.is_empty());
        };
        let switch = field.read(switch)?;
        let ([offset, slope], true) =
            (&switch.coefficients(variable)[..], is_only_in(field, &switch, variable))
        else {
            return Ok(false);
        };
        for antiderivative in &mut self.antiderivatives {
            match field.value_at(antiderivative, self.task.variable, &(-offset / slope))? {
                Some(level) if !seems_infinite(field, &level) => {
                    *antiderivative = antiderivative.clone() - smallest(field, &[level])
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// For switches that are sn and cn of one linear argument v: the continuous antiderivative.
    fn periodic_steps(&self, field: &mut Field) -> Result<Option<Expr>> {
        let Some(cycle) = Cycle::of(field, &self.switches)? else { return Ok(None) };
        let mut steps = Vec::new();
        for corner in 0..4 {
            let mut jumps = Vec::new();
            for period in 0..3 {
                let Some(jump) = self.jump(field, &cycle, corner + 4 * period)? else {
                    return Ok(None);
                };
                jumps.push(jump);
            }
            // With u or epsilon in the antiderivative, a jump grows by the same amount each period.
            if !(&jumps[0] + &jumps[2]).equals(&(&jumps[1] + &jumps[1])) {
                return Ok(None);
            }
            steps.push(Step {
                corner,
                spacing: 4,
                growth: &jumps[1] - &jumps[0],
                first: jumps.swap_remove(0),
            });
        }
        let steps: Vec<Expr> =
            Step::merged(steps).iter().map(|step| step.total(field, &cycle)).collect();
        let alternating = |part: &Expr| {
            let at = self.switches.iter().position(|switch| sign_of(switch) == *part)?;
            Some(
                Expr::integer(-1)
                    .pow(cycle.count(if cycle.letters[at] == Letter::S { 0 } else { -1 }, 2)),
            )
        };
        let sum = self.joined()?.replace(&alternating) + Expr::sum(steps);
        crate::tidy::recollected(self.task.facts, &sum, self.task.variable, Settings::default())
            .map(Some)
    }

    /// What must be added at v = `corner`·K; none if the antiderivative is singular there.
    fn jump(&self, field: &mut Field, cycle: &Cycle, corner: i64) -> Result<Option<Frac>> {
        let case = |quarter: i64| -> usize {
            let is_negative =
                |letter: Letter| (quarter + i64::from(letter == Letter::C)).rem_euclid(4) >= 2;
            cycle
                .letters
                .iter()
                .enumerate()
                .map(|(at, &letter)| usize::from(is_negative(letter)) << at)
                .sum()
        };
        if case(corner - 1) == case(corner) {
            return Ok(Some(Frac::zero()));
        }
        let point = (&cycle.quarter * Frac::from(corner) - &cycle.offset) / &cycle.slope;
        let [before, after] = [corner - 1, corner].map(|quarter| {
            field.value_at(&self.antiderivatives[case(quarter)], self.task.variable, &point)
        });
        // A logarithm may be at its pole in disguise.
        let is_finite = |jump: &Frac| {
            let tree = field.tree(jump);
            !tree.calls(|function| matches!(function, Function::Atanh | Function::Log))
                || crate::numeric::is_proved_real(&self.task.facts.at_point(&tree, None))
        };
        Ok(before?.zip(after?).map(|(before, after)| before - after).filter(is_finite))
    }
}

fn is_only_in(field: &Field, value: &Frac, variable: Var) -> bool {
    field.varying_atoms(value).without(variable).is_empty()
        && value.denominator().degree(variable) == 0
}

/// The argument v = slope·u + offset of the switches, and its quarter period.
struct Cycle {
    letters: Vec<Letter>,
    argument: Expr,
    slope: Frac,
    offset: Frac,
    quarter: Frac,
    quarter_tree: Expr,
}

impl Cycle {
    fn of(field: &mut Field, switches: &[Expr]) -> Result<Option<Self>> {
        let (mut letters, mut triples) = (Vec::new(), Vec::new());
        for switch in field.read_all(switches)? {
            let Some(&Meaning::Jacobi(
                triple,
                Jacobi { above: letter @ (Letter::S | Letter::C), .. },
            )) = switch.as_var().map(|var| &field.atom(var).meaning)
            else {
                return Ok(None);
            };
            letters.push(letter);
            triples.push(triple);
        }
        triples.dedup();
        let ([triple], Some(variable)) = (&triples[..], field.variable()) else { return Ok(None) };
        let triple = field.triple(*triple);
        let slope = Differentiator::new(field).of(&triple.argument)?;
        // Beside functions of another period, the jumps follow no rule.
        if field.varies(&slope)
            || field.varying_triples().len() > 1
            || !matches!(
                field.regime(triple.modulus),
                Regime::Small | Regime::Negative | Regime::Zero
            )
        {
            return Ok(None);
        }
        let quarter =
            field.call(Function::EllipticK, &[field.modulus(triple.modulus).k.clone()])?;
        let offset = &triple.argument - &slope * field.ring().var(variable);
        let mut tidier = Tidier::new(field);
        Ok(Some(Self {
            letters,
            argument: tidier.argument(&triple.argument),
            quarter_tree: tidier.argument(&quarter),
            slope,
            offset,
            quarter,
        }))
    }

    /// floor((v − corner·K)/(spacing·K)).
    fn count(&self, corner: i64, spacing: i64) -> Expr {
        Expr::call(
            Function::Floor,
            [self.argument.clone() / (Expr::integer(spacing) * self.quarter_tree.clone())
                - Expr::ratio(corner, spacing)],
        )
    }
}

/// The jump `first` + n·`growth` at v = (`corner` + n·`spacing`)·K, for every whole n.
struct Step {
    corner: i64,
    spacing: i64,
    first: Frac,
    growth: Frac,
}

impl Step {
    /// Equal jumps half a period apart are one step.
    fn merged(mut steps: Vec<Self>) -> Vec<Self> {
        for at in 0..2 {
            if steps[at].growth.is_zero()
                && steps[at + 2].growth.is_zero()
                && steps[at].first.equals(&steps[at + 2].first)
            {
                (steps[at].spacing, steps[at + 2].first) = (2, Frac::zero());
            }
        }
        steps
    }

    /// The sum of the jumps up to v, apart from a constant.
    fn total(&self, field: &mut Field, cycle: &Cycle) -> Expr {
        let is_level = self.growth.is_zero();
        let count = cycle.count(
            if is_level && self.corner > 0 { self.corner - self.spacing } else { self.corner },
            self.spacing,
        );
        let triangle = count.clone() * (count.clone() + Expr::integer(1)) / Expr::integer(2);
        smallest(field, std::slice::from_ref(&self.first)) * count
            + smallest(field, std::slice::from_ref(&self.growth)) * triangle
    }
}
