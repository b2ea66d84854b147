//! The binary watching a file without a terminal. Dropping it kills it outright.

use crate::run::command;
use crate::terminal::eventually;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};

pub struct Headless {
    pub child: Child,
    pub events: Arc<Mutex<Vec<Value>>>,
}

impl Headless {
    pub fn start(arguments: &str) -> Self {
        let mut child = command(&format!("watch --headless {arguments}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (lines, events) = (
            BufReader::new(child.stdout.take().unwrap()).lines(),
            Arc::new(Mutex::new(Vec::new())),
        );
        let sink = events.clone();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| {
                sink.lock()
                    .unwrap()
                    .push(serde_json::from_str(&line).unwrap())
            })
        });
        Self { child, events }
    }

    pub fn wait_for(&self, words: &str) -> Value {
        let find = || {
            self.events
                .lock()
                .unwrap()
                .iter()
                .find(|event| event["message"].as_str().unwrap().contains(words))
                .cloned()
        };
        eventually(find, || {
            format!("no {words} in {:#?}", self.events.lock().unwrap())
        })
    }

    /// Ends it as a service manager would, and waits until all that it printed has been read.
    pub fn terminate(&mut self) -> ExitStatus {
        rustix::process::kill_process(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::TERM,
        )
        .unwrap();
        let status = eventually(
            || self.child.try_wait().unwrap(),
            || "it did not end".into(),
        );
        eventually(
            || (Arc::strong_count(&self.events) == 1).then_some(()),
            || "its output stayed open".into(),
        );
        status
    }

    /// How many messages have held these `words`.
    pub fn count(&self, words: &str) -> usize {
        self.events
            .lock()
            .unwrap()
            .iter()
            .filter(|event| event["message"].as_str().unwrap().contains(words))
            .count()
    }

    pub fn alerts(&self) -> Vec<String> {
        self.events
            .lock()
            .unwrap()
            .iter()
            .filter_map(|event| Some(event["kind"].as_str()?.to_owned()))
            .collect()
    }
}

impl Drop for Headless {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
