//! The text of each encoding, read back and compared with enumeration for each value of α and β.

use proptest::prelude::*;
use rayon::prelude::*;

use super::{Form, Instance, Preset, QbfFormat};
use crate::circuit::function::Function;
use crate::engine::Hints;
use crate::problem::{Cost, Operator, Prices, Query};
use crate::sat::{Cnf, Literal, Solver};
use crate::simulate::truth_table::TABLE_INPUTS;
use crate::support::Reduced;
use crate::system::budget::Budget;
use crate::testing::enumeration::{
    Enumeration, all_of_three_inputs, from_rows, functions, objectives, seeded,
};
use crate::testing::thresholds::{reduced_with, tables_up_to};

/// The quantifier blocks and the matrix. Asserts the QDIMACS 1.1 grammar, and what solvers trip on.
fn read_qdimacs(text: &str) -> (Vec<(char, Vec<Literal>)>, Cnf) {
    let numbers = |line: &str| -> Vec<Literal> {
        let list = line.strip_suffix(" 0").unwrap().split(' ');
        list.map(|number| number.parse().unwrap()).collect()
    };
    let mut lines = text
        .lines()
        .skip_while(|line| line.starts_with("c "))
        .peekable();
    let header = lines.next().unwrap();
    let mut blocks: Vec<(char, Vec<Literal>)> = Vec::new();
    while let Some(line) = lines.next_if(|line| line.starts_with(['a', 'e'])) {
        blocks.push((line.chars().next().unwrap(), numbers(&line[2..])));
    }
    assert!(blocks.windows(2).all(|pair| pair[0].0 != pair[1].0));
    assert_eq!(blocks.last().unwrap().0, 'e');
    let mut quantified: Vec<(Literal, char)> = blocks
        .iter()
        .flat_map(|(kind, block)| block.iter().map(|&variable| (variable, *kind)))
        .collect();
    quantified.sort_unstable();
    assert!(
        (1..)
            .zip(&quantified)
            .all(|(number, &(variable, _))| number == variable)
    );

    let mut cnf = Cnf::with_variables(quantified.len());
    let mut occurs = vec![false; quantified.len()];
    for clause in lines.map(numbers) {
        let mut variables: Vec<usize> = clause
            .iter()
            .map(|literal| literal.unsigned_abs() as usize - 1)
            .collect();
        assert!(
            variables
                .iter()
                .any(|&variable| quantified[variable].1 == 'e')
        );
        variables
            .iter()
            .for_each(|&variable| occurs[variable] = true);
        variables.sort_unstable();
        variables.dedup();
        assert_eq!(variables.len(), clause.len());
        cnf.add(clause);
    }
    assert!(!occurs.contains(&false));
    assert_eq!(
        header,
        format!("p cnf {} {}", cnf.variable_count(), cnf.clause_count())
    );
    (blocks, cnf)
}

/// Clauses that say that the QCIR output has `value`. Asserts that no gate reads a signal twice.
fn read_qcir(text: &str, value: bool) -> Cnf {
    let signals = text
        .lines()
        .next()
        .unwrap()
        .strip_prefix("#QCIR-G14 ")
        .unwrap();
    let mut cnf = Cnf::with_variables(signals.parse().unwrap());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let (head, list) = line.strip_suffix(')').unwrap().split_once('(').unwrap();
        let operands: Vec<Literal> = list
            .split(", ")
            .map(|operand| operand.parse().unwrap())
            .collect();
        assert!(
            operands
                .windows(2)
                .all(|pair| pair[0].abs() < pair[1].abs())
        );
        if head == "output" {
            cnf.add([if value { operands[0] } else { -operands[0] }]);
        } else if let Some((gate, kind)) = head.split_once(" = ") {
            let sign = if kind == "and" { 1 } else { -1 };
            let gate = sign * gate.parse::<Literal>().unwrap();
            operands
                .iter()
                .for_each(|operand| cnf.add([-gate, sign * operand]));
            cnf.add(operands.iter().map(|operand| -sign * operand).chain([gate]));
        }
    }
    cnf
}

/// Asserts that the values of α and β that decide the formula are just the partitions within
/// `bound`. So the negated form is false exactly when there is one.
fn assert_decided_by_partitions(
    reduced: &Reduced,
    truth: &Enumeration,
    query: Query,
    preset: &Preset,
) {
    let inputs = truth.support.len();
    let pairs = Hints::find(reduced, query.operator, preset, Budget::UNLIMITED)
        .unwrap()
        .pairs(query, Budget::UNLIMITED)
        .unwrap();
    let instance = Instance::new(query, preset, &pairs, &[], Budget::UNLIMITED).unwrap();
    let text = |format| String::from_utf8(instance.text(format, &["é\n1 0".into()]).bytes).unwrap();
    let (blocks, matrix) = read_qdimacs(&text(QbfFormat::Qdimacs));
    let controls: Vec<Literal> = (1..=2 * inputs as Literal).collect();
    let mut refuters = vec![Solver::new(read_qcir(
        &text(QbfFormat::Qcir),
        preset.form == Form::Negated,
    ))];
    // The three-level matrix is no SAT question; the tests on real solvers cover it.
    if preset.form == Form::Negated {
        assert_eq!((blocks.len(), &blocks[0]), (2, &('a', controls.clone())));
        refuters.push(Solver::new(matrix));
    }
    for values in 0..1usize << (2 * inputs) {
        let masks = [values % (1 << inputs), values >> inputs];
        let [a, b] = masks.map(|mask| mask.count_ones() as usize);
        // Past five inputs, most values put an input on both sides; a sample of those will do.
        if inputs > 5 && masks[0] & masks[1] != 0 && values % 61 != 0 {
            continue;
        }
        let decides = truth.valid.binary_search(&masks).is_ok()
            && query.prices.of_sizes(inputs, a, b) <= query.bound
            && (a >= b || !preset.symmetry_breaking);
        let sign = |&control: &Literal| {
            if values >> (control - 1) & 1 == 1 {
                control
            } else {
                -control
            }
        };
        let assumptions: Vec<Literal> = controls.iter().map(sign).collect();
        for refuter in &mut refuters {
            let refuted = refuter.solve(&assumptions, Budget::UNLIMITED).unwrap();
            assert_eq!(refuted, !decides, "{} at {masks:?}", preset.name);
        }
    }
}

fn assert_encodes(
    function: &Function,
    operator: Operator,
    presets: &[Preset],
    bounds: &[(Prices, Cost)],
) {
    // Without a table, the pairs of a preset come from simulation and SAT.
    let table_inputs = if function.gates().len().is_multiple_of(2) {
        TABLE_INPUTS
    } else {
        0
    };
    let reduced = reduced_with(function, tables_up_to(table_inputs));
    let truth = Enumeration::of(function, operator);
    for &(prices, bound) in bounds.iter().filter(|_| truth.support.len() > 1) {
        let query = Query {
            specification: &reduced.specification,
            operator,
            prices,
            bound,
        };
        for preset in presets {
            assert_decided_by_partitions(&reduced, &truth, query, preset);
        }
    }
}

fn presets() -> Vec<Preset> {
    Preset::names()
        .map(|name| Preset::load(name).unwrap())
        .collect()
}

fn assert_every_preset_encodes(three_input_functions: impl Iterator<Item = Function> + Send) {
    // Three inputs have two costs under each objective.
    let mut bounds: Vec<(Prices, Cost)> = objectives()
        .iter()
        .flat_map(|objective| {
            let prices = objective.prices();
            let cheaper = prices.shared.min(prices.imbalance);
            [
                cheaper.saturating_sub(1),
                cheaper,
                prices.shared.max(prices.imbalance),
            ]
            .map(|bound| (prices, bound))
        })
        .collect();
    bounds.dedup();
    let presets = presets();
    three_input_functions.par_bridge().for_each(|function| {
        for operator in Operator::ALL {
            assert_encodes(&function, operator, &presets, &bounds);
        }
    });
}

#[test]
fn every_preset_encodes_each_kind_of_function_of_three_inputs() {
    // Up to the order of the inputs and the signs of inputs and output, there are no others.
    let tables = [
        0x00, 0x01, 0x03, 0x06, 0x07, 0x0f, 0x16, 0x17, 0x18, 0x19, 0x1b, 0x1e, 0x3c, 0x69,
    ];
    let function = |table: u8| from_rows(3, |row| table >> row & 1 == 1);
    let both_signs = tables.into_iter().flat_map(|table| [table, !table]);
    assert_every_preset_encodes(both_signs.map(function));
}

#[test]
#[ignore = "the exhaustive sweep, which .ci/run does"]
fn every_preset_encodes_every_function_of_three_inputs() {
    assert_every_preset_encodes(all_of_three_inputs());
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_preset_encodes_random_functions(
        function in functions(4..=8),
        operator in prop::sample::select(&Operator::ALL[..]),
        preset in prop::sample::select(presets()),
        objective in prop::sample::select(objectives().to_vec()),
        k in 0.0..6.0,
    ) {
        assert_encodes(&function, operator, &[preset], &[(objective.prices(), objective.cost_of(k))]);
    }
}
