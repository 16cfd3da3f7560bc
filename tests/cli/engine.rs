//! The built-in engine on functions that are too wide to enumerate.

use serde_json::{Value, json};

use crate::generate;
use crate::sandbox::{Sandbox, fields, optima};

#[test]
fn the_engine_and_the_textbook_loop_agree_on_the_generated_families() {
    let sandbox = Sandbox::new();
    for name in generate::circuits(&sandbox, &[7, 8, 12]) {
        let [engine, plain] = ["builtin", "builtin-plain --output-timeout 0.5"]
            .map(|solver| sandbox.results(&format!("{name} --solver {solver}")));
        for (engine, plain) in engine.into_iter().zip(plain) {
            assert!(engine.get("reason").is_none(), "{name}: {engine}");
            let [low, cost, high] = [&plain["lower_bound"], &engine["cost"], &plain["cost"]]
                .map(|cost| cost.as_u64().unwrap_or(u64::MAX));
            assert!(low <= cost && cost <= high, "{name}: {engine} {plain}");
            if plain.get("reason").is_none() {
                assert_eq!(optima(&[engine]), optima(&[plain]), "{name}");
            }
        }
    }
}

#[test]
fn a_wide_gate_is_split_in_the_middle() {
    let sandbox = Sandbox::new();
    let inputs = Vec::from_iter((0..1000).map(|input| format!("x{input}")));
    let declared: String = inputs
        .iter()
        .map(|name| format!("INPUT({name})\n"))
        .collect();
    sandbox.write(
        "wide.bench",
        format!("{declared}OUTPUT(f)\nf = AND({})\n", inputs.join(", ")),
    );
    let result = &sandbox.results("wide.bench --solver builtin --op and")[0];
    let sizes = ["a", "b", "c"].map(|set| result[set].as_array().unwrap().len());
    assert_eq!(sizes, [500, 500, 0]);
}

/// The sums and carries of an adder. The wide ones hand their points on to each other.
fn adder(bits: usize) -> String {
    let mut text = String::from("INPUT(c0)\n");
    for bit in 0..bits {
        let next = bit + 1;
        text += &format!("INPUT(x{bit})\nINPUT(y{bit})\nOUTPUT(c{next})\n");
        text += &format!("g{bit} = AND(x{bit}, y{bit})\np{bit} = XOR(x{bit}, y{bit})\n");
        text += &format!("OUTPUT(s{bit})\ns{bit} = XOR(p{bit}, c{bit})\n");
        text += &format!("t{bit} = AND(p{bit}, c{bit})\nc{next} = XOR(g{bit}, t{bit})\n");
    }
    text
}

#[test]
fn results_in_passes_and_groups_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("adder.bench", adder(32));
    let run = |options: &str| sandbox.results(&format!("adder.bench --solver builtin {options}"));
    let whole = run("--jobs 2");
    assert!(whole.iter().all(|result| result.get("reason").is_none()));
    assert!(fields(&whole, &["status"]).contains(&vec![json!("optimal")]));
    let [one, three] = [1, 3].map(|jobs| run(&format!("--timeout 100 --jobs {jobs}")));
    let partitions = |results: &[Value]| fields(results, &["a", "b", "c", "queries"]);
    assert_eq!(partitions(&one), partitions(&three));
    assert_eq!(optima(&one), optima(&whole));
}

/// Simulation is compiled once for each instruction set, and the processor picks one.
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
#[test]
fn a_processor_without_vector_instructions_gives_the_same_results() {
    let Some(sandbox) = Sandbox::with(&["qemu-x86_64"]) else {
        return;
    };
    sandbox.write("adder.bench", adder(12));
    for arguments in [
        "adder.bench --solver builtin --objective sum --write out.aag",
        "synth segments.pla --effort 0.01 --out out.aag",
    ] {
        sandbox.run(arguments).success();
        let native = sandbox.read("out.aag");
        std::fs::remove_file(sandbox.path("out.aag")).unwrap();
        let mut emulated = sandbox.program(sandbox.path("bin/qemu-x86_64"));
        emulated.args(["-cpu", "qemu64", env!("CARGO_BIN_EXE_bidec-pipe")]);
        let outcome = emulated.args(arguments.split(' ')).output().unwrap();
        assert!(outcome.status.success(), "{outcome:?}");
        assert_eq!(sandbox.read("out.aag"), native);
    }
}
