//! The real program in a pseudo-terminal, for tests, benchmarks and the screenshot.

#![allow(
    dead_code,
    reason = "each user of this file needs a different part of it"
)]
#![allow(clippy::unwrap_used, reason = "a failure here should stop the test")]

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use std::ffi::OsStr;
use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long to wait for anything. It guards against hangs, and measures nothing.
const PATIENCE: Duration = Duration::from_secs(40);

/// Waits until `found` gives something, or panics with what `describe` says.
pub fn eventually<T>(mut found: impl FnMut() -> Option<T>, describe: impl FnOnce() -> String) -> T {
    let started = Instant::now();
    loop {
        match found() {
            Some(found) => return found,
            None if started.elapsed() > PATIENCE => panic!("{}", describe()),
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    }
}

/// A running program and its screen.
pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    /// The screen, and every byte sent to it.
    output: Arc<Mutex<(vt100::Parser, Vec<u8>)>>,
    /// Where its history goes.
    _state: tempfile::TempDir,
}

fn size((cols, rows): (u16, u16)) -> PtySize {
    PtySize {
        rows,
        cols,
        pixel_width: 0,
        pixel_height: 0,
    }
}

fn positive(count: u16) -> std::num::NonZeroU16 {
    count.try_into().unwrap()
}

impl Terminal {
    /// Runs `command` in a UTF-8 terminal of this many columns and rows, without the user's config
    /// or history.
    pub fn start<T: AsRef<OsStr>>(
        command: impl IntoIterator<Item = T>,
        columns_rows: (u16, u16),
        environment: &[(&str, &str)],
    ) -> Self {
        let pty = native_pty_system().openpty(size(columns_rows)).unwrap();
        let mut builder = CommandBuilder::from_argv(
            command
                .into_iter()
                .map(|word| word.as_ref().into())
                .collect(),
        );
        builder.cwd(std::env::current_dir().unwrap());
        let usual = [
            ("TERM", "xterm-256color"),
            ("LC_ALL", "C.UTF-8"),
            ("NO_COLOR", ""),
            ("XDG_CONFIG_HOME", "/nonexistent"),
        ];
        for inherited in ["COLORTERM", "COLORFGBG", "TMUX"] {
            builder.env_remove(inherited);
        }
        let state = tempfile::tempdir().unwrap();
        builder.env("XDG_STATE_HOME", state.path());
        usual
            .iter()
            .chain(environment)
            .for_each(|(name, value)| builder.env(name, value));
        let child = pty.slave.spawn_command(builder).unwrap();
        let output = Arc::new(Mutex::new((
            vt100::Parser::new(positive(columns_rows.1), positive(columns_rows.0), 0),
            Vec::new(),
        )));
        let (mut reader, sink) = (pty.master.try_clone_reader().unwrap(), output.clone());
        std::thread::spawn(move || {
            let mut chunk = [0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut chunk) {
                let mut output = sink.lock().unwrap();
                output.0.process(&chunk[..length]);
                output.1.extend_from_slice(&chunk[..length]);
            }
        });
        Self {
            child,
            keyboard: pty.master.take_writer().unwrap(),
            master: pty.master,
            output,
            _state: state,
        }
    }

    /// The screen now.
    pub fn screen(&self) -> vt100::Screen {
        self.output.lock().unwrap().0.screen().clone()
    }

    /// The screen's text, a line a row.
    pub fn text(&self) -> String {
        let screen = self.screen();
        screen
            .rows(0, screen.size().1.get())
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// Every byte that the program has sent.
    pub fn bytes(&self) -> Vec<u8> {
        self.output.lock().unwrap().1.clone()
    }

    /// Presses `key`, and gives how many bytes follow before the screen is at rest.
    pub fn bytes_for(&mut self, key: &str) -> usize {
        let before = self.bytes().len();
        self.press(key);
        self.settle(Duration::from_millis(400));
        self.bytes().len() - before
    }

    /// Waits until the screen's text passes `test`, and gives it.
    pub fn wait_until(&self, what: &str, test: impl Fn(&str) -> bool) -> String {
        eventually(
            || Some(self.text()).filter(|text| test(text)),
            || format!("never saw {what} on:\n{}", self.text()),
        )
    }

    /// Waits until `wanted` is on screen, and gives the screen's text.
    pub fn wait_for(&self, wanted: &str) -> String {
        self.wait_until(wanted, |text| text.contains(wanted))
    }

    /// Waits until nothing has been sent for `quiet`, and gives the screen's text.
    pub fn settle(&self, quiet: Duration) -> String {
        let sent = || self.output.lock().unwrap().1.len();
        let is_still = || {
            let before = sent();
            std::thread::sleep(quiet);
            (sent() == before).then(|| self.text())
        };
        eventually(is_still, || "the screen never came to rest".into())
    }

    /// Types `keys`.
    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// Changes the terminal's size.
    pub fn resize(&self, columns_rows: (u16, u16)) {
        self.output
            .lock()
            .unwrap()
            .0
            .screen_mut()
            .set_size(positive(columns_rows.1), positive(columns_rows.0));
        self.master.resize(size(columns_rows)).unwrap();
    }

    /// Whether typed characters would be echoed, as they are in a shell.
    pub fn echoes(&self) -> bool {
        format!("{:?}", self.master.get_termios().unwrap().local_flags)
            .split(|c: char| !c.is_alphabetic())
            .any(|flag| flag == "ECHO")
    }

    /// The program's process id.
    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Sends the signal called `name`, such as `TERM`.
    pub fn signal(&self, name: &str) {
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill -{name} {}", self.pid())])
                .status()
                .unwrap()
                .success()
        );
    }

    /// Waits for the program to end, and gives its exit code.
    pub fn exit_code(&mut self) -> u32 {
        eventually(
            || self.child.try_wait().unwrap(),
            || "the program never ended".into(),
        )
        .exit_code()
    }

    /// The megabytes resident and the descriptors open, on Linux.
    pub fn footprint(&self) -> Option<(f64, usize)> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.pid())).ok()?;
        let kilobytes: f64 = status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:"))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()?;
        Some((
            kilobytes / 1024.0,
            std::fs::read_dir(format!("/proc/{}/fd", self.pid()))
                .ok()?
                .count(),
        ))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
