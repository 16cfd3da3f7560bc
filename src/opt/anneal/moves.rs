//! One move of the annealing: new logic for a gate, as a random bi-decomposition whose halves are
//! mostly there already.
//!
//! A *term* for a set is a literal that is 0 on the other set. With a term as f_A of an OR, f_B
//! need cover only what that leaves.

use std::mem;

use fastrand::Rng;

use super::network::SimulatedNetwork;
use crate::circuit::aig::Lit;
use crate::opt::tuning::{MOST_MOVE_STEPS, MOVE_FIRST_TERMS};
use crate::simulate::vectors::Block;
use crate::system::budget::spend;
use crate::system::simd::widest;

/// The vectors at which the logic must be 1, and 0.
pub type CareSets = [Vec<Block>; 2];

#[derive(Clone, Copy)]
struct Term {
    lit: Lit,
    covered: u32,
}

/// What some logic may take.
#[derive(Clone, Copy)]
pub struct Room {
    /// New gates, and dead ones that come back.
    pub gates: u32,
    pub level: u32,
}

#[derive(Default)]
struct Scratch {
    terms: [Vec<Term>; 2],
    rest: CareSets,
}

pub struct MoveBuilder {
    pub rng: Rng,
    /// They are numbered from the end of the network.
    gates: Vec<[Lit; 2]>,
    /// The literals of the network that the move reads, and keeps alive.
    held: Vec<Lit>,
    /// The gates that it has taken so far.
    taken: u32,
    /// The fanins of the gate that it is for.
    old: [Lit; 2],
    spare: Vec<Scratch>,
}

impl MoveBuilder {
    pub fn new(rng: Rng) -> MoveBuilder {
        MoveBuilder {
            rng,
            gates: Vec::new(),
            held: Vec::new(),
            taken: 0,
            old: [Lit::FALSE; 2],
            spare: Vec::new(),
        }
    }

    /// Other logic than the gate on `old`, which are dereferenced. With `skips_single_gate`, it
    /// passes over a single gate. The network is left as it was.
    pub fn find(
        &mut self,
        network: &mut SimulatedNetwork,
        old: [Lit; 2],
        sets: &CareSets,
        room: Room,
        skips_single_gate: bool,
    ) -> Option<Lit> {
        self.gates.clear();
        (self.taken, self.old) = (0, old);
        let found = self.cover(network, sets, room, 0, skips_single_gate);
        for lit in self.held.drain(..) {
            network.dereference(lit);
        }
        found
    }

    /// Puts what [`MoveBuilder::find`] gave in the place of the gate in focus.
    #[inline(always)]
    pub fn apply(&mut self, network: &mut SimulatedNetwork, root: Lit) {
        let (first, mut built) = (network.nodes.len(), mem::take(&mut self.held));
        let placed = |built: &[Lit], lit: Lit| match lit.node().checked_sub(first) {
            Some(gate) => built[gate].negate_if(lit.is_negated()),
            None => lit,
        };
        for fanins in &self.gates {
            built.push(network.add(fanins.map(|fanin| placed(&built, fanin))));
        }
        network.replace(placed(&built, root));
        built.clear();
        self.held = built;
    }

    fn cover(
        &mut self,
        network: &mut SimulatedNetwork,
        sets: &CareSets,
        room: Room,
        steps: usize,
        skips_single_gate: bool,
    ) -> Option<Lit> {
        let mut scratch = self.spare.pop().unwrap_or_default();
        let mut totals = [0; 2];
        let direct = widest(
            #[inline(always)]
            || {
                totals = [count(&sets[0]), count(&sets[1])];
                if totals.contains(&0) {
                    return Some(Lit::constant(totals[0] != 0));
                }
                find_terms(network, sets, room.level, &mut scratch.terms);
                match self.one_term(network, &scratch.terms, totals, room) {
                    None if !skips_single_gate => {
                        self.two_terms(network, sets, &mut scratch, totals, room)
                    }
                    found => found,
                }
            },
        );
        let left = room.gates.saturating_sub(self.taken);
        let found = if direct.is_some() || steps == MOST_MOVE_STEPS || left < 2 || room.level < 2 {
            direct
        } else if left >= 3 && self.rng.u32(..4) == 0 {
            self.parity_step(network, sets, &mut scratch.rest, room, steps)
        } else {
            self.term_step(network, sets, &mut scratch, totals, room, steps)
        };
        self.spare.push(scratch);
        found
    }

    fn read(&mut self, network: &mut SimulatedNetwork, lit: Lit) {
        self.held.push(lit);
        self.taken += network.reference(lit);
    }

    /// The caller has counted it as taken.
    fn or(&mut self, network: &SimulatedNetwork, x: Lit, y: Lit) -> Lit {
        self.gates.push([!x, !y]);
        !Lit::positive(network.nodes.len() + self.gates.len() - 1)
    }

    /// The gates that reading `lits` would bring back, and then chance.
    fn rank(&mut self, network: &mut SimulatedNetwork, lits: [Lit; 2]) -> (u32, u32) {
        spend(15);
        let revived = network.reference(lits[0]) + network.reference(lits[1]);
        network.dereference(lits[0]);
        network.dereference(lits[1]);
        (revived, self.rng.u32(..))
    }

    #[inline(always)]
    fn one_term(
        &mut self,
        network: &mut SimulatedNetwork,
        terms: &[Vec<Term>; 2],
        totals: [u32; 2],
        room: Room,
    ) -> Option<Lit> {
        let whole = terms[0].iter().filter(|term| term.covered == totals[0]);
        let ranked = whole.map(|term| (self.rank(network, [term.lit; 2]), term.lit));
        let ((revived, _), lit) = ranked.min()?;
        (self.taken + revived <= room.gates).then(|| self.read(network, lit))?;
        Some(lit)
    }

    #[inline(always)]
    fn two_terms(
        &mut self,
        network: &mut SimulatedNetwork,
        sets: &CareSets,
        Scratch { terms, rest }: &mut Scratch,
        totals: [u32; 2],
        room: Room,
    ) -> Option<Lit> {
        let (mut best, rest) = (None, &mut rest[0]);
        for side in 0..2 {
            let (terms, total) = (&terms[side], totals[side]);
            let (early, late) = terms.split_at(self.rng.usize(..=terms.len()));
            let mut tries = MOVE_FIRST_TERMS;
            for x in late.iter().chain(early) {
                if 2 * x.covered < total || network.level(x.lit) >= room.level || tries == 0 {
                    continue;
                }
                tries -= 1;
                spend(10 + terms.len() + 2 * network.width);
                without(network, &sets[side], x.lit, rest);
                for y in terms {
                    if x.covered + y.covered < total
                        || y.covered > x.covered
                        || !covers(network, y.lit, rest)
                        || network.level(y.lit) >= room.level
                        || [[!x.lit, !y.lit], [!y.lit, !x.lit]].contains(&self.old)
                    {
                        continue;
                    }
                    let found = (self.rank(network, [x.lit, y.lit]), side, [x.lit, y.lit]);
                    best = Some(best.map_or(found, |best| found.min(best)));
                }
            }
        }
        let ((revived, _), side, [x, y]) = best?;
        (self.taken + revived < room.gates).then(|| self.taken += 1)?;
        self.read(network, x);
        self.read(network, y);
        Some(self.or(network, x, y).negate_if(side == 1))
    }

    /// An OR or AND whose f_A is a term. One that covers more is likelier.
    fn term_step(
        &mut self,
        network: &mut SimulatedNetwork,
        sets: &CareSets,
        Scratch { terms, rest }: &mut Scratch,
        totals: [u32; 2],
        room: Room,
        steps: usize,
    ) -> Option<Lit> {
        let weighted = (0..2).flat_map(|side| {
            let early = terms[side]
                .iter()
                .filter(|term| network.level(term.lit) < room.level);
            let weight = move |term: &Term| term.covered as f32 / totals[side] as f32;
            early.map(move |term| (weight(term), side, term.lit))
        });
        spend(30 + 4 * (terms[0].len() + terms[1].len()));
        let mut point = self.rng.f32() * weighted.clone().map(|term| term.0).sum::<f32>();
        let (_, side, lit) = weighted.clone().find(|term| {
            point -= term.0;
            point <= 0.0
        })?;
        self.taken += 1;
        self.read(network, lit);
        without(network, &sets[side], lit, &mut rest[0]);
        rest[1].clone_from(&sets[1 - side]);
        let other = self.half(network, rest, room, 1, steps)?;
        Some(self.or(network, lit, other).negate_if(side == 1))
    }

    /// An XOR whose f_A is a node a little below the old gate.
    fn parity_step(
        &mut self,
        network: &mut SimulatedNetwork,
        sets: &CareSets,
        rest: &mut CareSets,
        room: Room,
        steps: usize,
    ) -> Option<Lit> {
        let mut lit = self.old[self.rng.usize(..2)];
        for _ in 0..self.rng.usize(1..4) {
            if lit.node() >= network.first_gate {
                lit = network.nodes[lit.node()].fanins[self.rng.usize(..2)];
            }
        }
        (network.level(lit) + 2 <= room.level).then(|| self.taken += 3)?;
        self.read(network, lit);
        for (side, rest) in rest.iter_mut().enumerate() {
            let swapped = |at| (network.value(lit, at)).select(sets[1 - side][at], sets[side][at]);
            rest.clear();
            rest.extend((0..network.width).map(swapped));
        }
        let negated = self.rng.bool();
        let other = self.half(network, rest, room, 2, steps)?.negate_if(negated);
        let (either, not_both) = (self.or(network, lit, other), self.or(network, !lit, !other));
        Some(self.or(network, !either, !not_both).negate_if(!negated))
    }

    /// The f_B of a step that takes so many `levels`.
    fn half(
        &mut self,
        network: &mut SimulatedNetwork,
        sets: &CareSets,
        room: Room,
        levels: u32,
        steps: usize,
    ) -> Option<Lit> {
        let level = room.level - levels;
        (self.taken <= room.gates).then_some(())?;
        let half = self.cover(network, sets, Room { level, ..room }, steps + 1, false);
        half.filter(|half| half.node() != 0)
    }
}

#[inline(always)]
fn count(set: &[Block]) -> u32 {
    let mut count = 0;
    for block in set {
        count += block.count() as u32;
    }
    count
}

#[inline(always)]
fn without(network: &SimulatedNetwork, set: &[Block], lit: Lit, rest: &mut Vec<Block>) {
    rest.clear();
    for (at, &block) in set.iter().enumerate() {
        rest.push(block & !network.value(lit, at));
    }
}

#[inline(always)]
fn covers(network: &SimulatedNetwork, lit: Lit, set: &[Block]) -> bool {
    for (at, &block) in set.iter().enumerate() {
        if (block & !network.value(lit, at)).any() {
            return false;
        }
    }
    true
}

/// For each set, the terms that meet it, among the nodes aside that are no later than `level`.
#[inline(always)]
fn find_terms(network: &SimulatedNetwork, sets: &CareSets, level: u32, terms: &mut [Vec<Term>; 2]) {
    for (side, terms) in terms.iter_mut().enumerate() {
        let (wanted, avoided) = (&sets[side], &sets[1 - side]);
        // The fullest block rules out nearly all that are no term.
        let mut fullest = (0, 0);
        for (at, block) in avoided.iter().enumerate() {
            fullest = fullest.max((block.count(), at));
        }
        let (at, sieve) = (fullest.1, avoided[fullest.1]);
        terms.clear();
        for &node in &network.divisors {
            let lit = Lit::positive(node as usize);
            let met = network.value(lit, at) & sieve;
            let [meets, misses] = [met.any(), (met ^ sieve).any()];
            if !(meets & misses) {
                let lit = lit.negate_if(meets);
                terms.push(Term { lit, covered: 0 });
            }
        }
        spend(20 + 2 * network.divisors.len() + terms.len() * (6 + 2 * network.width));
        let mut kept = 0;
        for position in 0..terms.len() {
            let lit = terms[position].lit;
            if network.level(lit) <= level && covers(network, !lit, avoided) {
                let mut covered = 0;
                for (at, &block) in wanted.iter().enumerate() {
                    covered += (block & network.value(lit, at)).count() as u32;
                }
                terms[kept] = Term { lit, covered };
                kept += usize::from(covered > 0);
            }
        }
        terms.truncate(kept);
    }
}
