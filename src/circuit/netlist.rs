//! A circuit with named ports, seen with its latches and black boxes cut.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::aig::{Aig, Lit};
use super::black_box::BlackBox;
use super::care::{Care, DontCares, Undefined};
use super::function::Size;
use super::interface::Interface;
use super::latch::Latch;
use super::lut::Lut;
use super::warning::ReadWarning;
use crate::system::checksum::sha256;

/// A circuit, read in one of the [formats](crate::Format) or made with a [`Builder`](crate::Builder).
///
/// Latches and black boxes are cut. The inputs are the primary inputs, the latch outputs, the box
/// outputs and BLIF's declared clocks. The outputs are the primary outputs, AIGER's bad states,
/// the next states of the latches and the box inputs.
///
/// ```
/// use bidec_pipe::{Circuit, ReadOptions};
///
/// let text = b"INPUT(enable)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(enable, q)\n";
/// let circuit = Circuit::parse(text, "toggle.bench", &ReadOptions::default())?;
/// assert_eq!(circuit.input_names(), ["enable", "q"]);
/// assert_eq!(circuit.output_names(), ["q", "d"]);
/// # Ok::<(), bidec_pipe::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Circuit {
    pub(crate) name: String,
    aig: Aig,
    /// The look-up tables that its gates are mapped to, each after those that it reads.
    pub(crate) luts: Option<Vec<Lut>>,
    /// Shared with the halves of each result.
    input_names: Arc<[String]>,
    output_names: Vec<String>,
    outputs: Vec<Lit>,
    /// The outputs before any `set_output`: it tells which ones were the same net.
    pub(crate) original_outputs: Vec<Lit>,
    /// Inputs, then outputs, that an AIGER file left without a symbol.
    pub(crate) unnamed: FixedBitSet,
    /// Whether the file names no input, so that the reader made up all their names.
    pub(crate) inputs_are_unnamed: bool,
    pub(crate) interface: Interface,
    /// Those of a Verilog module, with the values at which it was read.
    pub(crate) parameters: Vec<(String, String)>,
    pub(crate) latches: Vec<Latch>,
    pub(crate) boxes: Vec<BlackBox>,
    /// These are the last inputs.
    pub(crate) declared_clock_count: usize,
    primary_input_count: usize,
    first_next_state: usize,
    pub(crate) bad_state_count: usize,
    pub(crate) properties: Properties,
    /// Whether other files or options, besides the file's bytes, decided what was read.
    pub(crate) rests_on_more: bool,
    /// The choice with which it was read, even if it has no don't-cares.
    pub(crate) dont_cares: DontCares,
    pub(crate) undefined: Undefined,
    care: Option<Arc<Care>>,
    /// The file of a circuit that narrowed the care sets.
    pub(crate) care_file: Option<String>,
    pub(crate) warnings: Vec<ReadWarning>,
}

/// The AIGER sections that are carried along but are not outputs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Properties {
    pub constraints: Vec<Property>,
    pub justice: Vec<Property>,
    pub fairness: Vec<Property>,
}

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub name: Option<String>,
    /// Exactly one, except for justice.
    pub literals: Vec<Lit>,
}

impl Properties {
    /// Each section with its letter in the symbol table, in file order.
    pub fn sections(&self) -> [(char, &[Property]); 3] {
        [
            ('c', &self.constraints),
            ('j', &self.justice),
            ('f', &self.fairness),
        ]
    }

    pub fn is_empty(&self) -> bool {
        self.sections().iter().all(|(_, list)| list.is_empty())
    }
}

impl Circuit {
    /// The primary inputs, then latch outputs, box outputs and declared clocks.
    pub fn input_names(&self) -> &[String] {
        &self.input_names
    }

    /// The primary outputs, then bad states, next states and box inputs. Names may repeat.
    pub fn output_names(&self) -> &[String] {
        &self.output_names
    }

    /// What the reader ignored or assumed.
    pub fn warnings(&self) -> &[ReadWarning] {
        &self.warnings
    }

    pub(crate) fn combinational(
        name: String,
        input_names: Arc<[String]>,
        aig: Aig,
        outputs: Vec<(String, Lit)>,
    ) -> Circuit {
        assert_eq!(input_names.len(), aig.input_count());
        let (output_names, outputs): (Vec<_>, Vec<_>) = outputs.into_iter().unzip();
        Circuit {
            name,
            primary_input_count: input_names.len(),
            first_next_state: outputs.len(),
            aig,
            luts: None,
            input_names,
            output_names,
            original_outputs: outputs.clone(),
            outputs,
            unnamed: FixedBitSet::new(),
            inputs_are_unnamed: false,
            interface: Interface::default(),
            parameters: Vec::new(),
            latches: Vec::new(),
            boxes: Vec::new(),
            declared_clock_count: 0,
            bad_state_count: 0,
            properties: Properties::default(),
            rests_on_more: false,
            dont_cares: DontCares::Ignore,
            undefined: Undefined::Zero,
            care: None,
            care_file: None,
            warnings: Vec::new(),
        }
    }

    /// Says what the last inputs and outputs of a combinational circuit stand for.
    pub(crate) fn cut_at(&mut self, latches: Vec<Latch>, boxes: Vec<BlackBox>, clocks: usize) {
        let pins = |side: fn(&BlackBox) -> usize| boxes.iter().map(side).sum::<usize>();
        self.primary_input_count -= latches.len() + pins(|b| b.outputs.len()) + clocks;
        self.first_next_state -= latches.len() + pins(|b| b.inputs.len());
        (self.latches, self.boxes, self.declared_clock_count) = (latches, boxes, clocks);
    }

    /// Reports and comparisons that were stored without declared clocks list only these inputs.
    pub(crate) fn inputs_before_clocks(&self) -> &[String] {
        &self.input_names[..self.input_names.len() - self.declared_clock_count]
    }

    /// Whether `stored` stands for the port `name` in a report or a manifest. Some that were stored
    /// have a name that Yosys made up from a file and a line, which is no longer used.
    pub(crate) fn is_stored_name(&self, stored: &str, name: &str) -> bool {
        let is_from_yosys = stored.contains(".$auto$liberty.cc:") || stored.contains("$func$");
        stored == name || self.rests_on_more && is_from_yosys
    }

    /// A checksum of the gates and outputs, where that of the file does not determine them.
    pub(crate) fn logic_checksum(&self) -> Option<String> {
        let logic = || serde_json::to_vec(&(self.aig.gates(), &self.outputs));
        self.rests_on_more
            .then(|| sha256(&logic().expect("numbers can be serialised")))
    }

    /// `None` unless don't-cares are in use and there are some.
    pub(crate) fn care(&self) -> Option<&Care> {
        self.care.as_deref()
    }

    /// A net stays one net when it is written, so it matters wherever any of its uses does.
    pub(crate) fn set_care(&mut self, mut care: Care) {
        let steering = self.latches.iter().flat_map(Latch::steering_signals);
        let exact = steering.map(|signal| ((&signal.name, signal.literal), Lit::TRUE));
        let mut by_net: FxHashMap<_, Lit> = exact.collect();
        let nets =
            || (self.output_names.iter()).zip(self.original_outputs.iter().copied().map(Some));
        for (net, &own) in nets().zip(&care.outputs) {
            let all = by_net.entry(net).or_insert(own);
            *all = care.aig.or(*all, own);
        }
        care.outputs = nets().map(|net| by_net[&net]).collect();
        self.dont_cares = DontCares::Use;
        self.care = (!care.is_everywhere()).then(|| care.into());
    }

    /// A checksum of the care sets, if there are any.
    pub(crate) fn care_checksum(&self) -> Option<String> {
        let logic = |care: &Care| serde_json::to_vec(&(care.aig.gates(), &care.outputs));
        Some(sha256(
            &logic(self.care()?).expect("numbers can be serialised"),
        ))
    }

    /// The model's name, or else the file's stem.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn shared_input_names(&self) -> Arc<[String]> {
        Arc::clone(&self.input_names)
    }

    pub(crate) fn aig(&self) -> &Aig {
        &self.aig
    }

    pub(crate) fn aig_mut(&mut self) -> &mut Aig {
        self.luts = None;
        &mut self.aig
    }

    pub(crate) fn output_literals(&self) -> &[Lit] {
        &self.outputs
    }

    /// Gives an output other logic for the same function.
    pub(crate) fn set_output(&mut self, index: usize, literal: Lit) {
        self.outputs[index] = literal;
    }

    /// The outputs, and then the literals of the properties.
    pub(crate) fn roots(&self) -> impl Iterator<Item = Lit> {
        let sections = self.properties.sections().into_iter();
        let properties = sections.flat_map(|(_, properties)| properties);
        let literals = properties.flat_map(|property| &property.literals);
        self.outputs.iter().chain(literals).copied()
    }

    /// That of the logic under the [`Circuit::roots`].
    pub(crate) fn size(&self) -> Size {
        let (reached, levels) = (self.aig.reachable(self.roots()), self.aig.levels());
        let gates = reached[self.aig.first_gate()..].iter();
        let depths = self.roots().map(|root| levels[root.node()]);
        Size {
            ands: gates.filter(|&&is_live| is_live).count(),
            depth: depths.max().unwrap_or(0) as usize,
        }
    }

    pub(crate) fn primary_input_count(&self) -> usize {
        self.primary_input_count
    }

    /// The index of the first output that is a latch's next state.
    pub(crate) fn first_next_state(&self) -> usize {
        self.first_next_state
    }
}
