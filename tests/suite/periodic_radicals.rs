//! Roots of circular, hyperbolic and Jacobi expressions, and cube and fourth roots.

use crate::common::generate::Generator;
use crate::common::{assert_fails, between, effort, integrate, snapshot, solved, tree, value};
use crate::radicals::{around, checked, is_real_at};
use jacint::ErrorKind;

#[test]
fn an_amplitude_runs_on_through_every_period() {
    assert_eq!(solved("1/sqrt(1-k^2*sin(u)^2)"), "LegendreF(u,k)");
    for integrand in [
        "sqrt(1+cos(u)^2)",
        "sqrt(3+2*cos(u))/(2+sin(u))",
        "1/sqrt(4+sin(u)+2*cos(u))",
        "sqrt(3+sin(u)*cos(u))",
        "sqrt(5-4*cos(u)+cos(2*u))",
        "1/sqrt(cosh(u))",
        "sqrt(2+sn^2)",
        "cos(u)^3/(2+sec(u)^2)^(5/2)",
    ] {
        let text = solved(integrand);
        assert!(!text.contains("floor") && !text.contains('I'), "{text}");
    }
}

#[test]
fn one_formula_serves_every_recurring_interval() {
    for (integrand, point, period) in [
        ("sqrt(sin(u))", "1", "2*pi"),
        ("1/sqrt(1-2*sec(u))", "3", "2*pi"),
        ("sin(u)*sqrt(tan(u))", "1", "pi"),
        ("sqrt(1+sec(u))*cos(u)", "0", "2*pi"),
    ] {
        let answer = around(integrand, point);
        let edges = ["-1/10", "1/10"].map(|offset| tree(&format!("{point}+{offset}-3*{period}")));
        assert_eq!(
            crate::common::compare_on_cells(&tree(integrand), &answer, &edges, 0),
            Ok(1),
            "{integrand}"
        );
    }
}

#[test]
fn a_corner_of_the_integrand_is_crossed_by_a_step() {
    let antiderivative = integrate("sqrt(1+cos(u))").unwrap().expression;
    let [low, high] = ["0", "4*pi"].map(|end| antiderivative.substitute(&[("u", tree(end))]));
    assert!((value(&(high - low)).unwrap().0 - 8.0 * 2f64.sqrt()).abs() < 1e-12);
    assert!(solved("sqrt(1+cn)").contains("floor"));
}

#[test]
fn definite_integrals_are_complete_where_the_handbooks_are() {
    let mut text = String::new();
    for (integrand, from, to, assumed) in [
        ("1/sqrt(cos(x)-cos(t))", "0", "t", "0<t<pi"),
        ("1/sqrt(1-k^2*sin(x)^2)", "0", "2*pi", "0<k<1"),
        ("sqrt(1+cos(x)^2)", "0", "40", "0<1"),
        ("sqrt(a+b*cos(x))", "0", "u", "b>a>0, 0<u<acos(-a/b)"),
        ("1/sqrt(a+b*sinh(x))", "-asinh(a/b)", "u", "a>0, b>0, u>0"),
        ("cos(x)/sqrt(a^2+r^2+z^2-2*a*r*cos(x))", "0", "2*pi", "a>0, r>0, z>0"),
        ("sqrt(sin(x))", "0", "pi", "0<1"),
        ("1/(1-x^2)^(1/4)", "-1", "1", "0<1"),
    ] {
        let answer = between(integrand, from, to, assumed)
            .unwrap_or_else(|error| panic!("{integrand}: {error}"));
        text += &format!("∫ {integrand} dx from {from} to {to}\n    = {}\n", answer.expression);
    }
    snapshot("periodic_radicals", &text);
    assert_fails(
        between("tan(x)^2*sqrt(2-sin(x)^2)", "0", "2", "0<1"),
        ErrorKind::Diverges,
        "pi/2",
    );
}

#[test]
fn higher_roots_are_brought_to_an_elliptic_curve() {
    for integrand in [
        "(a+b*u^2)^(1/4)",
        "1/(a+b*u^2)^(1/3)",
        "u^2/(a+b*u^4)^(5/4)",
        "u/(a+b*u^4)^(3/4)",
        "(1+u+u^2)^(3/4)",
        "u^2*(2+u^2)^(1/6)",
        "sqrt(u)/(1+u^2)^(5/4)",
        "sec(u)^2/(1+sec(u))^(1/3)",
    ] {
        assert!(
            around(integrand, "1/2").expression.to_string().contains("Legendre"),
            "{integrand}"
        );
    }
    assert_fails(integrate("sqrt(2+cn)"), ErrorKind::Unsupported, "hyperelliptic");
}

#[test]
fn random_periodic_radicals_agree_with_quadrature() {
    const RADICANDS: [&str; 9] = [
        "#+#*cos(u)",
        "#+#*sin(u)^2",
        "#+#*sec(u)",
        "#*tan(u)",
        "#+#*tan(u)^2",
        "#+sin(u)+#*cos(u)",
        "cos(u)*(#+cos(u))",
        "#+cos(u)+cos(2*u)",
        "#+#*csc(u)^2",
    ];
    const FACTORS: [&str; 5] = ["1", "sin(u)", "cos(u)^2", "1/(7+cos(u))", "tan(u)"];
    let (mut generator, mut compared, count) = (Generator::new(5), 0, 16 * effort());
    for _ in 0..count {
        let template = format!(
            "({})*({})^({})",
            generator.pick(&FACTORS),
            generator.pick(&RADICANDS),
            generator.pick(&["1/2", "-1/2"])
        );
        let (text, point) = (
            generator.filled(&template, &["2", "3", "5", "a", "b", "(-1/2)"]),
            generator.pick(&["-37/10", "-7/10", "1/7", "13/10"]),
        );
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
