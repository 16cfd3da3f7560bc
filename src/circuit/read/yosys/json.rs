//! The parts of Yosys's `write_json` that are read.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::circuit::interface::{BitRange, Direction};

/// In the order of the file, which for ports is that of the source.
pub(super) type Named<T> = IndexMap<String, T, FxBuildHasher>;

#[derive(Deserialize)]
pub(super) struct Netlist {
    pub modules: Named<Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    pub attributes: Attributes,
    pub ports: Named<Wire>,
    pub cells: Named<Cell>,
    pub netnames: Named<Wire>,
}

#[derive(Default, Deserialize)]
pub(super) struct Attributes {
    pub src: Option<Box<str>>,
    /// The most significant bit first.
    pub init: Option<Box<str>>,
    pub top: Option<IgnoredAny>,
    pub blackbox: Option<IgnoredAny>,
    /// Our script marks the variables that hold state.
    pub bidec_pipe_state: Option<IgnoredAny>,
}

#[derive(Deserialize)]
pub(super) struct Wire {
    /// Only a port has one.
    pub direction: Option<Direction>,
    /// The least significant first.
    pub bits: Vec<Bit>,
    #[serde(default)]
    offset: i64,
    #[serde(default)]
    upto: u8,
    #[serde(default)]
    pub hide_name: u8,
    #[serde(default)]
    pub attributes: Attributes,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: Named<String>,
    pub attributes: Named<String>,
    pub connections: Named<Vec<Bit>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(untagged)]
pub(super) enum Bit {
    Signal(u32),
    /// `0`, `1`, `x` or `z`.
    Constant(char),
}

impl Wire {
    /// The range if it had `width` bits; Yosys takes one bit for a single wire.
    pub fn range(&self, width: usize) -> Option<BitRange> {
        let (low, high) = (self.offset, self.offset + width as i64 - 1);
        let (most, least) = if self.upto == 0 {
            (high, low)
        } else {
            (low, high)
        };
        (width > 1).then_some(BitRange { most, least })
    }

    pub fn bit_name(&self, name: &str, position: usize, width: usize) -> String {
        match self.range(width) {
            Some(range) => format!("{}[{}]", unescaped(name), range.index(position)),
            None => unescaped(name).to_owned(),
        }
    }
}

/// Yosys leaves its backslash on a name that starts with a digit or a dollar sign.
pub(super) fn unescaped(name: &str) -> &str {
    name.strip_prefix('\\').unwrap_or(name)
}
