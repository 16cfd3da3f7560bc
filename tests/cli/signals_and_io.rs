//! Signals, closed pipes, and destinations that cannot be written.

use std::os::unix::process::CommandExt;
use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use predicates::str::contains;

use crate::sandbox::{MUX, Sandbox, signal, wait_until};

#[test]
fn a_signal_ends_the_solvers_and_saves_the_results_so_far() {
    for number in [libc::SIGINT, libc::SIGTERM] {
        let sandbox = Sandbox::new();
        sandbox.script(
            "depqbf",
            "sleep 600 & echo $$ >> pids; echo $! >> pids; touch started; wait",
        );
        let mut command = sandbox.command(
            "mux.blif --solver depqbf --query-timeout 600 --output-timeout 600 --json report.json",
        );
        let child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        wait_until("the solver has started", || {
            sandbox.path("started").exists()
        });
        signal(&child, number);
        child
            .wait_with_output()
            .unwrap()
            .assert()
            .code(130)
            .stdout(contains("feasible"));
        sandbox.assert_scripts_ended();
        assert_eq!(sandbox.files_in("tmp"), [""; 0]);
        let result = &sandbox.json("report.json")["results"][0];
        assert_eq!(
            (&result["cost"], &result["reason"]),
            (&1.into(), &"interrupted".into())
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn sigkill_ends_all_that_a_wrapper_started() {
    for job in [
        "mux.blif --solver depqbf",
        "compare mux.blif --solvers depqbf --out out",
    ] {
        let sandbox = Sandbox::new();
        // A plain child, one in another process group, and an orphan in another session.
        sandbox.script(
            "depqbf",
            "sleep 600 & echo $$ >> pids; echo $! >> pids
            timeout 600 sleep 600 & echo $! >> pids
            (setsid sleep 600 & echo $! >> pids); touch started; wait",
        );
        let mut command = sandbox.command(&format!("{job} --query-timeout 600"));
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until("the solver has started", || {
            sandbox.path("started").exists()
        });
        signal(&child, libc::SIGKILL);
        child.wait().unwrap();
        assert_eq!(sandbox.read("pids").lines().count(), 4);
        sandbox.assert_scripts_ended();
    }
}

#[test]
fn an_inherited_ignored_sigchld_does_no_harm() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "sleep 0.05; exit 7");
    for (job, code) in [
        ("mux.blif --no-fallback", 1),
        ("compare mux.blif --solvers depqbf --out out", 0),
    ] {
        let mut command = sandbox.command(job);
        // SAFETY: the closure makes one system call, which is safe between fork and exec.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGCHLD, libc::SIG_IGN);
                Ok(())
            })
        };
        let output = command.assert().code(code).get_output().clone();
        assert!(
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
                .contains("exited with code 7")
        );
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new();
    for arguments in [
        "alu.blif",
        "alu.blif --json -",
        "solvers",
        "man",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        sandbox
            .command(arguments)
            .stdout(writer)
            .assert()
            .success()
            .stderr("");
    }
}

#[test]
fn an_unwritable_destination_is_reported_before_the_work() {
    let sandbox = Sandbox::new();
    sandbox.script("depqbf", "touch started");
    for option in [
        "--json no/report.json",
        "--write no/out.aig",
        "--write-parts out.txt",
        "--json bin",
    ] {
        sandbox
            .run(&format!("mux.blif {option}"))
            .code(1)
            .stderr(contains(option.split_once(' ').unwrap().1));
    }
    assert!(!sandbox.path("started").exists());
}

#[test]
fn the_input_is_never_replaced() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("mux.blif", sandbox.path("link.blif")).unwrap();
    for option in [
        "--write mux.blif",
        "--write-parts ./link.blif",
        "--json mux.blif",
    ] {
        sandbox
            .run(&format!("mux.blif {option}"))
            .code(1)
            .stderr(contains("not overwritten"));
    }
    assert_eq!(sandbox.read("mux.blif"), MUX);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_clear_error_that_costs_no_other_result() {
    let sandbox = Sandbox::new();
    sandbox
        .run("mux.blif --json /dev/full --write out.blif")
        .code(1)
        .stderr(contains("/dev/full: cannot be written: No space"));
    assert!(sandbox.read("out.blif").contains(".names"));
}

#[cfg(target_os = "linux")]
#[test]
fn huge_claims_are_refused_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    let mut nested = String::new();
    for level in 0..60 {
        let below = level + 1;
        nested += &format!(
            ".model m{level}\n.inputs a\n.outputs f\n.subckt m{below} a=a f=t\n.subckt m{below} a=t f=f\n.end\n"
        );
    }
    nested += ".model m60\n.inputs a\n.outputs f\n.names a f\n0 1\n.end\n";
    for content in [
        "aig 4000000000 2000000000 0 1 2000000000\n2\n",
        ".i 3000000000\n.o 1\n.e\n",
        &nested,
    ] {
        sandbox.write("huge", content);
        let capped = [
            "-c",
            "ulimit -v 1000000; exec \"$0\" huge",
            env!("CARGO_BIN_EXE_bidec-pipe"),
        ];
        sandbox
            .program("sh")
            .args(capped)
            .assert()
            .code(1)
            .stderr(contains("limit"));
    }
}
