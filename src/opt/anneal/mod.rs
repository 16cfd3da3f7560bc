//! Simulated annealing on an AIG, in which one gate after another is resubstituted at random.
//!
//! A move uses the gate's observability don't-cares (ODC), and may spend the gates of its MFFC.
//! Moves that save nothing are taken, and now and then one that costs a gate: they open savings
//! that no single move finds. Nothing here is trusted; the checker proves the result.

mod error_search;
mod moves;
mod network;
mod samples;

use fastrand::Rng;

use self::error_search::{ErrorSearch, Validation};
use self::moves::{CareSets, MoveBuilder, Room};
use self::network::SimulatedNetwork;
use self::samples::Samples;
use super::timing::Timing;
use super::tuning::{
    HIGHEST_TEMPERATURE, MOST_UNVALIDATED_MOVES, MOVE_GATES_PER_LEVEL, SKIP_SINGLE_GATE,
    VISIT_WORK, VISIT_WORK_PER_GATE, VISITS_BETWEEN_CHECKS, VISITS_FOR_HIGHEST_TEMPERATURE,
};
use crate::circuit::graph::Graph;
use crate::system::budget::{Budget, Work, spend, spent};
use crate::system::simd::widest;

/// The annealing of one graph, which can be taken up again.
#[derive(Clone)]
pub struct Annealer<'a> {
    timing: &'a Timing,
    care: Option<&'a Graph>,
    samples: Samples<'a>,
    /// Where it stood when it was last found right.
    current: Graph,
    best: Graph,
    best_score: u64,
    /// The moves that it makes before it validates them.
    stride: usize,
}

impl<'a> Annealer<'a> {
    pub fn new(
        start: Graph,
        care: Option<&'a Graph>,
        timing: &'a Timing,
        seed: u64,
    ) -> Annealer<'a> {
        Annealer {
            timing,
            care,
            samples: Samples::new(&start, care, &mut Rng::with_seed(seed)),
            best_score: timing.score_of(&start),
            current: start.clone(),
            best: start,
            stride: 4,
        }
    }

    pub fn best(&self) -> &Graph {
        &self.best
    }

    /// Goes on for `work`, in which the chance of a costly move falls to nothing.
    pub fn run(&mut self, work: Work, seed: u64, budget: Budget) {
        // A short run has no time to win back much.
        let gates = self.current.gates().len() as f32;
        let visits = work as f32 / (gates * (VISIT_WORK + VISIT_WORK_PER_GATE * gates));
        let temperature =
            HIGHEST_TEMPERATURE * (visits / VISITS_FOR_HIGHEST_TEMPERATURE).sqrt().min(1.0);
        let (end, budget) = (spent() + work, budget.at_most_work(2 * work));
        let mut mover = Mover {
            builder: MoveBuilder::new(Rng::with_seed(seed)),
            sets: CareSets::default(),
        };
        let error_search = (!self.samples.are_complete)
            .then(|| ErrorSearch::new(&self.best, self.care, &mut mover.builder.rng));
        let mut network = SimulatedNetwork::new(&self.current, self.timing, &self.samples);
        let is_over = |network: &SimulatedNetwork| {
            network.order.is_empty() || spent() >= end || budget.is_exhausted()
        };
        while !is_over(&network) {
            let stride = error_search
                .as_ref()
                .map_or(MOST_UNVALIDATED_MOVES, |_| self.stride);
            let (mut moves, mut record, mut lowest) = (0, None, self.best_score);
            while moves < stride && !is_over(&network) {
                let temperature = temperature * (end.saturating_sub(spent()) as f32 / work as f32);
                for _ in 0..VISITS_BETWEEN_CHECKS {
                    if moves < stride && mover.visit(&mut network, temperature) {
                        moves += 1;
                        if network.score() < lowest {
                            (lowest, record) = (network.score(), Some(network.graph()));
                        }
                    }
                }
            }
            let rng = &mut mover.builder.rng;
            let mut reached = record.into_iter().chain([network.graph()]);
            if reached.all(|graph| self.accept(graph, error_search.as_ref(), rng, budget)) {
                self.stride = (self.stride + self.stride / 4 + 1).min(MOST_UNVALIDATED_MOVES);
            } else {
                self.stride = self.stride * 2 / 3 + 1;
                network = SimulatedNetwork::new(&self.current, self.timing, &self.samples);
            }
        }
    }

    fn accept(
        &mut self,
        graph: Graph,
        error_search: Option<&ErrorSearch>,
        rng: &mut Rng,
        budget: Budget,
    ) -> bool {
        match error_search.map(|error_search| {
            error_search.validate(&self.current, &graph, &self.samples, rng, budget)
        }) {
            None | Some(Validation::Equal) => {}
            Some(Validation::TooHard) => return false,
            Some(Validation::WrongAt(points)) => {
                points.iter().for_each(|point| self.samples.add(point, rng));
                return false;
            }
        }
        let score = self.timing.score_of(&graph);
        if score <= self.best_score {
            (self.best, self.best_score) = (graph.clone(), score);
        }
        self.current = graph;
        true
    }
}

struct Mover {
    builder: MoveBuilder,
    sets: CareSets,
}

impl Mover {
    /// Tries one move on a random gate, and says whether it was made.
    fn visit(&mut self, network: &mut SimulatedNetwork, temperature: f32) -> bool {
        if network.order.is_empty() {
            return false;
        }
        spend(100);
        let rng = &mut self.builder.rng;
        let position = rng.usize(..network.order.len());
        let node = network.nodes[network.order[position] as usize];
        widest(
            #[inline(always)]
            || network.focus(position, &mut self.sets),
        );
        let mut room = Room {
            gates: 1 + network.dereference(node.fanins[0]) + network.dereference(node.fanins[1]),
            level: node.required.max(node.level as i32) as u32,
        };
        let is_costly = rng.f32() < temperature;
        room.gates += u32::from(is_costly);
        if node.level as i32 > node.required && rng.bool() {
            room.level -= 1;
            room.gates += rng.u32(..=MOVE_GATES_PER_LEVEL);
        }
        let skips_single_gate = is_costly || (room.gates > 1 && rng.f32() < SKIP_SINGLE_GATE);
        let found = self
            .builder
            .find(network, node.fanins, &self.sets, room, skips_single_gate);
        match found {
            Some(root) => widest(
                #[inline(always)]
                || self.builder.apply(network, root),
            ),
            None => node
                .fanins
                .into_iter()
                .for_each(|fanin| _ = network.reference(fanin)),
        }
        found.is_some()
    }
}
