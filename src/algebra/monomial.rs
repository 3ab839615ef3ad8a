//! Packed exponent vectors over any number of variables.

use std::cmp::Ordering;

use crate::budget::abort;
use crate::error::Error;

/// A variable's index in its ring.
pub type Var = usize;

const PER_WORD: usize = 8;
/// The top bit of each 16-bit field. It stays clear, so an overflow shows there.
const GUARDS: u128 = 0x8000_8000_8000_8000_8000_8000_8000_8000;
const ONES: u128 = GUARDS >> 15;
/// Every exponent bit.
const FULL: u128 = GUARDS - ONES;
const MAX_EXPONENT: u32 = 0x7fff;

/// Aligned as a pointer is, which makes a term a quarter shorter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(Rust, packed(8))]
struct Word(u128);

/// Eight exponents to a word, with no allocation for the first eight. The order is
/// lexicographic, with variable 0 the most significant.
#[derive(Debug, Default, Eq)]
pub struct Monomial {
    head: Word,
    tail: Option<Box<Monomial>>,
}

impl PartialEq for Monomial {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.head == other.head && self.compare_tails(other).is_eq()
    }
}

impl Ord for Monomial {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        { self.head.0 }.cmp(&{ other.head.0 }).then_with(|| self.compare_tails(other))
    }
}

impl PartialOrd for Monomial {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::hash::Hash for Monomial {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.head.0, &self.tail).hash(state);
    }
}

/// Written out so that the common case inlines, which a recursive function does not.
impl Clone for Monomial {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[cold]
        fn boxed(tail: &Monomial) -> Box<Monomial> {
            Box::new(tail.clone())
        }
        Self { head: self.head, tail: self.tail.as_deref().map(boxed) }
    }
}

static ONE: Monomial = Monomial::ONE;

#[cold]
fn overflow() -> ! {
    abort(Error::limit(format!("a degree passes the limit of {MAX_EXPONENT}")))
}

/// In each field of a word, all exponent bits where `a` is at least `b`, and none elsewhere.
#[inline(always)]
fn at_least(a: u128, b: u128) -> u128 {
    let guards = ((a | GUARDS) - b) & GUARDS;
    guards - (guards >> 15)
}

/// In each field, a − b, or zero if that is negative.
#[inline(always)]
fn excess(a: u128, b: u128) -> u128 {
    ((a | GUARDS) - b) & at_least(a, b)
}

/// The guard bit of each field that is not zero.
#[inline(always)]
fn occupied(word: u128) -> u128 {
    (word + FULL) & GUARDS
}

#[inline(always)]
fn least(a: u128, b: u128) -> u128 {
    a - excess(a, b)
}

impl Monomial {
    pub const ONE: Self = Self { head: Word(0), tail: None };

    #[inline(always)]
    fn compare_tails(&self, other: &Self) -> Ordering {
        #[cold]
        fn far(a: &Monomial, b: &Monomial) -> Ordering {
            a.rest().cmp(b.rest())
        }
        if self.tail.is_none() && other.tail.is_none() { Ordering::Equal } else { far(self, other) }
    }

    #[inline]
    pub fn power(var: Var, exponent: u32) -> Self {
        #[cold]
        fn far(var: Var, exponent: u32) -> Monomial {
            match exponent {
                0 => Monomial::ONE,
                1..=MAX_EXPONENT => Monomial {
                    head: Word(0),
                    tail: Some(Box::new(Monomial::power(var - PER_WORD, exponent))),
                },
                _ => overflow(),
            }
        }
        if var < PER_WORD && exponent <= MAX_EXPONENT {
            Self { head: Word(u128::from(exponent) << shift(var)), tail: None }
        } else {
            far(var, exponent)
        }
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.head.0 == 0 && self.tail.is_none()
    }

    #[inline]
    pub fn exponent(&self, var: Var) -> u32 {
        let mut word = self;
        for _ in 0..var / PER_WORD {
            word = word.rest();
        }
        (word.head.0 >> shift(var % PER_WORD)) as u32 & MAX_EXPONENT
    }

    /// The variables that occur, ascending, with their exponents.
    pub fn powers(&self) -> impl Iterator<Item = (Var, u32)> + '_ {
        let (mut word, mut next, mut first) = (self.head.0, self.tail.as_deref(), 0);
        std::iter::from_fn(move || {
            while word == 0 {
                (word, next, first) = (next?.head.0, next?.tail.as_deref(), first + PER_WORD);
            }
            let field = word.leading_zeros() as usize / 16;
            let exponent = word >> shift(field);
            word ^= exponent << shift(field);
            Some((first + field, exponent as u32))
        })
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.powers().map(|(var, _)| var)
    }

    pub fn words(&self) -> usize {
        1 + self.tail.as_ref().map_or(0, |tail| tail.words())
    }

    pub fn total_degree(&self) -> u32 {
        const ALTERNATE: u64 = 0x0000_ffff_0000_ffff;
        let in_half = |half: u64| (half & ALTERNATE) + (half >> 16 & ALTERNATE);
        let pairs = in_half(self.head.0 as u64) + in_half((self.head.0 >> 64) as u64);
        (pairs + (pairs >> 32)) as u32 + self.tail.as_ref().map_or(0, |tail| tail.total_degree())
    }

    #[inline(always)]
    fn zip(&self, other: &Self, combine: impl Fn(u128, u128) -> u128 + Copy) -> Self {
        let tail = if self.tail.is_none() && other.tail.is_none() {
            None
        } else {
            self.zip_tails(other, combine)
        };
        Self { head: Word(combine(self.head.0, other.head.0)), tail }
    }

    #[cold]
    #[inline(never)]
    fn zip_tails(
        &self,
        other: &Self,
        combine: impl Fn(u128, u128) -> u128 + Copy,
    ) -> Option<Box<Self>> {
        let tail = self.rest().zip(other.rest(), combine);
        (!tail.is_one()).then(|| Box::new(tail))
    }

    fn rest(&self) -> &Self {
        self.tail.as_deref().unwrap_or(&ONE)
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| if (a + b) & GUARDS == 0 { a + b } else { overflow() })
    }

    #[inline]
    pub fn pow(&self, exponent: u32) -> Self {
        if exponent == 1 || self.is_one() { self.clone() } else { self.raised(exponent) }
    }

    fn raised(&self, exponent: u32) -> Self {
        // Fields below 2⁷ times a multiplier below 2⁸ cannot reach their guard bits.
        if self.tail.is_none() && self.head.0 & !(0x7f * ONES) == 0 && exponent <= 0xff {
            return Self { head: Word(self.head.0 * u128::from(exponent)), tail: None };
        }
        self.map(|_, present| present.saturating_mul(exponent))
    }

    pub fn map(&self, change: impl Fn(Var, u32) -> u32) -> Self {
        self.powers().fold(Self::ONE, |all, (var, e)| all.times(&Self::power(var, change(var, e))))
    }

    /// The quotient, with zero for each exponent that would be negative.
    #[inline]
    pub fn over(&self, other: &Self) -> Self {
        self.zip(other, excess)
    }

    #[inline]
    pub fn divides(&self, other: &Self) -> bool {
        !self.any_word(other, |ours, theirs| ((theirs | GUARDS) - ours) & GUARDS != GUARDS)
    }

    /// Whether one of this one's words passes the test, with the other's.
    #[inline(always)]
    fn any_word(&self, other: &Self, test: fn(u128, u128) -> bool) -> bool {
        #[cold]
        fn far(tail: &Monomial, other: &Monomial, test: fn(u128, u128) -> bool) -> bool {
            tail.any_word(other.rest(), test)
        }
        test(self.head.0, other.head.0)
            || match &self.tail {
                Some(tail) => far(tail, other, test),
                None => false,
            }
    }

    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        self.zip(other, least)
    }

    #[inline]
    pub fn lcm(&self, other: &Self) -> Self {
        self.zip(other, |a, b| b + excess(a, b))
    }

    /// The least common multiple of many, most of which have no tail.
    pub fn lcm_of<'a>(monomials: impl Iterator<Item = &'a Self>) -> Self {
        let mut all = Self::ONE;
        for monomial in monomials {
            if monomial.tail.is_none() {
                // In descending order, most divide what has been seen.
                if ((all.head.0 | GUARDS) - monomial.head.0) & GUARDS != GUARDS {
                    all.head = Word(all.head.0 + excess(monomial.head.0, all.head.0));
                }
            } else {
                all = all.lcm(monomial);
            }
        }
        all
    }

    /// Whether some variable of `vars` has a higher exponent here than in `bounds`.
    #[inline]
    pub fn exceeds(&self, bounds: &Self, vars: &VarSet) -> bool {
        if self.tail.is_none() {
            return ((bounds.head.0 | GUARDS) - (self.head.0 & vars.0.head.0)) & GUARDS != GUARDS;
        }
        !self.within(vars).divides(bounds)
    }

    #[inline]
    pub fn shares_var(&self, other: &Self) -> bool {
        self.any_word(other, |ours, theirs| occupied(ours) & occupied(theirs) != 0)
    }

    #[inline]
    pub fn without(&self, var: Var) -> Self {
        self.outside(&VarSet::of(var))
    }

    /// The part in these variables.
    #[inline]
    pub fn within(&self, vars: &VarSet) -> Self {
        self.zip(&vars.0, |exponents, mask| exponents & mask)
    }

    /// The part in the other variables.
    #[inline]
    pub fn outside(&self, vars: &VarSet) -> Self {
        self.zip(&vars.0, |exponents, mask| exponents & !mask)
    }

    /// The part in these variables, and the rest.
    #[inline]
    pub fn split(&self, vars: &VarSet) -> (Self, Self) {
        (self.within(vars), self.outside(vars))
    }

    /// A monomial in the variables of both. Its exponents mean nothing.
    #[inline]
    pub fn overlaid(&self, other: &Self) -> Self {
        self.zip(other, |ours, theirs| ours | theirs)
    }

    #[inline]
    pub fn overlay(&mut self, other: &Self) {
        if other.tail.is_none() {
            self.head = Word(self.head.0 | other.head.0);
        } else {
            *self = self.overlaid(other);
        }
    }

    /// The variable that this is.
    #[inline]
    pub fn as_var(&self) -> Option<Var> {
        let word = self.head.0;
        match &self.tail {
            Some(tail) => tail.as_var().filter(|_| word == 0).map(|var| var + PER_WORD),
            None => (word & !ONES == 0 && word.is_power_of_two())
                .then(|| word.leading_zeros() as usize / 16),
        }
    }

    /// The variables that occur.
    #[inline]
    pub fn support(&self) -> VarSet {
        VarSet(self.zip(&ONE, |exponents, _| occupied(exponents) - (occupied(exponents) >> 15)))
    }

    /// Whether no other variable occurs.
    #[inline]
    pub fn is_within(&self, vars: &VarSet) -> bool {
        !self.any_word(&vars.0, |exponents, mask| exponents & !mask != 0)
    }

    #[inline]
    pub fn involves(&self, vars: &VarSet) -> bool {
        self.any_word(&vars.0, |exponents, mask| exponents & mask != 0)
    }

    pub fn fingerprint(&self) -> u64 {
        let folded =
            ((self.head.0 >> 64) as u64).rotate_left(5) ^ (self.head.0 as u64).rotate_left(11);
        let head = (folded ^ (folded >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.tail.as_ref().map_or(head, |tail| head ^ tail.fingerprint().rotate_left(17))
    }
}

fn shift(field: usize) -> usize {
    16 * (PER_WORD - 1 - field)
}

/// A set of variables, packed as a mask for their exponents.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VarSet(Monomial);

impl VarSet {
    pub const EMPTY: Self = Self(Monomial::ONE);

    pub fn of(var: Var) -> Self {
        Self(Monomial::power(var, MAX_EXPONENT))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_one()
    }

    pub fn contains(&self, var: Var) -> bool {
        self.0.exponent(var) > 0
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = Var> + '_ {
        self.0.vars()
    }

    pub fn with(&self, var: Var) -> Self {
        self.union(&Self::of(var))
    }

    pub fn without(&self, var: Var) -> Self {
        Self(self.0.without(var))
    }

    pub fn union(&self, other: &Self) -> Self {
        Self(self.0.overlaid(&other.0))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(self.0.within(other))
    }

    pub fn difference(&self, other: &Self) -> Self {
        Self(self.0.outside(other))
    }

    /// Whether the two share a member.
    pub fn meets(&self, other: &Self) -> bool {
        self.0.involves(other)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.divides(&other.0)
    }

    pub fn filter(&self, mut test: impl FnMut(Var) -> bool) -> Self {
        self.iter().filter(|&var| test(var)).collect()
    }

    /// The product of the members.
    pub fn product(&self) -> Monomial {
        self.0.zip(&ONE, |mask, _| mask & ONES)
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        vars.into_iter().fold(Self::EMPTY, |set, var| set.with(var))
    }
}
