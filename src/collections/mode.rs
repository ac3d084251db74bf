//! Whether a container still changes.

/// The last type parameter of each container: [`Splaying`] or [`Frozen`]. Sealed.
pub trait Mode: Sealed + 'static {}

/// Other crates cannot name this trait.
pub trait Sealed {
    const FROZEN: bool;
}

/// The default [`Mode`]. Lookups adapt the tree, so the container is not `Sync`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Splaying {}

/// The [`Mode`] that `freeze` gives. The container is read-only, and `Sync` if its entries are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frozen {}

impl Mode for Splaying {}
impl Mode for Frozen {}

impl Sealed for Splaying {
    const FROZEN: bool = false;
}

impl Sealed for Frozen {
    const FROZEN: bool = true;
}
