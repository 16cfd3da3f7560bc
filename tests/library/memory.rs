//! Functions that go in, and halves that come out, with no file.

use std::io::{self, Write};

use bidec_pipe::{
    BuildError, Builder, Circuit, Operator, Options, OutputFormat, ReadOptions, Report, Signal,
    Status, decompose,
};
use fastrand::Rng;

/// For each row, the value of each output.
fn rows(circuit: &Circuit) -> Vec<Vec<bool>> {
    let row = |row: usize| circuit.evaluate(|input| row >> input & 1 == 1);
    (0..1 << circuit.input_names().len()).map(row).collect()
}

/// Random gates on six inputs, and the rows of each output as the bits of a word.
fn random_circuit(rng: &mut Rng) -> (Circuit, Vec<u64>) {
    let mut builder = Builder::new("random", ["a", "b", "c", "d", "e", "f"]);
    let column = |input: usize| (0..64).map(|row| (row >> input & 1) << row).sum();
    let mut signals: Vec<(Signal, u64)> = vec![(Signal::FALSE, 0), (Signal::TRUE, u64::MAX)];
    signals.extend((0..6).map(|input| (builder.input(input), column(input))));
    for _ in 0..16 {
        let [(x, p), (y, q), (z, r)] = [(); 3].map(|()| *rng.choice(&signals).unwrap());
        let z_or_else_y = [false, false, true, false, false, true, true, true];
        signals.push(match rng.u8(..4) {
            0 => (builder.and(x, !y), p & !q),
            1 => (builder.or(x, y), p | q),
            2 => (builder.xor(!x, y), !p ^ q),
            _ => (builder.table(&[x, y, z], &z_or_else_y), p & r | !p & q),
        });
    }
    let outputs = signals.split_off(signals.len() - 5);
    let named = (0..).zip(&outputs).map(|(at, x)| (format!("y{at}"), x.0));
    let words = outputs.iter().map(|output| output.1).collect();
    (builder.finish(named).unwrap(), words)
}

fn random_circuits() -> impl Iterator<Item = (Circuit, Vec<u64>)> {
    (0..60).map(|seed| random_circuit(&mut Rng::with_seed(seed)))
}

/// The nodes that a gate or an output reads.
fn nodes_read(circuit: &Circuit) -> Vec<usize> {
    let gates = circuit.gates();
    let signals = gates.ands.as_flattened().iter().chain(&gates.outputs);
    signals.map(|signal| signal.node()).collect()
}

fn with_halves(circuit: &Circuit) -> Report {
    let mut options = Options::default();
    options.halves = true;
    decompose(circuit, &options).unwrap()
}

#[test]
fn what_is_built_is_evaluated_and_read_back() {
    for (circuit, words) in random_circuits() {
        let gates = circuit.gates();
        for (row, values) in rows(&circuit).into_iter().enumerate() {
            let expected: Vec<bool> = words.iter().map(|word| word >> row & 1 == 1).collect();
            assert_eq!(values, expected);

            let mut nodes = Vec::from_iter((0..7).map(|node| row << 1 >> node & 1 == 1));
            let read = |nodes: &[bool], x: &Signal| nodes[x.node()] != x.is_negated();
            for [x, y] in &gates.ands {
                nodes.push(read(&nodes, x) && read(&nodes, y));
            }
            assert!(gates.outputs.iter().map(|x| read(&nodes, x)).eq(expected));
        }
        let read = nodes_read(&circuit);
        assert!((7..7 + gates.ands.len()).all(|gate| read.contains(&gate)));
    }
}

#[test]
fn a_truth_table_becomes_its_function() {
    let mut rng = Rng::with_seed(1);
    for inputs in 0..=9 {
        let table: Vec<bool> = (0..1 << inputs).map(|_| rng.bool()).collect();
        let circuit = Circuit::from_truth_table(&table).unwrap();
        assert_eq!(rows(&circuit).concat(), table);
        assert_eq!(with_halves(&circuit).results.len(), 3);
    }
}

#[test]
fn a_mistake_in_building_is_an_error() {
    for rows in [0, 3, 12] {
        let error = Circuit::from_truth_table(&vec![true; rows]).unwrap_err();
        assert!(matches!(error, BuildError::TableLength { rows: given, .. } if given == rows));
    }
    let foreign = Builder::new("other", ["a", "b", "c"]).input(2);
    let mistake = |make: &dyn Fn(&mut Builder) -> Signal| {
        let mut builder = Builder::new("one", ["a"]);
        let output = make(&mut builder);
        builder.finish([("f", output)]).unwrap_err()
    };
    assert_eq!(mistake(&|b| b.input(1)), BuildError::NoSuchInput(1));
    for error in [
        mistake(&|_| foreign),
        mistake(&|b| b.or(Signal::TRUE, foreign)),
        mistake(&|b| b.xor(foreign, Signal::TRUE)),
        mistake(&|b| b.table(&[foreign], &[true, false])),
    ] {
        assert_eq!(error, BuildError::NoSuchNode(3));
    }
    assert_eq!(
        mistake(&|b| b.table(&[Signal::TRUE; 70], &[true; 64])).to_string(),
        "a truth table of 70 inputs has 2^70 rows, but 64 were given"
    );
}

#[test]
fn the_halves_of_a_result_keep_to_their_sides_and_give_its_output() {
    let (mut split, mut unsplit) = (0, 0);
    for (circuit, words) in random_circuits() {
        let report = with_halves(&circuit);
        assert_eq!(rows(&report.rebuilt(&circuit)), rows(&circuit));
        for result in &report.results {
            assert_eq!(result.halves().is_some(), result.status == Status::Optimal);
            let Some(halves) = result.halves() else {
                unsplit += 1;
                continue;
            };
            split += 1;
            for (half, own) in halves.iter().zip([&result.a, &result.b]) {
                assert_eq!(half.input_names(), circuit.input_names());
                let mut read = (0..6).filter(|input| nodes_read(half).contains(&(1 + input)));
                assert!(read.all(|input| own.contains(&input) || result.c.contains(&input)));
            }
            let [a, b] = halves.each_ref().map(|half| rows(half).concat());
            for row in 0..64 {
                let joined = match result.op {
                    Operator::Or => a[row] | b[row],
                    Operator::And => a[row] & b[row],
                    Operator::Xor => a[row] ^ b[row],
                };
                assert_eq!(joined, words[result.output] >> row & 1 == 1);
            }
        }
    }
    assert!(split > 100 && unsplit > 100, "{split} and {unsplit}");
}

#[test]
fn halves_that_were_not_built_are_none() {
    let circuit = Circuit::from_truth_table(&[false, true, true, true]).unwrap();
    let stored = serde_json::to_string(&with_halves(&circuit)).unwrap();
    let unasked = decompose(&circuit, &Options::default()).unwrap();
    for report in [unasked, serde_json::from_str(&stored).unwrap()] {
        assert_eq!(report.results[0].status, Status::Optimal);
        assert!(report.results[0].halves().is_none());
    }
}

#[test]
fn any_names_and_any_writer_give_the_same_function_back() {
    let mut builder = Builder::new("two\nlines", ["a b", "a b", "", ".end\n"]);
    let inputs = [0, 1, 2, 3].map(|index| builder.input(index));
    let mixed = builder.table(&inputs, &Vec::from_iter((0..16).map(|row| row % 3 == 0)));
    let outputs = [("a b", mixed), ("#", !inputs[2]), ("#", Signal::TRUE)];
    let circuit = builder.finish(outputs).unwrap();
    for (format, start) in [
        (OutputFormat::Aiger, "aig "),
        (OutputFormat::AsciiAiger, "aag "),
        (OutputFormat::Blif, ".model "),
        (OutputFormat::Verilog, "module "),
    ] {
        let mut bytes = Vec::new();
        let warnings = circuit.write_to(&mut bytes, format).unwrap();
        assert!(bytes.starts_with(start.as_bytes()) && !warnings.is_empty());
        if format != OutputFormat::Verilog {
            let again = Circuit::parse(&bytes, "memory", &ReadOptions::default()).unwrap();
            assert_eq!(rows(&again), rows(&circuit));
        }
        let too_small: &mut dyn Write = &mut &mut [0; 8][..];
        let error = circuit.write_to(too_small, format).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::WriteZero);
    }
}
