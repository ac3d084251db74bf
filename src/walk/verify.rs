//! Checking a tree's links, size and order.

use super::{Stop, Test, Tour};
use crate::link::{LinkKind, Node, Place, Read, Side, View};

/// What is wrong at a node.
pub(crate) enum Flaw {
    /// It is one node more than the tree should have.
    Surplus,
    /// One of its child pointers is invalid, or its own parent pointer is wrong.
    Pointer,
    /// It is out of order.
    Order,
}

/// Checks the tree of a tour that has not started. Gives the number of nodes, which may be up to
/// `most`, or the first node to blame.
///
/// Where links have parents, it reads no node that `is_node` has not accepted. Otherwise it checks
/// no pointer. `is_next` is given each node in turn, and says whether it is in order.
pub(crate) fn verify<L: LinkKind, A>(
    tour: Tour<'_, L, A>,
    most: usize,
    is_node: impl Fn(Node<L>) -> bool,
    mut is_next: impl Test<L>,
) -> Result<usize, (Flaw, Node<L>)> {
    let hangs_at = |place: Option<Place<'_, L, Read>>, node: Option<View<'_, L>>| match node {
        Some(node) if L::HAS_PARENT && !is_node(node.raw()) => {
            Err((Flaw::Pointer, place.map_or(node.raw(), |place| place.node().raw())))
        }
        Some(node) if L::HAS_PARENT && (node.place() != place || !node.is_linked()) => {
            Err((Flaw::Pointer, node.raw()))
        }
        _ => Ok(()),
    };
    hangs_at(None, tour.root())?;
    // A tour reads a node only after it has stopped at its parent. A node that is reached twice
    // would need two places, so with parents the tour ends.
    let mut count = 0;
    for (stop, node) in tour {
        let [left, right] = [Side::Left, Side::Right].map(|side| node.child(side));
        match stop {
            Stop::Visit if is_next(node.raw()) => {}
            Stop::Visit => return Err((Flaw::Order, node.raw())),
            Stop::Enter if count == most => return Err((Flaw::Surplus, node.raw())),
            Stop::Enter if L::HAS_PARENT && left.is_some() && left == right => {
                return Err((Flaw::Pointer, node.raw()));
            }
            Stop::Enter => {
                hangs_at(Some(node.below(Side::Left)), left)?;
                hangs_at(Some(node.below(Side::Right)), right)?;
                count += 1;
            }
        }
    }
    Ok(count)
}
