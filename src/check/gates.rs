//! The checker's own AIG, clauses and SAT sweeping.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::circuit::aig::Lit;
use crate::sat::{Cnf, Literal, SWEEP_CONFLICTS, Solver, WORK_PER_MERGE};
use crate::simulate::equivalence_classes::EquivalenceClasses;
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted, spend};

pub const TRUE: Literal = 1;
pub const FALSE: Literal = -1;

pub struct Signals {
    /// The fanins of each signal that is a gate. Signal 0 is unused and signal 1 is true.
    fanins: Vec<Option<[Literal; 2]>>,
    known: FxHashMap<[Literal; 2], Literal>,
}

/// A solver with the clauses of some signals.
pub struct Encoding {
    pub solver: Solver,
    /// The variable of each signal, or 0 while it has none.
    variables: Vec<Literal>,
}

fn index(signal: Literal) -> usize {
    signal.unsigned_abs() as usize
}

/// `signal` among other signals, given where each one went.
pub fn image_of(signal: Literal, image: &[Literal]) -> Literal {
    signal.signum() * image[index(signal)]
}

impl Signals {
    pub fn with_capacity(gates: usize) -> Signals {
        spend(30 * gates);
        Signals {
            fanins: vec![None; 2],
            known: FxHashMap::with_capacity_and_hasher(gates, Default::default()),
        }
    }

    pub fn free(&mut self) -> Literal {
        self.fanins.push(None);
        self.fanins.len() as Literal - 1
    }

    pub fn and(&mut self, x: Literal, y: Literal) -> Literal {
        match (x, y) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, only) | (only, TRUE) => only,
            _ if x == y => x,
            _ if x == -y => FALSE,
            _ => *self.known.entry([x.min(y), x.max(y)]).or_insert_with(|| {
                self.fanins.push(Some([x, y]));
                self.fanins.len() as Literal - 1
            }),
        }
    }

    /// Copies `gates` onto `inputs`, and returns the way to the signal of any of their literals.
    pub fn copy(
        &mut self,
        gates: &[[Lit; 2]],
        inputs: &[Literal],
    ) -> impl Fn(Lit) -> Literal + use<> {
        let mut nodes = Vec::with_capacity(1 + inputs.len() + gates.len());
        nodes.push(FALSE);
        nodes.extend(inputs);
        let read = |nodes: &[Literal], lit: Lit| match lit.is_negated() {
            true => -nodes[lit.node()],
            false => nodes[lit.node()],
        };
        for &[x, y] in gates {
            nodes.push(self.and(read(&nodes, x), read(&nodes, y)));
        }
        move |lit| read(&nodes, lit)
    }

    pub fn differ(&mut self, x: Literal, y: Literal) -> Literal {
        let (both, neither) = (self.and(x, y), self.and(-x, -y));
        self.and(-both, -neither)
    }

    /// The signals that `encoding` has, built again with those merged that the solver proves equal,
    /// and the image of each. Simulation only suggests which to try, and the `advice` gives it
    /// values for the `inputs`.
    pub fn swept(
        &self,
        encoding: &Encoding,
        inputs: &[Literal],
        advice: &[Point],
        mut sweep_budget: Budget,
        budget: Budget,
    ) -> Result<(Signals, Vec<Literal>), Exhausted> {
        let lit = |signal: Literal| {
            Lit::positive(index(signal) - 1).negate_if((signal < 0) != (index(signal) == 1))
        };
        let signal = |lit: Lit| {
            (lit.node() + 1) as Literal
                * if lit.is_negated() != (lit.node() == 0) {
                    -1
                } else {
                    1
                }
        };
        let encoded =
            Vec::from_iter((2..encoding.variables.len()).filter(|&at| encoding.variables[at] != 0));
        let gates = encoded
            .iter()
            .filter_map(|&at| Some((at - 1, self.fanins[at]?.map(lit))));
        let mut classes = EquivalenceClasses::new(self.fanins.len(), gates.collect());
        let positions =
            FxHashMap::from_iter(inputs.iter().map(|&input| lit(input).node()).zip(0..));
        classes.visit(advice, |node| positions.get(&node).copied());
        let (mut swept, mut proofs) = (
            Signals::with_capacity(encoded.len()),
            Encoding::new(Solver::with_varied_models),
        );
        let mut image = vec![TRUE; self.fanins.len()];
        for &at in encoded.iter().filter(|&&at| self.fanins[at].is_none()) {
            image[at] = swept.free();
        }
        for (at, [x, y]) in encoded
            .into_iter()
            .filter_map(|at| Some((at, self.fanins[at]?)))
        {
            let fresh = swept.fanins.len();
            image[at] = swept.and(image_of(x, &image), image_of(y, &image));
            while let Some(other) = classes
                .representative(at - 1)
                .map(|representative| image_of(signal(representative), &image))
                && other != image[at]
                && !sweep_budget.is_exhausted()
            {
                let [x, y] = [image[at], other].map(|signal| proofs.literal(signal, &swept));
                match proofs.solver.can_differ(x, y, SWEEP_CONFLICTS, budget)? {
                    Some(true) => classes.separate(|node| proofs.value(image[node + 1])),
                    Some(false) => image[at] = other,
                    None => break,
                }
            }
            if index(image[at]) != fresh {
                sweep_budget.extend(WORK_PER_MERGE);
            }
        }
        Ok((swept, image))
    }
}

impl Encoding {
    fn new(solver: fn(Cnf) -> Solver) -> Encoding {
        let mut cnf = Cnf::default();
        let truth = cnf.fresh();
        cnf.add([truth]);
        Encoding {
            solver: solver(cnf),
            variables: vec![0, truth],
        }
    }

    /// Satisfiable exactly when one of `wanted` can be true.
    pub fn of_any(wanted: &[Literal], signals: &Signals) -> Encoding {
        let mut encoding = Encoding::new(Solver::new);
        let any = Vec::from_iter(
            wanted
                .iter()
                .map(|&signal| encoding.literal(signal, signals)),
        );
        encoding.solver.cnf.add(any);
        encoding
    }

    /// The literal of `signal`, with the clauses of all the gates that it reads.
    fn literal(&mut self, signal: Literal, signals: &Signals) -> Literal {
        self.variables.resize(signals.fanins.len(), 0);
        // The latest first, so that variables are numbered from the root down.
        let mut undefined = BinaryHeap::new();
        let wanted = self.name(signal, &mut undefined);
        while let Some(at) = undefined.pop() {
            if let Some(fanins) = signals.fanins[at] {
                let [x, y] = fanins.map(|fanin| self.name(fanin, &mut undefined));
                let (gate, cnf) = (self.variables[at], &mut self.solver.cnf);
                cnf.add([-gate, x]);
                cnf.add([-gate, y]);
                cnf.add([gate, -x, -y]);
            }
        }
        wanted
    }

    fn name(&mut self, signal: Literal, undefined: &mut BinaryHeap<usize>) -> Literal {
        if self.variables[index(signal)] == 0 {
            self.variables[index(signal)] = self.solver.cnf.fresh();
            undefined.push(index(signal));
        }
        image_of(signal, &self.variables)
    }

    /// The value of `signal` in the solver's model, if it has a variable.
    pub fn value(&self, signal: Literal) -> Option<bool> {
        let literal = image_of(signal, &self.variables);
        (literal != 0).then(|| self.solver.value(literal))
    }
}
