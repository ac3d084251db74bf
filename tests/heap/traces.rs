//! The allocations of four real programs, against the shadow map.

use std::collections::HashMap;
use std::fs;

use crate::kit::shadow::Shadow;
use crate::rig::layout;

/// Replays a trace at the heap's own alignment, and at the one that `malloc` gives.
fn replay(name: &str, events: usize) {
    let path = format!("{}/tests/data/traces/{name}.trace", env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let lines: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(lines.len(), events);
    for align in [8, 16] {
        let mut shadow = Shadow::with_region(8 << 20);
        let mut blocks = HashMap::new();
        for (nth, line) in lines.iter().enumerate() {
            let numbers: Vec<usize> = line[2..].split(' ').map(|n| n.parse().unwrap()).collect();
            match (&line[..1], &numbers[..]) {
                ("a", &[id, size]) => {
                    let block = shadow.allocate(layout(size, align)).expect("there is room");
                    assert_eq!(blocks.insert(id, block), None);
                }
                ("r", &[id, size]) => {
                    blocks.insert(id, shadow.reallocate(blocks[&id], size).expect("there is room"));
                }
                ("f", &[id]) => shadow.deallocate(blocks.remove(&id).expect("the ID is live")),
                _ => panic!("{path}: cannot read {line:?}"),
            }
            if nth % 4096 == 0 {
                shadow.verify();
                shadow.verify_stats();
            }
        }
        shadow.finish();
    }
}

#[test]
fn the_trace_of_cc1_replays() {
    replay("cc1", 56_867);
}

#[test]
fn the_trace_of_python_replays() {
    replay("python", 82_396);
}

#[test]
fn the_trace_of_rustfmt_replays() {
    replay("rustfmt", 43_198);
}

#[test]
fn the_trace_of_sqlite_replays() {
    replay("sqlite", 78_391);
}
