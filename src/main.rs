fn main() -> std::process::ExitCode {
    geolang::main()
}
