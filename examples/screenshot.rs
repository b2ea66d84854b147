//! Pictures the real dashboard as SVG. With no arguments, it makes the README's picture.
//!
//! `cargo run --release --example screenshot [OUTPUT.svg COLUMNSxROWS dark|light KEYS ARGUMENTS...]`

#[path = "../tests/support/terminal.rs"]
mod terminal;

use maud::{Markup, html};
use std::time::Duration;
use terminal::Terminal;

const README_PICTURE: &str = "docs/dashboard.svg 120x36 dark 1 sample-data/state.csv --region Hilltown --as-of \
                              2024-06-02 --pairs sample-data/pairs.csv --households sample-data/households.csv --beds \
                              220";

/// A cell's width and height in pixels.
const CELL: (f64, f64) = (9.0, 18.0);

/// The background, the foreground, and the colours from red to cyan.
const DARK: [&str; 8] = ["#16181d", "#d8dee9", "#f0686f", "#7fc97f", "#e5c07b", "#5a8fd8", "#cf8fe0", "#56c2d0"];
const LIGHT: [&str; 8] = ["#ffffff", "#1d1f21", "#cc0000", "#3c8a06", "#c4a000", "#3465a4", "#87428f", "#06888a"];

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
        [program.as_str(), "--dashboard"].iter().chain(arguments),
        (columns.parse()?, rows.parse()?),
        &[],
    );
    terminal.wait_until("the data", |text| text.contains("help") && !text.contains("loading"));
    terminal.settle(Duration::from_millis(400));
    terminal.press(keys);
    terminal.settle(Duration::from_millis(400));
    Ok(std::fs::write(output, picture(&terminal.screen(), if *theme == "light" { LIGHT } else { DARK }).into_string())?)
}

/// Outlines for the characters that must join up or fill their cell, whatever fonts the reader has, and their opacity.
fn shape(symbol: char, x: f64, y: f64) -> Option<(String, f64)> {
    let (width, height) = CELL;
    let block =
        |left: f64, top: f64, across: f64, down: f64| format!("M{} {}h{across}v{down}h-{across}z", x + left, y + top);
    let [west, east, north, south] =
        [block(0., 8.5, 5., 1.), block(4., 8.5, 5., 1.), block(4., 0., 1., 9.5), block(4., 8.5, 1., 9.5)];
    let outline = match symbol {
        '░' => return Some((block(0., 0., width, height), 0.22)),
        '▒' => return Some((block(0., 0., width, height), 0.45)),
        '▁'..='█' => {
            let tall = height * f64::from(u32::from(symbol) - u32::from('▁') + 1) / 8.0;
            block(0., height - tall, width, tall)
        }
        '\u{2800}'..='\u{28ff}' => {
            let places = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)].into_iter().enumerate();
            let set = places.filter(|(bit, _)| u32::from(symbol) >> bit & 1 == 1);
            set.map(|(_, (across, down))| block(1.0 + 4.5 * f64::from(across), 1.0 + 4.5 * f64::from(down), 2.5, 2.5))
                .collect()
        }
        '─' => block(0., 8.5, width, 1.),
        '│' => block(4., 0., 1., height),
        '╭' => east + &south,
        '╮' => west + &south,
        '╰' => east + &north,
        '╯' => west + &north,
        '┤' => west + &north + &south,
        _ => return None,
    };
    Some((outline, 1.0))
}

/// Neighbouring letters in one style: their left edge, top and width, their colour, opacity and weight, and the text.
type Word<'a> = ([f64; 3], (&'a str, u8, bool), String);

fn picture(screen: &vt100::Screen, palette: [&str; 8]) -> Markup {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let mut shapes = std::collections::BTreeMap::<_, String>::new();
    let mut words: Vec<Word> = Vec::new();
    for (row, column, cell) in
        (0..rows).flat_map(|row| (0..columns).filter_map(move |column| Some((row, column, screen.cell(row, column)?))))
    {
        let (x, y) = (f64::from(column) * CELL.0, f64::from(row) * CELL.1);
        let colour = if let vt100::Color::Idx(index @ 1..=6) = cell.fgcolor() {
            palette[usize::from(index) + 1]
        } else {
            palette[1]
        };
        let (symbol, percent) = (cell.contents().chars().next().unwrap_or(' '), if cell.dim() { 58.0 } else { 100.0 });
        if let (vt100::Color::Idx(index @ 1..=6), Some((outline, _))) = (cell.bgcolor(), shape('█', x, y)) {
            shapes.entry((99, palette[usize::from(index) + 1])).or_default().push_str(&outline);
        }
        if let Some((outline, opacity)) = shape(if cell.inverse() { '█' } else { symbol }, x, y) {
            shapes.entry(((percent * opacity) as u8, colour)).or_default().push_str(&outline);
        }
        if symbol != ' ' && shape(symbol, x, y).is_none() {
            let style = (if cell.inverse() { palette[0] } else { colour }, percent as u8, cell.bold());
            let across = if cell.is_wide() { 2.0 * CELL.0 } else { CELL.0 };
            match words.last_mut().filter(|([left, top, wide], same, _)| (left + wide, *top, *same) == (x, y, style)) {
                Some(([.., wide], _, text)) => (*wide, *text) = (*wide + across, format!("{text}{}", cell.contents())),
                None => words.push(([x, y, across], style, cell.contents().into())),
            }
        }
    }
    let (width, height) = (f64::from(columns) * CELL.0 + 16.0, f64::from(rows) * CELL.1 + 16.0);
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
        viewBox=(format!("-8 -8 {width} {height}"))
        font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14.9" {
            rect x="-8" y="-8" width=(width) height=(height) rx="6" fill=(palette[0]) {}
            @for ((percent, colour), outline) in shapes {
                path d=(outline) fill=(colour) opacity=(f64::from(percent) / 100.0) {}
            }
            @for ([x, y, wide], (colour, percent, bold), text) in words {
                text x=(x) y=(y + 14.0) textLength=(wide) fill=(colour)
                opacity=(f64::from(percent) / 100.0) font-weight=[bold.then_some("bold")] { (text) }
            }
        }
    }
}
