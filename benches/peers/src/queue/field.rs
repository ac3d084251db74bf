//! Who races in a table, and their names.

use crate::comparison::Comparison;

pub const QUEUE_ON_LINK: &str = "SplayQueue on Link";
pub const QUEUE_ON_PARENT: &str = "SplayQueue on ParentLink";
pub const BALANCED_ON_LINK: &str = "Balanced on Link";
pub const BALANCED_ON_PARENT: &str = "Balanced on ParentLink";
pub const ADAPTIVE_ON_LINK: &str = "Adaptive on Link";

pub const LINUX: &str = "Linux";
pub const RB_TREE: &str = "RBTree";
pub const CACHED: &str = "cached RBTree";
pub const BINARY_HEAP: &str = "BinaryHeap";

pub type Entrant<Q> = (&'static str, fn(deadlines: &[u64]) -> Box<Q>);

pub struct Field<Q: ?Sized + 'static> {
    pub ours: &'static [Entrant<Q>],
    pub peers: &'static [Entrant<Q>],
}

impl<Q: ?Sized> Field<Q> {
    pub fn names(&self) -> Vec<&'static str> {
        self.ours.iter().chain(self.peers).map(|&(name, _)| name).collect()
    }

    /// A queue of these deadlines for each entrant, in the order of `names`.
    pub fn filled(&self, deadlines: &[u64]) -> Vec<Box<Q>> {
        self.ours.iter().chain(self.peers).map(|(_, make)| make(deadlines)).collect()
    }

    /// Each of ours beside each peer. Our first is charted beside the peers in `charted`.
    pub fn comparisons(&self, charted: &[&str]) -> Vec<Comparison> {
        let mut comparisons = Vec::new();
        for (index, (ours, _)) in self.ours.iter().enumerate() {
            for (peer, _) in self.peers {
                let charted = index == 0 && charted.contains(peer);
                comparisons.push(Comparison { charted, ..Comparison::with(peer).of(ours) });
            }
        }
        comparisons
    }
}
