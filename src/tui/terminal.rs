//! Taking over the terminal and giving it back, on every way out, without ever panicking.

use super::frame;
use super::jobs::StopRequest;
use super::keyboard::{ASK_BACKGROUND, ASK_CURSOR};
use super::pacing::Pacing;
use crossterm::style::{Print, ResetColor};
use crossterm::terminal::{
    EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::io::{self, Write};

const BRACKET_PASTES: &str = "\x1b[?2004h";
const STOP_BRACKETING: &str = "\x1b[?2004l";
const CLEAR: &str = "\x1b[2J";

/// The terminal while the dashboard has it.
pub struct Screen {
    /// What it shows, or will once all has arrived.
    shown: Buffer,
    pub pacing: Pacing,
}

fn take_over() -> io::Result<()> {
    enable_raw_mode()?;
    execute!(
        io::stdout(),
        EnterAlternateScreen,
        Print(BRACKET_PASTES),
        cursor::Hide
    )
}

/// Errors are ignored: the terminal may be gone.
fn give_back() {
    let _ = disable_raw_mode();
    let _ = execute!(
        io::stdout(),
        ResetColor,
        Print(STOP_BRACKETING),
        LeaveAlternateScreen,
        cursor::Show
    );
}

fn send(text: &str) -> io::Result<()> {
    let mut terminal = io::stdout().lock();
    terminal.write_all(text.as_bytes())?;
    terminal.flush()
}

impl Screen {
    /// Switches to the alternate screen.
    pub fn open() -> io::Result<Self> {
        let report = std::panic::take_hook();
        let drawing_thread = std::thread::current().id();
        // A panic on another thread is caught there and shown in the dashboard; printing it would
        // tear the screen.
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().id() == drawing_thread {
                give_back();
                report(panic);
            }
        }));
        let screen = Self {
            shown: Buffer::default(),
            pacing: Pacing::default(),
        };
        take_over()?;
        Ok(screen)
    }

    /// Sends the cells that `paint` changes.
    pub fn draw<T>(&mut self, paint: impl FnOnce(&mut Buffer) -> T) -> io::Result<T> {
        let (width, height) = crossterm::terminal::size()?;
        let mut next = Buffer::empty(Rect::new(0, 0, width, height));
        let mut bytes = String::new();
        if next.area != self.shown.area {
            self.shown = next.clone();
            bytes += CLEAR;
        }
        let result = paint(&mut next);
        frame::normalise(&mut next);
        bytes += &frame::difference(&self.shown, &next);
        self.shown = next;
        if !bytes.is_empty() && self.pacing.should_ask_after(bytes.len()) {
            bytes += ASK_CURSOR;
        }
        send(&bytes)?;
        Ok(result)
    }

    /// Rings the bell.
    pub fn ring(&mut self) {
        let _ = send("\x07");
    }

    /// Asks for the background colour. The answer, if any, comes among the keys.
    pub fn ask_background(&mut self) {
        let _ = send(ASK_BACKGROUND);
    }

    /// Gives the terminal back to the shell and stops until continued, with its whole job if
    /// `is_for_job`.
    pub fn suspend(&mut self, request: StopRequest, is_for_job: bool) -> io::Result<()> {
        give_back();
        request.obey(is_for_job)?;
        self.reclaim()
    }

    /// Takes the terminal over afresh, whatever was done to it, so that the next draw sends every
    /// cell.
    pub fn reclaim(&mut self) -> io::Result<()> {
        // crossterm would otherwise believe that raw mode still holds.
        disable_raw_mode()?;
        take_over()?;
        self.shown = Buffer::default();
        Ok(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}
