//! The smallest formulas of the functions of four inputs, by dynamic programming.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::opt::tuning::MOST_FORMULA_GATES;

pub type Table = u16;

pub const INPUTS: [Table; 4] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

pub static FORMULAS: LazyLock<Formulas> = LazyLock::new(Formulas::new);

pub struct Formulas {
    /// For each table, the gates of its smallest formulas; the maximum where those are too many.
    gates: Vec<u8>,
    /// The two operands of each of them that ends in an AND.
    operands: FxHashMap<Table, Vec<[Table; 2]>>,
}

impl Formulas {
    fn new() -> Formulas {
        let (mut gates, mut operands) = (vec![u8::MAX; 1 << Table::BITS], FxHashMap::default());
        let literals = Vec::from_iter(INPUTS.into_iter().flat_map(|input| [input, !input]));
        for &table in literals.iter().chain(&[0, Table::MAX]) {
            gates[usize::from(table)] = 0;
        }
        let mut by_gates = vec![literals];
        for count in 1..=MOST_FORMULA_GATES {
            let mut found = Vec::new();
            let halves = by_gates.iter().zip(by_gates.iter().rev());
            for (xs, ys) in halves.take(by_gates.len().div_ceil(2)) {
                for (&x, &y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
                    let both = x & y;
                    if gates[usize::from(both)] > count {
                        found.extend([both, !both]);
                        (gates[usize::from(both)], gates[usize::from(!both)]) = (count, count);
                    }
                    if gates[usize::from(both)] == count {
                        operands.entry(both).or_insert_with(Vec::new).push([x, y]);
                    }
                }
            }
            by_gates.push(found);
        }
        Formulas { gates, operands }
    }

    pub fn gates(&self, table: Table) -> u32 {
        self.gates[usize::from(table)].into()
    }

    /// The top gate of each smallest formula: its operands, and whether it is negated.
    pub fn tops(&self, table: Table) -> impl Iterator<Item = ([Table; 2], bool)> {
        [(table, false), (!table, true)]
            .into_iter()
            .flat_map(|(table, is_negated)| {
                let operands = self.operands.get(&table).into_iter().flatten();
                operands.map(move |&operands| (operands, is_negated))
            })
    }
}
