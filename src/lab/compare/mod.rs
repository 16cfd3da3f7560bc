//! Comparing solvers: each on each benchmark, under the same limits.
//!
//! `settings_file` says what is to be done, `runner` has a `job` do each run, and `folder` holds
//! the `record`s. From those alone, `evidence` and `scoring` derive all that `output` shows.

mod baseline;
mod benchmark;
mod breakdown;
mod circuits;
mod comparison;
mod contestant;
mod evidence;
mod folder;
mod instance_files;
mod job;
mod journal;
mod kept;
mod limits;
mod lineup;
mod merge;
mod origins;
mod output;
mod record;
mod runner;
mod score;
mod scoring;
mod settings;
mod settings_file;
mod setup;
mod shard;
mod standing;
mod statistics;
mod summary;
mod wanted;

pub use self::benchmark::{Benchmark, FileTask};
pub use self::breakdown::Grouping;
pub use self::circuits::{CircuitFile, CircuitSearch, Location, checksum_of};
pub use self::comparison::Comparison;
pub use self::contestant::{Contestant, LJH, MUS};
pub use self::folder::{Folder, Runs};
pub use self::instance_files::{collect_files, names_instances};
pub use self::job::Job;
pub use self::kept::keep_disputed;
pub use self::limits::{Limits, duration};
pub use self::lineup::{Lineup, Presets, is_heuristic};
pub use self::merge::Merger;
pub use self::origins::Origins;
pub use self::output::{PAGE, write_overview};
pub use self::record::Run;
pub use self::runner::Runner;
pub use self::score::{Clock, Score};
pub use self::scoring::score_all;
pub use self::settings::{Mode, Settings};
pub use self::settings_file::SettingsFile;
pub use self::setup::Setup;
pub use self::shard::Shard;
pub use self::summary::{Summary, View};
pub use self::wanted::Wanted;
