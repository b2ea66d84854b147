//! Taking over the terminal and giving it back, on every way out, without ever panicking.

use super::background;
use super::jobs::StopRequest;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{
    Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute, style};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use std::io::{self, BufWriter, Stdout, Write};
use std::mem::ManuallyDrop;

type Backend = CrosstermBackend<BufWriter<Stdout>>;

/// The terminal while the dashboard has it.
pub struct Screen {
    /// Never dropped: ratatui's destructor prints on failure, which aborts on a dead terminal.
    terminal: ManuallyDrop<Terminal<Backend>>,
}

fn take_over() -> io::Result<()> {
    enable_raw_mode()?;
    execute!(
        io::stdout(),
        EnterAlternateScreen,
        EnableBracketedPaste,
        cursor::Hide,
        Clear(ClearType::All)
    )
}

/// Errors are ignored: the terminal may be gone.
fn give_back() {
    let _ = disable_raw_mode();
    let _ = execute!(
        io::stdout(),
        style::ResetColor,
        DisableBracketedPaste,
        LeaveAlternateScreen,
        cursor::Show
    );
}

fn send(text: &str) {
    let _ = io::stdout()
        .write_all(text.as_bytes())
        .and_then(|()| io::stdout().flush());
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
            terminal: ManuallyDrop::new(Terminal::new(CrosstermBackend::new(
                BufWriter::with_capacity(1 << 16, io::stdout()),
            ))?),
        };
        take_over()?;
        Ok(screen)
    }

    /// Sends the cells that `paint` changes.
    pub fn draw<T: Default>(&mut self, paint: impl FnOnce(&mut Buffer) -> T) -> io::Result<T> {
        let mut result = T::default();
        self.terminal
            .draw(|frame| result = paint(frame.buffer_mut()))?;
        Ok(result)
    }

    /// Rings the bell.
    pub fn ring(&mut self) {
        send("\x07");
    }

    /// Asks for the background colour. The answer, if any, comes among the keys.
    pub fn ask_background(&mut self) {
        send(background::QUESTION);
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
        self.terminal.swap_buffers();
        Ok(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}
