//! The `bidec-pipe` command, run as users run it. One binary holds all, to be linked once.

mod bench_and_tables;
mod compare;
mod compare_files;
mod compare_growth;
mod compare_scoring;
mod decompose;
mod dont_cares;
mod dump;
mod engine;
mod equivalence;
mod flows;
#[path = "../../examples/families/generate.rs"]
mod generate;
mod halves;
mod instance_proofs;
mod manual;
mod mapped_netlists;
mod own_solver;
mod preprocessors;
mod proofs;
mod public_designs;
mod real_solvers;
mod resource_limits;
mod sandbox;
mod signals_and_io;
mod solver_credit;
mod solver_faults;
mod solver_order;
mod stored_formats;
mod suite;
mod synth;
mod table;
mod tampering;
#[path = "../../src/testing/outside.rs"]
mod testing;
mod verify;
mod verilog;
mod verilog_designs;
mod verilog_x;
mod writing;
mod xor_dont_cares;
