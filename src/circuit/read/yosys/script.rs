//! The Yosys script that turns a design into fine-grained cells without optimising it.

use super::library;
use super::paths::Paths;
use super::run::Yosys;
use crate::circuit::read::ReadOptions;
use crate::circuit::read::error::Cause;

/// The module that instantiates the one that `--top` names.
pub(super) const WRAPPER: &str = "bidec_pipe_wrapper";

/// `opt_clean` drops only what nothing reads, and `keep` spares black boxes and library cells.
const LOWERING: &str = "\
    setattr -mod -unset keep_hierarchy
    setattr -unset keep_hierarchy
    proc
    chformal -remove
    delete t:$print
    flatten
    tribuf -logic
    memory_collect
    memory_map
    setattr -set bidec_pipe_state 1 t:$*ff* t:$*latch* %u %x:+[Q] w:* %i
    techmap
    setattr -set keep 1 t:* t:$* %d
    opt_clean
    delete t:$scopeinfo";

pub(super) struct Script {
    /// Where it lists the modules that nothing instantiates.
    pub roots: String,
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
            roots: yosys.path("bidec-pipe.txt"),
            netlist: yosys.path("bidec-pipe.json"),
            design: yosys.put("bidec-pipe.v", &copy)?,
            folder,
            before_top,
        })
    }

    /// `-nodpi` keeps a design from calling C functions.
    pub fn text(&self, system_verilog: bool) -> String {
        let Script {
            roots,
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
             hierarchy -check -purge_lib -libdir {folder} -auto-top
             verilog_defaults -pop
             {LOWERING}
             write_json {netlist}
            "
        )
    }
}
