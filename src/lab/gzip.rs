//! Packed instances.

use std::io::{self, BufRead, BufReader, Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

const MAGIC: &[u8] = b"\x1f\x8b";
const MOST_UNPACKED_GIB: u64 = 4;

/// A stored manifest has the checksum of these bytes, so they must never change for the same text.
pub fn packed(text: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    let bytes = encoder.write_all(text).and_then(|()| encoder.finish());
    bytes.expect("writing to memory cannot fail")
}

/// Whether `file` has more than `limit` bytes, once it is unpacked. It reads no more than that.
pub fn is_longer_than(file: impl Read, limit: usize) -> io::Result<bool> {
    let mut file = BufReader::new(file);
    let text: &mut dyn Read = match file.fill_buf()?.starts_with(MAGIC) {
        true => &mut MultiGzDecoder::new(file),
        false => &mut file,
    };
    Ok(io::copy(&mut text.take(limit as u64 + 1), &mut io::sink())? > limit as u64)
}

/// `None` if the bytes are not packed.
pub fn unpacked(bytes: &[u8]) -> io::Result<Option<Vec<u8>>> {
    if !bytes.starts_with(MAGIC) {
        return Ok(None);
    }
    let mut text = Vec::new();
    let mut decoder = MultiGzDecoder::new(bytes).take(MOST_UNPACKED_GIB << 30);
    decoder.read_to_end(&mut text)?;
    match decoder.limit() {
        0 => Err(io::Error::other(format!(
            "it has {MOST_UNPACKED_GIB} GiB or more when unpacked"
        ))),
        _ => Ok(Some(text)),
    }
}
