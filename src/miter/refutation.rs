//! Refuting the clauses of a miter in LRAT, with SAT sweeping.
//!
//! The sweep itself leaves no trace. It tells the traced solver which gates are equal, from the
//! inputs up. Each such equivalence is two clauses, which follow quickly from those before them.

use rustc_hash::FxHashMap;

use super::implied::implied_inputs;
use super::sweep::Sweeper;
use crate::circuit::aig::{Aig, Lit};
use crate::sat::{Decided, Effort, Literal, SWEEP_CONFLICTS, TracedSolver, is_worth_a_restart};
use crate::system::budget::{Budget, Exhausted, spent};

/// Plain SAT gets the conflicts of so many first turns before there is a sweep.
const TURNS_BEFORE_SWEEP: u64 = 3;

/// The logic behind clauses.
struct Logic {
    aig: Aig,
    /// The node of each variable.
    nodes: Vec<Lit>,
    /// True where the clauses hold that define no gate.
    root: Lit,
}

/// The variable and the fanins of the AND gate that `clauses` begin with, if they do.
fn leading_gate(clauses: &[&[Literal]]) -> Option<(Literal, [Literal; 2])> {
    let [&[first, x], &[second, y], three @ &[_, _, _], ..] = *clauses else {
        return None;
    };
    let is_gate = first == second
        && x.abs().max(y.abs()) < -first
        && [-first, -x, -y]
            .iter()
            .all(|literal| three.contains(literal));
    is_gate.then_some((-first, [x, y]))
}

impl Logic {
    fn of(variables: usize, mut clauses: &[&[Literal]]) -> Logic {
        let mut aig = Aig::with_capacity(variables, clauses.len() / 3);
        let mut nodes = Vec::from_iter((0..=variables).map(Lit::positive));
        let node = |nodes: &[Lit], x: Literal| nodes[x.unsigned_abs() as usize].negate_if(x < 0);
        let mut root = Lit::TRUE;
        while let Some(clause) = clauses.first() {
            if let Some((gate, [x, y])) = leading_gate(clauses) {
                nodes[gate as usize] = aig.and(node(&nodes, x), node(&nodes, y));
                clauses = &clauses[3..];
            } else {
                let holds = aig.or_all(clause.iter().map(|&x| node(&nodes, x)));
                root = aig.and(root, holds);
                clauses = &clauses[1..];
            }
        }
        Logic { aig, nodes, root }
    }

    /// Clauses that say which variables are constant, or equal to an earlier one, in every model.
    fn lemmas(self, sweep_budget: Budget, budget: Budget) -> Result<Vec<Vec<Literal>>, Exhausted> {
        let mut inputs = Vec::from_iter((1..self.aig.first_gate()).map(Lit::positive));
        for implied in implied_inputs(&self.aig, self.root) {
            inputs[implied.node() - 1] = Lit::TRUE.negate_if(implied.is_negated());
        }
        let mut aig = Aig::with_capacity(inputs.len(), self.aig.gates().len());
        let hashed = aig.copy(&self.aig, |input| inputs[input]);
        let root = self.root.mapped(&hashed);
        let swept = Sweeper::default().sweep(&mut aig, root, &[], sweep_budget, budget)?;
        let (mut earliest, mut lemmas) = (FxHashMap::default(), Vec::new());
        for (variable, node) in (0..).zip(self.nodes).skip(1) {
            let lit = node.mapped(&hashed).mapped(&swept);
            let x: Literal = if lit.is_negated() {
                -variable
            } else {
                variable
            };
            match *earliest.entry(lit.node()).or_insert(x) {
                _ if lit.node() == 0 => lemmas.push(vec![-x]),
                y if y != x => lemmas.extend([vec![-x, y], vec![x, -y]]),
                _ => {}
            }
        }
        Ok(lemmas)
    }
}

/// Decides `clauses`. Each AND gate among them is three in a row, with its variable negated first.
pub fn refute(
    variables: usize,
    clauses: &[&[Literal]],
    effort: Effort,
    budget: Budget,
) -> Result<Decided, Exhausted> {
    let (mut solver, started) = (TracedSolver::new(variables, clauses, budget)?, spent());
    if let Some(decided) = solver.try_within(TURNS_BEFORE_SWEEP * effort.first_conflicts, budget)? {
        return Ok(decided);
    }
    let sweep_work = effort.least_sweep_work.max(spent() - started);
    let sweep_budget = Budget::UNLIMITED.at_most_work(sweep_work);
    let lemmas = Logic::of(variables, clauses).lemmas(sweep_budget, budget)?;
    if is_worth_a_restart(variables, variables - lemmas.len() / 2) {
        solver = TracedSolver::new(variables, clauses, budget)?;
        solver.derive_all(&lemmas, 2 * SWEEP_CONFLICTS, budget)?;
    }
    solver.solve(budget)
}
