//! Building the logic of a miter again, so that hashing merges more of its copies.

use rustc_hash::FxHashMap;

use super::clauses::Encoding;
use super::gates::{FALSE, Signals, TRUE, image_of, index};
use crate::circuit::aig::Lit;
use crate::sat::{Literal, SWEEP_CONFLICTS, Solver, WORK_PER_MERGE};
use crate::simulate::equivalence_classes::EquivalenceClasses;
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted, spend};

/// Each 64 inputs that are probed take a pass over all gates.
const PROBED_INPUTS: usize = 2048;

/// New logic whose root can be true exactly if the old one can.
pub struct Simplified {
    pub signals: Signals,
    pub root: Literal,
    /// What each old signal equals wherever the new root is true. One that is not read is false.
    pub image: Vec<Literal>,
}

/// The signals that have fanouts, inputs and gates in turn.
fn used(fanouts: &[u32]) -> impl DoubleEndedIterator<Item = Literal> {
    (2..fanouts.len() as Literal).filter(|&signal| fanouts[index(signal)] > 0)
}

impl Simplified {
    fn begin(old: &Signals, fanouts: &[u32]) -> Simplified {
        let mut image = vec![FALSE; old.count()];
        image[index(TRUE)] = TRUE;
        Simplified {
            signals: Signals::with_capacity(used(fanouts).count()),
            root: TRUE,
            image,
        }
    }

    fn copy(&mut self, signal: Literal, old: &Signals) -> Literal {
        match old.fanins(signal) {
            Some([x, y]) => (self.signals).and(image_of(x, &self.image), image_of(y, &self.image)),
            None => self.signals.free(),
        }
    }
}

/// Input literals that `root` implies: with one of them false and all other inputs unknown,
/// three-valued simulation makes it false.
pub fn implied_inputs(signals: &Signals, root: Literal) -> Vec<Literal> {
    let fanouts = signals.fanout_counts(root);
    let inputs = Vec::from_iter(used(&fanouts).filter(|&at| signals.fanins(at).is_none()));
    let mut implied = Vec::new();
    for inputs in inputs.chunks(64).take(PROBED_INPUTS / 64) {
        spend(4 * signals.count());
        // For each signal and its complement, the literals whose being false makes it false.
        let mut needs = vec![[0u128; 2]; signals.count()];
        let needs_of = |needs: &[[u128; 2]], x: Literal| needs[index(x)][usize::from(x < 0)];
        for (bit, &input) in inputs.iter().enumerate() {
            needs[index(input)] = [1 << bit, 1 << (64 + bit)];
        }
        for gate in used(&fanouts) {
            if let Some([x, y]) = signals.fanins(gate) {
                needs[index(gate)] = [
                    needs_of(&needs, x) | needs_of(&needs, y),
                    needs_of(&needs, -x) & needs_of(&needs, -y),
                ];
            }
        }
        let literals = (0..)
            .zip(inputs)
            .flat_map(|(bit, &x)| [(bit, x), (64 + bit, -x)]);
        let needed = literals.filter(|(bit, _)| needs_of(&needs, root) >> bit & 1 == 1);
        implied.extend(needed.map(|(_, literal)| literal));
    }
    implied
}

/// The operands of a true AND are true, as are the inputs that are `implied`. So the other gates
/// that read them may read a constant. `None` if there is no such gate.
///
/// Copies of a function often differ only in inputs that the root forces. A SAT solver sees those
/// values at once, but not that the copies are then the same.
pub fn propagated(old: &Signals, root: Literal, implied: &[Literal]) -> Option<Simplified> {
    let fanouts = old.fanout_counts(root);
    let mut forced = vec![0; old.count()];
    forced[index(root)] = root.signum();
    for signal in used(&fanouts).rev() {
        if let Some(fanins) = old.fanins(signal).filter(|_| forced[index(signal)] == TRUE) {
            (fanins.iter()).for_each(|&fanin| forced[index(fanin)] = fanin.signum());
        }
    }
    let is_shared = |signal| forced[index(signal)] != 0 && fanouts[index(signal)] > 1;
    if !used(&fanouts).any(is_shared) && implied.iter().all(|&input| forced[index(input)] != 0) {
        return None;
    }
    (implied.iter()).for_each(|&input| forced[index(input)] = input.signum());
    let mut new = Simplified::begin(old, &fanouts);
    for signal in used(&fanouts) {
        new.image[index(signal)] = match forced[index(signal)] {
            0 => new.copy(signal, old),
            value if old.fanins(signal).is_none() => value,
            // The new root says that the gate has its value.
            value => {
                let gate = new.copy(signal, old);
                new.root = new.signals.and(new.root, value * gate);
                value
            }
        };
    }
    Some(new)
}

/// SAT sweeping. Simulation only suggests which gates to compare, and the `advice` gives it values
/// for the `inputs`.
pub fn swept(
    old: &Signals,
    root: Literal,
    inputs: &[Literal],
    advice: &[Point],
    mut sweep_budget: Budget,
    budget: Budget,
) -> Result<Simplified, Exhausted> {
    // The classes have the constant false as node 0, and any other signal as its own node.
    let lit = |signal: Literal| Lit::positive(index(signal)).negate_if(signal < 0);
    let signal = |lit: Lit| match (lit.node(), lit.is_negated()) {
        (0, is_true) => [FALSE, TRUE][usize::from(is_true)],
        (node, false) => node as Literal,
        (node, true) => -(node as Literal),
    };
    let fanouts = old.fanout_counts(root);
    let gates = used(&fanouts).filter_map(|gate| Some((index(gate), old.fanins(gate)?.map(lit))));
    let mut classes = EquivalenceClasses::new(old.count(), gates.collect());
    let positions = FxHashMap::from_iter(inputs.iter().map(|&input| index(input)).zip(0..));
    classes.visit(advice, |node| positions.get(&node).copied());
    let mut new = Simplified::begin(old, &fanouts);
    let mut proofs = Encoding::new(Solver::with_varied_models);
    for at in used(&fanouts).map(index) {
        let fresh = new.signals.count();
        new.image[at] = new.copy(at as Literal, old);
        while let Some(other) = classes.representative(at)
            && let other = image_of(signal(other), &new.image)
            && other != new.image[at]
            && !sweep_budget.is_exhausted()
        {
            let [x, y] = [new.image[at], other].map(|signal| proofs.literal(signal, &new.signals));
            match proofs.solver.can_differ(x, y, SWEEP_CONFLICTS, budget)? {
                Some(true) => classes.separate(|node| proofs.value(new.image[node])),
                Some(false) => new.image[at] = other,
                None => break,
            }
        }
        if index(new.image[at]) != fresh {
            sweep_budget.extend(WORK_PER_MERGE);
        }
    }
    new.root = image_of(root, &new.image);
    Ok(new)
}
