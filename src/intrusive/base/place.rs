//! A place in a tree that moves and edits: what a cursor is made of.

use core::cmp::Ordering;

use super::Core;
use super::search::towards_boundary;
use crate::intrusive::policy::Policy;
use crate::raw::{self, Fold, HasParent, LinkKind, Node, NodePtr, Route, Side, Step, Trail, Tree};

/// A node of a core, or the gap between its last and its first.
///
/// Invariant (Trail): a place is used only with the core that made it, and only while nothing else
/// has changed that core. Every `unsafe` method here has that as its contract.
pub(crate) enum Place<L> {
    Nowhere,
    /// The root. A move splays, and the nodes left behind on each side fold up. This is every place
    /// under `Always`, and otherwise one that has been too deep for a trail.
    Root([Fold; 2]),
    /// Anywhere. A move only reads.
    Trail(Trail<L>),
}

impl<L> Place<L> {
    fn root_if(found: Tree<L>) -> Self {
        found.map_or(Place::Nowhere, |_| Place::Root(Default::default()))
    }
}

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// The place of the node that `boundary` gives.
    #[inline]
    pub(crate) fn place_at_boundary(
        &mut self,
        side: Side,
        within: impl FnMut(Node<L>) -> bool,
    ) -> Place<L> {
        if !self.is_adaptive() {
            return Place::root_if(self.splay_boundary(side, within));
        }
        let position = self.locate(towards_boundary(side, within, &mut None));
        let Some((root, position)) = self.root().zip(position) else { return Place::Nowhere };
        let mut place = Place::Trail(Trail::new(root, position.node, position.route));
        if position.order == side.ordering() {
            // SAFETY: the position is Fresh, which gives a Trail.
            unsafe { self.step(&mut place, side) };
        }
        place
    }

    /// The place of the outermost node on `side`.
    #[inline]
    pub(crate) fn place_at_end(&mut self, side: Side) -> Place<L> {
        if self.is_adaptive() {
            self.place_at_boundary(!side, |_| true)
        } else {
            Place::root_if(self.splay_end(side))
        }
    }

    /// The place of a node that has just been attached, at the end of `route`.
    #[inline]
    pub(crate) fn place_of_new(&self, node: Node<L>, route: Route) -> Place<L> {
        match self.root() {
            Some(root) if self.is_adaptive() => Place::Trail(Trail::new(root, node, route)),
            root => Place::root_if(root),
        }
    }

    #[inline]
    pub(crate) fn node_at(&self, place: &Place<L>) -> Tree<L> {
        match place {
            Place::Nowhere => None,
            Place::Root(_) => self.root(),
            Place::Trail(trail) => Some(trail.node()),
        }
    }

    /// Splays a trail's node to the root, and makes that the place.
    #[cold]
    fn lift(&mut self, place: &mut Place<L>) {
        if let Place::Trail(trail) = place {
            self.splay_along(trail.route(), Ordering::Equal, |_| Ordering::Equal);
            *place = Place::root_if(self.root());
        }
    }

    /// Moves to the neighbour on `side`.
    ///
    /// # Safety
    /// See [`Place`].
    #[inline]
    pub(crate) unsafe fn step(&mut self, place: &mut Place<L>, side: Side) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the Trail.
        unsafe {
            if let Place::Trail(trail) = place {
                match trail.step(side) {
                    Step::Moved => return,
                    Step::NoNeighbour => return *place = Place::Nowhere,
                    Step::TooDeep => self.lift(place),
                }
            }
            let (Place::Root(passed), Some(root)) = (&mut *place, self.root()) else {
                return *place = self.place_at_end(!side);
            };
            passed[side as usize].pop(side, root);
            match raw::splay_neighbour(side, self.root.get_mut()) {
                Some(root) => passed[!side as usize].push(!side, root),
                None => *place = Place::Nowhere,
            }
        }
    }

    /// The node that `step` would reach.
    ///
    /// # Safety
    /// See [`Place`].
    #[inline]
    pub(crate) unsafe fn neighbour(&mut self, place: &mut Place<L>, side: Side) -> Tree<L> {
        let mut scout = match place {
            Place::Nowhere => return self.end(!side),
            Place::Root(_) => Trail::at_root(self.root()?),
            Place::Trail(trail) => trail.clone(),
        };
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the Trail.
        unsafe {
            match scout.step(side) {
                Step::Moved => Some(scout.node()),
                Step::NoNeighbour => None,
                Step::TooDeep => {
                    self.lift(place);
                    raw::raise_neighbour(side, self.root()?)
                }
            }
        }
    }

    /// Adds `node` as the neighbour on `side`. The place stays at its node.
    ///
    /// # Safety
    /// See [`Place`]. The caller hands over the **Claim** on `node`.
    #[inline]
    pub(crate) unsafe fn attach_beside(&mut self, place: &mut Place<L>, side: Side, node: Node<L>) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the Trail and the
        // Claim. Of two neighbours, one has an empty child that faces the other.
        unsafe {
            if let Place::Trail(trail) = place {
                let (mut parent, mut turn) = (trail.clone(), side);
                if parent.down(side) {
                    parent.down_to_end(!side);
                    turn = !side;
                }
                if !parent.route().is_full() {
                    self.attach_leaf(turn, parent.node(), node);
                    let route = self.mend_leaf(node, parent.route().then(turn), 0);
                    *trail = Trail::new(self.root().unwrap_unchecked(), node, route);
                    return self.step(place, !side);
                }
                self.lift(place);
            }
            if let Place::Root(passed) = place {
                self.attach_root(side, node);
                if let Some(root) = raw::splay_neighbour(!side, self.root.get_mut()) {
                    passed[side as usize].push(side, root);
                }
            } else {
                let end = self.seek(|_| (!side).ordering());
                self.attach(end, node);
            }
        }
    }

    /// Takes out the node, and moves to its successor. Its Claim passes to the caller.
    ///
    /// # Safety
    /// See [`Place`].
    #[inline]
    pub(crate) unsafe fn take_at(&mut self, place: &mut Place<L>) -> Tree<L> {
        let node = self.node_at(place)?;
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the Trail. A
        // successor that is above the node keeps its route, and one below takes the node's.
        unsafe {
            let has_heir = node.child(Side::Right).is_some();
            match place {
                Place::Trail(trail) if has_heir => {
                    trail.reshape(|node| raw::give_way(node));
                    self.root.set(Some(trail.root()));
                }
                Place::Trail(trail) => {
                    let parent = trail.parent();
                    self.step(place, Side::Right);
                    raw::splice(self.root.get_mut(), node, parent);
                }
                Place::Root(passed) if has_heir => {
                    passed[Side::Right as usize].pop(Side::Right, node);
                    raw::take_root(Side::Right, self.root.get_mut());
                }
                _ => {
                    raw::splice(self.root.get_mut(), node, None);
                    *place = Place::Nowhere;
                }
            }
        }
        if self.shrink(1, Some(node)) {
            self.rebalance_around(place);
        }
        Some(node)
    }

    /// Puts `node` in the place of the one that is there, whose Claim passes to the caller. If
    /// there is none, nothing changes.
    ///
    /// # Safety
    /// See [`Place`]. The caller hands over the **Claim** on `node`, if there is one to replace.
    pub(crate) unsafe fn replace_at(&mut self, place: &mut Place<L>, node: Node<L>) -> Tree<L> {
        let (old, mut at_root) = (self.node_at(place)?, Trail::at_root(self.root()?));
        let trail = if let Place::Trail(trail) = place { trail } else { &mut at_root };
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the Trail and the
        // Claim.
        unsafe { trail.reshape(|old| raw::take_over(old, node)) };
        self.root.set(Some(trail.root()));
        let _ = self.shrink(0, Some(old));
        Some(old)
    }

    /// Moves out the node and all that are after it.
    ///
    /// # Safety
    /// See [`Place`].
    pub(crate) unsafe fn split_from(&mut self, place: Place<L>) -> Self {
        let route = match place {
            Place::Nowhere => None,
            Place::Root(_) => Some(Route::ROOT),
            Place::Trail(trail) => Some(trail.route()),
        };
        // SAFETY: by Trail, the route is Fresh.
        unsafe { self.split_at(route.map(|route| (route, Side::Left))) }
    }

    /// Balances the tree on both sides of the place.
    #[cold]
    fn rebalance_around(&mut self, place: &mut Place<L>) {
        self.lift(place);
        let Some(root) = self.node_at(place) else { return self.rebalance() };
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::balance_below(root, 1) };
        *place = Place::Trail(Trail::at_root(root));
    }
}

impl<L: HasParent, S: Policy> Core<L, S> {
    /// The place of a node, found with no comparison.
    ///
    /// # Safety
    ///
    /// As for [`stored`](Self::stored).
    pub(crate) unsafe fn place_of(&mut self, node: Node<L>) -> Place<L> {
        // SAFETY: the caller vouches for the node, and `&mut self` gives Shape and Access.
        unsafe {
            if self.is_adaptive() {
                if let Some(trail) = Trail::climbing_from(self.stored(node)) {
                    return Place::Trail(trail);
                }
            }
            self.splay_up(node);
        }
        Place::root_if(self.root())
    }
}
