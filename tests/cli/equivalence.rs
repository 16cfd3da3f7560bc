//! Proves two designs equivalent without any of our code: Yosys reads them, and ABC compares them.

use std::process::Command;

use crate::sandbox::Sandbox;
use crate::testing;

/// `clk2fflogic` makes clocks and asynchronous controls ordinary inputs, so that they count too.
/// What a design leaves undefined, initial values included, is 0.
const TO_AIGER: &str = "proc; flatten; tribuf -logic; memory_collect; memory_map; opt_clean; \
    setundef -zero -undriven -init; clk2fflogic; techmap; setundef -zero -init; aigmap; \
    opt_clean -purge; splitnets -ports; write_aiger -zinit -symbols";

/// With Yosys, and the ABC that it calls, on its `PATH`; `None`, and a skip, without them.
pub fn sandbox() -> Option<Sandbox> {
    testing::abc()?;
    let sandbox = Sandbox::with(&["yosys"])?;
    sandbox.copy_from("tests/designs");
    Some(sandbox)
}

/// All that the command prints, if it succeeds.
pub fn attempt(command: &mut Command) -> Result<String, String> {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    output.status.success().then(|| said.clone()).ok_or(said)
}

impl Sandbox {
    pub fn save_signer(&self) {
        self.write("signer.v", SIGNER);
        self.yosys("read_verilog signer.v; techmap; write_blif signer.blif");
    }

    #[track_caller]
    pub fn yosys(&self, script: &str) {
        // Its `abc` leaves a cache, which must not pass for a file of ours.
        let mut yosys = self.program("yosys");
        attempt(
            yosys
                .env("TMPDIR", self.path("."))
                .args(["-q", "-p", script]),
        )
        .unwrap();
    }

    pub fn abc(&self, script: &str) -> String {
        let mut command = self.program(testing::abc().unwrap());
        attempt(command.args(["-q", script])).unwrap_or_else(|said| said)
    }

    /// Saves as `name` the design that `reading`, a Yosys script that also chooses the top, leaves.
    pub fn save_for_proof(&self, reading: &str, name: &str) -> Result<String, String> {
        let script = format!("{reading}; {TO_AIGER} {name}");
        attempt(self.program("yosys").args(["-q", "-p", &script]))
    }

    /// ABC's verdict on two saved designs; `Err` with all that it said if it has none.
    pub fn proof(&self, one: &str, other: &str) -> Result<bool, String> {
        match self.abc(&format!("dsec -T 300 {one} {other}")) {
            said if said.contains("Networks are equivalent") => Ok(true),
            said if said.contains("NOT EQUIVALENT") => Ok(false),
            said => Err(said),
        }
    }

    /// Whether the designs that two Yosys scripts read behave alike for ever.
    #[track_caller]
    pub fn are_equivalent(&self, one: &str, other: &str) -> bool {
        self.save_for_proof(one, "one.aig").unwrap();
        self.save_for_proof(other, "other.aig").unwrap();
        self.proof("one.aig", "other.aig").unwrap()
    }
}

/// The Yosys command that reads a file.
pub fn reader(file: &str) -> String {
    match file.ends_with("blif") {
        true => format!("read_blif {file}"),
        false => format!("read_verilog -sv {file}"),
    }
}

/// Logic for the black box of `mailbox.v` that depends on every pin, each in its own way.
const SIGNER: &str = "module signer (input [3:0] data, input valid, output [1:0] digest);
    assign digest = {data[0] & ~data[1] | data[2], valid & (data[3] | ~data[0])};
endmodule";

/// Reads a version of the mailbox, with logic in the place of its black box.
pub fn mailbox(file: &str) -> String {
    let signer = if file.ends_with("blif") {
        "signer.blif"
    } else {
        "signer.v"
    };
    let (design, signer) = (reader(file), reader(signer));
    format!("{design}; delete =signer; {signer}; hierarchy -check -top mailbox")
}
