//! A word in large letters, to be read from across a room.

/// The dots in a letter's height.
const DOTS_HIGH: usize = 5;

/// The letters that the words for trends need, row by row.
const LETTERS: [(char, [&str; DOTS_HIGH]); 17] = [
    ('A', [" # ", "# #", "###", "# #", "# #"]),
    ('B', ["## ", "# #", "## ", "# #", "## "]),
    ('C', [" ##", "#  ", "#  ", "#  ", " ##"]),
    ('D', ["## ", "# #", "# #", "# #", "## "]),
    ('E', ["###", "#  ", "## ", "#  ", "###"]),
    ('G', [" ###", "#   ", "# ##", "#  #", " ###"]),
    ('I', ["#", "#", "#", "#", "#"]),
    ('K', ["#  #", "# # ", "##  ", "# # ", "#  #"]),
    ('L', ["#  ", "#  ", "#  ", "#  ", "###"]),
    ('N', ["#  #", "## #", "# ##", "#  #", "#  #"]),
    ('O', [" ## ", "#  #", "#  #", "#  #", " ## "]),
    ('R', ["## ", "# #", "## ", "# #", "# #"]),
    ('S', [" ##", "#  ", " # ", "  #", "## "]),
    ('T', ["###", " # ", " # ", " # ", " # "]),
    ('U', ["#  #", "#  #", "#  #", "#  #", " ## "]),
    ('W', ["#   #", "#   #", "# # #", "## ##", "#   #"]),
    ('?', ["## ", "  #", " # ", "   ", " # "]),
];

/// The dots across the widest of those words, "DECLINING?".
const WIDEST_WORD: usize = 38;

/// The rows of `word`. Its size depends on `room` alone, so that a new trend does not move the
/// screen about.
pub fn rows(word: &str, room: usize) -> Vec<String> {
    let glyphs = word
        .chars()
        .filter_map(|wanted| LETTERS.iter().find(|(letter, _)| *letter == wanted));
    let dots_of = |row: usize| {
        glyphs
            .clone()
            .map(|(_, glyph)| glyph[row])
            .collect::<Vec<_>>()
            .join(" ")
    };
    let dots: Vec<String> = (0..DOTS_HIGH).map(dots_of).collect();
    match room / WIDEST_WORD {
        0 => Vec::new(),
        1 => {
            let padded = [&dots[..], &[" ".repeat(dots[0].len())]].concat();
            padded
                .chunks(2)
                .map(|pair| {
                    pair[0]
                        .chars()
                        .zip(pair[1].chars())
                        .map(half_blocks)
                        .collect()
                })
                .collect()
        }
        _ => dots
            .iter()
            .map(|row| row.replace(' ', "  ").replace('#', "██"))
            .collect(),
    }
}

/// The character for two dots, one above the other.
fn half_blocks(dots: (char, char)) -> char {
    match dots {
        ('#', '#') => '█',
        ('#', _) => '▀',
        (_, '#') => '▄',
        _ => ' ',
    }
}
