//! What all other folders need of the machine: budgets, vector instructions, child processes,
//! files and text.

pub mod budget;
pub mod checksum;
pub mod destination;
pub mod process;
pub mod simd;
pub mod text;
pub mod yaml;

/// How reports and comparisons name this program.
pub const VERSION: &str = concat!("bidec-pipe ", env!("CARGO_PKG_VERSION"));
