//! Arguments, files that cannot be read, and output that cannot be written.

use std::io;

use crate::program::{command, data, feed, run};

const PROGRAMS: [&str; 3] = ["freelist", "rope", "shapes"];

#[test]
fn help_shows_the_usage() {
    for program in PROGRAMS {
        for flag in ["--help", "-h"] {
            assert!(run(program, &[flag], "").success().contains(&format!("Usage: {program} [")));
        }
    }
}

#[test]
fn a_wrong_argument_is_named() {
    for program in PROGRAMS {
        run(program, &["--fast"], "").refused(&format!("{program}: invalid option '--fast'"));
        run(program, &["-", "b"], "").refused(&format!("{program}: unexpected argument \"b\""));
    }
}

#[test]
fn a_missing_file_and_a_directory_are_named() {
    for program in PROGRAMS {
        run(program, &["absent.txt"], "").refused("absent.txt: ");
        run(program, &["."], "").refused(".: is a directory");
    }
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    let script = data("shapes/tiny.txt");
    let runs: [(&str, &[&str]); 9] = [
        ("address_space", &[]),
        ("freelist", &["-"]),
        ("freelist", &["--help"]),
        ("rope", &[]),
        ("rope", &["--help"]),
        ("shapes", &[&script]),
        ("shapes", &["--dot", &script]),
        ("shapes", &["--help"]),
        ("timers", &[]),
    ];
    for (program, arguments) in runs {
        let (_, closed) = io::pipe().unwrap();
        feed(command(program, arguments).stdout(closed).spawn().unwrap(), b"").success();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let edits = r#"{"startContent": "no newline", "txns": []}"#;
    for (program, input) in [("freelist", "a 1 8"), ("rope", edits), ("shapes", "min")] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        feed(command(program, &["-"]).stdout(full).spawn().unwrap(), input.as_bytes())
            .failed(1, &format!("{program}: cannot write the output: "));
    }
}
