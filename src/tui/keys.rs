//! The one table of key bindings, from which the help, the hints and the manual's key reference are made.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// What a key asks for. A step is -1 for back, up or less, and 1 for the opposite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Show the window at this position.
    Show(usize),
    Window(isize),
    Span,
    Method,
    Row(isize),
    Page(isize),
    End(isize),
    Day(isize),
    Open,
    Region(isize),
    Filter,
    Sort,
    Reverse,
    Zoom(isize),
    ResetZoom,
    Travel(isize),
    Toggle,
    View,
    Source,
    Cut(isize),
    Start(isize),
    Excess,
    Freeze,
    Reload,
    Acknowledge,
    Export,
    Help,
    Back,
    Quit,
    Suspend,
    Repaint,
}

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Plain(KeyCode),
    Control(char),
}

const fn char(c: char) -> Key {
    Key::Plain(KeyCode::Char(c))
}

/// Some related keys.
pub struct Binding {
    /// The keys as the help shows them.
    pub label: &'static str,
    /// What they do.
    pub help: &'static str,
    keys: &'static [(Key, Action)],
}

use Action::*;
use Key::{Control, Plain};

/// Every binding. The digits pick windows by position, and need no entry each.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    Binding { label: "1-7 Tab Shift-Tab", help: "Go to a window; the next; the previous", keys: &[(Plain(KeyCode::Tab), Window(1)), (Plain(KeyCode::BackTab), Window(-1))] },
    Binding { label: "w m", help: "Switch the sliding window (7, 14 days); the R_t method", keys: &[(char('w'), Span), (char('m'), Method)] },
    Binding { label: "Up Down k j", help: "Choose a row, or scroll", keys: &[(Plain(KeyCode::Up), Row(-1)), (char('k'), Row(-1)), (Plain(KeyCode::Down), Row(1)), (char('j'), Row(1))] },
    Binding { label: "PgUp PgDn g G", help: "Move by a page; to the start; to the end", keys: &[
        (Plain(KeyCode::PageUp), Page(-1)), (Plain(KeyCode::PageDown), Page(1)), (char('g'), End(-1)), (Plain(KeyCode::Home), End(-1)), (char('G'), End(1)), (Plain(KeyCode::End), End(1)),
    ] },
    Binding { label: "Left Right h l", help: "Move a chart's cursor to read a day; or change pane", keys: &[(Plain(KeyCode::Left), Day(-1)), (char('h'), Day(-1)), (Plain(KeyCode::Right), Day(1)), (char('l'), Day(1))] },
    Binding { label: "Enter", help: "Open the region; use the fit for every estimate, or stop", keys: &[(Plain(KeyCode::Enter), Open)] },
    Binding { label: "n p", help: "Next and previous region", keys: &[(char('n'), Region(1)), (char('p'), Region(-1))] },
    Binding { label: "/ s S", help: "Filter the regions; sort them; reverse the order", keys: &[(char('/'), Filter), (char('s'), Sort), (char('S'), Reverse)] },
    Binding { label: "+ - =", help: "Zoom the time axis in; out; reset it", keys: &[(char('+'), Zoom(-1)), (char('-'), Zoom(1)), (char('='), ResetZoom)] },
    Binding { label: "[ ]", help: "See things as they stood a day earlier; a day later", keys: &[(char('['), Travel(-1)), (char(']'), Travel(1))] },
    Binding { label: "t", help: "R_t: all methods together. Projection: likely or what if", keys: &[(char('t'), Toggle)] },
    Binding { label: "v o", help: "Projection: daily, cumulative or beds; the source of R", keys: &[(char('v'), View), (char('o'), Source)] },
    Binding { label: "c C", help: "Projection: a deeper cut; a lighter one", keys: &[(char('c'), Cut(1)), (char('C'), Cut(-1))] },
    Binding { label: "d D x", help: "Projection: start later; earlier; cut only R above 1", keys: &[(char('d'), Start(1)), (char('D'), Start(-1)), (char('x'), Excess)] },
    Binding { label: "f r", help: "Freeze the screen (alerts go on); read the files again", keys: &[(char('f'), Freeze), (char('r'), Reload)] },
    Binding { label: "a e", help: "Acknowledge alerts; export the report", keys: &[(char('a'), Acknowledge), (char('e'), Export)] },
    Binding { label: "? Esc", help: "Help; back", keys: &[(char('?'), Help), (Plain(KeyCode::Esc), Back)] },
    Binding { label: "q Ctrl-C", help: "Quit", keys: &[(char('q'), Quit), (Control('c'), Quit)] },
    Binding { label: "Ctrl-Z Ctrl-L", help: "Suspend; repaint", keys: &[(Control('z'), Suspend), (Control('l'), Repaint)] },
];

/// What `event` asks for, if anything.
pub fn action(event: KeyEvent) -> Option<Action> {
    let key = match event.code {
        KeyCode::Char(c) if event.modifiers.contains(KeyModifiers::CONTROL) => Control(c),
        KeyCode::Char(digit @ '1'..='9') => return Some(Show(digit as usize - '1' as usize)),
        code => Plain(code),
    };
    BINDINGS.iter().flat_map(|binding| binding.keys).find(|(bound, _)| *bound == key).map(|(_, action)| *action)
}

/// The bindings as a Markdown table.
pub fn reference() -> String {
    let row = |binding: &Binding| format!("| `{}` | {} |\n", binding.label.replace(' ', "` `"), binding.help);
    std::iter::once("| Keys | Action |\n|---|---|\n".to_owned()).chain(BINDINGS.iter().map(row)).collect()
}
