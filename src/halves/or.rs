//! Halves for OR, and so for AND.
//!
//! Each half must stay under f for all values of the other side, and together they must cover f.

use rustc_hash::FxHashSet;

use super::builder::{Acceptance, Candidate, HalvesBuilder};
use super::quantification::{CofactorKind, Conjunction};
use super::samples::FittingSamples;
use super::{interpolant, isop};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::Construction;
use crate::simulate::vectors::{Point, point_in_lane};
use crate::system::budget::{Budget, Exhausted};

/// The most cofactors in a half, and the most candidates that SAT gets to refute.
const MOST_COFACTORS: usize = 32;
const MOST_ROUNDS: usize = 64;
/// The refits after which halves count as twice their price.
const REFITS_THAT_DOUBLE_THE_PRICE: usize = 4;

pub fn construct(builder: &mut HalvesBuilder) -> Result<(), Exhausted> {
    let top = Top::of(builder);
    if !top.is_mixed {
        return builder.offer([(Construction::TopGates, top.own)]);
    }
    by_counterexamples(builder, &top)?;
    if builder.has_nothing_good() {
        let candidate = interpolant::or_halves(builder)?;
        builder.offer(candidate)?;
    }
    Ok(())
}

/// The operands of the OR gates at the top of f.
struct Top {
    /// For each side, those that it can take as they are. The ones that read only C go to A.
    own: [Lit; 2],
    /// For each side, those that read the other.
    foreign: [Lit; 2],
    is_mixed: bool,
}

impl Top {
    fn of(builder: &mut HalvesBuilder) -> Top {
        let [mut own, mut foreign]: [[Vec<Lit>; 2]; 2] = Default::default();
        let mut is_mixed = false;
        let mut seen = FxHashSet::default();
        let mut stack = vec![builder.root];
        while let Some(lit) = stack.pop() {
            let reads = builder.reads(lit);
            match (reads, builder.aig.fanins(lit.node())) {
                _ if !seen.insert(lit) => continue,
                ([false, true], _) => own[1].push(lit),
                ([_, false], _) => own[0].push(lit),
                (_, Some([x, y])) if lit.is_negated() => {
                    stack.extend([!x, !y]);
                    continue;
                }
                _ => is_mixed = true,
            }
            for side in (0..2).filter(|side| reads[1 - side]) {
                foreign[side].push(lit);
            }
        }
        let [own, foreign] = [own, foreign].map(|lists| lists.map(|list| builder.aig.or_all(list)));
        Top {
            own,
            foreign,
            is_mixed,
        }
    }
}

/// Fits halves of each kind to samples, and has SAT test the best, until that is right.
fn by_counterexamples(builder: &mut HalvesBuilder, top: &Top) -> Result<(), Exhausted> {
    let settled = builder.aig.or(top.own[0], top.own[1]);
    let [whole, settled] = [builder.root, settled].map(|root| Function::of(&builder.aig, root));
    let foreign = top.foreign.map(|root| Function::of(&builder.aig, root));
    let others = [builder.side(1), builder.side(0)];
    let mut samples = FittingSamples::new(&whole, &settled, builder.witnesses());
    let mut pairs = Vec::from(
        [CofactorKind::Unknowns, CofactorKind::Constants]
            .map(|kind| [0, 1].map(|side| Conjunction::new(&foreign[side], others[side], kind))),
    );
    let from_table = isop::or_halves(builder);
    for _ in 0..MOST_ROUNDS {
        let mut fitted = Vec::new();
        let mut most = MOST_COFACTORS;
        for mut pair in pairs {
            if fit(&mut pair, &samples, most, builder.budget)? {
                // Dozens of plain cofactors cannot beat a few with unknowns.
                most = most.min(2 + 2 * pair[0].cofactors().max(pair[1].cofactors()));
                fitted.push(pair);
            }
        }
        pairs = fitted;
        let mut candidates = combinations(&mut builder.aig, &pairs, &samples, top);
        candidates.extend(from_table.map(|candidate| (candidate, 0)));
        // Halves that have often been wrong will go on growing, at a SAT call each time.
        let outlook = |&(candidate, refits): &(Candidate, usize)| {
            builder.price(candidate.1) * (REFITS_THAT_DOUBLE_THE_PRICE + refits)
        };
        let Some((best, _)) = candidates.into_iter().min_by_key(outlook) else {
            break;
        };
        match builder.try_candidate(best)? {
            Acceptance::Accepted => return Ok(()),
            Acceptance::WrongAt(point) => samples.add_near(&[point]),
            Acceptance::ReadsTheOtherSide => break,
        }
    }
    builder.offer(from_table)
}

/// Makes `pair` right on all the samples, if `most` cofactors a half are enough.
fn fit(
    pair: &mut [Conjunction; 2],
    samples: &FittingSamples,
    most: usize,
    budget: Budget,
) -> Result<bool, Exhausted> {
    while pair[0].stay_under(samples, most, budget)? && pair[1].stay_under(samples, most, budget)? {
        let Some(point) = uncovered([&pair[0], &pair[1]], samples) else {
            return Ok(true);
        };
        // The partition is valid, so if A cannot have this point then B can.
        let side = usize::from(!pair[0].can_cover(&point, budget)?);
        if !pair[side].cover(&point, samples) {
            break;
        }
    }
    Ok(false)
}

/// A sample at which f is 1 and neither half is.
fn uncovered([a, b]: [&Conjunction; 2], samples: &FittingSamples) -> Option<Point> {
    samples.batches.iter().enumerate().find_map(|(at, batch)| {
        let lane = (batch.open & !a.value(at) & !b.value(at)).lanes().next()?;
        Some(point_in_lane(&batch.vectors, lane))
    })
}

/// Each half for A with each half for B that completes it on the samples, and their refits.
fn combinations(
    aig: &mut Aig,
    pairs: &[[Conjunction; 2]],
    samples: &FittingSamples,
    top: &Top,
) -> Vec<(Candidate, usize)> {
    let built = pairs.iter().map(|pair| {
        [0, 1].map(|side| {
            let conjunction = pair[side].build(aig);
            (&pair[side], aig.or(top.own[side], conjunction))
        })
    });
    let built = Vec::from_iter(built);
    let all = built
        .iter()
        .flat_map(|x| built.iter().map(|y| (x[0], y[1])));
    let complete = all.filter(|(a, b)| uncovered([a.0, b.0], samples).is_none());
    Vec::from_iter(complete.map(|(a, b)| {
        let construction = if a.0.has_unknowns() || b.0.has_unknowns() {
            Construction::Ternary
        } else {
            Construction::Cofactors
        };
        ((construction, [a.1, b.1]), a.0.refits() + b.0.refits())
    }))
}
