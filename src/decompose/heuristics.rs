//! The SAT-based heuristics: a seed pair, grown by an unsatisfiable core of equation 2.

use super::bounds::Bounds;
use crate::encode::{Controls, GroupCnf, Relaxed, gcnf_text};
use crate::engine::{ConflictFinder, CycleClauses, next_seed, without_cycles};
use crate::external::{Answer, Program};
use crate::problem::{BUILTIN, Cost, Fault, Partition, Stop};
use crate::sat::{Literal, Solver};
use crate::support::Reduced;
use crate::system::budget::{Budget, Exhausted};

/// The valid seed pairs that LJH tries.
pub const LJH_SEEDS: usize = 60;

/// The partition of a group MUS, found by deleting groups; if the budget ends first, that of the
/// core so far.
pub fn builtin_mus(groups: &GroupCnf, budget: Budget) -> Partition {
    let mut solver = Solver::new(groups.hard.clone());
    let mut in_core = vec![true; groups.units.len()];
    let mut shrink = |in_core: &mut Vec<bool>, dropped: Option<usize>| -> Result<(), Exhausted> {
        let kept: Vec<usize> = (0..in_core.len())
            .filter(|&group| in_core[group] && Some(group) != dropped)
            .collect();
        let assumptions: Vec<Literal> = kept.iter().map(|&group| groups.units[group]).collect();
        if !solver.solve(&assumptions, budget)? {
            in_core.fill(false);
            kept.into_iter()
                .for_each(|group| in_core[group] = solver.needed(groups.units[group]));
        }
        Ok(())
    };
    for dropped in [None].into_iter().chain((0..groups.units.len()).map(Some)) {
        // Groups come in twos, α and β of one input, and a core needs one of the two.
        let droppable = dropped.is_none_or(|group| in_core[group] && in_core[group ^ 1]);
        if droppable && shrink(&mut in_core, dropped).is_err() {
            break;
        }
    }
    groups
        .partition(|group| in_core[group - 1])
        .expect("a core binds each input of the support on one side")
}

/// The partition that an extractor's answer stands for, or why it stands for none.
pub fn partition_of_core(groups: &GroupCnf, answer: &Answer) -> Result<Partition, String> {
    if answer.sat {
        return Err("it finds the groups satisfiable, but their seed pair is valid".into());
    }
    if let Some(stray) = answer
        .values
        .iter()
        .filter(|&&group| group < 1 || group as usize > groups.units.len())
        .min()
    {
        return Err(format!("its core has group {stray}, which does not exist"));
    }
    groups
        .partition(|group| answer.values.contains(&(group as Literal)))
        .ok_or_else(|| "its core is satisfiable".into())
}

/// Offers the partition of the MUS that `extractor` finds, after `finish` has had it.
///
/// One that has a cycle which the groups cannot show is `mended`, and is then the engine's.
pub fn external_mus(
    groups: &GroupCnf,
    extractor: &Program,
    bounds: &mut Bounds,
    reduced: &Reduced,
    mended: impl Fn(Partition) -> Partition,
    finish: impl Fn(Partition) -> Partition,
    budget: Budget,
) -> Result<(), Stop> {
    let (answer, call) =
        extractor.call(|out| out.write_all(&gcnf_text(groups, &[]).bytes), budget)?;
    let partition = partition_of_core(groups, &answer).map_err(|cause| call.wrong(cause))?;
    if let Ok(true) | Err(Stop::Undecided) =
        CycleClauses::new(reduced, bounds.operator).catches(&partition, budget)
    {
        let blame = |cause| Fault::wrong(BUILTIN, cause);
        return bounds.offer(finish(mended(partition)), BUILTIN, blame);
    }
    bounds.offer(finish(partition), extractor.name(), |cause| {
        call.wrong(cause)
    })
}

/// Lee, Jiang and Hung: for each seed pair in turn, the partition of the solver's first core.
pub fn ljh(
    conflict_finder: &mut ConflictFinder,
    bounds: &mut Bounds,
    budget: Budget,
) -> Result<(), Stop> {
    let controls = Controls::of(conflict_finder.specification());
    let mut solver =
        Solver::new(Relaxed::new(conflict_finder.specification(), bounds.operator).cnf());
    let mut previous = None;
    for _ in 0..LJH_SEEDS {
        let Some([a, b]) = next_seed(conflict_finder, bounds.operator, previous, budget)? else {
            if previous.is_none() {
                bounds.raise(Cost::MAX, BUILTIN);
            }
            break;
        };
        previous = Some([a, b]);
        let seed = [controls.alpha(a), controls.beta(b)];
        let assumptions: Vec<Literal> = controls
            .variables()
            .map(|control| {
                if seed.contains(&control) {
                    control
                } else {
                    -control
                }
            })
            .collect();
        let refuted = !solver.solve(&assumptions, budget)?;
        let freed = |control| seed.contains(&control) || !solver.needed(-control);
        let Some(partition) = refuted.then(|| controls.partition(freed)).flatten() else {
            return Err(Fault::wrong(BUILTIN, "a seed pair has no core".into()).into());
        };
        let partition = without_cycles(
            conflict_finder.reduced(),
            bounds.operator,
            partition,
            [a, b],
            budget,
        );
        if bounds
            .cost()
            .is_none_or(|cost| bounds.prices().of(&partition) < cost)
        {
            bounds.offer(partition, BUILTIN, |cause| Fault::wrong(BUILTIN, cause))?;
        }
        if bounds.open().is_none() {
            break;
        }
    }
    Ok(())
}
