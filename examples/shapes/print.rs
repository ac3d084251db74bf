//! Two ways to show a tree's shape. Both only read it, through `SplayTree::root`.

use std::io::{self, Write};
use std::iter;

use splaylink::NodeRef;

use crate::step::{ByKey, Item, Step, Tree};

type Node<'a> = NodeRef<'a, ByKey, Box<Item>>;

/// Writes `OPERATION [KEY] => RESULT : KEYS IN PREORDER`.
pub fn line(out: &mut impl Write, step: Step, result: Option<i64>, tree: &Tree) -> io::Result<()> {
    match result {
        Some(key) => write!(out, "{step} => {key} :")?,
        None => write!(out, "{step} => - :")?,
    }
    for node in preorder(tree) {
        write!(out, " {}", node.get().key)?;
    }
    writeln!(out)
}

/// Writes the tree for Graphviz. Each edge is labelled `L` or `R`, and an only child gets an
/// invisible sibling, so that it is drawn to its own side and not straight below its parent.
pub fn dot(out: &mut impl Write, tree: &Tree) -> io::Result<()> {
    writeln!(out, "digraph splay {{")?;
    writeln!(out, "    ordering=out;")?;
    for node in preorder(tree) {
        let key = node.get().key;
        writeln!(out, r#"    "{key}";"#)?;
        if node.left().or(node.right()).is_none() {
            continue;
        }
        for (side, child) in [('L', node.left()), ('R', node.right())] {
            if let Some(child) = child {
                writeln!(out, r#"    "{key}" -> "{}" [label={side}];"#, child.get().key)?;
            } else {
                writeln!(out, r#"    "{key}{side}" [style=invis];"#)?;
                writeln!(out, r#"    "{key}" -> "{key}{side}" [label={side}, style=invis];"#)?;
            }
        }
    }
    writeln!(out, "}}")
}

/// Each node before its subtrees. A splay tree can be one long chain, so this does not recurse.
fn preorder(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    let mut pending = Vec::from_iter(tree.root());
    iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.right());
        pending.extend(node.left());
        Some(node)
    })
}
