//! Whether a row of a manifest describes its instance.

use std::fs;
use std::path::Path;

use super::manifest::Row;
use super::provenance::{Provenance, Question, encoding_comment, origin_comment};
use super::{LabError, gzip};
use crate::encode::as_comment;
use crate::report::text::from_csv;
use crate::system::checksum::sha256;
use crate::verify::{Objection, require};

/// An instance as it lies on the disk.
pub struct InstanceFile {
    bytes: Vec<u8>,
    /// `None` if it is not packed.
    unpacked: Option<Vec<u8>>,
    pub origin: Provenance,
}

impl InstanceFile {
    pub fn read(path: &Path) -> Result<InstanceFile, LabError> {
        let bytes = fs::read(path).map_err(LabError::unreadable(path))?;
        InstanceFile::of(bytes, path)
    }

    /// The `bytes` are those of the file `path`.
    pub fn of(bytes: Vec<u8>, path: &Path) -> Result<InstanceFile, LabError> {
        let unpacked = gzip::unpacked(&bytes).map_err(LabError::unreadable(path))?;
        let origin = Provenance::of(unpacked.as_ref().unwrap_or(&bytes), path)?;
        Ok(InstanceFile {
            bytes,
            unpacked,
            origin,
        })
    }

    fn text(&self) -> &[u8] {
        self.unpacked.as_ref().unwrap_or(&self.bytes)
    }

    /// Holds each cell of `row` that the file alone can confirm against the file.
    pub fn check(&self, row: &Row) -> Result<(), Objection> {
        self.check_bytes(row)?;
        let differs = |what: &str| format!("the manifest gives it another {what} than it states");
        let Provenance { output, op, .. } = self.origin;
        require((row.output, &row.op) == (output, &op.to_string()), || {
            differs("output or operator")
        })?;
        let (question, has_encoding) = match self.origin.question {
            Question::Bound { objective, k, .. } => {
                let start = as_comment(&encoding_comment(from_csv(&row.encoding), ""));
                let has_encoding = self.comments().any(|line| line.starts_with(&start));
                ([objective.to_string(), k.to_string()], has_encoding)
            }
            Question::Seed(_) => (Default::default(), row.encoding.is_empty()),
        };
        require([&row.objective, &row.k] == question.each_ref(), || {
            differs("objective or k")
        })?;
        require(has_encoding, || differs("encoding"))?;
        let (circuit, name) = (from_csv(&row.circuit), from_csv(&row.name));
        let origin = as_comment(&origin_comment(circuit, output, name, op, row.support));
        require(self.comments().any(|line| line == origin), || {
            differs("circuit, name or support")
        })?;
        let dont_cares = if self.origin.dont_cares { "use" } else { "" };
        require(
            row.dont_cares == dont_cares && (self.origin.dont_cares || row.care.is_empty()),
            || differs("use of don't-cares"),
        )?;
        require(
            self.sizes() == Some((&row.format, row.variables, row.clauses)),
            || differs("format, or number of variables or clauses,"),
        )
    }

    /// The file may have been packed or unpacked since, so it is brought into the listed form.
    fn check_bytes(&self, row: &Row) -> Result<(), Objection> {
        let listed_size = |bytes: &[u8]| (sha256(bytes) == row.sha256).then_some(bytes.len());
        let size = listed_size(&self.bytes).or_else(|| match row.file.ends_with(".gz") {
            true => listed_size(&gzip::packed(self.text())),
            false => listed_size(self.text()),
        });
        require(size.is_some(), || {
            "its checksum is not that in the manifest".into()
        })?;
        require(size == Some(row.bytes), || {
            "its size is not that in the manifest".into()
        })
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        let lines = self.text().split(|&byte| byte == b'\n');
        lines.map(|line| str::from_utf8(line).unwrap_or_default())
    }

    fn comments(&self) -> impl Iterator<Item = &str> {
        let head = self.lines().take_while(|line| line.starts_with(['c', '#']));
        head.filter_map(|line| Some(line.split_once(' ')?.1))
    }

    /// The format, the variables, and the clauses or gates.
    fn sizes(&self) -> Option<(&str, usize, usize)> {
        if let Some(nodes) = self.lines().next()?.strip_prefix("#QCIR-G14 ") {
            let gates = self.lines().filter(|line| !line.starts_with('#'));
            let gates = gates.filter(|line| line.contains('=')).count();
            return Some((
                "qcir",
                nodes.parse::<usize>().ok()?.checked_sub(gates)?,
                gates,
            ));
        }
        let mut header = self
            .lines()
            .find_map(|line| line.strip_prefix("p "))?
            .split(' ');
        let format = match header.next()? {
            "cnf" => "qdimacs",
            other => other,
        };
        let mut number = || header.next()?.parse().ok();
        Some((format, number()?, number()?))
    }
}
