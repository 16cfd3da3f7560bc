//! A folder to run the command in, cut off from the user's solvers and configuration.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{fs, thread};

use assert_cmd::assert::{Assert, OutputAssertExt};
use bidec_pipe::Circuit;
use serde_json::Value;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::testing;

/// f = s ? a : b, which as an OR or an AND shares `s` alone.
pub const MUX: &str = ".model mux\n.inputs s a b\n.outputs f\n.names s a b f\n11- 1\n0-1 1\n.end\n";

/// Limits that a real solver does not reach on a small circuit, even on a loaded machine.
pub const PATIENT: &str = "--query-timeout 100 --output-timeout 1000";

/// A BENCH file of a ripple-carry adder, with the buses `a`, `b` and `sum` and the output `carry`.
pub fn adder(bits: usize) -> String {
    let mut text = String::from("INPUT(c0)\n");
    for at in 0..bits {
        let next = at + 1;
        text += &format!(
            "INPUT(a[{at}])\nINPUT(b[{at}])\nOUTPUT(sum[{at}])\n\
             p{at} = XOR(a[{at}], b[{at}])\nsum[{at}] = XOR(p{at}, c{at})\n\
             g{at} = AND(a[{at}], b[{at}])\nt{at} = AND(p{at}, c{at})\nc{next} = OR(g{at}, t{at})\n"
        );
    }
    text + &format!("OUTPUT(carry)\ncarry = BUFF(c{bits})\n")
}

const VERSION: &str = r#"[ "$1" != --version ] || exec echo scripted"#;

/// Holds the examples and `mux.blif`. Its `bin` is the whole `PATH`, and its `tmp` is `TMPDIR`.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        let sandbox = Sandbox(TempDir::new().unwrap());
        for folder in ["bin", "tmp"] {
            fs::create_dir(sandbox.path(folder)).unwrap();
        }
        sandbox.copy_from("examples");
        sandbox.write("mux.blif", MUX);
        sandbox
    }

    /// Copies in the contents of a folder of the repository.
    pub fn copy_from(&self, folder: &str) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        copy_folder(&folder, self.0.path());
    }

    /// With these real programs on its `PATH`; `None`, and a skip, if one is not installed.
    pub fn with(programs: &[&str]) -> Option<Sandbox> {
        let sandbox = Sandbox::new();
        for name in programs {
            sandbox.link_program(name, name)?;
        }
        Some(sandbox)
    }

    /// Installs a shell script as the program `name`. Asked for a version, it only says `scripted`.
    pub fn script(&self, name: &str, body: &str) {
        let path = self.path("bin").join(name);
        // Written here, it could stay open in another test's forked child, and not be runnable.
        let text = format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{VERSION}\n{body}\n");
        self.write("script", text);
        Command::new("cp")
            .arg(self.path("script"))
            .arg(&path)
            .assert()
            .success();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Installs the real program `real` under the name `name`; `None`, and a skip, if it is absent.
    pub fn link_program(&self, real: &str, name: &str) -> Option<()> {
        symlink(testing::program(real)?, self.path("bin").join(name)).unwrap();
        Some(())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Links a file or folder of the outside test data into this one; `None` if it is absent.
    pub fn link_shared(&self, relative: &str) -> Option<()> {
        let target = testing::shared(relative)?.canonicalize().unwrap();
        symlink(&target, self.path(target.file_name().unwrap())).ok()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The rows of a CSV file, as objects of strings.
    pub fn csv(&self, name: &str) -> Vec<Value> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        let headers = reader.headers().unwrap().clone();
        let object =
            |row: csv::Result<csv::StringRecord>| headers.iter().zip(&row.unwrap()).collect();
        reader.records().map(object).collect()
    }

    /// The entry of `solver` in the summary of a comparison.
    pub fn standing(&self, folder: &str, solver: &str) -> Value {
        let summary = self.json(&format!("{folder}/summary.json"));
        let mut solvers = summary["solvers"].as_array().unwrap().iter();
        solvers.find(|it| it["name"] == solver).unwrap().clone()
    }

    /// How many of its runs are solved, unconfirmed, wrong and failed.
    pub fn tally(&self, folder: &str, solver: &str) -> [u64; 4] {
        let standing = self.standing(folder, solver);
        ["solved", "unconfirmed", "wrong", "failed"].map(|key| standing[key].as_u64().unwrap())
    }

    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Any program, to be run in this folder.
    pub fn program(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .current_dir(self.0.path())
            .env("HOME", self.0.path())
            .env("TMPDIR", self.path("tmp"))
            .env_remove("COLUMNS")
            .env_remove("XDG_CONFIG_HOME");
        command
    }

    /// `arguments` are split at blanks.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_bidec-pipe"));
        command
            .env("PATH", self.path("bin"))
            .args(arguments.split_whitespace());
        command
    }

    /// Also asserts that no temporary file is left.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Assert {
        let outcome = self.command(arguments).assert();
        assert_eq!(self.files_in("tmp"), [""; 0]);
        outcome
    }

    /// What a run that must succeed prints.
    #[track_caller]
    pub fn printed(&self, arguments: &str) -> String {
        String::from_utf8(self.run(arguments).success().get_output().stdout.clone()).unwrap()
    }

    /// The results of a run that must succeed.
    #[track_caller]
    pub fn results(&self, arguments: &str) -> Vec<Value> {
        let outcome = self.run(&format!("{arguments} --json -")).success();
        results_in(&serde_json::from_slice(&outcome.get_output().stdout).unwrap())
    }

    /// Asserts that the circuit of `arguments` has these `inputs`, and that its outputs are the bits
    /// of `expected` when its inputs are those of the argument, the first lowest. Returns the warnings.
    #[track_caller]
    pub fn assert_reads(
        &self,
        arguments: &str,
        inputs: &str,
        expected: impl Fn(usize) -> usize,
    ) -> String {
        let outcome = self.run(&format!(
            "{arguments} --solver builtin --op or --write read.blif"
        ));
        let warnings = String::from_utf8(outcome.success().get_output().stderr.clone()).unwrap();
        let circuit = Circuit::read(self.path("read.blif")).unwrap();
        assert_eq!(circuit.input_names().join(" "), inputs, "{arguments}");
        for vector in 0..1 << circuit.input_names().len() {
            let outputs = circuit.evaluate(|input| vector >> input & 1 == 1);
            let outputs = outputs
                .iter()
                .rev()
                .fold(0, |word, &bit| 2 * word + usize::from(bit));
            assert_eq!(outputs, expected(vector), "{arguments} at {vector:b}");
        }
        let warnings = warnings.lines().filter(|line| !line.contains("read.blif"));
        warnings.map(|line| format!("{line}\n")).collect()
    }

    /// Whether the `yosys` on the `PATH` is older than version 0.`minor`.
    pub fn has_yosys_before(&self, minor: u32) -> bool {
        let said = self.program("yosys").arg("-V").output().unwrap().stdout;
        let said = String::from_utf8(said).unwrap();
        let own = said
            .strip_prefix("Yosys 0.")
            .and_then(|it| it.split([' ', '+']).next());
        own.is_some_and(|own| own.parse::<u32>().unwrap() < minor)
    }

    /// Asserts that the processes whose ids scripts have appended to `pids` have ended.
    pub fn assert_scripts_ended(&self) {
        for pid in self.read("pids").lines() {
            wait_until("a solver's process has ended", || {
                let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output();
                matches!(state.unwrap().stdout.trim_ascii(), [] | [b'Z', ..])
            });
        }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

pub fn checksum(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub fn results_in(report: &Value) -> Vec<Value> {
    report["results"].as_array().unwrap().clone()
}

/// Some fields of each object, to compare runs by.
pub fn fields(objects: &[Value], keys: &[&str]) -> Vec<Vec<Value>> {
    let pick = |object: &Value| keys.iter().map(|&key| object[key].clone()).collect();
    objects.iter().map(pick).collect()
}

pub fn optima(results: &[Value]) -> Vec<Vec<Value>> {
    fields(results, &["output", "op", "status", "support", "cost"])
}

/// The limit only keeps a broken test from hanging.
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(
            started.elapsed() < Duration::from_secs(120),
            "never: {what}"
        );
        thread::sleep(Duration::from_millis(5));
    }
}

pub fn signal(child: &Child, signal: libc::c_int) {
    // SAFETY: kill takes no pointers, and the child has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}
