//! A formula as a graph of AND gates of any width.

use crate::sat::Literal;

/// The constants, as literals that no variable can be.
pub const TRUE: Literal = Literal::MAX;
pub const FALSE: Literal = -TRUE;

/// Variables are numbered from 1 and gates after them. No gate reads a constant, or one signal twice.
pub struct Formula {
    variables: usize,
    /// Gate g reads `operands[starts[g]..starts[g + 1]]`.
    starts: Vec<usize>,
    operands: Vec<Literal>,
}

/// Sorts `literals` and drops repeats; false if one stands there with both signs.
pub fn normalise(literals: &mut Vec<Literal>) -> bool {
    literals.sort_unstable_by_key(|&literal| (literal.abs(), literal));
    literals.dedup();
    literals.windows(2).all(|pair| pair[0] != -pair[1])
}

pub fn index(literal: Literal) -> usize {
    literal.unsigned_abs() as usize
}

impl Formula {
    pub fn new(variables: usize) -> Formula {
        Formula {
            variables,
            starts: vec![0],
            operands: Vec::new(),
        }
    }

    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The number that the next gate will get.
    pub fn end(&self) -> usize {
        self.variables + self.starts.len()
    }

    /// Whether `literal` is neither a variable nor a constant.
    pub fn is_gate(&self, literal: Literal) -> bool {
        (self.variables + 1..self.end()).contains(&index(literal))
    }

    /// What `signal` reads; nothing if it is a variable.
    pub fn operands(&self, signal: usize) -> &[Literal] {
        match signal.checked_sub(self.variables + 1) {
            Some(gate) => &self.operands[self.starts[gate]..self.starts[gate + 1]],
            None => &[],
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        let mut operands: Vec<Literal> = operands
            .into_iter()
            .filter(|&operand| operand != TRUE)
            .collect();
        if operands.contains(&FALSE) || !normalise(&mut operands) {
            return FALSE;
        }
        match operands[..] {
            [] => TRUE,
            [only] => only,
            _ => {
                let gate = self.end() as Literal;
                self.operands.append(&mut operands);
                self.starts.push(self.operands.len());
                gate
            }
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Literal>) -> Literal {
        -self.and(operands.into_iter().map(|operand| -operand))
    }

    pub fn xor(&mut self, x: Literal, y: Literal) -> Literal {
        let (either, not_both) = (self.or([x, y]), self.or([-x, -y]));
        self.and([either, not_both])
    }

    /// How often each signal is read by `root` or the gates under it, the root counting once.
    pub fn fanouts(&self, root: Literal) -> Vec<u32> {
        let mut fanouts = vec![0; self.end()];
        fanouts[index(root)] = 1;
        for signal in (1..self.end()).rev() {
            if fanouts[signal] > 0 {
                self.operands(signal)
                    .iter()
                    .for_each(|&operand| fanouts[index(operand)] += 1);
            }
        }
        fanouts
    }
}
