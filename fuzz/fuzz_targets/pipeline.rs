//! Bytes choose a well-formed problem, and no operation may report a bug or outlast its budget.

#![no_main]

use std::time::{Duration, Instant};

use jacint::{Budget, ErrorKind, Form, Options};

const FUNCTIONS: [&str; 16] = [
    "sn", "cn", "dn", "sn", "ns", "nc", "nd", "sc", "sd", "cd", "cs", "ds", "dc", "am", "epsilon",
    "zeta",
];
const ARGUMENTS: [&str; 8] = ["u", "u", "u", "2*u", "u/2", "u+a", "u+K", "I*u"];
const MODULI: [&str; 8] = ["k", "k", "1/2", "1/sqrt(2)", "3/2", "I", "0", "1"];
const CONSTANTS: [&str; 12] =
    ["1", "2", "-1", "1/2", "3", "a", "b", "k", "sqrt(2)", "sqrt(1-k^2)", "I", "u"];
const EXPONENTS: [&str; 8] = ["2", "3", "-1", "-2", "4", "1/2", "-3/2", "a"];
const OUTER: [&str; 6] = ["log", "atan", "exp", "sin", "sqrt", "abs"];
const LIMITS: [&str; 8] = ["0", "K", "2*K", "4*K", "-K", "K/2", "1", "b"];
const ALLOWED: Duration = Duration::from_millis(50);
const GRACE: Duration = Duration::from_secs(2);

struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    fn of(&mut self, words: &[&'static str]) -> &'static str {
        words[self.below(words.len())]
    }

    fn expression(&mut self, modulus: &str, depth: u32) -> String {
        let kind = self.below(if depth == 0 { 4 } else { 12 });
        let mut inner = || self.expression(modulus, depth - 1);
        match kind {
            0 | 1 => format!("{}(u,{modulus})", self.of(&FUNCTIONS)),
            2 => format!("({})", self.of(&CONSTANTS)),
            3 => format!("{}({},{modulus})", self.of(&FUNCTIONS), self.of(&ARGUMENTS)),
            4..=9 => {
                format!("({}{}{})", inner(), ["+", "+", "-", "*", "*", "/"][kind - 4], inner())
            }
            10 => format!("({})^({})", inner(), self.of(&EXPONENTS)),
            _ => format!("{1}({0})", inner(), self.of(&OUTER)),
        }
    }
}

libfuzzer_sys::fuzz_target!(
    // The library catches its own unwinding, which the default hook would turn into an abort.
    init: drop(std::panic::take_hook()),
    |bytes: &[u8]| {
        let mut choices = Choices(bytes.iter());
        let (operation, modulus) = (choices.below(8), choices.of(&MODULI));
        let limits = [choices.of(&LIMITS), choices.of(&LIMITS)];
        let text = choices.expression(modulus, 4);
        let Ok(problem) = jacint::Problem::parse(&text, Some("u")) else { return };
        let [Ok(from), Ok(to)] = limits.map(|limit| problem.parse_related(limit)) else { return };
        let (expression, start) = (&problem.expression, Instant::now());
        let mut options = Options::default();
        options.budget = Budget::with_timeout(ALLOWED);
        options.form = if operation == 2 { Form::Carlson } else { Form::Legendre };
        let failure = match operation {
            0..=2 => jacint::integrate(expression, "u", &options).err(),
            3 => jacint::integrate_between(expression, "u", &from, &to, &options).err(),
            4 => jacint::differentiate(expression, "k", 1, &options).err(),
            5 => jacint::simplify(expression, &options).err(),
            6 => jacint::series(expression, "u", &from, 4, &options).err(),
            _ => {
                let values = ["u", "a", "b", "k"].map(|name| (name, to.clone()));
                jacint::evaluate(&expression.substitute(&values), 20, &options).err()
            }
        };
        let case = format!("operation {operation} on {text} with {limits:?}");
        assert!(start.elapsed() < GRACE, "{case} took {:?}", start.elapsed());
        if let Some(error) = failure {
            assert_ne!(error.kind(), ErrorKind::Bug, "{case}: {error}");
        }
    }
);
