//! Checking results from their proofs, each proof once.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::objection::{Objection, require};
use super::premises::Premises;
use super::{against_theorem, consistency, identity};
use crate::circuit::cone::{Cone, OutputCutter};
use crate::circuit::function::{Function, Size};
use crate::circuit::netlist::Circuit;
use crate::proof::checker::{self, Flaw, Theorem};
use crate::proof::producer::{Folder, export};
use crate::report::Decomposition;
use crate::system::budget::Budget;
use crate::system::destination::WriteError;

/// Reads and checks the proofs of one folder.
pub struct Auditor<'a> {
    folder: &'a Folder,
    export: Option<&'a Path>,
    /// For each proof.
    timeout: Duration,
    exported: AtomicUsize,
    export_error: OnceLock<WriteError>,
}

impl<'a> Auditor<'a> {
    pub fn new(folder: &'a Folder, export: Option<&'a Path>, timeout: Duration) -> Auditor<'a> {
        Auditor {
            folder,
            export,
            timeout,
            exported: AtomicUsize::new(0),
            export_error: OnceLock::new(),
        }
    }

    /// What the proof called `name` shows of `cone`.
    pub fn theorem(&self, name: &str, cone: &Function) -> Result<Theorem, Objection> {
        let bytes = self.folder.read(name);
        let bytes = bytes.map_err(|cause| {
            Objection::wrong(format!("its proof {name:?} cannot be read: {cause}"))
        })?;
        let theorem = match checker::check(cone, &bytes, Budget::of_time(self.timeout)) {
            Ok(theorem) => theorem,
            Err(Flaw::OutOfTime) => {
                return Err(Objection::Unchecked(format!(
                    "its proof {name:?} was not checked in time"
                )));
            }
            Err(flaw) => {
                return Err(Objection::wrong(format!(
                    "its proof {name:?} is refused: {flaw}"
                )));
            }
        };
        if let Some(folder) = self.export.filter(|_| self.export_error.get().is_none()) {
            match export(cone, name, &bytes, folder) {
                Ok(pairs) => drop(self.exported.fetch_add(pairs, Ordering::Relaxed)),
                Err(error) => drop(self.export_error.set(error)),
            }
        }
        Ok(theorem)
    }

    /// How many formulas were exported, if that was asked for.
    pub fn finish(self) -> Result<Option<usize>, WriteError> {
        let exported = self.export.map(|_| self.exported.into_inner());
        self.export_error.into_inner().map_or(Ok(exported), Err)
    }
}

/// The results of one report, against the proofs that they name.
pub struct Audit<'a> {
    pub auditor: &'a Auditor<'a>,
    pub circuit: &'a Circuit,
    pub cutter: OutputCutter<'a>,
    pub premises: Premises,
}

/// The last cone on which a proof was checked, and what came of it.
type Checked = Option<(Function, Result<Theorem, Objection>)>;

impl Audit<'_> {
    /// The objections to `results`, which all name the same proof, each with its position.
    pub fn objections(&self, results: &[&Decomposition]) -> Vec<(usize, Objection)> {
        let mut checked = None;
        let objection = |(position, result): (usize, &&Decomposition)| {
            Some((position, self.verify(result, &mut checked).err()?))
        };
        results.iter().enumerate().filter_map(objection).collect()
    }

    fn verify(&self, result: &Decomposition, checked: &mut Checked) -> Result<(), Objection> {
        identity::check_name(self.circuit, result.output, &result.name)?;
        identity::check_same_as(&self.cutter, result)?;
        if result.claims_nothing() && result.extras().proof.is_none() {
            let cone = result.cone.and_then(|_| self.cutter.cut(result.output));
            return cone.map_or(Ok(()), |cone| check_size(result, Size::of(&cone.function)));
        }
        let Some(proof) = &result.extras().proof else {
            consistency::check(
                self.circuit,
                &result.support,
                result,
                self.premises.objective,
            )?;
            let cause = result.extras().proof_missing.as_deref();
            return Err(Objection::Unproved(
                cause.unwrap_or("the run had no --proofs").into(),
            ));
        };
        let Cone { function, inputs } = self
            .cutter
            .cut(result.output)
            .ok_or_else(identity::no_such_output)?;
        let size = Size::of(&function);
        checked.take_if(|(last, _)| *last != function);
        let (_, theorem) = checked.get_or_insert_with(|| {
            let theorem = self.auditor.theorem(proof, &function);
            (function, theorem)
        });
        let theorem = theorem.as_ref().map_err(Clone::clone)?;
        against_theorem::follows(result, self.premises, theorem, self.circuit, &inputs)?;
        check_size(result, size)
    }
}

fn check_size(result: &Decomposition, size: Size) -> Result<(), Objection> {
    require(result.cone.is_none_or(|stated| stated == size), || {
        let Size { ands, depth } = size;
        format!("the size of its cone is wrong: it has {ands} ANDs and depth {depth}")
    })
}
