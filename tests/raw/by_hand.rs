//! Trees and headers that a caller writes with `set_child`.

use std::ptr::NonNull;

use splaylink::raw::{self, Side::Left, Side::Right};
use splaylink::{Link, LinkKind, ParentLink};

#[test]
fn a_link_whose_left_child_has_been_set_has_no_right_one() {
    let link = ParentLink::new();
    let node = NonNull::from(&link);
    // SAFETY: the link is live, and nothing else uses it.
    unsafe {
        raw::set_child(node, Left, None);
        assert!(link.is_linked());
        assert_eq!([raw::child(node, Right), raw::parent(node)], [None; 2]);
    }
}

#[test]
fn link_left_can_be_written_by_hand_and_then_assembled() {
    fn on<L: LinkKind>() {
        let links: [L; 4] = Default::default();
        let [l, r, a, b] = links.each_ref().map(NonNull::from);
        // SAFETY: the links are live and ours. The three writes are those of LinkLeft, at `a`.
        unsafe {
            raw::set_child(b, Left, None);
            raw::set_child(a, Left, None);
            raw::set_child(a, Right, Some(b));
            raw::init_headers(l, r);

            raw::set_child(a, Right, None);
            raw::set_child(l, Right, Some(a));
            raw::set_child(l, Left, Some(a));
            raw::assemble(b, l, r);
            let children = |node| [Left, Right].map(|side| raw::child(node, side));
            assert_eq!([children(b), children(a)], [[Some(a), None], [None; 2]]);
        }
    }
    on::<Link>();
    on::<ParentLink>();
}
