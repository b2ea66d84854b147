//! What the terminal can show, and the rewriting of a finished screen to suit it.

use super::colour::{DIMMED, GROUND, Palette, TEXT};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

/// Parts of the names of terminals that have 256 colours.
const RICH_TERMINALS: [&str; 8] = [
    "256color",
    "direct",
    "tmux",
    "kitty",
    "alacritty",
    "foot",
    "ghostty",
    "wezterm",
];

/// The theme that the user asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Theme {
    /// Whatever suits the terminal.
    Auto,
    /// 256 colours on a dark ground.
    Dark,
    /// 256 colours on a light ground.
    Light,
    /// The terminal's own 16 colours.
    Plain,
}

impl Theme {
    /// Each theme by its name.
    pub const NAMED: [(&str, Self); 4] = [
        ("auto", Self::Auto),
        ("dark", Self::Dark),
        ("light", Self::Light),
        ("plain", Self::Plain),
    ];
}

/// What the terminal can show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Look {
    palette: Palette,
    /// Whether the terminal's own background decides between dark and light.
    pub follows_background: bool,
    /// Whether to draw with more than ASCII.
    pub symbols: bool,
    /// Whether the terminal reads UTF-8 at all, as users' own text needs.
    utf8: bool,
}

impl Look {
    /// From the environment, the `theme`, and whether the user asked for `ascii`.
    pub fn from_environment(theme: Theme, ascii: bool) -> Self {
        Self::from_variables(theme, ascii, |name| {
            std::env::var(name).ok().filter(|value| !value.is_empty())
        })
    }

    /// The same with the environment's variables as `variable` gives them.
    pub fn from_variables(
        theme: Theme,
        ascii: bool,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Self {
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .find_map(&variable);
        let utf8 =
            locale.is_some_and(|locale| locale.to_lowercase().replace('-', "").contains("utf8"));
        let symbols = utf8 && !ascii;
        let terminal = variable("TERM").unwrap_or_default();
        // tmux may call itself `screen`, and translates colours for whatever terminal it is shown
        // in.
        let is_in_tmux = variable("TMUX").is_some() && terminal.starts_with("screen");
        let is_rich = is_in_tmux
            || variable("COLORTERM").is_some() && terminal != "linux"
            || RICH_TERMINALS.iter().any(|name| terminal.contains(name));
        let says_light = variable("COLORFGBG")
            .is_some_and(|colours| colours.ends_with(";15") || colours.ends_with(";7"));
        let palette = match theme {
            _ if variable("NO_COLOR").is_some() => Palette::Mono,
            _ if !symbols => Palette::Basic,
            Theme::Plain => Palette::Basic,
            Theme::Auto if !is_rich => Palette::Basic,
            Theme::Auto if says_light => Palette::Light,
            Theme::Light => Palette::Light,
            Theme::Auto | Theme::Dark => Palette::Dark,
        };
        let look = Self {
            palette,
            follows_background: false,
            symbols,
            utf8,
        };
        Self {
            follows_background: theme == Theme::Auto && look.is_rich(),
            ..look
        }
    }

    /// Whether it has the colours for solid tints.
    pub fn is_rich(self) -> bool {
        matches!(self.palette, Palette::Dark | Palette::Light)
    }

    /// Takes in whether the terminal's background `is_light`.
    pub fn set_background(&mut self, is_light: bool) {
        if self.follows_background {
            self.palette = if is_light {
                Palette::Light
            } else {
                Palette::Dark
            };
        }
    }

    /// Rewrites a finished screen for this terminal. Doing it last means that no widget can forget
    /// to.
    pub fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if self.is_rich() {
                name_every_colour(cell);
            }
            cell.fg = self.palette.settle(cell.fg);
            cell.bg = self.palette.settle(cell.bg);
            if !self.symbols && !cell.symbol().is_ascii() {
                let stand_in = cell.symbol().chars().next().and_then(in_ascii);
                if let Some(stand_in) = stand_in.or((!self.utf8).then_some('?')) {
                    cell.set_char(stand_in);
                }
            }
        }
    }
}

/// A theme paints its own ground, so that it can be read even where the terminal's background was
/// guessed wrong.
fn name_every_colour(cell: &mut Cell) {
    if cell.fg == Color::Reset {
        cell.fg = if cell.modifier.contains(Modifier::DIM) {
            DIMMED
        } else {
            TEXT
        };
    }
    if cell.bg == Color::Reset {
        cell.bg = GROUND;
    }
    cell.modifier.remove(Modifier::DIM);
}

/// The ASCII stand-in for each character that the dashboard draws with.
fn in_ascii(symbol: char) -> Option<char> {
    Some(match symbol {
        '─' => '-',
        '━' | '◆' => '=',
        '│' | '┊' | '╎' => '|',
        '╭' | '╮' | '╰' | '╯' | '┤' | '┬' | '└' => '+',
        '▁' | '▂' => '_',
        '▃' | '▄' | '●' => 'o',
        '▅'..='█' | '▓' => '#',
        '░' | '·' => '.',
        '▒' => ':',
        '▲' | '△' | '↑' | '▀' => '^',
        '▼' | '▽' | '↓' | '▾' => 'v',
        '▸' => '>',
        '…' => '~',
        '\u{2800}'..='\u{28ff}' => '*',
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn palette(theme: Theme, variables: &str) -> Palette {
        let variables = format!("{variables} LANG=C.UTF-8");
        let variable = |name: &str| {
            variables
                .split(' ')
                .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
                .map(String::from)
        };
        Look::from_variables(theme, false, variable).palette
    }

    #[test]
    fn the_palette_follows_the_terminal_unless_a_theme_is_named() {
        assert_eq!(palette(Theme::Auto, "TERM=xterm-256color"), Palette::Dark);
        assert_eq!(
            palette(Theme::Auto, "TERM=xterm-256color COLORFGBG=0;15"),
            Palette::Light
        );
        assert_eq!(
            palette(Theme::Auto, "TERM=screen TMUX=socket"),
            Palette::Dark
        );
        assert_eq!(palette(Theme::Auto, "TERM=xterm"), Palette::Basic);
        assert_eq!(palette(Theme::Light, "TERM=xterm"), Palette::Light);
        assert_eq!(
            palette(Theme::Dark, "TERM=xterm-256color NO_COLOR=1"),
            Palette::Mono
        );
        assert_eq!(
            palette(Theme::Auto, "TERM=xterm-256color LC_ALL=C"),
            Palette::Basic
        );
    }
}
