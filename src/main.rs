//! The `rtwatch` program.

fn main() -> std::process::ExitCode {
    rtwatch::run(std::env::args_os())
}
