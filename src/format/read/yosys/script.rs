//! The Yosys scripts: they elaborate a design, and lower it to fine-grained cells unoptimised.
//!
//! Stored proofs are of the gates that come out, so a design that needs no repair must keep its script.

use std::fmt::Write;
use std::iter;

use super::options::Parameter;
use super::run::Yosys;
use super::sources::{Source, Sources};
use super::stubs;
use crate::format::read::error::Cause;
use crate::format::read::library::Library;

/// The module that instantiates the top, if that is chosen by name.
pub(super) const WRAPPER: &str = "bidec_pipe_wrapper";

/// The files that the scripts write.
#[derive(Clone, Copy, Debug)]
pub(super) enum Product {
    /// The modules that nothing instantiates.
    Roots,
    /// The top and the modules under it.
    Used,
    /// The elaborated design, in RTLIL.
    Elaborated,
    /// The count of tri-state buffers, and then what `check` finds, and the wires.
    Checks,
    /// The latches of each module, before any is dropped.
    Latches,
    Netlist,
}

impl Product {
    pub const ALL: [Product; 6] = [
        Product::Roots,
        Product::Used,
        Product::Elaborated,
        Product::Checks,
        Product::Latches,
        Product::Netlist,
    ];

    pub fn path(self, yosys: &Yosys) -> String {
        yosys.path(&format!("bidec-pipe.{self:?}"))
    }
}

/// A buffer of `z` becomes nothing, and any other a wire.
const RELEASE_MAP: &str = r#"(* techmap_celltype = "$_BUF_" *)
module release_map(input A, output Y);
  parameter _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0;
  generate if (!_TECHMAP_CONSTMSK_A_ || _TECHMAP_CONSTVAL_A_ !== 1'bz) assign Y = A; endgenerate
endmodule
"#;

/// The choices by which the scripts for one design differ.
#[derive(Default)]
pub(super) struct Script {
    /// Whether `.v` files are SystemVerilog too.
    pub system_verilog: bool,
    /// Whether a module is elaborated only with the parameters that an instance gives it.
    pub deferred: bool,
    /// The file of [`RELEASE_MAP`], if an assigned `z` is taken away.
    release_map: Option<String>,
    /// The file of the module [`WRAPPER`].
    wrapper: Option<String>,
    /// The commands that declare the library's cells, and later its black boxes.
    stubs: [String; 2],
}

impl Script {
    pub fn new(yosys: &Yosys, library: Option<&Library>) -> Result<Script, Cause> {
        let mut script = Script::default();
        if let Some(library) = library {
            let cells = yosys.put("bidec-pipe-cells.v", &stubs::verilog(library))?;
            let boxes = yosys.put("bidec-pipe.lib", &stubs::liberty(library))?;
            script.stubs = [
                format!("read_verilog -overwrite -lib {cells}"),
                format!("read_liberty -overwrite -lib {boxes}"),
            ];
        }
        Ok(script)
    }

    pub fn has_top(&self) -> bool {
        self.wrapper.is_some()
    }

    pub fn set_top(
        &mut self,
        yosys: &Yosys,
        top: &str,
        parameters: &[Parameter],
    ) -> Result<(), Cause> {
        // The name travels as an escaped identifier, which only a blank can end.
        if top.is_empty() || !top.chars().all(|c| c.is_ascii_graphic() && c != '`') {
            return Err(Cause::syntax("a module's name after --top", top));
        }
        let values = parameters
            .iter()
            .map(|it| format!(".\\{} ({})", it.name, it.literal));
        let values = match Vec::from_iter(values).join(", ") {
            values if values.is_empty() => values,
            values => format!("#({values})"),
        };
        let text = format!("module {WRAPPER}; \\{top} {values} top(); endmodule\n");
        self.wrapper = Some(yosys.put("bidec-pipe-top.v", &text)?);
        Ok(())
    }

    /// Yosys lets an assigned `z` overrule all else on its net, so later scripts take it away.
    pub fn release_z(&mut self, yosys: &Yosys) -> Result<(), Cause> {
        self.release_map = Some(yosys.put("bidec-pipe-release.v", RELEASE_MAP)?);
        Ok(())
    }

    /// `-nodpi` keeps a design from calling C functions.
    fn flags<'s>(&self, folders: impl Iterator<Item = &'s String>, is_sv: bool) -> String {
        let dialect = if is_sv || self.system_verilog {
            " -sv"
        } else {
            ""
        };
        let folders = String::from_iter(folders.map(|folder| format!(" -I{folder}")));
        format!("-nodpi -nowb{folders}{dialect}")
    }

    /// `command` starts the line that reads each file.
    pub fn reading(&self, sources: &Sources<'_>, command: impl Fn(usize) -> String) -> String {
        let mut text = String::from_iter(
            sources
                .macros
                .iter()
                .map(|it| format!("read_verilog {it}\n")),
        );
        for (number, file @ Source { copy, folder, .. }) in sources.files.iter().enumerate() {
            let folders = iter::once(folder).chain(&sources.include_folders);
            let flags = self.flags(folders, file.is_system_verilog());
            let _ = writeln!(text, "{} {flags} {copy}", command(number));
        }
        text
    }

    /// Leaves the top and the modules under it. Instances of undefined modules are saved with the
    /// rest, and then dropped.
    pub fn elaboration(&self, yosys: &Yosys, sources: &Sources<'_>) -> String {
        let [roots, used, elaborated] =
            [Product::Roots, Product::Used, Product::Elaborated].map(|it| it.path(yosys));
        let defer = if self.deferred { " -defer" } else { "" };
        let reading = self.reading(sources, |_| format!("read_verilog{defer}"));
        let is_sv = sources
            .files
            .iter()
            .any(|it| it.is_circuit && it.is_system_verilog());
        let flags = self.flags(sources.include_folders.iter(), is_sv);
        let folders = sources
            .module_folders
            .iter()
            .map(|it| format!(" -libdir {it}"));
        let (folders, [cells, boxes]) = (String::from_iter(folders), &self.stubs);
        let named_top = self.wrapper.as_ref().map_or(String::new(), |wrapper| {
            format!(
                "read_verilog {wrapper}
                 hierarchy{folders} -top {WRAPPER}
                 select -assert-none {WRAPPER}/c:* =* %C %d
                 delete {WRAPPER}"
            )
        });
        format!(
            "{reading}
             tee -q -o {roots} ls * */c:* %M %d
             {cells}
             verilog_defaults -push
             verilog_defaults -add {flags}
             {named_top}
             hierarchy{folders}
             hierarchy -auto-top
             {boxes}
             dump -o {elaborated} =*
             delete t:* t:$* %d =* %C %d
             hierarchy -check -purge_lib
             verilog_defaults -pop
             tee -q -o {used} ls
            "
        )
    }

    /// The commands that take away each `z` that `between` leaves as the driver of these `wires`.
    fn release(&self, wires: &str, between: &str) -> String {
        match &self.release_map {
            Some(map) => format!("insbuf {wires}\n{between}\ntechmap -map {map} t:$_BUF_"),
            None => between.into(),
        }
    }

    /// Saves the elaborated design for us to rewrite. Its asynchronous resets are found first, and
    /// its `z`s put to use, as an old Yosys prints them as `x`.
    pub fn export(&self, yosys: &Yosys) -> String {
        format!(
            "{}
             tribuf
             proc_clean
             proc_prune
             proc_init
             proc_arst
             write_rtlil {}
            ",
            self.release("", ""),
            Product::Elaborated.path(yosys)
        )
    }

    /// `opt_clean` drops only what nothing reads, and `keep` spares black boxes and library cells.
    /// `proc` repeats a `case` statement's comparisons for every variable. Our hashing would merge
    /// them anyway, and doing it first makes a processor's netlist ten times smaller.
    ///
    /// The lowering lets a constant overrule another driver of its net in silence, so the design is
    /// checked with each assignment a gate: an inverter, as `opt_clean` would remove a buffer. That
    /// drops what nothing reads, such as a loop variable that several `always` blocks share.
    pub fn lowering(&self, yosys: &Yosys, values: Values) -> String {
        let [netlist, checks, latches] =
            [Product::Netlist, Product::Checks, Product::Latches].map(|it| it.path(yosys));
        let (folding, mapping) = match values {
            Values::Binary => ("opt_expr -keepdc", "techmap"),
            // Even with `-keepdc`, some rules take x for a value. These cells are safe, and need it
            // for constant operands and the polarity of resets.
            Values::Ternary => (
                "opt_expr -keepdc t:$pow t:$mul t:$div t:$mod t:$not t:$logic_not t:$reduce_or t:$*ff*",
                "chtype -map $eqx $__unmapped; techmap; chtype -map $__unmapped $eqx",
            ),
        };
        let release = self.release("", "");
        let folding = self.release("i:* o:* %i", folding);
        format!(
            "setattr -mod -unset keep_hierarchy
             setattr -unset keep_hierarchy
             setattr -set keep 1 t:* t:$* %d
             proc -noopt
             dump -m -o {latches} t:$*latch*
             {release}
             design -save as_written
             {folding}
             chformal -remove
             delete t:$print
             setattr -set bidec_pipe_state 1 t:$*ff* t:$*latch* %u %x:+[Q] w:* %i
             opt_merge t:$eq t:$logic_not t:$reduce_or
             opt_clean
             flatten
             tribuf -logic
             memory_collect
             memory_map
             opt_clean
             {mapping}
             opt_clean
             delete t:$scopeinfo
             write_json {netlist}
             design -load as_written
             logger -nowarn .
             tribuf
             insbuf -buf $_NOT_ A Y
             opt_clean
             tee -q -o {checks} select -count t:$tribuf
             tee -q -a {checks} check
             tee -q -a {checks} dump -m w:* w:$* %d
            "
        )
    }
}

/// What a net of the lowered design can carry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    Binary,
    /// Also `x`. Such a netlist keeps its `$eqx` cells, which alone can tell it from 0 and 1.
    Ternary,
}
