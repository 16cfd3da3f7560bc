//! Synthesis, with progress and cancellation.

use bidec_pipe::{
    Cancel, Circuit, CostModel, OutputFormat, ReadOptions, SynthOptions, synthesise,
    synthesise_with,
};

/// Whether a number of eight bits is a multiple of 3.
fn thirds() -> (Circuit, Vec<bool>) {
    let table = Vec::from_iter((0..256).map(|row| row % 3 == 0));
    (Circuit::from_truth_table(&table).unwrap(), table)
}

fn table_of(circuit: &Circuit) -> Vec<bool> {
    (0..256)
        .map(|row| circuit.evaluate(|input| row >> input & 1 == 1)[0])
        .collect()
}

#[test]
fn luts_come_back_as_blif_of_the_same_function() {
    let ((circuit, table), mut options) = (thirds(), SynthOptions::default());
    (options.cost, options.effort) = (CostModel::Lut4, 0.02);
    let result = synthesise(&circuit, &options).unwrap();
    assert!(result.after.cost <= result.before.cost && !result.is_cut_short);
    let mut blif = Vec::new();
    result
        .circuit
        .write_to(&mut blif, OutputFormat::Blif)
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&blif).matches(".names").count(),
        result.after.cost
    );
    let read = Circuit::parse(&blif, "luts.blif", &ReadOptions::default()).unwrap();
    assert_eq!(
        [table_of(&result.circuit), table_of(&read)],
        [table.clone(), table]
    );
}

#[test]
fn a_cancelled_run_returns_the_best_that_progress_has_shown() {
    let ((circuit, table), mut options) = (thirds(), SynthOptions::default());
    (options.effort, options.levels) = (1e9, Some(99));
    let (cancel, mut seen) = (Cancel::default(), Vec::new());
    let result = synthesise_with(&circuit, &options, &cancel, |progress| {
        seen.push(progress.best);
        if progress.done > 0.0 && progress.best.cost < seen[0].cost {
            cancel.cancel();
        }
    });
    let result = result.unwrap();
    assert!(result.is_cut_short && seen.is_sorted_by(|x, y| x.cost >= y.cost));
    assert_eq!(
        [seen[0], seen[seen.len() - 1]],
        [result.before, result.after]
    );
    assert_eq!(table_of(&result.circuit), table);
}
