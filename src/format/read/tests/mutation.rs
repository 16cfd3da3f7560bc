//! Seeded mutations of good files. `BIDEC_PIPE_FUZZ_CASES` sets how many for each sample.

use std::{env, panic};

use fastrand::Rng;

use super::{EXAMPLES, attempt, parsed, signature};
use crate::format::write::{FileFormat, write};

/// Small files with the features that the examples lack.
const SAMPLES: [&[u8]; 7] = [
    b".model s\n.inputs x\n.outputs y\n.clock c\n.subckt $_ALDFFE_PNP_ C=c L=x AD=y E=x D=t Q=y\n\
      .subckt b i[0]=y i[1]=x o=t\n.cname n\n.param P \"a #\"\n.end\n\
      .model m\n.inputs a[0] a[1]\n.outputs f[0] f[1]\n.names $false\n.names $true\n1\n.names $undef\n\
      .subckt s x=a[0] y=f[0]\n.subckt u p=f[0] q=g\n.gate $_TBUF_ A=g E=a[1] Y=h\n\
      .subckt $_SR_PN_ S=h R=g Q=f[1]\n.gateinit f[1]=1\n.end\n\
      .model b\n.inputs i[0] i[1]\n.outputs o\n.blackbox\n.end\n",
    b"01101001\n11101000\n",
    b".model m\n.inputs a \\\n k\n.outputs f a f\n.latch f q re k 1\n.latch g r al g\n\
      .subckt s x=q y=f\n.conn r g\n.exdc\n.names a f\n1 1\n.end\n\
      .model s\n.inputs x\n.outputs y\n.latch x t fe c\n.names x t y\n1- 0\n.end\n",
    b"INPUT(a)\nOUTPUT(f)\nf = LUT 0x96 (a, q, m)\nq = DFFRSE(f, gnd, gnd, gnd, gnd)\n\
      m = MUX(a, q, v)\nv = vdd\n",
    b"title\n.i 2\n.o 2\n.ob f\n.type dr\n.p 2\n1-|0\n~\n02 -4\n.e\n",
    b"aag 4 1 1 1 2 1 1 1 1\n2\n4 8 4\n6\n7\n3\n2\n2\n4\n5\n8 6 2\n6 2 5\ni0 a b\nj0 j\nc\nx\n",
    b"aig 4 1 1 1 2 1 1\n8 1\n6\n7\n3\n\x01\x03\x02\x04l0 q\nb0 bad\n",
];
const FRAGMENTS: &str = "\n \\\n \\ # 0 1 - = ( ) , \0 \r é \u{feff} 4294967296 \
    18446744073709551615 .end\n .model .names .subckt .clock .blackbox\n \" .exdc\n .e\n c\n";

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..=bytes.len());
    let end = bytes.len().min(at + random.usize(1..8));
    let mut lines: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
    let (one, other) = (random.usize(..=lines.len()), random.usize(..=lines.len()));
    let replacement = match random.u8(..9) {
        0 => return bytes.truncate(at),
        1 => Vec::new(),
        2 => vec![random.u8(..)],
        3 => {
            let fragments: Vec<&str> = FRAGMENTS.split(' ').collect();
            random.choice(fragments).unwrap().into()
        }
        4 | 5 if at < bytes.len() => {
            bytes[at] = bytes[random.usize(..bytes.len())];
            return;
        }
        kind if one.max(other) < lines.len() => {
            match kind {
                6 => lines.swap(one, other),
                7 => lines.insert(one, lines[other]),
                _ => lines[one] = b"",
            }
            *bytes = lines.concat();
            return;
        }
        _ => return,
    };
    bytes.splice(at..end, replacement);
}

/// A file is refused, or else it survives being written and read again.
fn check(bytes: &[u8]) {
    let circuit = match attempt(bytes) {
        Ok(circuit) => circuit,
        Err(error) => return assert!(!error.to_string().contains('\n')),
    };
    for name in ["t.aig", "t.aag", "t.blif", "t.v"] {
        let mut written = Vec::new();
        let format = FileFormat::of_path(name.as_ref()).unwrap();
        write(&circuit, format, &mut written).unwrap();
        if name == "t.v" {
            continue;
        }
        let again = parsed(written);
        // Declared clocks move, and so do the pins of boxes and controls in AIGER.
        let is_plain =
            circuit.boxes.is_empty() && circuit.latches.iter().all(|l| l.overrides.is_empty());
        if circuit.declared_clock_count == 0 && (is_plain || name == "t.blif") {
            assert_eq!(signature(&again), signature(&circuit), "{name}");
        }
        assert_eq!(again.latches.len(), circuit.latches.len(), "{name}");
    }
}

#[test]
fn mutated_files_are_refused_or_read_consistently() {
    let cases = env::var("BIDEC_PIPE_FUZZ_CASES").map_or(1000, |n| n.parse().unwrap());
    for sample in EXAMPLES.map(|(_, bytes)| bytes).into_iter().chain(SAMPLES) {
        parsed(sample);
        for seed in 0..cases {
            let (mut bytes, mut random) = (sample.to_vec(), Rng::with_seed(seed));
            for _ in 0..random.usize(1..4) {
                mutate(&mut bytes, &mut random);
            }
            let outcome = panic::catch_unwind(|| check(&bytes));
            assert!(outcome.is_ok(), "seed {seed}: {}", bytes.escape_ascii());
        }
    }
}
