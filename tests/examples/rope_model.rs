//! The data structure of `rope` edits as a `String` does, and keeps its chunks within bounds.

use crate::sources::rope::rope::{LARGEST_CHUNK, PastTheEnd, Rope, SMALLEST_CHUNK};

#[track_caller]
fn assert_holds(rope: &Rope, text: &str) {
    assert!(rope.to_string() == text, "the texts differ");
    let sizes: Vec<usize> = rope.chunks().map(|chunk| chunk.len()).collect();
    let smallest = if sizes.len() == 1 { 1 } else { SMALLEST_CHUNK };
    assert!(sizes.iter().all(|size| (smallest..=LARGEST_CHUNK).contains(size)), "{sizes:?}");
}

#[test]
fn seeded_edits_agree_with_a_string() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(seed);
        // In the second, ASCII chunks lie beside others, and edits turn one kind into the other.
        let alphabet = ["ab\n", &("abc".repeat(300) + "é"), "e\u{301}é縄🪢"][seed as usize % 3]
            .chars()
            .collect::<Vec<_>>();
        let (mut rope, mut model) = (Rope::new(), String::new());
        for _ in 0..300 {
            let length = model.chars().count();
            let mut amount = || {
                let most = random.choice([0, 1, 5, 200, 3000]).unwrap();
                random.usize(..=most)
            };
            let (deleted, inserted) = (amount().min(length), amount());
            let last = length - deleted;
            let position = [0, last, random.usize(..=last)][random.usize(..6).min(2)];
            let text: String = (0..inserted).map(|_| random.choice(&alphabet).unwrap()).collect();

            rope.replace(position, deleted, &text).unwrap();
            let byte = |at| model.chars().take(at).map(char::len_utf8).sum::<usize>();
            model.replace_range(byte(position)..byte(position + deleted), &text);
            assert_holds(&rope, &model);
        }
    }
}

#[test]
fn deleting_a_character_at_a_time_leaves_no_tiny_chunks() {
    let mut model = "0123456789".repeat(300);
    let mut rope = Rope::new();
    rope.replace(0, 0, &model).unwrap();
    let mut random = fastrand::Rng::with_seed(0);
    while !model.is_empty() {
        let position = random.usize(..model.len());
        rope.replace(position, 1, "").unwrap();
        model.remove(position);
        assert_holds(&rope, &model);
    }
}

#[test]
fn megabytes_can_be_pasted_and_deleted() {
    let paste = "é".repeat(2_000_000);
    let mut rope = Rope::new();
    rope.replace(0, 0, "<>").unwrap();
    rope.replace(1, 0, &paste).unwrap();
    assert_holds(&rope, &format!("<{paste}>"));
    rope.replace(2, 1_999_999, "").unwrap();
    assert_holds(&rope, "<é>");
}

#[test]
fn an_edit_past_the_end_changes_nothing() {
    for (text, length) in [("", 0), ("é🪢", 2)] {
        let mut rope = Rope::new();
        rope.replace(0, 0, text).unwrap();
        for (position, deleted) in [(length + 1, 0), (length, 1), (0, length + 1), (1, usize::MAX)]
        {
            assert_eq!(
                rope.replace(position, deleted, "x"),
                Err(PastTheEnd { position, deleted, length })
            );
            assert_holds(&rope, text);
        }
    }
}
