//! Random logic with several roots, and its comparison on every vector.

use fastrand::Rng;

use super::enumeration::rows;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::function::Function;
use crate::circuit::graph::Graph;

/// Most roots are late gates. Some are inputs, constants or repeats.
pub fn random_graph(inputs: usize, gates: usize, roots: usize, rng: &mut Rng) -> Graph {
    let mut aig = Aig::new(inputs);
    let mut signals = Vec::from_iter((0..=inputs).map(Lit::positive));
    let pick = |signals: &[Lit], rng: &mut Rng| {
        let reach = if rng.bool() { signals.len() } else { 6 };
        let first = signals.len().saturating_sub(reach);
        signals[rng.usize(first..signals.len())].negate_if(rng.bool())
    };
    for _ in 0..gates {
        let [x, y, z] = [(); 3].map(|()| pick(&signals, rng));
        signals.push(match rng.u32(..6) {
            0 => aig.xor(x, y),
            1 => aig.mux(x, y, z),
            _ => aig.and(x, y),
        });
    }
    let roots = Vec::from_iter((0..roots).map(|_| pick(&signals, rng)));
    Graph::under(&aig, &roots)
}

/// Logic and, in most cases, a care set for it.
pub fn logic_and_care(inputs: usize, seed: u64) -> (Graph, Option<Graph>) {
    let rng = &mut Rng::with_seed(seed);
    let roots = rng.usize(..5);
    let logic = random_graph(inputs, rng.usize(..8 + 8 * inputs), roots, rng);
    let care = (rng.u32(..3) > 0).then(|| random_graph(inputs, 4 * inputs, roots, rng));
    (logic, care)
}

fn tables(graph: &Graph) -> Vec<bool> {
    let mut aig = Aig::new(graph.input_count());
    let roots = graph.copy_into(&mut aig).into_iter();
    roots
        .flat_map(|root| rows(&Function::of(&aig, root)))
        .collect()
}

pub fn agree_everywhere(graphs: [&Graph; 2], care: Option<&Graph>) -> bool {
    let ([old, new], cared) = (graphs.map(tables), care.map(tables));
    let is_cared = |row: usize| cared.as_ref().is_none_or(|cared| cared[row]);
    old.len() == new.len() && (0..old.len()).all(|row| old[row] == new[row] || !is_cared(row))
}

/// The middle bit of a product of two words of so many `bits`, if the first two inputs are 0.
///
/// Those two also reach every adder, and no single AND shows that they must be 0. So copies of it
/// are hard for SAT until that is found out.
pub fn gated_product(bits: usize) -> Function {
    let mut aig = Aig::new(2 + 2 * bits);
    let is_open = aig.and(!aig.input(0), !aig.input(1));
    let mut sum = vec![Lit::FALSE; bits];
    for row in 0..bits {
        let mut carry = !is_open;
        for (column, sum) in sum[row..].iter_mut().enumerate() {
            let term = aig.and(aig.input(2 + row), aig.input(2 + bits + column));
            let half = aig.xor(*sum, term);
            *sum = aig.xor(half, carry);
            carry = aig.mux(half, carry, term);
        }
    }
    let cases = [aig.input(2), !aig.input(2)].map(|case| {
        let gated = aig.and(is_open, case);
        aig.and(gated, sum[bits - 1])
    });
    let root = aig.or_all(cases);
    Function::of(&aig, root)
}
