//! Ashenhurst-Curtis decomposition of all outputs at once.
//!
//! The values of a *bound set* of signals fall into classes that the outputs cannot tell apart.
//! If half as many classes as values are enough, fewer signals can carry the number of the class.
//! That finds the full adders of a symmetric function, and the carries of a sum.

use fastrand::Rng;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::graph::Graph;
use crate::simulate::truth_table::TruthTable;
use crate::synth::recursive::Interval;
use crate::synth::tuning::{BOUND_SET_PROBES, LARGEST_BOUND_SET};
use crate::system::budget::{Budget, spend};

/// The outputs that must be 1, and those that must be 0, a bit for each.
type Row = [u64; 2];

/// The outputs as functions of some `signals`, with a row for each value of those.
struct Remainder {
    signals: Vec<Lit>,
    rows: Vec<Row>,
}

/// The rows in which only the signals of `set` may be 1, in order.
fn rows_within(set: usize) -> impl Iterator<Item = usize> + Clone {
    let next = move |&row: &usize| (row != set).then(|| row.wrapping_sub(set) & set);
    std::iter::successors(Some(0), next)
}

impl Remainder {
    /// The values of `bound` in classes, if half as many are enough. The `probes` rule out most sets.
    fn classes(&self, bound: usize, probes: &[usize]) -> Option<Vec<Vec<usize>>> {
        let (free, mut classes) = ((self.rows.len() - 1) & !bound, Vec::<Vec<usize>>::new());
        for is_probe in [true, false] {
            let agree = |x: usize, y: usize| {
                let agree_at = |rest: usize| {
                    spend(2);
                    let ([on, off], other) = (self.rows[rest | x], self.rows[rest | y]);
                    on & other[1] | off & other[0] == 0
                };
                probes.iter().all(|probe| agree_at(probe & free))
                    && (is_probe || rows_within(free).all(agree_at))
            };
            classes.clear();
            for value in rows_within(bound) {
                let fits = |class: &&mut Vec<usize>| class.iter().all(|&it| agree(it, value));
                match classes.iter_mut().find(fits) {
                    Some(class) => class.push(value),
                    None => classes.push(vec![value]),
                }
                (2 * classes.len() <= 1 << bound.count_ones()).then_some(())?;
            }
        }
        Some(classes)
    }

    /// One of the smallest bound sets, with its classes.
    fn bound_set(&self, rng: &mut Rng, budget: Budget) -> Option<(usize, Vec<Vec<usize>>)> {
        let cared = (0..self.rows.len()).filter(|&row| self.rows[row] != [0; 2]);
        let probes = rng.choose_multiple(cared, BOUND_SET_PROBES);
        for size in (1..self.signals.len()).take(LARGEST_BOUND_SET) {
            spend(2 * self.rows.len());
            // The oldest signals come first, which keeps the logic shallow.
            let sets = (0..self.rows.len()).filter(|set| set.count_ones() as usize == size);
            let mut sets = sets.take_while(|_| !budget.is_exhausted());
            if let Some(found) = sets.find_map(|set| Some((set, self.classes(set, &probes)?))) {
                return Some(found);
            }
        }
        None
    }

    /// Has the bits of the number of the class take the place of `bound`.
    fn encode(&mut self, bound: usize, classes: &[Vec<usize>], aig: &mut Aig) {
        let free = (self.rows.len() - 1) & !bound;
        let of = |set: usize| {
            let members = self.signals.iter().enumerate();
            Vec::from_iter(
                members
                    .filter(|(at, _)| set >> at & 1 == 1)
                    .map(|(_, &it)| it),
            )
        };
        let (selects, mut signals) = (of(bound), of(free));
        let number = |value| classes.iter().position(|class| class.contains(&value));
        let codes = classes.len().next_power_of_two();
        for bit in 0..codes.ilog2() {
            let is_set = |value| number(value).is_some_and(|number| number >> bit & 1 == 1);
            let values = rows_within(bound).map(|value| Lit::constant(is_set(value)));
            signals.push(aig.select(values.collect(), &selects));
        }
        spend(5 * self.rows.len());
        let rows = (0..codes).flat_map(|code| {
            let members = classes.get(code).map_or(&[][..], |class| class);
            let rows = &self.rows;
            rows_within(free).map(move |rest| {
                let rows = members.iter().map(|value| rows[rest | value]);
                rows.fold([0; 2], |all, row| [all[0] | row[0], all[1] | row[1]])
            })
        });
        *self = Remainder {
            signals,
            rows: rows.collect(),
        };
    }

    fn interval(&self, output: usize) -> Interval {
        let (inputs, rows) = (self.signals.len(), self.rows.len());
        spend(3 * rows);
        let [on, off] = [0, 1].map(|side| {
            let bit = |row: usize| self.rows[row % rows][side] >> output & 1;
            TruthTable::from_words(inputs, |word| {
                (0..64).map(|at| bit(64 * word + at) << at).sum()
            })
        });
        Interval { inputs, on, off }
    }
}

/// The encoders of as many bound sets as it finds, under what `finish` makes of the remainder.
///
/// `None` if it finds none, or there are too many outputs.
pub fn decomposed(
    outputs: &[Interval],
    order: &[usize],
    rng: &mut Rng,
    budget: Budget,
    finish: impl FnOnce(&[Interval]) -> Option<Graph>,
) -> Option<Graph> {
    (outputs.len() <= u64::BITS as usize).then_some(())?;
    let mut aig = Aig::new(order.len());
    spend((5 + outputs.len()) << order.len() << 1);
    let rows = (0..1usize << order.len()).map(|row| {
        let row = order
            .iter()
            .enumerate()
            .map(|(at, input)| (row >> at & 1) << input)
            .sum();
        let bits = outputs
            .iter()
            .rev()
            .map(|it| [it.on.row(row), it.off.row(row)].map(u64::from));
        bits.fold([0; 2], |all, bits| {
            [all[0] << 1 | bits[0], all[1] << 1 | bits[1]]
        })
    });
    let mut remainder = Remainder {
        signals: order.iter().map(|&input| aig.input(input)).collect(),
        rows: rows.collect(),
    };
    // Classes are numbered by how large they make the outputs, as a count or as a binary number.
    let weights: [fn(u64) -> f64; 2] = [|on| on.count_ones().into(), |on| on as f64];
    let weight = weights[rng.usize(..2)];
    while let Some((bound, mut classes)) = remainder.bound_set(rng, budget) {
        let free = rows_within((remainder.rows.len() - 1) & !bound);
        classes.sort_by_cached_key(|class| {
            let rows = free.clone().map(|rest| remainder.rows[rest | class[0]]);
            rows.map(|[on, off]| weight(on) - weight(off)).sum::<f64>() as i128
        });
        remainder.encode(bound, &classes, &mut aig);
    }
    (!aig.gates().is_empty()).then_some(())?;
    let top = finish(&Vec::from_iter(
        (0..outputs.len()).map(|it| remainder.interval(it)),
    ))?;
    let roots = top.instantiate(&mut aig, |input| remainder.signals[input]);
    Some(Graph::under(&aig, &roots))
}
