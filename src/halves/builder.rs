//! Where candidate halves are built, and the only place where they are accepted.

use super::equivalence::EquivalenceCheck;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::{Construction, Halves, Operator, Partition, Set};
use crate::simulate::truth_table::TruthTable;
use crate::simulate::vectors::Point;
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted, spend};

/// A refutation longer than this would give an interpolant too large to use.
const INTERPOLATION_CONFLICTS: u64 = 200_000;

/// Halves with this many times the gates of their cone are worth another try.
const LARGE_GROWTH: usize = 3;

/// Two literals of [`HalvesBuilder::aig`], for A and for B.
pub type Candidate = (Construction, [Lit; 2]);

pub struct HalvesBuilder<'a> {
    pub reduced: &'a Reduced,
    pub operator: Operator,
    pub partition: &'a Partition,
    pub budget: Budget,
    /// Its inputs are the support.
    pub aig: Aig,
    /// f, or ¬f for AND, which is built as OR. With don't-cares, the circuit's own logic.
    pub root: Lit,
    /// For each node of f, whether it reads A and whether it reads B.
    reads: Vec<[bool; 2]>,
    cone_depth: usize,
    equivalence: EquivalenceCheck,
    /// With their [`HalvesBuilder::price`].
    best: Option<(usize, Halves)>,
}

pub enum Acceptance {
    Accepted,
    /// The halves do not give f at this vector of the support.
    WrongAt(Point),
    ReadsTheOtherSide,
}

impl<'a> HalvesBuilder<'a> {
    pub fn new(
        reduced: &'a Reduced,
        operator: Operator,
        partition: &'a Partition,
        budget: Budget,
    ) -> HalvesBuilder<'a> {
        let own = (!reduced.specification.is_complete()).then(|| reduced.own_function());
        let function = own.as_ref().unwrap_or(reduced.specification.on());
        let mut aig = Aig::with_capacity(function.input_count(), 3 * function.gates().len());
        let root = function
            .instantiate(&mut aig, |input| Lit::positive(1 + input))
            .negate_if(operator.negates());
        let reads = sides_read(aig.gates(), partition);
        HalvesBuilder {
            reduced,
            operator,
            partition,
            budget,
            aig,
            root,
            reads,
            cone_depth: function.depth(),
            equivalence: EquivalenceCheck::default(),
            best: None,
        }
    }

    /// A for 0, B for 1.
    pub fn side(&self, side: usize) -> &'a [usize] {
        [self.partition.a(), self.partition.b()][side]
    }

    /// Which sides a literal of f reads.
    pub fn reads(&self, lit: Lit) -> [bool; 2] {
        self.reads[lit.node()]
    }

    /// Where the joined halves must be 1, and where they may be, if the support is small enough to
    /// have tables. Both are [`HalvesBuilder::root`] unless there are don't-cares.
    pub fn interval(&self) -> Option<[TruthTable; 2]> {
        let tables = self.reduced.tables.as_ref()?;
        let [lower, excluded] = match self.operator.negates() {
            false => [Set::On, Set::Off],
            true => [Set::Off, Set::On],
        };
        Some([tables.within(lower), !tables.within(excluded)])
    }

    pub fn cone_size(&self) -> usize {
        self.reduced.specification.gate_count()
    }

    pub fn best_size(&self) -> Option<usize> {
        self.best.as_ref().map(|(_, halves)| halves.gate_count())
    }

    /// For one SAT call of a construction: few, if it could only make halves in hand smaller.
    pub fn conflicts_worth_spending(&self) -> u64 {
        self.best_size()
            .map_or(INTERPOLATION_CONFLICTS, |gates| 20 + gates as u64 / 4)
    }

    pub fn into_best(self) -> Option<Halves> {
        self.best.map(|(_, halves)| halves)
    }

    /// Vectors at which the inputs of f matter.
    pub fn witnesses(&self) -> &'a [Point] {
        &self.reduced.witnesses.points
    }

    /// Whether halves are missing, or so large that the last resort may do better.
    pub fn has_nothing_good(&self) -> bool {
        self.best_size()
            .is_none_or(|size| size > LARGE_GROWTH * self.cone_size())
    }

    /// What `roots` would cost a circuit. A gate of f counts half, as other outputs may share it.
    pub fn price(&self, roots: [Lit; 2]) -> usize {
        spend(4 * self.aig.node_count());
        let reached = self.aig.reachable(roots);
        let mut levels = vec![0; self.aig.node_count()];
        let mut gates = 0;
        for (gate, [x, y]) in self.aig.numbered() {
            if reached[gate] {
                levels[gate] = 1 + levels[x.node()].max(levels[y.node()]);
                gates += if gate < self.reads.len() { 1 } else { 2 };
            }
        }
        let depth: usize = levels[roots[0].node()].max(levels[roots[1].node()]);
        (1 + gates) * (self.cone_depth + depth)
    }

    /// Tries the best of `candidates`, unless halves as good are kept already.
    pub fn offer(
        &mut self,
        candidates: impl IntoIterator<Item = Candidate>,
    ) -> Result<(), Exhausted> {
        let priced = candidates
            .into_iter()
            .map(|each| (self.price(each.1), each));
        if let Some((price, candidate)) = priced.min_by_key(|&(price, _)| price)
            && self.best.as_ref().is_none_or(|best| price < best.0)
        {
            self.try_candidate(candidate)?;
        }
        Ok(())
    }

    /// Keeps a candidate if it is right.
    pub fn try_candidate(
        &mut self,
        (construction, roots): Candidate,
    ) -> Result<Acceptance, Exhausted> {
        let negate = self.operator.negates();
        let halves = Halves {
            construction,
            parts: roots.map(|root| Function::of(&self.aig, root.negate_if(negate))),
        };
        if !self.keeps_to_its_side(&halves) {
            return Ok(Acceptance::ReadsTheOtherSide);
        }
        if let Some(point) =
            self.equivalence
                .difference(self.reduced, self.operator, &halves, self.budget)?
        {
            return Ok(Acceptance::WrongAt(point));
        }
        self.best = Some((self.price(roots), halves));
        Ok(Acceptance::Accepted)
    }

    fn keeps_to_its_side(&self, halves: &Halves) -> bool {
        (0..2).all(|side| {
            !sides_read(halves.parts[side].gates(), self.partition)
                [halves.parts[side].root().node()][1 - side]
        })
    }
}

fn sides_read(gates: &[[Lit; 2]], partition: &Partition) -> Vec<[bool; 2]> {
    let mut reads = vec![[false; 2]; 1 + partition.input_count()];
    for (side, inputs) in [partition.a(), partition.b()].into_iter().enumerate() {
        inputs
            .iter()
            .for_each(|input| reads[1 + input][side] = true);
    }
    for [x, y] in gates {
        reads.push([0, 1].map(|side| reads[x.node()][side] | reads[y.node()][side]));
    }
    reads
}
