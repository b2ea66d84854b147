//! Job control: stopping on Ctrl-Z as any program does, once the terminal has been given back.
//!
//! Only a real SIGTSTP will do. The system ignores it where no shell could continue the process, as
//! under `ssh -t`, whereas SIGSTOP would hang there for good. So it has no handler: it is blocked,
//! waited for, and let through again.

use nix::sys::signal::{SigSet, Signal, kill, raise};
use nix::unistd::Pid;
use std::io;
use std::sync::mpsc::{self, Sender};

/// The process group of whoever sends a signal.
const OWN_GROUP: Pid = Pid::from_raw(0);

fn stop_signal() -> SigSet {
    SigSet::from(Signal::SIGTSTP)
}

/// A request to stop. Until it is dropped, no thread is waiting for the signal, so that it can take
/// effect.
pub struct StopRequest {
    _pause: Sender<()>,
}

impl StopRequest {
    /// Stops until continued, with every other process of the job if `is_for_job`. A wrapper script
    /// that went on waiting would keep the shell from coming back.
    pub fn obey(self, is_for_job: bool) -> io::Result<()> {
        stop_signal().thread_unblock()?;
        let sent = if is_for_job {
            kill(OWN_GROUP, Signal::SIGTSTP)
        } else {
            raise(Signal::SIGTSTP)
        };
        stop_signal().thread_block()?;
        Ok(sent?)
    }
}

/// Hands every request to stop to `deliver`. It must be called before other threads start, which
/// inherit the block.
pub fn listen(deliver: impl Fn(StopRequest) + Send + 'static) -> io::Result<()> {
    stop_signal().thread_block()?;
    std::thread::spawn(move || {
        while stop_signal().wait().is_ok() {
            let (pause, paused) = mpsc::channel();
            deliver(StopRequest { _pause: pause });
            let _ = paused.recv();
        }
    });
    Ok(())
}

/// Asks this process to stop.
pub fn ask_to_stop() -> io::Result<()> {
    Ok(kill(Pid::this(), Signal::SIGTSTP)?)
}
