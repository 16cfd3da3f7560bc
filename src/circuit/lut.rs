//! A look-up table (LUT) that stands for some gates of a circuit.

#[derive(Clone, Debug)]
pub struct Lut {
    /// The gate whose function it has.
    pub node: usize,
    /// Inputs of the circuit, and the nodes of earlier LUTs.
    pub leaves: Vec<usize>,
    /// The cubes of its function, and of the negation. Bit 2i of a cube stands for leaf i, and bit
    /// 2i + 1 for its negation.
    pub covers: [Vec<u16>; 2],
}

impl Lut {
    /// For each cube of one cover, the value that it asks of each leaf.
    pub fn rows(
        &self,
        is_negated: bool,
    ) -> impl Iterator<Item = impl Iterator<Item = Option<bool>>> {
        self.covers[usize::from(is_negated)].iter().map(|&cube| {
            let signs = (0..self.leaves.len()).map(move |leaf| cube >> (2 * leaf) & 3);
            signs.map(|signs| (signs != 0).then_some(signs == 1))
        })
    }
}
