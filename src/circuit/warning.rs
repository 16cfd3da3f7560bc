//! The remarks that a circuit carries from its file.

use std::fmt;

/// Something in a circuit file that was ignored or assumed. It displays as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadWarning(pub(crate) String);

impl fmt::Display for ReadWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
