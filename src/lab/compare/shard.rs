//! The part of a comparison that one machine does.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::benchmark::Benchmark;
use crate::system::checksum::sha256;

/// Part I of N. Counting from 0 and from 1 both work, as 0/N is N/N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    /// Decided by its id alone, so shards agree even if a time-out drops a task from one's list.
    pub fn has(self, benchmark: Benchmark) -> bool {
        let hash = u64::from_str_radix(&sha256(benchmark.id().as_bytes())[..15], 16)
            .expect("a checksum is hexadecimal");
        hash.checked_rem(self.count) == self.index.checked_sub(1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        match text
            .split_once('/')
            .map(|(index, count)| (index.parse(), count.parse()))
        {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => Ok(Shard {
                index: if index == 0 { count } else { index },
                count,
            }),
            _ => Err("expected I/N with I from 1 to N, such as 3/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
