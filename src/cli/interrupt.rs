//! Turns Ctrl-C and SIGTERM into a cancellation.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::Duration;

use korselt::Cancel;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::failure::Failure;

/// How long a command may take to tidy up. One that waits for a pipe never sees the flag.
const GRACE: Duration = Duration::from_millis(700);

pub fn watch() -> Result<Cancel, Failure> {
    let failed = |cause| Failure::Unfinished(format!("cannot watch for interrupts: {cause}"));
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone()).map_err(failed)?;
    }
    // Caught, this signal turns a file past its size limit into an error of the write.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).map_err(failed)?;

    let cancel = Cancel::from(flag);
    let watched = cancel.clone();
    let watchdog = move || {
        while !watched.is_cancelled() {
            thread::sleep(GRACE / 10);
        }
        thread::sleep(GRACE);
        std::process::exit(Failure::interrupted().report().into());
    };
    thread::Builder::new().spawn(watchdog).map_err(failed)?;
    Ok(cancel)
}

pub fn check(cancel: &Cancel) -> Result<(), Failure> {
    if cancel.is_cancelled() { Err(Failure::interrupted()) } else { Ok(()) }
}
