//! Finds the top of a design, and a script with which Yosys elaborates it rightly.

use std::fs::File;
use std::io::BufReader;

use rustc_hash::FxHashSet;

use super::misreads::{self, Misread};
use super::outline::Outline;
use super::rewrite::x_constants;
use super::run::Yosys;
use super::script::{Values, WRAPPER};
use super::session::{Run, Session};
use super::sources::Source;
use super::syntax::{self, Node};
use super::{failure, rtlil, undefined_modules};
use crate::format::read::error::{Cause, Fault};
use crate::format::read::quote::Listed;
use crate::format::read::warning::Warnings;

impl Session<'_, '_> {
    /// Its script also lowers the design, which is all that most designs need.
    pub fn first_run(&mut self, warnings: &mut Warnings) -> Result<Run, Fault> {
        let verilog = &self.options.verilog;
        let leaves_top_open = self.sources.files.len() > 1 || !verilog.parameters.is_empty();
        if leaves_top_open && !self.script.has_top() {
            self.choose_top()?;
        } else if verilog.frees_undefined() {
            self.outline()?;
        }
        let mut run = self.in_either_dialect(Self::whole_script)?;
        let error = run.said.error.as_deref();
        if run.elaborated.is_empty() && error.is_some_and(|it| !failure::is_syntax_error(it)) {
            // The fault may lie in default parameters that nothing uses.
            match self.choose_top() {
                Ok(()) => {
                    self.script.deferred = true;
                    run = self.in_either_dialect(Self::whole_script)?;
                }
                Err(fault) if matches!(fault.cause, Cause::YosysTimeout(_)) => return Err(fault),
                Err(_) => {}
            }
        }
        if let Some(outline) = &self.outline {
            run.roots = outline.roots();
        }
        undefined_modules::check(&run.elaborated, self.library, self.sources, warnings)?;
        match (&run.said.error, &self.options.top) {
            (None, _) => Ok(run),
            (Some(error), Some(top)) if error.contains(&format!("{WRAPPER}/c:")) => {
                let known = Listed::new(run.roots.iter().map(|name| name.as_str().into()));
                let top = top.as_str().into();
                Err(Cause::UnknownTop { top, known }.into())
            }
            (Some(error), _) => Err(failure::explained(error, self.yosys, self.sources)),
        }
    }

    pub fn whole_script(&self) -> String {
        let lowering = self.script.lowering(self.yosys, Values::Binary);
        self.script.elaboration(self.yosys, self.sources) + &lowering
    }

    fn choose_top(&mut self) -> Result<(), Fault> {
        let top = self.outline()?.roots().pop();
        if !self.script.has_top() {
            let parameters = &self.options.verilog.parameters;
            (self.script).set_top(self.yosys, &top.ok_or(Cause::NoModule)?, parameters)?;
        }
        Ok(())
    }

    /// It also adds to the sources each file that Yosys would find for a missing module.
    fn outline(&mut self) -> Result<&Outline, Fault> {
        let yosys = self.yosys;
        let command = |number| {
            let file = syntax_trees(yosys, number);
            format!("tee -o {file} read_verilog -defer -dump_ast1")
        };
        // The outline so far, and the number of files that it is of.
        let mut partial = None;
        while self.outline.is_none() {
            let run = self.in_either_dialect(|it| it.script.reading(it.sources, command))?;
            if let Some(error) = run.said.error {
                // The design may not need that module. If it does, its elaboration will fail.
                let (outline, files) =
                    partial.ok_or_else(|| failure::explained(&error, yosys, self.sources))?;
                self.sources.files.truncate(files);
                return Ok(self.outline.insert(outline));
            }
            let (mut outline, files) = (Outline::default(), self.sources.files.len());
            self.for_each_item(|item, file| outline.add(item, file.is_circuit, self.sources))?;
            for module in outline.undefined_modules() {
                if !self
                    .library
                    .is_some_and(|it| matches!(it.cell(module), Ok(Some(_))))
                {
                    self.sources.add_file_of(yosys, module)?;
                }
            }
            match self.sources.files.len() > files {
                true => partial = Some((outline, files)),
                false => self.outline = Some(outline),
            }
        }
        Ok(self.outline.get_or_insert_default())
    }

    /// Visits the syntax trees from which the outline was made.
    fn for_each_item(&self, mut visit: impl FnMut(Node<'_>, &Source<'_>)) -> Result<(), Cause> {
        for (number, file) in self.sources.files.iter().enumerate() {
            let dump = File::open(syntax_trees(self.yosys, number)).map(BufReader::new);
            let visited = dump.and_then(|it| syntax::for_each_item(it, |item| visit(item, file)));
            visited.map_err(Cause::YosysIo)?;
        }
        Ok(())
    }

    pub fn refuse_misreads(&mut self, run: &Run) -> Result<(), Fault> {
        if let Some(place) = x_constants::unmatchable_item_under_constant(&run.elaborated) {
            let (spot, cause) = (self.sources.spot_of(place), Cause::UnmatchableUnderConstant);
            return Err(Fault { spot, cause });
        }
        let modules = rtlil::statements(&run.elaborated).filter(|it| it.keyword() == "module");
        let files = modules.filter_map(|module| self.sources.spot(module.source_place()?)?.file);
        let mut others = FxHashSet::from_iter(files)
            .into_iter()
            .map(|file| self.sources.text_of(&file));
        let is_suspect = self
            .sources
            .files
            .iter()
            .any(|it| misreads::may_be_in(&it.text))
            || others.any(|text| text.is_some_and(|text| misreads::may_be_in(&text)));
        let version = is_suspect.then(|| self.yosys.version());
        let Some(version) = version.filter(|it| it.is_before(Misread::LAST_MENDED)) else {
            return Ok(());
        };
        self.outline()?;
        let mut search = misreads::Search::new(self.sources, &run.used);
        self.for_each_item(|item, _| search.add(item))?;
        let mut found = search.finish().into_iter();
        let Some((misread, spot)) = found.find(|(it, _)| version.is_before(it.mended_in())) else {
            return Ok(());
        };
        let cause = Cause::Misread {
            version: version.to_string(),
            advice: misread.advice(),
            mended_in: misread.mended_in(),
        };
        Err(Fault { spot, cause })
    }
}

fn syntax_trees(yosys: &Yosys, file: usize) -> String {
    yosys.path(&format!("bidec-pipe-{file}.ast"))
}
