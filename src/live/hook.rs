//! Running the user's command on each alert, without ever waiting for it.

use crate::text::quoted;
use rustix::process::{Pid, Signal, kill_process_group};
use std::io::{self, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How many commands may run at once.
const MOST_RUNNING: usize = 32;

/// A shell command that gets each alert on its standard input.
pub struct Hook {
    /// Shared with each running command's thread, so that its count of owners is the number running.
    command: Arc<str>,
    timeout: Duration,
}

impl Hook {
    /// A hook that runs `command`, and ends it after `timeout`.
    pub fn new(command: &str, timeout: Duration) -> Self {
        Self { command: command.into(), timeout }
    }

    /// Starts the command on `json`. If anything goes wrong, `complain` is told what.
    pub fn fire(&self, json: String, complain: impl FnOnce(String) + Send + 'static) {
        if Arc::strong_count(&self.command) > MOST_RUNNING {
            return complain(format!("The alert hook was not run: {MOST_RUNNING} earlier runs have not finished"));
        }
        let (command, timeout) = (self.command.clone(), self.timeout);
        std::thread::spawn(move || {
            if let Some(fault) =
                run(&command, &json, timeout).unwrap_or_else(|error| Some(format!("could not be started: {error}")))
            {
                complain(format!("The alert hook {fault}"));
            }
        });
    }
}

/// Runs the command to its end, and says what was wrong with it, if anything.
fn run(command: &str, json: &str, timeout: Duration) -> io::Result<Option<String>> {
    // On a full disk there is nowhere to keep its complaints, but the alert must still go out.
    let mut errors = tempfile::tempfile().ok();
    let stderr = errors.as_ref().and_then(|file| file.try_clone().ok()).map_or_else(Stdio::null, Stdio::from);
    let mut child = Command::new("sh")
        .args(["-c", command])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(stderr)
        .process_group(0)
        .spawn()?;
    let (input, line) = (child.stdin.take(), format!("{json}\n"));
    // A command need not read its input, and a long alert would then block the write.
    std::thread::spawn(move || input.map(|mut input| input.write_all(line.as_bytes())));
    let started = Instant::now();
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if started.elapsed() < timeout => std::thread::sleep(Duration::from_millis(50)),
            None => {
                let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
                child.wait()?;
                return Ok(Some(format!(
                    "timed out after {} s, and was killed (--hook-timeout)",
                    timeout.as_secs_f64()
                )));
            }
        }
    };
    let mut said = Vec::new();
    if let Some(file) = &mut errors {
        file.rewind()?;
        file.take(200).read_to_end(&mut said)?;
    }
    let said = if said.is_empty() { String::new() } else { format!(": {}", quoted(&String::from_utf8_lossy(&said))) };
    Ok((!status.success()).then(|| format!("failed ({status}){said}")))
}
