//! Resubstitution: a gate is built anew from divisors, in fewer gates than its maximum fanout-free
//! cone (MFFC) has.

use std::cmp::Reverse;

use super::fanout_aig::FanoutAig;
use super::pass::{Proposer, Site};
use super::reconvergent_cut::ReconvergentCut;
use super::tuning::{PAIRED_DIVISORS, PAIRED_TERMS};
use super::validator::{Justification, Replacement};
use crate::circuit::aig::Lit;
use crate::simulate::truth_table::TruthTable8;
use crate::system::budget::spend;
use crate::system::simd::widest;

#[derive(Default)]
pub struct Resubstitution {
    cut: ReconvergentCut,
    divisors: Vec<(Lit, TruthTable8)>,
}

/// The conjunction of two divisors, which may be the same.
#[derive(Clone, Copy)]
struct Term {
    factors: [Lit; 2],
    table: TruthTable8,
    /// How many of the rows that are wanted it has.
    covered: u32,
}

impl Term {
    fn gates(&self) -> usize {
        usize::from(self.factors[0] != self.factors[1])
    }

    fn build(&self, aig: &mut FanoutAig) -> Lit {
        aig.and(self.factors[0], self.factors[1])
    }
}

impl Proposer for Resubstitution {
    fn propose(&mut self, aig: &mut FanoutAig, site: &Site) -> Option<Replacement> {
        spend(1500);
        let (cut, fanouts) = (&mut self.cut, site.used.fanouts);
        cut.open(aig, site.copy.node());
        cut.grow(aig);
        cut.tabulate(aig);
        let table = cut.table(site.copy);

        // Without the MFFC, what is still live costs nothing to read.
        let before = aig.live_gates();
        for &leaf in &cut.leaves {
            aig.reference(Lit::positive(leaf), 1);
        }
        aig.dereference(site.copy, fanouts);
        let mffc_size = before - aig.live_gates();
        cut.add_neighbours(aig);
        let highest = site.required.max(aig.level(site.copy));
        let nodes = cut.nodes.iter();
        let nodes = nodes.map(|&(node, table)| (Lit::positive(node), table));
        self.divisors.clear();
        self.divisors.extend(nodes.filter(|&(lit, _)| {
            lit.node() != site.copy.node()
                && aig.references(lit.node()) > 0
                && aig.level(lit) <= highest
        }));
        aig.reference(site.copy, fanouts);
        for &leaf in &cut.leaves {
            aig.dereference(Lit::positive(leaf), 1);
        }

        self.divisors.sort_by_key(|&(lit, _)| aig.level(lit));
        let lit = cover(aig, &self.divisors, [table, !table], mffc_size)?;
        let is_better = lit != site.copy
            && site.has_room_for(aig, lit)
            && (aig.growth(site.copy, lit, fanouts), aig.level(lit)) <= (0, aig.level(site.copy));
        is_better.then(|| Replacement {
            lit,
            justification: Justification::Cut(cut.leaves.clone()),
        })
    }
}

/// Logic of at most `most_gates` gates that is 1 in the rows `sets[0]` and 0 in the rows `sets[1]`.
fn cover(
    aig: &mut FanoutAig,
    divisors: &[(Lit, TruthTable8)],
    sets: [TruthTable8; 2],
    most_gates: usize,
) -> Option<Lit> {
    if let Some(empty) = sets.iter().position(|set| set.is_zero()) {
        return Some(Lit::constant(empty == 1));
    }
    // For each set, the terms that meet it and not the other.
    let mut terms = [(); 2].map(|()| Vec::with_capacity(2 * PAIRED_TERMS));
    let mut binate = Vec::with_capacity(PAIRED_DIVISORS);
    let alone = widest(
        #[inline(always)]
        || add_divisors(&mut terms, &mut binate, divisors, sets),
    );
    if alone.is_some() {
        return alone;
    }
    if let Some(lit) = two_terms(aig, &mut terms, sets, most_gates) {
        return Some(lit);
    }
    if most_gates < 2 {
        return None;
    }
    spend(10 * binate.len() * binate.len());
    widest(
        #[inline(always)]
        || add_pairs(&mut terms, &binate, sets),
    );
    if let Some(lit) = two_terms(aig, &mut terms, sets, most_gates) {
        return Some(lit);
    }
    // The term that does most for its gates, and then the rest of its set.
    let rows = sets.map(|set| set.count());
    let worth = |side: usize, term: &Term| (term.covered * rows[1 - side]) << (1 - term.gates());
    let all = (0..2).flat_map(|side| terms[side].iter().map(move |term| (side, term)));
    let (side, term) = all.min_by_key(|&(side, term)| Reverse(worth(side, term)))?;
    let most_gates = most_gates.checked_sub(1 + term.gates())?;
    let left = [sets[side] & !term.table, sets[1 - side]];
    let rest = cover(aig, divisors, left, most_gates)?;
    let first = term.build(aig);
    Some(aig.or(first, rest).negate_if(side == 1))
}

/// Adds each divisor that makes a term, and keeps the first others in `binate`. Returns a cover
/// of no gates, if there is one.
#[inline(always)]
fn add_divisors(
    terms: &mut [Vec<Term>; 2],
    binate: &mut Vec<(Lit, TruthTable8)>,
    divisors: &[(Lit, TruthTable8)],
    sets: [TruthTable8; 2],
) -> Option<Lit> {
    for &(lit, table) in divisors {
        let mut is_unate = false;
        for (lit, table) in [(lit, table), (!lit, !table)] {
            if let Some((side, term)) = term(sets, [lit; 2], table) {
                if (sets[side] & !table).is_zero() {
                    return Some(lit.negate_if(side == 1));
                }
                terms[side].push(term);
                is_unate = true;
            }
        }
        if !is_unate && binate.len() < PAIRED_DIVISORS {
            binate.push((lit, table));
        }
    }
    None
}

#[inline(always)]
fn add_pairs(terms: &mut [Vec<Term>; 2], binate: &[(Lit, TruthTable8)], sets: [TruthTable8; 2]) {
    for (position, &(x, table)) in binate.iter().enumerate() {
        for (x, x_table) in [(x, table), (!x, !table)] {
            for &(y, y_table) in &binate[..position] {
                if let Some((side, term)) = term(sets, [x, y], x_table & y_table) {
                    terms[side].push(term);
                }
                if let Some((side, term)) = term(sets, [x, !y], x_table & !y_table) {
                    terms[side].push(term);
                }
            }
        }
    }
}

/// The one set that `table` meets, and the term for it.
#[inline(always)]
fn term(sets: [TruthTable8; 2], factors: [Lit; 2], table: TruthTable8) -> Option<(usize, Term)> {
    let misses = [(sets[0] & table).is_zero(), (sets[1] & table).is_zero()];
    if misses[0] == misses[1] {
        return None;
    }
    let side = usize::from(misses[0]);
    let covered = (sets[side] & table).count();
    Some((
        side,
        Term {
            factors,
            table,
            covered,
        },
    ))
}

/// The cheapest disjunction of two terms that covers a set, as a cover of the first set.
fn two_terms(
    aig: &mut FanoutAig,
    terms: &mut [Vec<Term>; 2],
    sets: [TruthTable8; 2],
    most_gates: usize,
) -> Option<Lit> {
    let mut best = None;
    for (side, terms) in terms.iter_mut().enumerate().filter(|_| most_gates > 0) {
        terms.sort_by_key(|term| Reverse(term.covered));
        let wanted = sets[side].count();
        for (position, x) in terms.iter().enumerate().take(PAIRED_TERMS) {
            let partners = terms[position + 1..].iter();
            for y in partners.take_while(|y| x.covered + y.covered >= wanted) {
                let gates = 1 + x.gates() + y.gates();
                if gates <= most_gates && (sets[side] & !x.table & !y.table).is_zero() {
                    let level = |term: &Term| {
                        let [x, y] = term.factors.map(|factor| aig.level(factor));
                        x.max(y) + term.gates() as u32
                    };
                    let rank = (gates, level(x).max(level(y)));
                    if best.is_none_or(|(best, _, _)| rank < best) {
                        best = Some((rank, side, [*x, *y]));
                    }
                }
            }
        }
    }
    let (_, side, pair) = best?;
    let [x, y] = pair.map(|term| term.build(aig));
    Some(aig.or(x, y).negate_if(side == 1))
}
