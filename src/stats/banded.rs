//! Symmetric positive-definite matrices whose entries lie near the diagonal (Rue and Held 2005, chapter 2).

use super::linear::dot;

/// No pivot is smaller, so that rounding cannot make one negative.
const LEAST_PIVOT: f64 = 1e-12;

/// The lower band of a symmetric or lower-triangular matrix, row by row.
#[derive(Debug, Clone)]
pub struct Banded {
    size: usize,
    /// How far its entries lie from the diagonal.
    reach: usize,
    entries: Vec<f64>,
}

impl Banded {
    pub fn zeros(size: usize, reach: usize) -> Self {
        Self {
            size,
            reach,
            entries: vec![0.0; size * (reach + 1)],
        }
    }

    fn position(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.reach + column
    }

    /// The entries of `row` from the column `first` to the diagonal.
    fn row_from(&self, row: usize, first: usize) -> &[f64] {
        &self.entries[self.position(row, first)..=self.position(row, row)]
    }

    fn get(&self, row: usize, column: usize) -> f64 {
        self.entries[self.position(row, column)]
    }

    /// Adds `weight` times the outer product of a vector that has these `values` from `first` on.
    pub fn add_outer(&mut self, first: usize, values: &[f64], weight: f64) {
        for (offset, value) in values.iter().enumerate() {
            let start = self.position(first + offset, first);
            for (entry, other) in self.entries[start..=start + offset].iter_mut().zip(values) {
                *entry += weight * value * other;
            }
        }
    }

    /// Its quadratic form in such a vector.
    pub fn quadratic_form(&self, first: usize, values: &[f64]) -> f64 {
        let of_row = |(offset, value): (usize, &f64)| {
            let row = self.row_from(first + offset, first);
            value * (2.0 * dot(row, values) - row[offset] * value)
        };
        values.iter().enumerate().map(of_row).sum()
    }

    pub fn cholesky(mut self) -> Cholesky {
        for row in 0..self.size {
            let first = row.saturating_sub(self.reach);
            for column in first..=row {
                let [own, other] =
                    [row, column].map(|row| &self.row_from(row, first)[..column - first]);
                let rest = self.get(row, column) - dot(own, other);
                let entry = if column == row {
                    rest.max(LEAST_PIVOT).sqrt()
                } else {
                    rest / self.get(column, column)
                };
                let position = self.position(row, column);
                self.entries[position] = entry;
            }
        }
        Cholesky(self)
    }
}

/// The lower Cholesky factor of a banded matrix.
#[derive(Debug, Clone)]
pub struct Cholesky(Banded);

impl Cholesky {
    /// The inverse of the matrix, times `right`.
    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let Self(factor) = self;
        for row in 0..factor.size {
            let first = row.saturating_sub(factor.reach);
            right[row] = (right[row] - dot(factor.row_from(row, first), &right[first..row]))
                / factor.get(row, row);
        }
        for row in (0..factor.size).rev() {
            let first = row.saturating_sub(factor.reach);
            right[row] /= factor.get(row, row);
            let solved = right[row];
            for (earlier, entry) in right[first..row]
                .iter_mut()
                .zip(factor.row_from(row, first))
            {
                *earlier -= entry * solved;
            }
        }
        right
    }

    /// The band of the inverse, by the recursion of Takahashi et al. (1973).
    pub fn inverse_band(&self) -> Banded {
        let Self(factor) = self;
        let mut inverse = Banded::zeros(factor.size, factor.reach);
        for column in (0..factor.size).rev() {
            let later = column + 1..factor.size.min(column + factor.reach + 1);
            let pivot = factor.get(column, column);
            let below: Vec<f64> = later
                .clone()
                .map(|row| factor.get(row, column) / pivot)
                .collect();
            // The block of the later rows, times those.
            let mut product = vec![0.0; below.len()];
            for (offset, row) in later.clone().enumerate() {
                let entries = inverse.row_from(row, column + 1);
                product[offset] += dot(entries, &below);
                for (sum, entry) in product[..offset].iter_mut().zip(entries) {
                    *sum += entry * below[offset];
                }
            }
            for (row, sum) in later.zip(&product) {
                let position = inverse.position(row, column);
                inverse.entries[position] = -sum;
            }
            let position = inverse.position(column, column);
            inverse.entries[position] = pivot.powi(-2) + dot(&below, &product);
        }
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The precision of a random walk from zero, whose covariance is one more than the earlier index.
    fn random_walk(size: usize) -> Cholesky {
        let mut precision = Banded::zeros(size, 3);
        precision.add_outer(0, &[1.0], 1.0);
        for step in 1..size {
            precision.add_outer(step - 1, &[-1.0, 1.0], 1.0);
        }
        precision.cholesky()
    }

    #[test]
    fn the_inverse_of_a_random_walks_precision_is_its_covariance() {
        let covariance = random_walk(8).inverse_band();
        for row in 0..8_usize {
            for column in row.saturating_sub(3)..=row {
                assert!((covariance.get(row, column) - (column + 1) as f64).abs() < 1e-9);
            }
        }
        assert!((covariance.quadratic_form(2, &[-1.0, 0.0, 0.0, 1.0]) - 3.0).abs() < 1e-9);
        let solved = random_walk(5).solve(vec![0.0, 0.0, 1.0, 0.0, 0.0]);
        for (found, expected) in solved.iter().zip([1.0, 2.0, 3.0, 3.0, 3.0]) {
            assert!((found - expected).abs() < 1e-9);
        }
    }
}
