//! Circuits that a program puts together in memory.

use super::aig::{Aig, Lit};
use super::netlist::Circuit;
use super::signal::Signal;

/// Makes a combinational [`Circuit`] gate by gate.
///
/// Equal gates are merged and constants are folded. A mistake shows in [`Builder::finish`].
///
/// ```
/// use bidec_pipe::Builder;
///
/// let mut builder = Builder::new("half_adder", ["x", "y"]);
/// let [x, y] = [0, 1].map(|index| builder.input(index));
/// let (sum, carry) = (builder.xor(x, y), builder.and(x, y));
/// let circuit = builder.finish([("sum", sum), ("carry", carry)])?;
/// assert_eq!(circuit.evaluate(|_| true), [false, true]);
/// # Ok::<(), bidec_pipe::BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    name: String,
    input_names: Vec<String>,
    aig: Aig,
    first_mistake: Option<BuildError>,
}

/// Why a circuit could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// [`Builder::input`] got this index.
    #[error("the circuit has no input {0}")]
    NoSuchInput(usize),
    /// A signal of this node came from another builder or circuit.
    #[error("the circuit has no node {0}: the signal is from another one")]
    NoSuchNode(usize),
    /// A truth table has the wrong length.
    #[error("a truth table of {inputs} inputs has 2^{inputs} rows, but {rows} were given")]
    TableLength {
        /// The inputs of the table.
        inputs: usize,
        /// The rows that were given.
        rows: usize,
    },
}

impl Builder {
    /// A circuit called `name`, with these inputs.
    pub fn new(name: &str, inputs: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        let input_names: Vec<String> = inputs.into_iter().map(Into::into).collect();
        Builder {
            name: name.into(),
            aig: Aig::new(input_names.len()),
            input_names,
            first_mistake: None,
        }
    }

    /// The input of this index, counted from 0.
    pub fn input(&mut self, index: usize) -> Signal {
        Signal(if index < self.aig.input_count() {
            self.aig.input(index)
        } else {
            self.note(BuildError::NoSuchInput(index))
        })
    }

    /// x ∧ y
    pub fn and(&mut self, x: Signal, y: Signal) -> Signal {
        let [x, y] = [x, y].map(|signal| self.own(signal));
        Signal(self.aig.and(x, y))
    }

    /// x ∨ y
    pub fn or(&mut self, x: Signal, y: Signal) -> Signal {
        !self.and(!x, !y)
    }

    /// x ⊕ y
    pub fn xor(&mut self, x: Signal, y: Signal) -> Signal {
        let [x, y] = [x, y].map(|signal| self.own(signal));
        Signal(self.aig.xor(x, y))
    }

    /// The function of `inputs` that has these `rows`. Bit i of a row's index is `inputs[i]`.
    pub fn table(&mut self, inputs: &[Signal], rows: &[bool]) -> Signal {
        if !rows.len().is_power_of_two() || rows.len().ilog2() as usize != inputs.len() {
            let (inputs, rows) = (inputs.len(), rows.len());
            return Signal(self.note(BuildError::TableLength { inputs, rows }));
        }
        let selects: Vec<Lit> = inputs.iter().map(|&signal| self.own(signal)).collect();
        let values = rows.iter().copied().map(Lit::constant).collect();
        Signal(self.aig.select(values, &selects))
    }

    /// The circuit with these named outputs.
    ///
    /// # Errors
    ///
    /// The first mistake in any call to this builder.
    pub fn finish(
        mut self,
        outputs: impl IntoIterator<Item = (impl Into<String>, Signal)>,
    ) -> Result<Circuit, BuildError> {
        let outputs = outputs.into_iter();
        let outputs = outputs.map(|(name, signal)| (name.into(), self.own(signal)));
        let outputs = outputs.collect();
        match self.first_mistake {
            Some(mistake) => Err(mistake),
            None => Ok(Circuit::combinational(
                self.name,
                self.input_names.into(),
                self.aig,
                outputs,
            )),
        }
    }

    fn own(&mut self, signal: Signal) -> Lit {
        if signal.node() < self.aig.node_count() {
            signal.0
        } else {
            self.note(BuildError::NoSuchNode(signal.node()))
        }
    }

    /// Returns a stand-in for the signal, which no circuit will hold.
    fn note(&mut self, mistake: BuildError) -> Lit {
        self.first_mistake.get_or_insert(mistake);
        Lit::FALSE
    }
}

impl Circuit {
    /// The function with these `rows`, as the output `f` of the inputs `x0`, `x1` and so on.
    ///
    /// Bit i of a row's index is input i.
    ///
    /// # Errors
    ///
    /// If the number of rows is not a power of two.
    pub fn from_truth_table(rows: &[bool]) -> Result<Circuit, BuildError> {
        let count = rows.len().next_power_of_two().ilog2() as usize;
        let mut builder = Builder::new("table", (0..count).map(|index| format!("x{index}")));
        let inputs: Vec<Signal> = (0..count).map(|index| builder.input(index)).collect();
        let output = builder.table(&inputs, rows);
        builder.finish([("f", output)])
    }
}
