//! Circuits: the and-inverter graph, its named ports, cones, simulation and the file formats.

pub mod aig;
mod black_box;
pub mod cone;
pub mod function;
mod interface;
mod latch;
pub mod netlist;
pub mod patterns;
pub mod read;
pub mod siblings;
pub mod simulate;
mod tabulate;
pub mod truth;
pub mod write;
