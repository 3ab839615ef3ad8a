//! Values, derivatives and identities.

use crate::common::{assert_fails, options, simplified, tree};
use jacint::{Error, ErrorKind};

fn evaluate(text: &str, digits: u32) -> Result<String, Error> {
    jacint::evaluate(&tree(text), digits, &options())
}

#[test]
fn values_agree_with_mpmath() {
    for (text, expected) in
        include_str!("../data/values.txt").lines().skip(1).filter_map(|line| line.split_once(';'))
    {
        let relative = |found: String| {
            jacint::evaluate_f64(
                &tree(&evaluate(&format!("1/10^60+abs(({found})/({expected})-1)"), 3).unwrap()),
                &[],
            )
            .unwrap()
            .0
        };
        assert!(relative(evaluate(text, 40).unwrap()) < 1e-39, "{text}");
        let (re, im) = jacint::evaluate_f64(&tree(text), &[]).unwrap();
        assert!(relative(format!("{re:e}+({im:e})*I")) < 1e-6, "{text} in double precision");
    }
}

#[test]
fn cancellation_costs_no_digit() {
    assert_eq!(evaluate("(cos(1/10^50)-1)*10^100+1", 15).unwrap(), "0.5");
    assert_eq!(evaluate("1-cn(1/10^40,1/2)", 15).unwrap(), "5e-81");
    assert_eq!(evaluate("sn(3,1/2)^2+cn(3,1/2)^2-1", 15).unwrap(), "0");
    assert_eq!(evaluate("cn(EllipticK(1/2),1/2)", 15).unwrap(), "0");
    assert_eq!(evaluate("3/2-I/500", 15).unwrap(), "1.5-2e-3*I");
    assert_eq!(evaluate("0.99996", 4).unwrap(), "1");
}

#[test]
fn complex_arguments_follow_the_straight_path() {
    // At k = 0 and k = 1 both are elementary.
    assert_eq!(evaluate("am(7+I,0)", 12).unwrap(), "7+1*I");
    assert_eq!(
        evaluate("Pi(1+I/2,1,1)", 12).unwrap(),
        evaluate("(1+I/2)/2+sinh(2+I)/4", 12).unwrap()
    );
}

#[test]
fn poles_and_missing_values_are_errors() {
    for text in [
        "ns(0,1/2)",
        "sc(EllipticK(1/2),1/2)",
        "sn(I*EllipticK(sqrt(3)/2),1/2)",
        "EllipticK(1)",
        "1/sin(pi)",
    ] {
        assert_fails(evaluate(text, 15), ErrorKind::Input, "pole");
    }
    assert_fails(evaluate("sn(u,k)", 15), ErrorKind::Input, "u, k");
}

#[test]
fn derivatives() {
    let diff = |text, variable, order| {
        jacint::differentiate(&tree(text), variable, order, &options())
            .unwrap()
            .to_string()
            .replace("(u,k)", "")
    };
    assert_eq!(diff("sc", "u", 1), "nc*dc");
    assert_eq!(diff("sn", "u", 2), "sn*(2*k^2*sn^2-k^2-1)");
    assert_eq!(diff("EllipticE(k)", "k", 1), "(EllipticE(k)-EllipticK(k))/k");
    // Legendre's equation for K, and the symmetry of mixed derivatives.
    assert_eq!(
        simplified(&tree(&format!(
            "k*(1-k^2)*({})+(1-3*k^2)*({})-k*K",
            diff("K", "k", 2),
            diff("K", "k", 1)
        ))),
        "0"
    );
    let mixed = |first, second| {
        jacint::differentiate(
            &jacint::differentiate(&tree("Pi(u,a,k)*cd"), first, 1, &options()).unwrap(),
            second,
            1,
            &options(),
        )
        .unwrap()
    };
    assert_eq!(simplified(&(mixed("u", "k") - mixed("k", "u"))), "0");
}

#[test]
fn identities() {
    for (text, expected) in [
        ("(1-dn^2)/(1-cn^2)", "k^2"),
        ("sn(u+K)", "cd"),
        ("sn(u-K)", "-cd"),
        ("cn(u+I*K')", "-I*ds/k"),
        ("dn(K/2,k)", "(1-k^2)^(1/4)"),
        ("sn(K/2)^2", "1/(1+sqrt(1-k^2))"),
        ("E(u+2K)-E(u)", "2*EllipticE(k)"),
        ("sn(I*u,k')", "I*sc"),
        ("sn(k*u,1/k)", "k*sn"),
        ("dn(k'*u,I*k/k')", "nd"),
        ("sn((1+k')*u,(1-k')/(1+k'))", "(1+sqrt(1-k^2))*cn*sd"),
        ("sn((1+k)*u,2*sqrt(k)/(1+k))", "(1+k)*sn/(1+k*sn^2)"),
        ("sn(u/2)^2-(1-cn(u))/(1+dn(u))", "0"),
        ("sn(u,1)", "tanh(u)"),
    ] {
        assert_eq!(simplified(&tree(text)).replace("(u,k)", ""), expected, "{text}");
    }
}
