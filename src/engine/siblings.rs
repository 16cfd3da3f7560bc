//! Truth tables of the outputs that read the same inputs.
//!
//! The bits of an arithmetic result share nearly all their logic, so one pass makes the tables of
//! all of them for the price of one.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::tuning::{MOST_SIBLING_GROWTH, MOST_SIBLINGS};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::{Cone, ConeCutter};
use crate::simulate::truth::Table;
use crate::system::deadline::{Deadline, Expired};

pub struct Siblings<'a> {
    cutter: &'a ConeCutter<'a>,
    roots: &'a [Lit],
    /// The tables of the last pass by output, each over its inputs in the circuit's order.
    tables: Mutex<FxHashMap<usize, Table>>,
}

fn sorted_inputs(cone: &Cone) -> Vec<usize> {
    let mut inputs = cone.inputs.clone();
    inputs.sort_unstable();
    inputs
}

impl<'a> Siblings<'a> {
    pub fn new(cutter: &'a ConeCutter<'a>, roots: &'a [Lit]) -> Siblings<'a> {
        Siblings {
            cutter,
            roots,
            tables: Mutex::default(),
        }
    }

    /// The table of `cone`, which is that of `output`.
    pub fn table(&self, output: usize, cone: &Cone, deadline: Deadline) -> Result<Table, Expired> {
        let inputs = sorted_inputs(cone);
        let mut tables = self.tables.lock().expect("no holder panics");
        if !tables.contains_key(&output) {
            *tables = self.pass(output, cone, &inputs, deadline)?;
        }
        let table = tables[&output].clone();
        drop(tables);
        Ok(table.reordered(inputs, &cone.inputs))
    }

    /// Siblings are looked for among the neighbouring outputs, which is where words are.
    fn pass(
        &self,
        output: usize,
        cone: &Cone,
        inputs: &[usize],
        deadline: Deadline,
    ) -> Result<FxHashMap<usize, Table>, Expired> {
        let mut aig = Aig::new(inputs.len());
        let (mut outputs, mut roots) = (Vec::new(), Vec::new());
        let nearest_first = (1..MOST_SIBLINGS)
            .flat_map(|distance| [output.checked_sub(distance), Some(output + distance)])
            .flatten()
            .filter(|&other| other < self.roots.len());
        for other in [output].into_iter().chain(nearest_first) {
            deadline.check()?;
            let sibling = self.cutter.cut(self.roots[other]);
            if sorted_inputs(&sibling) != inputs {
                continue;
            }
            let mut grown = aig.clone();
            let root = sibling.function.instantiate(&mut grown, |input| {
                Lit::positive(1 + inputs.partition_point(|&at| at < sibling.inputs[input]))
            });
            if grown.gates().len() <= MOST_SIBLING_GROWTH * cone.function.gates().len()
                && outputs.len() < MOST_SIBLINGS
            {
                aig = grown;
                outputs.push(other);
                roots.push(root);
            }
        }
        let tables = Table::of_each(&aig, &roots, deadline)?;
        Ok(outputs.into_iter().zip(tables).collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::enumeration::{functions, seeded};

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn each_output_gets_the_table_of_its_own_cone(
            outputs in vec(functions(8..=9), 1..6),
            order in Just((0..9).collect::<Vec<usize>>()).prop_shuffle(),
        ) {
            let mut aig = Aig::new(9);
            let mut roots = Vec::new();
            for function in outputs {
                let root = function.instantiate(&mut aig, |input| Lit::positive(1 + order[input]));
                roots.extend([root, aig.xor(root, aig.input(0))]);
            }
            let cutter = ConeCutter::new(&aig);
            let siblings = Siblings::new(&cutter, &roots);
            for (output, &root) in roots.iter().enumerate() {
                let cone = cutter.cut(root);
                let expected = Table::of(&cone.function, Deadline::NEVER);
                assert_eq!(siblings.table(output, &cone, Deadline::NEVER), expected);
            }
        }
    }
}
