//! The table and the summary of the main job.

use std::process::Output;

use predicates::prelude::*;
use predicates::str::contains;

use crate::sandbox::{Sandbox, adder};

const JOB: &str = "adder.bench --solver builtin";

fn with_adder() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("adder.bench", adder(12));
    sandbox
}

/// The lines of the table, without its heading, each as its words.
fn rows(printed: &str) -> Vec<Vec<&str>> {
    let table = printed.split_once("\n\n").map_or("", |(table, _)| table);
    table
        .lines()
        .skip(1)
        .map(|row| row.split_whitespace().collect())
        .collect()
}

#[test]
fn no_line_is_wider_than_the_terminal_unless_all_names_are_asked_for() {
    let sandbox = Sandbox::new();
    let long = adder(12)
        .replace('[', "_of_the_execution_unit_in_the_second_core_")
        .replace(']', "");
    sandbox.write("adder.bench", long);
    let widest = |columns: usize, options: &str| {
        let mut command = sandbox.command(&format!("{JOB} --objective balancedness {options}"));
        let Output { stdout, .. } = command
            .env("COLUMNS", columns.to_string())
            .output()
            .unwrap();
        let printed = String::from_utf8(stdout).unwrap();
        assert_eq!(rows(&printed).len(), 39);
        printed
            .lines()
            .map(|line| line.chars().count())
            .max()
            .unwrap()
    };
    for columns in [40, 60, 80, 100, 200] {
        assert!(widest(columns, "") <= columns && widest(columns, "--halves") <= columns);
    }
    assert!(widest(80, "--all-names") > 1000);
}

#[test]
fn a_bus_is_written_as_a_range_and_selected_by_its_name() {
    let sandbox = with_adder();
    let printed = sandbox.printed(&format!("{JOB} --op xor --outputs sum"));
    let rows = rows(&printed);
    assert_eq!(rows.len(), 12);
    assert_eq!(rows[11][1], "sum[11]");
    assert_eq!(
        rows[11][9..].join(" "),
        "c0 a[10:0] b[10:0] | a[11] b[11] | -"
    );
}

#[test]
fn show_picks_rows_and_leaves_the_report_and_the_summary_whole() {
    let sandbox = with_adder();
    let best = sandbox.printed(&format!("{JOB} --show best --json report.json"));
    let results = sandbox.json("report.json")["results"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!((rows(&best).len(), results.len()), (13, 39));
    for (row, results) in rows(&best).iter().zip(results.chunks(3)) {
        let least = results
            .iter()
            .filter_map(|result| result["cost"].as_u64())
            .min();
        assert_eq!(row[5].parse().ok(), least, "{row:?}");
    }
    assert!(
        sandbox
            .printed(&format!("{JOB} --show open"))
            .starts_with("13 outputs, 12 decomposed")
    );

    sandbox.script("depqbf", "echo s cnf -1");
    let open = sandbox.printed("adder.bench --solver depqbf --outputs 0 --show open");
    let statuses = Vec::from_iter(rows(&open).iter().map(|row| [row[2], row[3]]));
    assert_eq!(statuses, [["or", "unknown"], ["and", "unknown"]]);
    assert!(open.contains("2 results left open: the solver left a bound undecided."));
}

#[test]
fn the_summary_says_who_did_the_work_and_the_column_names_who_decided() {
    let Some(sandbox) = Sandbox::with(&["caqe", "cadical"]) else {
        return;
    };
    let job = "mux.blif --op or --solver caqe --query-timeout 100";
    sandbox.run(job).success().stdout(
        contains("caqe decided 1 result, with hints from built-in code (encoding pairs-deep).")
            .and(contains("Partitions found: 1 by built-in code."))
            .and(contains("cadical repeated the check of 1 partition.")),
    );
    // The bootstrap's partition costs 0, and CAQE agrees that one does.
    let printed = sandbox.printed(&format!("{job} --encoding paper --objective balancedness"));
    assert_eq!(rows(&printed)[0][8], "caqe");
    assert!(printed.contains("caqe decided 1 result, with no hints (encoding paper)."));
}
