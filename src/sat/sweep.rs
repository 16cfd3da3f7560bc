//! Merging the gates that SAT proves equal, from the inputs up.
//!
//! Copies of a function on nearly the same inputs often become equal again halfway up. A SAT solver
//! has to find that out anew in each branch; merged, the rest of the copies hash into one.

use super::cnf::{Cnf, Literal};
use super::solver::Solver;
use super::turns::{Allowance, SWEEP_CONFLICTS};
use crate::circuit::aig::{Aig, Lit};
use crate::simulate::lookalikes::Lookalikes;
use crate::simulate::vectors::Point;
use crate::system::deadline::{Deadline, Expired, spend};

struct Sweep {
    aig: Aig,
    solver: Solver,
    /// The variable of each node of `aig` that the solver knows, or 0.
    variables: Vec<Literal>,
}

/// Logic with the same inputs and function as that under `root`, and its root.
///
/// `samples` give the first inputs values at which gates differ that seldom do.
pub fn sweep(
    aig: &Aig,
    root: Lit,
    samples: &[Point],
    mut allowance: Allowance,
    deadline: Deadline,
) -> Result<(Aig, Lit), Expired> {
    let reached = aig.reachable([root]);
    let gates = (aig.first_gate()..).zip(aig.gates().iter().copied());
    let gates = Vec::from_iter(gates.filter(|&(gate, _)| reached[gate]));
    spend(50 * gates.len());
    let mut lookalikes = Lookalikes::new(aig.node_count(), gates.clone());
    lookalikes.visit(samples, |node| {
        Some(node - 1).filter(|&input| input < samples[0].len())
    });
    let mut sweep = Sweep {
        aig: Aig::with_capacity(aig.input_count(), gates.len()),
        solver: Solver::with_varied_models(Cnf::default()),
        variables: Vec::new(),
    };
    let mut image: Vec<Lit> = (0..aig.node_count()).map(Lit::positive).collect();
    for (gate, [x, y]) in gates {
        let fresh = sweep.aig.node_count();
        image[gate] = sweep.aig.and(x.mapped(&image), y.mapped(&image));
        while let Some(leader) = lookalikes.leader(gate).map(|leader| leader.mapped(&image))
            && leader != image[gate]
            && !allowance.is_spent()
        {
            let (x, y) = (sweep.literal(image[gate]), sweep.literal(leader));
            match sweep.solver.can_differ(x, y, SWEEP_CONFLICTS, deadline)? {
                Some(true) => lookalikes.separate(|input| sweep.value(input)),
                Some(false) => image[gate] = leader,
                None => break,
            }
        }
        if image[gate].node() != fresh {
            allowance.note_merge();
        }
    }
    Ok((sweep.aig, root.mapped(&image)))
}

impl Sweep {
    /// The literal of `lit`, with the clauses for all the logic under it.
    fn literal(&mut self, lit: Lit) -> Literal {
        self.variables.resize(self.aig.node_count(), 0);
        let (cnf, mut undefined) = (&mut self.solver.cnf, Vec::new());
        let mut literal = |lit: Lit, cnf: &mut Cnf, undefined: &mut Vec<_>| {
            let variable = &mut self.variables[lit.node()];
            if *variable == 0 {
                *variable = cnf.fresh();
                undefined.push((lit.node(), *variable));
            }
            if lit.is_negated() {
                -*variable
            } else {
                *variable
            }
        };
        let wanted = literal(lit, cnf, &mut undefined);
        while let Some((node, gate)) = undefined.pop() {
            if let Some(fanins) = self.aig.fanins(node) {
                let [x, y] = fanins.map(|fanin| literal(fanin, cnf, &mut undefined));
                cnf.add([-gate, x]);
                cnf.add([-gate, y]);
                cnf.add([gate, -x, -y]);
            } else if node == 0 {
                cnf.add([-gate]);
            }
        }
        wanted
    }

    fn value(&self, input: usize) -> Option<bool> {
        let variable = self.variables[input];
        (variable != 0).then(|| self.solver.value(variable))
    }
}
