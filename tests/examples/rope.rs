//! The `rope` program prints exactly the final text, and names what is wrong with a trace.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use serde_json::json;

use crate::program::{Outcome, SCRATCH, command, feed, run, save};

fn replay(json: impl AsRef<[u8]>) -> Outcome {
    run("rope", &["-"], json)
}

/// A trace whose last patch is `txns[1].patches[2]`, and finds a text of three characters.
fn ending_in(patch: &str) -> String {
    let txns = format!(r#"{{"patches": []}}, {{"patches": [[1, 0, "é"], [2, 0, "🪢"], {patch}]}}"#);
    format!(r#"{{"startContent": "a", "txns": [{txns}]}}"#)
}

#[test]
fn with_no_argument_it_replays_a_trace_of_its_own() {
    let text = "\
A rope keeps its text in chunks, and counts the characters under each node.
A character may take one byte or four: e, é, 縄, 🪢.
These lines were typed last to first, in the middle of a draft that is now gone.
";
    assert_eq!(run("rope", &[], "").timed(), text);
}

#[test]
fn patches_apply_in_order_to_the_start_content() {
    let trace = ending_in(r#"[0, 2, "b\r\n"]"#);
    assert_eq!(run("rope", &[save("edits.json", trace)], "").timed(), "b\r\n🪢");
}

#[test]
fn a_trace_with_no_patches_gives_its_start_content() {
    for start in ["", "text", "\u{FEFF}#\0"] {
        assert_eq!(replay(json!({"startContent": start, "txns": []}).to_string()).timed(), start);
    }
}

#[test]
fn the_end_content_and_other_fields_are_not_read() {
    let trace = r#"{"txns": [{"time": 1, "patches": [[1, 0, "b"]]}],
        "endContent": "wrong \ud800", "startContent": "a", "author": null}"#;
    assert_eq!(replay(trace).timed(), "ab");
}

#[test]
fn positions_count_scalar_values() {
    let trace = r#"{"startContent": "e\u0301縄\ud83e\udea2🪢z", "txns": [{"patches":
        [[5, 1, "\ud83d\ude00"], [3, 1, "文"], [1, 1, "\u0308"]]}]}"#;
    assert_eq!(replay(trace).timed(), "e\u{308}縄文🪢😀");
}

#[test]
fn a_trace_may_have_a_byte_order_mark_or_be_in_utf_16() {
    let marked = format!("\u{FEFF}{}\r\n", ending_in(r#"[3, 0, "!"]"#));
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(replay(marked).timed(), "aé🪢!");
    assert_eq!(replay(wide).timed(), "aé🪢!");
}

#[test]
fn a_patch_past_the_end_is_named_and_no_text_is_printed() {
    for (position, deleted, cause) in [
        (4, 0, "position 4 is past the end of the text, whose length in characters is 3"),
        (2, 2, "deleting 2 at position 2 reaches past the end"),
        (1, usize::MAX, "deleting "),
        (usize::MAX, 1, "position "),
    ] {
        let outcome = replay(ending_in(&json!([position, deleted, ""]).to_string()));
        outcome.refused(&format!("<stdin>: txns[1].patches[2]: {cause}"));
        assert_eq!(outcome.stdout(), "");
    }
}

#[test]
fn a_patch_of_another_form_is_named() {
    for (patch, cause) in [
        ("7", ": invalid type: integer `7`, expected a patch"),
        ("[0, 0]", ": invalid length 2, expected a patch"),
        (r#"[0, 0, "", 0]"#, ": a patch has three elements, and this one has more"),
        (r#"[-1, 0, ""]"#, "[0]: invalid value: integer `-1`"),
        (r#"[0, 1.5, ""]"#, "[1]: invalid type: floating point `1.5`"),
        ("[0, 0, null]", "[2]: invalid type: null"),
        (r#"[0, 0, "\udea2"]"#, "[2]: lone "),
        (&json!(["縄".repeat(9000), 0, ""]).to_string(), "[0]: invalid type: string"),
    ] {
        replay(ending_in(patch))
            .refused(&format!("<stdin>: not an editing trace: txns[1].patches[2]{cause}"));
    }
}

#[test]
fn json_of_another_form_is_named() {
    for (json, cause) in [
        ("", "EOF while parsing"),
        ("a 1 8", "expected value at line 1 column 1"),
        (r#"["", []]"#, "invalid type: sequence, expected an object"),
        (r#"{"txns": []}"#, "missing field `startContent`"),
        (r#"{"startContent": ""}"#, "missing field `txns`"),
        (r#"{"startContent": "", "txns": [{}]}"#, "txns[0]: missing field `patches`"),
        (r#"{"startContent": "", "txns": [[[]]]}"#, "txns[0]: invalid type: sequence"),
        (r#"{"startContent": "", "txns": ["#, "txns: EOF while parsing"),
        (r#"{"startContent": "", "startContent": ""}"#, "duplicate field `startContent`"),
        (r#"{"txns": [], "txns": []}"#, "duplicate field `txns`"),
        (r#"{"txns": [{"patches": [], "patches": []}]}"#, "txns[0]: duplicate field `patches`"),
        (r#"{"startContent": "", "txns": []} {}"#, "trailing characters"),
    ] {
        replay(json).refused(&format!("<stdin>: not an editing trace: {cause}"));
    }
    replay(b"{\"startContent\": \"\xE9\", \"txns\": []}")
        .refused("<stdin>: not an editing trace: startContent: invalid unicode");
    replay(b"\x1F\x8B\x08\x00").refused("<stdin>: the file is compressed");
}

#[test]
fn a_long_seeded_trace_agrees_with_a_vector_wherever_its_start_content_is() {
    let mut random = fastrand::Rng::with_seed(1);
    let start = "縄a".repeat(20_000);
    let mut text: Vec<char> = start.chars().collect();
    let mut txns = Vec::new();
    for _ in 0..3000 {
        let mut patches = Vec::new();
        for _ in 0..random.usize(..4) {
            let longest = if random.u16(..500) == 0 { 60_000 } else { 30 };
            let position = random.usize(..=text.len());
            let deleted = random.usize(..=longest.min(text.len() - position));
            let typed: String =
                (0..random.usize(..longest)).map(|_| ['b', 'é', '🪢'][random.usize(..3)]).collect();
            text.splice(position..position + deleted, Vec::from_iter(typed.chars()));
            patches.push(json!([position, deleted, typed]));
        }
        txns.push(json!({"patches": patches}));
    }
    let both_orders = |txns: &[serde_json::Value]| {
        let (start, txns) = (format!(r#""startContent": "{start}""#), json!(txns));
        [format!(r#"{{{start}, "txns": {txns}}}"#), format!(r#"{{"txns": {txns}, {start}}}"#)]
    };
    for trace in both_orders(&txns) {
        assert!(replay(trace).timed() == String::from_iter(&text), "the texts differ");
    }
    let mut patches = vec![json!([0, 0, ""]); 20_000];
    patches.push(json!([text.len() + 1, 0, ""]));
    txns.push(json!({"patches": patches}));
    for trace in both_orders(&txns) {
        replay(trace).refused("<stdin>: txns[3000].patches[20000]: position ");
    }
}

#[test]
fn junk_and_a_bad_patch_are_refused_without_the_rest_being_read() {
    for (start, filler, cause) in [
        ("", "x", "not an editing trace: expected value at line 1 column 1"),
        (r#"{"startContent": "", "txns": [{"patches": ["#, r#"[1,0,""],"#, "txns[0].patches[0]: "),
    ] {
        let json = start.to_owned() + &filler.repeat((8 << 20) / filler.len());
        let mut child = command("rope", &["-"]).spawn().unwrap();
        assert!(child.stdin.as_mut().unwrap().write_all(json.as_bytes()).is_err());
        feed(child, b"").refused(&format!("<stdin>: {cause}"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_patches_that_have_been_applied_take_no_memory() {
    let patch = format!(r#"[0, 1000, "{}"],"#, "a".repeat(1000));
    let start = format!(r#"{{"startContent": "{}", "txns": [{{"patches": ["#, "a".repeat(1000));
    let mut child = command("rope", &["-"]).spawn().unwrap();
    let status = format!("/proc/{}/status", child.id());
    let mut peak_kib_after = |json: &str| -> usize {
        child.stdin.as_mut().unwrap().write_all(json.as_bytes()).unwrap();
        let status = fs::read_to_string(&status).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    };
    let before = peak_kib_after(&(start + &patch.repeat(2000)));
    let after = peak_kib_after(&patch.repeat(8000));
    assert!(after < before + 2000, "8 MB of patches took {before} KiB to {after}");
    assert_eq!(feed(child, br#"[0, 1000, "b"]]}]}"#).timed(), "b");
}

#[test]
fn a_file_may_be_256_mib_and_no_larger() {
    assert!(run("rope", &["--help"], "").success().contains("up to 256 MiB"));
    let path = Path::new(SCRATCH).join("zeros.json");
    for (length, cause) in [
        (256 << 20, "the text has zero bytes"),
        ((256 << 20) + 1, "the file is larger than the limit of 256 MiB"),
    ] {
        File::create(&path).unwrap().set_len(length).unwrap();
        let outcome = run("rope", &["zeros.json"], "");
        fs::remove_file(&path).unwrap();
        outcome.refused(&format!("zeros.json: {cause}"));
    }
}
