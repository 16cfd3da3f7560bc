//! Cut rewriting, after Mishchenko, Chatterjee and Brayton (DAC 2006): a gate is built anew as a
//! smallest formula of a random cut of four leaves, with the gates that are there already.
//!
//! Unlike resubstitution, it can give a gate two new fanins at once.

use super::draft::{Draft, Room};
use super::formulas::{FORMULAS, INPUTS, Table};
use crate::circuit::aig::Lit;
use crate::opt::tuning::{CUT_EXPANSIONS, MOST_FORMULA_TOPS};
use crate::opt::window::{Gate, Window};
use crate::system::budget::spend;

#[derive(Default)]
pub struct Rewriting {
    leaves: Vec<usize>,
    growing: Vec<usize>,
    /// For each node of the window that is a function of the leaves, that function.
    tables: Vec<Option<Table>>,
    /// The literals that cost no gate, with their tables and levels.
    free: Vec<(Table, Lit, u32)>,
}

impl Rewriting {
    pub fn find(&mut self, draft: &mut Draft, window: &mut Window, room: Room) -> Option<Lit> {
        self.choose_cut(draft, window);
        self.tabulate(window);
        let table = self.table_of(draft.old)?;
        if table == 0 || table == Table::MAX {
            return Some(Lit::constant(table != 0));
        }
        let (root, _) = self.build(draft, window, table, room)?;
        (draft.taken <= room.gates).then_some(root)
    }

    /// The last with few enough leaves, among cuts that grow from the fanins.
    fn choose_cut(&mut self, draft: &mut Draft, window: &Window) {
        let cut = &mut self.growing;
        cut.clear();
        cut.extend(draft.old.fanins.map(Lit::node));
        cut.dedup();
        self.leaves.clone_from(cut);
        for _ in 0..draft.rng.usize(CUT_EXPANSIONS) {
            // Of two leaves it takes one in the MFFC, whose gate can be saved.
            let picks = [(); 2].map(|()| draft.rng.usize(..cut.len()));
            let rank = |at: usize| (cut[at] < window.first_gate, window.nodes[cut[at]].fanouts);
            let position = picks[usize::from(rank(picks[1]) < rank(picks[0]))];
            if cut[position] < window.first_gate {
                continue;
            }
            for fanin in window.nodes[cut.swap_remove(position)].gate.fanins {
                cut.extend((!cut.contains(&fanin.node())).then_some(fanin.node()));
            }
            if cut.len() <= INPUTS.len() {
                self.leaves.clone_from(cut);
            }
        }
    }

    fn table_of(&self, gate: Gate) -> Option<Table> {
        let read =
            |lit: Lit| self.tables[lit.node()].map(|it| if lit.is_negated() { !it } else { it });
        let (x, y) = (read(gate.fanins[0])?, read(gate.fanins[1])?);
        Some(if gate.is_xor { x ^ y } else { x & y })
    }

    fn tabulate(&mut self, window: &Window) {
        spend(150 + 3 * window.divisors.len());
        self.tables.clear();
        self.tables.resize(window.nodes.len(), None);
        self.free.clear();
        for (&leaf, table) in self.leaves.iter().zip(INPUTS) {
            self.tables[leaf] = Some(table);
            self.free
                .push((table, Lit::positive(leaf), window.nodes[leaf].level));
        }
        for &gate in &window.divisors[window.first_gate - 1..] {
            let (lit, node) = (Lit::positive(gate as usize), &window.nodes[gate as usize]);
            if let Some(table) = self.table_of(node.gate) {
                let table = *self.tables[lit.node()].get_or_insert(table);
                self.free
                    .extend((node.fanouts > 0).then_some((table, lit, node.level)));
            }
        }
    }

    /// A literal of `table` that costs no gate and is no later than `highest`, and its level.
    fn free_literal(&self, table: Table, highest: u32) -> Option<(Lit, u32)> {
        let fits = |it: &&(Table, Lit, u32)| (it.0 == table || it.0 == !table) && it.2 <= highest;
        let &(found, lit, level) = self.free.iter().find(fits)?;
        Some((lit.negate_if(found != table), level))
    }

    /// The literal of `table`, and its level.
    fn build(
        &mut self,
        draft: &mut Draft,
        window: &mut Window,
        table: Table,
        room: Room,
    ) -> Option<(Lit, u32)> {
        if let Some((lit, level)) = self.free_literal(table, room.level) {
            if lit.node() < window.nodes.len() {
                draft.read(window, lit);
            }
            return Some((lit, level));
        }
        let below = Room {
            level: room.level.checked_sub(1)?,
            ..room
        };
        (draft.taken < room.gates).then(|| draft.taken += 1)?;
        let gates = |table| {
            self.free_literal(table, below.level)
                .map_or(FORMULAS.gates(table), |_| 0)
        };
        let tops = FORMULAS.tops(table).take(MOST_FORMULA_TOPS);
        let ([x, y], is_negated) = tops.min_by_key(|&([x, y], _)| {
            spend(25);
            (gates(x) + gates(y), draft.rng.u32(..))
        })?;
        let (x, y) = (
            self.build(draft, window, x, below)?,
            self.build(draft, window, y, below)?,
        );
        let (lit, level) = (
            draft.or(window, !x.0, !y.0).negate_if(!is_negated),
            1 + x.1.max(y.1),
        );
        self.free.push((table, lit, level));
        Some((lit, level))
    }
}
