//! Finding ABC, and running it as a child that cannot outlive psqc.

use crate::GaveUp;
use crate::scheduler::Turn;
use ir_specs::diagnostic::Diagnostic;
use std::io::{self, Read};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Where commands may write a circuit, which is then part of the [`Results`].
pub const WRITTEN_CIRCUIT: &str = "written.aig";
/// An ABC that prints more is killed.
const MOST_OUTPUT: u64 = 16 << 20;

pub struct Results {
    /// Standard output and standard error.
    pub text: String,
    /// Whether it came to its end, and did not crash or get killed.
    pub has_exited: bool,
    pub trace: Option<String>,
    pub circuit: Option<Vec<u8>>,
}

/// The absolute path of ABC: `chosen`, or `$PSQC_ABC`, or else the first of its usual names on the
/// `PATH`. It is an error only if one that was named is not there.
pub fn find(chosen: Option<&Path>) -> Result<Option<PathBuf>, Diagnostic> {
    let variable = std::env::var_os("PSQC_ABC").filter(|path| !path.is_empty());
    let Some(named) = chosen.or(variable.as_deref().map(Path::new)) else {
        return Ok(["abc", "berkeley-abc", "yosys-abc"]
            .iter()
            .find_map(|name| locate(name.as_ref())));
    };
    let missing = || {
        Diagnostic::error(None, format!("cannot run ABC as `{}`", named.display()))
            .with_help("`--abc` and `$PSQC_ABC` must name an executable file")
    };
    locate(named).map(Some).ok_or_else(missing)
}

fn locate(name: &Path) -> Option<PathBuf> {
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

/// Has ABC read `circuit` and run `commands`, in a directory of its own, since a path with a space
/// or `;` would break the script.
pub fn run(abc: &Path, turn: &Turn, circuit: &[u8], commands: &str) -> Result<Results, GaveUp> {
    let _cleanup = turn.cleanup()?;
    let failed = |error: io::Error| {
        GaveUp::Because(Diagnostic::warning(None, format!("cannot run ABC: {error}")))
    };
    let directory = tempfile::Builder::new().prefix("psqc-").tempdir().map_err(failed)?;
    let file = |name: &str| directory.path().join(name);
    let script = format!("read_aiger circuit.aig\n{commands}\nwrite_cex -a trace.txt\n");
    std::fs::write(file("circuit.aig"), circuit).map_err(failed)?;
    std::fs::write(file("script.abc"), script).map_err(failed)?;

    let (output, writer) = io::pipe().map_err(failed)?;
    let mut child = {
        let mut command = Command::new(abc);
        command.args(["-s", "-f", "script.abc"]).current_dir(directory.path()).process_group(0);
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
    Ok(Results {
        text: String::from_utf8_lossy(&text).into_owned(),
        has_exited: status.success(),
        trace: std::fs::read_to_string(file("trace.txt")).ok(),
        circuit: std::fs::read(file(WRITTEN_CIRCUIT)).ok(),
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
