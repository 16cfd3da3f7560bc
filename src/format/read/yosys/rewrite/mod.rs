//! Corrections to an elaborated design, made on its RTLIL before Yosys lowers it to gates.

pub(super) mod async_priority;
pub(super) mod latches;
mod writer;
pub(super) mod x_constants;
pub(super) mod x_rules;
