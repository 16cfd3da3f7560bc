//! The Yosys script that turns a design into fine-grained cells without optimising it.

use std::fs;

use super::json::unescaped;
use super::library;
use super::paths::Paths;
use super::run::Yosys;
use crate::format::read::ReadOptions;
use crate::format::read::error::Cause;
use crate::format::read::hierarchy::source_module;

/// The design's text in the temporary folder.
pub(super) const COPY: &str = "bidec-pipe.v";
/// The module that instantiates the one that `--top` names.
pub(super) const WRAPPER: &str = "bidec_pipe_wrapper";

/// `opt_clean` drops only what nothing reads, and `keep` spares black boxes and library cells.
/// `proc` repeats a `case` statement's comparisons for every variable. Our hashing would merge them
/// anyway, and doing it first makes a processor's netlist ten times smaller.
const LOWERING: &str = "\
    setattr -mod -unset keep_hierarchy
    setattr -unset keep_hierarchy
    setattr -set keep 1 t:* t:$* %d
    proc -noopt
    design -save as_written
    opt_expr -keepdc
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
    techmap
    opt_clean
    delete t:$scopeinfo";

pub(super) struct Script {
    /// Where it lists the modules that nothing else in the file instantiates.
    pub roots: String,
    /// Where it lists the top and the modules under it.
    pub used: String,
    /// Where it counts the tri-state buffers, and then lists what `check` finds, and the wires.
    pub checks: String,
    /// Where it saves the result.
    pub netlist: String,
    folder: String,
    design: String,
    /// The commands between reading the design and choosing its top.
    before_top: String,
}

impl Script {
    /// Saves the files that the script reads.
    pub fn prepare(
        yosys: &Yosys,
        paths: &Paths<'_>,
        options: &ReadOptions,
    ) -> Result<Script, Cause> {
        // The copy is decoded and unpacked, and says that it lies in the source's folder.
        let copy = format!("`line 1 \"{}\" 0\n{}\n", paths.design, paths.text);
        let folder = paths.folder.trim_end_matches('/').to_owned();
        let mut before_top = String::new();
        if options.liberty.is_some() {
            let liberty = yosys.path(library::COPY);
            before_top += &format!("read_liberty -overwrite -lib -ignore_miss_dir {liberty}\n");
        }
        if let Some(top) = &options.top {
            // The name travels as an escaped identifier, which only a blank can end.
            if top.is_empty() || !top.chars().all(|c| c.is_ascii_graphic()) {
                return Err(Cause::syntax("a module's name after --top", top));
            }
            let wrapper = format!("module {WRAPPER}; \\{top} top(); endmodule\n");
            let wrapper = yosys.put("bidec-pipe-top.v", &wrapper)?;
            before_top += &format!(
                "read_verilog -nopp {wrapper}
                 hierarchy -check -libdir {folder} -top {WRAPPER}
                 delete {WRAPPER}
                "
            );
        }
        Ok(Script {
            roots: yosys.path("bidec-pipe.roots"),
            used: yosys.path("bidec-pipe.used"),
            checks: yosys.path("bidec-pipe.log"),
            netlist: yosys.path("bidec-pipe.json"),
            design: yosys.put(COPY, &copy)?,
            folder,
            before_top,
        })
    }

    /// `-nodpi` keeps a design from calling C functions. The lowering lets a constant overrule
    /// another driver of its net in silence, so the design is checked with each assignment a gate:
    /// an inverter, as `opt_clean` would remove a buffer. That drops what nothing reads, such as a
    /// loop variable that several `always` blocks share.
    pub fn text(&self, system_verilog: bool) -> String {
        let Script {
            roots,
            used,
            checks,
            netlist,
            folder,
            design,
            before_top,
        } = self;
        let dialect = if system_verilog { "-sv" } else { "" };
        format!(
            "verilog_defaults -push
             verilog_defaults -add -nodpi -nowb -I{folder} {dialect}
             read_verilog {design}
             tee -q -o {roots} ls * */c:* %M %d
             {before_top}
             hierarchy -libdir {folder}
             hierarchy -check -purge_lib -auto-top
             tee -q -o {used} ls
             verilog_defaults -pop
             {LOWERING}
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

/// The names in one of the script's lists of modules; none if it did not get that far.
pub(super) fn modules_in(list: &str) -> Vec<String> {
    let text = fs::read_to_string(list).unwrap_or_default();
    let names = text.lines().filter_map(|line| line.strip_prefix("  "));
    let sources = names.map(|name| source_module(name).unwrap_or(unescaped(name)));
    sources.map(String::from).collect()
}
