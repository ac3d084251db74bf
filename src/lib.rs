//! Intrusive splay trees.
#![no_std]
