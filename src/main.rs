//! The `bidec-pipe` command.

/// Each SAT call makes and drops two small lists for each variable, at which this one is quicker.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bidec_pipe::command_line()
}
