//! Reducing a formula on which a solver goes wrong.

mod edits;
mod instance;
mod question;
mod shrinker;
#[cfg(test)]
mod tests;
mod truth;

pub use self::instance::{Request, Shrunk, shrink_file};
pub use self::question::{Encoded, Question};
pub use self::shrinker::{Shrinker, Witness};
pub use self::truth::Arbiter;
