//! Wrappers that give a real solver one fault each, for `fuzz` and `shrink`.

use crate::sandbox::Sandbox;

/// Drops the last literal of each clause that has more than 12.
pub const DROPS_A_LITERAL: &str = r#"
awk '/^-?[0-9]/ && NF > 13 { $(NF - 1) = "" } 1' "$1" > "$1.new"
exec bin/real --qdo "$1.new""#;

/// Negates the values of a certificate.
pub const NEGATES_VALUES: &str = r#"
bin/real --qdo "$1" | awk '$1 == "V" { $2 = -$2 } 1'"#;

/// Dies of a clause that has a literal twice.
pub const CRASHES_ON_REPEATS: &str = r#"
awk '/^-?[0-9]/ { for (i = 1; i < NF; i++) if (seen[NR, $i]++) exit 1 }' "$1" || kill -SEGV $$
exec bin/real --qdo "$1""#;

/// Never ends if a clause has more than 30 literals.
pub const HANGS_ON_LONG_CLAUSES: &str = r#"
awk '/^-?[0-9]/ && NF > 31 { exit 1 }' "$1" || exec sleep 1000
exec bin/real --qdo "$1""#;

/// With DepQBF as `bin/real` and as `depqbf`, and the script `wrapper` as `bin/faulty`.
pub fn with_fault(wrapper: &str) -> Option<Sandbox> {
    let sandbox = Sandbox::with(&["depqbf"])?;
    sandbox.link_program("depqbf", "real")?;
    sandbox.script("faulty", wrapper);
    Some(sandbox)
}

/// The exit code of `solver`, a program in `bin`, on `file`.
pub fn exit_code(sandbox: &Sandbox, solver: &str, file: &str) -> Option<i32> {
    let mut command = sandbox.program(sandbox.path("bin").join(solver));
    command.arg(file).output().unwrap().status.code()
}
