//! One Boolean function, cut loose from its circuit.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::aig::{Aig, Lit, evaluate, levels};

/// A single-output AIG in which the root reads every gate. Nodes are numbered as in [`Aig`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Function {
    inputs: usize,
    gates: Vec<[Lit; 2]>,
    root: Lit,
    /// On the same inputs, true where the value matters. Only the cone of an output has one, and
    /// logic that is made from it has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    care: Option<Box<Function>>,
}

impl Function {
    pub(super) fn from_parts(inputs: usize, gates: Vec<[Lit; 2]>, root: Lit) -> Function {
        Function {
            inputs,
            gates,
            root,
            care: None,
        }
    }

    /// This function, left open wherever `care` is false.
    pub fn with_care(self, care: Function) -> Function {
        assert_eq!(self.inputs, care.inputs);
        let care = Some(care.into());
        Function { care, ..self }
    }

    pub fn care(&self) -> Option<&Function> {
        self.care.as_deref()
    }

    /// The logic under `root`, over all the inputs of `aig`.
    pub fn of(aig: &Aig, root: Lit) -> Function {
        let (gates, image) = aig.logic_under([root]);
        Function::from_parts(aig.input_count(), gates, root.mapped(&image))
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    pub fn first_gate(&self) -> usize {
        1 + self.inputs
    }

    pub fn node_count(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    pub fn gates(&self) -> &[[Lit; 2]] {
        &self.gates
    }

    /// The fanins of a gate; `None` for an input or the constant.
    pub fn fanins(&self, node: usize) -> Option<[Lit; 2]> {
        Some(self.gates[node.checked_sub(self.first_gate())?])
    }

    pub fn root(&self) -> Lit {
        self.root
    }

    /// The SHA-256 of all that makes two functions equal.
    pub fn digest(&self) -> [u8; 32] {
        let literals = self.gates.as_flattened().iter().chain([&self.root]);
        let numbers = literals.map(|lit| 2 * lit.node() + usize::from(lit.is_negated()));
        let bytes = numbers
            .chain([self.inputs])
            .map(|number| (number as u32).to_le_bytes());
        let own = Sha256::digest(bytes.collect::<Vec<_>>().as_flattened()).into();
        self.care().map_or(own, |care| {
            Sha256::digest([&b"care"[..], &own, &care.digest()].concat()).into()
        })
    }

    /// The most gates on a path from an input to the root.
    pub fn depth(&self) -> usize {
        levels(self.inputs, &self.gates)[self.root.node()]
    }

    /// Builds a copy in `aig` that reads `input(i)` for input i, and returns its root.
    pub fn instantiate(&self, aig: &mut Aig, input: impl FnMut(usize) -> Lit) -> Lit {
        let mut image = Vec::with_capacity(self.node_count());
        image.push(Lit::FALSE);
        image.extend((0..self.inputs).map(input));
        for [x, y] in &self.gates {
            image.push(aig.and(x.mapped(&image), y.mapped(&image)));
        }
        self.root.mapped(&image)
    }

    /// The function of the inputs in `kept`, in that order, with all others fixed to 0.
    pub fn restricted_to(&self, kept: &[usize]) -> Function {
        let mut aig = Aig::with_capacity(kept.len(), self.gates.len());
        let mut image = vec![Lit::FALSE; self.inputs];
        for (position, &input) in kept.iter().enumerate() {
            image[input] = aig.input(position);
        }
        let root = self.instantiate(&mut aig, |input| image[input]);
        Function::of(&aig, root)
    }

    pub fn evaluate(&self, input: impl FnMut(usize) -> bool) -> bool {
        evaluate(self.inputs, &self.gates, input)(self.root)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    pub ands: usize,
    pub depth: usize,
}

impl Size {
    pub fn of(function: &Function) -> Size {
        Size {
            ands: function.gates().len(),
            depth: function.depth(),
        }
    }
}
