//! The threads that feed the dashboard's one channel: keys, signals, hang-ups and new boards.

use super::update::Effect;
use crate::live::{Board, Output, Reply};
use crossterm::event::{self, KeyEvent, KeyEventKind};
use rustix::event::{PollFd, PollFlags, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{io, thread};

/// Something that the dashboard reacts to.
pub enum Event {
    /// A key was pressed.
    Key(KeyEvent),
    /// The terminal changed size.
    Resized,
    /// A new board is waiting.
    Board,
    /// A reading has been tried or saved.
    Reply(Reply),
    /// The system asks for this.
    Effect(Effect),
}

/// The channel, and the newest board. Only the newest is kept, so a stalled connection piles nothing up.
pub struct Events {
    sender: Sender<Event>,
    receiver: Receiver<Event>,
    board: Arc<Mutex<Option<Board>>>,
}

/// Asks the dashboard to end, and ends the process if it is stuck writing to a dead connection.
fn insist_on_quitting(sender: &Sender<Event>) {
    let _ = sender.send(Event::Effect(Effect::Quit));
    thread::sleep(Duration::from_secs(2));
    signal_hook::low_level::exit(1);
}

impl Events {
    /// Starts listening for signals, and for the terminal closing, of which no signal may tell.
    pub fn listen() -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let mut signals = Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGTSTP, SIGCONT])?;
        let (on_signal, on_hang_up) = (sender.clone(), sender.clone());
        thread::spawn(move || {
            for signal in &mut signals {
                match signal {
                    SIGTSTP => _ = on_signal.send(Event::Effect(Effect::Suspend)),
                    SIGCONT => _ = on_signal.send(Event::Effect(Effect::Repaint)),
                    _ => insist_on_quitting(&on_signal),
                }
            }
        });
        thread::spawn(move || {
            // With no events asked for, only a hang-up or an error ends the wait.
            let terminal = io::stdout();
            let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
                insist_on_quitting(&on_hang_up);
            }
        });
        Ok(Self { sender, receiver, board: Arc::default() })
    }

    /// Starts reading keys. The thread is never joined: crossterm's reader spins once the terminal is gone.
    pub fn read_keys(&self) {
        let sender = self.sender.clone();
        thread::spawn(move || {
            loop {
                match event::read() {
                    Ok(event::Event::Key(key)) if key.kind != KeyEventKind::Release => _ = sender.send(Event::Key(key)),
                    Ok(event::Event::Resize(..)) => _ = sender.send(Event::Resized),
                    Ok(_) => {}
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(_) => insist_on_quitting(&sender),
                }
            }
        });
    }

    /// The function through which previews are delivered.
    pub fn replier(&self) -> impl Fn(Reply) + Send + use<> {
        let sender = self.sender.clone();
        move |reply| _ = sender.send(Event::Reply(reply))
    }

    /// The function through which an engine delivers boards. Those of any earlier engine are no longer taken.
    pub fn publisher(&mut self) -> impl FnMut(Output) + Send + use<> {
        self.board = Arc::default();
        let (slot, sender) = (self.board.clone(), self.sender.clone());
        move |output| {
            if let Output::Board(board) = output
                && slot.lock().unwrap_or_else(PoisonError::into_inner).replace(board.clone()).is_none()
            {
                let _ = sender.send(Event::Board);
            }
        }
    }

    /// The board that [`Event::Board`] announced.
    pub fn take_board(&self) -> Option<Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// Waits for an event, and gives it with those already behind it.
    pub fn next_batch(&self) -> Vec<Event> {
        self.receiver.recv().into_iter().chain(self.receiver.try_iter().take(256)).collect()
    }
}
