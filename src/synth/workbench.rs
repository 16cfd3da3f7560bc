//! Where candidate halves are built, and the only place where they are accepted.

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::engine::support::Reduced;
use crate::problem::{Condition, Construction, Halves, Operator, Partition};
use crate::sat::satisfying_point;
use crate::simulate::truth::Table;
use crate::system::deadline::{Deadline, Expired};

/// A refutation longer than this would give an interpolant too large to use.
const MOST_CONFLICTS: u64 = 200_000;

/// Two literals of [`Workbench::aig`], for A and for B.
pub type Candidate = (Construction, [Lit; 2]);

pub struct Workbench<'a> {
    reduced: &'a Reduced,
    operator: Operator,
    pub partition: &'a Partition,
    pub deadline: Deadline,
    /// Its inputs are the support.
    pub aig: Aig,
    /// f, or ¬f for AND, which is built as OR.
    pub root: Lit,
    /// For each node of f, whether it reads A and whether it reads B.
    reads: Vec<[bool; 2]>,
    best: Option<Halves>,
}

impl<'a> Workbench<'a> {
    pub fn new(
        reduced: &'a Reduced,
        operator: Operator,
        partition: &'a Partition,
        deadline: Deadline,
    ) -> Workbench<'a> {
        let function = reduced.specification.on();
        let mut aig = Aig::with_capacity(function.input_count(), 3 * function.gates().len());
        let root = function
            .instantiate(&mut aig, |input| Lit::positive(1 + input))
            .negate_if(operator.negates());
        let reads = sides_read(aig.gates(), partition);
        Workbench {
            reduced,
            operator,
            partition,
            deadline,
            aig,
            root,
            reads,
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

    /// The table of [`Workbench::root`], if the support is small enough to have one.
    pub fn table(&self) -> Option<Table> {
        let tables = self.reduced.tables.as_ref()?;
        Some(tables.within(Condition::of(self.operator).centre))
    }

    pub fn cone_size(&self) -> usize {
        self.reduced.specification.gate_count()
    }

    pub fn best_size(&self) -> Option<usize> {
        self.best.as_ref().map(Halves::gate_count)
    }

    /// For one SAT call of a construction: few, if it could only make halves in hand smaller.
    pub fn conflicts_worth_spending(&self) -> u64 {
        self.best_size()
            .map_or(MOST_CONFLICTS, |gates| 20 + gates as u64 / 4)
    }

    pub fn into_best(self) -> Option<Halves> {
        self.best
    }

    /// Keeps the smallest of `candidates` that is right, unless a smaller one is kept already.
    pub fn offer(
        &mut self,
        candidates: impl IntoIterator<Item = Candidate>,
    ) -> Result<(), Expired> {
        let negate = self.operator.negates();
        let mut candidates: Vec<Halves> = candidates
            .into_iter()
            .map(|(construction, roots)| Halves {
                construction,
                parts: roots.map(|root| Function::of(&self.aig, root.negate_if(negate))),
            })
            .filter(|halves| {
                self.best_size()
                    .is_none_or(|best| halves.gate_count() < best)
            })
            .collect();
        candidates.sort_by_key(Halves::gate_count);
        candidates.dedup_by(|x, y| x.parts == y.parts);
        for halves in candidates {
            if self.keeps_to_its_side(&halves) && self.gives_the_cone(&halves)? {
                self.best = Some(halves);
                break;
            }
        }
        Ok(())
    }

    fn keeps_to_its_side(&self, halves: &Halves) -> bool {
        (0..2).all(|side| {
            !sides_read(halves.parts[side].gates(), self.partition)
                [halves.parts[side].root().node()][1 - side]
        })
    }

    fn gives_the_cone(&self, halves: &Halves) -> Result<bool, Expired> {
        let cone = self.reduced.cone.on();
        let mut aig =
            Aig::with_capacity(cone.input_count(), cone.gates().len() + halves.gate_count());
        let original = cone.instantiate(&mut aig, |input| Lit::positive(1 + input));
        let [a, b] = halves.instantiate(&mut aig, &self.reduced.support);
        let joined = self.operator.build(&mut aig, a, b);
        let differ = aig.xor(original, joined);
        Ok(satisfying_point(&aig, differ, self.deadline)?.is_none())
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
