//! One field of a true report or manifest is changed. `verify` and `certify` must then refuse it,
//! unless it is still true.

use std::collections::BTreeSet;

use bidec_pipe::Circuit;
use fastrand::Rng;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, results_in};

/// `twin` has the gates of `choice`, `vote` has no split under XOR, and `wire` is trivial.
const CIRCUIT: &str = "\
    INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\n\
    OUTPUT(choice)\nOUTPUT(vote)\nOUTPUT(twin)\nOUTPUT(any)\nOUTPUT(wire)\nOUTPUT(one)\n\
    ab = AND(a, b)\nbc = AND(b, c)\nac = AND(a, c)\ncd = AND(c, d)\n\
    choice = OR(ab, bc)\nvote = OR(ab, bc, ac)\ntwin = OR(bc, cd)\nany = OR(a, b, c, d)\n\
    wire = NOT(d)\nodd = XOR(a, b, c)\nabc = NAND(ab, c)\none = AND(odd, abc)\n";
const INPUTS: usize = 4;
const CHANGES_A_REPORT: usize = 120;

const REPORT_FIELDS: [&str; 9] = [
    "schema",
    "circuit",
    "objective",
    "weights",
    "target",
    "dont_cares",
    "care_sha256",
    "selection",
    "results",
];
const RESULT_FIELDS: [&str; 13] = [
    "output",
    "name",
    "op",
    "status",
    "support",
    "a",
    "b",
    "c",
    "cost",
    "lower_bound",
    "disjointness",
    "balancedness",
    "same_as",
];

/// The names in backticks under the manual's heading of what is not checked.
fn unchecked_by_the_manual() -> BTreeSet<&'static str> {
    let manual = include_str!("../../docs/verification.md");
    let (_, section) = manual.split_once("## What is not checked\n").unwrap();
    let section = section.split("\n## ").next().unwrap();
    section.split('`').skip(1).step_by(2).collect()
}

fn mask(inputs: &Value) -> Option<usize> {
    let mut mask = 0;
    for input in inputs.as_array()? {
        let bit = 1 << input.as_u64().filter(|&input| input < INPUTS as u64)?;
        (mask & bit == 0).then(|| mask |= bit)?;
    }
    Some(mask)
}

fn subsets(of: usize) -> impl Iterator<Item = usize> + Clone {
    (0..=of).filter(move |set| set & !of == 0)
}

/// Decides claims from truth tables, with none of the code under test but the reader.
struct Oracle {
    circuit: Circuit,
    tables: Vec<Vec<bool>>,
}

impl Oracle {
    fn new(sandbox: &Sandbox) -> Oracle {
        let circuit = Circuit::read(sandbox.path("t.bench")).unwrap();
        let rows = (0..1 << INPUTS).map(|row: usize| circuit.evaluate(|at| row >> at & 1 == 1));
        let rows = Vec::from_iter(rows);
        let table = |output| rows.iter().map(|row: &Vec<bool>| row[output]).collect();
        let tables = (0..rows[0].len()).map(table).collect();
        Oracle { circuit, tables }
    }

    fn is_valid(f: &[bool], op: &str, a: usize, b: usize) -> bool {
        let holds = |x: usize, p: usize, q: usize| match op {
            "or" => !f[x] || f[x ^ p] || f[x ^ q],
            "and" => f[x] || !f[x ^ p] || !f[x ^ q],
            _ => f[x] ^ f[x ^ p] == f[x ^ q] ^ f[x ^ p ^ q],
        };
        let everywhere = |p, q| (0..f.len()).all(|x| holds(x, p, q));
        a != 0 && b != 0 && subsets(a).all(|p| subsets(b).all(|q| everywhere(p, q)))
    }

    /// `None` if the result is false.
    fn confirm(&self, report: &Value, result: &Value) -> Option<()> {
        let require = |holds: bool| holds.then_some(());
        let weights = match report["objective"].as_str()? {
            "disjointness" => [1.0, 0.0],
            "balancedness" => [0.0, 1.0],
            "sum" => [1.0, 1.0],
            _ => [
                report["weights"][0].as_f64()?,
                report["weights"][1].as_f64()?,
            ],
        };
        let (output, op) = (result["output"].as_u64()? as usize, result["op"].as_str()?);
        let f = self.tables.get(output)?;
        require(result["name"] == self.circuit.output_names()[output])?;
        if let Some(original) = result["same_as"].as_u64() {
            require((original, output) == (0, 2))?;
        }
        let matters = |bit: &usize| (0..f.len()).any(|x| f[x] != f[x ^ bit]);
        let support: usize = (0..INPUTS).map(|at| 1 << at).filter(matters).sum();
        let (status, size) = (result["status"].as_str()?, f64::from(support.count_ones()));
        require(mask(&result["support"])? == support && (status == "trivial") == (size < 2.0))?;

        let counts = |a: usize, b: usize| {
            let [a, b] = [a, b].map(|side| f64::from(side.count_ones()));
            [size - a - b, (a - b).abs()]
        };
        let cost = |a, b| weights[0] * counts(a, b)[0] + weights[1] * counts(a, b)[1];
        let splits = subsets(support).flat_map(|a| subsets(support & !a).map(move |b| (a, b)));
        let valid = splits.filter(|&(a, b)| Oracle::is_valid(f, op, a, b));
        let optimum = valid.map(|(a, b)| cost(a, b)).fold(f64::INFINITY, f64::min);
        require(result["lower_bound"].as_f64().unwrap_or(f64::INFINITY) <= optimum)?;

        let [a, b, c] = ["a", "b", "c"].map(|side| mask(&result[side]));
        let (a, b, c) = (a?, b?, c?);
        let figures = ["cost", "disjointness", "balancedness"].map(|key| result[key].as_f64());
        if !matches!(status, "optimal" | "feasible") {
            let target = report["target"].as_f64();
            let is_beyond = |target: f64| optimum > (size * target).floor();
            require(status != "none" || target.map_or(optimum.is_infinite(), is_beyond))?;
            return require(a | b | c == 0 && figures == [None; 3]);
        }
        require(a | b | c == support && a + b + c == support)?;
        require(a.count_ones() >= b.count_ones() && Oracle::is_valid(f, op, a, b))?;
        require(figures[0] == Some(cost(a, b)) && (status == "feasible" || cost(a, b) == optimum))?;
        let mut ratios = figures[1..].iter().zip(counts(a, b));
        require(ratios.all(|(it, count)| it.is_none_or(|it| (it - count / size).abs() <= 5e-4)))
    }

    fn is_true(&self, report: &Value) -> bool {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let (results, selection) = (results_in(report), &report["selection"]);
        let operators = list(&selection["operators"]);
        let selected = list(&selection["outputs"])
            .into_iter()
            .flat_map(|output| operators.iter().map(move |op| format!("{output}{op}")));
        let present = results
            .iter()
            .map(|it| format!("{}{}", it["output"], it["op"]));
        let present = BTreeSet::from_iter(present);
        report["schema"] == 1
            && report["circuit"]["inputs"] == json!(self.circuit.input_names())
            && report["circuit"]["outputs"] == json!(self.circuit.output_names())
            && report["care_sha256"].is_null()
            && report["weights"].is_null() == (report["objective"] != "weighted")
            && present.len() == results.len()
            && present == selected.collect()
            && results.iter().all(|it| self.confirm(report, it).is_some())
    }
}

/// Another value for the field `key`, of a kind that it could have.
fn changed(key: &str, old: &Value, rng: &mut Rng) -> Value {
    let mut pick = |values: Value| rng.choice(values.as_array().unwrap()).unwrap().clone();
    match (key, old) {
        ("op", _) => pick(json!(["or", "and", "xor"])),
        ("status", _) => pick(json!(["optimal", "feasible", "none", "unknown", "trivial"])),
        ("objective", _) => pick(json!(["disjointness", "balancedness", "sum", "weighted"])),
        ("dont_cares", _) => json!("use"),
        ("name" | "care_sha256", _) => pick(json!(["choice", "any", ""])),
        ("weights", _) => pick(json!([null, [1, 0], [0.25, 0.5], [0.5, 0.75]])),
        ("target", _) => pick(json!([null, 0, 0.25, 0.5, 1])),
        ("schema" | "output" | "same_as", _) => json!(rng.usize(..7)),
        (_, Value::Object(fields)) => {
            let (key, value) = rng.choice(fields).unwrap();
            let mut new = old.clone();
            new[key] = changed(key, value, rng);
            new
        }
        (_, Value::Array(items)) => {
            let mut items = items.clone();
            match rng.usize(..3) {
                0 if !items.is_empty() => drop(items.remove(rng.usize(..items.len()))),
                1 => rng.shuffle(&mut items),
                _ => items.push(json!(rng.usize(..=INPUTS))),
            }
            json!(items)
        }
        _ => match pick(json!([null, -1, -0.1, -5e-10, 5e-10, 8e-4, 0.25, 0.9, 1])).as_f64() {
            Some(step) => json!(old.as_f64().unwrap_or(0.0) + step),
            None => Value::Null,
        },
    }
}

#[test]
fn a_report_with_one_changed_field_is_refused_unless_it_is_still_true() {
    let sandbox = Sandbox::new();
    sandbox.write("t.bench", CIRCUIT);
    let (oracle, mut rng) = (Oracle::new(&sandbox), Rng::with_seed(24));
    let (mut refused, mut confirmed) = (0, 0);
    for options in [
        "",
        "--target 0.25",
        "--weights 0.5,0.25",
        "--objective sum --method mus",
    ] {
        let job = format!("t.bench {options} --json true.json --proofs proofs");
        sandbox.run(&job).success();
        let truth = sandbox.json("true.json");
        assert!(oracle.is_true(&truth), "{options}");
        for _ in 0..CHANGES_A_REPORT {
            let (mut report, at) = (truth.clone(), rng.usize(..results_in(&truth).len()));
            let (holder, key) = match rng.usize(..8) {
                0 | 1 => (&mut report, rng.choice(&REPORT_FIELDS[..8]).unwrap()),
                2 | 3 => (&mut report["results"][at], &"lower_bound"),
                _ => (
                    &mut report["results"][at],
                    rng.choice(&RESULT_FIELDS).unwrap(),
                ),
            };
            holder[key] = changed(key, &holder[key], &mut rng);
            let change = format!("{options}: {key} in {holder}");
            sandbox.write("changed.json", report.to_string());
            for basis in ["--optimality", "--proofs proofs"] {
                let outcome = sandbox.run(&format!("verify t.bench changed.json {basis} -j 1"));
                match outcome.get_output().status.code() {
                    Some(0) => confirmed += 1,
                    Some(1 | 3) => {
                        refused += 1;
                        continue;
                    }
                    code => panic!("{change}: {code:?}"),
                }
                assert!(oracle.is_true(&report), "{basis} confirms {change}");
            }
        }
    }
    assert!(refused > 400 && confirmed > 100, "{refused}, {confirmed}");
}

#[test]
fn each_field_of_a_report_is_checked_or_the_manual_says_that_it_is_not() {
    let sandbox = Sandbox::new();
    sandbox.script("caqe", "exit 1");
    sandbox.write("t.bench", CIRCUIT);
    sandbox
        .run("t.bench --solver caqe --halves --cross-check --proofs proofs --json report.json")
        .success();
    let report = sandbox.json("report.json");
    let unchecked = unchecked_by_the_manual();
    let objects = results_in(&report).into_iter().chain([report]);
    for key in objects.flat_map(|it| Vec::from_iter(it.as_object().unwrap().keys().cloned())) {
        let key = key.as_str();
        let is_checked = REPORT_FIELDS.contains(&key) || RESULT_FIELDS.contains(&key);
        assert!(is_checked != unchecked.contains(key), "{key}");
    }
}

#[test]
fn a_manifest_with_any_cell_changed_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .run("dump segments.pla --dont-cares use --outputs 0 --op or --format qdimacs,qcir,gcnf --out out --proofs")
        .success();
    let (rows, unchecked) = (sandbox.csv("out/manifest.csv"), unchecked_by_the_manual());
    let columns = Vec::from_iter(rows[0].as_object().unwrap().keys());
    let certify = |rows: &[Value]| {
        let mut csv = csv::Writer::from_path(sandbox.path("out/manifest.csv")).unwrap();
        csv.write_record(&columns).unwrap();
        for row in rows {
            let cells = columns.iter().map(|&column| row[column].as_str().unwrap());
            csv.write_record(cells).unwrap();
        }
        drop(csv);
        sandbox.run("certify out").get_output().status.code()
    };
    assert_eq!(certify(&rows), Some(0));
    for &column in columns
        .iter()
        .filter(|it| !unchecked.contains(it.as_str()) || **it == "proof")
    {
        for at in 0..rows.len() {
            let mut rows = rows.clone();
            rows[at][column] = json!(match rows[at][column].as_str().unwrap() {
                "true" => "false".into(),
                "false" => "true".into(),
                old => format!("{old}1"),
            });
            assert!(
                matches!(certify(&rows), Some(1 | 3)),
                "{column} in row {at}"
            );
        }
    }
}
