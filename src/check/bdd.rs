//! The check on BDDs.

use rustc_hash::FxHashSet;

use super::condition::{Change, Logic, Sides, failure};
use crate::circuit::aig::Lit;
use crate::problem::{Operator, Partition, Set, Specification};
use crate::sat::bdd::{Bdd, BddManager};

/// The on-set and the off-set of a cone, with all inputs outside the support at 0.
pub struct Bdds([Bdd; 2]);

/// The points of `set`, with the inputs that are not `free` at 0.
fn bdd(
    cone: &Specification,
    set: Set,
    free: impl Fn(usize) -> bool,
    manager: &BddManager,
) -> Option<Bdd> {
    let (function, negated) = cone.pick(set);
    let mut nodes = manager.leaves(function.input_count())?;
    for input in (0..function.input_count()).filter(|&input| !free(input)) {
        nodes[1 + input] = nodes[0].clone();
    }
    let bdd = bdds_of(function.gates(), nodes, manager)?;
    Some(bdd(function.root().negate_if(negated)))
}

/// The way to the BDD of any literal of `gates`. `nodes` has those of the constant and the inputs.
pub fn bdds_of(
    gates: &[[Lit; 2]],
    mut nodes: Vec<Bdd>,
    manager: &BddManager,
) -> Option<impl Fn(Lit) -> Bdd + use<>> {
    let read = |nodes: &[Bdd], lit: Lit| nodes[lit.node()].clone().negate_if(lit.is_negated());
    for &[x, y] in gates {
        nodes.push(manager.and(&read(&nodes, x), &read(&nodes, y))?);
    }
    Some(move |lit| read(&nodes, lit))
}

/// The points at which the on-set changes if the inputs outside `support` are set to 0.
pub fn outsiders_matter(
    cone: &Specification,
    support: &[usize],
    manager: &BddManager,
) -> Option<Bdd> {
    let whole = bdd(cone, Set::On, |_| true, manager)?;
    let inside = FxHashSet::from_iter(support);
    let outsiders = (0..cone.input_count()).filter(|input| !inside.contains(input));
    let restricted = whole.restricted(outsiders.map(|input| (input, false)));
    manager.xor(&whole, &restricted)
}

impl Bdds {
    pub fn of(cone: &Specification, support: &[usize], manager: &BddManager) -> Option<Bdds> {
        let inside = FxHashSet::from_iter(support);
        let of = |set| bdd(cone, set, |input| inside.contains(&input), manager);
        let on = of(Set::On)?;
        let off = match cone.pick(Set::Off) {
            (_, true) => !on.clone(),
            (_, false) => of(Set::Off)?,
        };
        Some(Bdds([on, off]))
    }

    /// The points at which `partition` of `support` fails; `None` if that is beyond the limits.
    pub fn failures(
        &self,
        support: &[usize],
        operator: Operator,
        partition: &Partition,
        manager: &BddManager,
    ) -> Option<Bdd> {
        let mut split = Split {
            bdds: self,
            support,
            partition,
            manager,
        };
        failure(&mut split, operator)
    }
}

struct Split<'a> {
    bdds: &'a Bdds,
    support: &'a [usize],
    partition: &'a Partition,
    manager: &'a BddManager,
}

impl Logic for Split<'_> {
    type Value = Option<Bdd>;

    fn is_in(&mut self, set: Set, sides: Sides, change: Change) -> Option<Bdd> {
        let members = &self.bdds.0[set as usize];
        let changed = self
            .partition
            .on_sides(sides)
            .map(|position| self.support[position]);
        match change {
            Change::Free => self.manager.exists(members.clone(), changed),
            Change::Fixed => Some(members.restricted(changed.map(|input| (input, false)))),
        }
    }

    fn both(&mut self, x: Option<Bdd>, y: Option<Bdd>) -> Option<Bdd> {
        self.manager.and(&x?, &y?)
    }

    fn differ(&mut self, x: Option<Bdd>, y: Option<Bdd>) -> Option<Bdd> {
        self.manager.xor(&x?, &y?)
    }
}
