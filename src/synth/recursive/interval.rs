//! An incompletely specified function of few inputs.

use crate::circuit::graph::Graph;
use crate::opt::anneal::{evaluate, every_batch};
use crate::simulate::truth_table::{TruthTable, input_word};
use crate::simulate::vectors::WORDS;
use crate::system::budget::spend;

/// A set of the inputs of an interval, a bit for each.
pub type Inputs = u32;

pub fn members(inputs: Inputs) -> impl DoubleEndedIterator<Item = usize> + Clone {
    (0..Inputs::BITS as usize - inputs.leading_zeros() as usize)
        .filter(move |at| inputs >> at & 1 == 1)
}

/// Counts an operation on `table`.
pub fn charge(table: &TruthTable) {
    spend(25 + table.words().len() / 2);
}

pub fn exists(table: &TruthTable, inputs: Inputs) -> TruthTable {
    let quantify = |table: &TruthTable, input| {
        charge(table);
        table.join_cofactors(input, |low, high| low | high)
    };
    let mut inputs = members(inputs);
    let first = inputs
        .next()
        .map_or_else(|| table.clone(), |input| quantify(table, input));
    inputs.fold(first, |table, input| quantify(&table, input))
}

pub fn both(x: &TruthTable, y: &TruthTable) -> TruthTable {
    charge(x);
    x.zip(y, |x, y| x & y)
}

pub fn except(x: &TruthTable, y: &TruthTable) -> TruthTable {
    charge(x);
    x.zip(y, |x, y| x & !y)
}

pub fn meet(x: &TruthTable, y: &TruthTable) -> bool {
    x.first_common(y).is_some()
}

pub fn count(table: &TruthTable) -> u32 {
    charge(table);
    table.count()
}

pub fn input_table(inputs: usize, input: usize) -> TruthTable {
    TruthTable::from_words(inputs, |word| input_word(input, word))
}

#[derive(Clone)]
pub struct Interval {
    pub inputs: usize,
    pub on: TruthTable,
    pub off: TruthTable,
}

fn tables_of(graph: &Graph) -> Vec<TruthTable> {
    let inputs = graph.input_count();
    let batches = Vec::from_iter(every_batch(inputs).map(|batch| evaluate(graph, &batch)));
    let word = |root: usize, word: usize| batches[word / WORDS][root].0[word % WORDS];
    let table = |root| TruthTable::from_words(inputs, |at| word(root, at));
    (0..graph.roots().len()).map(table).collect()
}

impl Interval {
    /// That of each root, on all the inputs.
    pub fn of_roots(graph: &Graph, care: Option<&Graph>) -> Vec<Interval> {
        let (inputs, cared) = (graph.input_count(), care.map(tables_of));
        let intervals = tables_of(graph).into_iter().enumerate().map(|(root, on)| {
            let whole = Interval {
                inputs,
                off: !on.clone(),
                on,
            };
            match &cared {
                Some(cared) => whole.map(|set| both(set, &cared[root])),
                None => whole,
            }
        });
        intervals.collect()
    }

    pub fn all_inputs(&self) -> Inputs {
        (1 << self.inputs) - 1
    }

    pub fn negated_if(self, negate: bool) -> Interval {
        match negate {
            true => Interval {
                on: self.off,
                off: self.on,
                ..self
            },
            false => self,
        }
    }

    pub fn map(&self, change: impl Fn(&TruthTable) -> TruthTable) -> Interval {
        Interval {
            inputs: self.inputs,
            on: change(&self.on),
            off: change(&self.off),
        }
    }

    /// The functions in it that ignore `inputs`, if there are any.
    pub fn ignoring(&self, inputs: Inputs) -> Option<Interval> {
        Some(self.map(|set| exists(set, inputs))).filter(|rest| !meet(&rest.on, &rest.off))
    }

    /// It on an irredundant support, and the inputs that were dropped. Those of `order` go first.
    pub fn reduced(&self, order: impl Iterator<Item = usize>) -> (Interval, Inputs) {
        let (mut interval, mut dropped) = (self.clone(), 0);
        for input in order {
            let position = input - (dropped & ((1 << input) - 1) as Inputs).count_ones() as usize;
            if let Some(rest) = interval.ignoring(1 << position) {
                interval = rest.map(|set| set.without(position));
                interval.inputs -= 1;
                dropped |= 1 << input;
            }
        }
        (interval, dropped)
    }
}
