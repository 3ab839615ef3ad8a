//! Input past each limit is refused quickly, on a small stack.

use std::time::{Duration, Instant};

use crate::common::{assert_fails, integrate, options, tree};
use jacint::{Budget, Error, ErrorKind, Expr, Function, Options};

/// Generous, since tests run unoptimised and side by side.
const QUICKLY: Duration = Duration::from_secs(5);

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn_scoped(scope, work)
            .unwrap()
            .join()
            .unwrap()
    })
}

fn attempt(text: &str, options: &Options) -> Result<Expr, Error> {
    on_small_stack(|| Ok(jacint::integrate(&jacint::parse(text)?, "u", options)?.expression))
}

#[test]
fn each_limit_refuses() {
    let symbols = (0..1100).map(|n| format!("a{n}")).collect::<Vec<_>>().join("*");
    for (text, mention) in [
        ("sn+".repeat(400_000), "longer"),
        ("(".repeat(5_000), "nests"),
        ("2^".repeat(5_000) + "2", "nests"),
        ("sn^1000000000".to_owned(), "exponent"),
        ("(sn^1000)^1000".to_owned(), "exponent"),
        ("9^9^9^9*sn".to_owned(), "too large"),
        ("1e999999999*sn".to_owned(), "too large"),
        ("(1+sn^1000)^1000".to_owned(), "degree"),
        ("(1+a+b+c+d+e+sn)^200".to_owned(), "terms"),
        ("2^(1/100000)*sn".to_owned(), "index"),
        (symbols + "*sn", "symbols"),
        ("(1+sn+cn+dn)^300".to_owned(), "memory"),
        ("sn^2000".to_owned(), "memory"),
        ("u^2000/sqrt(u^3+a*u+b)".to_owned(), "memory"),
        ("1/((u+1)^2000*sqrt(u^3+a*u+b))".to_owned(), "memory"),
        ("sn(12*u)*sn(11*u)".to_owned(), "degree times its terms"),
        ("1/((u^40+u+1)*sqrt(u^3+1))".to_owned(), "beside a root"),
        ("sqrt(dn)/(2+cn)".to_owned(), "genus 2"),
        ("root(z^200-z-1,z,1)*sn".to_owned(), "degree 100"),
        (
            format!(
                "1/({})",
                (1..10).map(|n| format!("sqrt(u+{n})")).collect::<Vec<_>>().join("+")
            ),
            "8 roots",
        ),
    ] {
        let start = Instant::now();
        assert_fails(attempt(&text, &options()), ErrorKind::Limit, mention);
        assert!(start.elapsed() < QUICKLY, "{mention}");
    }
    let mut assuming = options();
    assuming.assume = (0..200).map(|n| format!("a{n}>0").parse().unwrap()).collect();
    assert_fails(attempt("sn", &assuming), ErrorKind::Limit, "assumptions");
    assert_fails(
        jacint::series(&tree("sn"), "u", &tree("0"), 1_000_000, &options()),
        ErrorKind::Limit,
        "order",
    );
    assert_fails(jacint::evaluate(&tree("pi"), 1_000_000, &options()), ErrorKind::Limit, "digits");
}

#[test]
fn input_just_inside_the_limits_fits_a_small_stack() {
    let nested = format!("{}sn{}", "1/(1+".repeat(97), ")".repeat(97));
    assert!(attempt(&nested, &options()).unwrap().to_string().contains("Pi("));
    let logarithms = format!("{}u{}", "log(2+".repeat(97), ")".repeat(97));
    assert_fails(attempt(&logarithms, &options()), ErrorKind::Unsupported, "log");
    assert!(integrate("sn(u,1/2)^1000").unwrap().expression.to_string().contains("sn(u,1/2)^997"));
}

#[test]
fn a_hosts_tree_is_checked_too() {
    on_small_stack(|| {
        let deep =
            (0..200_000).fold(Expr::symbol("u"), |inner, _| Expr::call(Function::Sin, [inner]));
        assert_fails(jacint::integrate(&deep, "u", &options()), ErrorKind::Limit, "nests");
        let shared =
            (0..100).fold(Expr::symbol("u"), |inner, _| Expr::opaque("f", [inner.clone(), inner]));
        assert_fails(jacint::simplify(&shared, &options()), ErrorKind::Limit, "parts");
        assert_fails(
            jacint::integrate(&Expr::call(Function::Sn, []), "u", &options()),
            ErrorKind::Input,
            "2 arguments",
        );
    });
}

/// Each spends its time in another loop.
const SLOW: [&str; 4] = [
    "sn^1000",
    "1/(a+b*sn+c*cn+d*dn)^9",
    "1/((a+b*sn+c*sn^2)^14+d*sn)^3",
    "1/((sn+a)^300*(sn+b)^300)",
];

#[test]
fn the_time_limit_holds() {
    let mut options = options();
    options.budget = Budget::with_timeout(Duration::from_millis(100));
    for text in SLOW {
        let start = Instant::now();
        assert_fails(attempt(text, &options), ErrorKind::Limit, "time limit");
        assert!(start.elapsed() < Duration::from_secs(2), "{text}");
    }
}

#[test]
fn another_thread_can_cancel() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let options = shareable(Options::default());
    std::thread::scope(|scope| {
        let running = scope.spawn(|| shareable(jacint::integrate(&tree(SLOW[1]), "u", &options)));
        std::thread::sleep(Duration::from_millis(50));
        options.budget.cancel();
        assert_fails(running.join().unwrap(), ErrorKind::Limit, "cancelled");
    });
}

#[test]
fn long_fractions_are_read_quickly() {
    let start = std::time::Instant::now();
    assert!(jacint::parse("77777777777/7777^77181+1/3").is_ok());
    assert!(start.elapsed().as_secs() < 3);
}

#[test]
fn a_substitution_that_swells_is_given_up() {
    let outcome = attempt("(sd(2*u,1/2)+dc(u,1/2))/sin(ds(u+a,1/2))", &options());
    assert_fails(outcome, ErrorKind::Unsupported, "not linear");
}
