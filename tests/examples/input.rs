//! Both programs read files as people save them.

use std::io::Write;

use crate::program::{command, feed, run, save};

#[cfg(unix)]
#[path = "../../examples/common/mod.rs"]
#[allow(dead_code, reason = "the rest is tested through the programs")]
mod common;

const TRACE: &str = "a 1 100\na 2 8\nf 1\nr 2 300\n";
const SCRIPT: &str = "add 2\naddfixed -1\nmember 7\ndetachmin\n";
const PRINTED: &str = "add 2 => 2 : 2\naddfixed -1 => -1 : 2 -1\nmember 7 => - : 2 -1\n\
                       detachmin => -1 : 2\n";

/// Each program, and a line that it accepts.
const PROGRAMS: [(&str, &str); 2] = [("freelist", "a 1 8"), ("shapes", "add 1")];

/// The same lines, typed in different ways.
fn typings(text: &str) -> Vec<String> {
    vec![
        text.to_owned(),
        text.to_uppercase(),
        text.trim_end().to_owned(),
        text.replace(' ', "\t"),
        text.replace(' ', " \u{A0} ").replace('\n', " \n  "),
        format!("\n{}", text.replace('\n', "\n\n \t\n")),
        format!("# caf\u{E9} \u{0A0D} \u{1F333}\n{}", text.replace('\n', "# a 9 9\n")),
    ]
}

/// The same text, with each line ending and in each encoding.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for ending in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}{}", text.replace('\n', ending));
            if !mark.is_empty() {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            files.push(text.into_bytes());
        }
    }
    files
}

fn forms(text: &str) -> impl Iterator<Item = Vec<u8>> {
    typings(text).into_iter().flat_map(|typed| savings(&typed))
}

#[test]
fn a_trace_reads_the_same_in_every_form() {
    for file in forms(TRACE) {
        assert_eq!(run("freelist", &["-"], &file).figures(), [4, 300, 320], "{file:?}");
    }
}

#[test]
fn a_malloc_lab_trace_and_an_mtrace_log_read_the_same_in_every_form() {
    let lab = format!("20000\n2\n4\n1\n{TRACE}");
    let log = "= Start\n@ a:[0x1f] + 0xa0 0x64\n@ a:[0x1f] + 0xb0 0x8\n@ a:[0x1f] - 0xa0\n\
               @ a:[0x1f] < 0xb0\n@ a:[0x1f] > 0xc0 0x12c\n= End\n";
    for file in forms(&lab).chain(forms(log)) {
        assert_eq!(run("freelist", &["-"], &file).figures(), [4, 300, 320], "{file:?}");
    }
}

#[test]
fn a_script_reads_the_same_in_every_form() {
    for file in forms(SCRIPT) {
        assert_eq!(run("shapes", &["-"], &file).success(), PRINTED, "{file:?}");
    }
}

#[test]
fn a_bad_line_has_the_same_number_in_every_form() {
    // Lines of three bytes put some CRLF across the end of any buffer.
    let text = format!("\n{}oops\n", "#\n".repeat(10_000));
    for (program, _) in PROGRAMS {
        for file in savings(&text) {
            run(program, &[save("bad line.txt", file)], "")
                .refused("bad line.txt:10002: unknown operation `oops`");
        }
    }
}

#[test]
fn a_comment_may_hold_any_bytes_and_a_word_may_not() {
    for (program, line) in PROGRAMS {
        let file = [b"# caf\xE9 \0\n", line.as_bytes(), b" #\xFF\n\xE9\x1B\n"].concat();
        run(program, &["-"], file).refused("<stdin>:3: unknown operation `\u{FFFD}\\u{1b}`");
    }
}

#[test]
fn two_marked_files_may_be_joined() {
    let outcome = run("freelist", &["-"], "\u{FEFF}a 1 8\r\n\u{FEFF}f 1\r\n");
    assert_eq!(outcome.figures(), [2, 8, 64]);
}

#[test]
fn utf_32_and_unmarked_utf_16_are_refused_with_how_to_save_them() {
    for (program, line) in [("shapes", "add 1\n"), ("freelist", "a 1 8\n"), ("rope", "{}")] {
        let utf_16 = [u16::to_le_bytes, u16::to_be_bytes]
            .map(|bytes| line.encode_utf16().flat_map(bytes).collect());
        let utf_32 = [u32::to_le_bytes, u32::to_be_bytes].into_iter().flat_map(|bytes| {
            ["", "\u{FEFF}"].map(|mark| {
                mark.chars().chain(line.chars()).map(u32::from).flat_map(bytes).collect()
            })
        });
        for file in utf_32.chain::<[Vec<u8>; 2]>(utf_16) {
            let place = if program == "rope" { "<stdin>" } else { "<stdin>:1" };
            run(program, &["-"], file)
                .refused(&format!("{place}: the text has zero bytes; save it as UTF-8"));
        }
    }
}

#[test]
fn a_malloc_lab_trace_that_is_cut_short_is_refused_with_both_counts() {
    for (events, count) in [("", 0), ("a 0 8\n", 1)] {
        let cause = format!(
            "the file has been cut short: its header promises 2 events, and it has {count}"
        );
        run("freelist", &["-"], format!("0\n1\n2\n0\n{events}"))
            .refused(&format!("<stdin>:{}: {cause}", 4 + count));
    }
}

#[test]
fn a_valgrind_log_is_refused_by_name() {
    for line in [
        "==7== Memcheck, a memory error detector",
        "--7-- malloc(4) = 0x4A",
        "==00:00:00:00.000 7== ",
    ] {
        run("freelist", &["-"], line).refused("<stdin>:1: this is a Valgrind log");
    }
}

#[test]
fn a_concurrent_editing_trace_is_refused_by_name() {
    for start in [r#""kind": "concurrent""#, r#""endContent": "", "numAgents": 2"#] {
        let trace = format!(r#"{{{start}, "txns": [{{"parents": [], "patches": []}}]}}"#);
        run("rope", &["-"], trace).refused("<stdin>: this is a concurrent trace");
    }
    let sequential = r#"{"kind": "sequential", "startContent": "a", "txns": []}"#;
    assert_eq!(run("rope", &["-"], sequential).stdout(), "a");
}

#[test]
fn a_line_may_be_64_kib_and_no_longer() {
    for (program, line) in PROGRAMS {
        let longest = format!("{line}{}", " ".repeat(64 * 1024 - line.len()));
        for file in savings(&format!("{longest}\n{longest} \n")) {
            run(program, &["-"], file).refused("<stdin>:2: the line is longer than 64 KiB");
        }
    }
}

#[test]
fn a_long_line_is_refused_without_being_read_to_its_end() {
    for (program, _) in PROGRAMS {
        let mut child = command(program, &["-"]).spawn().unwrap();
        assert!(child.stdin.as_mut().unwrap().write_all(&vec![b'a'; 8 << 20]).is_err());
        feed(child, b"").refused("<stdin>:1: the line is longer than 64 KiB");
    }
}

#[test]
fn a_long_word_is_cut_short_in_the_message() {
    let start = format!("<stdin>:1: unknown operation `{}...`", "\u{E9}".repeat(40));
    run("shapes", &[], "\u{E9}".repeat(9_000)).refused(&start);
}

#[test]
#[cfg(unix)]
fn a_stream_of_unknown_length_is_refused_when_it_passes_the_limit() {
    use std::io::{self, Read};

    let read = |length: u64| {
        common::Input::open_at_most("/dev/zero".as_ref(), 1 << 20).unwrap().stream(|text| {
            io::copy(&mut text.take(length), &mut io::sink()).map_err(|error| error.to_string())
        })
    };
    assert_eq!(read(1_000_000).unwrap(), 1_000_000);
    let Err(common::Failure::Input(message)) = read(1_100_000) else { panic!("no refusal") };
    assert_eq!(message, "/dev/zero: the file is larger than the limit of 1 MiB");
}
