//! Runs the rows of `docs/porting.md` for BSD's macros, against the macros themselves.

#[cfg(bsd)]
mod bsd;
#[path = "../../../../tests/porting/guide.rs"]
mod guide;
#[cfg(bsd)]
mod rows;

#[test]
fn each_row_has_a_test_that_runs() {
    let guide = guide::Guide::read("../../docs/porting.md");
    guide.assert_tested("`sys/tree.h`", include_str!("rows.rs"));
    if cfg!(not(bsd)) {
        panic!("BSD's macros were {}", env!("BSD_STATUS"));
    }
}
