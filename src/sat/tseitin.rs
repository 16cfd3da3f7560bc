//! An AIG as clauses, with wide ANDs and multiplexers recovered to save variables.

use super::cnf::{Cnf, Literal};
use crate::circuit::aig::{Lit, multiplexer};
use crate::circuit::gate_list::GateList;

/// The encoding of logic in one graph, which may grow between calls.
///
/// The default gives each gate a variable, so that any can be asked for.
#[derive(Default)]
pub struct Tseitin {
    /// How many roots, and gates under them, read each node, if the roots are known.
    fanouts: Vec<u32>,
    /// The literal of each node, or 0 while it has none.
    literals: Vec<Literal>,
    undefined: Vec<usize>,
}

/// Room for gathering the operands of a wide AND.
#[derive(Default)]
struct Scratch {
    stack: Vec<Lit>,
    operands: Vec<Literal>,
}

impl Tseitin {
    /// One that will be asked for `roots` alone.
    pub fn new(aig: &GateList, roots: &[Lit]) -> Tseitin {
        let mut fanouts = vec![0; aig.node_count()];
        roots.iter().for_each(|root| fanouts[root.node()] += 1);
        for (gate, [x, y]) in aig.gates().iter().enumerate().rev() {
            if fanouts[aig.first_gate() + gate] > 0 {
                fanouts[x.node()] += 1;
                fanouts[y.node()] += 1;
            }
        }
        Tseitin {
            fanouts,
            literals: vec![0; aig.node_count()],
            undefined: Vec::new(),
        }
    }

    /// Adds the missing clauses that make the returned literal equal to `root`.
    pub fn add(&mut self, aig: &GateList, root: Lit, cnf: &mut Cnf) -> Literal {
        self.literals.resize(aig.node_count(), 0);
        let root = self.literal(root, cnf);
        let mut scratch = Scratch::default();
        while let Some(node) = self.undefined.pop() {
            self.define(aig, node, cnf, &mut scratch);
        }
        root
    }

    /// The literal of each node so far, or 0. A node that has one fanout may never get any.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// As [`Tseitin::add`], for the only root.
    ///
    /// Input i is the literal `inputs[i]`; where that is 0 and `root` reads it, a fresh one is put there.
    pub fn encode(aig: &GateList, root: Lit, inputs: &mut [Literal], cnf: &mut Cnf) -> Literal {
        let mut tseitin = Tseitin::new(aig, &[root]);
        tseitin.literals[1..aig.first_gate()].copy_from_slice(inputs);
        let root = tseitin.add(aig, root, cnf);
        inputs.copy_from_slice(&tseitin.literals[1..aig.first_gate()]);
        root
    }

    fn literal(&mut self, lit: Lit, cnf: &mut Cnf) -> Literal {
        if self.literals[lit.node()] == 0 {
            self.literals[lit.node()] = cnf.fresh();
            self.undefined.push(lit.node());
        }
        if lit.is_negated() {
            -self.literals[lit.node()]
        } else {
            self.literals[lit.node()]
        }
    }

    /// The fanins of a gate that needs no variable, as only one other gate reads it.
    fn absorbable(&self, aig: &GateList, node: usize) -> Option<[Lit; 2]> {
        aig.fanins(node)
            .filter(|_| self.fanouts.get(node) == Some(&1))
    }

    /// As [`multiplexer`], if its two inner gates need no variable.
    fn multiplexer(&self, aig: &GateList, gate: usize) -> Option<[Lit; 3]> {
        let fanins = |node| match node == gate {
            true => aig.fanins(node),
            false => self.absorbable(aig, node),
        };
        multiplexer(fanins, gate)
    }

    fn define(
        &mut self,
        aig: &GateList,
        node: usize,
        cnf: &mut Cnf,
        Scratch { stack, operands }: &mut Scratch,
    ) {
        let gate = self.literals[node];
        let Some(fanins) = aig.fanins(node) else {
            if node == 0 {
                cnf.add([-gate]);
            }
            return;
        };
        if let Some(parts) = self.multiplexer(aig, node) {
            let [select, high, low] = parts.map(|part| self.literal(part, cnf));
            for (unless, data) in [(-select, high), (select, low)] {
                cnf.add([unless, -data, -gate]);
                cnf.add([unless, data, gate]);
            }
            return;
        }
        stack.extend(fanins);
        while let Some(lit) = stack.pop() {
            match self.absorbable(aig, lit.node()) {
                Some(inner) if !lit.is_negated() && self.multiplexer(aig, lit.node()).is_none() => {
                    stack.extend(inner)
                }
                _ => operands.push(self.literal(lit, cnf)),
            }
        }
        for &operand in operands.iter() {
            cnf.add([-gate, operand]);
        }
        cnf.add(operands.drain(..).map(|operand| -operand).chain([gate]));
    }
}
