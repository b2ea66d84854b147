//! Pictures the real dashboard as SVG. With no arguments, it makes the README's picture.
//!
//! `cargo run --release --example screenshot [OUTPUT.svg COLUMNSxROWS dark|light KEYS ARGUMENTS...]`

#[path = "../tests/support/terminal.rs"]
mod terminal;

use maud::{Markup, html};
use std::collections::BTreeMap;
use std::time::Duration;
use terminal::Terminal;

const README_PICTURE: &str = "docs/dashboard.svg 160x45 dark 1 sample-data/editions.csv --region Hilltown --as-of \
                              2024-06-02 --pairs sample-data/pairs.csv --households sample-data/households.csv --beds \
                              220 --boundaries sample-data/boundaries.geojson";

/// A cell's width and height in pixels.
const CELL: (f64, f64) = (9.0, 18.0);

/// The colour with this number among a terminal's 256. The themes use none of the first 16.
fn rgb(colour: vt100::Color) -> String {
    let vt100::Color::Idx(number @ 16..) = colour else {
        return "#808080".into();
    };
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match number.checked_sub(232) {
        Some(grey) => [8 + 10 * grey; 3],
        None => [36, 6, 1].map(|place| level((number - 16) / place % 6)),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let given: Vec<String> = std::env::args().skip(1).collect();
    if given.first().is_some_and(|first| first == "--dashboard") {
        // The picture is of this same build, run as a child in the pseudo-terminal.
        rtwatch::run(given.into_iter().map(Into::into));
        return Ok(());
    }
    let words: Vec<&str> = if given.is_empty() {
        README_PICTURE.split_whitespace().collect()
    } else {
        given.iter().map(String::as_str).collect()
    };
    let [output, size, theme, keys, arguments @ ..] = &words[..] else {
        return Err("give OUTPUT.svg COLUMNSxROWS dark|light KEYS ARGUMENTS...".into());
    };
    let (columns, rows) = size.split_once('x').ok_or("give the size as 120x40")?;
    let program = std::env::current_exe()?.to_string_lossy().into_owned();
    let mut terminal = Terminal::start(
        [program.as_str(), "--dashboard", "--theme", theme]
            .iter()
            .chain(arguments),
        (columns.parse()?, rows.parse()?),
        &[],
    );
    terminal.wait_until("the data", |text| {
        text.contains("help") && !text.contains("loading")
    });
    terminal.settle(Duration::from_millis(400));
    terminal.press(keys);
    terminal.settle(Duration::from_millis(400));
    Ok(std::fs::write(
        output,
        picture(&terminal.screen()).into_string(),
    )?)
}

/// Outlines for the characters that must join up or fill their cell, whatever fonts the reader has.
fn shape(symbol: char, x: f64, y: f64) -> Option<String> {
    let (width, height) = CELL;
    let block = |left: f64, top: f64, across: f64, down: f64| {
        format!("M{} {}h{across}v{down}h-{across}z", x + left, y + top)
    };
    let [west, east, north, south] = [
        block(0., 8.5, 5., 1.),
        block(4., 8.5, 5., 1.),
        block(4., 0., 1., 9.5),
        block(4., 8.5, 1., 9.5),
    ];
    let outline = match symbol {
        '▀' => block(0., 0., width, height / 2.0),
        '‾' => block(0., 0., width, 1.),
        '▁'..='█' => {
            let tall = height * f64::from(u32::from(symbol) - u32::from('▁') + 1) / 8.0;
            block(0., height - tall, width, tall)
        }
        '\u{2800}'..='\u{28ff}' => {
            let places = [
                (0, 0),
                (0, 1),
                (0, 2),
                (1, 0),
                (1, 1),
                (1, 2),
                (0, 3),
                (1, 3),
            ]
            .into_iter()
            .enumerate();
            let set = places.filter(|(bit, _)| u32::from(symbol) >> bit & 1 == 1);
            set.map(|(_, (across, down))| {
                block(
                    1.0 + 4.5 * f64::from(across),
                    1.0 + 4.5 * f64::from(down),
                    2.5,
                    2.5,
                )
            })
            .collect()
        }
        '─' => block(0., 8.5, width, 1.),
        '│' => block(4., 0., 1., height),
        '╭' => east + &south,
        '╮' => west + &south,
        '╰' => east + &north,
        '╯' => west + &north,
        _ => return None,
    };
    Some(outline)
}

/// Neighbouring letters in one style.
struct Word {
    x: f64,
    y: f64,
    width: f64,
    colour: String,
    is_bold: bool,
    text: String,
}

/// What is to be drawn: outlines by colour, first of grounds and then of characters, and words on
/// top.
#[derive(Default)]
struct Drawing {
    grounds: BTreeMap<String, String>,
    shapes: BTreeMap<String, String>,
    words: Vec<Word>,
}

impl Drawing {
    fn add(&mut self, cell: &vt100::Cell, x: f64, y: f64, page: &str) {
        let mut colours = [cell.fgcolor(), cell.bgcolor()].map(rgb);
        colours.rotate_left(cell.inverse().into());
        let [colour, ground] = colours;
        if ground != page {
            self.grounds
                .entry(ground)
                .or_default()
                .extend(shape('█', x, y));
        }
        let symbol = cell.contents().chars().next().unwrap_or(' ');
        let is_grid_line = symbol == '_'
            && self
                .words
                .last()
                .is_none_or(|last| (last.x + last.width, last.y) != (x, y));
        if let Some(outline) = if is_grid_line {
            shape('‾', x, y + CELL.1 - 1.0)
        } else {
            shape(symbol, x, y)
        } {
            self.shapes.entry(colour).or_default().push_str(&outline);
        } else if symbol != ' ' {
            let width = if cell.is_wide() { 2.0 * CELL.0 } else { CELL.0 };
            self.add_letter(Word {
                x,
                y,
                width,
                colour,
                is_bold: cell.bold(),
                text: cell.contents().into(),
            });
        }
    }

    fn add_letter(&mut self, letter: Word) {
        let runs_on = |last: &&mut Word| {
            (last.x + last.width, last.y, &last.colour, last.is_bold)
                == (letter.x, letter.y, &letter.colour, letter.is_bold)
        };
        match self.words.last_mut().filter(runs_on) {
            Some(last) => {
                last.width += letter.width;
                last.text += &letter.text;
            }
            None => self.words.push(letter),
        }
    }
}

fn picture(screen: &vt100::Screen) -> Markup {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let page = rgb(screen
        .cell(0, 0)
        .map(vt100::Cell::bgcolor)
        .unwrap_or_default());
    let mut drawing = Drawing::default();
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        if let Some(cell) = screen.cell(row, column) {
            drawing.add(
                cell,
                f64::from(column) * CELL.0,
                f64::from(row) * CELL.1,
                &page,
            );
        }
    }
    let (width, height) = (
        f64::from(columns) * CELL.0 + 16.0,
        f64::from(rows) * CELL.1 + 16.0,
    );
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
        viewBox=(format!("-8 -8 {width} {height}"))
        font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14.9" {
            rect x="-8" y="-8" width=(width) height=(height) rx="6" fill=(page) {}
            @for (colour, outline) in drawing.grounds.iter().chain(&drawing.shapes) { path d=(outline) fill=(colour) {} }
            @for word in drawing.words {
                text x=(word.x) y=(word.y + 14.0) textLength=(word.width) fill=(word.colour)
                font-weight=[word.is_bold.then_some("bold")] { (word.text) }
            }
        }
    }
}
