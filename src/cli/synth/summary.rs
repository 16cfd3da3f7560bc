//! What a run of `synth` did, for `--json` and for the terminal.

use std::io::{self, Write};

use serde::Serialize;

use crate::circuit::care::DontCares;
use crate::circuit::function::Size;
use crate::cli::circuit_destination::CircuitDestination;
use crate::report::text::for_terminal;
use crate::synth::{CostModel, SynthOptions, SynthSize};

pub const SCHEMA: u32 = 1;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    Finished,
    Timeout,
    Interrupted,
}

#[derive(Serialize)]
pub struct Summary {
    pub schema: u32,
    #[serde(flatten)]
    pub options: SynthOptions,
    pub dont_cares: DontCares,
    pub before: SynthSize,
    pub decomposed: Option<Size>,
    pub after: SynthSize,
    pub ending: Ending,
    pub seconds: f64,
    pub warnings: Vec<String>,
}

pub fn change(model: CostModel, before: SynthSize, after: SynthSize) -> String {
    let unit = match model {
        CostModel::Aig => "ANDs",
        CostModel::Xag => "ANDs and XORs",
        CostModel::Lut4 | CostModel::Lut6 => "LUTs",
    };
    format!(
        "{} → {} {unit}, {} → {} levels",
        before.cost, after.cost, before.depth, after.depth
    )
}

impl Summary {
    pub fn tell(
        &self,
        file: CircuitDestination,
        has_care: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (file, change) = (
            file.to_string(),
            change(self.options.cost, self.before, self.after),
        );
        writeln!(out, "{}: {change}", for_terminal(&file))?;
        let scope = if has_care { " on its care set" } else { "" };
        let ending = match self.ending {
            Ending::Finished => "",
            Ending::Timeout => "; the time-out struck, so this is the best so far",
            Ending::Interrupted => "; interrupted, so this is the best so far",
        };
        writeln!(
            out,
            "proved equal to the input{scope}, in {:.1} s{ending}",
            self.seconds
        )
    }
}
