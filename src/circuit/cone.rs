//! The logic of one output, numbered so that repeated logic gives equal values.
//!
//! Stored proofs and dumped instances rely on this numbering, so it must not change.

use std::sync::Mutex;

use indexmap::IndexSet;

use super::aig::{Aig, Lit};
use super::function::Function;
use super::gate_list::GateList;
use super::netlist::Circuit;

#[derive(Clone, Debug)]
pub struct Cone {
    pub function: Function,
    /// The circuit input behind each input of `function`.
    pub inputs: Vec<usize>,
}

impl Cone {
    /// Its function on so many `inputs`, among which `place` finds each circuit input.
    pub fn widened(&self, inputs: usize, place: impl Fn(&usize) -> usize) -> Function {
        let mut aig = Aig::new(inputs);
        let input = |at: usize| Lit::positive(1 + place(&self.inputs[at]));
        let root = self.function.instantiate(&mut aig, input);
        Function::of(&aig, root)
    }
}

const UNVISITED: u32 = u32::MAX;

/// Cuts cones out of a graph, each in time proportional to its own size.
pub struct ConeCutter<'a> {
    aig: &'a Aig,
    /// Each gate's fanins in the order of their shapes: node numbers depend on the file.
    gates: Vec<[Lit; 2]>,
    /// For each thread that has cut a cone, a table with [`UNVISITED`] for each node.
    spare_tables: Mutex<Vec<Vec<u32>>>,
}

impl<'a> ConeCutter<'a> {
    pub fn new(aig: &'a Aig) -> ConeCutter<'a> {
        // A hash of the logic under each node that ignores which inputs it reads.
        let mut shapes = vec![1u64; aig.first_gate()];
        let mut gates = aig.gates().to_vec();
        for fanins in &mut gates {
            let [x, y] = fanins.map(|fanin| (shapes[fanin.node()], fanin.is_negated()));
            if y < x {
                fanins.reverse();
            }
            shapes.push(shape([x.min(y), x.max(y)]));
        }
        ConeCutter {
            aig,
            gates,
            spare_tables: Mutex::default(),
        }
    }

    pub fn cut(&self, root: Lit) -> Cone {
        let first_gate = self.aig.first_gate();
        let spare = self
            .spare_tables
            .lock()
            .ok()
            .and_then(|mut spare| spare.pop());
        // Each visited node's position in `inputs` or `nodes`.
        let mut positions = spare.unwrap_or_else(|| vec![UNVISITED; self.aig.node_count()]);
        let (mut inputs, mut nodes) = (Vec::new(), Vec::new());
        let mut stack = vec![(root.node(), false)];
        while let Some((node, finished)) = stack.pop() {
            if finished {
                positions[node] = nodes.len() as u32;
                nodes.push(node);
            } else if node == 0 || positions[node] != UNVISITED {
                continue;
            } else if node < first_gate {
                positions[node] = inputs.len() as u32;
                inputs.push(node - 1);
            } else {
                let [x, y] = self.gates[node - first_gate];
                stack.extend([(node, true), (y.node(), false), (x.node(), false)]);
            }
        }
        let renumber = |lit: Lit| {
            let node = match lit.node() {
                0 => 0,
                node if node < first_gate => 1 + positions[node] as usize,
                node => 1 + inputs.len() + positions[node] as usize,
            };
            Lit::positive(node).negate_if(lit.is_negated())
        };
        let gates = nodes
            .iter()
            .map(|node| self.gates[node - first_gate].map(renumber));
        let list = GateList::new(inputs.len(), gates.collect());
        let function = Function::from_parts(list, renumber(root));
        for node in inputs.iter().map(|input| 1 + input).chain(nodes) {
            positions[node] = UNVISITED;
        }
        if let Ok(mut spare) = self.spare_tables.lock() {
            spare.push(positions);
        }
        Cone { function, inputs }
    }
}

/// Cuts the cones of a circuit's outputs, each with its care set if it has don't-cares.
pub struct OutputCutter<'a> {
    circuit: &'a Circuit,
    logic: ConeCutter<'a>,
    care: Option<(ConeCutter<'a>, &'a [Lit])>,
}

impl<'a> OutputCutter<'a> {
    pub fn new(circuit: &'a Circuit) -> OutputCutter<'a> {
        let care = circuit.care();
        OutputCutter {
            circuit,
            logic: ConeCutter::new(circuit.aig()),
            care: care.map(|care| (ConeCutter::new(&care.aig), care.outputs.as_slice())),
        }
    }

    /// `None` if there is no such output. The inputs that only its care set reads come last.
    pub fn cut(&self, output: usize) -> Option<Cone> {
        let own = self.logic.cut(*self.circuit.output_literals().get(output)?);
        let care = match &self.care {
            Some((cutter, roots)) if roots[output] != Lit::TRUE => cutter.cut(roots[output]),
            _ => return Some(own),
        };
        let inputs = IndexSet::<usize>::from_iter(own.inputs.iter().chain(&care.inputs).copied());
        let place = |input: &usize| {
            inputs
                .get_index_of(input)
                .expect("it has the inputs of both")
        };
        let [function, care] = [&own, &care].map(|cone| cone.widened(inputs.len(), place));
        Some(Cone {
            function: function.with_care(care),
            inputs: inputs.into_iter().collect(),
        })
    }
}

/// A hash of a gate's fanins. That of a crate could differ between its versions, or between machines.
fn shape(fanins: [(u64, bool); 2]) -> u64 {
    let words = fanins.map(|(shape, is_negated)| [shape, is_negated.into()]);
    let mix = |hash: u64, &word| hash.wrapping_add(word).wrapping_mul(0xf135_7aea_2e62_a9c5);
    words.as_flattened().iter().fold(0, mix).rotate_left(26)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_logic_on_other_inputs_gives_an_equal_function() {
        let mut aig = Aig::new(6);
        let mut slice = |[a, b, c]: [usize; 3]| {
            let product = aig.and(aig.input(a), !aig.input(b));
            aig.or(product, aig.input(c))
        };
        let roots = [slice([0, 1, 2]), slice([5, 4, 3])];
        let cutter = ConeCutter::new(&aig);
        let [first, second] = roots.map(|root| cutter.cut(root));
        assert_eq!(first.function, second.function);
        let mirrored: Vec<usize> = first.inputs.iter().map(|input| 5 - input).collect();
        assert_eq!(second.inputs, mirrored);
    }
}
