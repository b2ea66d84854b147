//! Drawing a board after some keys, and the screen as text.

use crate::live::Board;
use crate::tui::state::{State, Tab};
use crate::tui::{Look, Theme, chrome, update};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use termina::event::{KeyCode, KeyEvent};
use unicode_width::UnicodeWidthStr;

pub fn look(theme: Theme, ascii: bool) -> Look {
    Look::from_variables(theme, ascii, |name| {
        (name == "LANG").then(|| "C.UTF-8".into())
    })
}

/// The screen after `keys`, drawn after each as the real loop does.
pub fn screen(
    board: &Board,
    look: Look,
    (width, height): (u16, u16),
    keys: impl IntoIterator<Item = KeyCode>,
) -> Buffer {
    let mut state = State::new(&board.settings, look);
    update::on_board(&mut state, board);
    state.show(Tab::Overview);
    let draw = |state: &mut State| {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        state.extent = chrome::draw(&mut buffer, state, board);
        buffer
    };
    for key in keys {
        draw(&mut state);
        update::on_key(&mut state, board, KeyEvent::from(key));
    }
    draw(&mut state)
}

pub fn characters(buffer: &Buffer) -> String {
    let row = |cells: &[Cell]| {
        // A wide character's second cell holds a blank that the terminal never shows.
        let shown = cells
            .iter()
            .enumerate()
            .filter(|(i, _)| *i == 0 || cells[i - 1].symbol().width() < 2);
        shown
            .map(|(_, cell)| cell.symbol())
            .collect::<String>()
            .trim_end()
            .to_owned()
    };
    buffer
        .content
        .chunks(buffer.area.width.into())
        .map(row)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The characters, then a letter for each cell's style, and then what each letter stands for.
pub fn picture(buffer: &Buffer) -> String {
    let letters: Vec<char> = ['.']
        .into_iter()
        .chain('a'..='z')
        .chain('A'..='Z')
        .chain('0'..='9')
        .chain('α'..='ω')
        .collect();
    let mut styles = Vec::new();
    let mut map = String::new();
    for (position, cell) in buffer.content.iter().enumerate() {
        let style = (cell.fg, cell.bg, cell.modifier);
        if !styles.contains(&style) {
            styles.push(style);
        }
        map.push(letters[styles.iter().position(|known| *known == style).unwrap()]);
        map.extend(((position + 1) % usize::from(buffer.area.width) == 0).then_some('\n'));
    }
    let key = letters
        .iter()
        .zip(styles)
        .map(|(letter, (fg, bg, more))| format!("{letter} {fg} on {bg}, {more:?}\n"));
    format!(
        "{}\n\n{map}\n{}",
        characters(buffer),
        key.collect::<String>()
    )
}

pub fn dark(board: &Board, size: (u16, u16), keys: &str) -> Buffer {
    screen(
        board,
        look(Theme::Dark, false),
        size,
        keys.chars().map(KeyCode::Char),
    )
}

pub fn typed(board: &Board, size: (u16, u16), keys: &str) -> String {
    picture(&dark(board, size, keys))
}
