//! The rows for BSD's `RB_*` macros, against the same model as Linux's.

use std::ops::Bound;
use std::ptr::NonNull;
use std::rc::Rc;

use splaylink::NodeRef;

use crate::linux::{each_model, rb_add};
use crate::rig::{KEYS, Ours, TREES, each_policy, item};

/// | `RB_REMOVE(p)` | `remove_at(p)` |
#[test]
fn remove() {
    each_model!(|model, tree, _key| {
        if let Some(old) = model.pop() {
            // SAFETY: the element is still in the tree.
            assert_eq!(unsafe { tree.remove_at(NonNull::from(&*old)) }, old);
        }
    });
}

/// | `RB_NFIND` | `lower_bound(Bound::Included(k))` |
#[test]
fn nfind() {
    each_model!(|model, tree, key| {
        let first = model.iter().find(|item| item.key >= key).map(Rc::as_ref);
        assert_eq!(tree.lower_bound(Bound::Included(&key)), first);
    });
}

/// | `RB_NEXT(p)`, `RB_PREV(p)`, `RB_PARENT(p)` | `node_at(p)`, then `next()`, `prev()`, `parent()` |
#[test]
fn neighbours() {
    each_model!(|model, tree, _key| {
        for pair in model.windows(2) {
            // SAFETY: the tree holds the model's elements.
            let [a, b] = [0, 1].map(|nth| unsafe { tree.node_at(NonNull::from(&*pair[nth])) });
            assert_eq!([b.prev(), a.next()].map(|it| it.unwrap().get()), [a.get(), b.get()]);
            let siblings = a.parent().map_or([tree.root(); 2], |it| [it.left(), it.right()]);
            assert!(siblings.map(|it| it.map(NodeRef::get)).contains(&Some(a.get())));
        }
    });
}

/// | `RB_FOREACH`, `RB_FOREACH_REVERSE` | `iter()`, `iter().rev()` |
#[test]
fn foreach() {
    each_model!(|model, tree, _key| {
        assert!(tree.iter().rev().eq(model.iter().rev().map(Rc::as_ref)));
    });
}

/// | `RB_FOREACH_SAFE`, to remove some | `retain`, or `extract_if` |
#[test]
fn foreach_safe() {
    each_model!(|model, tree, key| {
        model.retain(|item| item.key != key && item.key != 1);
        tree.retain(|item| item.key != key);
        tree.extract_if(.., |item| item.key == 1).for_each(drop);
    });
}
