//! The divisors that a step can reuse: the nodes built so far that read only some inputs, with
//! their tables.

use rustc_hash::FxHashMap;

use super::interval::{Inputs, Interval, charge, input_table, members};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::simulate::truth_table::TruthTable;
use crate::synth::tuning::{MOST_DIVISOR_WORDS, MOST_FIRST_TERMS};
use crate::system::budget::{Budget, Exhausted, spend};

pub struct Divisors {
    /// The input of the graph behind each input of the tables.
    pub inputs: Vec<usize>,
    nodes: Vec<(usize, TruthTable)>,
    positions: FxHashMap<usize, usize>,
    /// The nodes of the graph that have been looked at.
    seen: usize,
}

/// Logic that fits an interval, and needs at most one new gate.
pub enum Fit {
    Node(Lit),
    Or { terms: [Lit; 2], is_negated: bool },
}

impl Divisors {
    fn of_inputs(inputs: Vec<usize>, seen: usize) -> Divisors {
        let tables = (0..inputs.len()).map(|at| (1 + inputs[at], input_table(inputs.len(), at)));
        Divisors {
            nodes: tables.collect(),
            positions: inputs.iter().map(|input| 1 + input).zip(0..).collect(),
            inputs,
            seen,
        }
    }

    pub fn new(aig: &Aig, inputs: Vec<usize>) -> Divisors {
        Divisors::of_inputs(inputs, aig.first_gate())
    }

    pub fn without(&self, aig: &Aig, dropped: Inputs) -> Divisors {
        let kept = members(!dropped & ((1 << self.inputs.len()) - 1));
        let mut divisors = Divisors::of_inputs(kept.map(|at| self.inputs[at]).collect(), self.seen);
        for &(gate, _) in &self.nodes[self.inputs.len()..] {
            divisors.admit(aig, gate);
        }
        divisors
    }

    fn admit(&mut self, aig: &Aig, gate: usize) {
        spend(8);
        let Some([x, y]) = aig.fanins(gate) else {
            return;
        };
        if let Some(x_table) = self.known(x)
            && let Some(y_table) = self.known(y)
            && self.nodes.len() * x_table.words().len() < MOST_DIVISOR_WORDS
        {
            charge(x_table);
            let table = x_table.zip(y_table, |u, v| (u ^ sign(x)) & (v ^ sign(y)));
            self.positions.insert(gate, self.nodes.len());
            self.nodes.push((gate, table));
        }
    }

    fn known(&self, lit: Lit) -> Option<&TruthTable> {
        Some(&self.nodes[*self.positions.get(&lit.node())?].1)
    }

    /// Takes in the gates that were built since the last call.
    pub fn catch_up(&mut self, aig: &Aig) {
        (self.seen..aig.node_count()).for_each(|gate| self.admit(aig, gate));
        self.seen = aig.node_count();
    }

    /// That of logic on the inputs of the divisors.
    pub fn table(&mut self, aig: &Aig, lit: Lit, budget: Budget) -> Result<TruthTable, Exhausted> {
        self.catch_up(aig);
        if let Some(table) = self.known(lit) {
            return Ok(table.negated_if(lit.is_negated()));
        }
        spend(5 * aig.node_count());
        TruthTable::of(&Function::of(aig, lit).restricted_to(&self.inputs), budget)
    }

    /// The shallowest fit, by `levels`.
    pub fn fit(&self, interval: &Interval, levels: &[u32]) -> Option<Fit> {
        let sides = [[&interval.on, &interval.off], [&interval.off, &interval.on]];
        let mut best = None;
        for (side, [wanted, avoided]) in sides.into_iter().enumerate() {
            let [wanted, avoided] = [wanted, avoided].map(occupied);
            let total: u32 = wanted.iter().map(|(_, word)| word.count_ones()).sum();
            let mut terms = Vec::new();
            for (node, table) in &self.nodes {
                for lit in [Lit::positive(*node), !Lit::positive(*node)] {
                    let word = move |at: usize| table.words()[at] ^ sign(lit);
                    if avoided.iter().all(|&(at, rows)| rows & word(at) == 0) {
                        let counts = wanted
                            .iter()
                            .map(|&(at, rows)| (rows & word(at)).count_ones());
                        terms.push((counts.sum::<u32>(), lit, word));
                    }
                }
            }
            spend(8 * self.nodes.len() + (1 + terms.len()) * (wanted.len() + avoided.len()));
            terms.sort_by_key(|&(covered, lit, _)| (!covered, levels[lit.node()]));
            for (position, (covered, x, x_word)) in terms.iter().enumerate().take(MOST_FIRST_TERMS)
            {
                if *covered == total {
                    return Some(Fit::Node(x.negate_if(side == 1)));
                }
                let partners = terms[position + 1..].iter();
                for (_, y, y_word) in partners.take_while(|term| covered + term.0 >= total) {
                    if wanted
                        .iter()
                        .all(|&(at, rows)| rows & !x_word(at) & !y_word(at) == 0)
                    {
                        let found = (levels[x.node()].max(levels[y.node()]), [*x, *y], side == 1);
                        best = Some(best.map_or(found, |best| found.min(best)));
                    }
                }
            }
        }
        best.map(|(_, terms, is_negated)| Fit::Or { terms, is_negated })
    }
}

fn sign(lit: Lit) -> u64 {
    u64::from(lit.is_negated()).wrapping_neg()
}

/// The words of `table` that are not 0, each with its position.
fn occupied(table: &TruthTable) -> Vec<(usize, u64)> {
    let words = table.words().iter().copied().enumerate();
    words.filter(|&(_, word)| word != 0).collect()
}
