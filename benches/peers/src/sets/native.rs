//! The peers in C and C++. Their code is in `native/`.
#![cfg_attr(not(any(bsd, boost)), allow(dead_code))]

use std::ffi::c_void;
use std::ptr::NonNull;

use super::contender::{Contender, Entrant};
use super::keys::{Key, Text};

pub const BSD: &str = "BSD";
pub const BOOST: &str = "Boost";

type Handle = NonNull<c_void>;

/// `struct routines` in `native/peer.h`.
#[repr(C)]
struct Routines<K> {
    create: unsafe extern "C" fn(*const K, usize) -> Option<Handle>,
    destroy: unsafe extern "C" fn(Handle),
    build: unsafe extern "C" fn(Handle) -> u64,
    find: unsafe extern "C" fn(Handle, *const K, usize) -> u64,
    churn: unsafe extern "C" fn(Handle, *const K, usize) -> u64,
    iterate: unsafe extern "C" fn(Handle) -> u64,
}

/// Invariant: `set` came from `routines.create`, and has not been destroyed.
struct Native<K: 'static> {
    routines: &'static Routines<K>,
    set: Handle,
}

fn create<K: Key>(routines: &'static Routines<K>, keys: &[K]) -> Box<dyn Contender<K>> {
    // SAFETY: the pointer and length are a slice's, and the routine copies the keys.
    let set = unsafe { (routines.create)(keys.as_ptr(), keys.len()) };
    Box::new(Native { routines, set: set.expect("out of memory for a peer's nodes") })
}

impl<K> Contender<K> for Native<K> {
    fn build(&mut self, _: &[K]) -> u64 {
        // SAFETY: the set is live. A node that is already linked meets its own key and is refused.
        unsafe { (self.routines.build)(self.set) }
    }

    fn find(&mut self, batch: &[K]) -> u64 {
        // SAFETY: the set is live, and the pointer and length are a slice's.
        unsafe { (self.routines.find)(self.set, batch.as_ptr(), batch.len()) }
    }

    fn churn(&mut self, batch: &[K]) -> u64 {
        // SAFETY: the set is live, and the pointer and length are a slice's.
        unsafe { (self.routines.churn)(self.set, batch.as_ptr(), batch.len()) }
    }

    fn iterate(&mut self) -> u64 {
        // SAFETY: the set is live.
        unsafe { (self.routines.iterate)(self.set) }
    }
}

impl<K> Drop for Native<K> {
    fn drop(&mut self) {
        // SAFETY: the set is live, and this is its last use.
        unsafe { (self.routines.destroy)(self.set) }
    }
}

/// A type of key that the native peers are compiled for.
pub trait NativeKey: Key {
    /// The peers whose headers were installed.
    fn native_peers() -> Vec<Entrant<Self>>;
}

macro_rules! native_key {
    ($key:ty, $bsd:ident, $boost:ident) => {
        // SAFETY: the build script compiles each symbol as a constant `struct routines` whose
        // `peer_key` has this key's layout.
        unsafe extern "C" {
            #[cfg(bsd)]
            safe static $bsd: Routines<$key>;
            #[cfg(boost)]
            safe static $boost: Routines<$key>;
        }

        impl NativeKey for $key {
            fn native_peers() -> Vec<Entrant<Self>> {
                vec![
                    #[cfg(bsd)]
                    Entrant { name: BSD, make: |keys| create(&$bsd, keys) },
                    #[cfg(boost)]
                    Entrant { name: BOOST, make: |keys| create(&$boost, keys) },
                ]
            }
        }
    };
}

native_key!(u64, bsd_number, boost_number);
native_key!(Text, bsd_text, boost_text);
