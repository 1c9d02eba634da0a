//! The `ipso` command.

fn main() -> std::process::ExitCode {
    ipso::cli_main()
}
