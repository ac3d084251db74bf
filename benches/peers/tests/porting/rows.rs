//! The rows for BSD's macros, each run on both trees.

use splaylink::{InsertError, Link, NodeRef, SplayTree, adapter};

use crate::bsd::{Bsd, Node, bsd_entry_size};

adapter! {
    struct ByKey for Node { link: Link }
    key: i32 = |node| node.key;
}

type Ours<'a> = SplayTree<ByKey, &'a Node>;

/// Runs `test` on each of several pairs of trees, with a spare node of each key below, among, between
/// and above theirs. Then compares their elements.
fn each_pair(test: impl for<'a> Fn(&mut Bsd<'a>, &mut Ours<'a>, &'a Node)) {
    let trees: [&[i32]; 5] = [&[], &[3], &[1, 2, 3, 4, 5, 6, 7], &[7, 5, 3, 1], &[3, 7, 1, 5, 4]];
    for (keys, key) in trees.into_iter().flat_map(|keys| (0..=8).map(move |key| (keys, key))) {
        let (nodes, spare) = (Vec::from_iter(keys.iter().copied().map(Node::new)), Node::new(key));
        let (mut bsd, mut ours) = (Bsd::new(), Ours::new());
        for node in &nodes {
            // SAFETY: the node meets only this BSD tree.
            assert_eq!(unsafe { bsd.insert(node) }, None);
            ours.insert(node).unwrap();
        }
        test(&mut bsd, &mut ours, &spare);
        assert_eq!(bsd.foreach(), Vec::from_iter(ours.walk()));
    }
}

#[track_caller]
fn assert_same_root(bsd: &Bsd<'_>, ours: &Ours<'_>) {
    assert_eq!(bsd.root(), ours.root().map(NodeRef::get));
}

/// | `SPLAY_ENTRY` | a `Link` field, of the same two words |
#[test]
fn entry() {
    assert_eq!([bsd_entry_size(), size_of::<Link>()], [2 * size_of::<usize>(); 2]);
}

/// | `SPLAY_PROTOTYPE`, `SPLAY_GENERATE` | `adapter!`, with a key in place of the comparison |
#[test]
fn generate() {
    each_pair(|bsd, ours, _| {
        assert!(bsd.foreach().is_sorted_by_key(|node| node.key));
        assert!(ours.walk().is_sorted_by_key(|node| node.key));
    });
}

/// | `SPLAY_HEAD`, `SPLAY_INITIALIZER` | `SplayTree`, `SplayTree::new()` |
#[test]
fn head() {
    let ours = const { Ours::new() };
    assert_eq!((Bsd::new().root(), ours.root().map(NodeRef::get)), (None, None));
}

/// | `SPLAY_INSERT` | `insert`, whose refusal holds the new element; for the one in the tree, which BSD returns, use `find` |
#[test]
fn insert() {
    each_pair(|bsd, ours, new| {
        // SAFETY: the node meets only this BSD tree.
        let (old, result) = (unsafe { bsd.insert(new) }, ours.insert(new));
        assert_same_root(bsd, ours);
        if old.is_some() {
            assert!(matches!(result, Err(InsertError::EqualKey(back)) if back == new));
            assert_eq!(old, ours.find(&new.key));
        } else {
            result.unwrap();
        }
    });
}

/// | `SPLAY_REMOVE` | `remove`, with only the key; it returns the element that it unlinked, where BSD returns its argument |
#[test]
fn remove() {
    each_pair(|bsd, ours, dummy| {
        let linked = bsd.foreach().into_iter().find(|node| node.key == dummy.key);
        assert_eq!(bsd.remove(dummy), linked.and(Some(dummy)));
        assert_eq!(ours.remove(&dummy.key), linked);
    });
}

/// | `SPLAY_FIND`, with a dummy element | `find`, with only the key |
#[test]
fn find() {
    each_pair(|bsd, ours, dummy| {
        let found = bsd.find(dummy);
        assert_eq!(found, ours.find(&dummy.key));
        if found.is_some() {
            assert_same_root(bsd, ours);
        }
    });
}

/// | `SPLAY_MIN`, `SPLAY_MAX` | `first`, `last` |
#[test]
fn ends() {
    each_pair(|bsd, ours, _| {
        assert_eq!(bsd.min(), ours.first());
        assert_same_root(bsd, ours);
        assert_eq!(bsd.max(), ours.last());
        assert_same_root(bsd, ours);
    });
}

/// | `SPLAY_NEXT` | `cursor_find(k)`, then `move_next()` and `get()`; the next element becomes the root, where BSD splays its argument |
#[test]
fn next() {
    each_pair(|bsd, ours, &Node { key, .. }| {
        let mut cursor = ours.cursor_find(&key);
        if cursor.get().is_some() {
            let next = bsd.next(key);
            cursor.move_next();
            assert_eq!(next, cursor.get());
            assert_eq!(bsd.root().map(|root| root.key), Some(key));
            assert!(next.is_none() || next == ours.root().map(NodeRef::get));
        }
    });
}

/// | `SPLAY_FOREACH` | `walk`, which does not splay each element |
#[test]
fn foreach() {
    each_pair(|bsd, ours, _| {
        let (root, all) = (bsd.root(), bsd.foreach());
        assert_eq!(all, Vec::from_iter(ours.walk()));
        assert_eq!(bsd.root(), all.last().copied());
        // A walk may splay a long path, which these smaller trees lack.
        if all.len() <= 5 {
            assert_eq!(ours.root().map(NodeRef::get), root);
        }
    });
}

/// | `SPLAY_ROOT`, `SPLAY_LEFT`, `SPLAY_RIGHT` | `root`, and its `left` and `right` |
#[test]
fn children() {
    fn theirs(bsd: &Bsd<'_>, node: Option<&Node>) -> Vec<i32> {
        let Some(node) = node else { return Vec::new() };
        let [left, right] = bsd.children(node);
        [theirs(bsd, left), vec![node.key], theirs(bsd, right)].concat()
    }
    fn below(node: Option<NodeRef<'_, ByKey, &Node>>) -> Vec<i32> {
        let Some(node) = node else { return Vec::new() };
        [below(node.left()), vec![node.get().key], below(node.right())].concat()
    }
    each_pair(|bsd, ours, _| {
        assert_same_root(bsd, ours);
        assert_eq!(theirs(bsd, bsd.root()), below(ours.root()));
    });
}
