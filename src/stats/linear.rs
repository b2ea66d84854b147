//! Small systems of linear equations.

/// The solution of `matrix` x = `right`, where the matrix is symmetric and positive definite.
pub fn solve<const N: usize>(mut matrix: [[f64; N]; N], mut right: [f64; N]) -> [f64; N] {
    for pivot in 0..N {
        let leading = matrix[pivot];
        for row in (0..N).filter(|row| *row != pivot) {
            let factor = matrix[row][pivot] / leading[pivot];
            for (entry, above) in matrix[row].iter_mut().zip(leading) {
                *entry -= factor * above;
            }
            right[row] -= factor * right[pivot];
        }
    }
    std::array::from_fn(|row| right[row] / matrix[row][row])
}

/// The sum of the products of `a` and `b`.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_system_solved_by_hand() {
        let solution = super::solve([[4.0, 1.0], [1.0, 3.0]], [1.0, 2.0]);
        assert!(
            (solution[0] - 1.0 / 11.0).abs() < 1e-12 && (solution[1] - 7.0 / 11.0).abs() < 1e-12
        );
    }
}
