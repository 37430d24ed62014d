//! Signals, aborts and the end of the process.
//!
//! While psqc works, a request to end is only noted, so that it can stop its children, remove its
//! temporary files and answer. It then dies of that signal, as a shell expects.

use libc::{SIG_DFL, SIG_IGN, SIGABRT, SIGHUP, SIGINT, SIGTERM, c_int, sighandler_t};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};

const REQUESTS_TO_END: [c_int; 3] = [SIGINT, SIGTERM, SIGHUP];

static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// Whether a JSON object is wanted, and nobody has begun to print it.
static OWES_JSON: AtomicBool = AtomicBool::new(false);

pub(crate) fn install(wants_json: bool) {
    OWES_JSON.store(wants_json, SeqCst);
    for signal in REQUESTS_TO_END {
        handle_unless_ignored(signal, note_request as *const () as sighandler_t);
    }
    handle_unless_ignored(SIGABRT, answer_abort as *const () as sighandler_t);
}

pub(crate) fn is_asked_to_end() -> bool {
    RECEIVED.load(SeqCst) != 0
}

/// Takes back a Ctrl-C, and says whether no other request to end is left.
pub(crate) fn forget_interrupt() -> bool {
    matches!(RECEIVED.compare_exchange(SIGINT, 0, SeqCst, SeqCst), Ok(_) | Err(0))
}

/// Lets signals end the process at once. It comes before the answer, whose reader may block.
pub(crate) fn release() {
    OWES_JSON.store(false, SeqCst);
    REQUESTS_TO_END.into_iter().for_each(|signal| handle_unless_ignored(signal, SIG_DFL));
}

/// Runs no destructor, not even CaDiCaL's static ones, which a solver may still be using.
pub(crate) fn exit(code: u8) -> ! {
    release();
    // SAFETY: neither call touches memory of the program.
    unsafe {
        if is_asked_to_end() {
            libc::raise(RECEIVED.load(SeqCst));
        }
        libc::_exit(code.into())
    }
}

/// A signal that was ignored from the start, as under `nohup`, stays ignored.
fn handle_unless_ignored(signal: c_int, handler: sighandler_t) {
    // SAFETY: the handlers use only atomics and calls that are safe in a handler.
    unsafe {
        if libc::signal(signal, handler) == SIG_IGN {
            libc::signal(signal, SIG_IGN);
        }
    }
}

extern "C" fn note_request(signal: c_int) {
    RECEIVED.store(signal, SeqCst);
}

/// An allocation that the system refuses, or a stack overflow, aborts without unwinding.
extern "C" fn answer_abort(_: c_int) {
    let (json, text, code) = match std::io::Error::last_os_error().raw_os_error() {
        Some(libc::ENOMEM) => (
            "{\"verdict\":\"unknown\",\"stopped\":\"memory\",\"checks\":[],\"diagnostics\":[]}\n",
            "unknown: out of memory\n",
            crate::report::UNDECIDED,
        ),
        _ => (
            "{\"verdict\":\"error\",\"checks\":[],\"diagnostics\":\
             [{\"severity\":\"fault\",\"message\":\"psqc aborted\"}]}\n",
            "internal error: psqc aborted\n",
            crate::report::FAULT,
        ),
    };
    let (stream, answer) = if OWES_JSON.swap(false, SeqCst) { (1, json) } else { (2, text) };
    // SAFETY: the pointer and length are those of a static string.
    unsafe {
        libc::write(stream, answer.as_ptr().cast(), answer.len());
        libc::_exit(code.into())
    }
}
