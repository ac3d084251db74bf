//! Runs the rows of `docs/porting.md`. Those for BSD's splay macros need C, and are in `benches/peers`.

// The guide is read from a file, and `RBTree` makes pointers from integers.
#![cfg(not(miri))]

mod guide;
mod linux;
mod rbtree;
mod red_black;
mod rig;

use guide::Guide;

#[test]
fn each_row_has_a_test() {
    let guide = Guide::read("docs/porting.md");
    guide.assert_tested("`RBTree`", include_str!("rbtree.rs"));
    guide.assert_tested("`RB_*`", include_str!("red_black.rs"));
    guide.assert_tested("Linux", include_str!("linux.rs"));
}
