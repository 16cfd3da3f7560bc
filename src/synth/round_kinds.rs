//! The kinds of rounds: each technique, with the sizes of the regions that suit it.

use fastrand::Rng;

use crate::opt::shape::Shape;
use crate::system::budget::Work;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    /// Annealing in small windows.
    Local,
    /// Resubstitution with the don't-cares from outside its windows.
    Global,
    /// Collapsing and extraction, and then both of those to win gates back.
    Extraction,
    /// Annealing as if an XOR were one gate, which regroups XORs, and then as it is.
    Parity,
    /// Annealing in one window.
    Whole,
    /// The same, from a new bi-decomposition.
    Anew,
}

/// A technique, on regions of some size.
pub struct RoundKind {
    pub technique: Technique,
    /// The fewest and the most.
    pub region_gates: [usize; 2],
    pub region_leaves: usize,
    pub least_work_per_gate: Work,
    /// Its weight while it saves nothing. The kind that saves most has 1 more.
    pub least_share: f64,
}

impl RoundKind {
    pub fn has_one_region(&self) -> bool {
        self.region_gates[0] == ANY
    }

    pub fn random_shape(&self, gates: usize, rng: &mut Rng) -> Shape {
        let [fewest, most] = self.region_gates;
        self.shape(gates, fewest << rng.u32(..=(most / fewest).ilog2()))
    }

    pub fn largest_shape(&self, gates: usize) -> Shape {
        self.shape(gates, self.region_gates[1])
    }

    /// That of regions of about the `wanted` size, and all alike, in logic of so many `gates`.
    fn shape(&self, gates: usize, wanted: usize) -> Shape {
        let gates = match self.region_leaves {
            ANY => gates.div_ceil((gates / wanted).max(1)),
            _ => wanted,
        };
        Shape {
            gates,
            leaves: self.region_leaves,
        }
    }
}

const ANY: usize = usize::MAX;

const fn kind(
    technique: Technique,
    region_gates: [usize; 2],
    region_leaves: usize,
    least_work_per_gate: Work,
    least_share: f64,
) -> RoundKind {
    RoundKind {
        technique,
        region_gates,
        region_leaves,
        least_work_per_gate,
        least_share,
    }
}

/// Of two that are owed the same work, the earlier comes first.
#[rustfmt::skip]
pub const ROUND_KINDS: [RoundKind; 10] = [
    kind(Technique::Local,      [500, 8000],   ANY,   4_000, 0.2),
    kind(Technique::Global,     [2000, 16000], ANY,   4_000, 0.04),
    kind(Technique::Extraction, [4000, 16000], ANY,  30_000, 0.08),
    kind(Technique::Extraction, [250, 1000],   ANY,  30_000, 0.04),
    kind(Technique::Whole,      [ANY, ANY],    ANY,  20_000, 2.0),
    kind(Technique::Parity,     [100, 800],    ANY,  30_000, 0.02),
    kind(Technique::Whole,      [100, 100],     11,  30_000, 0.01),
    kind(Technique::Whole,      [150, 150],     16, 100_000, 0.02),
    kind(Technique::Whole,      [300, 300],    ANY, 400_000, 0.02),
    kind(Technique::Anew,       [80, 80],       11, 100_000, 0.02),
];
