//! `shapes` prints the textbook's trees.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use crate::program::{command, data, feed, run};

#[test]
fn each_bundled_script_is_its_own_output_with_or_without_its_answers() {
    for name in ["tiny", "small", "medium", "chains"] {
        let path = data(&format!("shapes/{name}.txt"));
        let script = fs::read_to_string(&path).unwrap();
        assert_eq!(run("shapes", &[&path], "").success(), script);

        let steps: Vec<_> = script.lines().map(|line| line.split("=>").next().unwrap()).collect();
        assert_eq!(run("shapes", &[], steps.join("\n")).success(), script);
    }
}

#[test]
fn everything_from_the_arrow_on_is_ignored() {
    let outcome = run("shapes", &["-"], "add 1=>9 : 9 9\n  => stray\nmin => => nonsense\n");
    assert_eq!(outcome.success(), "add 1 => 1 : 1\nmin => 1 : 1\n");
}

#[test]
fn keys_span_all_of_i64() {
    let (min, max) = (i64::MIN, i64::MAX);
    assert_eq!(
        run("shapes", &[], format!("add {min}\nadd {max}")).success(),
        format!("add {min} => {min} : {min}\nadd {max} => {max} : {max} {min}\n"),
    );
}

#[test]
fn a_bad_line_is_named_after_the_steps_before_it() {
    for (line, cause) in [
        ("insert 2", "unknown operation `insert`"),
        ("add => 2", "the key is missing"),
        ("min 2", "unexpected `2`"),
        ("detach 1 2", "unexpected `2`"),
        ("member two", "the key `two` is not a whole number"),
        ("add 9223372036854775808", "the key `9223372036854775808` is too large"),
        ("add -9223372036854775809", "the key `-9223372036854775809` is too small"),
    ] {
        let outcome = run("shapes", &[], format!("add 1\n{line}\nadd 3\n"));
        outcome.refused(&format!("<stdin>:2: {cause}"));
        assert_eq!(outcome.stdout(), "add 1 => 1 : 1\n");
    }
}

#[test]
fn each_step_is_answered_before_the_next_is_typed() {
    let mut child = command("shapes", &[]).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (typed, answer) in [("min\n", "min => - :"), ("add 1\r", "add 1 => 1 : 1")] {
        child.stdin.as_mut().unwrap().write_all(typed.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    feed(child, b"\n").success();
}

#[test]
fn dot_tells_left_from_right() {
    let expected = r#"digraph splay {
    ordering=out;
    "2";
    "2" -> "-1" [label=L];
    "2" -> "3" [label=R];
    "-1";
    "-1L" [style=invis];
    "-1" -> "-1L" [label=L, style=invis];
    "-1" -> "0" [label=R];
    "0";
    "3";
}
"#;
    let script = "addfixed 2\naddfixed -1\naddfixed 3\naddfixed 0\n";
    assert_eq!(run("shapes", &["--dot"], script).success(), expected);
    assert_eq!(run("shapes", &["--dot"], "").success(), "digraph splay {\n    ordering=out;\n}\n");
}

#[test]
fn a_long_chain_does_not_overflow_the_stack() {
    let script: String = (0..300_000).map(|key| format!("add {key}\n")).collect();
    let outcome = run("shapes", &["--dot"], script);
    assert_eq!(outcome.success().matches("[label=L]").count(), 299_999);
}
