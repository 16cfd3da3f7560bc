//! Reads the script's `checks` for a net with several drivers.

use super::json::unescaped;
use super::sources::Sources;
use crate::format::read::error::{Cause, Fault};

/// How many tri-state drivers the design has.
pub(super) fn tristate_count(checks: &str) -> usize {
    let mut counts = checks
        .lines()
        .filter_map(|line| line.strip_suffix(" objects."));
    counts.find_map(|count| count.parse().ok()).unwrap_or(0)
}

/// The first such net, at its declaration. Where drivers may be tri-state, there is none.
pub(super) fn first(checks: &str, sources: &Sources<'_>) -> Option<Fault> {
    (tristate_count(checks) == 0).then_some(())?;
    let (_, rest) = checks.split_once("multiple conflicting drivers for ")?;
    let (module, bit) = rest.lines().next()?.strip_suffix(':')?.split_once(".\\")?;
    let (wire, index) = bit.split_once(' ').unwrap_or((bit, ""));
    Some(Fault {
        spot: sources.spot_of(declaration(rest, module, wire)),
        cause: Cause::SeveralDrivers(format!("{wire}{index}").as_str().into()),
    })
}

/// The `src` attribute of a wire, which in Yosys's dump stands among the lines before it.
fn declaration<'a>(dump: &'a str, module: &str, wire: &str) -> Option<&'a str> {
    let declares = |line: &str, kind, name| {
        line.starts_with(kind) && line.rsplit(' ').next().map(unescaped) == Some(name)
    };
    let lines = dump.lines();
    let lines = lines.skip_while(|line| !declares(line, "module ", unescaped(module)));
    let before = lines.take_while(|line| !declares(line, "  wire ", wire));
    let places = before.filter_map(|line| line.strip_prefix("  attribute \\src \""));
    places.last()
}
