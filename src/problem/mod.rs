//! What is asked and what is answered: plain types.

mod condition;
mod cost;
pub(crate) mod evidence;
mod fault;
mod halves;
mod method;
mod objective;
mod operator;
mod oracle;
mod partition;
mod specification;
mod status;

pub(crate) use condition::{Condition, Corner};
pub(crate) use cost::{Cost, Prices};
pub(crate) use fault::{Asked, Claim, Fault, FaultKind};
pub(crate) use halves::{Construction, Halves};
pub use method::Method;
pub use objective::{Objective, Weights};
pub use operator::Operator;
pub(crate) use oracle::{BUILTIN, BUILTIN_PLAIN, Oracle, Reply, Stop, only_faults};
pub(crate) use partition::Partition;
pub(crate) use specification::{Set, Sets, Specification};
pub use status::Status;

/// The question put to every solver: has `specification` a partition that costs at most `bound`?
#[derive(Clone, Copy)]
pub(crate) struct Query<'f> {
    /// Depends on each of its inputs, of which there are at least two.
    pub specification: &'f Specification,
    pub operator: Operator,
    pub prices: Prices,
    pub bound: Cost,
}
