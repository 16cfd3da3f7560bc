//! The sizes past which a file is refused, chosen so that a refusal fits in 1 GB of memory
//! unless Yosys takes part.

use std::fmt;

use crate::system::process::memory_granted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Limit {
    FileBytes,
    UnpackedBytes,
    Nodes,
    /// Inputs and outputs are counted apart, each with the latches and box pins.
    Ports,
    Nets,
    Connections,
    Models,
    Boxes,
    /// Cover symbols once every `.subckt` is copied out.
    ExpandedSymbols,
    /// Bytes in the names of ports and clocks, which flattening and sharing multiply.
    NameBytes,
    /// In mebibytes of address space.
    YosysMemory,
    /// The netlist that Yosys makes of a design.
    NetlistBytes,
}

impl Limit {
    pub const fn maximum(self) -> usize {
        match self {
            Limit::FileBytes | Limit::UnpackedBytes | Limit::ExpandedSymbols => 256 << 20,
            Limit::NameBytes => 128 << 20,
            Limit::YosysMemory => 4 << 10,
            Limit::NetlistBytes => 1 << 30,
            Limit::Nodes => 10_000_000,
            Limit::Ports | Limit::Boxes => 1_000_000,
            Limit::Nets => 4_000_000,
            Limit::Connections => 32_000_000,
            Limit::Models => 200_000,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, mebibytes) = (self.maximum(), self.maximum() >> 20);
        match self {
            Limit::FileBytes => write!(f, "{mebibytes} MiB in a file"),
            Limit::UnpackedBytes => write!(f, "{mebibytes} MiB after unpacking"),
            Limit::ExpandedSymbols => write!(f, "{mebibytes} MiB of covers"),
            Limit::NameBytes => write!(f, "{mebibytes} MiB of port names"),
            Limit::YosysMemory => match memory_granted(count as u64) {
                less if less < count as u64 => {
                    write!(f, "{less} MiB of memory in Yosys, which ulimit -v sets")
                }
                _ => write!(f, "{count} MiB of memory in Yosys"),
            },
            Limit::NetlistBytes => write!(f, "{mebibytes} MiB in the netlist that Yosys makes"),
            Limit::Nodes => write!(f, "{count} nodes"),
            Limit::Ports => write!(f, "{count} inputs or outputs"),
            Limit::Nets => write!(f, "{count} nets and instances"),
            Limit::Connections => write!(f, "{count} connections"),
            Limit::Boxes => write!(f, "{count} black boxes"),
            Limit::Models => write!(f, "{count} models"),
        }
    }
}
