//! A prenex QDIMACS or QCIR file, line by line. It keeps the order, the numbers and the repeats
//! that a [`Qbf`](super::Qbf) drops, since a solver's bug may depend on them.

use std::fmt;

use indexmap::IndexSet;

use super::Prefix;
use crate::encode::Quantifier;
use crate::sat::Literal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Xor,
    Ite,
}

/// A gate of QCIR, or a clause of QDIMACS.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// `None` for a clause.
    pub gate: Option<Literal>,
    pub connective: Connective,
    pub literals: Vec<Literal>,
}

impl Line {
    pub fn clause(literals: Vec<Literal>) -> Line {
        Line {
            gate: None,
            connective: Connective::Or,
            literals,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Syntax {
    /// No variable or gate has a higher number.
    pub declared: Literal,
    /// The `free` block of QCIR.
    pub free: Option<Vec<Literal>>,
    pub prefix: Prefix,
    pub lines: Vec<Line>,
    /// `None` for QDIMACS.
    pub output: Option<Literal>,
}

impl Syntax {
    pub fn is_cnf(&self) -> bool {
        self.output.is_none()
    }

    /// A number that nothing has yet.
    pub fn fresh(&mut self) -> Literal {
        self.declared += 1;
        self.declared
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Literal>> {
        (self.free.iter_mut()).chain(self.prefix.iter_mut().map(|(_, block)| block))
    }

    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        self.lines.iter().flat_map(|line| &line.literals).copied()
    }

    pub fn gates(&self) -> impl Iterator<Item = Literal> {
        self.lines.iter().filter_map(|line| line.gate)
    }

    /// Those of the prefix from the outside in, and then those that QDIMACS leaves free.
    pub fn variables(&self) -> IndexSet<Literal> {
        let blocks = (self.free.iter()).chain(self.prefix.iter().map(|(_, block)| block));
        let used = self.literals().filter(|_| self.is_cnf()).map(Literal::abs);
        blocks.flatten().copied().chain(used).collect()
    }

    /// The number of variables that are quantified outside the innermost block.
    pub fn outer_variables(&self) -> usize {
        let outer_blocks = self.prefix.iter().rev().skip(1);
        outer_blocks.map(|(_, block)| block.len()).sum()
    }

    /// Gives each variable and gate its `image`, which is a literal for a variable to be negated.
    pub fn rename(&mut self, image: impl Fn(Literal) -> Literal) {
        let renamed = |it: &mut Literal| *it = it.signum() * image(it.abs());
        for line in &mut self.lines {
            line.literals
                .iter_mut()
                .chain(&mut line.gate)
                .for_each(renamed);
        }
        self.output.iter_mut().for_each(renamed);
        (self.blocks_mut().flatten()).for_each(|it| *it = image(*it).abs());
    }

    fn write_qdimacs(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "p cnf {} {}", self.declared, self.lines.len())?;
        let blocks = self
            .prefix
            .iter()
            .map(|(quantifier, block)| match quantifier {
                Quantifier::Exists => ("e ", block),
                Quantifier::ForAll => ("a ", block),
            });
        for (start, literals) in blocks.chain(self.lines.iter().map(|it| ("", &it.literals))) {
            out.write_str(start)?;
            literals.iter().try_for_each(|it| write!(out, "{it} "))?;
            writeln!(out, "0")?;
        }
        Ok(())
    }

    fn write_qcir(&self, output: Literal, out: &mut fmt::Formatter) -> fmt::Result {
        let list = |it: &[Literal]| Vec::from_iter(it.iter().map(Literal::to_string)).join(", ");
        writeln!(out, "#QCIR-G14 {}", self.declared)?;
        let blocks = self
            .prefix
            .iter()
            .map(|(quantifier, block)| match quantifier {
                Quantifier::Exists => ("exists", block),
                Quantifier::ForAll => ("forall", block),
            });
        for (keyword, block) in self.free.iter().map(|it| ("free", it)).chain(blocks) {
            writeln!(out, "{keyword}({})", list(block))?;
        }
        writeln!(out, "output({output})")?;
        for (gate, line) in self.gates().zip(&self.lines) {
            let keyword = match line.connective {
                Connective::And => "and",
                Connective::Or => "or",
                Connective::Xor => "xor",
                Connective::Ite => "ite",
            };
            writeln!(out, "{gate} = {keyword}({})", list(&line.literals))?;
        }
        Ok(())
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.output {
            Some(output) => self.write_qcir(output, out),
            None => self.write_qdimacs(out),
        }
    }
}
