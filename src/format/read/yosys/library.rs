//! Has Yosys turn a Liberty file into BLIF models.

use std::fs;
use std::path::Path;

use super::paths::leading_number;
use super::run::Yosys;
use crate::format::read::error::{Cause, Fault, Spot};
use crate::format::read::quote::Quoted;
use crate::format::read::source;
use crate::system::text;

/// The library's copy in the temporary folder.
pub(super) const COPY: &str = "bidec-pipe.lib";

/// Every cell as a model; one whose function Yosys cannot give is a black box.
pub(super) fn as_blif(yosys: &Yosys, liberty: &Path) -> Result<String, Fault> {
    convert(yosys, liberty).map_err(|mut fault| {
        fault.spot.file = Some(liberty.display().to_string().into());
        fault
    })
}

fn convert(yosys: &Yosys, liberty: &Path) -> Result<String, Fault> {
    let bytes = source::unpacked(source::open(liberty)?)?;
    let text = text::decode_owned(bytes).map_err(Cause::Decode)?;
    // Yosys crashes on some files that are no library, and finds no fault in others.
    if !text.contains("library") {
        return Err(Cause::NoLibrary.into());
    }
    let (copy, blif) = (yosys.put(COPY, &text)?, yosys.path("bidec-pipe.blif"));
    let said = yosys.run(&format!(
        "read_liberty -overwrite -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch {copy}
         read_liberty -nooverwrite -lib -ignore_miss_dir {copy}
         techmap
         opt_clean -purge
         write_blif -blackbox -impltf {blif}
        "
    ))?;
    if let Some(error) = said.error {
        let message = error.rsplit("ERROR: ").next().unwrap_or_default();
        let line = message.split("on line ").nth(1).and_then(leading_number);
        let message = message.replace(&copy, &liberty.display().to_string());
        return Err(Fault {
            spot: Spot { file: None, line },
            cause: Cause::Yosys(Quoted::long(&message)),
        });
    }
    let blif = fs::read(blif).map_err(Cause::YosysIo)?;
    Ok(String::from_utf8_lossy(&blif).into_owned())
}
