//! The library, called as other crates call it. One binary holds all, to be linked once.

mod control;
mod first_release;
mod memory;
mod proofs;
mod synth;
