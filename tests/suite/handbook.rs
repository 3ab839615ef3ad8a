//! The snapshots in `snapshots/`, laid out like Byrd and Friedman's handbook.

use std::collections::BTreeSet;

use crate::common::{integrate, options, snapshot, solved, tree};
use jacint::{Form, Verdict};

/// The handbook too leaves out the argument and the modulus.
fn entry(label: &str, integrand: &str, answer: &str) -> String {
    let label = if label.is_empty() { String::new() } else { format!("[{label}]\n") };
    format!("{label}∫ {integrand} du\n    = {answer}\n").replace("(u,k)", "")
}

fn cases() -> impl Iterator<Item = Vec<&'static str>> {
    include_str!("../data/handbook.txt")
        .lines()
        .skip(1)
        .map(|line| line.split(';').map(str::trim).collect())
}

#[test]
fn powers_of_the_twelve() {
    for (section, name) in
        (310..).zip(["sn", "ns", "cn", "nc", "dn", "nd", "sc", "cs", "sd", "ds", "cd", "dc"])
    {
        let entries = (1..=6)
            .map(|power| tree(&format!("{name}^{power}")).to_string())
            .map(|integrand| entry("", &integrand, &solved(&integrand)));
        snapshot(&format!("section_{section}_{name}"), &entries.collect::<String>());
    }
}

#[test]
fn families_and_the_papers_examples() {
    let (examples, families): (Vec<_>, Vec<_>) =
        cases().partition(|case| case[2].starts_with("Labahn"));
    for (name, cases) in [("families", families), ("labahn_humphries", examples)] {
        snapshot(
            name,
            &cases.iter().map(|case| entry(case[2], case[0], &solved(case[0]))).collect::<String>(),
        );
    }
}

#[test]
fn answers_differ_from_the_best_known_by_a_constant() {
    for case in cases().filter(|case| !case[1].is_empty()) {
        let difference = integrate(case[0]).unwrap().expression - tree(case[1]);
        let verdict = jacint::check(&tree("0"), &difference, "u", &options()).unwrap();
        assert!(matches!(verdict, Verdict::Proved), "{}: {verdict:?}", case[0]);
    }
}

fn in_carlsons_form(integrand: &str) -> String {
    let mut options = options();
    options.form = Form::Carlson;
    let answer = jacint::integrate(&tree(integrand), "u", &options).unwrap();
    assert!(
        answer.conditions.iter().any(|condition| condition.to_string() == "0 < u < EllipticK(k)")
    );
    assert_eq!(
        crate::common::compare_with_quadrature(&tree(integrand), &answer, 0),
        Ok(1),
        "{integrand}"
    );
    answer.expression.to_string()
}

#[test]
fn carlsons_table() {
    let rows = include_str!("../../rules/carlson.txt")
        .lines()
        .filter_map(|line| line.split_once(':'))
        .map(|row| row.0)
        .filter(|key| !key.starts_with('#') && key.contains(','));
    let mut entries = Vec::new();
    for row in rows {
        let m: Vec<&str> = row.split(',').collect();
        let orders: BTreeSet<[&str; 3]> =
            [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]
                .map(|order| order.map(|at| m[at]))
                .into();
        for exponents in orders {
            let powers = ["cs", "ds", "ns"]
                .iter()
                .zip(exponents)
                .filter(|pair| pair.1 != "0")
                .map(|(name, exponent)| format!("{name}^{exponent}"));
            let integrand = powers.collect::<Vec<_>>().join(" * ");
            entries.push(entry(&format!("row {row}"), &integrand, &in_carlsons_form(&integrand)));
        }
    }
    assert_eq!(entries.len(), 136);
    snapshot("carlson_table", &entries.concat());
}

#[test]
fn carlsons_form_outside_the_table() {
    for integrand in
        ["sn^10", "cs^8", "cs^4*ds^4*ns^2", "sn^12/(cn^4*dn^4)", "a*sn^2+b*nc^4+1", "(1+sn^2)^3"]
    {
        let answer = in_carlsons_form(integrand);
        assert!(answer.contains("RD(") && !answer.contains("RF("), "{answer}");
    }
    let answer = in_carlsons_form("1/(2+sn)^2");
    assert!(
        ["RF(", "RD(", "RJ("].iter().all(|name| answer.contains(name)) && !answer.contains("Pi("),
        "{answer}"
    );
}
