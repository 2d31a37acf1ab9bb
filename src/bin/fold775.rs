//! The `fold775` command.

fn main() -> std::process::ExitCode {
    bs775_command::main()
}
