//! Declarations that ABC must read differently from a Verilog tool.
//!
//! ABC has no `` `ifdef ``, but it takes a `//` right after a name for a part of the name. So it
//! reads the rest of that line, which to others is a comment, and can be sent into one of its own.

use rustc_hash::FxHashSet;

use super::boxes::constant;
use super::buses::declaration;
use super::identifier::identifier;
use super::layout::Layout;
use crate::circuit::interface::BitRange;
use crate::format::write::names::Pool;

/// A bus with an index from here on is wide.
const INDEX_LIMIT: i64 = 128;

/// ABC aborts on a wide bus unless it has met a narrow one of that name.
pub(super) fn only_for_abc(layout: &Layout, pool: &mut Pool) -> String {
    let is_wide = |range: BitRange| range.most.max(range.least) >= INDEX_LIMIT;
    let buses = layout.ports.iter().chain(&layout.variables);
    let wide = buses.filter(|bus| bus.range.is_some_and(is_wide));
    let wide: Vec<String> = wide.map(|bus| identifier(&bus.name)).collect();
    if wide.is_empty() {
        return String::new();
    }
    format!(
        "  // ABC reads the next comment, and needs it for wide buses.\n  \
         wire {}//; wire [0:0] {}\n  ;\n",
        pool.claim("unused"),
        wide.join(", ")
    )
}

/// Parameters and `signed`, which a test bench may rely on and ABC cannot read.
pub(super) fn hidden_from_abc(
    layout: &Layout,
    parameters: &[(String, String)],
    pool: &mut Pool,
) -> String {
    let mut lines = Vec::new();
    for (name, value) in parameters {
        let (name, value) = (identifier(&pool.claim(name)), constant(value));
        lines.push(format!(
            "parameter {name} = {value}; // The logic is fixed at this value."
        ));
    }
    let variables: FxHashSet<&String> = layout.variables.iter().map(|v| &v.name).collect();
    for port in layout.ports.iter().filter(|port| port.signed) {
        let is_register = variables.contains(&port.name);
        lines.push(declaration(
            if is_register {
                "reg signed"
            } else {
                "wire signed"
            },
            port,
        ));
    }
    if lines.is_empty() {
        return String::new();
    }
    format!(
        "  wire {}//; /* ABC skips what follows.\n  ;\n  {}\n  // */\n",
        pool.claim("unused"),
        lines.join("\n  ")
    )
}
