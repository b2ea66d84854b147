//! Random keys at random sizes, over odd data.

use super::boards::ODD;
use super::screens::{characters, look, screen};
use crate::model::fixtures::seeded;
use crate::tui::Theme;
use proptest::prelude::*;
use termina::event::KeyCode;

fn key() -> impl Strategy<Value = KeyCode> {
    let named = [
        KeyCode::Tab,
        KeyCode::BackTab,
        KeyCode::Enter,
        KeyCode::Escape,
        KeyCode::PageUp,
        KeyCode::PageDown,
        KeyCode::Backspace,
        KeyCode::Left,
        KeyCode::Down,
    ];
    prop::sample::select(
        "12345678894444MMMu zLTwmhjklgGnp/sS+-=[]tvvvocCdDxf?東"
            .chars()
            .map(KeyCode::Char)
            .chain(named)
            .collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(seeded(250))]
    #[test]
    fn random_keys_at_random_sizes_over_odd_data(
        board in 0..12_usize, keys in prop::collection::vec(key(), 0..30),
        size in prop_oneof![1 => (1..90_u16, 1..26_u16), 4 => (76..260_u16, 20..72_u16)],
    ) {
        screen(&ODD[board], look(Theme::Dark, false), size, keys.clone());
        let screen = characters(&screen(&ODD[board], look(Theme::Plain, true), size, keys));
        prop_assert!(!screen.contains("NaN")
            && screen.chars().all(|c| c.is_ascii() || "東京都\u{301}".contains(c)), "{screen}");
    }
}
