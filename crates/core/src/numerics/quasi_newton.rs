//! Minimising a smooth function whose gradient is known. Matrices are square, row by row.

/// A function's value and gradient, or `None` where it has none.
pub type Smooth<'a> = dyn FnMut(&[f64]) -> Option<(f64, Vec<f64>)> + 'a;

/// No variable moves further in one step. The variables are logarithms, or of a like scale.
const LONGEST_STEP: f64 = 1.5;
/// A rise in the value that rounding alone can cause.
const NOISE: f64 = 1e-6;

/// A place with its value and gradient.
#[derive(Clone, Debug)]
pub struct Point {
    pub at: Vec<f64>,
    pub value: f64,
    pub gradient: Vec<f64>,
}

impl Point {
    pub fn of(function: &mut Smooth, at: Vec<f64>) -> Option<Self> {
        let (value, gradient) = function(&at)?;
        (value.is_finite() && gradient.iter().all(|slope| slope.is_finite())).then_some(Self { at, value, gradient })
    }
}

/// The largest absolute value.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn times(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    matrix.chunks(vector.len().max(1)).map(|row| dot(row, vector)).collect()
}

/// The BFGS method (Nocedal & Wright 2006, chapter 6), from a guess of the `inverse` Hessian, which it improves.
/// It ends when no slope exceeds `tolerance`, when no step leads down, or after `steps` steps.
pub fn descend(function: &mut Smooth, mut point: Point, inverse: &mut [f64], tolerance: f64, steps: usize) -> Point {
    let mut idle = 0;
    for _ in 0..steps {
        if largest(&point.gradient) <= tolerance || idle == 5 {
            break;
        }
        let direction: Vec<f64> = times(inverse, &point.gradient).iter().map(|step| -step).collect();
        let Some(next) = search_line(function, &point, &direction) else { break };
        idle = if point.value - next.value < 1e-4 * NOISE { idle + 1 } else { 0 };
        learn(inverse, &point, &next);
        point = next;
    }
    point
}

/// Shortens the step until the value falls enough, and lengthens it while the slope stays as steep.
fn search_line(function: &mut Smooth, from: &Point, direction: &[f64]) -> Option<Point> {
    let (slope, longest) = (dot(&from.gradient, direction), LONGEST_STEP / largest(direction));
    if slope >= 0.0 {
        return None;
    }
    let (mut length, mut best) = (longest.min(1.0), None::<Point>);
    for trial in 0..16 {
        let at = from.at.iter().zip(direction).map(|(at, step)| at + length * step).collect();
        let ceiling = best.as_ref().map_or(from.value + 1e-4 * length * slope + NOISE, |best| best.value);
        match Point::of(function, at) {
            Some(next) if next.value <= ceiling => {
                let shortened = trial > 0 && best.is_none();
                if shortened || length >= longest || dot(&next.gradient, direction) > 0.9 * slope {
                    return Some(next);
                }
                (length, best) = ((4.0 * length).min(longest), Some(next));
            }
            _ if best.is_some() => break,
            Some(next) => length *= (0.5 * slope * length / (from.value + slope * length - next.value)).clamp(0.1, 0.5),
            None => length *= 0.25,
        }
    }
    best
}

fn learn(inverse: &mut [f64], from: &Point, to: &Point) {
    let difference = |to: &[f64], from: &[f64]| to.iter().zip(from).map(|(to, from)| to - from).collect::<Vec<_>>();
    let (step, change) = (difference(&to.at, &from.at), difference(&to.gradient, &from.gradient));
    let (curvature, image) = (dot(&step, &change), times(inverse, &change));
    if curvature <= 1e-10 * (dot(&step, &step) * dot(&change, &change)).sqrt() {
        return;
    }
    let stretch = 1.0 + dot(&change, &image) / curvature;
    for (i, row) in inverse.chunks_mut(step.len()).enumerate() {
        for (j, entry) in row.iter_mut().enumerate() {
            *entry += (stretch * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) / curvature;
        }
    }
}

/// The Hessian, by forward differences of the gradient.
pub fn hessian(function: &mut Smooth, point: &Point) -> Option<Vec<f64>> {
    const STEP: f64 = 1e-4;
    let size = point.at.len();
    let mut hessian = vec![0.0; size * size];
    for i in 0..size {
        let mut at = point.at.clone();
        at[i] += STEP;
        for (j, slope) in Point::of(function, at)?.gradient.iter().enumerate() {
            let half = 0.5 * (slope - point.gradient[j]) / STEP;
            hessian[i * size + j] += half;
            hessian[j * size + i] += half;
        }
    }
    Some(hessian)
}

/// The inverse of a Hessian over the variables that it determines, with zeros for the others, and those others.
/// A variable is undetermined if its curvature is at most `least` when the better determined ones are free.
pub fn invert_determined(hessian: &[f64], least: f64) -> (Vec<f64>, Vec<usize>) {
    let (size, mut swept) = (hessian.len().isqrt(), hessian.to_vec());
    let mut left: Vec<usize> = (0..size).collect();
    // The sweep operator (Goodnight 1979), on the largest pivot first.
    while let Some(pivot) = left.iter().copied().max_by(|&a, &b| swept[a * size + a].total_cmp(&swept[b * size + b])) {
        let row = swept[pivot * size..][..size].to_vec();
        if row[pivot] <= least {
            break;
        }
        left.retain(|&other| other != pivot);
        for (index, entry) in swept.iter_mut().enumerate() {
            let (i, j) = (index / size, index % size);
            *entry = match (i == pivot, j == pivot) {
                (true, true) => -1.0 / row[pivot],
                (false, false) => *entry - row[i] * row[j] / row[pivot],
                _ => *entry / row[pivot],
            };
        }
    }
    let entry = |index: usize| match left.contains(&(index / size)) || left.contains(&(index % size)) {
        true => 0.0,
        false => -swept[index],
    };
    ((0..size * size).map(entry).collect(), left)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_foot_of_rosenbrocks_valley() {
        let valley: &mut Smooth = &mut |at| {
            let (across, along) = (at[1] - at[0] * at[0], 1.0 - at[0]);
            Some((100.0 * across * across + along * along, vec![-400.0 * across * at[0] - 2.0 * along, 200.0 * across]))
        };
        let start = Point::of(valley, vec![-1.2, 1.0]).unwrap();
        let foot = descend(valley, start, &mut [1.0, 0.0, 0.0, 1.0], 1e-7, 200);
        assert!(foot.at.iter().all(|at| (at - 1.0).abs() < 1e-6), "{foot:?}");
    }

    #[test]
    fn a_flat_variable_is_left_out_of_the_inverse() {
        let (inverse, flat) = invert_determined(&[2.0, 0.0, 1.0, 0.0, 1e-9, 0.0, 1.0, 0.0, 1.0], 1e-6);
        assert_eq!((inverse, flat), (vec![1.0, 0.0, -1.0, 0.0, 0.0, 0.0, -1.0, 0.0, 2.0], vec![1]));
    }
}
