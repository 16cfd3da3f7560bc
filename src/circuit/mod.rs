//! Circuits as data: the and-inverter graph, its named ports, latches, boxes and cones.

pub mod aig;
pub mod black_box;
pub mod build;
pub mod care;
pub mod cone;
pub mod function;
pub mod gate_list;
pub mod graph;
pub mod interface;
pub mod latch;
mod lit;
pub mod lut;
pub mod netlist;
pub mod nets;
pub mod signal;
pub mod warning;
