//! A cover with its latest inputs factored out, so that they pass the fewest gates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::circuit::aig::{Aig, Lit};
use crate::opt::sop::{Cube, INPUTS, Sop, SopCache};
use crate::opt::tuning::{ARRIVAL_RANGE, MOST_CACHED_FORMS};
use crate::problem::evidence::inputs_in_word;
use crate::simulate::truth_table::TruthTable6;
use crate::system::budget::spend;

/// The level of each input.
pub type Arrivals = [u32; INPUTS];

#[derive(Clone)]
pub struct FactoredForm {
    cover: Rc<Sop>,
    /// The inputs from the latest down. So many of them are factored out.
    order: [u8; INPUTS],
    pivots: usize,
}

/// A form, with its level and its gates.
pub type PricedForm = (FactoredForm, u32, u32);

/// The offers that were worked out before. Most cuts repeat a few functions and timings.
#[derive(Default)]
pub struct FormCache {
    covers: SopCache,
    known: FxHashMap<(TruthTable6, [u8; INPUTS]), Vec<PricedForm>>,
}

impl FormCache {
    /// Those that no other beats in both ways, and the level that theirs count from.
    pub fn of(&mut self, table: TruthTable6, arrivals: &Arrivals) -> (&[PricedForm], u32) {
        spend(60);
        if self.known.len() > MOST_CACHED_FORMS {
            *self = FormCache::default();
        }
        let floor = arrivals
            .iter()
            .max()
            .map_or(0, |latest| latest.saturating_sub(ARRIVAL_RANGE));
        let arrivals = arrivals.map(|arrival| arrival.saturating_sub(floor));
        let key = (table, arrivals.map(|arrival| arrival as u8));
        let forms = self.known.entry(key).or_insert_with(|| {
            let covers = self.covers.of(table).iter().cloned();
            let forms = covers.flat_map(|cover| FactoredForm::all(cover, &arrivals));
            let mut forms = Vec::from_iter(forms.map(|form| {
                let (level, gates) = form.price(&arrivals);
                (form, level, gates)
            }));
            forms.sort_by_key(|&(_, level, gates)| (level, gates));
            forms.dedup_by(|later, kept| later.2 >= kept.2);
            forms.shrink_to_fit();
            forms
        });
        (forms, floor)
    }
}

/// What an OR of products is made into.
trait SumBuilder {
    type Sum: Default;

    /// Adds the product of the literals of `cube`, and of a `factor`.
    fn add(&mut self, sum: &mut Self::Sum, cube: Cube, factor: Option<Self::Sum>);
}

fn literals(cube: Cube) -> impl Iterator<Item = (usize, bool)> {
    inputs_in_word(0, cube.into()).map(|bit| (bit / 2, bit % 2 == 1))
}

/// By Kraft's inequality, the best tree on operands at levels lᵢ ends at ⌈log₂ Σ 2^lᵢ⌉.
struct KraftSum {
    weights: [u64; INPUTS],
    literals: u32,
}

impl SumBuilder for KraftSum {
    type Sum = u64;

    fn add(&mut self, sum: &mut u64, cube: Cube, factor: Option<u64>) {
        let own: u64 = literals(cube).map(|(input, _)| self.weights[input]).sum();
        *sum += (own + factor.map_or(0, u64::next_power_of_two)).next_power_of_two();
        self.literals += cube.count_ones();
    }
}

struct GateBuilder<'a> {
    aig: &'a mut Aig,
    arrivals: &'a Arrivals,
}

impl GateBuilder<'_> {
    fn conjunction(&mut self, operands: impl IntoIterator<Item = (u32, Lit)>) -> (u32, Lit) {
        let mut pending = BinaryHeap::from_iter(operands.into_iter().map(Reverse));
        loop {
            match (pending.pop(), pending.pop()) {
                (Some(Reverse(x)), Some(Reverse(y))) => {
                    pending.push(Reverse((y.0 + 1, self.aig.and(x.1, y.1))));
                }
                (only, _) => return only.map_or((0, Lit::TRUE), |Reverse(only)| only),
            }
        }
    }
}

impl SumBuilder for GateBuilder<'_> {
    /// The negation of each product, with its level.
    type Sum = Vec<(u32, Lit)>;

    fn add(&mut self, sum: &mut Self::Sum, cube: Cube, factor: Option<Self::Sum>) {
        let factor = factor.map(|products| self.conjunction(products));
        let operands = literals(cube).map(|(input, is_negated)| {
            (
                self.arrivals[input],
                self.aig.input(input).negate_if(is_negated),
            )
        });
        let operands = Vec::from_iter(operands.chain(factor.map(|(level, none)| (level, !none))));
        let (level, product) = self.conjunction(operands);
        sum.push((level, !product));
    }
}

impl FactoredForm {
    /// Those that are worth pricing.
    fn all(cover: Rc<Sop>, arrivals: &Arrivals) -> impl Iterator<Item = FactoredForm> + use<> {
        let mut order = std::array::from_fn(|input| input as u8);
        order.sort_by_key(|&input| Reverse(arrivals[usize::from(input)]));
        let choices: &[usize] = if cover.cubes.len() < 2 {
            &[0]
        } else {
            &[0, 1, 2, INPUTS]
        };
        choices.iter().map(move |&pivots| FactoredForm {
            cover: cover.clone(),
            order,
            pivots,
        })
    }

    /// Adds the `members` of the cover, a bit for each, without the literals that are `outside`.
    fn add<T: SumBuilder>(
        &self,
        builder: &mut T,
        sum: &mut T::Sum,
        mut members: u64,
        outside: Cube,
        pivots: &[u8],
    ) {
        let cube = |member: usize| self.cover.cubes[member] & !outside;
        for (position, pivot) in pivots.iter().enumerate() {
            for holders in [0, 1].map(|sign| self.cover.holders[usize::from(2 * pivot + sign)]) {
                let group = members & holders;
                if group.count_ones() > 1 && outside >> (2 * pivot) & 3 == 0 {
                    let common = inputs_in_word(0, group).fold(Cube::MAX, |all, at| all & cube(at));
                    let mut factor = T::Sum::default();
                    self.add(
                        builder,
                        &mut factor,
                        group,
                        outside | common,
                        &pivots[position + 1..],
                    );
                    builder.add(sum, common, Some(factor));
                    members &= !group;
                }
            }
        }
        inputs_in_word(0, members).for_each(|member| builder.add(sum, cube(member), None));
    }

    fn sum<T: SumBuilder>(&self, builder: &mut T) -> T::Sum {
        let (mut sum, all) = (T::Sum::default(), (1 << self.cover.cubes.len()) - 1);
        self.add(builder, &mut sum, all, 0, &self.order[..self.pivots]);
        sum
    }

    /// Its level, and its gates.
    pub fn price(&self, arrivals: &Arrivals) -> (u32, u32) {
        spend(80 + 30 * self.cover.cubes.len());
        let floor = arrivals
            .iter()
            .max()
            .map_or(0, |latest| latest.saturating_sub(ARRIVAL_RANGE));
        let weights = arrivals.map(|arrival| 1 << arrival.saturating_sub(floor));
        let mut kraft = KraftSum {
            weights,
            literals: 0,
        };
        let level = floor + self.sum(&mut kraft).next_power_of_two().ilog2();
        (level, kraft.literals.saturating_sub(1))
    }

    /// Builds it on the inputs of `aig`.
    pub fn build(&self, aig: &mut Aig, arrivals: &Arrivals) -> Lit {
        let mut gates = GateBuilder { aig, arrivals };
        let products = self.sum(&mut gates);
        gates
            .conjunction(products)
            .1
            .negate_if(!self.cover.is_negated)
    }
}
