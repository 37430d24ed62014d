fn main() -> std::process::ExitCode {
    psqc::benchmark::main()
}
