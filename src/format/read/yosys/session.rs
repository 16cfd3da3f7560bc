//! The runs of Yosys on one design, and the files that they leave.

use std::fs::{self, File};
use std::io;

use super::failure;
use super::json::module_name;
use super::outline::Outline;
use super::run::{Said, Yosys};
use super::script::{Product, Script};
use super::sources::Sources;
use crate::format::read::ReadOptions;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::library::Library;
use crate::format::read::limits::Limit;

/// A run on the sources, with what it wrote before it ended.
pub(super) struct Run {
    pub said: Said,
    pub roots: Vec<String>,
    pub used: Vec<String>,
    pub elaborated: String,
}

pub(super) struct Session<'a, 's> {
    pub yosys: &'a Yosys,
    pub sources: &'a mut Sources<'s>,
    pub library: Option<&'a Library>,
    pub options: &'a ReadOptions,
    pub script: Script,
    pub outline: Option<Outline>,
}

impl<'a, 's> Session<'a, 's> {
    pub fn new(
        yosys: &'a Yosys,
        sources: &'a mut Sources<'s>,
        library: Option<&'a Library>,
        options: &'a ReadOptions,
    ) -> Result<Self, Cause> {
        let mut script = Script::new(yosys, library)?;
        if let Some(top) = &options.top {
            script.set_top(yosys, top, &options.verilog.parameters)?;
        }
        Ok(Session {
            yosys,
            sources,
            library,
            options,
            script,
            outline: None,
        })
    }

    /// SystemVerilog's keywords are names in older designs, and `.v` files are in either language.
    pub fn in_either_dialect(&mut self, script: impl Fn(&Self) -> String) -> Result<Run, Cause> {
        let first = self.run(&script(self))?;
        let all_are_sv = self.sources.files.iter().all(|it| it.is_system_verilog());
        if self.script.system_verilog || all_are_sv || first.said.error.is_none() {
            return Ok(first);
        }
        self.script.system_verilog = true;
        let second = self.run(&script(self))?;
        // The error of the dialect that came further is the one to mend.
        let progress = |run: &Run| match &run.said.error {
            Some(error) if failure::is_syntax_error(error) => {
                let file = self
                    .sources
                    .files
                    .iter()
                    .position(|it| error.contains(&it.alias));
                (0, file, self.sources.located(error, "ERROR: ").0.line)
            }
            Some(_) => (1, None, None),
            None => (2, None, None),
        };
        self.script.system_verilog = progress(&second) > progress(&first);
        Ok(if self.script.system_verilog {
            second
        } else {
            first
        })
    }

    fn run(&self, script: &str) -> Result<Run, Cause> {
        for product in Product::ALL {
            let _ = fs::remove_file(product.path(self.yosys));
        }
        let said = self.yosys.run(script)?;
        let modules = |list| {
            let text = self.text_of(list)?;
            let names = text.lines().filter_map(|line| line.strip_prefix("  "));
            Ok::<_, Cause>(names.map(|name| module_name(name).into()).collect())
        };
        Ok(Run {
            said,
            roots: modules(Product::Roots)?,
            used: modules(Product::Used)?,
            elaborated: self.text_of(Product::Elaborated)?,
        })
    }

    pub fn run_to_end(&self, script: &str) -> Result<Run, Fault> {
        let run = self.run(script)?;
        match &run.said.error {
            Some(error) => Err(failure::explained(error, self.yosys, self.sources)),
            None => Ok(run),
        }
    }

    pub fn open(&self, product: Product) -> Result<File, Cause> {
        let file = File::open(product.path(self.yosys)).map_err(Cause::YosysIo)?;
        let length = file.metadata().map_err(Cause::YosysIo)?.len();
        Limit::NetlistBytes.check(usize::try_from(length).unwrap_or(usize::MAX))?;
        Ok(file)
    }

    /// Empty if the run did not get that far.
    pub fn text_of(&self, product: Product) -> Result<String, Cause> {
        let mut bytes = Vec::new();
        match self.open(product) {
            Ok(mut file) => io::copy(&mut file, &mut bytes).map_err(Cause::YosysIo)?,
            Err(Cause::YosysIo(_)) => 0,
            Err(cause) => return Err(cause),
        };
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
