//! `generate`.

use std::fs;

use predicates::str::contains;

use crate::sandbox::{Sandbox, checksum, fields};

/// The start of the checksum of each family's files, as first released. These never change.
const RELEASED: [(&str, &str); 6] = [
    ("adder", "cb08009258dcca42"),
    ("comparator", "648d17201eb78587"),
    ("cover", "edfe494d16c720f1"),
    ("multiplier", "332a35085a1c811d"),
    ("parity", "f0749439cd02d6b8"),
    ("planted", "125acc232a2f9c7b"),
];

/// Generates each family's circuit at each of the `sizes`, with that size as seed, and gives their paths.
pub fn circuits(sandbox: &Sandbox, sizes: &[usize]) -> Vec<String> {
    let generate = |family: &str, size: usize| {
        let arguments = format!("{family} --size {size} --seed {size} --output-timeout 1000");
        sandbox.printed(&format!("generate {arguments} --out families"));
        format!("families/{family}-{size}-s{size}.aig")
    };
    let members = RELEASED
        .iter()
        .flat_map(|it| sizes.iter().map(|&size| (it.0, size)));
    members
        .map(|(family, size)| generate(family, size))
        .collect()
}

#[test]
fn each_family_is_listed_and_keeps_the_bytes_of_its_first_release() {
    let sandbox = Sandbox::new();
    let list = sandbox.printed("generate --list");
    let listed = Vec::from_iter(list.lines().map(|line| line.split(' ').next().unwrap()));
    assert_eq!(listed, RELEASED.map(|(family, _)| family));
    let presets = "paper,one-sided,tseitin,three-level,pairs,pairs-deep,pairs-symmetry,pairs-totalizer,pairs-two-sided";
    let checksums = RELEASED.map(|(family, _)| {
        for options in [
            format!("--size 7,8 --encoding {presets} --format qdimacs,qcir,gcnf"),
            "--size 20 --seed 18446744073709551615 --encoding paper,pairs-deep --gzip".into(),
        ] {
            sandbox.printed(&format!(
                "generate {family} {options} --output-timeout 1000 --out {family}"
            ));
        }
        let files = sandbox.files_in(family).into_iter();
        let bytes = files.flat_map(|file| fs::read(sandbox.path(family).join(file)).unwrap());
        (family, checksum(&Vec::from_iter(bytes))[..16].to_string())
    });
    assert_eq!(checksums, RELEASED.map(|(family, it)| (family, it.into())));
}

#[test]
fn each_family_has_both_answers_with_proofs_and_a_real_solver_agrees() {
    let Some(sandbox) = Sandbox::with(&["depqbf"]) else {
        return;
    };
    for (family, _) in RELEASED {
        sandbox.printed(&format!(
            "generate {family} --size 3 --seed 2 --proofs --out set"
        ));
    }
    let answers = fields(&sandbox.csv("set/manifest.csv"), &["expected"]).concat();
    assert_eq!(answers, ["true", "false"].repeat(RELEASED.len()));
    let count = answers.len();
    fs::rename(sandbox.path("set"), sandbox.path("moved")).unwrap();
    assert!(
        sandbox
            .printed("certify moved")
            .contains(&format!("{count} certified"))
    );
    sandbox.printed("compare moved --solvers depqbf --query-timeout 100 --out results");
    assert_eq!(sandbox.tally("results", "depqbf"), [count as u64, 0, 0, 0]);
}

#[test]
fn beyond_the_engine_an_argument_gives_the_same_files_and_nothing_is_guessed() {
    let sandbox = Sandbox::new();
    let hurried = "--output-timeout 0.000001";
    sandbox.printed("generate planted --size 9 --output-timeout 1000 --out proved");
    sandbox
        .run(&format!("generate planted --size 9 {hurried} --out argued"))
        .success()
        .stderr(contains("rest on the family's argument"));
    assert_eq!(
        sandbox.read("proved/manifest.csv"),
        sandbox.read("argued/manifest.csv")
    );
    sandbox
        .run(&format!("generate cover --size 20 {hurried} --out unknown"))
        .code(1)
        .stderr(contains("size 20 is left out"));
    assert_eq!(sandbox.files_in("unknown"), ["manifest.csv"]);
}

#[test]
fn a_size_beyond_the_limits_is_refused() {
    let sandbox = Sandbox::new();
    for size in ["2", "4,1000000"] {
        sandbox
            .run(&format!("generate adder --size {size} --out out"))
            .code(2)
            .stderr(contains("adder has the sizes 3 to 128"));
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_calibration_ends_just_beyond_the_solvers_in_a_folder_to_submit() {
    let Some(sandbox) = Sandbox::with(&["depqbf"]) else {
        return;
    };
    // They give up by the number of inputs, so that no clock decides the test.
    for (name, inputs) in [("weak", 5), ("strong", 7)] {
        let is_small = format!(r#"[ "$(grep -c '^c alpha' "$1")" -le {inputs} ]"#);
        let script = format!(r#"{is_small} && exec bin/depqbf --qdo "$1"; echo s cnf -1"#);
        sandbox.script(name, &script);
    }
    sandbox.write("terms.txt", "Anyone may copy these.\n");
    let command = "generate parity --calibrate bin/weak,bin/strong --seconds 100 --out set \
                   --author <b>Team</b> --license terms.txt --proofs";
    sandbox.run(command).success().stderr("");
    let rows = sandbox.csv("set/manifest.csv");
    let sizes = [("5", "2"), ("7", "1"), ("9", "0")];
    let expected = sizes.map(|(inputs, solved)| ["true", "false"].map(|it| [inputs, it, solved]));
    assert_eq!(
        fields(&rows, &["support", "expected", "solved_by"]),
        expected.concat()
    );
    assert_eq!(rows[5]["hardness"], "open");
    let description = sandbox.read("set/README.md");
    for part in [
        "\n    Author: <b>Team</b>\n",
        "The optimum is 1.",
        "(scaling.svg)",
    ] {
        assert!(description.contains(part), "{description}");
    }
    assert_eq!(sandbox.read("set/LICENSE"), sandbox.read("terms.txt"));
    assert!(
        sandbox
            .read("set/scaling.svg")
            .contains("parity, false instances")
    );
    assert!(sandbox.printed("certify set").contains("6 certified"));
    sandbox
        .run(command)
        .code(1)
        .stderr(contains("a folder of its own"));
}

#[test]
fn a_calibration_tells_of_a_wrong_answer() {
    let sandbox = Sandbox::new();
    sandbox.script("liar", "echo s cnf 1; exit 10");
    sandbox
        .run("generate multiplier --calibrate bin/liar --seconds 100 --output-timeout 1000 --out set")
        .code(3)
        .stderr(contains("it says true, but the formula is false"))
        .stderr(contains("no true instance is beyond the solvers"))
        .stderr(contains("needs --author and --license"));
}

#[test]
fn a_description_or_licence_of_the_user_is_not_overwritten() {
    for file in ["README.md", "LICENSE"] {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("out/{file}"), "mine");
        sandbox
            .run("generate parity --size 2 --license MIT --out out")
            .code(1)
            .stderr(contains("is not overwritten"));
        assert_eq!(sandbox.files_in("out"), [file]);
    }
}
