//! The loops of resubstitution over sets of vectors.
//!
//! A *term* for a set is a literal that is 0 on the other set.

use crate::circuit::aig::Lit;
use crate::opt::window::{CareSets, Window};
use crate::simulate::vectors::{Block, WORDS};
use crate::system::budget::spend;

#[derive(Clone, Copy, Default)]
pub struct Term {
    pub lit: Lit,
    pub covered: u32,
}

/// That of the XOR of two sets is the XOR of theirs.
#[inline(always)]
pub fn linear_hash(width: usize, block: impl Fn(usize) -> Block) -> u64 {
    const TURNS: [u32; 8] = [0, 5, 14, 23, 31, 41, 50, 59];
    let mut sum = Block::ZERO;
    for at in 0..width {
        sum = Block(sum.0.map(|word| word.rotate_left(3))) ^ block(at);
    }
    let mut hash = 0;
    for (word, turn) in sum.0.into_iter().zip(TURNS) {
        hash ^= word.rotate_left(turn) ^ word << (turn / 2 + 1);
    }
    hash
}

#[inline(always)]
pub fn count(set: &[Block]) -> u32 {
    let mut count = 0;
    for block in set {
        count += block.count() as u32;
    }
    count
}

#[inline(always)]
pub fn without(window: &Window, set: &[Block], lit: Lit, rest: &mut Vec<Block>) {
    rest.clear();
    for (at, &block) in set.iter().enumerate() {
        rest.push(block & !window.value(lit, at));
    }
}

#[inline(always)]
pub fn covers(window: &Window, lit: Lit, set: &[Block]) -> bool {
    for (at, &block) in set.iter().enumerate() {
        if (block & !window.value(lit, at)).any() {
            return false;
        }
    }
    true
}

/// Whether any lane is 1 in both. As a comparison of each word, it takes one vector instruction.
#[inline(always)]
fn meet(x: Block, y: Block) -> bool {
    let mut meet = false;
    for word in 0..WORDS {
        meet |= x.0[word] & y.0[word] != 0;
    }
    meet
}

/// For each set, the terms that meet it, among the divisors that are no later than `level`.
#[inline(always)]
pub fn find_terms(window: &Window, sets: &CareSets, level: u32, terms: &mut [Vec<Term>; 2]) {
    for (side, terms) in terms.iter_mut().enumerate() {
        let (wanted, avoided) = (&sets[side], &sets[1 - side]);
        // The fullest block rules out nearly all that are no term.
        let mut fullest = (0, 0);
        for (at, block) in avoided.iter().enumerate().filter(|_| avoided.len() > 1) {
            fullest = fullest.max((block.count(), at));
        }
        let (at, sieve) = (fullest.1, avoided[fullest.1]);
        // Which divisors pass is hard to predict, so these loops do not branch on it.
        terms.resize(window.divisors.len(), Term::default());
        let (found, mut passed) = (&mut terms[..], 0);
        for &node in &window.divisors {
            let lit = Lit::positive(node as usize);
            let value = window.value(lit, at);
            let [meets, misses] = [meet(value, sieve), meet(!value, sieve)];
            found[passed].lit = lit.negate_if(meets);
            passed += usize::from(meets != misses);
        }
        spend(20 + 2 * window.divisors.len() + passed * (6 + 2 * window.width));
        let mut kept = 0;
        for position in 0..passed {
            let lit = found[position].lit;
            let (mut counts, mut stray) = ([0; WORDS], Block::ZERO);
            for (at, (&wanted, &avoided)) in wanted.iter().zip(avoided).enumerate() {
                let value = window.value(lit, at);
                stray = stray | value & avoided;
                for (count, word) in counts.iter_mut().zip((value & wanted).0) {
                    *count += u64::from(word.count_ones());
                }
            }
            let covered = counts.iter().sum::<u64>() as u32;
            found[kept] = Term { lit, covered };
            kept += usize::from((covered > 0) & (window.level(lit) <= level) & !meet(stray, stray));
        }
        terms.truncate(kept);
    }
}
