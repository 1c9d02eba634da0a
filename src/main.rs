//! The `ipso` command.
#![cfg_attr(feature = "gui", windows_subsystem = "windows")]

/// Threads hand small answers and shapes to one another, which the system's allocator is slow at.
#[cfg(not(target_family = "wasm"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ipso::cli_main()
}
