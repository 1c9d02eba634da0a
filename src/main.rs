//! The `ipso` command.

/// Threads hand small answers and shapes to one another, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ipso::cli_main()
}
