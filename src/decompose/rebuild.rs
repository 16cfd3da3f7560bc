//! Circuits made of a report's halves.

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::ConeCutter;
use crate::circuit::netlist::Circuit;
use crate::opt::{Network, Role, clean_up};
use crate::problem::Operator;
use crate::report::extras::HalvesLogic;
use crate::report::{Decomposition, Report};
use crate::system::budget::Budget;

const ON_ITS_OWN: Role = Role::Free { levels_above: 0 };

impl HalvesLogic {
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
        let depth = self.cone?.depth;
        let names = self.half_names();
        Some([0, 1].map(|side| {
            let mut own = Aig::new(logic.support.len());
            let root = logic.halves.parts[side].instantiate(&mut own, |at| Lit::positive(1 + at));
            let network = Network::under(&own, vec![(root, ON_ITS_OWN)]);
            let mut aig = Aig::new(logic.input_names.len());
            let roots = clean_up(network, depth, Budget::UNLIMITED)
                .instantiate(&mut aig, |at| logic.support[at]);
            let (name, inputs) = (&names[side], logic.input_names.clone());
            Circuit::combinational(name.clone(), inputs, aig, vec![(name.clone(), roots[0])])
        }))
    }

    fn half_names(&self) -> [String; 2] {
        ["A", "B"].map(|side| format!("{}_{}_{side}", self.name, self.op))
    }

    /// The ANDs and levels of the gate that joins the halves.
    fn joint(&self) -> (usize, u32) {
        match self.op {
            Operator::Or | Operator::And => (1, 1),
            Operator::Xor => (3, 2),
        }
    }
}

/// Of the `results` of one output that have halves, the one of least cost, and then of fewest gates.
fn cheapest(results: &[Decomposition]) -> Option<(&Decomposition, &HalvesLogic)> {
    let with_halves = results
        .iter()
        .filter_map(|result| Some((result, result.extras().logic.as_ref()?)));
    with_halves.min_by(|x, y| {
        let [x, y] = [x, y].map(|(result, logic)| {
            let gates = logic.halves.gate_count() + result.joint().0;
            (result.cost.unwrap_or_default(), gates)
        });
        x.0.total_cmp(&y.0).then(x.1.cmp(&y.1))
    })
}

impl Report {
    /// `circuit` with each output that has halves rebuilt from those of its cheapest operator.
    ///
    /// The halves are made small and shallow together, and share what gates they can.
    /// `circuit` must be the one that was decomposed, with [`Options::halves`](crate::Options::halves) set.
    pub fn rebuilt(&self, circuit: &Circuit) -> Circuit {
        self.rebuilt_before(circuit, Budget::UNLIMITED)
    }

    /// When the `budget` ends, the halves stay as they are by then.
    pub(crate) fn rebuilt_before(&self, circuit: &Circuit, budget: Budget) -> Circuit {
        let outputs = self.results.chunk_by(|x, y| x.output == y.output);
        let chosen = Vec::from_iter(outputs.filter_map(cheapest));
        let mut aig = circuit.aig().clone();
        let mut kept = Vec::from_iter(circuit.roots().map(Some));
        let mut roots = Vec::new();
        for (result, logic) in &chosen {
            let (_, levels_above) = result.joint();
            let halves = logic.instantiate(&mut aig);
            roots.extend(halves.map(|half| (half, Role::Free { levels_above })));
            kept[result.output] = None;
        }
        roots.extend(kept.into_iter().flatten().map(|root| (root, Role::Kept)));
        // The halves are the roots, and are joined only now, so that nothing blurs the split.
        let network = clean_up(Network::under(&aig, roots), circuit.size().depth, budget);
        let mut rebuilt = circuit.clone();
        let halves = network.instantiate(rebuilt.aig_mut(), |input| input);
        for ((result, _), halves) in chosen.iter().zip(halves.chunks(2)) {
            let joined = result.op.build(rebuilt.aig_mut(), halves[0], halves[1]);
            rebuilt.set_output(result.output, joined);
        }
        rebuilt
    }

    /// A circuit with the inputs of `circuit`, and f_A then f_B for each result that has a partition.
    ///
    /// A result without halves keeps its two places, with the whole function and a constant.
    /// [`Decomposition::halves`] tells such results apart.
    pub fn parts(&self, circuit: &Circuit) -> Circuit {
        self.parts_before(circuit, Budget::UNLIMITED)
    }

    pub(crate) fn parts_before(&self, circuit: &Circuit, budget: Budget) -> Circuit {
        let inputs = circuit.input_names().len();
        let mut aig = Aig::new(inputs);
        let cutter = ConeCutter::new(circuit.aig());
        let (mut names, mut roots) = (Vec::new(), Vec::new());
        for result in &self.results {
            roots.extend(match &result.extras().logic {
                _ if !result.status.has_partition() => continue,
                Some(logic) => logic.instantiate(&mut aig).map(|half| (half, ON_ITS_OWN)),
                None => {
                    let cone = cutter.cut(circuit.output_literals()[result.output]);
                    let input = |input: usize| Lit::positive(1 + cone.inputs[input]);
                    let whole = cone.function.instantiate(&mut aig, input);
                    let neutral = Lit::constant(result.op == Operator::And);
                    [whole, neutral].map(|root| (root, Role::Kept))
                }
            });
            names.extend(result.half_names());
        }
        let network = clean_up(Network::under(&aig, roots), circuit.size().depth, budget);
        let mut aig = Aig::new(inputs);
        let roots = network.instantiate(&mut aig, |input| input);
        Circuit::combinational(
            format!("{}_parts", circuit.name()),
            circuit.shared_input_names(),
            aig,
            names.into_iter().zip(roots).collect(),
        )
    }
}
