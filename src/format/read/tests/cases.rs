//! Runs the outside table of odd and damaged files.

use std::fs;

use super::assert_functions;
use crate::circuit::netlist::Circuit;
use crate::testing::outside;

#[test]
fn every_listed_case_gives_its_expected_result() {
    let Some(table) = outside::shared("inputs/cases.tsv") else {
        return;
    };
    for row in fs::read_to_string(&table).unwrap().lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        let [file, expect, inputs, outputs, functions, ..] = fields[..] else {
            panic!("a short row: {row}");
        };
        println!("{file}");
        let outcome = Circuit::read(table.with_file_name(file));
        if expect == "error" {
            let error = outcome.unwrap_err();
            assert!(error.place.line.is_some() && error.to_string().contains(file));
            continue;
        }
        let circuit = outcome.unwrap();
        assert_eq!(circuit.input_names().len().to_string(), inputs);
        assert_eq!(circuit.output_names().len().to_string(), outputs);
        assert_functions(&circuit, functions);
        assert!(expect != "warn" || !circuit.warnings().is_empty());
    }
}
