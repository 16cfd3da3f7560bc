//! Running a loop on the widest vector instructions that the processor has.

use multiversion::multiversion;

/// Calls `work`, which is compiled once for each instruction set and once for any processor.
///
/// Only code that is inlined into `work` gains, so mark the closure `#[inline(always)]`.
#[inline(always)]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    dispatch(work)
}

#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx512vpopcntdq+bmi1+popcnt",
    "x86_64+avx512f+bmi1+popcnt",
    "x86_64+avx2+bmi1+popcnt",
))]
fn dispatch<T, F: FnOnce() -> T>(work: F) -> T {
    work()
}
