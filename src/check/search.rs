//! The checker's search for a counterexample: SAT in ever longer turns, with SAT sweeping.

use super::clauses::Encoding;
use super::gates::{FALSE, Signals, image_of};
use super::simplify::{Simplified, implied_inputs, propagated, swept};
use crate::sat::{Effort, Literal, Turns, is_worth_a_restart};
use crate::simulate::vectors::Point;
use crate::system::budget::{Budget, Exhausted, Work, spent};

/// Input vectors of the cone that show a claim to be wrong.
#[derive(Debug)]
pub struct Refutation {
    /// What is true of `vectors` and could not be if the claim held.
    pub argument: &'static str,
    pub vectors: Vec<Vec<bool>>,
}

pub enum Verdict {
    Holds,
    Fails(Refutation),
    /// The caller gave it up between two turns.
    Abandoned,
}

/// What was done between two turns of SAT.
pub enum Interlude {
    Nothing,
    /// A table or a BDD shows that there is no failure.
    Holds,
    /// It shows one with these values for the first copy. SAT then finds those of the others.
    FailsAt(Point),
    Abandon,
}

/// A signal that is true exactly on the counterexamples to a claim.
pub struct Failure {
    pub signal: Literal,
    pub argument: &'static str,
    /// The signals that each copy of the cone reads.
    pub copies: Vec<Vec<Literal>>,
}

pub struct FailureSearch<'a> {
    pub signals: Signals,
    pub failure: Failure,
    /// The inputs of the first copy that the `advice` has values for.
    pub support: &'a [usize],
    pub advice: &'a [Point],
}

impl FailureSearch<'_> {
    /// After each turn without an answer, `interlude` gets the work of that turn.
    pub fn run(
        mut self,
        effort: Effort,
        budget: Budget,
        mut interlude: impl FnMut(Work) -> Result<Interlude, Exhausted>,
    ) -> Result<Verdict, Exhausted> {
        let (mut turns, mut started) = (Turns::new(effort), spent());
        let mut encoding = self.encode(self.signals.count() >= effort.propagated_nodes);
        while self.failure.signal != FALSE {
            match turns.take(&mut encoding.solver, budget)? {
                Some(true) => return Ok(self.refuted_by(&encoding)),
                Some(false) => break,
                None => {}
            }
            match interlude(spent() - started)? {
                Interlude::Nothing => {}
                Interlude::Holds => break,
                Interlude::FailsAt(point) => return self.complete(&point, budget),
                Interlude::Abandon => return Ok(Verdict::Abandoned),
            }
            started = spent();
            if let Some(sweep_budget) = turns.sweep_budget() {
                let (old, root) = (&self.signals, self.failure.signal);
                let first = &self.failure.copies[0];
                let inputs = Vec::from_iter(self.support.iter().map(|&input| first[input]));
                let new = swept(old, root, &inputs, self.advice, sweep_budget, budget)?;
                if self.has_shrunk_to(&new) {
                    self.take(new);
                    encoding = self.encode(true);
                }
            }
        }
        Ok(Verdict::Holds)
    }

    /// The failure that has `point` in its first copy. Should there be none, nothing is decided.
    pub fn complete(mut self, point: &Point, budget: Budget) -> Result<Verdict, Exhausted> {
        for (input, &signal) in self.failure.copies[0].iter().enumerate() {
            if signal.abs() != FALSE.abs() {
                let fixed = if point[input] { signal } else { -signal };
                self.failure.signal = self.signals.and(self.failure.signal, fixed);
            }
        }
        let mut encoding = self.encode(true);
        match encoding.solver.solve(&[], budget)? {
            true => Ok(self.refuted_by(&encoding)),
            false => Err(Exhausted),
        }
    }

    /// Propagates the forced values first, for as long as that shrinks the logic.
    fn encode(&mut self, is_propagated: bool) -> Encoding {
        let mut implied = is_propagated.then(|| implied_inputs(&self.signals, self.failure.signal));
        while let Some(inputs) = implied.take()
            && let Some(new) = propagated(&self.signals, self.failure.signal, &inputs)
        {
            implied = self.has_shrunk_to(&new).then(Vec::new);
            self.take(new);
        }
        Encoding::of(self.failure.signal, &self.signals)
    }

    fn has_shrunk_to(&self, new: &Simplified) -> bool {
        let size = |signals: &Signals, root| {
            let fanouts = signals.fanout_counts(root);
            fanouts.iter().filter(|&&count| count > 0).count()
        };
        let old = size(&self.signals, self.failure.signal);
        is_worth_a_restart(old, size(&new.signals, new.root))
    }

    fn take(&mut self, new: Simplified) {
        for signal in self.failure.copies.iter_mut().flatten() {
            *signal = image_of(*signal, &new.image);
        }
        (self.signals, self.failure.signal) = (new.signals, new.root);
    }

    fn refuted_by(&self, model: &Encoding) -> Verdict {
        // An input that the root does not read may have any value, if it has it in all copies.
        let value = |&signal: &Literal| model.value(signal).unwrap_or(signal < 0);
        let vector = |inputs: &Vec<Literal>| inputs.iter().map(value).collect();
        Verdict::Fails(Refutation {
            argument: self.failure.argument,
            vectors: self.failure.copies.iter().map(vector).collect(),
        })
    }
}
