//! The `steiner-adapt` command.

fn main() -> std::process::ExitCode {
    steiner_adapt::cli::main(std::env::args_os()).into()
}
