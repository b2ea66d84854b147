//! The threads that feed the dashboard's one channel: keys, signals, hang-ups and new boards.

use super::jobs::{self, StopRequest};
use super::keyboard::{Keyboard, TerminalInput};
use super::update::Effect;
use crate::live::{Board, Output, Reply};
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
use signal_hook::iterator::Signals;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

/// Something that the dashboard reacts to.
pub enum DashboardEvent {
    /// Something came from the terminal.
    Input(TerminalInput),
    /// The process is to stop until it is continued.
    Stop(StopRequest),
    /// The terminal changed size.
    Resized,
    /// A new board is waiting.
    Board,
    /// A reading has been tried or saved.
    Reply(Reply),
    /// The system asks for this.
    Effect(Effect),
}

/// The channel, and the newest board. Only the newest is kept, so a stalled connection piles
/// nothing up.
pub struct Events {
    sender: Sender<DashboardEvent>,
    receiver: Receiver<DashboardEvent>,
    board: Arc<Mutex<Option<Board>>>,
}

/// Asks the dashboard to end, and ends the process if it is stuck writing to a dead connection.
fn insist_on_quitting(sender: &Sender<DashboardEvent>) {
    let _ = sender.send(DashboardEvent::Effect(Effect::Quit));
    thread::sleep(Duration::from_secs(2));
    signal_hook::low_level::exit(1);
}

impl Events {
    /// Starts listening for signals, and for the terminal closing, of which no signal may tell.
    pub fn listen() -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let on_stop = sender.clone();
        jobs::listen(move |request| _ = on_stop.send(DashboardEvent::Stop(request)))?;
        let mut signals = Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGCONT, SIGWINCH])?;
        let on_signal = sender.clone();
        let on_hang_up = sender.clone();
        thread::spawn(move || {
            for signal in &mut signals {
                match signal {
                    SIGWINCH => _ = on_signal.send(DashboardEvent::Resized),
                    SIGCONT => _ = on_signal.send(DashboardEvent::Effect(Effect::Repaint)),
                    _ => insist_on_quitting(&on_signal),
                }
            }
        });
        thread::spawn(move || {
            // With no events asked for, only a hang-up or an error ends the wait.
            let terminal = io::stdout();
            let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0]
                .revents()
                .intersects(PollFlags::HUP | PollFlags::ERR)
            {
                insist_on_quitting(&on_hang_up);
            }
        });
        Ok(Self {
            sender,
            receiver,
            board: Arc::default(),
        })
    }

    /// Starts reading the terminal. The thread is never joined.
    pub fn read_keys(&self) -> io::Result<()> {
        let sender = self.sender.clone();
        let mut keyboard = Keyboard::open()?;
        thread::spawn(move || {
            loop {
                match keyboard.read() {
                    Ok(inputs) => inputs
                        .into_iter()
                        .for_each(|input| _ = sender.send(DashboardEvent::Input(input))),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(_) => insist_on_quitting(&sender),
                }
            }
        });
        Ok(())
    }

    /// The function through which previews are delivered.
    pub fn replier(&self) -> impl Fn(Reply) + Send + use<> {
        let sender = self.sender.clone();
        move |reply| _ = sender.send(DashboardEvent::Reply(reply))
    }

    /// The function through which an engine delivers boards. Those of any earlier engine are no
    /// longer taken.
    pub fn publisher(&mut self) -> impl FnMut(Output) + Send + use<> {
        self.board = Arc::default();
        let slot = self.board.clone();
        let sender = self.sender.clone();
        move |output| {
            if let Output::Board(board) = output
                && slot
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .replace(board.clone())
                    .is_none()
            {
                let _ = sender.send(DashboardEvent::Board);
            }
        }
    }

    /// The board that [`DashboardEvent::Board`] announced.
    pub fn take_board(&self) -> Option<Board> {
        self.board
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take()
    }

    /// Waits for an event until any `deadline`, and gives it with those already behind it.
    pub fn next_batch(&self, deadline: Option<Instant>) -> Vec<DashboardEvent> {
        let first = match deadline {
            Some(deadline) => self
                .receiver
                .recv_timeout(deadline.saturating_duration_since(Instant::now()))
                .ok(),
            None => self.receiver.recv().ok(),
        };
        first
            .into_iter()
            .chain(self.receiver.try_iter().take(256))
            .collect()
    }

    /// Waits until `deadline` for an input that `is_wanted`. Other events are kept for later.
    pub fn await_input(
        &self,
        deadline: Instant,
        is_wanted: impl Fn(&TerminalInput) -> bool,
    ) -> Option<TerminalInput> {
        let mut others = Vec::new();
        let mut answer = None;
        while answer.is_none() && Instant::now() < deadline {
            for event in self.next_batch(Some(deadline)) {
                match event {
                    DashboardEvent::Input(input) if is_wanted(&input) => answer = Some(input),
                    other => others.push(other),
                }
            }
        }
        others.extend(self.receiver.try_iter());
        for event in others {
            let _ = self.sender.send(event);
        }
        answer
    }
}
