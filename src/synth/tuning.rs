//! The efforts and limits of synthesis. Those of its passes are in `opt/tuning.rs`, and its
//! regions in `round_kinds.rs`.
//!
//! None of them can make a result wrong, and none is a time.

use std::ops::RangeInclusive;

use crate::system::budget::Work;

// The whole run

/// At an effort of 1, a run gets so much work for each gate.
pub const WORK_PER_GATE: Work = 40_000_000;
/// The limit on that work.
pub const MOST_WORK: Work = 10_000_000_000;
/// The work of the first generation.
pub const FIRST_WORK_PER_GATE: Work = 30_000;
/// A later one takes this share of the work of all before it.
pub const GENERATION_GROWTH: f64 = 0.4;
/// Under the goal of depth, the share of the work for saving gates before any levels.
pub const SHRINKING_SHARE: f64 = 0.2;
/// For the proof of one change. A change that takes more is left out.
pub const PROOF_WORK_PER_GATE: Work = 500_000;
/// The same, for small logic.
pub const LEAST_PROOF_WORK: Work = 500_000_000;

// Starts

/// One start gets this part of the work of an effort of 1.
pub const START_DIVISOR: Work = 50;
/// From truth tables it gets so many times that.
pub const TABLE_START_FACTOR: Work = 2;
/// However quick a start is, it counts for this part of what it may take.
pub const LEAST_START_DIVISOR: Work = 16;
/// The work of a construction falls with this power of the size of its smallest start.
pub const START_SIZE_POWER: usize = 4;
/// The first starts together get the work of so many.
pub const FIRST_STARTS_WORK: Work = 4;
/// The most first starts.
pub const MOST_FIRST_STARTS: u64 = 96;
/// With more rows in the tables of all outputs, only bi-decomposition gives starts.
pub const MOST_TABLE_ROWS: usize = 1 << 23;
/// The most passes of sifting.
pub const SIFTING_PASSES: usize = 4;
/// An input is moved no further once the BDD has so many times the size of the best.
pub const MOST_SIFTING_GROWTH: f64 = 1.15;
/// The most signals of a bound set.
pub const LARGEST_BOUND_SET: usize = 6;
/// The rows on which a bound set is tried first.
pub const BOUND_SET_PROBES: usize = 64;
/// The decompositions that are proved and go on to annealing.
pub const MOST_STARTS: usize = 7;
/// They are fewer if they would have more gates than this together.
pub const GATES_OF_ALL_STARTS: usize = 6000;
/// In choosing them, each better start of the same construction counts as this share of the gates.
pub const SHARE_FOR_A_REPEAT: f64 = 0.05;
/// Wide logic gets no challengers if its starts have more than this many times its gates.
pub const SIZE_OF_A_WIDE_CHALLENGER: f64 = 1.5;
/// A start with more than this many times the gates of the best is dropped.
pub const MOST_START_GROWTH: usize = 3;
/// A start with more than this many times the gates of the smallest does not set the depth.
pub const SIZE_THAT_SETS_THE_DEPTH: f64 = 1.3;
/// A decomposition with more than this share of the old gates may be mostly the old logic.
pub const SIZE_OF_NEW_LOGIC: f64 = 0.9;
/// In choosing the starts, each level too many counts as so large a share of the gates.
pub const SHARE_FOR_A_LEVEL: f64 = 0.05;

// Recursive bi-decomposition

/// No output gets more than this part of the work, unless there are fewer outputs.
pub const FEWEST_SHARES: usize = 4;
/// An output is given up when it takes so many times the gates of its old logic.
pub const MOST_OUTPUT_GROWTH: usize = 3;
/// The gates that it may take besides, which matters for small outputs.
pub const FREE_OUTPUT_GATES: usize = 20;
/// For the search of one partition. Then the best so far is taken.
pub const PARTITION_WORK: Work = 20_000_000;
/// The tables of the divisors take at most so many words. Later nodes are not reused.
pub const MOST_DIVISOR_WORDS: usize = 1 << 21;
/// The divisors that are tried as the larger of two.
pub const MOST_FIRST_TERMS: usize = 16;
/// With less work than this for each of its gates, the search of a wide function is not begun.
pub const LEAST_WIDE_WORK_PER_GATE: Work = 20_000;
/// A multiplexer on a wide function must not take more than this many times its gates.
pub const MULTIPLEXER_GROWTH: f64 = 1.25;

// The portfolio

/// The share of the work for new starts, which challenge the candidates.
pub const CHALLENGER_SHARE: f64 = 0.1;
/// With less than this for each gate, a challenger has no chance and is not made.
pub const CHALLENGER_WORK_PER_GATE: Work = 1_000_000;
/// The most challengers of one generation.
pub const MOST_CHALLENGERS: Work = 64;
/// A generation with more than this for each gate is spread over more copies of the best.
pub const FINALIST_WORK_PER_GATE: Work = 20_000_000;
/// The most such copies.
pub const MOST_FINALISTS: Work = 64;
/// From so many gates on there are no copies.
pub const LARGE_CANDIDATE: usize = 1000;
/// After so much work for each gate, a candidate of twice the best's gates is dropped.
pub const WORK_PER_GATE_FOR_A_TIE: f64 = 50e3;

// Rounds

/// A move takes time in the size of its window, so more gates than this never go into one.
pub const MOST_WHOLE_GATES: usize = 3000;
/// The same, for logic that only SAT can validate and that has no don't-cares for regions to lose.
pub const MOST_WIDE_GATES: usize = 200;
/// How many fanouts of a node are looked at for cells to add to a region. Some inputs have thousands.
pub const MOST_FANOUTS: usize = 64;
/// For cutting the logic into regions, and joining those.
pub const ROUND_WORK_PER_NODE: Work = 600;
/// The rounds into which the work of a candidate in one generation is split.
pub const ROUNDS_A_TURN: Work = 3;
/// What the earlier rounds of a kind count, beside its last.
pub const MEMORY: f64 = 0.5;
/// A kind with this least share is taken for the best until it has been tried.
pub const SHARE_OF_A_MAIN_KIND: f64 = 0.04;
/// The highest temperature of annealing in small windows.
pub const LOCAL_TEMPERATURE: f32 = 0.2;
/// With less work for each gate, that starts cooler.
pub const WORK_FOR_LOCAL_TEMPERATURE: f32 = 1e6;
/// The limit on a sweep of global resubstitution, which mostly takes a fifth of it.
pub const GLOBAL_WORK_PER_GATE: Work = 150_000;
/// The clean-up of wide logic is a round of each of the first so many kinds.
pub const CLEAN_UP_KINDS: usize = 2;
/// The work of such a round.
pub const CLEAN_UP_WORK_PER_GATE: Work = 8_000;

// Look-up tables

/// The share of the work that goes into fewer ANDs, whose mappings are new starts.
pub const SHARE_OF_ANDS: f64 = 0.45;
/// While such a start beats the refined LUTs by this factor, they are not refined.
pub const GAIN_OF_A_FAST_START: f64 = 1.01;
/// The passes by area flow in mapping a whole circuit anew.
pub const FLOW_PASSES: usize = 3;
/// The LUTs of a region that is refined.
pub const REGION_LUTS: RangeInclusive<usize> = 4..=16;
/// The changes that are tried on a region in one round.
pub const LUT_TRIALS: usize = 6;
/// The annealing of one such change.
pub const TRIAL_WORK_PER_GATE: RangeInclusive<Work> = 300..=1200;
/// Its highest temperature.
pub const TRIAL_TEMPERATURE: f32 = 0.3;
/// The chance that it takes an XOR for one gate.
pub const TRIAL_XOR_CHANCE: f32 = 0.3;
/// In comparing two mappings, the share of a LUT that each of its inputs counts.
pub const SHARE_FOR_A_LUT_INPUT: f64 = 0.1;
/// The same for each AND under it.
pub const SHARE_FOR_AN_AND: f64 = 0.03;

// The depth flow

/// The rounds in a row that may save no level.
pub const LEAST_PATIENCE: usize = 3;
/// The same, while over a third of the work is left.
pub const MOST_PATIENCE: usize = 12;
/// After each such round, SOP balancing aims so many levels lower. Every fourth starts over.
pub const LEVELS_FOR_A_STALL: usize = 3;
/// The annealing of a round gets this part of the work that is left.
pub const ROUND_DIVISOR: Work = 16;
/// SOP balancing aims this part of the depth lower. Asked for all it can, it copies logic
/// needlessly.
pub const STEP_DIVISOR: Work = 8;
/// With less work than this for each gate and step, the steps get larger.
pub const STEP_WORK_PER_GATE: Work = 500_000;
/// The cuts that SOP balancing keeps for each gate.
pub const CUTS: usize = 12;
/// The same, after a round that saved no level.
pub const MANY_CUTS: usize = 24;
/// The same, in large logic.
pub const FEW_CUTS: usize = 6;
/// The gates from which logic counts as large.
pub const LARGE_LOGIC: usize = 10_000;
/// The gates that annealing gives to make one late node a level earlier.
pub const GATES_PER_LEVEL: u64 = 3;
/// Levels are bought until there are so many times the original's gates.
pub const MOST_GROWTH: usize = 2;
/// The gates that may be added besides, which matters for small circuits.
pub const FREE_GATES: usize = 50;
/// The rounds of SOP balancing that run even when no work is left.
pub const FREE_SOP_ROUNDS: u64 = 4;
