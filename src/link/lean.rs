//! How a lean is packed into the two low bits of a link's two child words.
//!
//! Each word's two-bit tag stands for 0, 1, 4 or 6, and the lean towards a side is that side's
//! number minus the other's. Every lean from −6 to 6 is such a difference. Two zero tags mean a
//! lean of 0, so `raw`, which writes no tags, need know nothing of leans.
//!
//! The leans −1, 0 and 1 leave bit 0 of both words clear, so the heap reads them as free headers.

/// The height of a subtree, or a difference of two.
pub(crate) type Height = i32;

/// The bits of each child word that hold its tag.
pub(super) const TAG: usize = 0b11;

/// The number for which each tag stands.
const NUMBERS: [i8; 4] = [0, 4, 1, 6];

/// The pair of tags for a node that stores no lean. A lean of 0 is always written as `0b00_00`.
const EXEMPT: usize = 0b01_01;

/// The entry of `LEANS` for `EXEMPT`. It is over the limit, so one comparison can catch both.
const NO_LEAN: i8 = 7;

/// The lean for each pair of tags. The tag of the side that is asked about is in the high bits.
const LEANS: [i8; 16] = {
    let (mut leans, mut tags) = ([0; 16], 0);
    while tags < 16 {
        leans[tags] = NUMBERS[tags >> 2] - NUMBERS[tags & 3];
        tags += 1;
    }
    leans[EXEMPT] = NO_LEAN;
    leans
};

/// The pair of tags for each lean, at the index that is the lean modulo 16.
const TAGS: [u8; 16] = {
    let (mut table, mut tags) = ([0; 16], 16);
    while tags > 0 {
        tags -= 1;
        table[LEANS[tags] as usize % 16] = tags as u8;
    }
    table
};

/// The lean towards the side whose tag is `near`, or `None` if the node is exempt.
#[inline(always)]
pub(super) fn unpack([near, far]: [usize; 2]) -> Option<Height> {
    let lean = LEANS[(near << 2 | far) % 16];
    (lean != NO_LEAN).then_some(lean.into())
}

/// The reverse of [`unpack`].
#[inline(always)]
pub(super) fn pack(lean: Option<Height>) -> [usize; 2] {
    debug_assert!(lean.is_none_or(|lean| lean.abs() <= 6), "a link has no room for {lean:?}");
    let tags = usize::from(TAGS[lean.unwrap_or(NO_LEAN.into()) as usize % 16]);
    [tags >> 2, tags & 3]
}
