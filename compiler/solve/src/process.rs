//! Outside solvers: finding one, and running it as a child that cannot outlive psqc.

use crate::GaveUp;
use crate::scheduler::Turn;
use ir_specs::diagnostic::Diagnostic;
use std::io::{self, Read};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A child that prints more is killed.
const MOST_OUTPUT: u64 = 16 << 20;

/// One run of a program, in a directory of its own.
pub(crate) struct Call<'a> {
    /// For messages.
    pub(crate) name: &'a str,
    pub(crate) program: &'a Path,
    pub(crate) arguments: &'a [&'a str],
    /// The names and contents of the files that it finds there.
    pub(crate) files: &'a [(&'a str, &'a [u8])],
    /// The name of a file that it may write.
    pub(crate) result: &'a str,
}

pub(crate) struct Ended {
    /// Standard output and standard error.
    pub(crate) text: String,
    /// Whether it came to its end, and did not crash or get killed.
    pub(crate) has_exited: bool,
    pub(crate) result: Option<Vec<u8>>,
}

/// The absolute path of the executable file that `name` is, or that has this name on the `PATH`.
pub(crate) fn locate(name: &Path) -> Option<PathBuf> {
    let is_executable = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    let path = std::env::var_os("PATH").filter(|_| name.components().count() == 1);
    let mut places = path.iter().flat_map(std::env::split_paths).map(|place| place.join(name));
    let found = match places.find(is_executable) {
        None if name.components().count() > 1 => Some(name.to_owned()).filter(is_executable),
        found => found,
    };
    std::path::absolute(found?).ok()
}

/// The child works only while `turn` has a core.
pub(crate) fn run(turn: &Turn, call: Call) -> Result<Ended, GaveUp> {
    let _cleanup = turn.cleanup()?;
    let failed = |error: io::Error| {
        GaveUp::Because(Diagnostic::warning(None, format!("cannot run {}: {error}", call.name)))
    };
    let directory = tempfile::Builder::new().prefix("psqc-").tempdir().map_err(failed)?;
    let file = |name: &str| directory.path().join(name);
    for (name, contents) in call.files {
        std::fs::write(file(name), contents).map_err(failed)?;
    }

    let (output, writer) = io::pipe().map_err(failed)?;
    let mut child = {
        let mut command = Command::new(call.program);
        command.args(call.arguments).current_dir(directory.path()).process_group(0);
        command.stdin(Stdio::null()).stdout(writer.try_clone().map_err(failed)?).stderr(writer);
        die_with_this_thread(&mut command);
        command.spawn().map_err(failed)?
    };
    let (group, mut text) = (child.id() as libc::pid_t, Vec::new());
    let waited = turn.lend(group, || {
        if output.take(MOST_OUTPUT).read_to_end(&mut text).is_ok_and(|n| (n as u64) < MOST_OUTPUT) {
            wait_without_reaping(group);
        }
    });
    // SAFETY: `kill` touches no memory, and the group is ours until its leader is reaped.
    unsafe { libc::kill(-group, libc::SIGKILL) };
    let status = child.wait().map_err(failed)?;
    waited?;
    turn.checkpoint()?;
    Ok(Ended {
        text: String::from_utf8_lossy(&text).into_owned(),
        has_exited: status.success(),
        result: std::fs::read(file(call.result)).ok(),
    })
}

fn wait_without_reaping(child: libc::pid_t) {
    let mut ignored = std::mem::MaybeUninit::zeroed();
    let options = libc::WEXITED | libc::WNOWAIT;
    // SAFETY: `waitid` writes one `siginfo_t`, for which there is room.
    while unsafe { libc::waitid(libc::P_PID, child as libc::id_t, ignored.as_mut_ptr(), options) }
        != 0
        && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
    {}
}

#[cfg(target_os = "linux")]
fn die_with_this_thread(command: &mut Command) {
    let parent = std::process::id() as libc::pid_t;
    // SAFETY: between fork and exec this makes two system calls, and allocates nothing.
    unsafe {
        command.pre_exec(move || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            if libc::getppid() == parent { Ok(()) } else { Err(io::ErrorKind::BrokenPipe.into()) }
        });
    }
}

#[cfg(not(target_os = "linux"))]
fn die_with_this_thread(_: &mut Command) {}
