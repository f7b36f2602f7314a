//! Software prefetch, which overlaps a cache miss with other work.

/// Fetches the item at `index`, which need not exist.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 CPU has the instruction, which never faults.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().wrapping_add(index).cast()) }
}

#[cfg(target_arch = "aarch64")]
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    // SAFETY: the instruction is only a hint, which never faults.
    unsafe {
        std::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) items.as_ptr().wrapping_add(index),
            options(nostack, readonly, preserves_flags),
        );
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
#[inline(always)]
pub fn prefetch<T>(_items: &[T], _index: usize) {}
