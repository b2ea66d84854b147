//! Dates and numbers as text, by the million.

use chrono::{Datelike, NaiveDate};

/// The powers of ten, by their exponent.
const POWERS: [f64; 16] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/// An `f64` holds its binary exponent above so many bits, with this added to it.
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: i32 = 1023;

/// The decimal logarithm of 2, times 2 to the power of 12.
const SCALED_LOG_OF_2: i32 = 1233;

/// The bytes of the buffer in which a number is put together.
const ROOM: usize = 24;

/// Writes `date` as YYYY-MM-DD.
pub fn push_date(out: &mut Vec<u8>, date: NaiveDate) {
    let Ok(year @ ..=9999) = u32::try_from(date.year()) else {
        return out.extend(date.to_string().bytes());
    };
    let digit = |number: u32| b'0' + (number % 10) as u8;
    let month = date.month();
    let day = date.day();
    out.extend([
        digit(year / 1000),
        digit(year / 100),
        digit(year / 10),
        digit(year),
        b'-',
    ]);
    out.extend([
        digit(month / 10),
        digit(month),
        b'-',
        digit(day / 10),
        digit(day),
    ]);
}

/// Whole numbers in full, others to seven significant digits. A national file has two million, and
/// `format!` is slow.
pub fn push_number(out: &mut Vec<u8>, number: f64) {
    let size = number.abs();
    if size >= 1e15 || (size < 1e-9 && size > 0.0) {
        return out.extend(format!("{number:.6e}").bytes());
    }
    if (0.01..9.99).contains(&number) {
        return push_small(out, number);
    }
    // The binary exponent gives the decimal one, or one less.
    let binary_exponent = (size.to_bits() >> MANTISSA_BITS) as i32 - EXPONENT_BIAS;
    let magnitude = (binary_exponent * SCALED_LOG_OF_2) >> 12;
    let decimals = if size as i64 as f64 == size {
        0
    } else {
        (6 - magnitude).clamp(1, 15) as usize
    };
    let mut decimals = decimals - usize::from(decimals > 1 && size * POWERS[decimals] >= 1e7);
    let mut digits = (size * POWERS[decimals] + 0.5) as i64 as u64;
    while decimals > 0 && digits.is_multiple_of(10) {
        digits /= 10;
        decimals -= 1;
    }
    // From the right, into a buffer that is copied once.
    let mut text = [b'-'; ROOM];
    let mut start = ROOM;
    while digits > 0 || ROOM - start <= decimals {
        start -= 1;
        text[start] = b'0' + (digits % 10) as u8;
        digits /= 10;
        if ROOM - start == decimals {
            start -= 1;
            text[start] = b'.';
            if digits == 0 {
                start -= 1;
                text[start] = b'0';
            }
        }
    }
    out.extend_from_slice(&text[start - usize::from(number < 0.0)..]);
}

/// The same for 0.01 to 9.99, where nearly every R_t lies, with no loop over the digits.
fn push_small(out: &mut Vec<u8>, number: f64) {
    let (scale, unit) = match number {
        1.0.. => (1e6, 100),
        0.1.. => (1e7, 10),
        _ => (1e8, 1),
    };
    let scaled = u64::from((number * scale + 0.5) as u32 * unit);
    // The eight decimals, one to a byte, by halving them three times within one word.
    let fraction = scaled % 100_000_000;
    let fours = (fraction / 10_000) | ((fraction % 10_000) << 32);
    let upper_twos = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = upper_twos | ((fours - 100 * upper_twos) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | ((twos - 10 * tens) << 8);
    let kept = 8 - digits.leading_zeros() as usize / 8;
    let end = out.len() + 1 + kept + usize::from(kept > 0);
    let whole = b'0' + (scaled / 100_000_000) as u8;
    let mut text = [whole, b'.', 0, 0, 0, 0, 0, 0, 0, 0];
    text[2..].copy_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
    out.extend_from_slice(&text);
    out.truncate(end);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn numbers_read_back_to_six_digits(
            mantissa in -10.0..10.0_f64,
            exponent in prop_oneof![-2..1, -14..18],
        ) {
            let number = mantissa * 10_f64.powi(exponent);
            let mut text = Vec::new();
            push_number(&mut text, number);
            let read_back: f64 = serde_json::from_slice(&text).unwrap();
            prop_assert!((read_back - number).abs() <= 6e-7 * number.abs(), "{number}");
        }
    }
}
