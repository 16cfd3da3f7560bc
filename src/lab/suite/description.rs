//! The page that goes with a suite.

use std::io::{self, Write};

use super::{Member, Request, Suite};
use crate::lab::compare::SettingsFile;
use crate::lab::submission::{Hardness, PROBLEM, describe_encoding, describe_setup, write_block};
use crate::problem::Operator;
use crate::report::text::{Columns, counted};

const FILES: &str = "\
Every instance comes as QDIMACS 1.1 and as prenex QCIR-G14. Its comments give its origin, and the
input behind each variable of the outermost block. `manifest.csv` has a row for each file, with the
`expected` truth value and each solver's seconds. Where a partition exists, that answer rests on a
partition that was checked, or on two solvers. Where none does, it rests on the built-in solver of
bidec-pipe, or on two others.";

const DONT_CARES: &str = "\
Where the column `dont_cares` says `use`, f has don't-cares. The halves need to give it only where it
matters, and its inputs are a support from which none can be dropped.";

const PROOFS: &str = "\
`bidec-pipe certify . --circuit FOLDER` checks them with no solver, given the folder of the circuits.";

pub fn write(
    suite: &Suite,
    settings_file: &SettingsFile,
    request: &Request,
    out: &mut dyn Write,
) -> io::Result<()> {
    let [true_ones, false_ones] = suite.truth_counts();
    writeln!(
        out,
        "# Bi-decomposition of circuit outputs\n\n{}, {true_ones} true and {false_ones} false, written by {}.\n",
        counted(suite.members.len(), "instance"),
        crate::system::VERSION
    )?;
    request.credits.describe(out)?;
    writeln!(out, "{PROBLEM}")?;
    describe_encoding(&suite.preset, out)?;
    writeln!(out, "{FILES}")?;

    if suite
        .members
        .iter()
        .any(|member| !member.rows[0].dont_cares.is_empty())
    {
        writeln!(out, "\n{DONT_CARES}")?;
    }
    if let proved @ 1.. = suite.proof_counts().proved {
        writeln!(
            out,
            "\nThe column `proof` names a proof of that answer for {}.\n{PROOFS}",
            counted(proved, "instance")
        )?;
    }

    writeln!(out, "\n## Sources\n")?;
    let mut sources = Columns::new(["circuit", ">instances", "supports", "SHA-256 of its file"]);
    for circuit in &settings_file.settings.circuits {
        let own = || {
            suite
                .members
                .iter()
                .filter(|member| member.candidate.task.circuit == circuit.name)
        };
        let supports = || own().map(|member| member.rows[0].support);
        if let Some((least, most)) = supports().min().zip(supports().max()) {
            sources.row([
                circuit.name.clone(),
                own().count().to_string(),
                if least == most {
                    least.to_string()
                } else {
                    format!("{least} to {most}")
                },
                circuit.sha256.clone(),
            ]);
        }
    }
    write_block(&sources, out)?;

    writeln!(
        out,
        "## Hardness\n\nThe solvers had {} s for each instance, and are scored by {}. What all of them finished\nwithin {} s is left out. None finished the `open` instances. By their mean time, an unsolved run\ncounting as twice the limit, the other candidates fall into three equal classes.\n",
        settings_file.settings.time_limit(),
        request.clock,
        request.min_seconds
    )?;
    write_block(&hardness_table(suite), out)?;
    let mut solved = Columns::new(["solver", ">solved"]);
    for (position, label) in suite.solvers.iter().enumerate() {
        let by_it = suite
            .members
            .iter()
            .filter_map(|member| member.candidate.scores[position]?.seconds());
        solved.row([label.clone(), by_it.count().to_string()]);
    }
    write_block(&solved, out)?;

    writeln!(out, "## Set-up\n")?;
    if settings_file.setups.is_empty() {
        writeln!(
            out,
            "The comparison does not record its machine or its solvers' versions."
        )?;
    }
    (settings_file.setups.iter()).try_for_each(|setup| describe_setup(setup, out))
}

fn hardness_table(suite: &Suite) -> Columns {
    let mut table = Columns::new(["hardness", ">true", ">false", ">OR", ">AND", ">XOR"]);
    for hardness in Hardness::ALL {
        let count = |wanted: &dyn Fn(&Member) -> bool| {
            let members = suite.members.iter();
            members
                .filter(|member| member.hardness == hardness && wanted(member))
                .count()
                .to_string()
        };
        let truths =
            [true, false].map(|truth| count(&|member| member.rows[0].expected == Some(truth)));
        let operators =
            Operator::ALL.map(|operator| count(&|member| member.candidate.task.op == operator));
        table.row(
            [hardness.to_string()]
                .into_iter()
                .chain(truths)
                .chain(operators),
        );
    }
    table
}
