//! From a formula to clauses.
//!
//! A gate g = AND(x, y) has two directions: g → x ∧ y, and x ∧ y → g. Tseitin's encoding writes
//! both. Plaisted and Greenbaum's writes only those that the root needs, which leaves a QBF solver
//! free to set the gate false and makes the formula far easier for most of them.

use super::formula::{FALSE, Formula, TRUE, index, normalise};
use crate::sat::{Cnf, Literal};

pub struct Clausified {
    /// Satisfiable for just those values of the formula's variables that make the root true.
    pub cnf: Cnf,
    /// The gate behind each variable that was added, in order.
    pub gates: Vec<usize>,
}

/// Asserts `root`. The gates numbered below `two_sided_below` get both directions.
///
/// Unless `root` is a constant, each clause has a gate's variable, so none is all-universal.
pub fn clausify(formula: &Formula, root: Literal, two_sided_below: usize) -> Clausified {
    let mut cnf = Cnf::with_variables(formula.variable_count());
    if root == TRUE || root == FALSE {
        if root == FALSE {
            cnf.add([]);
        }
        return Clausified {
            cnf,
            gates: Vec::new(),
        };
    }
    let mut writer = Writer {
        formula,
        fanouts: formula.fanouts(root),
        needed: vec![[false; 2]; formula.end()],
        clauses: Cnf::default(),
    };
    writer.add(vec![root]);
    for gate in (formula.variable_count() + 1..formula.end()).rev() {
        let [positive, negative] = writer.needed[gate];
        let two_sided = gate < two_sided_below && (positive || negative);
        let operands = if positive || negative {
            writer.conjuncts(gate)
        } else {
            continue;
        };
        let literal = gate as Literal;
        if positive || two_sided {
            for &operand in &operands {
                // A disjunction that only this gate reads becomes the clause itself.
                let inline = !negative
                    && !two_sided
                    && index(operand) >= two_sided_below
                    && writer.is_private(-operand);
                let mut clause = if inline {
                    negated(writer.conjuncts(index(operand)))
                } else {
                    vec![operand]
                };
                clause.push(-literal);
                writer.add(clause);
            }
        }
        if negative || two_sided {
            let mut clause = negated(operands);
            clause.push(literal);
            writer.add(clause);
        }
    }

    let mut numbers: Vec<Literal> = (0..formula.end() as Literal).collect();
    let gates: Vec<usize> = (formula.variable_count() + 1..formula.end())
        .filter(|&gate| writer.needed[gate] != [false; 2])
        .collect();
    for &gate in &gates {
        numbers[gate] = cnf.fresh();
    }
    // Reversed, each gate is defined before the gates that read it.
    let clauses: Vec<&[Literal]> = writer.clauses.clauses().collect();
    for clause in clauses.into_iter().rev() {
        cnf.add(
            clause
                .iter()
                .map(|&literal| literal.signum() * numbers[index(literal)]),
        );
    }
    Clausified { cnf, gates }
}

fn negated(mut literals: Vec<Literal>) -> Vec<Literal> {
    literals.iter_mut().for_each(|literal| *literal = -*literal);
    literals
}

struct Writer<'f> {
    formula: &'f Formula,
    fanouts: Vec<u32>,
    /// Whether each signal stands in a clause positively, and negatively.
    needed: Vec<[bool; 2]>,
    clauses: Cnf,
}

impl Writer<'_> {
    /// Whether `literal` is a conjunction that nothing else reads.
    fn is_private(&self, literal: Literal) -> bool {
        literal > self.formula.variable_count() as Literal && self.fanouts[index(literal)] == 1
    }

    fn conjuncts(&self, gate: usize) -> Vec<Literal> {
        let mut conjuncts = Vec::new();
        let mut stack = self.formula.operands(gate).to_vec();
        while let Some(operand) = stack.pop() {
            if self.is_private(operand) {
                stack.extend(self.formula.operands(index(operand)));
            } else {
                conjuncts.push(operand);
            }
        }
        normalise(&mut conjuncts);
        conjuncts
    }

    fn add(&mut self, mut clause: Vec<Literal>) {
        if normalise(&mut clause) {
            for &literal in &clause {
                self.needed[index(literal)][usize::from(literal < 0)] = true;
            }
            self.clauses.add(clause);
        }
    }
}
