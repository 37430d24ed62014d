//! Room for recursion over deeply nested programs.

/// Enough for the deepest nesting that the parsers accept, in any stage. Pages that are not
/// touched cost nothing.
pub const LARGE_STACK: usize = 256 << 20;

/// Runs `work` on a stack that holds the deepest program that psqc accepts.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(LARGE_STACK).spawn_scoped(scope, work);
        let result = thread.expect("the system can start a thread").join();
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
