//! A function compiled to steps on a few reused registers, which stay in the processor's cache.

use std::cmp::Reverse;

use super::steps::Steps;
use super::vectors::Block;
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::system::budget::spend;
use crate::system::simd::widest;

/// Evaluates one function.
pub struct CompiledFunction {
    steps: Steps,
    /// The constant and the inputs keep the numbers of their nodes.
    registers: Vec<Block>,
    inputs: usize,
    root: Lit,
}

/// The gates by their distance from the root. So a step seldom waits for the one before it, and no
/// value takes up a register long before it is read.
fn schedule(function: &Function) -> Vec<usize> {
    let mut order = Vec::from_iter(function.first_gate()..function.node_count());
    let mut distances = vec![0u32; function.node_count()];
    for (&gate, fanins) in order.iter().zip(function.gates()).rev() {
        for fanin in fanins {
            distances[fanin.node()] = distances[fanin.node()].max(distances[gate] + 1);
        }
    }
    order.sort_by_key(|&gate| Reverse(distances[gate]));
    order
}

impl CompiledFunction {
    pub fn new(function: &Function) -> CompiledFunction {
        spend(60 * function.node_count());
        let first_gate = function.first_gate();
        let mut register_of: Vec<Option<u32>> = (0..function.node_count())
            .map(|node| (node < first_gate).then_some(node as u32))
            .collect();
        let (mut registers, mut free) = (first_gate as u32, Vec::new());
        // Backwards, a node takes a register at its last use and gives it up where it is computed.
        let mut place = |lit: Lit, is_computed: bool| {
            let register =
                *register_of[lit.node()].get_or_insert_with(|| free.pop().unwrap_or(registers));
            registers = registers.max(register + 1);
            free.extend(is_computed.then_some(register));
            Lit::positive(register as usize).negate_if(lit.is_negated())
        };
        let root = place(function.root(), false);
        let placed = Vec::from_iter(schedule(function).into_iter().rev().map(|gate| {
            let target = place(Lit::positive(gate), true).node();
            let fanins = function.gates()[gate - first_gate];
            (fanins.map(|fanin| place(fanin, false)), target)
        }));
        let mut steps = Steps::default();
        for (fanins, target) in placed.into_iter().rev() {
            steps.push(fanins, target);
        }
        CompiledFunction {
            steps,
            registers: vec![Block::ZERO; registers as usize],
            inputs: function.input_count(),
            root,
        }
    }

    /// The vectors for [`CompiledFunction::run`], which leaves them as they are.
    #[inline(always)]
    pub fn inputs(&mut self) -> &mut [Block] {
        &mut self.registers[1..=self.inputs]
    }

    /// What one run takes.
    pub fn work(&self) -> usize {
        2 * self.steps.count() + 4 * self.inputs
    }

    pub fn run(&mut self) -> Block {
        spend(4 * self.inputs);
        let (steps, registers) = (&self.steps, &mut self.registers[..]);
        widest(
            #[inline(always)]
            move || steps.execute(0..steps.count(), registers),
        );
        self.registers[self.root.node()] ^ Block::splat(self.root.is_negated())
    }

    pub fn run_on(&mut self, vectors: &[Block]) -> Block {
        self.inputs().copy_from_slice(vectors);
        self.run()
    }
}
