//! Seeded random integrands, checked against quadrature over several periods.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::common::generate::Generator;
use crate::common::{
    compare_with_quadrature, effort, holds, integrate, options, sample, sample_values, simplified,
    tree, value,
};
use jacint::{ErrorKind, Expr};

/// Counts outcomes, and fails at the end with every fault.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<String, usize>,
    faults: Vec<String>,
}

impl Tally {
    fn record(&mut self, input: &str, outcome: Result<String, String>) {
        let outcome = outcome.unwrap_or_else(|fault| {
            self.faults.push(format!("{input}\n    {fault}"));
            "FAULT".to_owned()
        });
        *self.counts.entry(outcome).or_default() += 1;
    }

    fn finish(self, least_checked: usize) {
        println!("{:#?}", self.counts);
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        let checked: usize = self
            .counts
            .iter()
            .filter(|(outcome, _)| outcome.ends_with("checked"))
            .map(|(_, count)| count)
            .sum();
        assert!(checked >= least_checked, "only {checked} cases were compared");
    }
}

fn is_zero_denominator(error: &jacint::Error) -> bool {
    error.kind() == ErrorKind::Input && error.message().contains("identically zero")
}

#[test]
fn antiderivatives_are_continuous() {
    let (mut generator, mut tally, count) = (Generator::new(1), Tally::default(), 50 * effort());
    for case in 0..count {
        let ((kind, text), start) = (generator.any(), Instant::now());
        let answer = integrate(&text);
        if start.elapsed().as_millis() > 100 {
            println!("slow: {:?} {text}", start.elapsed());
        }
        let outcome = match answer {
            Ok(answer) if tree(&answer.expression.to_string()) != answer.expression => {
                Err("the answer does not parse back".to_owned())
            }
            Ok(answer) => compare_with_quadrature(&tree(&text), &answer, case).map(|cells| {
                format!("{kind}: {}", if cells > 0 { "checked" } else { "no cell to compare" })
            }),
            Err(error) if is_zero_denominator(&error) => Ok("zero denominator".to_owned()),
            Err(error) => Err(error.to_string()),
        };
        tally.record(&text, outcome);
    }
    tally.finish(count * 3 / 4);
}

#[test]
fn integration_undoes_differentiation() {
    let (mut generator, mut compared) = (Generator::new(2), 0);
    for _ in 0..40 * effort() {
        generator.choose_modulus();
        let original = tree(&generator.mixed());
        let derivative = match jacint::differentiate(&original, "u", 1, &options()) {
            Err(error) if is_zero_denominator(&error) => continue,
            other => other.unwrap_or_else(|error| panic!("{original}: {error}")),
        };
        let answer = jacint::integrate(&derivative, "u", &options())
            .unwrap_or_else(|error| panic!("{original}: {error}"));
        let difference = tree(&simplified(&(answer.expression - original.clone())));
        assert_eq!(difference.substitute(&[("u", tree("w"))]), difference, "{original}");
        compared += 1;
    }
    assert!(compared >= 35 * effort(), "only {compared} cases were compared");
}

#[test]
fn definite_integrals_agree_with_quadrature() {
    let (mut generator, mut tally, count) = (Generator::new(3), Tally::default(), 30 * effort());
    for case in 0..count {
        let (modulus, kind) = (generator.choose_modulus(), generator.below(3));
        let text = [Generator::single, Generator::mixed, Generator::powers][kind](&mut generator);
        let unit = if ["2", "5/4", "1"].contains(&modulus) || generator.below(3) == 0 {
            "1/3".to_owned()
        } else {
            format!("EllipticK({modulus})/2")
        };
        let (first, length) =
            (generator.below(17) as i64 - 8, generator.pick(&[1, 1, 2, 2, 3, 4, 9, -1, -2]));
        let ends = [first, first + length].map(|count| tree(&format!("({count})*{unit}")));
        let start = Instant::now();
        let outcome = compare_definite(&tree(&text), &ends, case);
        if start.elapsed().as_millis() > 1000 {
            println!("slow: {:?} {text} from {} to {}", start.elapsed(), ends[0], ends[1]);
        }
        tally
            .record(&format!("{text} from {} to {}", ends[0], ends[1]), outcome.map(str::to_owned));
    }
    tally.finish(count / 4);
}

fn compare_definite(
    integrand: &Expr,
    [from, to]: &[Expr; 2],
    case: usize,
) -> Result<&'static str, String> {
    // Beside a removable singularity, machine arithmetic loses its digits, so the ends are shaved.
    let near = |end: &Expr, other: &Expr, part: &str| {
        sample(&(end.clone() + (other.clone() - end.clone()) * tree(part)), case)
    };
    let numeric = |part| {
        jacint::quadrature(
            &sample(&jacint::simplify(integrand, &options())?, case),
            "u",
            &near(from, to, part),
            &near(to, from, part),
            &options(),
        )
    };
    match (jacint::integrate_between(integrand, "u", from, to, &options()), numeric("0")) {
        (Err(error), _) if is_zero_denominator(&error) => Ok("zero denominator"),
        (Err(error), Ok(estimate))
            if error.kind() == ErrorKind::Diverges && estimate.error < 1e-9 =>
        {
            Err(format!("{error}, but quadrature gives {estimate:?}"))
        }
        (Err(error), _) if error.kind() == ErrorKind::Diverges => Ok("diverges"),
        (Err(error), Err(_)) if error.message().contains("could not be decided") => {
            Ok("undecided, and no quadrature")
        }
        (Err(error), _) => Err(error.to_string()),
        (Ok(answer), _)
            if !answer
                .conditions
                .iter()
                .all(|condition| holds(&condition.substitute(&sample_values(case)))) =>
        {
            Ok("its condition fails at the sample")
        }
        (Ok(answer), estimate) => {
            let (estimate, slack) = estimate
                .map(|estimate| (estimate, 1e-8))
                .or_else(|_| numeric("1/10^4").map(|estimate| (estimate, 2e-2)))
                .map_err(|error| format!("{}, but {error}", answer.expression))?;
            let (re, im) =
                value(&sample(&answer.expression, case)).map_err(|error| error.to_string())?;
            let tolerance = 1e3 * estimate.error + slack * (1.0 + re.abs());
            let is_real = (im - estimate.imaginary).abs() < tolerance;
            if (re - estimate.real).abs() < tolerance && is_real {
                Ok("checked")
            } else {
                Err(format!("{re}+{im}i, but quadrature gives {estimate:?}"))
            }
        }
    }
}
