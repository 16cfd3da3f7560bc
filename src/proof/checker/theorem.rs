//! What a proof shows.

use std::fmt;

use crate::problem::{Cost, Operator, Prices};

/// Three facts about one cone. Past `support`, an input is named by its position in that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Theorem {
    pub operator: Operator,
    /// The cone depends on these of its inputs, and on no others. Any order will do. With
    /// don't-cares, they tell the on-set from the off-set, and none of them can be dropped.
    pub support: Vec<usize>,
    /// The A and B of a valid partition.
    pub sides: Option<[Vec<usize>; 2]>,
    pub prices: Prices,
    /// No valid partition costs less. At [`Cost::MAX`] there is none at all.
    pub floor: Cost,
}

/// A part of a theorem that takes a refutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obligation {
    Support,
    Partition,
    Bound,
}

impl Obligation {
    pub const ALL: [Obligation; 3] = [Self::Support, Self::Partition, Self::Bound];
}

impl fmt::Display for Obligation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Obligation::Support => "support",
            Obligation::Partition => "partition",
            Obligation::Bound => "bound",
        })
    }
}
