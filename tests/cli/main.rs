//! The `bidec-pipe` command, run as users run it. One binary holds all, to be linked once.

mod attached;
mod compare;
mod credit;
mod cycles;
mod decompose;
mod designs;
mod dont_cares;
mod dump;
mod engine;
mod equivalence;
mod faults;
mod flows;
#[path = "../../examples/families/generate.rs"]
mod generate;
mod halves;
mod limits;
mod manual;
mod measure;
mod netlists;
mod pipelines;
mod proofs;
mod public_designs;
mod real_solvers;
mod record;
mod sandbox;
mod stops;
mod stored;
mod suite;
mod synth;
mod tampering;
#[path = "../../src/testing/outside.rs"]
mod testing;
mod undefined;
mod verify;
mod verilog;
