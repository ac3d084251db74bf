//! Hints to the compiler and the processor, which `core::hint` lacks at our `rust-version`.

use core::ptr::NonNull;

/// One of two values, for a condition that a branch would often mispredict.
#[inline]
#[allow(clippy::incompatible_msrv, reason = "older compilers take the function below")]
pub(crate) fn select<T>(condition: bool, if_true: T, if_false: T) -> T {
    // From Rust 1.88 this glob imports `core`'s `select_unpredictable`, which shadows ours.
    #[allow(unused_imports)]
    use core::hint::*;
    select_unpredictable(condition, if_true, if_false)
}

/// Usually a conditional move too, but the optimiser is free to make it a branch.
#[inline]
#[allow(dead_code)]
fn select_unpredictable<T>(condition: bool, if_true: T, if_false: T) -> T {
    if condition { if_true } else { if_false }
}

/// Marks the path that calls it as rarely taken.
#[cold]
#[inline]
pub(crate) fn cold_path() {}

/// Asks for the memory at `address` to be brought into the cache. It does nothing on targets other
/// than x86-64 and AArch64.
#[inline]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: a prefetch needs no Access, so any address is harmless, and every processor
    // of these two kinds has the instruction. It uses no vector register, so a kernel may run it.
    unsafe {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
        #[cfg(all(target_arch = "x86_64", not(target_feature = "sse")))]
        core::arch::asm!("prefetcht0 [{:r}]", in(reg) address, options(nostack, readonly, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        core::arch::asm!("prfm pldl1keep, [{:x}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// The address of `ptr`, which the optimiser must from now on suppose that other pointers reach.
///
/// A `Box` is `noalias` while it is freed, and the heap then writes its bytes through the region's
/// pointer. Reading only the address would let the optimiser move the owner's writes past those.
#[inline]
pub(crate) fn escaped(ptr: NonNull<u8>) -> usize {
    macro_rules! where_asm_is_stable {
        ($($arch:literal)*) => {
            #[cfg(all(any($(target_arch = $arch),*), not(miri)))]
            // SAFETY: it has no instruction, so it needs no Access.
            unsafe {
                core::arch::asm!("/* {} */", in(reg) ptr.as_ptr(), options(nostack, preserves_flags));
            }
            // LLVM compiles this to the same thing, with a store.
            #[cfg(not(any($(target_arch = $arch),*)))]
            core::hint::black_box(ptr);
        };
    }
    where_asm_is_stable!("x86" "x86_64" "arm" "aarch64" "riscv32" "riscv64" "loongarch64" "s390x");
    ptr.addr().get()
}
