//! The arguments of the commands that write instances: their form, their proofs and their credits.

use std::path::Path;
use std::time::Duration;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;

use super::lab_args::presets;
use super::values::{self, choice, distinct};
use super::{Failure, console};
use crate::external::InputFormat;
use crate::lab::ProofCounts;
use crate::lab::dump::{Dump, Dumped};
use crate::lab::submission::Credits;
use crate::report::text::counted;

#[derive(Args)]
pub struct Writing {
    /// The file formats
    #[arg(long, value_delimiter = ',', default_value = "qdimacs", value_parser = choice(&[("qdimacs", InputFormat::Qdimacs), ("qcir", InputFormat::Qcir), ("gcnf", InputFormat::Gcnf)]))]
    format: Vec<InputFormat>,
    /// The presets, by name or path
    #[arg(
        long,
        value_name = "PRESET",
        value_delimiter = ',',
        default_value = "paper"
    )]
    encoding: Vec<String>,
    /// Compress each instance
    #[arg(long)]
    gzip: bool,
    #[command(flatten)]
    attaching: Attaching,
}

impl Writing {
    pub fn dump<'a>(&self, folder: &'a Path) -> Result<Dump<'a>, Failure> {
        Ok(Dump {
            folder,
            formats: distinct(self.format.iter().copied()),
            presets: presets(&self.encoding)?,
            gzip: self.gzip,
            proof_timeout: self.attaching.timeout(),
        })
    }

    pub fn tell(
        &self,
        dumped: &Dumped,
        repeated_outputs: usize,
        folder: &Path,
    ) -> Result<(), Failure> {
        console::print(|out| {
            writeln!(
                out,
                "{} ({} KiB) written to {}",
                counted(dumped.written, "instance"),
                dumped.bytes.div_ceil(1024),
                folder.display()
            )?;
            if repeated_outputs + dumped.repeated_formulas > 0 {
                writeln!(
                    out,
                    "dropped as duplicates: {} and {}",
                    counted(repeated_outputs, "output"),
                    counted(dumped.repeated_formulas, "formula")
                )?;
            }
            if dumped.earlier > 0 {
                let earlier = counted(dumped.earlier, "instance");
                writeln!(out, "the manifest also lists {earlier} from before")?;
            }
            Ok(())
        })?;
        self.attaching.tell(dumped.proofs)
    }
}

#[derive(Args)]
pub struct Attaching {
    /// Attach a proof of each expected answer, which certify checks with no solver
    #[arg(long)]
    proofs: bool,
    /// For one proof
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = values::seconds, requires = "proofs")]
    proof_timeout: Duration,
}

impl Attaching {
    /// `None` if no proofs are wanted.
    pub fn timeout(&self) -> Option<Duration> {
        self.proofs.then_some(self.proof_timeout)
    }

    pub fn tell(&self, ProofCounts { proved, unproved }: ProofCounts) -> Result<(), Failure> {
        if unproved > 0 {
            let instances = counted(unproved, "instance");
            console::warn(&format_args!(
                "there is no proof for {instances}; the manifest says why"
            ));
        }
        if self.proofs {
            console::print(|out| writeln!(out, "{} with a proof", counted(proved, "instance")))?;
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct Crediting {
    /// Who submits the instances, for their description
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    author: Option<String>,
    /// Their licence: a name such as CC0-1.0, or a file with its text
    #[arg(long, alias = "licence", value_name = "NAME|FILE", value_parser = NonEmptyStringValueParser::new())]
    license: Option<String>,
}

impl Crediting {
    pub fn credits(&self) -> Result<Credits, Failure> {
        Ok(Credits::new(
            self.author.as_deref(),
            self.license.as_deref(),
        )?)
    }
}
