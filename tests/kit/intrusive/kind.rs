//! The calls that differ between link kinds, and between the two forms of a search.

use std::cmp::Ordering;
use std::ops::{Bound, RangeBounds};
use std::ptr::NonNull;
use std::rc::Rc;

use splaylink::{Adapter, Always, HasParent, NodeRef, Policy, SplayQueue, SplayTree};

use super::item::{ByAtomicLink, ByAtomicParentLink, ByLink, ByParentLink};
use super::log::Log;
use super::{Form, Id, Item, Op, Span};
use crate::heights::under_always;
use crate::hostile::Key;

pub type Tree<A, S = Always> = SplayTree<A, Rc<Item>, S>;
pub type Queue<A> = SplayQueue<A, Rc<Item>>;
pub type View<'a, A> = NodeRef<'a, A, Rc<Item>>;

/// Calls a method with a key, or its `_by` form with a closure. The adapter is called `A`.
macro_rules! keyed {
    ($form:ident, $tree:ident.$plain:ident | $by:ident($key:ident $(, $rest:expr)*)) => {
        keyed!($form, $tree.$plain(&Key($key) $(, $rest)*), $tree.$by(against($key) $(, $rest)*))
    };
    ($form:ident, $tree:ident.$plain:ident | $by:ident($side:ident of $bound:ident)) => {
        keyed!($form, $tree.$plain($bound.map(Key).as_ref()), $tree.$by(super::kind::against_bound($side, $bound)))
    };
    ($form:ident, $tree:ident.$plain:ident | $by:ident($start:ident..$end:ident)) => {
        keyed!(
            $form,
            $tree.$plain(($start.map(Key), $end.map(Key))),
            $tree.$by(against_range($start, $end))
        )
    };
    ($form:ident, $plain:expr, $by:expr) => {
        if A::HAS_CLOSURES && $form == Form::Other { $by } else { $plain }
    };
}
pub(super) use keyed;

pub fn against(key: u32) -> impl Fn(&Item) -> Ordering {
    move |item| item.hostile_key().cmp(&Key(key))
}

/// Says `Equal` or `side` for the items that a bound admits on that side, and otherwise the opposite.
pub fn against_bound(side: Ordering, bound: Bound<u32>) -> impl Fn(&Item) -> Ordering {
    move |item| match bound {
        Bound::Included(key) => against(key)(item),
        Bound::Excluded(key) => against(key)(item).then(side.reverse()),
        Bound::Unbounded => side,
    }
}

pub fn against_range(start: Bound<u32>, end: Bound<u32>) -> impl Fn(&Item) -> Ordering {
    move |item| {
        let key = item.hostile_key();
        if !(start.map(Key), Bound::Unbounded).contains(&key) {
            Ordering::Less
        } else if !(Bound::Unbounded, end.map(Key)).contains(&key) {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    }
}

/// An adapter, with the calls that only some link kinds have.
pub trait Kind: Adapter<Element = Item, Key = Key> + Sized + 'static {
    const HAS_PARENT: bool = false;

    /// Whether to compile calls of the `_by` forms with closures of our own. The keyed forms are
    /// built on them, so one link kind is enough, and it nearly halves the time to build.
    const HAS_CLOSURES: bool = false;

    fn format<S: Policy>(tree: &Tree<Self, S>) -> String;

    fn check_parent(_child: View<Self>, _parent: Option<View<Self>>) {}

    fn read_with_parents<S: Policy>(_: &Tree<Self, S>, op: &Op, _: Form, _: &mut Log) {
        unreachable!("{op:?} needs parents");
    }

    fn edit_with_parents<S: Policy>(_: &mut Tree<Self, S>, op: &Op, _: &mut Log) {
        unreachable!("{op:?} needs parents");
    }

    fn dequeue_at(_: &mut Queue<Self>, _: Id) -> Option<Rc<Item>> {
        unreachable!("`remove_at` needs parents");
    }
}

macro_rules! kind {
    ($($adapter:ty),* => $methods:tt) => {$(kind!(@one $adapter $methods);)*};
    (@one $adapter:ty { $($methods:tt)* }) => {
        impl Kind for $adapter {
            fn format<S: Policy>(tree: &Tree<Self, S>) -> String {
                format!("{tree:?}")
            }

            $($methods)*
        }
    };
}

kind!(ByLink, ByAtomicLink => {});
kind!(ByParentLink, ByAtomicParentLink => {
    const HAS_PARENT: bool = true;
    const HAS_CLOSURES: bool = Self::OFFSET == ByParentLink::OFFSET;

    fn check_parent(child: View<Self>, parent: Option<View<Self>>) {
        assert_eq!(child.parent().map(View::as_non_null), parent.map(View::as_non_null), "above {child:?}");
    }

    fn read_with_parents<S: Policy>(tree: &Tree<Self, S>, op: &Op, form: Form, log: &mut Log) {
        read(tree, op, form, log);
    }

    fn edit_with_parents<S: Policy>(tree: &mut Tree<Self, S>, op: &Op, log: &mut Log) {
        edit(tree, op, log);
    }

    fn dequeue_at(queue: &mut Queue<Self>, id: Id) -> Option<Rc<Item>> {
        let item = address(queue.as_tree(), id)?;
        // SAFETY: the item has just been found in this queue.
        Some(unsafe { queue.remove_at(item) })
    }
});

fn address<A: Kind<Link: HasParent>, S: Policy>(
    tree: &Tree<A, S>,
    id: Id,
) -> Option<NonNull<Item>> {
    tree.iter().find(|item| item.id == id).map(NonNull::from)
}

fn read<A: Kind<Link: HasParent>, S: Policy>(
    tree: &Tree<A, S>,
    op: &Op,
    form: Form,
    log: &mut Log,
) {
    match *op {
        Op::Iter(Span::All, ref pass) => {
            let iter = if form == Form::Plain { tree.iter() } else { tree.into_iter().clone() };
            log.pass(iter, pass, Log::seen);
        }
        Op::Iter(Span::Equal(key), ref pass) => {
            log.pass(keyed!(form, tree.equal_range | range_by(key)), pass, Log::seen);
        }
        Op::Iter(Span::Range(start, end), ref pass) => {
            log.pass(keyed!(form, tree.range | range_by(start..end)).clone(), pass, Log::seen);
        }
        Op::Neighbours(id) => {
            let first = std::iter::successors(tree.root(), |node| node.left()).last();
            let mut nodes = std::iter::successors(first, |node| node.next());
            match nodes.find(|node| node.get().id == id) {
                Some(node) => [node.prev(), node.next()].into_iter().for_each(|n| log.node(n)),
                None => log.seen(None),
            }
        }
        _ => unreachable!("{op:?} writes"),
    }
}

fn edit<A: Kind<Link: HasParent>, S: Policy>(tree: &mut Tree<A, S>, op: &Op, log: &mut Log) {
    let (Op::SplayAt(id) | Op::RemoveAt(id) | Op::CursorAt(id, _)) = *op else {
        unreachable!("{op:?} names no item")
    };
    let Some(item) = address(tree, id) else { return log.seen(None) };
    // SAFETY: the item has just been found in this tree.
    unsafe {
        match op {
            Op::RemoveAt(_) => log.removed(Some(tree.remove_at(item))),
            Op::CursorAt(_, moves) => log.cursor(tree.cursor_at(item), moves),
            _ => match under_always(tree) {
                Some(tree) => {
                    tree.splay_at(item);
                    log.node(tree.root());
                }
                None => log.node(tree.cursor_at(item).into_node()),
            },
        }
    }
}
