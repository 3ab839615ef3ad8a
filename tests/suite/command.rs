//! The command as a user or another program runs it.

#![cfg(feature = "cli")]

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::common::snapshot;
use serde_json::{Value, json};

const BINARY: &str = env!("CARGO_BIN_EXE_jacint");

/// The exit status, standard output and standard error.
fn run(arguments: &[&str], input: impl Into<Vec<u8>>) -> (i32, String, String) {
    let mut child = Command::new(BINARY)
        .args(arguments)
        .env("COLUMNS", "80")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut pipe, input) = (child.stdin.take().unwrap(), input.into());
    // On its own thread, since the command answers while it reads, or may not read at all.
    std::thread::spawn(move || pipe.write_all(&input));
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn replies(input: impl Into<Vec<u8>>) -> Vec<Value> {
    run(&["batch"], input).1.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn transcript(commands: &[&[&str]]) -> String {
    let entry = |arguments: &&[&str]| {
        let (status, output, errors) = run(arguments, "");
        format!("$ jacint {arguments:?}\n{output}{errors}[exit {status}]\n\n")
    };
    commands.iter().map(entry).collect()
}

#[test]
fn a_pipe_gets_the_answer_alone() {
    for (arguments, answer) in [
        (&["sn(u,k)^2"][..], "(u-epsilon(u,k))/k^2"),
        (&["-dn"], "-am(u,k)"),
        (&["--var", "x", "integrate", "-dn", "--from", "-K", "--to", "K"], "-pi"),
        (&["diff", "sn", "--order", "0"], "sn(u,k)"),
        (&["series", "sn", "--order", "2"], "u"),
        (&["eval", "sn(u,k)", "--at", "k=1/2,u=K", "--digits", "30"], "1"),
        (&["simplify", "sn^2+cn^2", "--format", "latex"], "1"),
    ] {
        assert_eq!(run(arguments, ""), (0, format!("{answer}\n"), String::new()));
    }
}

#[test]
fn errors_and_exit_statuses() {
    let inputs = [
        "",
        "sn(u,k",
        "sn(u,k))",
        "sn(u,k)^",
        "sn(u,0,5)",
        "sm(u,k)",
        "f(u)*sn",
        "sn @ cn",
        "1/2sn",
        "1/(sn^2+cn^2-1)",
        "exp(sn)",
        "sn^100000",
    ];
    let mut commands: Vec<&[&str]> = inputs.iter().map(std::slice::from_ref).collect();
    commands.extend([
        &["ns", "--from", "0", "--to", "K"][..],
        &["sn", "--from", "0", "--to", "2*"],
        &["eval", "sn"],
        &["batch", "no-such-file"],
    ]);
    snapshot("errors", &transcript(&commands));
}

#[test]
fn what_a_terminal_shows() {
    snapshot(
        "terminal",
        &transcript(&[
            &["JacobiSN[x,m]^2", "--format", "pretty"],
            &["cn(u,1/2)^4", "--from", "0", "--to", "2K", "--format", "pretty"],
            &["sn^4+1/(1+cn)^2+cn*dn/(2+cn)^2", "--steps"],
            &["u*sn(u^2,k)^2", "--steps"],
            &["exp(sn(u,1/2))", "--from", "0", "--to", "1", "--numeric"],
        ]),
    );
}

#[test]
fn json_has_a_tree() {
    let reply: Value = serde_json::from_str(&run(&["2*dn", "--format", "json"], "").1).unwrap();
    assert_eq!(
        reply["tree"],
        json!(["*", ["number", "2"], ["am", ["symbol", "u"], ["symbol", "k"]]])
    );
}

#[test]
fn batch_answers_every_line_in_order() {
    let bad: [&[u8]; 6] = [
        b"{",
        b"[1]",
        b"{\"expr\": \"\xff\"}",
        br#"{"expr": "sn", "op": "dif"}"#,
        br#"{"expr": "sn", "from": 0}"#,
        br#"{"expr": "sn", "fromat": "latex"}"#,
    ];
    let good = (0..600).map(|id| {
        json!({"id": id, "expr": if id % 97 == 0 { "1/(3+sn+cn+dn)^2" } else { "cn*dn" }})
            .to_string()
            .into_bytes()
    });
    let replies =
        replies(bad.map(<[u8]>::to_vec).into_iter().chain(good).collect::<Vec<_>>().join(&b'\n'));
    assert_eq!(replies.len(), 606);
    assert!(
        replies[..6].iter().all(|reply| reply["status"] == "error" && reply["message"].is_string())
    );
    assert!(replies[6..].iter().zip(0..).all(|(reply, id)| reply["id"] == id
        && reply["verified"] == "exact"
        && reply["micros"].is_u64()));
}

#[test]
fn ids_come_back_exactly() {
    let id = r#"{"a":[1e400,123456789012345678901234567890,"\u0000\""]}"#;
    assert!(
        run(&["batch"], format!(r#"{{"id":{id},"expr":"sn("}}"#))
            .1
            .starts_with(&format!(r#"{{"id":{id},"status":"error""#))
    );
}

#[test]
fn batch_is_a_server_and_ends_quietly_on_a_closed_pipe() {
    let mut child = Command::new(BINARY)
        .arg("batch")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for id in 0..3 {
        writeln!(input, "{}", json!({"id": id, "expr": "dn"})).unwrap();
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        assert!(line.starts_with(&format!("{{\"id\":{id},\"status\":\"ok\"")));
    }
    drop(output);
    while writeln!(input, "{}", json!({"expr": "dn"})).is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}

#[test]
fn a_reply_does_not_wait_for_the_slow_line_after_it() {
    let mut child = Command::new(BINARY)
        .args(["batch", "--jobs", "1", "--timeout", "60"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = format!("{}\n{}\n", json!({"expr": "dn"}), json!({"expr": "1/(a+b*sn)^60"}));
    child.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    let (start, mut line) = (std::time::Instant::now(), String::new());
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(line.contains("am(u,k)") && start.elapsed().as_secs() < 10, "{line}");
}

#[test]
fn files_as_editors_save_them() {
    let text = "# notes\r\n\r\n∫ dn²\u{a0}du\rcn dn\nsn(\n";
    let marked = format!("\u{feff}{text}");
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for input in [
        text.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
    ] {
        let (status, output, errors) = run(&[], input);
        assert_eq!((status, output.as_str()), (2, "epsilon(u,k)\nsn(u,k)\n# error\n"));
        assert!(errors.starts_with("line 5: expected"), "{errors}");
    }
}

#[test]
fn check_finds_the_misprint() {
    let (status, output, _) =
        run(&["check", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/table.txt")], "");
    assert_eq!((status, output.matches("proved").count()), (1, 6));
    assert!(output.contains("line 7: wrong: the residual is 4*dn(u,k)^2/(3*k^2)\n"), "{output}");
    assert_eq!(run(&["check"], "dn; am\ncn dn, sn\n").0, 0);
    assert!(run(&["check"], "dn => asin(sn)").1.ends_with("first fails at u = EllipticK(k)\n"));
}

#[test]
fn help_and_completions() {
    assert!(run(&["--help"], "").1.contains("Examples:"));
    assert!(run(&["completions", "bash"], "").1.contains("--timeout"));
}

/// Each `$ jacint …` in a console block of the manual prints the lines beneath it.
#[test]
fn the_manuals_examples_are_true() {
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/commands.md"),
        include_str!("../../docs/conditions.md"),
        include_str!("../../docs/radicals.md"),
        include_str!("../../docs/modulus.md"),
    ];
    let blocks = pages.iter().flat_map(|page| page.split("```console").skip(1));
    let examples: Vec<_> = blocks
        .flat_map(|block| block.split("```").next().unwrap().split("\n$ jacint ").skip(1))
        .collect();
    assert!(examples.len() > 10);
    for example in examples {
        let (command, expected) = example.split_once('\n').unwrap();
        let arguments: Vec<_> = command.split(' ').map(|word| word.trim_matches('\'')).collect();
        let (_, output, errors) = run(&arguments, "");
        assert_eq!(if output.is_empty() { errors } else { output }.trim(), expected.trim());
    }
}

#[test]
fn keywords_may_be_in_any_case() {
    let reply = &replies(r#"{"op": " Diff", "format": "Maple", "expr": "sn"}"#)[0];
    assert_eq!(reply["result"], "JacobiCN(u,k)*JacobiDN(u,k)");
}

#[test]
fn a_modulus_named_m_is_pointed_out() {
    assert!(run(&["sn(u,m)", "--format", "pretty"], "").1.contains("`m` is the modulus here"));
}

#[test]
fn assumptions_and_points_reach_every_interface() {
    let (status, output, _) = run(&["1/(1+a*cn)", "--assume", "-1<a<1"], "");
    assert!(status == 0 && output.contains("atan(") && !output.contains("RC("), "{output}");
    assert_eq!(run(&["1/(1+a*cn)", "--assume", "a>1", "--near", "a=1/2"], "").0, 2);
    let requests = [
        json!({"expr": "1/(1-n*sn^2)", "from": "0", "to": "K", "assume": ["n>1", "0<k<1"]}),
        json!({"expr": "1/sqrt(x^4-1)", "near": {"x": -2}}),
        json!({"op": "series", "expr": "sqrt(cn)", "about": "K", "order": 1}),
    ];
    let answers = replies(requests.map(|request| request.to_string()).join("\n"));
    assert_eq!(answers[0]["status"], "diverges");
    assert_eq!(answers[1]["conditions"], json!(["x < -1"]));
    assert!(answers[2]["conditions"].to_string().contains("u < EllipticK(k)"), "{}", answers[2]);
}

#[test]
fn a_wrong_claim_is_reported_though_the_reader_has_gone() {
    let mut child = Command::new(BINARY)
        .args(["check", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let table = "cn*dn => sn\n".repeat(400) + "dn => sn\n";
    child.stdin.take().unwrap().write_all(table.as_bytes()).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn radicals_need_no_variable_and_show_their_substitution() {
    snapshot(
        "radical_steps",
        &transcript(&[
            &["t^2/sqrt(1-t^4)", "--from", "0", "--to", "1"],
            &["x/sqrt((a-x)*(b-x)*(x-c))", "--steps"],
            &["\\int_0^\\infty \\frac{1}{\\sqrt{1+x^3}} dx", "--format", "mathematica"],
        ]),
    );
}

#[test]
fn a_batch_may_be_one_array_and_hold_a_legacy_comment() {
    let results = |input: &[u8]| {
        replies(input).iter().map(|reply| reply["result"].to_string()).collect::<Vec<_>>().join(" ")
    };
    let wanted = r#""sn(u,k)" "am(u,k)""#;
    assert_eq!(
        results(b"[{\"expr\": \"cn*dn\", \"id\": [\"],\\\"\"]}, {\"expr\": \"dn\"}]"),
        wanted
    );
    assert_eq!(
        results(
            b"\xef\xbb\xbf[\r\n {\r\n  \"expr\": \"cn*dn\"\r\n },\r\n {\"expr\": \"dn\"}\r\n]\r\n"
        ),
        wanted
    );
    assert_eq!(
        results(
            b"{\"expr\": \"cn*dn (* caf\xe9 *)\"}\n{\"expr\": \"dn\", \"comment\": \"\xe9\"}\n"
        ),
        wanted
    );
    assert_eq!(results(b"[1]\n{\"expr\": \"cn*dn\"}\n"), r#"null "sn(u,k)""#);
    assert!(run(&["i*sn(u,m)"], "").2.contains("imaginary unit"));
    let claim = r"\frac{1}{1-n\operatorname{sn}^2 u} => \Pi(\operatorname{am}(u,k),n,k)";
    assert_eq!(run(&["check"], claim).1, "line 1: proved\n");
}

#[test]
fn plots_go_to_the_terminal_or_to_svg() {
    let (status, picture, _) =
        run(&["plot", "sn^2/(2+cn)", "--near", "k=0.9", "--output", "-"], "");
    assert_eq!((status, picture.as_str()), (0, include_str!("../../docs/picture.svg")));
    assert!(
        run(&["check", "--plot"], "dn => atan(sc)\ndn => am").1.contains("The claim jumps at u = ")
    );
    assert_eq!(run(&["plot", "sn", "--from", "1", "--to", "1"], "").0, 2);
}
