//! Turns Ctrl-C, SIGTERM and the other requests to stop into a cancellation.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::thread;
use std::time::Duration;

use korselt::Cancel;
use signal_hook::consts as signals;

use crate::failure::Failure;
use crate::output::draft;

/// How long a command may take to tidy up. One that waits for a pipe never sees the flag.
const GRACE: Duration = Duration::from_millis(700);

/// How long the removal of drafts may take. A share that has stopped answering must not bar the exit.
const REMOVAL_TIME: Duration = Duration::from_secs(5);

static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn watch() -> Result<Cancel, Failure> {
    let failed = |cause| Failure::Unfinished(format!("cannot watch for interrupts: {cause}"));
    let flag = IS_INTERRUPTED.clone();
    for signal in interrupts() {
        signal_hook::flag::register(signal, flag.clone()).map_err(failed)?;
    }
    // Caught, this signal turns a file past its size limit into an error of the write.
    #[cfg(unix)]
    signal_hook::flag::register(signals::SIGXFSZ, Arc::default()).map_err(failed)?;

    let cancel = Cancel::from(flag);
    let watched = cancel.clone();
    let watchdog = move || {
        while !watched.is_cancelled() {
            thread::sleep(GRACE / 10);
        }
        thread::sleep(GRACE);
        remove_drafts();
        std::process::exit(Failure::interrupted().report().into());
    };
    thread::Builder::new().spawn(watchdog).map_err(failed)?;
    Ok(cancel)
}

fn remove_drafts() {
    let (sender, removed) = mpsc::channel();
    let remove = move || {
        draft::remove_all();
        let _ = sender.send(());
    };
    match thread::Builder::new().spawn(remove) {
        Ok(_) => drop(removed.recv_timeout(REMOVAL_TIME)),
        Err(_) => draft::remove_all(),
    }
}

/// A signal that the parent ignores stays ignored: `nohup` and background jobs rely on that.
#[cfg(unix)]
fn interrupts() -> impl Iterator<Item = c_int> {
    use signals::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};

    // The last four come from time limits, and from schedulers that are about to end a job.
    let signals = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2];
    signals.into_iter().filter(|&signal| {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction != libc::SIG_IGN
        }
    })
}

/// Windows itself keeps Ctrl-C from a process whose parent ignores it.
#[cfg(windows)]
fn interrupts() -> impl Iterator<Item = c_int> {
    [signals::SIGINT, signals::SIGTERM, signals::SIGBREAK].into_iter()
}

/// For code that has no [`Cancel`] at hand.
pub fn has_come() -> bool {
    IS_INTERRUPTED.load(Ordering::SeqCst)
}

pub fn check(cancel: &Cancel) -> Result<(), Failure> {
    if cancel.is_cancelled() { Err(Failure::interrupted()) } else { Ok(()) }
}
