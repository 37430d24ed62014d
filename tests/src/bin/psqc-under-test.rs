//! The `psqc` command once more. Cargo builds a binary for the tests of its own package only.

fn main() {
    psqc::main()
}
