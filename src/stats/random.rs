//! Seeded random streams, and draws that accept any parameter.

use rand::SeedableRng;
use rand_distr::{Binomial, Distribution, Gamma, Poisson, StandardNormal};

/// A generator whose output is the same in every version of its crate.
pub type Stream = rand_pcg::Pcg64Mcg;

/// The seed used unless the user gives one.
pub const DEFAULT_SEED: u64 = 20_200_706;

/// From this variance on, a binomial count is drawn by its Cornish-Fisher expansion, which costs
/// less than an exact draw.
const NEARLY_NORMAL: f64 = 10.0;

/// The stream for one `purpose`. Purposes share no draws, so no result depends on what else was
/// computed, or where.
pub fn stream(seed: u64, purpose: &str) -> Stream {
    Stream::seed_from_u64(seed ^ stable_hash(purpose))
}

/// The FNV-1a hash of `text`. The standard hasher may change between Rust versions.
pub fn stable_hash(text: &str) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    let mut hash = OFFSET_BASIS;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    hash
}

/// A standard normal draw.
pub fn normal(rng: &mut Stream) -> f64 {
    StandardNormal.sample(rng)
}

/// A Poisson count. A mean that is not positive gives zero.
pub fn poisson(rng: &mut Stream, mean: f64) -> f64 {
    match Poisson::new(mean) {
        Ok(poisson) => poisson.sample(rng),
        Err(_) => mean.max(0.0).round(),
    }
}

/// A gamma draw with this mean and SD. With no spread, the mean itself.
pub fn gamma(rng: &mut Stream, mean: f64, sd: f64) -> f64 {
    if !(sd > 1e-9 * mean && mean > 0.0) {
        return mean;
    }
    let shape = (mean / sd).powi(2);
    let scale = sd * sd / mean;
    Gamma::new(shape, scale).map_or(mean, |gamma| gamma.sample(rng))
}

/// How many of `count` fall on the side that has probability `share`. A fraction of one is
/// shared out.
pub fn binomial(rng: &mut Stream, count: f64, share: f64) -> f64 {
    let share = share.clamp(0.0, 1.0);
    let whole = count as u64;
    let of_fraction = share * (count - whole as f64).max(0.0);
    let mean = whole as f64 * share;
    let variance = mean * (1.0 - share);
    if variance >= NEARLY_NORMAL {
        let z = normal(rng);
        let skew = (1.0 - 2.0 * share) * (z * z - 1.0) / 6.0;
        let draw = mean + variance.sqrt() * z + skew;
        return ((draw + 0.5) as u64).min(whole) as f64 + of_fraction;
    }
    Binomial::new(whole, share).map_or(0.0, |binomial| binomial.sample(rng) as f64 + of_fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binomial_draws_follow_the_distribution_function() {
        use statrs::distribution::{Binomial, DiscreteCDF};
        let mut rng = stream(1, "test");
        for (count, share) in [
            (20, 0.3),
            (41, 0.5),
            (1100, 0.01),
            (1100, 0.99),
            (5000, 0.2),
        ] {
            let draws: Vec<f64> = (0..20_000)
                .map(|_| binomial(&mut rng, count as f64, share))
                .collect();
            let exact = Binomial::new(share, count).unwrap();
            for level in [0.025, 0.25, 0.5, 0.75, 0.975] {
                let bound = exact.inverse_cdf(level);
                let within = draws.iter().filter(|draw| **draw <= bound as f64).count();
                let gap = within as f64 / draws.len() as f64 - exact.cdf(bound);
                assert!(gap.abs() < 0.012, "{count}, {share}, {level}: {gap}");
            }
        }
    }
}
