//! Holds the `geo` binary to verdicts that are not its own: known answers, and other programs.

mod parts;
mod programs;
#[allow(dead_code, reason = "the tests in `geo` use the rest")]
#[path = "../geo/support.rs"]
mod support;

fn main() -> std::process::ExitCode {
    let trials = programs::trials().chain(parts::trials()).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code()
}
