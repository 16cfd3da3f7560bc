//! Circuits made of a report's halves.

use super::{Decomposition, Logic, Report};
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::ConeCutter;
use crate::circuit::netlist::Circuit;
use crate::problem::Operator;

impl Logic {
    fn instantiate(&self, aig: &mut Aig) -> [Lit; 2] {
        self.halves.instantiate(aig, &self.support)
    }
}

impl Decomposition {
    /// f_A and f_B, each as a circuit with one output and the inputs of the one that was decomposed.
    ///
    /// `None` if there is no partition, if [`Options::halves`](crate::Options::halves) was not set,
    /// if time ran out before they were proved, or if the report was read from JSON.
    pub fn halves(&self) -> Option<[Circuit; 2]> {
        let logic = self.extras().logic.as_ref()?;
        let names = self.half_names();
        Some([0, 1].map(|side| {
            let mut aig = Aig::new(logic.input_names.len());
            let input = |position: usize| Lit::positive(1 + logic.support[position]);
            let root = logic.halves.parts[side].instantiate(&mut aig, input);
            let (name, inputs) = (&names[side], logic.input_names.clone());
            Circuit::combinational(name.clone(), inputs, aig, vec![(name.clone(), root)])
        }))
    }

    fn half_names(&self) -> [String; 2] {
        ["A", "B"].map(|side| format!("{}_{}_{side}", self.name, self.op))
    }
}

impl Report {
    /// `circuit` with each output that has halves rebuilt from those of its cheapest operator.
    ///
    /// `circuit` must be the one that was decomposed, with [`Options::halves`](crate::Options::halves) set.
    pub fn rebuilt(&self, circuit: &Circuit) -> Circuit {
        let mut rebuilt = circuit.clone();
        for results in self.results.chunk_by(|x, y| x.output == y.output) {
            let with_halves = results
                .iter()
                .filter_map(|result| Some((result, result.extras().logic.as_ref()?)));
            let cheapest = with_halves.min_by(|(x, x_logic), (y, y_logic)| {
                let by_cost = x
                    .cost
                    .unwrap_or_default()
                    .total_cmp(&y.cost.unwrap_or_default());
                let gates = |logic: &Logic| logic.halves.gate_count();
                by_cost.then(gates(x_logic).cmp(&gates(y_logic)))
            });
            if let Some((result, logic)) = cheapest {
                let [a, b] = logic.instantiate(rebuilt.aig_mut());
                let joined = result.op.build(rebuilt.aig_mut(), a, b);
                rebuilt.set_output(result.output, joined);
            }
        }
        rebuilt
    }

    /// A circuit with the inputs of `circuit`, and f_A then f_B for each result that has a partition.
    ///
    /// A result without halves keeps its two places, with the whole function and a constant.
    /// [`Decomposition::halves`] tells such results apart.
    pub fn parts(&self, circuit: &Circuit) -> Circuit {
        let mut aig = Aig::new(circuit.input_names().len());
        let cutter = ConeCutter::new(circuit.aig());
        let mut outputs = Vec::new();
        for result in &self.results {
            let halves = match &result.extras().logic {
                _ if !result.status.has_partition() => continue,
                Some(logic) => logic.instantiate(&mut aig),
                None => {
                    let cone = cutter.cut(circuit.output_literals()[result.output]);
                    [
                        cone.function
                            .instantiate(&mut aig, |input| Lit::positive(1 + cone.inputs[input])),
                        Lit::constant(result.op == Operator::And),
                    ]
                }
            };
            outputs.extend(result.half_names().into_iter().zip(halves));
        }
        Circuit::combinational(
            format!("{}_parts", circuit.name()),
            circuit.shared_input_names(),
            aig,
            outputs,
        )
    }
}
