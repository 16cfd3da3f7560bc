//! Turns a text file, however an editor saved it, into UTF-8 with LF line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use thiserror::Error;

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// A NUL, which no text format here allows.
    #[error("not a text file: line {line} holds a NUL byte")]
    Binary {
        /// Counted from 1.
        line: usize,
    },
    /// An odd length or half a surrogate pair.
    #[error("the file starts as UTF-16 but is damaged or cut off")]
    BrokenUtf16,
    /// A UTF-32 byte-order mark.
    #[error("the file is in UTF-32; save it as UTF-8")]
    Utf32,
}

/// Decodes UTF-8 or UTF-16, drops byte-order marks, and turns CRLF and CR into LF.
///
/// Bytes that are not UTF-8 are read as Latin-1 (Windows-1252).
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    decode_owned(bytes.to_vec())
}

/// As [`decode`], but a UTF-8 file is never copied.
pub(crate) fn decode_owned(bytes: Vec<u8>) -> Result<String, DecodeError> {
    let mut text = into_utf8(bytes)?;
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if text.contains('\r') || text.contains('\u{feff}') {
        let mut after_return = false;
        // Concatenated files have byte-order marks in the middle too.
        text.retain(|c| {
            let redundant = c == '\u{feff}' || (after_return && c == '\n');
            after_return = c == '\r';
            !redundant
        });
        let mut bytes = text.into_bytes();
        for byte in bytes.iter_mut().filter(|byte| **byte == b'\r') {
            *byte = b'\n';
        }
        text = String::from_utf8(bytes).expect("one ASCII byte replaced another");
    }
    match text.find('\0') {
        Some(at) => Err(DecodeError::Binary {
            line: 1 + text[..at].matches('\n').count(),
        }),
        None => Ok(text),
    }
}

fn into_utf8(mut bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(DecodeError::Utf32);
    }
    if let Some(encoding) = utf16_flavour(&bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let mut text = text.ok_or(DecodeError::BrokenUtf16)?.into_owned();
        text.shrink_to_fit();
        return Ok(text);
    }
    bytes.shrink_to_fit();
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| with_latin1(error.as_bytes())))
}

/// Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
fn utf16_flavour(bytes: &[u8]) -> Option<&'static Encoding> {
    let mostly_ascii = |low: usize| {
        let units = bytes.chunks_exact(2).take(256);
        let count = units.len();
        let ascii = units.filter(|unit| unit[low] != 0 && unit[1 - low] == 0);
        2 * ascii.count() > count
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if mostly_ascii(0) => Some(UTF_16LE),
        _ if mostly_ascii(1) => Some(UTF_16BE),
        _ => None,
    }
}

/// Converts only the offending bytes, so that a Latin-1 comment cannot garble UTF-8 names.
fn with_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 16);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "größe: 1\nb: 2\n";

    #[test]
    fn utf16_is_read_in_both_byte_orders_with_or_without_a_mark() {
        for mark in ["", "\u{feff}"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let text = format!("{mark}{CLEAN}").replace('\n', "\r\n");
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes).unwrap(), CLEAN);
            }
        }
    }

    #[test]
    fn marks_and_line_ends_are_normalised() {
        for text in [
            "\u{feff}größe: 1\n\u{feff}b: 2\n",
            "größe: 1\rb: 2\r",
            "größe: 1\r\nb: 2\n\x1a",
        ] {
            assert_eq!(decode(text.as_bytes()).unwrap(), CLEAN);
        }
        assert_eq!(decode(b"").unwrap(), "");
    }

    #[test]
    fn latin1_is_read_even_beside_utf8() {
        assert_eq!(decode(b"gr\xf6\xdfe: 1\nb: 2\n").unwrap(), CLEAN);
        assert_eq!(decode(b"\xe9 \xc3\xa9").unwrap(), "é é");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"abc\ndef\0"), Err(DecodeError::Binary { line: 2 }));
        assert_eq!(decode(b"\xff\xfea\0b"), Err(DecodeError::BrokenUtf16));
        assert_eq!(decode(b"\xff\xfe\0\0a\0\0\0"), Err(DecodeError::Utf32));
    }
}
