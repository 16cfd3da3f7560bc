//! The page that goes with generated instances. It covers every family in the folder's manifest.

use std::fs;
use std::io::{self, Write};

use super::calibrated::Calibrated;
use super::families::{CONFLICTS, FAMILIES, Family};
use super::{Generator, scaling_plot};
use crate::lab::LabError;
use crate::lab::manifest::{self, Row};
use crate::lab::submission::{
    DESCRIPTION, PROBLEM, describe_encoding, describe_setup, write_block,
};
use crate::report::text::counted;
use crate::system::destination;

const HEADING: &str = "# Bi-decomposition of generated circuits\n";

const FILES: &str = "\
`manifest.csv` has a row for each file, with its `expected` truth value. The bound k is the least cost of
a partition, or one less. The comments of a file give its encoding, and the input behind each variable
of the outermost block. The circuits lie beside the formulas as AIGER, under their family, size and seed.
They are generated, and hold nothing of anyone's design.";

const FROM_THE_ENGINE: &str = "\
The built-in solver of bidec-pipe has proved each optimum.";

const FROM_EITHER: &str = "\
The built-in solver of bidec-pipe has confirmed this wherever it finished in time.";

/// Fails if a description or a licence would replace a file of the user's.
pub fn check_folder(generator: &Generator) -> Result<(), LabError> {
    let (folder, file) = (
        generator.dump.folder,
        generator.dump.folder.join(DESCRIPTION),
    );
    let earlier = fs::read(&file).ok();
    if (earlier.as_ref()).is_some_and(|text| !text.starts_with(HEADING.as_bytes())) {
        let cause = "this describes no generated instances, and is not overwritten";
        return Err(LabError::unusable(&file, cause));
    }
    generator.credits.check_folder(folder, earlier.is_some())
}

/// Writes the description and the licence, once the manifest is there.
pub fn write(generator: &Generator, calibrated: Option<&Calibrated>) -> Result<(), LabError> {
    let folder = generator.dump.folder;
    let rows = manifest::read(folder)?;
    generator.credits.write_licence(folder)?;
    Ok(destination::write(&folder.join(DESCRIPTION), |out| {
        describe_instances(generator, &rows, out)?;
        calibrated.map_or(Ok(()), |it| describe_hardness(it, out))
    })?)
}

fn describe_instances(generator: &Generator, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let [true_ones, false_ones] = [true, false].map(|truth| {
        rows.iter()
            .filter(|row| row.expected == Some(truth))
            .count()
    });
    let files = counted(rows.len(), "file");
    writeln!(
        out,
        "{HEADING}\n{files}, {true_ones} true and {false_ones} false.\n"
    )?;
    generator.credits.describe(out)?;
    writeln!(out, "{PROBLEM}")?;
    (generator.dump.presets.iter()).try_for_each(|preset| describe_encoding(preset, out))?;
    writeln!(out, "{FILES}\n")?;
    if let proved @ 1.. = manifest::proof_counts(rows.iter()).proved {
        let files = counted(proved, "file");
        writeln!(
            out,
            "The column `proof` names a proof of the answer for {files}.\n`bidec-pipe certify .` checks them with no solver.\n"
        )?;
    }
    writeln!(out, "{CONFLICTS}\n")?;
    for family in &FAMILIES {
        let members = rows.iter().filter_map(|row| Family::of_label(&row.circuit));
        let sizes = members.filter_map(|(own, size)| (own.name == family.name).then_some(size));
        if let Some((least, most)) = sizes.clone().min().zip(sizes.max()) {
            let (name, function, question) = (family.name, family.function, family.question());
            writeln!(out, "## The family `{name}`\n\nAt size N, f is {function}.")?;
            writeln!(
                out,
                "The operator and the objective are {question}. N goes from {least} to {most} here.\n"
            )?;
            match &family.argument {
                Some(argument) => writeln!(out, "{}\n{FROM_EITHER}\n", argument.text)?,
                None => writeln!(out, "{FROM_THE_ENGINE}\n")?,
            }
        }
    }
    Ok(())
}

fn describe_hardness(calibrated: &Calibrated, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "## Hardness\n\nThese are seconds of wall time, under a limit of {} s. After a solver failed, it was spared the larger\ninstances that others solved. The manifest has the same times, and calls an instance `open` if all failed.\n",
        calibrated.limit.as_secs_f64()
    )?;
    write_block(&calibrated.table(), out)?;
    writeln!(
        out,
        "![Time against size]({})\n\n## Set-up\n",
        scaling_plot::FILE
    )?;
    describe_setup(&calibrated.setup, out)
}
