//! Refining logic by a random walk, in which one gate after another is decomposed anew.
//!
//! Each gate gets the don't-cares that the gates above it leave. Moves that save nothing are taken,
//! and now and then one that costs a gate: they open savings that no single move finds.
//! Nothing here is trusted; the checker proves what the walk returns.

mod error_search;
mod moves;
mod network;
mod samples;

use fastrand::Rng;

use self::error_search::{Judge, Verdict};
use self::moves::{Recipe, Room, Sets};
use self::network::Sheet;
use self::samples::Samples;
pub use self::samples::TABLE_INPUTS;
use super::timing::Timing;
use crate::circuit::graph::Graph;
use crate::system::deadline::{Deadline, Work, spend, spent};
use crate::system::simd::widest;

/// Visits between two looks at the clock.
const VISITS_A_STRETCH: usize = 32;
const MOST_UNJUDGED_MOVES: usize = 4096;
/// The highest chance of a costly move, and the visits to each gate from which a walk has it.
const MOST_HEAT: f32 = 0.35;
const VISITS_FOR_MOST_HEAT: f32 = 3000.0;
/// The most that one move pays to make a late gate earlier.
const GATES_FOR_A_LEVEL: u32 = 2;
/// The chance that a move with room for more passes over a single gate.
const BOLDNESS: f32 = 0.3;
/// About what a visit takes.
const VISIT_WORK: f32 = 300.0;
const VISIT_WORK_PER_GATE: f32 = 8.0;

/// A walk, which can be taken up again.
#[derive(Clone)]
pub struct Walk<'a> {
    timing: &'a Timing,
    care: Option<&'a Graph>,
    samples: Samples<'a>,
    /// Where it stood when it was last found right.
    place: Graph,
    best: Graph,
    best_score: u64,
    /// The moves that it makes before it has them judged.
    stride: usize,
}

impl<'a> Walk<'a> {
    pub fn new(start: Graph, care: Option<&'a Graph>, timing: &'a Timing, seed: u64) -> Walk<'a> {
        Walk {
            timing,
            care,
            samples: Samples::new(&start, care, &mut Rng::with_seed(seed)),
            best_score: timing.score_of(&start),
            place: start.clone(),
            best: start,
            stride: 4,
        }
    }

    pub fn best(&self) -> &Graph {
        &self.best
    }

    /// Goes on for `work`, in which the chance of a costly move falls to nothing.
    pub fn go(&mut self, work: Work, seed: u64, deadline: Deadline) {
        // A short walk has no time to win back much.
        let gates = self.place.gates().len() as f32;
        let visits = work as f32 / (gates * (VISIT_WORK + VISIT_WORK_PER_GATE * gates));
        let heat = MOST_HEAT * (visits / VISITS_FOR_MOST_HEAT).sqrt().min(1.0);
        let (end, deadline) = (spent() + work, deadline.allowing(2 * work));
        let mut mover = Mover {
            recipe: Recipe::new(Rng::with_seed(seed)),
            sets: Sets::default(),
        };
        let judge = (!self.samples.are_complete)
            .then(|| Judge::new(&self.best, self.care, &mut mover.recipe.rng));
        let mut sheet = Sheet::new(&self.place, self.timing, &self.samples);
        let is_over =
            |sheet: &Sheet| sheet.order.is_empty() || spent() >= end || deadline.expired();
        while !is_over(&sheet) {
            let stride = judge.as_ref().map_or(MOST_UNJUDGED_MOVES, |_| self.stride);
            let (mut moves, mut record, mut lowest) = (0, None, self.best_score);
            while moves < stride && !is_over(&sheet) {
                let heat = heat * (end.saturating_sub(spent()) as f32 / work as f32);
                for _ in 0..VISITS_A_STRETCH {
                    if moves < stride && mover.visit(&mut sheet, heat) {
                        moves += 1;
                        if sheet.score() < lowest {
                            (lowest, record) = (sheet.score(), Some(sheet.graph()));
                        }
                    }
                }
            }
            let rng = &mut mover.recipe.rng;
            let mut reached = record.into_iter().chain([sheet.graph()]);
            if reached.all(|graph| self.accept(graph, judge.as_ref(), rng, deadline)) {
                self.stride = (self.stride + self.stride / 4 + 1).min(MOST_UNJUDGED_MOVES);
            } else {
                self.stride = self.stride * 2 / 3 + 1;
                sheet = Sheet::new(&self.place, self.timing, &self.samples);
            }
        }
    }

    fn accept(
        &mut self,
        graph: Graph,
        judge: Option<&Judge>,
        rng: &mut Rng,
        deadline: Deadline,
    ) -> bool {
        match judge.map(|judge| judge.judge([&self.place, &graph], &self.samples, rng, deadline)) {
            None | Some(Verdict::Equal) => {}
            Some(Verdict::TooHard) => return false,
            Some(Verdict::WrongAt(points)) => {
                points.iter().for_each(|point| self.samples.add(point, rng));
                return false;
            }
        }
        let score = self.timing.score_of(&graph);
        if score <= self.best_score {
            (self.best, self.best_score) = (graph.clone(), score);
        }
        self.place = graph;
        true
    }
}

struct Mover {
    recipe: Recipe,
    sets: Sets,
}

impl Mover {
    /// Tries one move on a random gate, and says whether it was made.
    fn visit(&mut self, sheet: &mut Sheet, heat: f32) -> bool {
        if sheet.order.is_empty() {
            return false;
        }
        spend(100);
        let rng = &mut self.recipe.rng;
        let position = rng.usize(..sheet.order.len());
        let node = sheet.nodes[sheet.order[position] as usize];
        widest(
            #[inline(always)]
            || sheet.focus(position, &mut self.sets),
        );
        let mut room = Room {
            gates: 1 + sheet.release(node.fanins[0]) + sheet.release(node.fanins[1]),
            level: node.required.max(node.level as i32) as u32,
        };
        let is_costly = rng.f32() < heat;
        room.gates += u32::from(is_costly);
        if node.level as i32 > node.required && rng.bool() {
            room.level -= 1;
            room.gates += rng.u32(..=GATES_FOR_A_LEVEL);
        }
        let is_bold = is_costly || (room.gates > 1 && rng.f32() < BOLDNESS);
        let found = self
            .recipe
            .find(sheet, (node.fanins, &self.sets), room, is_bold);
        match found {
            Some(root) => widest(
                #[inline(always)]
                || self.recipe.apply(sheet, root),
            ),
            None => node
                .fanins
                .into_iter()
                .for_each(|fanin| _ = sheet.hold(fanin)),
        }
        found.is_some()
    }
}
