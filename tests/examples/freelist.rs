//! `freelist` places blocks by its contract, and refuses what cannot happen.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;

use crate::program::{Outcome, data, run};

fn replay(arena: usize, trace: &str) -> Outcome {
    run("freelist", &["--arena", &arena.to_string(), "-"], trace)
}

#[test]
fn with_no_argument_it_replays_the_sqlite_trace() {
    assert_eq!(run("freelist", &[], "").figures(), [78_391, 5_195_265, 5_327_296]);
}

#[test]
fn each_bundled_trace_gives_the_figures_in_its_header() {
    for name in ["cc1", "python", "rustfmt", "sqlite"] {
        let path = data(&format!("traces/{name}.trace"));
        let [events, peak, _] = run("freelist", &[&path], "").figures();
        let header = format!("# events {events}, peak live bytes {peak}");
        assert_eq!(fs::read_to_string(path).unwrap().lines().nth(1), Some(&*header));
    }
}

/// The contract with no free list: a hole is whatever lies between two live blocks.
#[derive(Default)]
struct Model {
    live: BTreeMap<u64, (Range<usize>, usize)>,
    peak: usize,
    mark: usize,
}

impl Model {
    fn allocate(&mut self, arena: usize, id: u64, size: usize) -> Option<()> {
        let need = size.div_ceil(64).max(1) * 64;
        let mut edges = vec![0, arena];
        edges.extend(self.live.values().flat_map(|(block, _)| [block.start, block.end]));
        edges.sort_unstable();
        let holes = edges.chunks(2).map(|hole| (hole[1] - hole[0], hole[0]));
        let (_, start) = holes.filter(|(room, _)| *room >= need).min()?;
        self.live.insert(id, (start..start + need, size));
        self.peak = self.peak.max(self.live.values().map(|(_, size)| size).sum());
        self.mark = self.mark.max(start + need);
        Some(())
    }
}

#[test]
fn seeded_traces_agree_with_a_naive_model() {
    const EVENTS: usize = 400;
    let mut filled = 0;
    'seeds: for seed in 0..120 {
        let mut random = fastrand::Rng::with_seed(seed);
        let arena = random.usize(6_000..20_000);
        let (mut model, mut trace) = (Model::default(), String::new());
        for line in 1..=EVENTS {
            let (id, size) = (random.u64(..40), random.usize(..500));
            let was_live = model.live.remove(&id).is_some();
            if was_live && random.u8(..3) > 0 {
                trace += &format!("f {id}\n");
                continue;
            }
            trace += &format!("{} {id} {size}\n", if was_live { 'r' } else { 'a' });
            if model.allocate(arena, id, size).is_none() {
                replay(arena, &trace).refused(&format!("<stdin>:{line}: the arena is full"));
                filled += 1;
                continue 'seeds;
            }
        }
        let expected = [EVENTS, model.peak, model.mark];
        assert_eq!(replay(arena, &trace).figures(), expected, "seed {seed}");
    }
    assert!((10..110).contains(&filled), "both endings should be common, but {filled} filled");
}

#[test]
fn an_empty_trace_gives_zeros() {
    for trace in ["", "\n", "# nothing", "\u{FEFF}"] {
        assert_eq!(replay(64, trace).figures(), [0, 0, 0]);
    }
}

#[test]
fn a_request_rounds_up_to_64_bytes() {
    for (size, mark) in [(0, 64), (1, 64), (64, 64), (65, 128)] {
        assert_eq!(replay(128, &format!("a 0 {size}")).figures(), [1, size, mark]);
    }
}

#[test]
fn a_freed_block_merges_with_both_neighbours() {
    let trace = "a 0 64\na 1 64\na 2 64\nf 0\nf 2\nf 1\na 3 192";
    assert_eq!(replay(192, trace).figures(), [7, 192, 192]);
}

#[test]
fn a_resize_frees_before_it_allocates() {
    assert_eq!(replay(128, "a 0 100\nr 0 128").figures(), [2, 128, 128]);
}

#[test]
fn the_arena_is_64_mib_by_default() {
    assert_eq!(run("freelist", &["-"], "a 0 67108864").figures(), [1, 64 << 20, 64 << 20]);
    run("freelist", &["-"], "a 0 67108865").refused("<stdin>:1: the arena is full");
}

#[test]
fn the_largest_id_is_like_any_other() {
    assert_eq!(replay(64, &format!("a {0} 1\nf {0}", u64::MAX)).figures(), [2, 1, 64]);
}

#[test]
fn a_huge_size_does_not_wrap() {
    for size in [usize::MAX, usize::MAX - 62, usize::MAX - 63, isize::MAX as usize] {
        replay(128, &format!("a 0 1\na 1 {size}")).refused("<stdin>:2: the arena is full");
    }
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    for (line, cause) in [
        ("a 1 8", "ID 1 is still live"),
        ("f 2", "unknown ID 2"),
        ("r 3 8", "unknown ID 3"),
        ("a 2 65", "the arena is full"),
        ("x 2 8", "unknown operation `x`"),
        ("f", "the ID is missing"),
        ("r 1", "the size is missing"),
        ("f 1 8", "unexpected `8`"),
        ("a -2 8", "the ID `-2` is negative"),
        ("a 2 -8", "the size `-8` is negative"),
        ("a 2 1.5", "the size `1.5` is not a whole number"),
        ("a 18446744073709551616 8", "the ID `18446744073709551616` is too large"),
        ("a 2 18446744073709551616", "the size `18446744073709551616` is too large"),
    ] {
        let outcome = replay(128, &format!("a 1 8\na 2 8\nf 2\n{line}\nf 1\n"));
        outcome.refused(&format!("<stdin>:4: {cause}"));
        assert_eq!(outcome.stdout(), "");
    }
}

#[test]
fn an_unusable_arena_is_refused() {
    for (arena, fault) in [
        (0, "too small"),
        (63, "too small"),
        (isize::MAX as usize, "too large"),
        (usize::MAX, "too large"),
    ] {
        replay(arena, "").refused(&format!("freelist: an arena of {arena} bytes is {fault}"));
    }
    run("freelist", &["--arena=64M"], "").refused("freelist: the arena size `64M` is not a whole");
    run("freelist", &["--arena", "-1"], "").refused("freelist: the arena size `-1` is negative");
    run("freelist", &["--arena"], "").refused("freelist: missing argument for option '--arena'");
}

#[test]
fn a_malloc_lab_trace_may_free_nothing_and_resize_what_is_not_live() {
    for (events, figures) in [
        ("", [0, 0, 0]),
        ("a 0 24\nf 0", [2, 24, 64]),
        ("a 0 24\nf -1\na 1 8", [3, 32, 128]),
        ("r 0 8\nr 0 24\nf 0\nr 0 65", [4, 65, 128]),
    ] {
        let trace = format!("20000\n1\n{}\n1\n{events}", figures[0]);
        assert_eq!(replay(128, &trace).figures(), figures);
    }
    replay(128, "f -1").refused("<stdin>:1: the ID `-1` is negative");
}

#[test]
fn an_mtrace_log_counts_only_the_calls_that_change_its_blocks() {
    for (calls, figures) in [
        ("@ ./a.out:[0x11d0] + 0x55d0c2a0 0x18\n@ ./a.out:[0x11f4] - 0x55d0c2a0", [2, 24, 64]),
        ("@ ./a [0x1]b#c:(main+1f)[0x2a] + 0xa0 0x18 # [0x1] \n@ [0x2b] + 0xb0 0", [2, 24, 128]),
        ("- 0xa0\n+ 0xa0 0x8\n- 0xa0\n- 0xa0", [2, 8, 64]),
        ("+ 0xa0 0x8\n< 0xa0\n> 0xb0 0x9\n- 0xa0\n+ 0xa0 0x1\n- 0xb0", [4, 10, 128]),
        ("+ 0xa0 0x8\n< 0xa0\n> 0xa0 0x80", [2, 128, 128]),
        ("< 0xa0\n> 0xb0 0x8\n- 0xb0", [2, 8, 64]),
        ("+ (nil) 0xffffffff\n+ 0xa0 0x8\n! 0xa0 0xffffffff\n- 0xa0", [2, 8, 64]),
    ] {
        for end in ["", "= End\n"] {
            assert_eq!(replay(128, &format!("= Start\n{calls}\n{end}")).figures(), figures);
        }
    }
}

#[test]
fn a_seeded_trace_gives_the_same_figures_in_all_three_forms() {
    for seed in 0..10 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [mut plain, mut lab, mut log] = ["", "1\n40\n400\n0\n", "= Start\n"].map(String::from);
        let (mut live, mut spare) = (BTreeMap::new(), Vec::from_iter(1..=41));
        for _ in 0..400 {
            let (id, size) = (random.u64(..40), random.usize(..500));
            let old = live.remove(&id).inspect(|address| spare.push(*address));
            if let Some(old) = old.filter(|_| random.bool()) {
                plain += &format!("f {id}\n");
                lab += &format!("f {id}\n");
                log += &format!("- {old:#x}\n");
                continue;
            }
            let new: u64 = spare.swap_remove(random.usize(..spare.len()));
            live.insert(id, new);
            plain += &format!("{} {id} {size}\n", if old.is_some() { 'r' } else { 'a' });
            lab += &format!("r {id} {size}\n");
            log += &old.map_or("+".to_owned(), |old| format!("< {old:#x}\n>"));
            log += &format!(" {new:#x} {size:#x}\n");
        }
        let [plain, lab, log] = [plain, lab, log].map(|trace| replay(1 << 20, &trace).figures());
        assert_eq!([lab, log], [plain; 2], "seed {seed}");
    }
}

#[test]
fn a_bad_line_in_the_other_forms_is_named_with_its_cause() {
    for (trace, cause) in [
        ("1\n2\n3\na 0 8", "4: a malloc lab trace starts with four lines of one number each"),
        ("1\n2\n", "2: the file ends after 2 of a malloc lab header's four numbers"),
        ("1\n2\n3\n4\n5", "5: unknown operation `5`"),
        ("1\n2\n3\n4\nf 0", "5: unknown ID 0"),
        ("1\n2\n3\n4\nf -2", "5: the ID `-2` is negative"),
        ("1\n2\n3\n4\nf -1 8", "5: unexpected `8`"),
        ("1\n2\n3\n4\nr 0 8\na 0 8", "6: ID 0 is still live"),
        ("@ [0x1] + 0xa0 0x8", "1: an mtrace log must start with `= Start`"),
        ("= Go", "1: `Go` is neither `Start` nor `End`"),
        ("= Start\n+ 0xa0 0x8\n+ 0xa0 0x8", "3: the address 0xa0 is still live"),
        ("= Start\n> 0xa0 0x8", "2: this `>` line has no `<` line before it"),
        ("= Start\n< 0xa0\n- 0xa0", "3: a `<` line must be followed by its `>`"),
        ("= Start\n< 0xa0\n", "2: the log ends between a `<` line and its `>`"),
        ("= Start\n@ ./a.out:[0x1", "2: the caller does not end in `[ADDRESS]`"),
        ("= Start\n@ ./a.out:[0x1]", "2: the operation is missing"),
        ("= Start\n+ 0xa0", "2: the size is missing"),
        ("= Start\n+ 0xa0 24", "2: the size `24` is not `0x` and hexadecimal digits"),
        ("= Start\n- 0x10000000000000000", "2: the address `0x10000000000000000` is too large"),
        ("= Start\n- 0xa0 0x8", "2: unexpected `0x8`"),
        ("= Start\na 0 8", "2: unknown operation `a`; an mtrace log has"),
    ] {
        replay(128, trace).refused(&format!("<stdin>:{cause}"));
    }
}
