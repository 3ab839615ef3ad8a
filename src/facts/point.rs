//! A point inside the assumptions: the user's `near`, completed by a search.
//!
//! The search uses doubles. It only picks a regime, whose every fact is then logged.

use num_rational::BigRational;

use crate::budget::spend;
use crate::condition::{Comparison, Condition, Link};
use crate::expr::{Expr, Mark, Node};
use crate::numeric::{Complex, DOUBLE, Evaluator};
use crate::order::Ordered;

const MOST_MOVES: usize = 300;
/// Sides that are closer than this, relatively, count as equal.
const MARGIN: f64 = 1e-9;

/// Where symbols start: positive, below 1, and with no simple relation between them.
const STARTS: [f64; 12] =
    [0.587, 0.353, 0.769, 0.431, 0.881, 0.277, 0.659, 0.193, 0.947, 0.499, 0.719, 0.313];

#[derive(Clone)]
struct Coordinate {
    /// A symbol, or a host's constant.
    unknown: Expr,
    value: f64,
    /// The exact value, if the user gave it.
    given: Option<Expr>,
}

#[derive(Clone, Default)]
pub struct Point {
    coordinates: Vec<Coordinate>,
    seed: u64,
    is_nudged: bool,
}

/// The free symbols, then the host's constants.
fn unknowns(tree: &Expr) -> Vec<&Expr> {
    let mut found = tree.free_symbols();
    if tree.has(Mark::Opaque) {
        tree.visit(&mut |part| {
            found.extend(matches!(part.node(), Node::Opaque(..)).then_some(part))
        });
    }
    found
}

fn exact(value: f64) -> Expr {
    let millionths = value * 1e6;
    if (millionths - millionths.round()).abs() < 1e-6 && (1.0..1e15).contains(&millionths.abs()) {
        return Expr::ratio(millionths.round() as i64, 1_000_000);
    }
    Expr::number(BigRational::from_float(value).unwrap_or_default())
}

impl Point {
    /// Fixes a symbol. False if the value is not a real number.
    pub fn fix(&mut self, name: &str, value: &Expr) -> bool {
        let Some(approximate) = Evaluator::new(DOUBLE).value(value).ok().filter(Complex::is_real)
        else {
            return false;
        };
        self.coordinates.push(Coordinate {
            unknown: Expr::symbol(name),
            value: approximate.re.to_f64(),
            given: Some(value.clone()),
        });
        true
    }

    /// See [`super::Facts::nudge`].
    pub fn nudge(&mut self, name: &str, assumptions: &[Condition]) -> bool {
        let mut moved = Self { is_nudged: true, ..self.clone() };
        let named = moved
            .coordinates
            .iter_mut()
            .find(|coordinate| coordinate.unknown.as_symbol() == Some(name));
        let Some(Coordinate { value, given: Some(given), .. }) = named.filter(|_| !self.is_nudged)
        else {
            return false;
        };
        (*value, *given) = (*value + 1e-5, given.clone() + Expr::ratio(1, 100_000));
        let is_allowed = assumptions.iter().all(|assumption| moved.holds(assumption));
        if is_allowed {
            *self = moved;
        }
        is_allowed
    }

    /// Whether the user gave a value to some symbol of the tree.
    pub fn fixes(&self, tree: &Expr) -> bool {
        let given = self.coordinates.iter().filter(|coordinate| coordinate.given.is_some());
        given
            .filter_map(|coordinate| coordinate.unknown.as_symbol())
            .any(|name| tree.depends_on(name))
    }

    fn include(&mut self, tree: &Expr) -> Vec<usize> {
        if tree.as_number().is_some() {
            return Vec::new();
        }
        let mut place = |unknown: &Expr| {
            self.coordinates
                .iter()
                .position(|coordinate| coordinate.unknown == *unknown)
                .unwrap_or_else(|| {
                    let count = self.coordinates.len();
                    let value =
                        STARTS[count % STARTS.len()] + 0.0037 * (count / STARTS.len()) as f64;
                    self.coordinates.push(Coordinate {
                        unknown: unknown.clone(),
                        value,
                        given: None,
                    });
                    count
                })
        };
        unknowns(tree).into_iter().map(&mut place).collect()
    }

    /// The exact value of a tree's every unknown, other than `kept`, put into it.
    pub fn put(&mut self, tree: &Expr, kept: Option<&str>) -> Expr {
        let places = self.include(tree);
        let value = |coordinate: &Coordinate| {
            coordinate.given.clone().unwrap_or_else(|| exact(coordinate.value))
        };
        let coordinates = || places.iter().map(|&place| &self.coordinates[place]);
        let named = coordinates().filter_map(|coordinate| {
            Some((
                coordinate.unknown.as_symbol().filter(|&name| Some(name) != kept)?,
                value(coordinate),
            ))
        });
        self.without_hosts(tree).substitute(&named.collect::<Vec<_>>())
    }

    fn without_hosts(&self, tree: &Expr) -> Expr {
        let hosts = || {
            self.coordinates.iter().filter(|coordinate| coordinate.unknown.as_symbol().is_none())
        };
        if hosts().next().is_none() {
            return tree.clone();
        }
        tree.replace(&|part| {
            hosts()
                .find(|coordinate| coordinate.unknown == *part)
                .map(|coordinate| exact(coordinate.value))
        })
    }

    /// The symbols' values, and the trees with numbers for the host's constants.
    pub fn for_evaluating(&mut self, trees: &[&Expr]) -> (Vec<(String, f64)>, Vec<Expr>) {
        trees.iter().for_each(|tree| drop(self.include(tree)));
        (self.values(), trees.iter().map(|tree| self.without_hosts(tree)).collect())
    }

    fn values(&self) -> Vec<(String, f64)> {
        self.coordinates
            .iter()
            .filter_map(|coordinate| {
                Some((coordinate.unknown.as_symbol()?.to_owned(), coordinate.value))
            })
            .collect()
    }

    fn evaluate(&self, tree: &Expr) -> Option<Complex> {
        let values =
            self.values().into_iter().map(|(name, value)| (name, Complex::new(value, DOUBLE)));
        Evaluator::with_values(DOUBLE, values.collect()).value(&self.without_hosts(tree)).ok()
    }

    pub fn estimate(&mut self, tree: &Expr) -> Option<f64> {
        self.include(tree);
        self.real(tree)
    }

    fn real(&self, tree: &Expr) -> Option<f64> {
        let coordinate = || self.coordinates.iter().find(|coordinate| coordinate.unknown == *tree);
        let whole = tree.as_integer().map(|whole| whole as f64);
        let square = || match tree.node() {
            Node::Power(base, two) if base.as_symbol().is_some() && two.is_integer(2) => {
                Some(self.real(base)?.powi(2))
            }
            _ => None,
        };
        whole
            .or_else(|| Some(coordinate()?.value))
            .or_else(square)
            .or_else(|| self.evaluate(tree).filter(Complex::is_real).map(|value| value.re.to_f64()))
    }

    /// Whether a condition holds here, with new symbols at their starting values.
    pub fn meets(&mut self, condition: &Condition) -> bool {
        condition.values().into_iter().for_each(|value| drop(self.include(value)));
        self.holds(condition)
    }

    fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::All(parts) => parts.iter().all(|part| self.holds(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.holds(part)),
            Condition::Integer(value) => {
                self.real(value).is_some_and(|value| (value - value.round()).abs() < MARGIN)
            }
            Condition::NonZero(value) => self.evaluate(value).is_some_and(|value| !value.is_zero()),
            _ => condition.links().iter().all(|link| {
                let Some((left, right)) = self.real(&link.left).zip(self.real(&link.right)) else {
                    return link.comparison == Comparison::Unequal;
                };
                let is_equal = (left - right).abs() <= MARGIN * left.abs().max(right.abs());
                link.comparison.admits(if is_equal {
                    std::cmp::Ordering::Equal
                } else {
                    left.total_cmp(&right)
                })
            }),
        }
    }

    /// Moves the free coordinates until every condition holds. On failure nothing has moved.
    /// The first `settled` conditions are known to hold already.
    pub fn satisfy(&mut self, conditions: &[&Condition], settled: usize) -> bool {
        self.satisfy_moving(conditions, settled, &|_| true)
    }

    /// The same, moving only the unknowns that pass a test.
    pub fn satisfy_moving(
        &mut self,
        conditions: &[&Condition],
        settled: usize,
        may_move: &dyn Fn(&Expr) -> bool,
    ) -> bool {
        let places = |point: &mut Self, condition: &Condition| -> Vec<usize> {
            condition.values().into_iter().flat_map(|value| point.include(value)).collect()
        };
        conditions[settled..].iter().for_each(|condition| drop(places(self, condition)));
        if conditions[settled..].iter().all(|condition| self.holds(condition)) {
            return true;
        }
        let involved: Vec<Vec<usize>> =
            conditions.iter().map(|condition| places(self, condition)).collect();
        let (mut trial, mut fewest, mut stalled) = (self.clone(), usize::MAX, 0);
        for _ in 0..MOST_MOVES.min(12 * conditions.len()) {
            let failing: Vec<usize> =
                (0..conditions.len()).filter(|&at| !trial.holds(conditions[at])).collect();
            if failing.is_empty() {
                *self = trial;
                return true;
            }
            let is_free = |coordinate: &Coordinate| {
                coordinate.given.is_none() && may_move(&coordinate.unknown)
            };
            (fewest, stalled) =
                if failing.len() < fewest { (failing.len(), 0) } else { (fewest, stalled + 1) };
            let movable = (0..trial.coordinates.len()).filter(|place| {
                is_free(&trial.coordinates[*place])
                    && involved[settled..].iter().any(|places| places.contains(place))
            });
            // With few symbols to move, there are few ways out of a dead end.
            if stalled > 1 + 2 * movable.count().pow(2) {
                return false;
            }
            let chosen = failing[trial.random_below(failing.len())];
            let free: Vec<usize> = involved[chosen]
                .iter()
                .copied()
                .filter(|&place| is_free(&trial.coordinates[place]))
                .collect();
            if free.is_empty() {
                return false;
            }
            let place = free[trial.random_below(free.len())];
            let touched: Vec<&Condition> = (0..conditions.len())
                .filter(|&at| involved[at].contains(&place))
                .map(|at| conditions[at])
                .collect();
            trial.improve(place, conditions[chosen], &touched);
        }
        false
    }

    fn random_below(&mut self, count: usize) -> usize {
        self.seed = self
            .seed
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % count
    }

    /// Gives one coordinate the value that mends `failing` and breaks the fewest others.
    fn improve(&mut self, place: usize, failing: &Condition, touched: &[&Condition]) {
        let mut best = (usize::MAX, self.coordinates[place].value);
        for candidate in self.candidates(place, touched) {
            spend(100);
            self.coordinates[place].value = candidate;
            let penalty = if self.holds(failing) { 0 } else { touched.len() };
            let broken = touched.iter().filter(|condition| !self.holds(condition));
            let cost = penalty + broken.take(best.0.saturating_sub(penalty)).count();
            if cost < best.0 {
                best = (cost, candidate);
            }
            if cost == 0 {
                break;
            }
        }
        (_, self.coordinates[place].value) = best;
    }

    /// Values between and beyond the places where a comparison changes, then some at random.
    fn candidates(&mut self, place: usize, touched: &[&Condition]) -> Vec<f64> {
        fn links(condition: &Condition) -> Vec<Link> {
            match condition {
                Condition::All(parts) | Condition::Any(parts) => {
                    parts.iter().flat_map(links).collect()
                }
                _ => condition.links(),
            }
        }
        let (start, share) =
            (self.coordinates[place].value, STARTS[self.random_below(STARTS.len())] * 0.5 + 0.2);
        let mut edges: Vec<f64> = touched
            .iter()
            .flat_map(|condition| links(condition))
            .filter_map(|link| self.crossing(place, start, &link.gap()))
            .collect();
        edges.order_by(f64::total_cmp);
        let beyond = |edge: &f64| share * (1.0 + edge.abs());
        let mut candidates: Vec<f64> =
            edges.windows(2).map(|pair| pair[0] + share * (pair[1] - pair[0])).collect();
        candidates.extend(edges.last().map(|edge| edge + beyond(edge)));
        candidates
            .extend(edges.first().into_iter().flat_map(|edge| [edge * share, edge - beyond(edge)]));
        for scale in [1.0, 4.0, 0.2, -1.0, 20.0, -5.0, 0.01, 1000.0] {
            candidates.push(scale * (1 + self.random_below(1999)) as f64 / 1000.0);
        }
        let whole: Vec<f64> = candidates.iter().map(|candidate| candidate.round()).collect();
        // Short decimals read better in a message, and keep exact arithmetic small.
        let short: Vec<f64> = candidates
            .iter()
            .map(|candidate| (candidate * 1e3).round() / 1e3)
            .filter(|short| *short != 0.0)
            .collect();
        // Too much is singular at 0, and a strict comparison that holds there holds beside it.
        let is_strict = |condition: &&Condition| {
            let links = links(condition);
            let is_open = |link: &Link| !link.comparison.admits(std::cmp::Ordering::Equal);
            !links.is_empty() && links.iter().all(is_open)
        };
        let (avoids_zero, mut distinct) = (touched.iter().all(is_strict), Vec::new());
        for value in [short, candidates, edges, whole].concat() {
            let is_wanted =
                !(distinct.contains(&value) || (avoids_zero && value.abs() < f64::EPSILON * 16.0));
            distinct.extend(is_wanted.then_some(value));
        }
        distinct
    }

    /// Where a gap vanishes as one coordinate moves, by the secant method.
    fn crossing(&mut self, place: usize, start: f64, gap: &Expr) -> Option<f64> {
        let mut at = |value: f64| {
            self.coordinates[place].value = value;
            self.real(gap)
        };
        let (mut before, mut now) = (start, start * 1.01 + 1e-3);
        let mut earlier_gap = at(before)?;
        for _ in 0..12 {
            let gap = at(now)?;
            let step = gap * (now - before) / (gap - earlier_gap);
            (before, earlier_gap, now) = (now, gap, now - step);
            if !now.is_finite() || step.abs() <= 1e-13 * now.abs() {
                break;
            }
        }
        now.is_finite().then_some(now)
    }
}
