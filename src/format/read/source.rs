//! Gets a file's bytes, unpacked and within the size limits.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::error::Cause;
use super::limits::Limit;
use crate::system::text;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const OTHER_PACKERS: [(&[u8], &str); 4] = [
    (b"BZh9", "bzip2"),
    (b"\xfd7zXZ", "xz"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"PK\x03\x04", "zip"),
];

pub(super) fn open(path: &Path) -> Result<File, Cause> {
    let file = File::open(path).map_err(Cause::Io)?;
    let length = file.metadata().map_err(Cause::Io)?.len();
    Limit::FileBytes.check(usize::try_from(length).unwrap_or(usize::MAX))?;
    Ok(file)
}

/// The text of a file that the circuit's own needs.
pub(super) fn text_of(path: &Path) -> Result<String, Cause> {
    text::decode_owned(unpacked(open(path)?)?).map_err(Cause::Decode)
}

pub(super) fn unpacked(stream: impl Read) -> Result<Vec<u8>, Cause> {
    let mut bytes = read_within(stream, Limit::FileBytes, Cause::Io)?;
    // Twice, because web servers pack a `.gz` again.
    for _ in 0..2 {
        if bytes.starts_with(GZIP_MAGIC) {
            let decoder = MultiGzDecoder::new(bytes.as_slice());
            bytes = read_within(decoder, Limit::UnpackedBytes, Cause::Gzip)?;
        }
    }
    let mut packers = OTHER_PACKERS.iter();
    match packers.find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, packer)) => Err(Cause::Packed(packer)),
        None => Ok(bytes),
    }
}

fn read_within(
    mut stream: impl Read,
    limit: Limit,
    failure: fn(io::Error) -> Cause,
) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    let mut allowed = stream.by_ref().take(limit.maximum() as u64);
    allowed.read_to_end(&mut bytes).map_err(failure)?;
    if bytes.len() == limit.maximum() {
        // Probing apart keeps one byte too many from doubling the buffer.
        let excess = io::copy(&mut stream.take(1), &mut io::sink()).map_err(failure)?;
        limit.check(bytes.len() + excess as usize)?;
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
