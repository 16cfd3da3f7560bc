//! What the property tests compare with: every partition of a small function, tried on every vector.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::problem::{Cost, Objective, Operator, Partition, Prices, Specification, Weights};

/// A fixed seed, and `cases` cases unless `PROPTEST_CASES` asks for another number.
pub fn seeded(cases: u32) -> ProptestConfig {
    let asked = std::env::var("PROPTEST_CASES").ok();
    ProptestConfig {
        cases: asked.map_or(cases, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The three named objectives, and weights that favour each term.
pub fn objectives() -> [Objective; 5] {
    let weighted =
        |shared, imbalance| Objective::Weighted(Weights::new(shared, imbalance).unwrap());
    [
        Objective::Disjointness,
        Objective::Balancedness,
        Objective::Sum,
        weighted(0.7, 0.3),
        weighted(0.25, 1.0),
    ]
}

/// The function with these values, as a tree of multiplexers that hides any structure.
pub fn from_rows(inputs: usize, value: impl Fn(usize) -> bool) -> Function {
    let mut aig = Aig::new(inputs);
    let mut level: Vec<Lit> = (0..1 << inputs).map(value).map(Lit::constant).collect();
    for input in 0..inputs {
        let select = aig.input(input);
        let join = |pair: &[Lit]| aig.mux(select, pair[1], pair[0]);
        level = level.chunks(2).map(join).collect();
    }
    Function::of(&aig, level[0])
}

pub fn all_of_three_inputs() -> impl Iterator<Item = Function> {
    (0..256).map(|table| from_rows(3, |row| table >> row & 1 == 1))
}

pub fn rows(function: &Function) -> Vec<bool> {
    (0..1usize << function.input_count())
        .map(|row| function.evaluate(|input| row >> input & 1 == 1))
        .collect()
}

/// Random gates, each joining two signals that are left, so that the root reads them all.
fn network(inputs: usize) -> impl Strategy<Value = Function> {
    let leaves = vec(0..inputs, 0..2 * inputs);
    let gates = vec((any::<[u8; 2]>(), 0..24u8), 3 * inputs);
    (leaves, gates).prop_map(move |(leaves, gates)| {
        let mut aig = Aig::new(inputs);
        let mut left: Vec<Lit> = (0..inputs).chain(leaves).map(|at| aig.input(at)).collect();
        for (picks, kind) in gates.into_iter().take(left.len() - 1) {
            let [x, y] = picks.map(|pick| left.swap_remove(usize::from(pick) % left.len()));
            let (x, y) = (x.negate_if(kind & 1 == 1), y.negate_if(kind & 2 == 2));
            left.push(if kind < 20 {
                aig.and(x, y)
            } else {
                aig.xor(x, y)
            });
        }
        Function::of(&aig, left[0])
    })
}

/// Two random tables on overlapping inputs, joined by a gate.
fn planted(inputs: usize) -> impl Strategy<Value = Function> {
    let table = || vec(any::<bool>(), 1 << inputs);
    (table(), table(), vec(0..3u8, inputs), 0..3u8).prop_map(move |(g, h, sides, gate)| {
        let without = |side| {
            (0..inputs)
                .map(|at| usize::from(sides[at] != side) << at)
                .sum::<usize>()
        };
        let (g_reads, h_reads) = (without(0), without(1));
        from_rows(inputs, |row| {
            let (g, h) = (g[row & g_reads], h[row & h_reads]);
            [g | h, g & h, g ^ h][usize::from(gate)]
        })
    })
}

/// A few isolated zeros or ones, whose conflicts do not shrink to pairs.
fn sparse(inputs: usize) -> impl Strategy<Value = Function> {
    (vec(0..1usize << inputs, 1..6), any::<bool>())
        .prop_map(move |(points, value)| from_rows(inputs, |row| points.contains(&row) == value))
}

pub fn functions(inputs: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Function> {
    inputs.prop_flat_map(
        |inputs| prop_oneof![3 => network(inputs), 2 => planted(inputs), 1 => sparse(inputs)],
    )
}

/// A random function, with about half of its points made don't-cares; and the rows of both sets.
pub fn with_dont_cares(
    inputs: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = (Specification, [Vec<bool>; 2])> {
    let with_cares = |function: Function| {
        let cares = vec(any::<bool>(), 1 << function.input_count());
        (Just(function), cares)
    };
    functions(inputs)
        .prop_flat_map(with_cares)
        .prop_map(|(function, cares)| {
            let values = rows(&function);
            let set = |value| {
                from_rows(function.input_count(), |row| {
                    cares[row] && values[row] == value
                })
            };
            let (on, off) = (set(true), set(false));
            let both = [&on, &off].map(rows);
            (Specification::with_dont_cares(on, off), both)
        })
}

/// `function` ⊕ a zero that is hard for SAT: one bit of x × y, less the same bit of y × x.
///
/// x and y are the first inputs and the next, `bits` of each.
pub fn obscured(function: &Function, bits: usize) -> Function {
    let mut aig = Aig::new(function.input_count());
    let mut root = function.instantiate(&mut aig, |input| Lit::positive(1 + input));
    for [x, y] in [[0, bits], [bits, 0]] {
        let mut sum = vec![Lit::FALSE; 2 * bits];
        for row in 0..bits {
            let mut carry = Lit::FALSE;
            for column in 0..bits {
                let term = aig.and(aig.input(x + row), aig.input(y + column));
                let differ = aig.xor(sum[row + column], term);
                sum[row + column] = aig.xor(differ, carry);
                carry = aig.mux(differ, carry, term);
            }
            sum[row + bits] = carry;
        }
        root = aig.xor(root, sum[bits]);
    }
    Function::of(&aig, root)
}

/// Every assignment of `inputs` inputs to A, B and C with neither side empty, as two masks.
pub fn splits(inputs: usize) -> impl Iterator<Item = [usize; 2]> {
    let masks = move || 1..1usize << inputs;
    masks().flat_map(move |a| masks().filter(move |b| a & b == 0).map(move |b| [a, b]))
}

pub fn partition_of(inputs: usize, [a, b]: [usize; 2]) -> Partition {
    Partition::new(inputs, |at| a >> at & 1 == 1, |at| b >> at & 1 == 1).unwrap()
}

/// Fills in the tables of both halves, next at a row where one of them is known, if there is one.
fn has_xor_halves([on, off]: [&[bool]; 2], [a, b]: [usize; 2]) -> bool {
    let (mut half_a, mut half_b) = (vec![None; on.len()], vec![None; on.len()]);
    let mut left = Vec::from_iter((0..on.len()).filter(|&row| on[row] || off[row]));
    while !left.is_empty() {
        let is_begun = |&row: &usize| half_a[row & !b].or(half_b[row & !a]).is_some();
        let row = left.swap_remove(left.iter().position(is_begun).unwrap_or(0));
        let from_b = half_b[row & !a].is_some_and(|value| value != on[row]);
        let value = *half_a[row & !b].get_or_insert(from_b);
        if *half_b[row & !a].get_or_insert(value != on[row]) != (value != on[row]) {
            return false;
        }
    }
    true
}

pub struct Enumeration {
    /// The inputs of the function that it depends on. Masks and partitions count within them.
    pub support: Vec<usize>,
    /// In order.
    pub valid: Vec<[usize; 2]>,
}

impl Enumeration {
    pub fn of(function: &Function, operator: Operator) -> Enumeration {
        let all = rows(function);
        let matters = |input: &usize| (0..all.len()).any(|row| all[row] != all[row ^ 1 << input]);
        let support: Vec<usize> = (0..function.input_count()).filter(matters).collect();
        let spread = |row: usize| {
            (0..)
                .zip(&support)
                .map(|(at, input)| (row >> at & 1) << input)
                .sum::<usize>()
        };
        let on: Vec<bool> = (0..1 << support.len())
            .map(|row| all[spread(row)])
            .collect();
        let off: Vec<bool> = on.iter().map(|&on| !on).collect();
        Enumeration::of_sets(support, [&on, &off], operator)
    }

    /// From the rows of the on-set and the off-set, by building the largest halves.
    pub fn of_sets(
        support: Vec<usize>,
        [on, off]: [&[bool]; 2],
        operator: Operator,
    ) -> Enumeration {
        let (covered, avoided) = if operator == Operator::And {
            (off, on)
        } else {
            (on, off)
        };
        let rows = || 0..on.len();
        // At each row, whether a half that ignores the inputs in a mask may decide the gate.
        let mut may_decide: Vec<Vec<bool>> =
            vec![avoided.iter().map(|&avoided| !avoided).collect()];
        for mask in rows().skip(1) {
            let bit = 1 << mask.trailing_zeros();
            let fewer = &may_decide[mask ^ bit];
            may_decide.push(rows().map(|row| fewer[row] && fewer[row ^ bit]).collect());
        }
        let is_complete = rows().all(|row| on[row] != off[row]);
        let holds = |&[a, b]: &[usize; 2]| match operator {
            Operator::Xor if !is_complete => has_xor_halves([on, off], [a, b]),
            Operator::Xor => {
                rows().all(|row| on[row] == on[row & !a] ^ on[row & !b] ^ on[row & !a & !b])
            }
            _ => rows().all(|row| !covered[row] || may_decide[a][row] || may_decide[b][row]),
        };
        Enumeration {
            valid: splits(support.len()).filter(holds).collect(),
            support,
        }
    }

    pub fn accepts(&self, partition: &Partition) -> bool {
        let masks = [partition.a(), partition.b()].map(|side| side.iter().map(|at| 1 << at).sum());
        partition.input_count() == self.support.len() && self.valid.binary_search(&masks).is_ok()
    }

    pub fn partitions(&self) -> impl Iterator<Item = Partition> {
        let inputs = self.support.len();
        self.valid
            .iter()
            .map(move |&masks| partition_of(inputs, masks))
    }

    pub fn optimum(&self, prices: Prices) -> Option<Cost> {
        let cost = |masks: &[usize; 2]| {
            let [a, b] = masks.map(|mask| mask.count_ones() as usize);
            prices.of_sizes(self.support.len(), a, b)
        };
        self.valid.iter().map(cost).min()
    }
}
