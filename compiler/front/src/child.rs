//! Runs the preprocessor and Graphviz so that neither they nor their children outlive psqc.
//!
//! Each joins the process group of a guard, which waits for the end of a pipe that only psqc holds.
//! However psqc ends, the guard then kills the group.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Output, Stdio};
use std::sync::Mutex;

/// What ends a macro that expands without bounds, where the user has set no limit.
const MOST_SECONDS: u64 = 120;
const MOST_BYTES: u64 = 4 << 30;

/// Each guard, and the process that it guards.
static RUNNING: Mutex<Vec<(Child, u32)>> = Mutex::new(Vec::new());

/// As [`Command::output`].
pub fn output(command: &mut Command) -> io::Result<Output> {
    let mut guard = Command::new("/bin/sh");
    guard.args(["-c", "read line; kill -9 0"]).process_group(0);
    let mut guard =
        guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let group = guard.id();
    command.process_group(group as i32).stdout(Stdio::piped()).stderr(Stdio::piped());
    // SAFETY: between fork and exec this makes only system calls, and allocates nothing.
    unsafe {
        command.pre_exec(|| {
            for (resource, most) in
                [(libc::RLIMIT_CPU, MOST_SECONDS), (libc::RLIMIT_DATA, MOST_BYTES)]
            {
                libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most });
            }
            Ok(())
        });
    }
    let child = match command.spawn() {
        Ok(child) => child,
        Err(error) => return guard.wait().and(Err(error)),
    };
    running().push((guard, child.id()));
    let output = child.wait_with_output();
    let own: Vec<_> = running().extract_if(.., |(guard, _)| guard.id() == group).collect();
    // Waiting closes the pipe first.
    own.into_iter().try_for_each(|(mut guard, _)| guard.wait().map(drop)).and(output)
}

/// Ends all that are running, and says whether there were any.
pub fn kill_all() -> bool {
    running().iter_mut().filter_map(|(guard, _)| guard.stdin.take()).count() > 0
}

/// Of psqc and of all that are running, with their children.
pub fn total_resident_bytes() -> u64 {
    let mut pending: Vec<String> = running().iter().map(|(_, child)| child.to_string()).collect();
    let mut total = resident_bytes("self");
    while let Some(process) = pending.pop() {
        total += resident_bytes(&process);
        let children = std::fs::read_to_string(format!("/proc/{process}/task/{process}/children"));
        pending.extend(children.unwrap_or_default().split_whitespace().map(String::from));
    }
    total
}

/// 0 where the system does not say.
pub fn resident_bytes(process: impl std::fmt::Display) -> u64 {
    let sizes = std::fs::read_to_string(format!("/proc/{process}/statm")).unwrap_or_default();
    let pages: Option<u64> = sizes.split(' ').nth(1).and_then(|pages| pages.parse().ok());
    // SAFETY: `sysconf` touches no memory.
    pages.unwrap_or(0) * unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64
}

fn running() -> std::sync::MutexGuard<'static, Vec<(Child, u32)>> {
    RUNNING.lock().expect("nothing panics under this lock")
}
