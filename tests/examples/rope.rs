//! The `rope` program prints exactly the final text, and names what is wrong with a trace.

use serde_json::json;

use crate::program::{Outcome, run, save};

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
        (r#"[0, 0, "", 0]"#, ": trailing characters"),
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
        (r#"{"startContent": "", "txns": []} {}"#, "trailing characters"),
    ] {
        replay(json).refused(&format!("<stdin>: not an editing trace: {cause}"));
    }
    replay(b"{\"startContent\": \"\xE9\", \"txns\": []}")
        .refused("<stdin>: not an editing trace: startContent: invalid unicode");
    replay(b"\x1F\x8B\x08\x00").refused("<stdin>: the file is compressed");
}
