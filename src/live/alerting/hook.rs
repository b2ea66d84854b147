//! Running the user's command on each alert, until it succeeds, without ever waiting for it.

use super::deliveries::{Deliveries, Turn};
use crate::text::quoted;
use rustix::process::{Pid, Signal, kill_process_group};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// How many commands may run at once. Further alerts wait their turn.
const MOST_RUNNING: usize = 32;

/// The seconds before each further try. The last is repeated for as long as it takes.
const PAUSES: [u64; 4] = [1, 2, 10, 60];

/// After those, one failure in so many is logged.
const LOGGED_EVERY: usize = 60;

/// How often a running command is looked at.
const POLL: Duration = Duration::from_millis(20);

/// How long to wait while another watch runs the hook on the same alert.
const OTHERS_TURN: Duration = Duration::from_millis(200);

/// The bytes of a command's complaints that are logged.
const MOST_SAID: u64 = 200;

/// What there is to tell of an alert.
pub enum DeliveryStatus {
    /// It failed for this reason, and will be tried again.
    Failed(String),
    /// The hook has it, from this watch or another.
    Delivered,
}

/// A shell command that gets each alert on its standard input.
pub struct Hook {
    command: String,
    timeout: Duration,
    deliveries: Deliveries,
    /// How many commands are running, as against waiting for their turn or their next try.
    running: AtomicUsize,
    is_ended: AtomicBool,
}

impl Hook {
    /// A hook that runs `command`, and ends it after `timeout`.
    pub fn new(command: &str, timeout: Duration, deliveries: Deliveries) -> Self {
        Self {
            command: command.into(),
            timeout,
            deliveries,
            running: 0.into(),
            is_ended: false.into(),
        }
    }

    /// Starts the command on `json`, and has `tell` told how it goes. If the hook is ended first,
    /// nothing is told.
    pub fn fire(self: &Arc<Self>, json: String, tell: impl Fn(DeliveryStatus) + Send + 'static) {
        // The turn is taken here, so that an end that follows at once waits for it.
        let has_turn = self.take_turn();
        let hook = self.clone();
        std::thread::spawn(move || hook.deliver(&json, has_turn, tell));
    }

    /// Counts one more command as running, if there is room for it.
    fn take_turn(&self) -> bool {
        let one_more = |running: usize| (running < MOST_RUNNING).then_some(running + 1);
        self.running
            .fetch_update(Ordering::SeqCst, Ordering::SeqCst, one_more)
            .is_ok()
    }

    /// Gives running commands this much `grace` to finish, and then ends them.
    pub fn end(&self, grace: Duration) {
        let deadline = Instant::now() + grace;
        while self.running.load(Ordering::SeqCst) > 0 && Instant::now() < deadline {
            std::thread::sleep(POLL);
        }
        self.is_ended.store(true, Ordering::SeqCst);
    }

    fn is_ended(&self) -> bool {
        self.is_ended.load(Ordering::SeqCst)
    }

    fn deliver(&self, json: &str, mut has_turn: bool, tell: impl Fn(DeliveryStatus)) {
        let mut failures = 0;
        while !self.is_ended() {
            if !std::mem::take(&mut has_turn) && !self.take_turn() {
                std::thread::sleep(POLL);
                continue;
            }
            let pause = self.try_once(json, &mut failures, &tell);
            self.running.fetch_sub(1, Ordering::SeqCst);
            let Some(pause) = pause else { return };
            std::thread::sleep(pause);
        }
    }

    /// Runs the command, after so many `failures`, and tells how that went. Gives the pause before any
    /// further try.
    fn try_once(
        &self,
        json: &str,
        failures: &mut usize,
        tell: impl Fn(DeliveryStatus),
    ) -> Option<Duration> {
        let claim = match self.deliveries.claim(json) {
            Turn::Ours(claim) => claim,
            Turn::Wait => return Some(OTHERS_TURN),
            Turn::Done => {
                tell(DeliveryStatus::Delivered);
                return None;
            }
        };
        let fault = self
            .run(json)
            .unwrap_or_else(|error| Some(format!("could not be started: {error}")));
        let Some(fault) = fault else {
            claim.fulfil();
            tell(DeliveryStatus::Delivered);
            return None;
        };
        if self.is_ended() {
            return None;
        }
        let last = PAUSES.len() - 1;
        let pause = PAUSES[last.min(*failures)];
        if failures.saturating_sub(last).is_multiple_of(LOGGED_EVERY) {
            let when = if *failures < last { "in" } else { "every" };
            let text = format!("The alert hook {fault}. It is tried again {when} {pause} s");
            tell(DeliveryStatus::Failed(text));
        }
        *failures += 1;
        Some(Duration::from_secs(pause))
    }

    /// Runs the command to its end, and says what was wrong with it, if anything.
    fn run(&self, json: &str) -> io::Result<Option<String>> {
        // On a full disk there is nowhere to keep its complaints, but the alert must still go out.
        let complaints = tempfile::tempfile().ok();
        let stderr = complaints
            .as_ref()
            .and_then(|file| file.try_clone().ok())
            .map_or_else(Stdio::null, Stdio::from);
        let guard = Guard::post()?;
        let mut child = Command::new("sh")
            .args(["-c", &self.command])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(stderr)
            .process_group(guard.group().as_raw_pid())
            .spawn()?;
        let input = child.stdin.take();
        let line = format!("{json}\n");
        // A command need not read its input, and a long alert would then block the write.
        std::thread::spawn(move || input.map(|mut input| input.write_all(line.as_bytes())));
        let Some(status) = self.wait_for(&mut child)? else {
            let _ = kill_process_group(guard.group(), Signal::KILL);
            // It may have left the group.
            let _ = child.kill();
            child.wait()?;
            return Ok(Some(format!(
                "timed out after {} s, and was killed (--hook-timeout)",
                self.timeout.as_secs_f64()
            )));
        };
        let said = complaints
            .and_then(first_words)
            .map_or(String::new(), |words| format!(": {words}"));
        Ok((!status.success()).then(|| format!("failed ({status}){said}")))
    }

    /// How `child` ended; `None` if it is still running when its time is up.
    fn wait_for(&self, child: &mut Child) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        while started.elapsed() < self.timeout && !self.is_ended() && child.try_wait()?.is_none() {
            std::thread::sleep(POLL);
        }
        child.try_wait()
    }
}

fn first_words(mut complaints: File) -> Option<String> {
    let mut said = Vec::new();
    complaints.rewind().ok()?;
    complaints.take(MOST_SAID).read_to_end(&mut said).ok()?;
    (!said.is_empty()).then(|| quoted(&String::from_utf8_lossy(&said)))
}

/// A process that leads a command's group, and kills the group when its own input closes. The
/// system closes that however rtwatch ends, even by SIGKILL.
struct Guard(Child);

impl Guard {
    fn post() -> io::Result<Self> {
        let mut command = Command::new("sh");
        command
            .args(["-c", "read line; kill -s KILL 0"])
            .process_group(0);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .map(Self)
    }

    fn group(&self) -> Pid {
        Pid::from_child(&self.0)
    }
}

impl Drop for Guard {
    /// What a finished command has left running in the background is its own affair.
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alerts_beyond_those_that_can_run_at_once_wait_their_turn() {
        let hook = Arc::new(Hook::new(
            "sleep 0.1",
            Duration::from_secs(30),
            Deliveries::default(),
        ));
        let (delivered, deliveries) = std::sync::mpsc::channel();
        for _ in 0..2 * MOST_RUNNING + 1 {
            let delivered = delivered.clone();
            hook.fire("{}".into(), move |progress| {
                delivered
                    .send(matches!(progress, DeliveryStatus::Delivered))
                    .unwrap()
            });
        }
        drop(delivered);
        assert_eq!(Vec::from_iter(deliveries), [true; 2 * MOST_RUNNING + 1]);
    }
}
