//! A group CNF: finding a minimal unsatisfiable set of its groups, and checking one.
//!
//! Group 0 always holds, and is no member of any set.

use std::collections::{BTreeMap, BTreeSet};

use crate::external::Answer;
use crate::sat::{Cnf, Literal, Solver};
use crate::system::budget::{Budget, Exhausted};

pub struct Gcnf {
    pub(super) clauses: Cnf,
    /// That of each clause.
    pub(super) groups: Vec<usize>,
    pub(super) last_group: usize,
}

/// A SAT solver in which each group can be switched on by an assumption.
struct GroupSolver {
    solver: Solver,
    /// Only the groups that have a clause have one.
    selectors: BTreeMap<usize, Literal>,
}

impl GroupSolver {
    fn new(gcnf: &Gcnf) -> GroupSolver {
        let mut cnf = Cnf::with_variables(gcnf.clauses.variable_count());
        let mut selectors = BTreeMap::new();
        for (clause, &group) in gcnf.clauses.clauses().zip(&gcnf.groups) {
            let off = (group > 0).then(|| -*selectors.entry(group).or_insert_with(|| cnf.fresh()));
            cnf.add(clause.iter().copied().chain(off));
        }
        GroupSolver {
            solver: Solver::new(cnf),
            selectors,
        }
    }

    fn all(&self) -> BTreeSet<usize> {
        self.selectors.keys().copied().collect()
    }

    /// The `groups` that a refutation uses; `None` if they are satisfiable.
    fn core(
        &mut self,
        groups: impl Iterator<Item = usize>,
        budget: Budget,
    ) -> Result<Option<BTreeSet<usize>>, Exhausted> {
        let selected = groups.filter_map(|group| Some((group, *self.selectors.get(&group)?)));
        let (groups, selectors): (Vec<usize>, Vec<Literal>) = selected.unzip();
        if self.solver.solve(&selectors, budget)? {
            return Ok(None);
        }
        let used = groups.into_iter().zip(selectors);
        let used = used.filter(|&(_, selector)| self.solver.needed(selector));
        Ok(Some(used.map(|(group, _)| group).collect()))
    }

    fn core_without(
        &mut self,
        groups: &BTreeSet<usize>,
        dropped: usize,
        budget: Budget,
    ) -> Result<Option<BTreeSet<usize>>, Exhausted> {
        self.core(groups.iter().copied().filter(|&it| it != dropped), budget)
    }
}

impl Gcnf {
    /// The answer of deletion-based extraction, with clause-set refinement.
    pub fn extract(&self, budget: Budget) -> Result<Answer, Exhausted> {
        let mut solver = GroupSolver::new(self);
        let mut core = solver.core(solver.all().into_iter(), budget)?;
        if let Some(core) = &mut core {
            let mut tried = 0;
            while let Some(&group) = core.range(tried + 1..).next() {
                tried = group;
                if let Some(smaller) = solver.core_without(core, group, budget)? {
                    *core = smaller;
                }
            }
        }
        Ok(Answer {
            sat: core.is_none(),
            values: core.iter().flatten().map(|&it| it as Literal).collect(),
        })
    }

    /// What is wrong with an extractor's `answer`, if anything.
    pub fn objection(&self, answer: &Answer, budget: Budget) -> Result<Option<String>, Exhausted> {
        let mut solver = GroupSolver::new(self);
        if answer.sat {
            let core = solver.core(solver.all().into_iter(), budget)?;
            return Ok(core.map(|_| "it finds the groups satisfiable, but they are not".into()));
        }
        let is_stray = |&&group: &&Literal| group < 1 || group as usize > self.last_group;
        if let Some(stray) = answer.values.iter().filter(is_stray).min() {
            return Ok(Some(format!(
                "its core has group {stray}, which does not exist"
            )));
        }
        let groups = BTreeSet::from_iter(answer.values.iter().map(|&group| group as usize));
        if solver.core(groups.iter().copied(), budget)?.is_none() {
            return Ok(Some("its core is satisfiable".into()));
        }
        for &group in &groups {
            if solver.core_without(&groups, group, budget)?.is_some() {
                return Ok(Some(format!(
                    "its core is not minimal: it is unsatisfiable without group {group}"
                )));
            }
        }
        Ok(None)
    }
}
