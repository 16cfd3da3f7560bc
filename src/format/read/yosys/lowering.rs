//! The runs of Yosys that take a design from its sources to a netlist of gates.
//!
//! One run is enough for most designs. More follow if Yosys stumbles over a module's default
//! parameters, lets a `z` overrule a net, or would be wrong about `x` or about resets.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::Path;

use rustc_hash::FxHashSet;

use super::json::{Bit, Netlist, unescaped};
use super::misreads::{self, Misread};
use super::outline::Outline;
use super::run::{Said, Yosys};
use super::script::{Product, Script, Values, WRAPPER};
use super::sources::{Source, Sources};
use super::syntax::{self, Node};
use super::{
    async_priority, conflict, failure, latches, rtlil, undefined_modules, x_constants, x_rules,
};
use crate::format::read::ReadOptions;
use crate::format::read::error::{Cause, Fault, Spot};
use crate::format::read::hierarchy::source_module;
use crate::format::read::library::Library;
use crate::format::read::limits::Limit;
use crate::format::read::quote::Listed;
use crate::format::read::source;
use crate::format::read::warning::{Oddity, Warnings};

/// Yosys warns of these, which are right and change nothing for us.
const ROUTINE: [&str; 5] = [
    "Replacing memory",
    "Replacing floating point parameter",
    "Complex async reset",
    "legacy hot comments",
    "Latch inferred",
];
/// Yosys warns so of each `z`.
const TRISTATE: &str = "limited support for tri-state";

pub(super) struct Lowered {
    pub netlist: Netlist,
    /// The text of [`Product::Checks`].
    pub checks: String,
}

/// A run on the sources, with what it wrote before it ended.
struct Run {
    said: Said,
    roots: Vec<String>,
    used: Vec<String>,
    elaborated: String,
}

pub(super) struct Lowering<'a, 's> {
    yosys: &'a Yosys,
    sources: &'a mut Sources<'s>,
    library: Option<&'a Library>,
    options: &'a ReadOptions,
    script: Script,
    outline: Option<Outline>,
}

impl<'a, 's> Lowering<'a, 's> {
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
        Ok(Lowering {
            yosys,
            sources,
            library,
            options,
            script,
            outline: None,
        })
    }

    pub fn finish(mut self, warnings: &mut Warnings) -> Result<Lowered, Fault> {
        let run = self.first_run(warnings)?;
        let mut lowered = self.lowered()?;
        self.refuse_misreads(&run)?;
        self.warn(&run, &lowered, warnings);
        let mut wires = lowered.netlist.top()?.1.netnames.values();
        if wires.any(|wire| wire.bits.contains(&Bit::Constant('z'))) {
            self.script.releases = true;
            self.run_to_end(&self.whole_script()?)?;
            lowered = self.lowered()?;
        }
        if x_constants::needs_rewriting(&run.elaborated) || self.misranks_controls(&run) {
            lowered = self.rewritten(&run, lowered, Values::Binary)?;
        }
        if self.options.verilog.frees_undefined() {
            let real = latches::latched_bits(lowered.netlist.top()?.1);
            lowered = self.rewritten(&run, lowered, Values::Ternary)?;
            latches::keep_only(lowered.netlist.top_mut()?, &real);
        }
        Ok(lowered)
    }

    fn first_run(&mut self, warnings: &mut Warnings) -> Result<Run, Fault> {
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

    fn whole_script(&self) -> Result<String, Cause> {
        let lowering = self.script.lowering(self.yosys, Values::Binary)?;
        Ok(self.script.elaboration(self.yosys, self.sources) + &lowering)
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
        while self.outline.is_none() {
            let run = self.in_either_dialect(|it| Ok(it.script.reading(it.sources, command)))?;
            if let Some(error) = run.said.error {
                return Err(failure::explained(&error, yosys, self.sources));
            }
            let mut outline = Outline::default();
            self.for_each_item(|item, file| outline.add(item, file.is_circuit, self.sources))?;
            let mut is_whole = true;
            for module in outline.undefined_modules() {
                let is_cell = self
                    .library
                    .is_some_and(|it| matches!(it.cell(module), Ok(Some(_))));
                is_whole &= is_cell || !self.sources.add_file_of(yosys, module)?;
            }
            self.outline = is_whole.then_some(outline);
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

    fn refuse_misreads(&mut self, run: &Run) -> Result<(), Fault> {
        if let Some(place) = x_constants::unmatchable_item_under_constant(&run.elaborated) {
            let (spot, cause) = (self.sources.spot_of(place), Cause::UnmatchableUnderConstant);
            return Err(Fault { spot, cause });
        }
        let modules = rtlil::statements(&run.elaborated).filter(|it| it.keyword() == "module");
        let files = modules.filter_map(|module| self.sources.spot(module.source_place()?)?.file);
        let mut others = FxHashSet::from_iter(files)
            .into_iter()
            .map(|file| source::text_of(Path::new(&*file)));
        let is_suspect = self
            .sources
            .files
            .iter()
            .any(|it| misreads::may_be_in(&it.text))
            || others.any(|text| text.is_ok_and(|text| misreads::may_be_in(&text)));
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

    /// SystemVerilog's keywords are names in older designs, and `.v` files are in either language.
    fn in_either_dialect(
        &mut self,
        script: impl Fn(&Self) -> Result<String, Cause>,
    ) -> Result<Run, Cause> {
        let first = self.run(&script(self)?)?;
        let all_are_sv = self.sources.files.iter().all(|it| it.is_system_verilog());
        if self.script.system_verilog || all_are_sv || first.said.error.is_none() {
            return Ok(first);
        }
        self.script.system_verilog = true;
        let second = self.run(&script(self)?)?;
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

    fn run_to_end(&self, script: &str) -> Result<Run, Fault> {
        let run = self.run(script)?;
        match &run.said.error {
            Some(error) => Err(failure::explained(error, self.yosys, self.sources)),
            None => Ok(run),
        }
    }

    fn open(&self, product: Product) -> Result<File, Cause> {
        let file = File::open(product.path(self.yosys)).map_err(Cause::YosysIo)?;
        let length = file.metadata().map_err(Cause::YosysIo)?.len();
        Limit::NetlistBytes.check(usize::try_from(length).unwrap_or(usize::MAX))?;
        Ok(file)
    }

    /// Empty if the run did not get that far.
    fn text_of(&self, product: Product) -> Result<String, Cause> {
        let mut bytes = Vec::new();
        match self.open(product) {
            Ok(mut file) => io::copy(&mut file, &mut bytes).map_err(Cause::YosysIo)?,
            Err(Cause::YosysIo(_)) => 0,
            Err(cause) => return Err(cause),
        };
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// The result of the last run.
    fn lowered(&self) -> Result<Lowered, Cause> {
        let json = serde_json::from_reader(BufReader::new(self.open(Product::Netlist)?));
        let mut netlist: Netlist = json.map_err(|error| Cause::YosysIo(error.into()))?;
        latches::fold_resets(netlist.top_mut()?);
        let checks = self.text_of(Product::Checks)?;
        Ok(Lowered { netlist, checks })
    }

    fn misranks_controls(&self, run: &Run) -> bool {
        async_priority::may_matter(&run.elaborated)
            && self.yosys.version().is_before(async_priority::MENDED_IN)
    }

    /// Lowers the design once more, with our corrections written into it.
    fn rewritten(&self, first: &Run, before: Lowered, values: Values) -> Result<Lowered, Fault> {
        let (yosys, script) = (self.yosys, &self.script);
        let export = script.elaboration(yosys, self.sources) + &script.export(yosys)?;
        let exported = self.run_to_end(&export)?.elaborated;
        let with_x = match (values, &self.outline) {
            (Values::Ternary, Some(it)) => Some(x_rules::rewritten(
                &exported,
                &it.casex_statements,
                self.sources,
            )),
            _ => x_constants::needs_rewriting(&first.elaborated)
                .then(|| x_constants::rewritten(&exported)),
        };
        let design = with_x.as_ref().unwrap_or(&exported);
        let ranked = self
            .misranks_controls(first)
            .then(|| async_priority::rewritten(design));
        let Some(design) = ranked.flatten().or(with_x) else {
            return Ok(before);
        };
        let file = yosys.put("bidec-pipe.il", &design)?;
        self.run_to_end(&format!(
            "read_rtlil {file}\n{}",
            script.lowering(yosys, values)?
        ))?;
        let after = self.lowered()?;
        let [had, has] = [&before, &after].map(|it| conflict::tristate_count(&it.checks));
        match self
            .z_warning(first)
            .filter(|_| has < had && prints_no_z(first))
        {
            Some(spot) => Err(Fault {
                spot,
                cause: Cause::LostTristate(yosys.version().to_string()),
            }),
            None => Ok(after),
        }
    }

    /// The place of the last `z` in the text.
    fn z_warning(&self, run: &Run) -> Option<Spot> {
        let warning = run.said.warnings.iter().rfind(|it| it.contains(TRISTATE))?;
        Some(self.sources.located(warning, "Warning: ").0)
    }

    fn warn(&self, run: &Run, Lowered { netlist, checks }: &Lowered, warnings: &mut Warnings) {
        let is_routine = |warning: &&String| ROUTINE.iter().any(|text| warning.contains(text));
        // Finding a line reads the whole text, and only the first few are shown.
        for warning in run.said.warnings.iter().filter(|w| !is_routine(w)).take(50) {
            let (spot, message) = self.sources.located(warning, "Warning: ");
            warnings.add_at(spot, Oddity::Yosys(message));
        }
        if let (None, Ok((top, _))) = (&self.options.top, netlist.top()) {
            for unused in run.roots.iter().filter(|root| !run.used.contains(root)) {
                let (unused, top) = (unused.as_str().into(), module_name(top).into());
                warnings.add_at(Spot::default(), Oddity::UnusedModel { unused, top });
            }
        }
        if !self.options.verilog.frees_undefined() {
            for place in x_constants::unmatchable_items(&run.elaborated) {
                warnings.add_at(self.sources.spot_of(place), Oddity::UnmatchableItem);
            }
        }
        // An old Yosys prints each z as x.
        let has_z = self.z_warning(run).is_some() || conflict::tristate_count(checks) > 0;
        let is_unasked = self.options.verilog.undefined.is_none();
        if is_unasked
            && netlist.has_x()
            && !(has_z && prints_no_z(run))
            && let Some(place) = x_constants::assigned_x(&run.elaborated)
        {
            warnings.add_at(self.sources.spot_of(place), Oddity::AssignedX);
        }
    }
}

/// The name in the source, whatever parameters the module got.
pub(super) fn module_name(name: &str) -> &str {
    source_module(name).unwrap_or(unescaped(name))
}

fn prints_no_z(run: &Run) -> bool {
    !rtlil::has_constant(&run.elaborated, &['z'])
}

fn syntax_trees(yosys: &Yosys, file: usize) -> String {
    yosys.path(&format!("bidec-pipe-{file}.ast"))
}
