//! One Boolean function, cut loose from its circuit.

use std::ops::Deref;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::aig::{Aig, Lit};
use super::gate_list::GateList;

/// A single-output AIG in which the root reads every gate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Function {
    list: GateList,
    root: Lit,
    /// On the same inputs, true where the value matters. Only the cone of an output has one, and
    /// logic that is made from it has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    care: Option<Box<Function>>,
}

impl Deref for Function {
    type Target = GateList;

    fn deref(&self) -> &GateList {
        &self.list
    }
}

impl Function {
    pub(super) fn from_parts(list: GateList, root: Lit) -> Function {
        Function {
            list,
            root,
            care: None,
        }
    }

    /// This function, left open wherever `care` is false.
    pub fn with_care(self, care: Function) -> Function {
        assert_eq!(self.input_count(), care.input_count());
        let care = Some(care.into());
        Function { care, ..self }
    }

    pub fn care(&self) -> Option<&Function> {
        self.care.as_deref()
    }

    /// The logic under `root`, over all the inputs of `aig`.
    pub fn of(aig: &Aig, root: Lit) -> Function {
        let (list, image) = aig.logic_under([root]);
        Function::from_parts(list, root.mapped(&image))
    }

    pub fn root(&self) -> Lit {
        self.root
    }

    /// The SHA-256 of all that makes two functions equal.
    pub fn digest(&self) -> [u8; 32] {
        let literals = self.gates().as_flattened().iter().chain([&self.root]);
        let numbers = literals.map(|lit| 2 * lit.node() + usize::from(lit.is_negated()));
        let bytes = numbers
            .chain([self.input_count()])
            .map(|number| (number as u32).to_le_bytes());
        let own = Sha256::digest(bytes.collect::<Vec<_>>().as_flattened()).into();
        self.care().map_or(own, |care| {
            Sha256::digest([&b"care"[..], &own, &care.digest()].concat()).into()
        })
    }

    /// The most gates on a path from an input to the root.
    pub fn depth(&self) -> usize {
        self.levels()[self.root.node()] as usize
    }

    /// Builds a copy in `aig` that reads `input(i)` for input i, and returns its root.
    pub fn instantiate(&self, aig: &mut Aig, input: impl FnMut(usize) -> Lit) -> Lit {
        self.root.mapped(&aig.copy(self, input))
    }

    /// The function of the inputs in `kept`, in that order, with all others fixed to 0.
    pub fn restricted_to(&self, kept: &[usize]) -> Function {
        let mut aig = Aig::with_capacity(kept.len(), self.gates().len());
        let mut image = vec![Lit::FALSE; self.input_count()];
        for (position, &input) in kept.iter().enumerate() {
            image[input] = aig.input(position);
        }
        let root = self.instantiate(&mut aig, |input| image[input]);
        Function::of(&aig, root)
    }

    pub fn evaluate(&self, input: impl FnMut(usize) -> bool) -> bool {
        self.values(input)(self.root)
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
