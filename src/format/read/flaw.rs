//! What can be wrong with a cell of a library.

use thiserror::Error;

use super::quote::Quoted;

#[derive(Clone, Debug, PartialEq, Error)]
pub(super) enum Flaw {
    #[error("{0} is no attribute or group")]
    Statement(Quoted),
    #[error("{0} is no Boolean expression")]
    Expression(Quoted),
    #[error("{0} has no {1}")]
    Lacks(Quoted, &'static str),
    #[error("{0} is defined twice")]
    Repeated(Quoted),
    #[error("the latches of genlib are not read; use .latch or a Liberty file")]
    GenlibLatch,
}
