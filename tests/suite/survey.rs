//! Random requests over the whole grammar: none may fail inside or overrun, and none may be false.
//!
//! `JACINT_PROBLEMS` sets how many are run, and `JACINT_COMPARE_EVERY` how few of them are compared
//! with numbers.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use jacint::protocol::{Operation, Request, Solution};
use jacint::{Budget, Condition, ErrorKind, Expr, Problem, Verdict};
use serde_json::json;

use crate::common::generate::Generator;
use crate::common::probe::{BRIEFLY, Compared, Probe};
use crate::common::{effort, grammar, tree};

const TIME_LIMIT: Duration = Duration::from_secs(10);

fn setting(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.parse().ok()
}

struct Case {
    request: Request,
    problem: Problem,
    generator: Generator,
    quadrature_time: Duration,
}

impl Case {
    /// After a shift by a complex period the twelve are real or imaginary only up to rounding, which
    /// then picks the side of any cut that they lie on. So it is with a product of imaginary surds.
    fn is_on_a_cut_by_rounding(&self, probe: &Probe) -> bool {
        let at = |u: Expr| {
            jacint::evaluate_f64(&probe.with("u", u).put(&self.problem.expression), &[]).ok()
        };
        let jumps = |u: &Expr| {
            let [above, below] = ["I/10^7", "-I/10^7"].map(|offset| at(u.clone() + tree(offset)));
            above
                .zip(below)
                .is_none_or(|(above, below)| (above.0 - below.0).hypot(above.1 - below.1) > 1e-4)
        };
        let (text, centre) = (&self.request.expr, self.request.about.as_deref().map(tree));
        let has_large_modulus = || {
            let shift = text.split_once("(u+EllipticK").and_then(|(_, rest)| rest.split_once(','));
            let shift = shift.map(|(period, _)| tree(&format!("EllipticK{period}")));
            shift.iter().chain(&centre).any(|period| {
                jacint::evaluate_f64(&probe.put(period), &[])
                    .is_ok_and(|(_, imaginary)| imaginary != 0.0)
            })
        };
        let origin = centre.clone().unwrap_or_else(|| Expr::integer(0));
        let has_imaginary_surd = text.contains("sqrt(-2)")
            || (text.contains("sqrt(a)") && probe.meets(&["a<0".parse().unwrap()]));
        (text.contains("I*EllipticK") || has_imaginary_surd || has_large_modulus())
            && ["u", "1/1000", "1/9", "7/10", "-1/2", "3/2", "-5/2", "4"]
                .iter()
                .any(|u| jumps(&probe.put(&(origin.clone() + tree(u)))))
    }

    /// Up to three probes that meet the conditions. The first tries are at the `near` values.
    fn probes(&mut self, conditions: &[Condition]) -> Vec<Probe> {
        let mut probe = |turn: usize| {
            let given = self.request.near.iter().filter(|_| turn < 4);
            given.fold(Probe::random(&mut self.generator), |probe, (name, value)| {
                probe.with(name, tree(value))
            })
        };
        let mut probes: Vec<Probe> =
            (0..40).map(&mut probe).filter(|probe| probe.meets(conditions)).take(3).collect();
        // In doubles sin(pi) is not zero, which a step or a root around it shows.
        probes.retain(|probe| {
            !self.is_on_a_cut_by_rounding(probe) && !self.request.expr.contains("(sin(pi))")
        });
        probes
    }

    fn compare(&mut self, solution: &Solution) -> Compared {
        let (answer, conditions) = (solution.outcome.expression().unwrap(), &solution.conditions);
        let (given, variable) = (self.problem.expression.clone(), self.problem.variable().unwrap());
        let mut compared = 0;
        for (probe, width) in self.probes(conditions).iter().zip([300, 7_000, 2_000]) {
            let moved = |tree_at: &Expr, step: &str| {
                tree_at.substitute(&[(&variable, Expr::symbol(&variable) + tree(step))])
            };
            compared += match (self.request.op, &self.problem.limits) {
                (Operation::Integrate, Some(limits)) => probe
                    .quadrature(&given, limits, self.quadrature_time)
                    .map_or(Ok(0), |wanted| probe.compare(answer, wanted, 1e-5))?,
                (Operation::Integrate, None) => {
                    probe.along(&given, answer, conditions, width)?
                        + probe.along(&given, answer, conditions, 40)?
                }
                (Operation::Diff, _) => {
                    let slope = |step: &str| {
                        (moved(&given, step) - moved(&given, &format!("-{step}")))
                            / (tree(step) * Expr::integer(2))
                    };
                    probe
                        .equal(&slope("10^-4"), answer, 1e-5)
                        .or_else(|_| probe.equal(&slope("10^-12"), answer, 1e-5))?
                }
                (Operation::Series, _) => self.compare_series(probe, answer, conditions)?,
                _ => probe.equal(&given, answer, 1e-8)?,
            };
        }
        if self.request.op == Operation::Integrate
            && self.problem.limits.is_none()
            && compared > 0
            && self.generator.below(8) == 0
        {
            self.judge_claims(answer, conditions)?;
        }
        Ok(compared)
    }

    /// So close to the point, a wrong term of degree below 3 is far larger than what is left out.
    fn compare_series(&self, probe: &Probe, series: &Expr, conditions: &[Condition]) -> Compared {
        let (variable, point) = (
            self.problem.variable().unwrap(),
            probe.put(&tree(self.request.about.as_ref().unwrap())),
        );
        let mut compared = 0;
        for step in ["10^-12", "-10^-12"] {
            // About k = 1 the coefficients grow as powers of cosh u.
            let probe = probe
                .with("u", probe.put(&tree("u/4")))
                .with(&variable, point.clone() + tree(step));
            let excess = (self.problem.expression.clone() - series.clone()) * tree("10^24");
            if probe.meets(conditions)
                && jacint::evaluate_f64(&probe.put(&self.problem.expression), &[]).is_ok()
            {
                // Later coefficients may be huge, which a shorter step shows.
                let closer = |digits: i64| {
                    let scale = Expr::integer(10).pow(Expr::integer(digits));
                    probe.with(&variable, point.clone() + tree(step) / scale.clone()).compare(
                        &(excess.clone() * scale.clone() * scale),
                        (0.0, 0.0),
                        1e-2,
                    )
                };
                compared += closer(0)
                    .or_else(|_| closer(8))
                    .or_else(|_| closer(24))
                    .or_else(|_| closer(72))
                    .or_else(|_| closer(216))?;
            }
        }
        Ok(compared)
    }

    /// `check` must not call a spoiled answer proved, nor find a residual in the answer itself.
    fn judge_claims(&self, answer: &Expr, conditions: &[Condition]) -> Compared {
        let mut options = self.request.options_for(&self.problem).unwrap();
        options.assume = conditions
            .iter()
            .filter(|condition| !matches!(condition, Condition::Other(_)))
            .cloned()
            .collect();
        options.budget = Budget::with_timeout(Duration::from_millis(200));
        let verdict = |claim: Expr| jacint::check(&self.problem.expression, &claim, "u", &options);
        match [answer.clone(), answer.clone() + tree("u/7")].map(verdict) {
            [Err(error), _] | [_, Err(error)] if error.kind() == ErrorKind::Bug => {
                Err(format!("check: {error}"))
            }
            [Ok(Verdict::Wrong { residual, .. }), _] => {
                Err(format!("check finds the residual {residual}"))
            }
            [_, Ok(Verdict::Proved | Verdict::ProvedWhere { .. })] => {
                Err("check proves a spoiled claim".to_owned())
            }
            _ => Ok(1),
        }
    }

    /// Quadrature must not converge in the regime that was asked for, with a modulus below 1 unless
    /// that says otherwise.
    fn confirm_divergence(&mut self) -> Compared {
        let mut conditions = self.request.options_for(&self.problem).unwrap().assume;
        conditions.retain(|condition| !condition.to_string().contains('u'));
        let is_given = |name: &str| self.request.near.iter().any(|(given, _)| given == name);
        if !is_given("k") && !self.request.assume.iter().any(|text| text.contains('k')) {
            conditions.push("0<k<1".parse().unwrap());
        }
        if self.request.expr.contains("a*k") && !(is_given("a") && is_given("k")) {
            conditions.push("a^2*k^2<1".parse().unwrap());
        }
        // At n = 0 a sine takes the whole integrand away.
        conditions.push("n!=0".parse().unwrap());
        let probes = self.probes(&conditions);
        let near = |probe: &Probe| {
            self.request
                .near
                .iter()
                .fold(probe.clone(), |probe, (name, value)| probe.with(name, tree(value)))
        };
        let limits = self.problem.limits.as_ref().unwrap();
        match probes.iter().map(near).find_map(|probe| {
            // Mirrored poles cancel at every node, which gives a zero.
            let value = probe.quadrature(&self.problem.expression, limits, BRIEFLY);
            value
                .filter(|(real, imaginary)| real.hypot(*imaginary) > 1e-12)
                .map(|value| (probe, value))
        }) {
            Some((probe, value)) => {
                Err(format!("diverges, but quadrature gives {value:?} at {:?}", probe.0))
            }
            None => Ok(probes.len()),
        }
    }
}

fn described(request: &Request) -> String {
    let near: BTreeMap<_, _> = request.near.iter().cloned().collect();
    let op = format!("{:?}", request.op);
    json!({"op": op, "expr": request.expr, "var": request.var, "from": request.from, "to": request.to,
        "about": request.about, "order": request.order, "assume": request.assume, "near": near}).to_string()
}

struct Report {
    kind: String,
    status: &'static str,
    elapsed: Duration,
    compared: Compared,
}

/// Solves a request and, with a seed for the probes, compares what it gave with numbers.
fn run(mut request: Request, seed: Option<u64>, quadrature_time: Duration) -> Option<Report> {
    request.options.budget = Budget::with_timeout(TIME_LIMIT);
    let problem = request.problem().ok()?;
    let start = Instant::now();
    let solution = request.solve_with_conditions(&problem);
    let elapsed = start.elapsed();
    let kind =
        if problem.limits.is_some() { "Definite".to_owned() } else { format!("{:?}", request.op) };
    let status = solution.as_ref().map_or_else(|error| error.kind().status(), |_| "ok");
    let mut case =
        Case { request, problem, generator: Generator::new(seed.unwrap_or(0)), quadrature_time };
    let compared = match &solution {
        _ if elapsed >= TIME_LIMIT => Err("overran".to_owned()),
        Err(error) if error.kind() == ErrorKind::Bug => Err(error.to_string()),
        _ if seed.is_none() => Ok(0),
        Err(error) if error.kind() == ErrorKind::Diverges => case.confirm_divergence(),
        Err(_) => Ok(0),
        Ok(solution) => case.compare(solution),
    };
    Some(Report { kind, status, elapsed, compared })
}

#[test]
fn no_request_fails_inside_or_is_answered_falsely() {
    let problems = setting("JACINT_PROBLEMS").unwrap_or(40 * effort());
    let every = setting("JACINT_COMPARE_EVERY").unwrap_or(1);
    let (mut generator, mut tally, mut faults) =
        (Generator::new(18), BTreeMap::<String, usize>::new(), 0);
    for number in 0..problems {
        let request = grammar::request(&mut generator);
        let seed = (number % every == 0).then_some(number as u64);
        let Some(report) = run(request.clone(), seed, BRIEFLY) else {
            continue;
        };
        let mut count = |name: &str, is_one: bool| {
            *tally.entry(name.to_owned()).or_default() += usize::from(is_one)
        };
        count(&format!("{} {}", report.kind, report.status), true);
        count("compared", report.compared.as_ref().is_ok_and(|&comparisons| comparisons > 0));
        count("over a second", report.elapsed.as_secs() > 0);
        if report.elapsed.as_secs() > 0 {
            println!("SLOW {} {}", report.elapsed.as_millis(), described(&request));
        }

        if let Err(fault) = report.compared {
            println!("FAULT {}\t{fault}", described(&request));
            faults += 1;
        }
    }
    println!("{tally:?}");
    assert_eq!(faults, 0);
    assert!(tally["compared"] * every * 3 > problems, "{tally:?}");
}

#[test]
fn hard_cases_are_right_or_refused() {
    for line in
        include_str!("survey.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let fields: Vec<&str> = line.split(';').map(str::trim).collect();
        let mut request = Request::default();
        (request.expr, request.var) = (fields[1].to_owned(), Some("u".to_owned()));
        for option in &fields[2..] {
            match (*option, option.split_once("..")) {
                (_, Some((from, to))) => {
                    (request.from, request.to) = (Some(from.to_owned()), Some(to.to_owned()))
                }
                ("diff", _) => request.op = Operation::Diff,
                ("simplify", _) => request.op = Operation::Simplify,
                _ if let Some((name, value)) = option.split_once(" near ") => {
                    request.near.push((name.to_owned(), value.to_owned()))
                }
                _ if let Some(point) = option.strip_prefix("about ") => {
                    (request.op, request.about, request.order) =
                        (Operation::Series, Some(point.to_owned()), Some(3))
                }
                _ => request.assume.push((*option).to_owned()),
            }
        }
        let report = run(request, Some(1), TIME_LIMIT).expect(line);
        assert_eq!(report.status, fields[0], "{line}");
        let comparisons = report.compared.unwrap_or_else(|fault| panic!("{line}: {fault}"));
        assert!(comparisons > 0 || report.status != "ok" || line.contains("I*EllipticK"), "{line}");
    }
}

#[test]
fn the_sign_of_an_amplitudes_constant_is_a_condition() {
    let integrand = tree("sqrt(1+dn(u,a*k))*sn(u,a*k)*dn(u,a*k)");
    let answer = jacint::integrate(&integrand, "u", &Default::default()).unwrap();
    let compared = ["1/2", "-1/2"].map(|k| {
        let probe = Probe(vec![("u", tree("1/5")), ("a", tree("1/3")), ("k", tree(k))]);
        probe.along(&integrand, &answer.expression, &answer.conditions, 300).unwrap()
    });
    assert_eq!(compared[0], 1);
}

#[test]
fn the_audit_sees_through_a_hidden_zero() {
    for text in ["sign(sin(pi))", "asin(sin(pi))", "sqrt(sin(pi))"] {
        let [integrand, from, to] = [text, "-3", "3"].map(tree);
        let answer = jacint::integrate_between(&integrand, "u", &from, &to, &Default::default());
        assert_eq!(answer.unwrap().expression, Expr::integer(0));
    }
}

#[test]
fn a_leap_that_an_imaginary_surd_brings_is_left_out() {
    let mut options = jacint::Options::default();
    options.assume.push("a<0".parse().unwrap());
    for (text, leap) in
        [("atan(sqrt(a)*u)", "1/2"), ("sqrt(sqrt(a)*u-1)", "0"), ("log(sqrt(-2)*(u-1)-u)", "1")]
    {
        let answer = jacint::integrate(&tree(text), "u", &options).unwrap();
        let holds_at = |u| Probe(vec![("u", tree(u)), ("a", tree("-4"))]).meets(&answer.conditions);
        assert!(!holds_at(leap) && holds_at("1/5"), "{text}: {:?}", answer.conditions);
    }
}

#[test]
fn each_leap_of_an_angle_is_left_out() {
    for text in [
        "u*atan2(1,1/u)",
        "u*atan2(1/u,1)",
        "sin(u)*atan2(1,cot(u))",
        "sin(u)*atan2(sin(u)^2,sin(u))",
    ] {
        let answer = jacint::integrate(&tree(text), "u", &Default::default()).unwrap();
        let holds_at = |u| Probe(vec![("u", tree(u))]).meets(&answer.conditions);
        assert!(!holds_at("0") && holds_at("1/5"), "{text}: {:?}", answer.conditions);
    }
}
