//! The `revisit` command.

fn main() -> std::process::ExitCode {
    revisit::cli::main()
}
