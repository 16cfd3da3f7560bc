//! The efforts and limits of `synth`. Those of its passes are in `opt/tuning.rs`.
//!
//! None of them can make a result wrong. Only the shares of a time-out are times.

use std::time::Duration;

use crate::system::budget::Work;

// The whole run

/// At an effort of 1, a run gets so much work for each gate.
pub const WORK_PER_GATE: f64 = 40e6;
/// The limit on that work.
pub const MOST_WORK: f64 = 10e9;
/// The most that the clean-up of the input takes of the work, and of a time-out.
pub const CLEAN_UP_SHARE: f64 = 0.5;
/// The share of the work for the decompositions.
pub const DECOMPOSITION_SHARE: f64 = 0.12;
/// Under the goal of depth, the share of the work for saving gates before any levels.
pub const SHRINKING_SHARE: f64 = 0.2;
/// The share of the time left that each of those two stages gets.
pub const EARLY_STAGE_TIME: f64 = 0.35;
/// `ljh` uses SAT, which takes about so many times as long for a step as tables do.
pub const LJH_SLOWNESS: f64 = 30.0;
/// The share of a time-out that is kept for the last proofs and for writing.
pub const RESERVED_TIME: f64 = 0.1;
/// The limit on that time.
pub const LONGEST_RESERVE: Duration = Duration::from_secs(2);
/// For the proof of one change. A change that takes more is left out.
pub const PROOF_WORK_PER_GATE: Work = 500_000;
/// The same, for small logic.
pub const LEAST_PROOF_WORK: Work = 500_000_000;

// Clean-up passes

/// The passes are repeated while they save more than this part of the gates.
pub const LEAST_GAIN_DIVISOR: usize = 100;
/// Their work counts so many times, as they use one thread where the other stages use two.
pub const CLEAN_UP_WORK_WEIGHT: Work = 2;

// Starts

/// The styles that run at once. It is fixed, so that results do not depend on the threads.
pub const STYLES_A_BATCH: u64 = 2;
/// The most decompositions of one circuit.
pub const MOST_STYLES: u64 = 96;
/// The steps on wide functions get this part of the work on top.
pub const WIDE_DIVISOR: Work = 4;
/// The decompositions that are proved and go on to annealing.
pub const MOST_STARTS: usize = 7;
/// A start with more than this many times the gates of the best is dropped.
pub const MOST_START_GROWTH: u64 = 3;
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

/// A move takes time in proportion to the logic, so more gates than this are annealed in windows.
pub const MOST_WHOLE_GATES: usize = 3000;
/// The same, for logic that only SAT can validate and that has no don't-cares for windows to lose.
pub const MOST_WIDE_GATES: usize = 200;
/// Windows get this part of the work before wide logic is annealed whole.
pub const WINDOW_DIVISOR: Work = 5;
/// After each round the worse half of the starts is dropped.
pub const PORTFOLIO_ROUNDS: u64 = 8;
/// So many annealers always run, as copies of the best if need be.
pub const LAST_STARTS: usize = 2;
/// A start needs so much work for each gate and round to show what it is worth.
pub const WORK_PER_START_GATE: Work = 500_000;

// Windows

/// The most gates and leaves of a window.
#[derive(Clone, Copy)]
pub struct Shape {
    pub gates: usize,
    pub leaves: usize,
}

/// One way to cut a circuit into windows and anneal those.
#[derive(Clone, Copy)]
pub struct Round {
    pub shape: Shape,
    /// The least that is of use.
    pub work_per_gate: Work,
    /// Whether annealing starts from a new decomposition of the window.
    pub starts_anew: bool,
}

/// All vectors of such a window are samples, so no move needs validating.
pub const NARROW: Round = Round {
    shape: Shape {
        gates: 100,
        leaves: 11,
    },
    work_per_gate: 30_000,
    starts_anew: false,
};
/// Simulation of all vectors validates the moves.
const MEDIUM: Round = Round {
    shape: Shape {
        gates: 150,
        leaves: 16,
    },
    work_per_gate: 100_000,
    starts_anew: false,
};
/// SAT validates the moves.
const WIDE: Round = Round {
    shape: Shape {
        gates: 300,
        leaves: usize::MAX,
    },
    work_per_gate: 400_000,
    starts_anew: false,
};
const ANEW: Round = Round {
    shape: Shape {
        gates: 80,
        leaves: 11,
    },
    work_per_gate: 100_000,
    starts_anew: true,
};
/// The rounds, in the order in which they repeat.
pub const CYCLE: [Round; 9] = [
    NARROW, NARROW, NARROW, MEDIUM, ANEW, NARROW, MEDIUM, NARROW, WIDE,
];

/// With more work than so many cycles of rounds take, the rounds get longer.
pub const MOST_CYCLES: Work = 5;
/// Windows miss savings across their borders. The clean-up gets at most this part of the work for
/// those.
pub const CLEAN_UP_DIVISOR: Work = 2;
/// How often it runs.
pub const ROUNDS_BETWEEN_CLEAN_UPS: usize = 4;
/// How many fanouts of a node are looked at for gates to add. Some inputs have thousands.
pub const MOST_FANOUTS: usize = 64;
/// The slack of a path is divided between its windows in so many parts.
pub const SLACK_SHARES: u32 = 16;

// The depth flow

/// The share of the time left for saving levels. The rest is for winning gates back.
pub const SAVING_LEVELS_TIME: f64 = 0.85;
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
