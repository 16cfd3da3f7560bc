//! Truth tables of eight inputs, which need no allocation.

use std::array;
use std::ops::{BitAnd, Not};

use crate::simulate::tabulate::ONES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Small([u64; 4]);

pub const INPUTS: [Small; 8] = [
    Small([ONES[0]; 4]),
    Small([ONES[1]; 4]),
    Small([ONES[2]; 4]),
    Small([ONES[3]; 4]),
    Small([ONES[4]; 4]),
    Small([ONES[5]; 4]),
    Small([0, !0, 0, !0]),
    Small([0, 0, !0, !0]),
];

impl Small {
    pub const ZERO: Small = Small([0; 4]);

    #[inline(always)]
    pub fn negate_if(self, negate: bool) -> Small {
        Small(self.0.map(|word| word ^ u64::from(negate).wrapping_neg()))
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }
}

impl BitAnd for Small {
    type Output = Small;

    #[inline(always)]
    fn bitand(self, other: Small) -> Small {
        Small(array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Not for Small {
    type Output = Small;

    #[inline(always)]
    fn not(self) -> Small {
        self.negate_if(true)
    }
}
