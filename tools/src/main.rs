fn main() {
    psqc::main()
}
