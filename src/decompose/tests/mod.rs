//! The main job against enumeration.

mod complete;
mod dont_cares;
