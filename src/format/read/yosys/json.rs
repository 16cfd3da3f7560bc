//! The parts of Yosys's `write_json` that are read.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::circuit::black_box::string_literal;
use crate::circuit::interface::{BitRange, Direction};
use crate::format::read::error::Cause;
use crate::format::read::hierarchy::source_module;

/// In the order of the file, which for ports is that of the source.
pub(super) type Named<T> = IndexMap<String, T, FxBuildHasher>;

#[derive(Deserialize)]
pub(super) struct Netlist {
    pub modules: Named<Module>,
}

#[derive(Deserialize)]
pub(super) struct Module {
    pub attributes: Attributes,
    #[serde(default)]
    pub parameter_default_values: Named<String>,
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
    pub signed: u8,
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

#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(untagged)]
pub(super) enum Bit {
    Signal(u32),
    /// `0`, `1`, `x` or `z`.
    Constant(char),
}

impl Netlist {
    pub fn top(&self) -> Result<(&str, &Module), Cause> {
        let top = self.modules.iter().find(|(_, module)| module.is_top());
        let (name, module) = top.ok_or(Cause::NoModule)?;
        Ok((name, module))
    }

    pub fn top_mut(&mut self) -> Result<&mut Module, Cause> {
        let top = self.modules.values_mut().find(|module| module.is_top());
        top.ok_or(Cause::NoModule)
    }

    pub fn has_x(&self) -> bool {
        self.modules.values().any(|module| {
            let pins = module.cells.values().flat_map(|it| it.connections.values());
            let mut signals = pins.chain(module.ports.values().map(|port| &port.bits));
            signals.any(|bits| bits.contains(&Bit::Constant('x')))
        })
    }
}

impl Module {
    fn is_top(&self) -> bool {
        self.attributes.top.is_some() && self.attributes.blackbox.is_none()
    }
}

impl Cell {
    pub fn bits(&self, pin: &str) -> &[Bit] {
        self.connections.get(pin).map_or(&[], Vec::as_slice)
    }

    /// That of a pin of one bit.
    pub fn bit(&self, pin: &str) -> Bit {
        self.bits(pin)
            .first()
            .copied()
            .unwrap_or(Bit::Constant('z'))
    }
}

impl Bit {
    pub fn signal(self) -> Option<u32> {
        match self {
            Bit::Signal(signal) => Some(signal),
            Bit::Constant(_) => None,
        }
    }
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

/// The name in the source, whatever parameters the module got.
pub(super) fn module_name(name: &str) -> &str {
    source_module(name).unwrap_or(unescaped(name))
}

/// Parameters or attributes, spelled as in extended BLIF.
pub(super) fn values(given: &Named<String>, left_out: &[&str]) -> Vec<(String, String)> {
    let is_bits = |text: &str| text.chars().all(|c| "01xz".contains(c));
    let spelled = |value: &str| match value.strip_suffix(' ') {
        // A blank at the end marks a string that looks like bits.
        Some(text) if is_bits(text.trim_end_matches(' ')) => string_literal(text),
        _ if is_bits(value) && !value.is_empty() => value.to_owned(),
        // Yosys turns a real number into a string with six decimals.
        _ if value
            .parse()
            .is_ok_and(|real: f64| format!("{real:.6}") == value) =>
        {
            value.to_owned()
        }
        _ => string_literal(value),
    };
    let kept = given
        .iter()
        .filter(|(key, _)| !left_out.contains(&key.as_str()));
    kept.map(|(key, value)| (unescaped(key).to_owned(), spelled(value)))
        .collect()
}
