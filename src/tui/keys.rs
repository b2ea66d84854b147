//! The one table of key bindings, from which the help, the hints and the manual's key reference are
//! made.

use Action::*;
use Key::{Control, Plain};
use termina::event::KeyCode::{
    self, BackTab, Down, Enter, Escape, Home, Left, PageDown, PageUp, Right, Tab, Up,
};
use termina::event::{KeyEvent, Modifiers};

/// What a key asks for. A step is -1 for back, up or less, and 1 for the opposite.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Show the window that has this key.
    Show(char),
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
    Fold,
    FoldAll,
    Tour,
    LogScale,
    Zoom(isize),
    ResetZoom,
    Travel(isize),
    Toggle,
    View,
    Source,
    Cut(isize),
    Start(isize),
    Excess,
    Unmatched,
    Freeze,
    Reload,
    Acknowledge,
    Export,
    Ask,
    Help,
    Back,
    Quit,
    Suspend,
    Repaint,
}

/// What a key asks for while a reading is being chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DialogKey {
    /// One of the readings that are offered, by its position.
    Offer(usize),
    Column(isize),
    Date,
    DatePart,
    Count,
    AnotherCount,
    Region,
    Disease,
    Keep(isize),
    Setting(isize),
    Change(isize),
    Reset,
    Use,
    Save,
    Leave,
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
pub struct Binding<A: 'static> {
    /// The keys as the help shows them.
    pub label: &'static str,
    /// What they do.
    pub help: &'static str,
    keys: &'static [(Key, A)],
}

const fn bind<A>(label: &'static str, help: &'static str, keys: &'static [(Key, A)]) -> Binding<A> {
    Binding { label, help, keys }
}

/// Every binding. The digits pick windows by position, and need no entry each.
pub const BINDINGS: &[Binding<Action>] = &[
    bind(
        "0-9 Tab Shift-Tab",
        "Go to a window (0: diseases); the next; the previous",
        &[(Plain(Tab), Window(1)), (Plain(BackTab), Window(-1))],
    ),
    bind(
        "M u",
        "The map; on it, the names that are not matched",
        &[(char('M'), Show('M')), (char('u'), Unmatched)],
    ),
    bind(
        "w m",
        "Switch the sliding window (7, 14 days); the R_t method",
        &[(char('w'), Span), (char('m'), Method)],
    ),
    bind(
        "Up Down k j",
        "Choose a row, or scroll",
        &[
            (Plain(Up), Row(-1)),
            (char('k'), Row(-1)),
            (Plain(Down), Row(1)),
            (char('j'), Row(1)),
        ],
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
        "Move the cursor; fold or unfold; change pane",
        &[
            (Plain(Left), Day(-1)),
            (char('h'), Day(-1)),
            (Plain(Right), Day(1)),
            (char('l'), Day(1)),
        ],
    ),
    bind(
        "Enter",
        "Open the disease or region; use the fit, or stop",
        &[(Plain(Enter), Open)],
    ),
    bind(
        "n p",
        "Next and previous region",
        &[(char('n'), Region(1)), (char('p'), Region(-1))],
    ),
    bind(
        "/ s S",
        "Filter the regions; sort them; reverse the order",
        &[(char('/'), Filter), (char('s'), Sort), (char('S'), Reverse)],
    ),
    bind(
        "Space z",
        "Fold or unfold a region; all of them",
        &[(char(' '), Fold), (char('z'), FoldAll)],
    ),
    bind(
        "T",
        "Tour the most worrying regions, until a key is pressed",
        &[(char('T'), Tour)],
    ),
    bind(
        "L",
        "Log scale, on which steady growth is a straight line",
        &[(char('L'), LogScale)],
    ),
    bind(
        "+ - =",
        "Zoom the time axis in; out; reset it",
        &[
            (char('+'), Zoom(-1)),
            (char('-'), Zoom(1)),
            (char('='), ResetZoom),
        ],
    ),
    bind(
        "[ ]",
        "See things as they stood a day earlier; later. On the map, a week",
        &[(char('['), Travel(-1)), (char(']'), Travel(1))],
    ),
    bind(
        "t",
        "Regions: tree or flat list. R_t: all methods. Projection: likely or what if",
        &[(char('t'), Toggle)],
    ),
    bind(
        "v",
        "Another view of the window; the next delay",
        &[(char('v'), View)],
    ),
    bind("o", "Projection: the source of R", &[(char('o'), Source)]),
    bind(
        "c C",
        "Projection: a deeper cut; a lighter one",
        &[(char('c'), Cut(1)), (char('C'), Cut(-1))],
    ),
    bind(
        "d D x",
        "Projection: start later; earlier; cut only R above 1",
        &[
            (char('d'), Start(1)),
            (char('D'), Start(-1)),
            (char('x'), Excess),
        ],
    ),
    bind(
        "f r",
        "Freeze the screen (alerts go on); read the files again",
        &[(char('f'), Freeze), (char('r'), Reload)],
    ),
    bind(
        "a e",
        "Acknowledge alerts; export the report",
        &[(char('a'), Acknowledge), (char('e'), Export)],
    ),
    bind(
        "i",
        "Change how the case file is read, or the disease",
        &[(char('i'), Ask)],
    ),
    bind(
        "? Esc",
        "Help; back",
        &[(char('?'), Help), (Plain(Escape), Back)],
    ),
    bind(
        "q Ctrl-C",
        "Quit",
        &[(char('q'), Quit), (Control('c'), Quit)],
    ),
    bind(
        "Ctrl-Z Ctrl-L",
        "Suspend; repaint",
        &[(Control('z'), Suspend), (Control('l'), Repaint)],
    ),
];

/// The bindings while a reading is being chosen.
const ANSWERS: &[Binding<DialogKey>] = &[
    bind(
        "1 2 3",
        "Choose one of the readings that are offered",
        &[
            (char('1'), DialogKey::Offer(0)),
            (char('2'), DialogKey::Offer(1)),
            (char('3'), DialogKey::Offer(2)),
        ],
    ),
    bind(
        "Left Right h l",
        "Choose a column",
        &[
            (Plain(Left), DialogKey::Column(-1)),
            (char('h'), DialogKey::Column(-1)),
            (Plain(Right), DialogKey::Column(1)),
            (char('l'), DialogKey::Column(1)),
        ],
    ),
    bind(
        "d c C",
        "Make it the date; the count; one more region's counts",
        &[
            (char('d'), DialogKey::Date),
            (char('c'), DialogKey::Count),
            (char('C'), DialogKey::AnotherCount),
        ],
    ),
    bind(
        "D",
        "Make it the year, the month, the day or the week, in turn",
        &[(char('D'), DialogKey::DatePart)],
    ),
    bind(
        "r",
        "Make it the innermost level of regions, or no level",
        &[(char('r'), DialogKey::Region)],
    ),
    bind(
        "x",
        "Make it the disease, or read the file as one disease",
        &[(char('x'), DialogKey::Disease)],
    ),
    bind(
        "f F",
        "Keep only the rows with its next value; its previous one",
        &[
            (char('f'), DialogKey::Keep(1)),
            (char('F'), DialogKey::Keep(-1)),
        ],
    ),
    bind(
        "Up Down k j",
        "Choose a setting",
        &[
            (Plain(Up), DialogKey::Setting(-1)),
            (char('k'), DialogKey::Setting(-1)),
            (Plain(Down), DialogKey::Setting(1)),
            (char('j'), DialogKey::Setting(1)),
        ],
    ),
    bind(
        "Space + -",
        "Change it",
        &[
            (char(' '), DialogKey::Change(1)),
            (char('+'), DialogKey::Change(1)),
            (char('-'), DialogKey::Change(-1)),
        ],
    ),
    bind(
        "u",
        "Undo every choice about the file",
        &[(char('u'), DialogKey::Reset)],
    ),
    bind(
        "Enter s Esc",
        "Use this reading; save it as a config; leave it",
        &[
            (Plain(Enter), DialogKey::Use),
            (char('s'), DialogKey::Save),
            (Plain(Escape), DialogKey::Leave),
        ],
    ),
];

fn find<A: Copy>(bindings: &[Binding<A>], event: KeyEvent) -> Option<A> {
    let key = match event.code {
        KeyCode::Char(c) if event.modifiers.contains(Modifiers::CONTROL) => Control(c),
        code => Plain(code),
    };
    bindings
        .iter()
        .flat_map(|binding| binding.keys)
        .find(|(bound, _)| *bound == key)
        .map(|(_, action)| *action)
}

/// What `event` asks for, if anything.
pub fn action(event: KeyEvent) -> Option<Action> {
    match event.code {
        KeyCode::Char(digit @ '0'..='9') if !event.modifiers.contains(Modifiers::CONTROL) => {
            Some(Show(digit))
        }
        _ => find(BINDINGS, event),
    }
}

/// The same while a reading is being chosen.
pub fn answer(event: KeyEvent) -> Option<DialogKey> {
    find(ANSWERS, event)
}

fn table<A>(title: &str, bindings: &[Binding<A>]) -> String {
    let row = |binding: &Binding<A>| {
        format!(
            "| `{}` | {} |\n",
            binding.label.replace(' ', "` `"),
            binding.help
        )
    };
    format!(
        "| Keys | {title} |\n|---|---|\n{}",
        bindings.iter().map(row).collect::<String>()
    )
}

/// The bindings as Markdown tables.
pub fn reference() -> String {
    format!(
        "{}\n{}",
        table("Action", BINDINGS),
        table("While choosing a reading", ANSWERS)
    )
}
