//! Encodings, packing and detection, which all formats share.

use std::fs::File;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::{EXAMPLES, assert_refused, parsed, signature};
use crate::circuit::netlist::Circuit;
use crate::format::read::error::Cause;
use crate::format::read::limits::Limit;
use crate::format::read::{Format, ReadOptions};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_way_a_text_file_is_saved_changes_nothing() {
    for (name, bytes) in &EXAMPLES[..4] {
        let (clean, text) = (parsed(bytes), str::from_utf8(bytes).unwrap());
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let variants: [Vec<u8>; 9] = [
            format!("\u{feff}{text}").into(),
            utf16(&format!("\u{feff}{text}")),
            utf16(text),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', "\t").into(),
            format!("\n{}", text.replace('\n', " \n\n ")).into(),
            text.trim_end().into(),
            gzip(&utf16(text)),
        ];
        for variant in variants.iter().map(parsed) {
            assert_eq!(variant.input_names(), clean.input_names(), "{name}");
            assert_eq!(variant.output_names(), clean.output_names(), "{name}");
            assert_eq!(signature(&variant), signature(&clean), "{name}");
            assert!(variant.warnings().is_empty(), "{name}");
        }
        for recased in [text.to_uppercase(), text.to_lowercase()] {
            assert_eq!(signature(&parsed(recased)), signature(&clean), "{name}");
        }
    }
    assert_eq!(parsed(b"INPUT(\xe4)\nOUTPUT(\xe4)").input_names(), ["ä"]);
}

#[test]
fn the_content_beats_the_extension_and_the_option_beats_both() {
    let mut options = ReadOptions::default();
    for (_, bytes) in EXAMPLES {
        assert!(Circuit::parse(&gzip(bytes), "wrong.v", &options).is_ok());
    }
    options.format = Some(Format::Bench);
    assert!(Circuit::parse(EXAMPLES[0].1, "alu.blif", &options).is_err());
}

#[test]
fn what_is_no_circuit_is_refused() {
    assert_refused!("", 0, Cause::Empty);
    assert_refused!("# only this\n\n", 0, Cause::Empty);
    assert_refused!("\n<!DOCTYPE html>\n.i 1\n", 2, Cause::Markup);
    assert_refused!("p cnf 1 1\n1 0\n", 1, Cause::UnknownFormat(_));
    assert_refused!(b"\x7fELF\x02\x01\x01\0", 0, Cause::Decode(_));
    assert_refused!(b"aig2 1 1 0 1 0\n\x02\0", 1, Cause::CompactAiger);
    assert_refused!(b"BZh91AY", 0, Cause::Packed("bzip2"));
    assert_refused!(&gzip(EXAMPLES[0].1)[..200], 0, Cause::Gzip(_));
    let absent = Circuit::read("no/such.blif").unwrap_err();
    assert!(matches!(absent.cause, Cause::Io(_)));
}

#[test]
fn oversized_files_are_refused() {
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat(257);
    assert_refused!(bomb, 0, Cause::TooLarge(Limit::UnpackedBytes));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sparse.blif");
    File::create(&path).unwrap().set_len(257 << 20).unwrap();
    let cause = Circuit::read(path).unwrap_err().cause;
    assert!(matches!(cause, Cause::TooLarge(Limit::FileBytes)));
}
