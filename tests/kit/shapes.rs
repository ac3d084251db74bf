//! Tree shapes to test on: every small one, and those of the scripts. A shape is its keys in preorder.

/// Every search tree of up to `most` nodes. The keys of one of n nodes are 1, 3, ..., 2n - 1, so
/// the keys from 0 to 2n are each key that is present and one in each gap.
pub fn every_tree(most: u32) -> Vec<Vec<u32>> {
    let most = if cfg!(miri) { most.min(1) } else { most };
    (0..=most).flat_map(|len| trees_of(0, len)).collect()
}

fn trees_of(start: u32, end: u32) -> Vec<Vec<u32>> {
    let mut trees = if start == end { vec![vec![]] } else { vec![] };
    for root in start..end {
        let rights = trees_of(root + 1, end);
        for left in trees_of(start, root) {
            trees.extend(rights.iter().map(|right| [&[2 * root + 1][..], &left, right].concat()));
        }
    }
    trees
}

/// One line of a script: `OPERATION [KEY] => RESULT : KEYS IN PREORDER`. The scripts' keys start
/// at -1, and each is one larger here.
pub struct Line {
    /// The file and line number, for messages.
    pub place: String,
    pub operation: &'static str,
    /// Meaningless for an operation that takes none.
    pub key: u32,
    pub result: Option<u32>,
    pub preorder: Vec<u32>,
}

/// The four scripts. Under Miri, only the start of each.
pub fn scripts() -> [Vec<Line>; 4] {
    let files = [
        ("tiny.txt", include_str!("../data/shapes/tiny.txt")),
        ("small.txt", include_str!("../data/shapes/small.txt")),
        ("medium.txt", include_str!("../data/shapes/medium.txt")),
        ("chains.txt", include_str!("../data/shapes/chains.txt")),
    ];
    files.map(|(name, text)| {
        let lines = text.lines().take(if cfg!(miri) { 12 } else { usize::MAX });
        lines.zip(1..).map(|(line, number)| parse(format!("{name}:{number}"), line)).collect()
    })
}

fn parse(place: String, line: &'static str) -> Line {
    let number = |word: &str| {
        let key = word.parse().ok().and_then(|key| 1_u32.checked_add_signed(key));
        key.unwrap_or_else(|| panic!("{place}: {word:?} is not a key from -1 up"))
    };
    let words: Vec<_> = line.split_whitespace().collect();
    let (operation, key, result, preorder) = match words[..] {
        [operation, "=>", result, ":", ref keys @ ..] => (operation, "0", result, keys),
        [operation, key, "=>", result, ":", ref keys @ ..] => (operation, key, result, keys),
        _ => panic!("{place}: expected `OPERATION [KEY] => RESULT : KEYS`"),
    };
    Line {
        operation,
        key: number(key),
        result: (result != "-").then(|| number(result)),
        preorder: preorder.iter().map(|word| number(word)).collect(),
        place,
    }
}
