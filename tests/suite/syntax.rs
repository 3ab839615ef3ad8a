//! Reading and writing.

use crate::common::{assert_fails, integrate, snapshot, tree};
use jacint::{BigRational, ErrorKind, Expr, Format, Function, Problem};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn expression() -> impl Strategy<Value = Expr> {
    let names = [
        "u",
        "k",
        "a_1",
        "alpha",
        "K",
        "I",
        "pi",
        "sn",
        "ksn",
        "E",
        "sqrt",
        "inf",
        "é \"\\\n",
        "",
        "du",
        "JacobiSN",
        "Pi",
        "e",
    ];
    let leaf = prop_oneof![
        (-5i32..9, 1i32..4).prop_map(|(p, q)| Expr::number(BigRational::new(p.into(), q.into()))),
        prop::sample::select(names.to_vec()).prop_map(Expr::symbol),
        prop::sample::select(vec![Expr::pi(), Expr::imaginary_unit()]),
    ];
    leaf.prop_recursive(4, 30, 4, |inner| {
        let functions: Vec<Function> = Function::ALL
            .iter()
            .copied()
            .filter(|function| ![Function::RootSum, Function::Root].contains(function))
            .collect();
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(Expr::sum),
            prop::collection::vec(inner.clone(), 2..4).prop_map(Expr::product),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a.pow(b)),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a / b),
            (prop::sample::select(functions), inner.clone())
                .prop_map(|(f, x)| Expr::call(f, vec![x; f.arity()])),
            inner.prop_map(|x| Expr::opaque("f", [x])),
        ]
    })
}

const FORMATS: [Format; 7] = [
    Format::Plain,
    Format::Pretty { width: 60 },
    Format::Latex,
    Format::Mathematica,
    Format::Maple,
    Format::Maxima,
    Format::Sympy,
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn printing_then_parsing_gives_the_same_tree(original in expression()) {
        prop_assert_eq!(original.to_string().parse::<Expr>(), Ok(original));
    }

    #[test]
    fn decimals_are_exact_wherever_they_stand(whole in 0i64..1000, decimals in 0i64..1000) {
        let expected = Expr::number(BigRational::new((1000 * whole + decimals).into(), 1000.into()));
        for text in [format!("{whole}.{decimals:03}"), format!("({whole}.{decimals:03})"), format!("{whole}{decimals:03}e-3")] {
            prop_assert_eq!(&tree(&text), &expected);
        }
    }

    #[test]
    fn every_format_prints_every_tree(original in expression()) {
        for format in FORMATS {
            prop_assert!(original.render(format).err().is_none_or(|error| error.kind() == ErrorKind::Unsupported));
        }
    }
}

#[test]
fn input_as_people_write_it() {
    for (text, plain) in [
        ("sn^2 u cn u", "sn(u,k)^2*cn(u,k)"),
        ("2 k^2 sn cn^2", "2*k^2*sn(u,k)*cn(u,k)^2"),
        ("1/2 tn", "sc(u,k)/2"),
        ("k(1+sn)(1-cn)", "k*(1+sn(u,k))*(1-cn(u,k))"),
        ("sn 2x", "sn(2*x,k)"),
        ("0.25", "1/4"),
        ("2.+.5+1.25e1", "15"),
        ("k'^2 E(u) + K", "(1-k^2)*epsilon(u,k)+EllipticK(k)"),
        ("sn(x,1/2)*cn*K", "sn(x,1/2)*cn(x,1/2)*EllipticK(1/2)"),
        ("sn(u|m)**-2", "1/sn(u,sqrt(m))^2"),
        ("α·sn²(u,.5)\u{a0}− √2", "alpha*sn(u,1/2)^2-sqrt(2)"),
        ("epsilon*sn # a comment", "epsilon*sn(u,k)"),
        (r"\frac12\operatorname{sn}^{2}\left(u,k\right)\,\mathrm{dn}\,u", "sn(u,k)^2*dn(u,k)/2"),
        (r"\frac{ab}{\sqrt[3]{\alpha_1}} e^{x}", "a*b*exp(x)/alpha_1^(1/3)"),
        ("JacobiSN[u, 1/4] E^x EllipticK[m] K", "sn(u,1/2)*exp(x)*EllipticK(sqrt(m))*\"K\""),
        ("EllipticPi[n, JacobiAmplitude[u, k^2], k^2]", "Pi(u,n,k)"),
        ("JacobiSN(u, 1/4)*EllipticK(k)*E;", "sn(u,1/4)*EllipticK(k)*E"),
        ("%i*I*jacobi_sn(u,-1)$", "I*\"I\"*sn(u,I)"),
        ("jacobiDn(u,m)", "dn(u,sqrt(m))"),
    ] {
        assert_eq!(tree(text).to_string(), plain, "{text}");
    }
}

#[test]
fn integrals_bring_their_variable_and_limits() {
    for text in [
        "∫_0^K cn²(t,k) dt",
        r"\int_{0}^{K} \operatorname{cn}^2 t \,\mathrm{d}t",
        r"\int_0^K \frac{\mathrm{cn}^2\,dt}{1}",
        "Integrate[JacobiCN[t,k^2]^2, {t, 0, EllipticK[k^2]}]",
        "int(JacobiCN(t,k)^2, t = 0..EllipticK(k));",
        "'integrate(jacobi_cn(t,k^2)^2, t, 0, elliptic_kc(k^2))$",
        "integrate(jacobiCn(t,k^2)^2, t=0..ellipticK(k^2))",
    ] {
        let problem = Problem::parse(text, None).unwrap();
        assert_eq!(
            (problem.variable().unwrap().as_str(), &problem.expression),
            ("t", &tree("cn(t,k)^2")),
            "{text}"
        );
        assert_eq!(problem.limits, Some((tree("0"), tree("K"))), "{text}");
    }
}

#[test]
fn nothing_ambiguous_is_guessed() {
    for text in [
        "1/2sn",
        "sn u/cn u dn u",
        "sn u^2",
        "sn u/2",
        "sn(1+cn)",
        "sn(2u)*cn",
        "sn(u,1/2)*cn(u,1/3)*K",
        "E(1/2)",
    ] {
        assert_fails(
            jacint::parse(text),
            ErrorKind::Input,
            if text == "sn(2u)*cn" { "argument" } else { "ambiguous" },
        );
    }
    assert_fails(jacint::parse("sn^-1(u)"), ErrorKind::Input, "inverse");
    assert_fails(jacint::parse("sn[u,m]"), ErrorKind::Input, "k or m");
    assert_fails(jacint::parse("2ksn"), ErrorKind::Input, "k sn");
    assert_fails(Problem::parse("sn(x+t,k)", None).unwrap().variable(), ErrorKind::Input, "t or x");
    assert_eq!(Problem::parse("sn(a*x+b,k)", None).unwrap().variable().unwrap(), "x");
    assert_eq!(Problem::parse("sn", Some("k")).unwrap().expression, tree("sn(u,k)"));
}

#[test]
fn formats() {
    let integrands = [
        "sn^4",
        "1/(1+a*cn)",
        "nd",
        "cn*dn/(sn^3+2)",
        "u*dn(u,1/2)^2",
        "sn(u,2)^2",
        "E*D*gamma*lambda*\"I\"*\"x y\"*cn*dn",
    ];
    for (name, format) in ["plain", "pretty", "latex", "mathematica", "maple", "maxima", "sympy"]
        .into_iter()
        .zip(FORMATS)
    {
        let entries = integrands.map(|text| {
            format!("∫ {text}\n{}\n", integrate(text).unwrap().expression.render(format).unwrap())
        });
        snapshot(&format!("format_{name}"), &entries.join("\n"));
    }
}

#[test]
fn pretty_keeps_to_its_width() {
    let answer = integrate("1/(3+sn+cn)^2+sn^9").unwrap().expression;
    for width in [50, 78, 120] {
        let text = answer.render(Format::Pretty { width }).unwrap();
        assert!(text.lines().all(|line| line.chars().count() <= width), "{text}");
    }
}

#[test]
fn a_users_names_stay_names() {
    let hostile = Expr::symbol("x\");quit()$ \\input{a} '");
    for format in [Format::Latex, Format::Mathematica, Format::Maple, Format::Maxima, Format::Sympy]
    {
        let text = hostile.render(format).unwrap();
        assert!(!["quit()", "\\input", "\"", " "].iter().any(|part| text.contains(part)), "{text}");
    }
}
