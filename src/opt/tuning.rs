//! The efforts and limits of the passes.
//!
//! None of them can make logic wrong, and none is a time: work is counted, so that runs repeat.

use std::ops::{Range, RangeInclusive};

use super::shape::Shape;
use crate::simulate::vectors::LANES;
use crate::system::budget::Work;

// The clean-up of halves

/// Rounds of speed-up while the logic is too deep.
pub const MOST_SPEED_UPS: usize = 16;
/// What a pass takes that changes nothing.
pub const COPY_WORK_PER_GATE: Work = 400;

// The cuts of that clean-up

/// The gates between the leaves of a cut and its root.
pub const MOST_CUT_GATES: usize = 40;
/// The nodes on which a gate may be built anew.
pub const MOST_DIVISORS: usize = 64;
/// How many fanouts of a node are looked at for divisors. Some inputs have thousands.
pub const MOST_DIVISOR_FANOUTS: usize = 12;
/// The longest path from a replacement to the leaves of its cut that a proof follows.
pub const MOST_VALIDATED_GATES: usize = 400;

// Windows

/// A node with more fanouts is not searched for gates to add. Some inputs have thousands.
pub const MOST_SCANNED_FANOUTS: u32 = 12;
/// A window grows across the net with the fewest fanouts, each times a random factor from these.
pub const RANK_NOISE: Range<u32> = 16..64;
/// Towards the fanouts, it takes one of these as a further factor, in sixteenths.
pub const UPWARD_COSTS: [u32; 4] = [3, 6, 12, 24];
/// From a leaf to its fanouts, the net counts as having so many more.
pub const FANOUTS_FOR_A_SIBLING: u32 = 2;

// FRAIG

/// A SAT call can take time in proportion to the whole network, so the pass has a limit.
pub const FRAIG_WORK_PER_GATE: Work = 20_000;
/// That limit on a small network.
pub const LEAST_FRAIG_WORK: Work = 10_000_000;

// Balancing, speed-up and chain sharing

/// How many operands are tried in pairs, for a gate that is there already.
pub const PAIRED_OPERANDS: usize = 12;
/// The most gates that a late signal skips.
pub const MOST_SKIPPED_GATES: usize = 10;
/// The most new gates that one level is worth.
pub const SPEED_UP_GATES_PER_LEVEL: isize = 4;
/// Chains that are alike for fewer gates are so by chance, or too small to matter.
pub const FEWEST_LINKS: usize = 8;
/// A shared link costs up to two gates, in place of one for each chain.
pub const FEWEST_CHAINS: u32 = 3;

// SOP balancing

/// The passes that trade spare levels for gates.
pub const AREA_RECOVERIES: usize = 2;
/// The most levels that a leaf is granted beyond the slack of its fanout.
pub const SPARE_LEVELS: usize = 6;
/// Inputs that are so many levels before the latest are all as good as each other.
pub const ARRIVAL_RANGE: u32 = 6;
/// The cache of factored forms is emptied at this size.
pub const MOST_CACHED_FORMS: usize = 1 << 19;

// Extraction

/// The most cubes of a collapsed node. Each run takes one of these.
pub const CUBE_LIMITS: [usize; 4] = [4, 8, 32, 128];
/// Two sums are not multiplied out if both have more cubes.
pub const MOST_CUBES_OF_A_FACTOR: usize = 2;
/// The most literals of a cube.
pub const LONGEST_CUBE: usize = 24;
/// A shared gate with at most so many literals may be collapsed into all its fanouts.
pub const MOST_COPIED_LITERALS: usize = 8;

// LUT mapping

/// The cuts that a gate keeps for their area flow.
pub const CUTS_BY_FLOW: usize = 6;
/// Those that it keeps besides, for the fanouts of their leaves.
pub const CUTS_BY_FANOUT: usize = 3;
/// What each input adds to the area flow of a LUT, so that the smaller cut wins a tie.
pub const LEAF_FLOW: f32 = 0.02;
/// The passes that choose cuts by their exact area.
pub const EXACT_AREA_PASSES: usize = 2;

// Local annealing

/// Each window takes one of these.
#[rustfmt::skip]
pub const LOCAL_SHAPES: [Shape; 6] = [
    Shape { gates: 30, leaves: 9 },
    Shape { gates: 250, leaves: 9 },
    Shape { gates: 250, leaves: 9 },
    Shape { gates: 250, leaves: 9 },
    Shape { gates: 100, leaves: 10 },
    Shape { gates: 100, leaves: 11 },
];
/// The first so many have a table of one block, and a short run takes only those.
pub const NARROW_SHAPES: usize = 4;
/// The work for each gate from which a run is not short.
pub const WORK_FOR_WIDE_SHAPES: Work = 60_000;
/// The moves that are tried in a window, for each of its gates.
pub const VISITS_PER_GATE: usize = 2;

// Global resubstitution

/// The gates of a window.
pub const GLOBAL_WINDOW_GATES: RangeInclusive<usize> = 16..=48;
/// The nodes that it gets besides, as divisors.
pub const GLOBAL_DIVISORS: usize = 150;
/// The most savings and counterexamples around one gate.
pub const LOOKS_AT_A_PIVOT: usize = 8;
/// A saving that SAT cannot prove within so many conflicts is left out.
pub const EDIT_CONFLICTS: u64 = 100;

// Annealing

/// The temperature is the chance that a move may cost a gate.
pub const HIGHEST_TEMPERATURE: f32 = 0.35;
/// With fewer visits to each gate there is no time to win gates back, so the start is cooler.
pub const VISITS_FOR_HIGHEST_TEMPERATURE: f32 = 3000.0;
/// About what one visit takes, apart from the size of the network.
pub const VISIT_WORK: f32 = 300.0;
/// What each gate of the network adds to that.
pub const VISIT_WORK_PER_GATE: f32 = 8.0;
/// Visits between two checks of the budget.
pub const VISITS_BETWEEN_CHECKS: usize = 32;
/// The most moves between two validations.
pub const MOST_UNVALIDATED_MOVES: usize = 4096;

// Moves

/// The most that one move pays to make a late gate earlier.
pub const MOVE_GATES_PER_LEVEL: u32 = 2;
/// The chance that a move with room for more gates passes over a single one.
pub const SKIP_SINGLE_GATE: f32 = 0.3;
/// The terms that a move tries as the larger of two.
pub const MOVE_FIRST_TERMS: usize = 12;
/// The bi-decomposition steps in one move.
pub const MOST_MOVE_STEPS: usize = 4;
/// The same in a greedy move.
pub const MOST_GREEDY_STEPS: usize = 8;
/// The divisors that a greedy step tries as the first factor of an AND.
pub const MOST_FACTORS: usize = 16;
/// One in so many random steps is an XOR, if there is room for that.
pub const STEPS_FOR_A_PARITY_STEP: u32 = 4;
/// The chance of a search for the XOR of two divisors, where an XOR is three gates.
pub const XOR_SEARCH_CHANCE: f32 = 0.2;
/// The chance of cut rewriting, after annealing has found no resubstitution.
pub const REWRITING_CHANCE: f32 = 0.2;
/// With fewer gates to spend, resubstitution finds all that rewriting could.
pub const FEWEST_REWRITTEN_GATES: u32 = 3;
/// The tries to make a gate of a leaf, in choosing the cut to rewrite.
pub const CUT_EXPANSIONS: RangeInclusive<usize> = 3..=8;
/// A function that needs a larger formula is not rewritten.
pub const MOST_FORMULA_GATES: u8 = 7;
/// The formulas of one function that are compared.
pub const MOST_FORMULA_TOPS: usize = 24;

// The vectors of annealing

/// Up to so many inputs, moves are validated on all vectors, and beyond by SAT.
pub const EXHAUSTIVE_INPUTS: usize = 17;
/// If no more vectors than this are cared for, they are all samples.
pub const MOST_LISTED_VECTORS: usize = 4 * LANES;
/// The samples that stay random when counterexamples are added.
pub const RANDOM_LANES: usize = 128;
/// From here on, new counterexamples take the place of old ones.
pub const MOST_SAMPLE_BLOCKS: usize = 16;
/// Vectors near the samples show most errors at a fraction of the cost of SAT.
pub const NEAR_BATCHES: usize = 16;
/// The counterexamples that one validation by simulation gives.
pub const MOST_COUNTEREXAMPLES: usize = 2;
/// Moves that SAT cannot validate within so many conflicts are undone.
pub const VALIDATION_CONFLICTS: u64 = 2000;
