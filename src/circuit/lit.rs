//! The literal: an edge of an and-inverter graph.

use std::ops::Not;

use serde::{Deserialize, Serialize};

/// A node with a sign, numbered as in AIGER: twice the node, plus one if negated.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    #[inline]
    pub fn positive(node: usize) -> Lit {
        Lit((node as u32) << 1)
    }

    pub fn constant(value: bool) -> Lit {
        Lit(u32::from(value))
    }

    #[inline]
    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negate_if(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }

    /// This literal in another graph, given where each node went.
    pub fn mapped(self, image: &[Lit]) -> Lit {
        image[self.node()].negate_if(self.is_negated())
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}
