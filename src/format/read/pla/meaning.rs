//! What the rows of a PLA say under each `.type`: the outputs, and where they matter.

use super::cubes;
use crate::circuit::aig::{Aig, Lit};
use crate::circuit::care::Care;
use crate::format::read::error::{Cause, Fault};
use crate::format::read::gates::cube;
use crate::format::read::limits::Limit;

/// The symbols looked at to show that the outputs of a table leave nothing open. An output for which
/// they do not suffice keeps its care set as logic, which is as right and only slower.
const COVER_STEPS: usize = 1 << 29;

/// What `.type` says the output symbols mean.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// `f`: the ON-set alone.
    On,
    /// `fd`: `-` marks don't-cares.
    #[default]
    OnAndDontCare,
    /// `fr`: whatever is neither ON nor OFF is a don't-care.
    OnAndOff,
    /// `fdr`: so is, besides, what `-` marks.
    AllThree,
    /// `r`: the OFF-set alone.
    Off,
    /// `dr`: whatever is neither OFF nor a don't-care is ON.
    OffAndDontCare,
    /// `esop`: the rows are joined by XOR.
    ExclusiveSum,
}

impl Kind {
    pub fn marks_dont_cares(self) -> bool {
        matches!(
            self,
            Kind::OnAndDontCare | Kind::AllThree | Kind::OffAndDontCare
        )
    }

    /// Whether `0` means something else than `~`.
    pub fn lists_off(self) -> bool {
        self.lists_on_and_off() || matches!(self, Kind::Off | Kind::OffAndDontCare)
    }

    pub fn lists_on_and_off(self) -> bool {
        matches!(self, Kind::OnAndOff | Kind::AllThree)
    }
}

pub(super) struct Rows<'a> {
    pub kind: Kind,
    pub inputs: usize,
    pub outputs: usize,
    /// All rows end to end.
    pub symbols: &'a [u8],
    /// The line on which each row starts.
    pub lines: &'a [u32],
}

impl Rows<'_> {
    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.symbols.chunks(self.inputs + self.outputs)
    }

    /// For each output, the products of the rows whose symbol for it is `selected`.
    fn terms(
        &self,
        aig: &mut Aig,
        selected: impl Fn(usize, u8) -> bool,
    ) -> Result<Vec<Vec<Lit>>, Cause> {
        let inputs: Vec<Lit> = (0..self.inputs).map(|i| aig.input(i)).collect();
        let mut terms = vec![Vec::new(); self.outputs];
        let mut connections = 0;
        for (left, right) in self.iter().map(|row| row.split_at(self.inputs)) {
            let outputs = (0..self.outputs).filter(|&output| selected(output, right[output]));
            let mut outputs = outputs.peekable();
            if outputs.peek().is_some() {
                let product = cube(aig, left, &inputs)?;
                for output in outputs {
                    terms[output].push(product);
                    connections += 1;
                }
                Limit::Connections.check(connections)?;
            }
        }
        Ok(terms)
    }

    /// The logic of the outputs: each is its ON-set.
    pub fn functions(&self) -> Result<(Aig, Vec<Lit>), Cause> {
        let selected: &[u8] = match self.kind {
            Kind::Off => b"0",
            Kind::OffAndDontCare => b"0-",
            _ => b"1",
        };
        let mut aig = Aig::new(self.inputs);
        let mut outputs = Vec::with_capacity(self.outputs);
        for terms in self.terms(&mut aig, |_, symbol| selected.contains(&symbol))? {
            let gates_a_term = if self.kind == Kind::ExclusiveSum {
                3
            } else {
                1
            };
            Limit::Nodes.check(aig.node_count() + gates_a_term * terms.len())?;
            outputs.push(match self.kind {
                Kind::ExclusiveSum => aig.xor_all(terms),
                Kind::Off | Kind::OffAndDontCare => !aig.or_all(terms),
                _ => aig.or_all(terms),
            });
        }
        Ok((aig, outputs))
    }

    /// `names` are those of the outputs.
    pub fn care(&self, names: &[String]) -> Result<Care, Fault> {
        let mut care = Care::everywhere(self.inputs, self.outputs);
        let mut narrow = |selected: &dyn Fn(usize, u8) -> bool, matters: &dyn Fn(usize) -> bool| {
            for (output, terms) in self.terms(&mut care.aig, selected)?.into_iter().enumerate() {
                Limit::Nodes.check(care.aig.node_count() + terms.len())?;
                let sum = care.aig.or_all(terms);
                care.narrow(output, sum.negate_if(!matters(output)));
            }
            Ok::<(), Cause>(())
        };
        if self.kind.lists_on_and_off() {
            self.check_consistent(names)?;
            let mut steps_left = COVER_STEPS;
            let has_gaps = (0..self.outputs).map(|output| !self.lists_all(output, &mut steps_left));
            let has_gaps: Vec<bool> = has_gaps.collect();
            let is_listed = |output: usize, symbol| has_gaps[output] && is_value(symbol);
            narrow(&is_listed, &|output| has_gaps[output])?;
        }
        if self.kind.marks_dont_cares() {
            narrow(&|_, symbol| symbol == b'-', &|_| false)?;
        }
        Ok(care)
    }

    fn lists_all(&self, output: usize, steps_left: &mut usize) -> bool {
        let listed = self
            .iter()
            .filter(|row| is_value(row[self.inputs + output]));
        let cubes = listed.map(|row| &row[..self.inputs]).collect();
        cubes::cover_everything(cubes, self.inputs, steps_left)
    }

    fn check_consistent(&self, names: &[String]) -> Result<(), Fault> {
        let rows: Vec<&[u8]> = self.iter().collect();
        let Some([earlier, later]) = cubes::contradiction(&rows, self.inputs) else {
            return Ok(());
        };
        let mut columns = rows[earlier].iter().zip(rows[later]);
        let bit = |(&x, &y): (&u8, &u8)| if x == b'1' || y == b'1' { '1' } else { '0' };
        let point: String = columns.by_ref().take(self.inputs).map(bit).collect();
        let output = columns.position(|(&x, &y)| is_value(x) && is_value(y) && x != y);
        let cause = Cause::OnAndOff {
            point,
            output: names[output.expect("the rows disagree")].as_str().into(),
            other_line: self.lines[earlier],
        };
        Err(cause.at(self.lines[later]))
    }
}

fn is_value(symbol: u8) -> bool {
    matches!(symbol, b'0' | b'1')
}
