//! Running the user's command on each alert, until it succeeds, without ever waiting for it.

use crate::text::quoted;
use rustix::process::{Pid, Signal, kill_process_group};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// How many alerts may be under way at once.
const MOST_UNDER_WAY: usize = 64;

/// The seconds before each further try.
const PAUSES: [u64; 4] = [1, 2, 10, 60];

/// How often a running command is looked at.
const POLL: Duration = Duration::from_millis(20);

/// The bytes of a command's complaints that are logged.
const MOST_SAID: u64 = 200;

/// How one try, or the last of them, went.
pub enum Progress {
    /// It failed for this reason, and will be tried again.
    Failed(String),
    /// The alert is done with: delivered, or given up on for this reason.
    Settled(Option<String>),
}

/// A shell command that gets each alert on its standard input.
pub struct Hook {
    command: String,
    timeout: Duration,
    under_way: AtomicUsize,
    /// How many commands are running, as against waiting for their next try.
    running: AtomicUsize,
    is_ended: AtomicBool,
}

impl Hook {
    /// A hook that runs `command`, and ends it after `timeout`.
    pub fn new(command: &str, timeout: Duration) -> Self {
        Self {
            command: command.into(),
            timeout,
            under_way: 0.into(),
            running: 0.into(),
            is_ended: false.into(),
        }
    }

    /// Starts the command on `json`, and has `tell` told how it goes. If the hook is ended first,
    /// nothing is told.
    pub fn fire(self: &Arc<Self>, json: String, tell: impl Fn(Progress) + Send + 'static) {
        if self.under_way.load(Ordering::SeqCst) >= MOST_UNDER_WAY {
            let fault = format!(
                "The alert hook was not run: {MOST_UNDER_WAY} earlier alerts are still under way"
            );
            return tell(Progress::Settled(Some(fault)));
        }
        self.under_way.fetch_add(1, Ordering::SeqCst);
        self.running.fetch_add(1, Ordering::SeqCst);
        let hook = self.clone();
        std::thread::spawn(move || {
            hook.deliver(&json, tell);
            hook.running.fetch_sub(1, Ordering::SeqCst);
            hook.under_way.fetch_sub(1, Ordering::SeqCst);
        });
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

    fn deliver(&self, json: &str, tell: impl Fn(Progress)) {
        let mut pauses = PAUSES.into_iter();
        while !self.is_ended() {
            let fault = self
                .run(json)
                .unwrap_or_else(|error| Some(format!("could not be started: {error}")));
            let Some(fault) = fault else {
                return tell(Progress::Settled(None));
            };
            if self.is_ended() {
                return;
            }
            let Some(pause) = pauses.next() else {
                let tries = PAUSES.len() + 1;
                return tell(Progress::Settled(Some(format!(
                    "The alert hook {fault}. Given up after {tries} tries"
                ))));
            };
            tell(Progress::Failed(format!(
                "The alert hook {fault}. It is tried again in {pause} s"
            )));
            self.running.fetch_sub(1, Ordering::SeqCst);
            std::thread::sleep(Duration::from_secs(pause));
            self.running.fetch_add(1, Ordering::SeqCst);
        }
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
