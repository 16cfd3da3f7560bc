//! How the single-bit inputs and outputs of a circuit or a box form the ports of a module.

/// Where the ports of a written module come from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Interface {
    /// Names such as `x[0]` and `x[1]` form a bus, whose highest index is the most significant.
    #[default]
    Named,
    /// As `Named`, but the first bit listed is the least significant, as in Yosys's BLIF.
    NamedFromLowBit,
    /// The ports of a Verilog source, in its order.
    Declared(Vec<Port>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Port {
    pub name: String,
    pub direction: Direction,
    /// `None` for a single wire.
    pub range: Option<BitRange>,
    pub signed: bool,
    /// The least significant first.
    pub bits: Vec<Pin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Direction {
    Input,
    Output,
    Inout,
}

/// The indices of the most and the least significant bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BitRange {
    pub most: i64,
    pub least: i64,
}

impl BitRange {
    /// The index of the bit that is `position` places above the least significant.
    pub fn index(self, position: usize) -> i64 {
        match self.most >= self.least {
            true => self.least + position as i64,
            false => self.least - position as i64,
        }
    }
}

/// A place among the inputs or among the outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pin {
    Input(usize),
    Output(usize),
}

/// The name of each single-bit input and output.
#[derive(Clone, Copy)]
pub struct PinNames<'n> {
    pub inputs: &'n [String],
    pub outputs: &'n [String],
}

impl Pin {
    pub fn among(self, PinNames { inputs, outputs }: PinNames<'_>) -> &str {
        match self {
            Pin::Input(index) => &inputs[index],
            Pin::Output(index) => &outputs[index],
        }
    }
}
