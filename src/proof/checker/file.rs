//! Reading a proof. Every index that leaves this module is in range.

use sha2::{Digest, Sha256};

use super::flaw::Flaw;
use super::theorem::{Obligation, Theorem};
use crate::circuit::aig::Lit;
use crate::circuit::function::Function;
use crate::problem::{Operator, Prices};

const HEADER: &[u8] = b"bidec-pipe proof 1\n";
const HEADER_WITH_DONT_CARES: &[u8] = b"bidec-pipe proof 2\n";
pub const MOST_BYTES: usize = 1 << 28;
/// Of one list.
const MOST_ITEMS: usize = 1 << 22;
/// With prices below this, no cost overflows.
const PRICE_LIMIT: usize = 1 << 30;

/// The first line of a proof of `cone`.
pub fn header(cone: &Function) -> &'static [u8] {
    cone.care().map_or(HEADER, |_| HEADER_WITH_DONT_CARES)
}

/// A value for each position of the support, eight to a byte. Other inputs are 0.
#[derive(Clone, Copy)]
pub struct Vector<'a>(pub &'a [u8]);

impl Vector<'_> {
    pub fn at(self, position: usize) -> bool {
        self.0[position / 8] >> (position % 8) & 1 == 1
    }
}

/// Under OR and AND, any two `members` conflict. Under XOR, the first does with each other.
pub struct Pairs<'a> {
    pub vector: Vector<'a>,
    pub members: Vec<usize>,
}

/// The sets P and Q conflict.
pub struct Group<'a> {
    pub vector: Vector<'a>,
    pub flips: [Vec<usize>; 2],
    /// Whether the formula of the bound gets a copy of the cone for it. Never so under XOR.
    pub is_expanded: bool,
}

/// Under XOR with don't-cares: `steps` flip inputs of P and of Q in turn, which then conflict.
pub struct Cycle<'a> {
    pub vector: Vector<'a>,
    pub steps: Vec<Vec<usize>>,
}

/// Gates on the positions of the support, numbered as in a [`Function`].
pub struct Half {
    pub gates: Vec<[Lit; 2]>,
    pub root: Lit,
}

pub struct Proof<'a> {
    pub theorem: Theorem,
    /// For each input of the support, a vector at which it matters.
    pub witnesses: Vec<Vector<'a>>,
    pub pairs: Vec<Pairs<'a>>,
    pub groups: Vec<Group<'a>>,
    /// For the off-set and the on-set, values of the inputs outside the support, each as those that are 1.
    pub fillings: [Vec<Vec<usize>>; 2],
    pub cycles: Vec<Cycle<'a>>,
    /// f_A and f_B, for a partition under XOR with don't-cares.
    pub halves: Option<[Half; 2]>,
    refutations: [&'a [u8]; 3],
}

impl<'a> Proof<'a> {
    pub fn read(cone: &Function, bytes: &'a [u8]) -> Result<Proof<'a>, Flaw> {
        if bytes.len() > MOST_BYTES {
            return Err(Flaw::TooLarge("bytes"));
        }
        // The two checksums only name the cause: nothing rests on them.
        let body = match bytes.strip_prefix(header(cone)) {
            Some(body) => body,
            None if bytes.starts_with(HEADER) => return Err(Flaw::WithoutDontCares),
            None if bytes.starts_with(HEADER_WITH_DONT_CARES) => return Err(Flaw::WithDontCares),
            None => return Err(Flaw::NoProof),
        };
        let (body, checksum) = body.split_last_chunk::<32>().ok_or(Flaw::Checksum)?;
        if Sha256::digest(body)[..] != checksum[..] {
            return Err(Flaw::Checksum);
        }
        let mut file = Reader(body.strip_prefix(&cone.digest()).ok_or(Flaw::OtherCone)?);
        let theorem = file.theorem(cone.input_count())?;
        let (inputs, is_xor) = (theorem.support.len(), theorem.operator == Operator::Xor);
        let vectors = file.list(|file| file.bytes(inputs.div_ceil(8)).map(Vector))?;
        let vector = |file: &mut Reader| Ok::<_, Flaw>(vectors[file.below(vectors.len())?]);
        let witnesses = (0..inputs).map(|_| vector(&mut file));
        let witnesses = witnesses.collect::<Result<_, _>>()?;
        let pairs = file.list(|file| {
            Ok(Pairs {
                vector: vector(file)?,
                members: file.indices(inputs)?,
            })
        })?;
        let groups = file.list(|file| {
            Ok(Group {
                vector: vector(file)?,
                flips: [file.indices(inputs)?, file.indices(inputs)?],
                is_expanded: file.below(if is_xor { 1 } else { 2 })? == 1,
            })
        })?;
        let mut fillings = [vec![Vec::new()], vec![Vec::new()]];
        let (mut cycles, mut halves) = (Vec::new(), None);
        if cone.care().is_some() {
            for fillings in &mut fillings {
                *fillings = file.list(|file| file.indices(cone.input_count()))?;
            }
            if is_xor {
                cycles = file.list(|file| {
                    Ok(Cycle {
                        vector: vector(file)?,
                        steps: file.list(|file| file.indices(inputs))?,
                    })
                })?;
            }
            if is_xor && theorem.sides.is_some() {
                halves = Some([file.half(inputs)?, file.half(inputs)?]);
            }
        }
        let refutations = [file.string()?, file.string()?, file.string()?];
        if !file.0.is_empty() {
            return Err(Flaw::Malformed("it goes on after its end"));
        }
        Ok(Proof {
            theorem,
            witnesses,
            pairs,
            groups,
            fillings,
            cycles,
            halves,
            refutations,
        })
    }

    pub fn refutation(&self, obligation: Obligation) -> &'a [u8] {
        self.refutations[obligation as usize]
    }
}

/// The bytes that are left.
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    fn theorem(&mut self, cone_inputs: usize) -> Result<Theorem, Flaw> {
        let operator = Operator::ALL[self.below(3)?];
        let support = self.indices(cone_inputs)?;
        let [a, b] = [self.indices(support.len())?, self.indices(support.len())?];
        if repeats(support.clone()) || repeats([&a[..], &b].concat()) {
            return Err(Flaw::Malformed("it lists an input twice"));
        }
        Ok(Theorem {
            operator,
            support,
            sides: (!a.is_empty() && !b.is_empty()).then_some([a, b]),
            prices: Prices {
                shared: self.below(PRICE_LIMIT)? as u64,
                imbalance: self.below(PRICE_LIMIT)? as u64,
            },
            floor: self.number()?,
        })
    }

    fn half(&mut self, inputs: usize) -> Result<Half, Flaw> {
        let mut gates = Vec::new();
        for _ in 0..self.below(MOST_ITEMS)? {
            let nodes = 1 + inputs + gates.len();
            gates.push([self.literal(nodes)?, self.literal(nodes)?]);
        }
        let root = self.literal(1 + inputs + gates.len())?;
        Ok(Half { gates, root })
    }

    fn literal(&mut self, nodes: usize) -> Result<Lit, Flaw> {
        let number = self.below(2 * nodes)?;
        Ok(Lit::positive(number / 2).negate_if(number % 2 == 1))
    }

    fn bytes(&mut self, count: usize) -> Result<&'a [u8], Flaw> {
        let taken = self.0.split_off(..count);
        taken.ok_or(Flaw::Malformed("it ends too soon"))
    }

    fn string(&mut self) -> Result<&'a [u8], Flaw> {
        let length = self.below(MOST_BYTES)?;
        self.bytes(length)
    }

    /// Seven bits to a byte, the lowest first. A byte under 128 is the last.
    fn number(&mut self) -> Result<u64, Flaw> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.bytes(1)?[0];
            number |= u64::from(byte & 127) << shift;
            if byte < 128 {
                return Ok(number);
            }
        }
        Err(Flaw::Malformed("a number is too long"))
    }

    fn below(&mut self, limit: usize) -> Result<usize, Flaw> {
        match self.number()? {
            number if number < limit as u64 => Ok(number as usize),
            _ => Err(Flaw::Malformed("a number is out of range")),
        }
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Flaw>) -> Result<Vec<T>, Flaw> {
        match self.number()? {
            count if count > MOST_ITEMS as u64 => Err(Flaw::TooLarge("the items of a list")),
            count => (0..count).map(|_| item(self)).collect(),
        }
    }

    pub fn indices(&mut self, limit: usize) -> Result<Vec<usize>, Flaw> {
        self.list(|file| file.below(limit))
    }
}

fn repeats(mut inputs: Vec<usize>) -> bool {
    inputs.sort_unstable();
    inputs.windows(2).any(|pair| pair[0] == pair[1])
}
