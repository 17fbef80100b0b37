//! Small dense systems of equations.

use ndarray::Array2;

use super::random::Stream;

/// Solves `matrix` · x = `right`, reading only the lower triangle. `None` if the matrix is not positive definite.
pub fn solve_positive(matrix: Array2<f64>, right: Vec<f64>) -> Option<Vec<f64>> {
    Some(substitute(&cholesky(matrix)?, right))
}

/// The whole inverse, from the lower triangle. `None` if the matrix is not positive definite.
pub fn invert_positive(matrix: Array2<f64>) -> Option<Array2<f64>> {
    let (size, factor) = (matrix.nrows(), cholesky(matrix)?);
    let column = |column| substitute(&factor, (0..size).map(|row| f64::from(row == column)).collect());
    Array2::from_shape_vec((size, size), (0..size).flat_map(column).collect()).ok()
}

/// A lower triangular L with L·Lᵀ = `covariance`, both row by row. A variable that earlier ones determine gets a column
/// of zeros, so the matrix may be singular. L times independent standard normal values has that covariance.
pub fn semidefinite_factor(covariance: &[f64]) -> Vec<f64> {
    let (size, mut factor) = (covariance.len().isqrt(), vec![0.0; covariance.len()]);
    for row in 0..size {
        for column in 0..=row {
            let rest = covariance[row * size + column] - dot(&factor[row * size..][..column], &factor[column * size..]);
            let pivot = factor[column * size + column];
            if column == row && rest > 1e-10 * covariance[row * size + row] {
                factor[row * size + row] = rest.sqrt();
            } else if column < row && pivot > 0.0 {
                factor[row * size + column] = rest / pivot;
            }
        }
    }
    factor
}

/// A draw from the centred normal distribution whose covariance has this [`semidefinite_factor`].
pub fn correlated_normals(factor: &[f64], random: &mut Stream) -> Vec<f64> {
    let normals: Vec<f64> = (0..factor.len().isqrt()).map(|_| random.normal()).collect();
    factor.chunks(normals.len().max(1)).map(|row| dot(row, &normals)).collect()
}

/// In four running sums, which the processor can work on at once.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    a_rest.iter().zip(b_rest).fold(sums.iter().sum(), |sum, (a, b)| sum + a * b)
}

/// A lower triangular factor, row by row. It keeps the zeros with which each row of its matrix begins, so a band with
/// a border takes time in proportion to its length, and not to the cube of that.
struct Factor {
    values: Vec<f64>,
    /// Where the work on each row starts: a multiple of four, so that [`dot`] rounds as it would from the first column.
    starts: Vec<usize>,
}

fn cholesky(matrix: Array2<f64>) -> Option<Factor> {
    let (size, mut values): (usize, Vec<f64>) = (matrix.nrows(), matrix.into_iter().collect());
    let zeros = |row: usize| values[row * size..][..row].iter().take_while(|&&value| value == 0.0).count();
    let starts: Vec<usize> = (0..size).map(|row| zeros(row) / 4 * 4).collect();
    for row in 0..size {
        for column in starts[row]..=row {
            let from = starts[row].max(starts[column]);
            let known = dot(&values[row * size..][from..column], &values[column * size + from..]);
            let rest = values[row * size + column] - known;
            values[row * size + column] = match column == row {
                true => (rest > 0.0).then(|| rest.sqrt())?,
                false => rest / values[column * size + column],
            };
        }
    }
    Some(Factor { values, starts })
}

fn substitute(Factor { values, starts }: &Factor, mut right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    for (row, &from) in starts.iter().enumerate() {
        right[row] = (right[row] - dot(&right[from..row], &values[row * size + from..])) / values[row * size + row];
    }
    for (row, &from) in starts.iter().enumerate().rev() {
        let solved = right[row] / values[row * size + row];
        right[row] = solved;
        right[from..row]
            .iter_mut()
            .zip(&values[row * size + from..])
            .for_each(|(right, value)| *right -= value * solved);
    }
    right
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn solves_a_band_with_a_border() {
        let entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 => 30.0,
            apart => f64::from(apart <= 2 || row.max(column) == 19),
        };
        let right = (0..20).map(|row| (0..20).map(|column| entry(row, column) * column as f64).sum()).collect();
        let found = solve_positive(Array2::from_shape_fn((20, 20), |(row, column)| entry(row, column)), right).unwrap();
        assert!(found.iter().enumerate().all(|(position, x)| (x - position as f64).abs() < 1e-12));
    }

    #[test]
    fn matches_a_hand_calculation() {
        assert_eq!(solve_positive(array![[4.0, 0.0], [2.0, 10.0]], vec![8.0, 22.0]), Some(vec![1.0, 2.0]));
        assert_eq!(invert_positive(array![[1.0, 0.0], [1.0, 2.0]]), Some(array![[2.0, -1.0], [-1.0, 1.0]]));
        assert_eq!(solve_positive(array![[1.0, 0.0], [2.0, 1.0]], vec![1.0, 1.0]), None);
    }
}
