//! The one table of key bindings, from which the help, the hints and the manual's key reference are made.

use Action::*;
use Key::{Control, Plain};
use crossterm::event::KeyCode::{self, BackTab, Down, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up};
use crossterm::event::{KeyEvent, KeyModifiers};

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

const fn bind(label: &'static str, help: &'static str, keys: &'static [(Key, Action)]) -> Binding {
    Binding { label, help, keys }
}

/// Every binding. The digits pick windows by position, and need no entry each.
pub const BINDINGS: &[Binding] = &[
    bind(
        "1-7 Tab Shift-Tab",
        "Go to a window; the next; the previous",
        &[(Plain(Tab), Window(1)), (Plain(BackTab), Window(-1))],
    ),
    bind("w m", "Switch the sliding window (7, 14 days); the R_t method", &[(char('w'), Span), (char('m'), Method)]),
    bind(
        "Up Down k j",
        "Choose a row, or scroll",
        &[(Plain(Up), Row(-1)), (char('k'), Row(-1)), (Plain(Down), Row(1)), (char('j'), Row(1))],
    ),
    bind(
        "PgUp PgDn g G",
        "Move by a page; to the start; to the end",
        &[
            (Plain(PageUp), Page(-1)),
            (Plain(PageDown), Page(1)),
            (char('g'), End(-1)),
            (Plain(Home), End(-1)),
            (char('G'), End(1)),
            (Plain(KeyCode::End), End(1)),
        ],
    ),
    bind(
        "Left Right h l",
        "Move a chart's cursor to read a day; or change pane",
        &[(Plain(Left), Day(-1)), (char('h'), Day(-1)), (Plain(Right), Day(1)), (char('l'), Day(1))],
    ),
    bind("Enter", "Open the region; use the fit for every estimate, or stop", &[(Plain(Enter), Open)]),
    bind("n p", "Next and previous region", &[(char('n'), Region(1)), (char('p'), Region(-1))]),
    bind(
        "/ s S",
        "Filter the regions; sort them; reverse the order",
        &[(char('/'), Filter), (char('s'), Sort), (char('S'), Reverse)],
    ),
    bind(
        "+ - =",
        "Zoom the time axis in; out; reset it",
        &[(char('+'), Zoom(-1)), (char('-'), Zoom(1)), (char('='), ResetZoom)],
    ),
    bind(
        "[ ]",
        "See things as they stood a day earlier; a day later",
        &[(char('['), Travel(-1)), (char(']'), Travel(1))],
    ),
    bind("t", "R_t: all methods together. Projection: likely or what if", &[(char('t'), Toggle)]),
    bind("v o", "Projection: daily, cumulative or beds; the source of R", &[(char('v'), View), (char('o'), Source)]),
    bind("c C", "Projection: a deeper cut; a lighter one", &[(char('c'), Cut(1)), (char('C'), Cut(-1))]),
    bind(
        "d D x",
        "Projection: start later; earlier; cut only R above 1",
        &[(char('d'), Start(1)), (char('D'), Start(-1)), (char('x'), Excess)],
    ),
    bind("f r", "Freeze the screen (alerts go on); read the files again", &[(char('f'), Freeze), (char('r'), Reload)]),
    bind("a e", "Acknowledge alerts; export the report", &[(char('a'), Acknowledge), (char('e'), Export)]),
    bind("? Esc", "Help; back", &[(char('?'), Help), (Plain(Esc), Back)]),
    bind("q Ctrl-C", "Quit", &[(char('q'), Quit), (Control('c'), Quit)]),
    bind("Ctrl-Z Ctrl-L", "Suspend; repaint", &[(Control('z'), Suspend), (Control('l'), Repaint)]),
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
