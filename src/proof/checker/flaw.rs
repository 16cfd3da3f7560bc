//! Why a proof is not accepted.

use super::theorem::Obligation;
use crate::system::budget::Exhausted;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("it does not start as a proof of format 1 does")]
    NoProof,
    #[error("it was made with don't-cares, and this output was read with none")]
    WithDontCares,
    #[error("it was made without don't-cares, and this output was read with some")]
    WithoutDontCares,
    #[error("it is cut short or altered: its checksum does not fit")]
    Checksum,
    #[error("it is of other logic than this output has")]
    OtherCone,
    #[error("it is malformed: {0}")]
    Malformed(&'static str),
    #[error("it exceeds the limit on {0}")]
    TooLarge(&'static str),
    #[error("one of its vectors does not show {0}")]
    Vector(&'static str),
    #[error("its refutation for the {0} fails at step {1}")]
    Refutation(Obligation, usize),
    #[error("it was not checked in time")]
    OutOfTime,
}

impl From<Exhausted> for Flaw {
    fn from(_: Exhausted) -> Flaw {
        Flaw::OutOfTime
    }
}
