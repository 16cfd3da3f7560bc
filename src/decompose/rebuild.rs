//! Circuits made of a report's halves.

use crate::circuit::aig::{Aig, Lit};
use crate::circuit::cone::ConeCutter;
use crate::circuit::function::Function;
use crate::circuit::netlist::Circuit;
use crate::opt::{Logic, Role, clean_up};
use crate::problem::Operator;
use crate::report::extras::HalvesLogic;
use crate::report::{Decomposition, Report};
use crate::system::budget::Budget;

const ON_ITS_OWN: Role = Role::Free { levels_above: 0 };
/// Of the time left, in the search for the outputs that can be rebuilt within a size.
const SHARE_OF_ONE_TRY: f64 = 0.5;

impl HalvesLogic {
    fn instantiate(&self, aig: &mut Aig) -> [Lit; 2] {
        self.halves.instantiate(aig, &self.support)
    }

    /// How many of their gates `aig` does not have.
    fn gates_beyond(&self, aig: &Aig) -> usize {
        let beyond = |half: &Function| {
            let inputs = self.support.iter().map(|&input| Some(aig.input(input)));
            let mut images = Vec::from_iter([Some(Lit::FALSE)].into_iter().chain(inputs));
            for fanins in half.gates() {
                let [x, y] =
                    fanins.map(|lit| Some(images[lit.node()]?.negate_if(lit.is_negated())));
                images.push(x.zip(y).and_then(|(x, y)| aig.existing(x, y)));
            }
            images.iter().filter(|image| image.is_none()).count()
        };
        self.halves.parts.iter().map(beyond).sum()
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
            let half = Logic::under(&own, vec![(root, ON_ITS_OWN)]);
            let mut aig = Aig::new(logic.input_names.len());
            let roots = clean_up(half, depth, Budget::UNLIMITED)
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

type ChosenHalves<'r> = (&'r Decomposition, &'r HalvesLogic);

/// Of the `results` of one output that have halves, the one of least cost, and then of fewest gates.
fn cheapest(results: &[Decomposition]) -> Option<ChosenHalves<'_>> {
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

/// `circuit` with the outputs of `chosen` rebuilt from those halves.
fn rebuilt_from(chosen: &[ChosenHalves], circuit: &Circuit, budget: Budget) -> Circuit {
    let mut rebuilt = circuit.clone();
    let mut halves = Vec::from_iter(
        chosen
            .iter()
            .flat_map(|(_, logic)| logic.instantiate(rebuilt.aig_mut())),
    );
    if !budget.is_exhausted() {
        let mut kept = Vec::from_iter(circuit.roots().map(Some));
        let mut roots = Vec::new();
        for ((result, _), halves) in chosen.iter().zip(halves.chunks(2)) {
            let (_, levels_above) = result.joint();
            roots.extend(
                halves
                    .iter()
                    .map(|&half| (half, Role::Free { levels_above })),
            );
            kept[result.output] = None;
        }
        roots.extend(kept.into_iter().flatten().map(|root| (root, Role::Kept)));
        // The halves are the roots, and are joined only now, so that nothing blurs the split.
        let logic = clean_up(
            Logic::under(rebuilt.aig(), roots),
            circuit.size().depth,
            budget,
        );
        rebuilt = circuit.clone();
        halves = logic.instantiate(rebuilt.aig_mut(), |input| input);
    }
    for ((result, _), halves) in chosen.iter().zip(halves.chunks(2)) {
        let joined = result.op.build(rebuilt.aig_mut(), halves[0], halves[1]);
        rebuilt.set_output(result.output, joined);
    }
    rebuilt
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
        rebuilt_from(&self.chosen_halves(), circuit, budget)
    }

    fn chosen_halves(&self) -> Vec<ChosenHalves<'_>> {
        self.by_output().filter_map(cheapest).collect()
    }

    /// As [`Report::rebuilt_before`], in at most `most_ands`, which the `circuit` itself must meet.
    ///
    /// The outputs whose halves add the most gates keep their logic. Returns how many do.
    pub(crate) fn rebuilt_within(
        &self,
        circuit: &Circuit,
        most_ands: usize,
        budget: Budget,
    ) -> (Circuit, usize) {
        let mut chosen = self.chosen_halves();
        let whole = rebuilt_from(&chosen, circuit, budget.share(SHARE_OF_ONE_TRY));
        if whole.size().ands <= most_ands {
            return (whole, 0);
        }
        chosen.sort_by_cached_key(|(_, logic)| logic.gates_beyond(circuit.aig()));
        // The halves share gates, so only the clean-up tells what some of them come to.
        let (mut best, mut fitting, mut too_many) = (circuit.clone(), 0, chosen.len());
        while fitting + 1 < too_many && !budget.is_exhausted() {
            let count = fitting.midpoint(too_many);
            let mut some = chosen[..count].to_vec();
            some.sort_by_key(|(result, _)| result.output);
            let rebuilt = rebuilt_from(&some, circuit, budget.share(SHARE_OF_ONE_TRY));
            if rebuilt.size().ands <= most_ands {
                (best, fitting) = (rebuilt, count);
            } else {
                too_many = count;
            }
        }
        (best, chosen.len() - fitting)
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
        let logic = clean_up(Logic::under(&aig, roots), circuit.size().depth, budget);
        let mut aig = Aig::new(inputs);
        let roots = logic.instantiate(&mut aig, |input| input);
        Circuit::combinational(
            format!("{}_parts", circuit.name()),
            circuit.shared_input_names(),
            aig,
            names.into_iter().zip(roots).collect(),
        )
    }
}
