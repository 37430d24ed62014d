//! Running one command under limits, and what it cost.

use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub(super) struct Measured {
    /// `None` if a signal ended it.
    pub(super) code: Option<i32>,
    pub(super) timed_out: bool,
    pub(super) output: String,
    pub(super) cost: Cost,
}

#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) wall: f64,
    /// User and system time, with that of the children that it waited for.
    pub(super) cpu: f64,
    /// The peak resident size of its largest process.
    pub(super) megabytes: u64,
}

/// Runs `command` in a process group of its own, which is killed after `timeout`.
pub(super) fn measure(command: &mut Command, timeout: Duration) -> io::Result<Measured> {
    let mut log = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(Stdio::null()).process_group(0);
    // An interrupt does not reach the group, so this limit ends it if nobody else does.
    let most = (4 * timeout.as_secs() + 10) as libc::rlim_t;
    let limit = libc::rlimit { rlim_cur: most, rlim_max: most };
    // SAFETY: `setrlimit` is a plain system call, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_CPU, &limit);
            Ok(())
        })
    };
    let start = Instant::now();
    let child = command.spawn().map_err(|error| {
        io::Error::other(format!("cannot run `{}`: {error}", command.get_program().display()))
    })?;
    let (id, (ended, has_ended)) = (child.id() as libc::pid_t, mpsc::channel());
    std::thread::spawn(move || {
        // SAFETY: `rusage` is plain data, and `wait4` only fills it and the status.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        let waited = unsafe { libc::wait4(id, &mut status, 0, &mut usage) };
        ended.send((waited == id).then_some((status, usage, start.elapsed()))).is_ok()
    });
    let in_time = has_ended.recv_timeout(timeout).ok();
    let timed_out = in_time.is_none();
    let result = in_time.unwrap_or_else(|| {
        // SAFETY: the group is the child's own.
        unsafe { libc::kill(-id, libc::SIGKILL) };
        has_ended.recv().ok()?
    });
    let (status, usage, wall) = result.ok_or_else(|| io::Error::other("lost a child process"))?;
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let cost = Cost {
        wall: wall.as_secs_f64(),
        cpu: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as u64 / 1024,
    };
    let mut output = Vec::new();
    log.rewind()?;
    log.read_to_end(&mut output)?;
    let code = libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status));
    Ok(Measured { code, timed_out, output: String::from_utf8_lossy(&output).into_owned(), cost })
}
