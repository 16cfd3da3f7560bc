//! ABC as the peer of `synth`, and as the mapper that counts the LUTs of both.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fmt, fs};

use tempfile::TempDir;

use crate::circuit::netlist::Circuit;
use crate::lab::LabError;
use crate::system::budget::Budget;
use crate::system::destination::{WriteError, temporary_folder};
use crate::system::process::{self, Ending};

/// The ways in which ABC makes a table into gates. The smaller result is the start of its peers.
const TABLE_SCRIPTS: [&str; 2] = [
    "collapse; muxes; strash; dc2",
    "collapse; sop; fx; strash; dc2",
];
/// The time for one of those. `fx` takes hours on some tables.
const TABLE_TIME: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Deepsyn,
    Rewire,
}

impl fmt::Display for Peer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Peer::Deepsyn => "&deepsyn",
            Peer::Rewire => "rewire",
        })
    }
}

/// Its scripts name only files in a folder of its own, so no user's text gets into them.
pub struct Abc {
    program: PathBuf,
    folder: TempDir,
}

impl Abc {
    pub fn new(name: &Path) -> Result<Abc, LabError> {
        let program = which::which(name)
            .ok()
            .and_then(|it| std::path::absolute(it).ok());
        let cause = "this program is not installed; name ABC with --abc";
        Ok(Abc {
            program: program.ok_or_else(|| LabError::unusable(name, cause))?,
            folder: temporary_folder().map_err(WriteError::at(&std::env::temp_dir()))?,
        })
    }

    /// What `script` prints, once ABC has read `circuit` from a file with this `extension`.
    fn run(
        &self,
        circuit: &Circuit,
        extension: &str,
        script: &str,
        budget: Budget,
    ) -> Result<String, LabError> {
        let file = self.folder.path().join("in").with_extension(extension);
        circuit.write(&file).map_err(WriteError::at(&file))?;
        let comb = if circuit.latches.is_empty() {
            ""
        } else {
            "comb; "
        };
        let mut command = Command::new(&self.program);
        // With -s it reads no abc.rc, whose aliases could change a command.
        command.args(["-s", "-q", &format!("read in.{extension}; {comb}{script}")]);
        let finished = process::run(command.current_dir(&self.folder), None, budget);
        let finished = finished.map_err(|error| self.failure(script, &error.to_string()))?;
        Budget::UNLIMITED.check()?;
        match finished.ending {
            Ending::Exited(status) if status.code().is_none() => {
                Err(self.failure(script, &status.to_string()))
            }
            Ending::Exited(_) => {
                Ok(String::from_utf8_lossy(&[finished.stdout, finished.stderr].concat()).into())
            }
            _ => Err(self.failure(script, "it did not end in time")),
        }
    }

    fn failure(&self, script: &str, said: &str) -> LabError {
        let last = said.lines().rfind(|line| !line.trim().is_empty());
        let cause = format!(
            "`{script}` failed: {}",
            last.unwrap_or("it printed nothing")
        );
        LabError::unusable(&self.program, cause)
    }

    /// What `script` makes of `circuit`.
    fn rebuilt(
        &self,
        circuit: &Circuit,
        script: &str,
        budget: Budget,
    ) -> Result<Circuit, LabError> {
        let file = self.folder.path().join("out.aig");
        _ = fs::remove_file(&file);
        let said = self.run(circuit, "aig", &format!("{script}; write out.aig"), budget)?;
        Circuit::read(&file).map_err(|_| self.failure(script, &said))
    }

    /// `circuit` without latches and, if it was a table, in ABC's own gates.
    pub fn start(&self, circuit: &Circuit, is_table: bool) -> Result<Circuit, LabError> {
        let scripts = TABLE_SCRIPTS.into_iter().filter(|_| is_table);
        let starts = scripts.filter_map(|script| {
            self.rebuilt(circuit, script, Budget::of_time(TABLE_TIME))
                .ok()
        });
        match starts.min_by_key(|start| start.size().ands) {
            Some(start) => Ok(start),
            None => self.rebuilt(circuit, "strash", Budget::UNLIMITED),
        }
    }

    /// ABC looks at the clock only between its steps, and is left to overrun.
    pub fn optimised(
        &self,
        start: &Circuit,
        peer: Peer,
        seconds: u64,
    ) -> Result<Circuit, LabError> {
        let script = match peer {
            Peer::Deepsyn => format!("&get; &deepsyn -T {seconds}; &put"),
            Peer::Rewire => format!("rewire -I 0 -T {seconds}; strash"),
        };
        self.rebuilt(start, &script, Budget::UNLIMITED)
    }

    /// The LUTs of ABC's mapping of `circuit`.
    pub fn mapped_luts(&self, circuit: &Circuit, lut_inputs: usize) -> Result<usize, LabError> {
        self.nodes(
            circuit,
            "aig",
            &format!("dch; if -K {lut_inputs} -a; mfs2; print_stats"),
        )
    }

    /// The LUTs that `circuit` has in BLIF. As in its own mappings, ABC counts buffers too.
    pub fn written_luts(&self, circuit: &Circuit) -> Result<usize, LabError> {
        self.nodes(circuit, "blif", "print_stats")
    }

    fn nodes(&self, circuit: &Circuit, extension: &str, script: &str) -> Result<usize, LabError> {
        let said = self.run(circuit, extension, script, Budget::UNLIMITED)?;
        let count = said
            .rsplit_once(" nd =")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        count.ok_or_else(|| self.failure(script, &said))
    }
}
