//! Small dense systems of equations.

use ndarray::Array2;

/// Solves `matrix` · x = `right` by Cholesky's method, reading only the lower triangle. `None` if the
/// matrix is not positive definite.
pub fn solve_positive(mut matrix: Array2<f64>, mut right: Vec<f64>) -> Option<Vec<f64>> {
    let (size, factor) = (right.len(), matrix.as_slice_mut()?);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for row in 0..size {
        for column in 0..=row {
            let rest = factor[row * size + column] - dot(&factor[row * size..][..column], &factor[column * size..]);
            factor[row * size + column] = match column == row {
                true => (rest > 0.0).then(|| rest.sqrt())?,
                false => rest / factor[column * size + column],
            };
        }
        right[row] = (right[row] - dot(&right[..row], &factor[row * size..])) / factor[row * size + row];
    }
    for row in (0..size).rev() {
        let solved = right[row] / factor[row * size + row];
        right[row] = solved;
        right[..row].iter_mut().zip(&factor[row * size..]).for_each(|(right, factor)| *right -= factor * solved);
    }
    Some(right)
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn matches_a_hand_calculation() {
        assert_eq!(solve_positive(array![[4.0, 0.0], [2.0, 10.0]], vec![8.0, 22.0]), Some(vec![1.0, 2.0]));
        assert_eq!(solve_positive(array![[1.0, 0.0], [2.0, 1.0]], vec![1.0, 1.0]), None);
    }
}
