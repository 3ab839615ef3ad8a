//! Any text gives a tree or an error that is no bug, and a tree prints and parses back.

#![no_main]

use jacint::{ErrorKind, Format, Problem};

const MOST_DIGITS: usize = (1 << 20) * 3 / 10;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Half of the texts are forced into one dialect, which they may be foreign to.
    let dialects = Problem::dialects();
    let parsed = match dialects.get(text.len() % (2 * dialects.len())) {
        Some(dialect) => Problem::parse_as(text, None, dialect),
        None => Problem::parse(text, None),
    };
    let expression = match parsed {
        Ok(problem) => problem.expression,
        Err(error) => {
            assert_ne!(error.kind(), ErrorKind::Bug, "{error}");
            assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{error:?}");
            return;
        }
    };
    for format in ["pretty", "latex", "mathematica", "maple", "maxima", "sympy"] {
        if let Err(error) = expression.render(format.parse::<Format>().expect("a known format")) {
            assert_ne!(error.kind(), ErrorKind::Bug, "{error}");
        }
    }
    let printed = expression.to_string();
    match jacint::parse(&printed) {
        // Past the limit on a number's bits, a quotient is read as two factors.
        Ok(again) if printed.len() > MOST_DIGITS => assert!(again.to_string() == printed),
        Ok(again) => assert!(again == expression, "{printed} reads as {again}"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{printed}: {error}"),
    }
});
