//! Instances whose logic is unknown. Their pins are ports of the circuit, like a latch's.

use std::sync::Arc;

use super::interface::Interface;

/// Yosys's tri-state buffer, with the pins `A`, `E` and `Y`. It is no Boolean function.
pub(crate) const TRISTATE: &str = "$_TBUF_";

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct BoxModel {
    pub name: String,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub interface: Interface,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BlackBox {
    pub model: Arc<BoxModel>,
    /// The connected ones among the model's inputs, in order.
    pub inputs: Vec<usize>,
    /// The connected ones among the model's outputs, in order.
    pub outputs: Vec<usize>,
    pub annotations: Option<Arc<Annotations>>,
}

/// Extended BLIF's `.cname`, `.param` and `.attr`.
///
/// A value is spelled as there: bits, a number, or a string in quotes with C's escapes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Annotations {
    pub name: Option<String>,
    pub parameters: Vec<(String, String)>,
    pub attributes: Vec<(String, String)>,
}

impl BoxModel {
    pub fn is_tristate(&self) -> bool {
        self.name == TRISTATE
    }
}

impl BlackBox {
    /// The instance's own name, or else its model's with `number`.
    pub fn name(&self, number: usize) -> String {
        let given = self.annotations.as_ref().and_then(|a| a.name.clone());
        given.unwrap_or_else(|| format!("{}_{number}", self.model.name))
    }

    pub fn parameters(&self) -> &[(String, String)] {
        self.annotations.as_ref().map_or(&[], |a| &a.parameters)
    }
}

/// `text` as a string in quotes, which extended BLIF and Verilog spell alike.
pub(crate) fn string_literal(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The length of the string in quotes that `text` starts with, if it does.
pub(crate) fn string_literal_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let closing = text.strip_prefix('"')?.bytes().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    Some(closing? + 2)
}
