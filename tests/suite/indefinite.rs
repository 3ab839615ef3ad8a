//! Antiderivatives by kind. `solved` also reads each answer back and checks it by quadrature.

use crate::common::{assert_fails, integrate, options, short, solved, tree};
use jacint::{ErrorKind, Verdict};

#[test]
fn conjugate_poles_need_no_new_numbers() {
    assert_eq!(short("1/(1+sn^2)"), "Pi(u,-1,k)");
    assert_eq!(short("1/((2-sn)*(2+sn))"), "Pi(u,1/4,k)/4");
    assert_eq!(short("cn*dn*sn^2/(sn^3+2)"), "log(2+sn^3)/3");
}

#[test]
fn the_users_denominators_are_kept() {
    for (integrand, power) in [
        ("1/(1+a*cn)^3", "(1+a*cn)^2"),
        ("1/(sqrt(3)+cn)^3", "(sqrt(3)+cn)^2"),
        ("1/(1+ns)^3", "(1+ns)^3"),
    ] {
        assert!(short(integrand).contains(power), "{}", short(integrand));
    }
}

#[test]
fn numeric_signs_choose_real_functions() {
    assert_eq!(short("cn*dn/(4+sn^2)"), "atan(sn/2)/2");
    assert_eq!(short("cn*dn/(4-sn^2)"), "atanh(sn/2)/2");
    assert_eq!(short("cn*dn/(1-4*sn^2)"), "log(abs((1+2*sn)/(1-2*sn)))/4");
    assert!(!short("sn/(sn^4+sn^2+1)").contains("rootsum"));
}

#[test]
fn divisors_are_conditions() {
    let conditions = |text| {
        integrate(text).unwrap().conditions.iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(conditions("sd^2"), ["k != 0", "1-k^2 != 0"]);
    assert_eq!(conditions("sn(b*u,1/2)^2"), ["b != 0"]);
    assert!(conditions("dn^2").is_empty());
}

#[test]
fn arguments_and_moduli() {
    assert_eq!(short("u*sn(u^2,k)*dn(u^2,k)"), "-cn(u^2,k)/2");
    assert_eq!(short("u^2*dn(u^3+1,k)^2"), "epsilon(u^3+1,k)/3");
    assert_eq!(short("sn(u+K,k)*sn(u,k)"), "-log(dn)/k^2");
    assert_eq!(short("sn(u,1/2)^2+sn(u,1/3)^2"), "13*u-4*epsilon(u,1/2)-9*epsilon(u,1/3)");
    assert_eq!(short("sn(u,1)^2"), "u-tanh(u)");
    assert_eq!(short("cn(u,2)"), "am(2*u,1/2)/2");
    for integrand in [
        "sn(2u)*sn(u)",
        "sn(u/2)*cn(u)",
        "sn(u)*sn(u+a)",
        "sn(I*u,k)^2",
        "cos(2*am)",
        "1/(2+cn(u,0))",
        "nd(u,I)",
        "1/(k'+dn)",
        "dn(u-K/2)*dn(u)",
        "1/(1+u^2)+sn",
    ] {
        solved(integrand);
    }
}

#[test]
fn beyond_rational_functions() {
    assert_eq!(short("zeta(u,k)"), "log(Theta)");
    assert_eq!(short("am*cn*dn"), "sn*am+cn");
    assert_eq!(short("dn^a*sn*cn"), "-dn^(1+a)/(k^2*(1+a))");
    assert_eq!(short("sqrt(2+sn)*cn*dn"), "2*(2+sn)^(3/2)/3");
    assert_eq!(short("sqrt(sn)"), "2*CarlsonR(-3/4,1/2,1/2,3/4,cs^2,ds^2,ns^2)/3");
    for integrand in [
        "u*sn^4",
        "epsilon(u,k)*cn*dn",
        "log(dn)*cn*dn",
        "sn*exp(sn)*cn*dn",
        "cn^3*dn*sin(sn)",
        "sn^(1/2)*cn^(1/3)*dn^a",
    ] {
        solved(integrand);
    }
}

/// Inputs that once failed, each for another reason.
#[test]
fn regressions() {
    for integrand in [
        "(sd^2-1)/(sd-sd^2-1)",
        "dn(u,sqrt(2)-1)/(nd(u,sqrt(2)-1)+cs(u,sqrt(2)-1))",
        "(nc(u,4/5)+sc(u,4/5)^2)/(3+sc(u,4/5)+dc(u,4/5))",
        "sqrt(1+sn(u,0)^2)*cn(u,0)",
        "(nc(u,I)*nd(u,I)+2*sd(u,I))/(1-I*ns(u,I))^2",
        "cs^4/((a-2*cs)*(1+I*cs)^2)",
        "exp(2*dn(u,0))*sn(u,0)*cn(u,0)",
        "sn(I*u,I)",
        "sc(u,1)*exp(nc(u,1)+dc(u,1))",
        "cs(I*u,1/sqrt(2))*dn(u/2,1/sqrt(2))^2",
        "sqrt(sqrt(ns))^a",
        "exp(sn/2)*exp(sn/3)*cn*dn",
        "sqrt(nd(u,1/2)/nd(u+K,1/2))",
        "sin(k*nd(u,0))",
        "atanh(-tanh(u))",
        "sqrt(pi^(-3/2))",
        "atanh(zeta(u,1))",
        "nc(-u,3/2)^(1/3)-nc(u,3/2)",
        "sqrt(sn(u,k))+sqrt(sn(2*u,k))",
        "cn(u,k)-sqrt(sn(u+1/9,k))",
    ] {
        solved(integrand);
    }
}

#[test]
fn real_powers_at_transformed_arguments() {
    for integrand in
        ["sqrt(sn(-u,k))", "sqrt(sn(u+K,k))", "sqrt(sn(I*u,k))", "sqrt(a*b*sn)", "sqrt(sqrt(-sn))"]
    {
        solved(integrand);
    }
}

#[test]
fn carlson_forms_of_terms_with_related_arguments_or_moduli() {
    let mut options = crate::common::options();
    options.form = jacint::Form::Carlson;
    for text in [
        "sn(2*u,k)^2+cn(u,k)^2",
        "sn(u,1/2)^2+sn(u,2)^2",
        "sn(u,1/4)^2+sn(u,4/5)^2",
        "sn(2*u,k)*sn(u,k)+cn(u,k)^2",
    ] {
        let integrand = crate::common::tree(text);
        let answer = jacint::integrate(&integrand, "u", &options).unwrap();
        assert_eq!(crate::common::compare_with_quadrature(&integrand, &answer, 0), Ok(1), "{text}");
    }
}

#[test]
fn refusals_name_the_obstacle() {
    for (integrand, mention) in [
        ("exp(sn)", "exp(sn(u,k))"),
        ("sn(u,u)", "modulus"),
        ("sn(u,1/2)*sn(u,1/3)", "different moduli"),
        ("sn(u^2,k)", "not linear"),
        ("sn(u,k)*sn(sqrt(2)*u,k)", "rational multiples"),
        ("u*sn", "by parts"),
        ("\"f\"(u)*sn", "`f`"),
    ] {
        assert_fails(integrate(integrand), ErrorKind::Unsupported, mention);
    }
    for integrand in [
        "1/(sn^2+cn^2-1)",
        "sn/0",
        "1/(dn(u+K,k)*dn(u,k)-k')",
        "0/(sn(2*u,k)*(1-k^2*sn(u,k)^4)-2*sn(u,k)*cn(u,k)*dn(u,k))",
    ] {
        assert_fails(integrate(integrand), ErrorKind::Input, "zero");
    }
}

#[test]
fn claims_that_hold_only_up_to_a_point() {
    let first_failure =
        |integrand, claim| match jacint::check(&tree(integrand), &tree(claim), "u", &options())
            .unwrap()
        {
            Verdict::Local { fails_at, .. } => fails_at.unwrap(),
            other => panic!("{claim}: {other:?}"),
        };
    assert_eq!(first_failure("dn", "asin(sn)"), "u = EllipticK(k)");
    assert_eq!(first_failure("dn", "atan(sc)"), "u = EllipticK(k)");
    assert_eq!(first_failure("cn", "acos(dn)/k"), "u = 2*EllipticK(k)");
    assert_eq!(first_failure("dn", "2*atan(sn/(1+cn))"), "u = 2*EllipticK(k)");
}
