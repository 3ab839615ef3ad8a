//! Assumptions, the conditions that come back, and answers that are true as they stand.

use crate::common::{
    assert_fails, compare_with_quadrature, integrate, options, short, solved, tree,
};
use jacint::{Answer, Condition, Error, ErrorKind, Options, Verdict};

fn assuming(relations: &str) -> Options {
    let mut options = options();
    options.assume = vec![relations.parse().unwrap()];
    options
}

fn under(integrand: &str, options: &Options) -> Result<Answer, Error> {
    jacint::integrate(&tree(integrand), "u", options)
}

fn conditions(answer: &Answer) -> Vec<String> {
    answer.conditions.iter().map(Condition::to_string).collect()
}

#[test]
fn assumptions_choose_the_handbooks_case() {
    for (integrand, assumed, function) in [
        ("1/(1+a*cn)", "-1<a<1", "atan("),
        ("1/(1+a*cn)", "a^2<1", "atan("),
        ("1/(1+a*cn)", "a>1", "log(abs("),
        ("1/(a+b*sn)", "a>b>0, b>a*k, 0<k<1", "atan("),
        ("1/(a+b*sn)", "0<b<a*k, a>0, 0<k<1", "atanh("),
        ("cn/(1-a*sn^2)", "k^2<a<1", "atanh("),
    ] {
        let text = under(integrand, &assuming(assumed)).unwrap().expression.to_string();
        assert!(text.contains(function) && !text.contains("RC("), "{assumed}: {text}");
    }
}

#[test]
fn conditions_repeat_only_what_was_used() {
    let answer = under("1/(1+a*cn)", &assuming("-1<a<1, b>0")).unwrap();
    assert_eq!(conditions(&answer), ["-1 < a < 1", "0 < k < 1"]);
    assert_eq!(conditions(&under("1/(1+a*cn)", &assuming("a=1")).unwrap()), ["a = 1"]);
    assert_eq!(conditions(&integrate("abs(k)*cn*dn").unwrap()), ["k > 0"]);
    assert!(conditions(&integrate("sn(u+a)*sn(u)").unwrap()).contains(&"sn(a,k) != 0".to_owned()));
}

#[test]
fn a_point_chooses_the_regime_and_is_not_put_in() {
    let mut options = options();
    options.near = vec![("a".to_owned(), tree("-3"))];
    let answer = under("1/(1+a*cn)", &options).unwrap();
    assert_eq!(conditions(&answer), ["0 < k < 1", "a < -1"]);
    assert!(compare_with_quadrature(&tree("1/(1+a*cn)"), &answer, 2).unwrap() > 0);
}

#[test]
fn bad_assumptions_are_errors() {
    for assumed in ["a>1, a<0", "a>b>c>a", "a^2<0", "2<1", "a>I"] {
        assert_fails(under("sn", &assuming(assumed)), ErrorKind::Input, "assumption");
    }
    assert_fails("a+b".parse::<Condition>(), ErrorKind::Input, "not a relation");
    let mut options = assuming("a>1");
    options.near = vec![("a".to_owned(), tree("0"))];
    assert_fails(under("a*sn", &options), ErrorKind::Input, "near");
}

#[test]
fn relations_read_back() {
    for text in ["a > b >= 0 and integer(n)", "a < -1 or a > 1", "(a < 0 or b < 0) and c != 1"] {
        assert_eq!(text.parse::<Condition>().unwrap().to_string(), text);
    }
}

/// `solved` compares imaginary parts too, at constants on both sides of each boundary.
#[test]
fn one_formula_serves_every_sign() {
    for integrand in [
        "1/(1+a*cn)",
        "1/(a+dn)",
        "dn/(1-a*sn^2)",
        "cn*dn/(a+b*sn+c*sn^2)",
        "dn/(a+b*sn+sn^2)",
        "cn*dn/(a+sn+sn^3)",
    ] {
        solved(integrand);
        assert!(
            conditions(&integrate(integrand).unwrap())
                .iter()
                .all(|text| text.contains("!=") || text == "0 < k < 1")
        );
    }
}

#[test]
fn complex_shifts_and_coefficients_do_not_jump() {
    for integrand in [
        "ns(u+I,3/5)",
        "dc(u+I,k)",
        "1/(2+cn(I*u,I))",
        "dn/(1+(a+I)*sn^2)",
        "1/(u^2+I*u+1)",
        "exp(I*am)",
    ] {
        solved(integrand);
    }
    assert_eq!(short("abs(cn+I*sn)^2*dn"), "am");
}

#[test]
fn absolute_values_are_continuous() {
    assert_eq!(short("abs(2*sn-1)*cn*dn"), "(2*sn-1)*abs(2*sn-1)/4");
    assert_eq!(integrate("asin(sn)*cn*dn").unwrap().expression, tree("sn*asin(sn)+sqrt(1-sn^2)"));
    assert_eq!(short("cos(2*asin(k*sn))"), "2*epsilon-u");
    for integrand in ["abs(sn)", "sqrt(1-sn^2)", "abs(cn)*cn", "abs(sn*cn)", "abs(sin(2*u+1))"] {
        let answer = integrate(integrand).unwrap();
        let (mut total, step) = (0.0, 1e-3);
        let at = |expression: &jacint::Expr, u: f64| {
            jacint::evaluate_f64(expression, &[("u", u), ("k", 0.6)]).unwrap().0
        };
        let (function, start) = (tree(integrand), -7.3);
        for cell in 0..16_000 {
            total += step * at(&function, start + step * (f64::from(cell) + 0.5));
        }
        let difference = at(&answer.expression, start + 16.0) - at(&answer.expression, start);
        assert!((difference - total).abs() < 1e-4, "{integrand}: {difference} is not {total}");
    }
}

#[test]
fn shifted_products_are_in_theta_functions() {
    let text = solved("dn(u+a)*dn(u+b)");
    assert!(text.contains("log(Theta(u+b,k)/Theta(u+a,k))") && text.len() < 110, "{text}");
}

#[test]
fn a_hidden_zero_is_never_divided_by() {
    assert_eq!(short("cn*dn/(1+(log(4)-2*log(2))*sn)"), "sn");
    assert_fails(
        integrate("cn*dn/(1+(atan(1/2)+atan(1/3)-pi/4)*sn)"),
        ErrorKind::Unsupported,
        "told from zero",
    );
}

#[test]
fn other_operations_state_their_conditions() {
    let simplest = jacint::simplify_with_conditions(&tree("sqrt(dn^2)"), &options()).unwrap();
    assert_eq!(
        (simplest.expression.clone(), conditions(&simplest)),
        (tree("dn"), vec!["0 < k < 1".to_owned()])
    );
    let series =
        jacint::series_with_conditions(&tree("sqrt(cn)"), "u", &tree("K"), 1, &options()).unwrap();
    assert_eq!(series.expression, tree("(1-k^2)^(1/4)*sqrt(K-u)"));
    assert!(conditions(&series).contains(&"u < EllipticK(k)".to_owned()));
    let slope = jacint::differentiate_with_conditions(&tree("abs(a)*sn"), "u", 1, &assuming("a<0"))
        .unwrap();
    assert_eq!(conditions(&slope), ["a < 0"]);
}

#[test]
fn a_claim_is_proved_only_where_its_cuts_are_found() {
    let verdict =
        |integrand, claim| jacint::check(&tree(integrand), &tree(claim), "u", &options()).unwrap();
    for (integrand, claim, place) in [
        ("dn(u/10,k)", "10*atan(sc(u/10,k))", "u = 10*EllipticK(k)"),
        ("dn", "am+atan(u-20)+atan(1/(u-20))", "u = 20"),
    ] {
        assert!(
            matches!(verdict(integrand, claim), Verdict::Local { fails_at, .. } if fails_at.as_deref() == Some(place)),
            "{claim}"
        );
    }
    assert!(matches!(
        verdict("dn", "am+atan(exp(u)-u^40)+atan(1/(exp(u)-u^40))"),
        Verdict::Local { .. } | Verdict::MayJump
    ));
    assert!(matches!(verdict("cn", "atan(k*sd)/k"), Verdict::Proved));
}

#[test]
fn a_pole_at_a_multiple_of_k_is_found_between_any_limits() {
    for integrand in ["ds", "ds/(a+b*nc)", "1/(1-cn+a*sn)"] {
        let result = jacint::integrate_between(
            &tree(integrand),
            "u",
            &tree("-1/3"),
            &tree("1/3"),
            &options(),
        );
        assert_fails(result, ErrorKind::Diverges, "u = 0");
    }
}
