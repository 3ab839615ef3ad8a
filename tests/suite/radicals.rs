//! Square roots of cubics and quartics.

use crate::common::generate::Generator;
use crate::common::{
    assert_fails, between, compare_on_cells, effort, options, sample_values, snapshot, tree, value,
};
use jacint::{Answer, ErrorKind, Form, Verdict};

/// The antiderivative around a point, checked by quadrature wherever its conditions hold.
#[track_caller]
pub fn around(text: &str, point: &str) -> Answer {
    checked(text, point)
        .unwrap_or_else(|fault| panic!("{text}: {fault}"))
        .unwrap_or_else(|| panic!("{text} is not real at {point}"))
}

pub fn is_real_at(text: &str, point: &str) -> bool {
    value(&crate::common::sample(&tree(text), 0).substitute(&[("u", tree(point))]))
        .is_ok_and(|(_, imaginary)| imaginary == 0.0)
}

/// None if the integrand is not real there.
pub fn checked(text: &str, point: &str) -> Result<Option<Answer>, String> {
    let (mut options, integrand, centre) = (options(), tree(text), tree(point));
    options.near = sample_values(0)
        .into_iter()
        .chain([("u", centre.clone())])
        .map(|(name, value)| (name.to_owned(), value))
        .collect();
    let answer = match jacint::integrate(&integrand, "u", &options) {
        Err(error) if error.message().contains("not real in the regime") => return Ok(None),
        other => other.map_err(|error| error.to_string())?,
    };
    if answer.expression.to_string().contains('I') {
        return Err(format!("{} is not written real", answer.expression));
    }
    let edges = ["-7", "-4", "-2", "-1", "-1/3", "-1/500", "1/500", "1/3", "1", "2", "4", "7"]
        .map(|offset| centre.clone() + tree(offset) * tree("101/103"));
    match compare_on_cells(&integrand, &answer, &edges, 0)? {
        0 => Err(format!("the conditions of {} exclude the point", answer.expression)),
        _ => Ok(Some(answer)),
    }
}

#[test]
fn the_handbooks_sections() {
    let mut text = String::new();
    for line in include_str!("handbook_radicals.txt").lines().skip(1) {
        let [number, integrand, from, to, assumed] = line.split("; ").collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let answer =
            between(integrand, from, to, assumed).unwrap_or_else(|error| panic!("{line}: {error}"));
        let short = answer.expression.to_string().replace("Legendre", "");
        text += &format!(
            "[Byrd–Friedman {number}] {assumed}\n∫ {integrand} dx from {from} to {to}\n    = {short}\n"
        );
    }
    snapshot("radicals", &text);
}

#[test]
fn every_pattern_of_roots_and_every_interval() {
    for (integrand, points) in [
        ("u/sqrt((u+3)*(u-1)*(2-u))", &["-4", "3/2"][..]),
        ("u^2/sqrt((u+3)*(u+1)*(u-1)*(u-4))", &["-5", "0", "6"]),
        ("1/((u-5)^2*sqrt(u^3+2))", &["0", "7"]),
        ("u/sqrt(2+u-u^4)", &["0"]),
        ("u^2/sqrt((u^2+1)*(u^2+2*u+5))", &["0"]),
        ("1/((u^2+u+1)*sqrt(u^3-3*u+1))", &["0", "3"]),
        ("1/sqrt(u^4+u+1)", &["0"]),
        ("sqrt((a+b*u)/(c+u^2))", &["1"]),
        ("1/(1+sqrt(u)*sqrt(1+u^2))", &["1"]),
        ("1/((u^2+u+1)*sqrt(1-u^2))", &["0"]),
    ] {
        points.iter().for_each(|point| drop(around(integrand, point)));
    }
}

#[test]
fn an_even_quartic_is_passed_through_zero() {
    for integrand in [
        "1/sqrt(1-u^4)",
        "u^2/sqrt(1+u^4)",
        "sqrt((4+u^2)/(1+u^2))",
        "1/sqrt(1+u^6)",
        "1/((2+u^2)*sqrt((4-u^2)*(9-u^2)))",
    ] {
        let answer = around(integrand, "-1/5");
        let excluded = |point: &str| {
            answer.conditions.iter().any(|condition| {
                !crate::common::holds(&condition.substitute(&[("u", tree(point))]))
            })
        };
        assert!(!excluded("0") && !excluded("1/2"), "{integrand}");
    }
}

#[test]
fn what_is_elementary_comes_out_so() {
    for (integrand, point, expected) in [
        ("u/sqrt(u^4+1)", "1", "asinh(u^2)/2"),
        ("(1-u^2)/((1+u^2)*sqrt(1+u^4))", "0", "atan(u*sqrt(2)/sqrt(1+u^4))/sqrt(2)"),
        (
            "(1-k*u^2)/((1+k*u^2)*sqrt((1-u^2)*(1-k^2*u^2)))",
            "0",
            "atan(u*(1+k)/sqrt((1-u^2)*(1-k^2*u^2)))/(1+k)",
        ),
        ("u^2/sqrt(1-u^6)", "0", "asin(u^3)/3"),
    ] {
        assert_eq!(around(integrand, point).expression.to_string(), expected);
    }
    for integrand in ["(u+1)/((u-2)*sqrt(u^3+1))", "u/sqrt(u^4+10*u^2-96*u-71)"] {
        assert!(!around(integrand, "6").expression.to_string().contains("Legendre"), "{integrand}");
    }
}

#[test]
fn definite_integrals_have_their_known_values() {
    for (integrand, from, to, expected) in [
        ("1/sqrt(1-x^4)", "0", "1", "EllipticK(1/sqrt(2))/sqrt(2)"),
        ("1/sqrt(1+x^4)", "inf", "-inf", "-2*EllipticK(1/sqrt(2))"),
        ("x^(-3/4)/sqrt(1-x)", "0", "1", "2*sqrt(2)*EllipticK(1/sqrt(2))"),
        ("1/sqrt((x^2-1)*(1-k^2*x^2))", "1", "1/k", "EllipticK(sqrt(1-k^2))"),
        ("sqrt(1-x^2)", "-1", "1", "pi/2"),
        ("1/(1+x^2)", "-inf", "inf", "pi"),
        ("sqrt(x^2*(1-x^2))", "-1", "1", "2/3"),
    ] {
        assert_eq!(between(integrand, from, to, "0<k<1").unwrap().expression.to_string(), expected);
    }
    assert_fails(
        between("1/((x-1/2)*sqrt(1-x^4))", "0", "1", "0<1"),
        ErrorKind::Diverges,
        "x = 1/2",
    );
    assert_fails(between("x/sqrt(x^3+1)", "0", "inf", "0<1"), ErrorKind::Diverges, "inf");
    assert_fails(between("sqrt(x)/(1-x^3)^(3/2)", "0", "1", "0<1"), ErrorKind::Diverges, "x = 1");
}

#[test]
fn carlsons_form_has_the_same_value() {
    let mut symmetric = options();
    symmetric.form = Form::Carlson;
    for (integrand, from, to) in [
        ("1/sqrt(1+u^3)", "0", "inf"),
        ("u^2/((3+u)*sqrt(1-u^4))", "-1/2", "1"),
        ("u^2/sqrt((u^2+1)*(u^2+2*u+5))", "-3", "2"),
    ] {
        let [legendre, carlson] = [&options(), &symmetric].map(|options| {
            jacint::integrate_between(
                &tree(integrand),
                "u",
                &crate::common::limit(from),
                &crate::common::limit(to),
                options,
            )
            .unwrap()
            .expression
        });
        assert!(carlson.to_string().contains("RF(") && !carlson.to_string().contains("Legendre"));
        assert!(value(&(legendre - carlson)).unwrap().0.abs() < 1e-12);
    }
}

#[test]
fn refusals_name_their_cause() {
    let attempt = |text| jacint::integrate(&tree(text), "x", &options());
    assert_fails(attempt("1/sqrt(x^5+x+3)"), ErrorKind::Unsupported, "hyperelliptic");
    assert_fails(attempt("1/sqrt(-1-x^4)"), ErrorKind::Unsupported, "not real");
    assert!(jacint::parse("inf*x").is_err());
}

#[test]
fn claims_in_legendres_integrals_are_checked() {
    let verdict = |claim| {
        jacint::check(&tree("1/sqrt((1-x^2)*(1-x^2/4))"), &tree(claim), "x", &options()).unwrap()
    };
    let Verdict::ProvedWhere { conditions, .. } = verdict("LegendreF(asin(x),1/2)") else {
        panic!()
    };
    assert_eq!(conditions[0].to_string(), "-1 < x < 1");
    assert!(matches!(verdict("LegendreF(asin(x),1/3)"), Verdict::Wrong { .. }));
    let slope =
        jacint::differentiate(&tree("LegendreE(2*atan(x),1/2)"), "x", 1, &options()).unwrap();
    assert!(
        (jacint::evaluate_f64(&slope, &[("x", 1.0)]).unwrap().0 - 0.75f64.sqrt()).abs() < 1e-14
    );
}

#[test]
fn random_radicals_agree_with_quadrature() {
    const RADICANDS: [&str; 10] = [
        "(u-#)*(u+#)*(#-2*u)",
        "(u-#)*(u^2+u+#)",
        "#+#*u^3",
        "(#+u)*(#-u)*(u^2-u+#)",
        "#-#*u^2+u^4",
        "(u^2+#)*(u^2+u+#)",
        "u*(u-#)/((u+#)*(2*u-#))",
        "#+#*u-u^2",
        "u*(#+u^3)",
        "(#+u^2)/(#-u^2)",
    ];
    const FACTORS: [&str; 7] =
        ["1", "u", "u^2-#", "1/(u-#)", "1/(u+#)^2", "1/(u^2+#)", "u/(u^2+u+#)"];
    let (mut generator, mut compared, count) = (Generator::new(4), 0, 24 * effort());
    for _ in 0..count {
        let template = format!(
            "({})*({})^({})",
            generator.pick(&FACTORS),
            generator.pick(&RADICANDS),
            generator.pick(&["1/2", "-1/2", "-3/2"])
        );
        let text = generator.filled(&template, &["1", "2", "3", "5", "a", "b", "1/2"]);
        let point = generator.pick(&["-37/10", "-7/10", "1/7", "13/10", "61/10"]);
        if is_real_at(&text, point) {
            compared += usize::from(
                checked(&text, point)
                    .unwrap_or_else(|fault| panic!("{text} near {point}: {fault}"))
                    .is_some(),
            );
        }
    }
    assert!(compared > count / 3, "only {compared} cases were compared");
}
