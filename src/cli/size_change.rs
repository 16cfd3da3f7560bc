//! What rebuilding did to the size of a circuit, and which output is to blame if it did harm.

use super::circuit_destination::CircuitDestination;
use super::console;
use crate::circuit::netlist::Circuit;

/// Growth beyond this factor is large, if it also comes to so many ANDs or levels.
const LARGE_FACTOR: f64 = 1.5;
const FEWEST_ANDS: usize = 50;
const FEWEST_LEVELS: usize = 5;
/// Growth beyond this factor is worth a warning though no one output is to blame.
const RUINOUS_FACTOR: usize = 3;

/// Growth in ANDs is no news if it `is_limited` by the user.
pub fn tell(path: CircuitDestination, original: &Circuit, rebuilt: &Circuit, is_limited: bool) {
    let (before, after) = (original.size(), rebuilt.size());
    console::note(&format_args!(
        "{path}: {} → {} ANDs, {} → {} levels",
        before.ands, after.ands, before.depth, after.depth
    ));
    for warning in warnings(original, rebuilt, is_limited) {
        console::warn(&format_args!("{path}: {warning}"));
    }
}

fn warnings(original: &Circuit, rebuilt: &Circuit, is_limited: bool) -> Vec<String> {
    let [ands, levels] = [ands_blame, levels_blame].map(|blame| {
        let (output, harm) = blame(original, rebuilt)?;
        Some(format!(
            "the halves of output {output} {:?} {harm}; leave it out of --outputs to keep its logic",
            original.output_names()[output]
        ))
    });
    let ands = ands.or_else(|| spread_growth(original, rebuilt));
    ands.filter(|_| !is_limited)
        .into_iter()
        .chain(levels)
        .collect()
}

fn is_large(before: usize, after: usize, fewest: usize) -> bool {
    after >= before + fewest && after as f64 > LARGE_FACTOR * before as f64
}

fn spread_growth(original: &Circuit, rebuilt: &Circuit) -> Option<String> {
    let [before, after] = [original, rebuilt].map(|circuit| circuit.size().ands);
    (is_large(before, after, FEWEST_ANDS) && after > RUINOUS_FACTOR * before).then(|| {
        format!(
            "the ANDs grow {:.1} times, spread over many outputs; \
             --max-growth limits that, and those left out of --outputs keep their logic",
            after as f64 / before as f64
        )
    })
}

/// The output whose own gates are half or more of a large growth.
fn ands_blame(original: &Circuit, rebuilt: &Circuit) -> Option<(usize, String)> {
    let [before, after] = [original, rebuilt].map(|circuit| circuit.size().ands);
    if !is_large(before, after, FEWEST_ANDS) {
        return None;
    }
    let [old, new] = [original, rebuilt].map(own_gates);
    let added = changed(original, rebuilt).map(|at| (new[at].saturating_sub(old[at]), at));
    let ((added, output), growth) = (added.max()?, after - before);
    let added = added.min(growth);
    (2 * added >= growth).then(|| (output, format!("bring {added} of the {growth} new ANDs")))
}

/// The deepest output, if the levels have grown much.
fn levels_blame(original: &Circuit, rebuilt: &Circuit) -> Option<(usize, String)> {
    let (levels, before) = (rebuilt.aig().levels(), original.size().depth);
    let depths = changed(original, rebuilt);
    let depths = depths.map(|at| (levels[rebuilt.output_literals()[at].node()] as usize, at));
    let (depth, output) = depths.max()?;
    is_large(before, depth, FEWEST_LEVELS).then(|| (output, format!("take {depth} levels")))
}

fn changed<'a>(original: &'a Circuit, rebuilt: &'a Circuit) -> impl Iterator<Item = usize> {
    let [old, new] = [original, rebuilt].map(Circuit::output_literals);
    (0..old.len()).filter(move |&output| old[output] != new[output])
}

/// For each output, the gates that no other reads. Outputs on one net count as the first of them.
fn own_gates(circuit: &Circuit) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Users {
        None,
        Only(usize),
        Several,
    }
    let (aig, roots) = (circuit.aig(), Vec::from_iter(circuit.roots()));
    let mut users = vec![Users::None; aig.node_count()];
    for (position, root) in roots.iter().enumerate().rev() {
        users[root.node()] = Users::Only(position);
    }
    let mut counts = vec![0; roots.len()];
    for (gate, fanins) in aig.gates().iter().enumerate().rev() {
        let above = users[aig.first_gate() + gate];
        match above {
            Users::None => continue,
            Users::Only(position) => counts[position] += 1,
            Users::Several => {}
        }
        for fanin in fanins {
            let below = &mut users[fanin.node()];
            let is_alone = *below == Users::None || *below == above;
            *below = if is_alone { above } else { Users::Several };
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::aig::{Aig, Lit};

    /// A circuit of three small outputs, and the same with `gates` more gates in a chain on each.
    fn grown(gates: [usize; 3]) -> [Circuit; 2] {
        let mut aig = Aig::new(4);
        let outputs =
            [0, 1, 2].map(|at| (format!("y{at}"), aig.and(aig.input(at), aig.input(at + 1))));
        let inputs = ["a", "b", "c", "d"].map(String::from).into();
        let original = Circuit::combinational("trio".into(), inputs, aig, outputs.into());
        let mut rebuilt = original.clone();
        for (output, gates) in gates.into_iter().enumerate() {
            let link = |chain: Lit, _| rebuilt.aig_mut().and(!chain, Lit::positive(1));
            let chain = (0..gates).fold(original.output_literals()[output], link);
            rebuilt.set_output(output, chain);
        }
        [original, rebuilt]
    }

    #[test]
    fn the_output_with_most_of_a_large_growth_is_named() {
        let [original, rebuilt] = grown([10, 60, 0]);
        let blames = [ands_blame, levels_blame].map(|blame| blame(&original, &rebuilt).unwrap());
        assert_eq!(blames[0], (1, "bring 60 of the 70 new ANDs".into()));
        assert_eq!(blames[1], (1, "take 61 levels".into()));
    }

    #[test]
    fn a_few_gates_more_are_no_large_growth() {
        let [original, rebuilt] = grown([0, 4, 0]);
        assert!(warnings(&original, &rebuilt, false).is_empty());
    }

    #[test]
    fn a_growth_that_the_outputs_share_blames_none_of_them() {
        let [original, rebuilt] = grown([20; 3]);
        let warning = &warnings(&original, &rebuilt, false)[0];
        assert!(warning.starts_with("the ANDs grow 21.0 times, spread"));
    }
}
