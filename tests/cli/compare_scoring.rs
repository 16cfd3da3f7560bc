//! What a comparison records and how it scores, so that it can be cited.

use std::fs;

use predicates::prelude::*;
use predicates::str::{contains, is_match};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, checksum, fields};

/// The pair of instances of a multiplexer under OR: k = 0 is true, and k = 1 is false.
const PAIR: &str = "compare mux.blif --op or --query-timeout 100";

#[test]
fn the_folder_and_the_page_say_what_ran_where() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf -1");
    sandbox
        .run(&format!("{PAIR} --solvers depqbf --out out"))
        .success();
    let setup = &sandbox.json("out/settings.json")["setups"][0];
    let build = checksum(&fs::read(sandbox.path("bin/depqbf")).unwrap());
    let solver = &setup["solvers"]["depqbf"][0];
    assert_eq!(
        (&solver["version"], &solver["sha256"]),
        (&json!("scripted"), &json!(build))
    );
    assert_eq!(sandbox.csv("out/results.csv")[0]["setup"], setup["id"]);
    let page = sandbox.read("out/report.html");
    let version = concat!("bidec-pipe ", env!("CARGO_PKG_VERSION"));
    for text in [
        version,
        &build,
        "--dep-man=simple",
        setup["machine"]["system"].as_str().unwrap(),
    ] {
        assert!(page.contains(text), "{text}");
    }

    sandbox.script("depqbf", "echo s cnf -1 # rebuilt");
    sandbox
        .run(&format!("{PAIR} --solvers depqbf --out out"))
        .code(1)
        .stderr(contains("another build of depqbf"));
    sandbox
        .run(&format!("{PAIR} --solvers depqbf --out other"))
        .success();
    sandbox
        .run("merge out other --out merged")
        .stderr(contains("different builds of depqbf"));
    assert_eq!(
        sandbox.read("merged/report.html").matches(version).count(),
        2
    );
}

#[test]
fn scores_follow_the_clock_and_can_be_read_by_group() {
    let sandbox = Sandbox::new();
    let job = format!("{PAIR} --solvers builtin --out out");
    sandbox.run(&job).success();
    let timed = |(line, [wall, cpu]): (&str, [f64; 2])| {
        let mut run: Value = serde_json::from_str(line).unwrap();
        (run["wall_seconds"], run["cpu_seconds"]) = (wall.into(), cpu.into());
        format!("{run}\n")
    };
    let runs = sandbox.read("out/results.jsonl");
    sandbox.write(
        "out/results.jsonl",
        runs.lines()
            .zip([[4.0, 1.0], [8.0, 101.0]])
            .map(timed)
            .collect::<String>(),
    );
    sandbox
        .run(&format!("{job} --by answer,circuit,support"))
        .success()
        .stdout(contains("2 instances (1 true, 1 false)"))
        .stdout(is_match(r"\nbuiltin +2 +2 +2 +0 +0 +6.0000 +1.00 +0 +1 +1 +0\n").unwrap())
        .stdout(is_match(r"\ntrue +1 +1 \(4.000\).*\nfalse +1 +1 \(8.000\)").unwrap())
        .stdout(is_match(r"\nmux +2 +2 \(6.000\)").unwrap())
        .stdout(is_match(r"\n2 to 3 +2 +2 \(6.000\)").unwrap());
    sandbox
        .run(&format!("{job} --clock cpu"))
        .success()
        .stdout(is_match(r"\nbuiltin +2 +1 +1 +0 +0 +100.5000 +1.00 +0 +1 +0 +0\n").unwrap());
    assert_eq!(
        json!(
            fields(
                &sandbox.csv("out/summary.csv"),
                &["by", "group", "solver", "solved", "par2_seconds"]
            )[0]
        ),
        json!(["answer", "true", "builtin", "1", "1.0"])
    );
}

#[test]
fn a_verdict_without_a_certificate_is_scored_as_a_verdict() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "echo s cnf 0; exit 20");
    sandbox
        .run(&format!("{PAIR} --solvers depqbf --out known"))
        .code(3)
        .stdout(
            contains("k0: depqbf/paper is wrong")
                .and(is_match(r"depqbf/paper +2 +1 +1 +1 ").unwrap()),
        );
    assert_eq!(
        json!(
            fields(
                &sandbox.csv("known/results.csv"),
                &["verdict", "certificate"]
            )[1]
        ),
        json!(["partition", ""])
    );

    sandbox.script("caqe", "echo s cnf 1; exit 10");
    sandbox
        .run(&format!(
            "{PAIR} -k 1 --solvers caqe,depqbf --out contested"
        ))
        .code(3)
        .stdout(contains("caqe/paper is wrong").and(is_match(r"depqbf/paper +1 +1 ").unwrap()));
}

#[test]
fn the_engine_settles_what_a_solver_alone_claims() {
    let sandbox = Sandbox::new();
    sandbox.script("no", "echo s cnf 0; exit 20");
    let job = "compare mux.blif -k 0,1 --solvers bin/no --out out";
    sandbox
        .run(job)
        .code(3)
        .stderr(contains("engine settles 6 instances"));
    // At k = 0 the multiplexer has no partition under any operator, and at k = 1 under each.
    assert_eq!(sandbox.tally("out", "no"), [3, 0, 3, 0]);
    sandbox.run(job).code(3).stderr(contains("settles").not());
}

#[cfg(target_os = "linux")]
#[test]
fn a_silent_failure_is_a_memory_out_if_the_memory_was_used() {
    let sandbox = Sandbox::new();
    let hog = r#"awk 'BEGIN { for (;;) kept[n++] = sprintf("%1000s", n) }' 2>/dev/null"#;
    for (case, (body, verdict)) in [
        (format!("{hog}; kill -SEGV $$"), "memout"),
        (format!("{hog}; echo s cnf -1"), "memout"),
        ("kill -SEGV $$".into(), "failed"),
    ]
    .into_iter()
    .enumerate()
    {
        sandbox.script("depqbf", &body);
        sandbox
            .run(&format!(
                "{PAIR} -k 1 --solvers depqbf --memory-limit 100 --out {case}"
            ))
            .success();
        assert_eq!(
            sandbox.csv(&format!("{case}/results.csv"))[0]["verdict"],
            verdict,
            "{body}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_cpu_limit_counts_every_process_and_no_sleep() {
    let sandbox = Sandbox::new();
    sandbox.script("spins", "echo $$ >> pids; (while :; do :; done) & wait");
    sandbox.script("sleeps", "sleep 1; echo s cnf 1; exit 10");
    let job = format!("{PAIR} -k 0 --solvers bin/spins,bin/sleeps --cpu-limit 0.5 --out out");
    sandbox
        .run(&job)
        .success()
        .stdout(contains("0.5 s of CPU time a run; scored by CPU time"));
    sandbox.assert_scripts_ended();
    assert_eq!(sandbox.tally("out", "sleeps"), [1, 0, 0, 0]);
    let spun = &sandbox.csv("out/results.csv")[1];
    let seconds: f64 = spun["cpu_seconds"].as_str().unwrap().parse().unwrap();
    assert!(
        spun["verdict"] == "timeout" && (0.45..10.0).contains(&seconds),
        "{spun}"
    );
}

#[test]
fn names_stay_text_in_the_page_the_plots_and_the_tables() {
    let sandbox = Sandbox::new();
    sandbox.script("yes", "echo s cnf 1; exit 10");
    sandbox.write("set/=<i>.qdimacs", crate::compare_files::TRUE);
    let solvers = r"<b>&_%\x=bin/yes,plain=bin/yes";
    sandbox
        .run(&format!(
            "compare set --solvers {solvers} --baseline plain --out out"
        ))
        .success();
    let files = sandbox.files_in("out");
    let scatter = files.iter().find(|name| name.starts_with("scatter-"));
    for file in ["report.html", "cactus.svg", scatter.unwrap()] {
        let text = sandbox.read(&format!("out/{file}"));
        assert!(
            text.contains("&lt;b&gt;&amp;_%") && !text.contains("<b>"),
            "{file}"
        );
    }
    let escaped = r"\textless{}b\textgreater{}\&\_\%\textbackslash{}x &";
    assert_eq!(sandbox.read("out/summary.tex").matches(escaped).count(), 2);
    assert_eq!(
        sandbox.csv("out/scores.csv")[0]["instance"],
        "'=<i>.qdimacs"
    );
}
