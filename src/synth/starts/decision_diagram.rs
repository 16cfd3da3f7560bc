//! Truth tables as the multiplexers of their shared BDD, in an order that Rudell's sifting finds.
//!
//! The nodes of a level are the distinct cofactors on the inputs above it. So exchanging two
//! neighbouring inputs changes one level, and the tables need no BDD package.

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::simulate::truth_table::TruthTable;
use crate::synth::recursive::Interval;
use crate::synth::tuning::{MOST_SIFTING_GROWTH, SIFTING_PASSES};
use crate::system::budget::{Budget, spend};

/// Tables on the inputs that are left, in their first order. Each is 0 in its first row.
type Level = IndexSet<TruthTable, FxBuildHasher>;

/// The place of `table` in `level`, as a literal.
fn entered(table: TruthTable, level: &mut Level) -> Lit {
    let is_negated = table.row(0);
    let table = if is_negated { !table } else { table };
    Lit::positive(level.insert_full(table).0).negate_if(is_negated)
}

struct Diagram {
    order: Vec<usize>,
    /// One more than there are inputs.
    levels: Vec<Level>,
    /// For each table of a level, its cofactors in the next.
    cofactors: Vec<Vec<[Lit; 2]>>,
}

impl Diagram {
    /// Makes the level under the input at `place`, from what `next` has of it.
    fn split(&mut self, place: usize, mut next: Level) {
        let input = self.order[place];
        let position = self.order[place..].iter().filter(|&&it| it < input).count();
        let cofactors = self.levels[place].iter().map(|table| {
            spend(150 + table.words().len() * if position < 6 { 12 } else { 3 });
            let halves = [
                table.without(position),
                table.cofactor(position, true).without(position),
            ];
            halves.map(|half| entered(half, &mut next))
        });
        self.cofactors[place] = cofactors.collect();
        self.levels[place + 1] = next;
    }

    /// About the gates of its multiplexers.
    fn gates(&self) -> usize {
        let level = |(cofactors, next): (&Vec<[Lit; 2]>, &Level)| -> usize {
            let constant = next.iter().position(TruthTable::is_zero);
            let gates = cofactors.iter().map(|[low, high]| match () {
                () if low == high => 0,
                () if constant == Some(low.node()) || constant == Some(high.node()) => 1,
                () => 3,
            });
            gates.sum()
        };
        self.cofactors
            .iter()
            .zip(&self.levels[1..])
            .map(level)
            .sum()
    }

    /// Exchanges the input at `place` and the next.
    fn exchange(&mut self, place: usize) {
        self.order.swap(place, place + 1);
        self.split(place, Level::default());
        // The level under both has the same tables as before, and they keep their places.
        let under_both = std::mem::take(&mut self.levels[place + 2]);
        self.split(place + 1, under_both);
    }

    /// Moves `input` to the place at which the diagram is smallest.
    fn sift(&mut self, input: usize) {
        let mut place = self.order.iter().position(|&it| it == input).unwrap_or(0);
        let (mut best, last) = ((self.gates(), place), self.order.len() - 1);
        let ends = if 2 * place < last {
            [0, last]
        } else {
            [last, 0]
        };
        for end in [Some(ends[0]), Some(ends[1]), None] {
            let target = end.unwrap_or(best.1);
            while place != target {
                let next = if target < place { place - 1 } else { place + 1 };
                self.exchange(place.min(next));
                let gates = self.gates();
                let is_leaving = next.abs_diff(best.1) > place.abs_diff(best.1);
                (place, best) = (next, best.min((gates, next)));
                if end.is_some() && is_leaving && gates as f64 > MOST_SIFTING_GROWTH * best.0 as f64
                {
                    break;
                }
            }
        }
    }

    fn build(&self, roots: &[Lit]) -> Graph {
        let (mut aig, mut below) = (Aig::new(self.order.len()), vec![Lit::FALSE]);
        for (place, &input) in self.order.iter().enumerate().rev() {
            let table = |lit: Lit| self.levels[place + 1][lit.node()].negated_if(lit.is_negated());
            let implies = |x: Lit, y: Lit| table(x).first_common(&table(!y)).is_none();
            below = Vec::from_iter(self.cofactors[place].iter().map(|&[low, high]| {
                let (select, [x, y]) = (aig.input(input), [low, high].map(|it| it.mapped(&below)));
                let mut rising = |select, least, most| {
                    let rise = aig.and(select, most);
                    aig.or(least, rise)
                };
                match () {
                    () if low == high => x,
                    () if implies(low, high) => rising(select, x, y),
                    () if implies(high, low) => rising(!select, y, x),
                    () => aig.mux(select, y, x),
                }
            }));
        }
        Graph::under(
            &aig,
            &Vec::from_iter(roots.iter().map(|it| it.mapped(&below))),
        )
    }
}

/// Don't-cares are taken as 0. Sifting starts from `order`, and goes on while it saves gates and
/// the `budget` lasts.
pub fn multiplexers(
    outputs: &[Interval],
    order: Vec<usize>,
    rng: &mut Rng,
    budget: Budget,
) -> Graph {
    let mut diagram = Diagram {
        levels: vec![Level::default(); order.len() + 1],
        cofactors: vec![Vec::new(); order.len()],
        order,
    };
    let roots = Vec::from_iter(
        outputs
            .iter()
            .map(|it| entered(it.on.clone(), &mut diagram.levels[0])),
    );
    (0..diagram.order.len()).for_each(|place| diagram.split(place, Level::default()));
    for _ in 0..SIFTING_PASSES {
        let (before, mut inputs) = (diagram.gates(), diagram.order.clone());
        rng.shuffle(&mut inputs);
        for input in inputs.into_iter().take_while(|_| !budget.is_exhausted()) {
            diagram.sift(input);
        }
        if diagram.gates() >= before {
            break;
        }
    }
    diagram.build(&roots)
}

/// The same, with each output sifted on its own.
pub fn separate_multiplexers(
    outputs: &[Interval],
    order: &[usize],
    rng: &mut Rng,
    budget: Budget,
) -> Graph {
    let mut aig = Aig::new(order.len());
    let roots = outputs
        .chunks(1)
        .flat_map(|output| multiplexers(output, order.into(), rng, budget).copy_into(&mut aig));
    let roots = Vec::from_iter(roots);
    Graph::under(&aig, &roots)
}
