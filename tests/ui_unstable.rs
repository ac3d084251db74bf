//! Programs that must not compile with the language's unstable features either.
//!
//! This is a program of its own, because it changes the environment.

#![cfg(all(not(miri), not(loom)))]

#[test]
fn unstable_features_do_not_get_past_the_checks_of_an_adapter() {
    // SAFETY: this is the program's only test, so no other thread reads the environment.
    unsafe { std::env::set_var("RUSTC_BOOTSTRAP", "1") };
    trybuild::TestCases::new().compile_fail("tests/ui/unstable/*.rs");
}
