//! Equation 9: ∀α,β ∃X,X',X''. [equation 2] ∨ ¬f_N ∨ ¬f_T.
//!
//! It is false exactly when a partition within the bound exists, and the refuting α and β are one.

use super::clausify::clausify;
use super::controls::Controls;
use super::dimacs::{Quantifier, Text, write_qdimacs};
use super::formula::{Formula, index};
use super::preset::{Form, Preset, Sidedness};
use super::qcir::write_qcir;
use super::relaxed::Relaxed;
use super::side::violation;
use crate::problem::Query;
use crate::sat::{Cnf, Literal};
use crate::system::budget::{Budget, Exhausted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QbfFormat {
    Qdimacs,
    Qcir,
    /// CQESTO takes a leading `forall` for a misspelt `free`, unless a `free` block comes first.
    QcirWithFreeBlock,
}

impl QbfFormat {
    /// QFUN tells the formats apart by this alone.
    pub fn extension(self) -> &'static str {
        match self {
            QbfFormat::Qdimacs => "qdimacs",
            QbfFormat::Qcir | QbfFormat::QcirWithFreeBlock => "qcir",
        }
    }
}

pub struct Instance {
    controls: Controls,
    form: Form,
    formula: Formula,
    root: Literal,
    two_sided_below: usize,
}

impl Instance {
    /// f_N also forbids putting the two inputs of any of `conflicts` on opposite sides, and
    /// breaking any of the `clauses` over the control variables.
    pub fn new(
        query: Query,
        preset: &Preset,
        conflicts: &[(usize, usize)],
        clauses: &[Vec<Literal>],
        budget: Budget,
    ) -> Result<Instance, Exhausted> {
        let Relaxed {
            mut formula,
            root,
            logic_end,
        } = Relaxed::new(query.specification, query.operator);
        let violated = violation(&mut formula, query, preset, conflicts, budget)?;
        let mut excuses = vec![root, violated];
        for clause in clauses {
            excuses.push(formula.and(clause.iter().map(|&control| -control)));
        }
        let excused = formula.or(excuses);
        Ok(Instance {
            controls: Controls::of(query.specification),
            form: preset.form,
            two_sided_below: match preset.side_constraints {
                Sidedness::OneSided => logic_end,
                Sidedness::TwoSided => formula.end(),
            },
            root: match preset.form {
                Form::Negated => excused,
                Form::ThreeLevel => -excused,
            },
            formula,
        })
    }

    /// The blocks of the control variables and of the copies of X.
    fn prefix(&self) -> Vec<(Quantifier, Vec<Literal>)> {
        let copies =
            self.controls.count() as Literal + 1..=self.formula.variable_count() as Literal;
        let quantifiers = match self.form {
            Form::Negated => [Quantifier::ForAll, Quantifier::Exists],
            Form::ThreeLevel => [Quantifier::Exists, Quantifier::ForAll],
        };
        vec![
            (quantifiers[0], self.controls.variables().collect()),
            (quantifiers[1], copies.collect()),
        ]
    }

    pub fn prenex_cnf(&self) -> (Vec<(Quantifier, Vec<Literal>)>, Cnf) {
        let clausified = clausify(&self.formula, self.root, self.two_sided_below);
        let mut prefix = self.prefix();
        let numbered = (self.formula.variable_count() as Literal + 1..).zip(clausified.gates);
        if self.form == Form::Negated {
            prefix[1].1.extend(numbered.map(|(variable, _)| variable));
        } else {
            // A gate over α and β alone can be decided before the universal block.
            let mut reads_copies = vec![false; self.formula.end()];
            for signal in self.controls.count() + 1..self.formula.end() {
                let operands = self.formula.operands(signal);
                reads_copies[signal] = operands.is_empty()
                    || operands.iter().any(|&operand| reads_copies[index(operand)]);
            }
            prefix.push((Quantifier::Exists, Vec::new()));
            for (variable, gate) in numbered {
                prefix[if reads_copies[gate] { 2 } else { 0 }]
                    .1
                    .push(variable);
            }
        }
        (prefix, clausified.cnf)
    }

    pub fn text(&self, format: QbfFormat, comments: &[String]) -> Text {
        match format {
            QbfFormat::Qdimacs => {
                let (prefix, cnf) = self.prenex_cnf();
                Text::written(cnf.variable_count(), |out| {
                    write_qdimacs(&prefix, &cnf, comments, out).map(|()| cnf.clause_count())
                })
            }
            QbfFormat::Qcir | QbfFormat::QcirWithFreeBlock => {
                Text::written(self.formula.variable_count(), |out| {
                    let free_block = format == QbfFormat::QcirWithFreeBlock;
                    write_qcir(
                        free_block,
                        &self.prefix(),
                        &self.formula,
                        self.root,
                        comments,
                        out,
                    )
                })
            }
        }
    }
}
