//! The acceleration of a fixed-point iteration by Anderson (1965), in each lane apart.

use super::lanes::Lanes;

/// How many past iterations are combined.
const DEPTH: usize = 8;
/// Keeps the least-squares problem solvable when past steps are nearly parallel.
const RIDGE: f64 = 1e-9;

pub struct Anderson<const L: usize> {
    /// The last plain step, and where it led.
    last: Vec<[Lanes<L>; 2]>,
    /// For each unknown, the past changes in its plain step, and in where that led.
    step_changes: Vec<[Lanes<L>; DEPTH]>,
    end_changes: Vec<[Lanes<L>; DEPTH]>,
    /// The products of the step changes with each other.
    products: [[Lanes<L>; DEPTH]; DEPTH],
    better: Vec<Lanes<L>>,
    count: usize,
}

impl<const L: usize> Anderson<L> {
    pub fn new(unknowns: usize) -> Self {
        Self {
            last: vec![[Lanes::ZERO; 2]; unknowns],
            step_changes: vec![[Lanes::ZERO; DEPTH]; unknowns],
            end_changes: vec![[Lanes::ZERO; DEPTH]; unknowns],
            products: [[Lanes::ZERO; DEPTH]; DEPTH],
            better: vec![Lanes::ZERO; unknowns],
            count: 0,
        }
    }

    /// Replaces the plain `steps` from `at` with better ones, which move no unknown by more than `reach`. Lanes
    /// where that is zero keep their steps. So do those where the better step would turn back, since it would
    /// then head for a solution that the plain iteration moves away from.
    #[inline(always)]
    pub fn improve(&mut self, at: &[Lanes<L>], steps: &mut [Lanes<L>], reach: Lanes<L>) {
        let right = self.remember(at, steps);
        let weights = solve(self.products, right);
        let (mut onward, mut longest) = (Lanes::ZERO, Lanes::ZERO);
        for ((better, &step), changes) in self.better.iter_mut().zip(&*steps).zip(&self.end_changes) {
            let mut sum = step;
            for past in 0..DEPTH {
                sum = sum - weights[past] * changes[past];
            }
            (*better, onward, longest) = (sum, onward + sum * step, longest.max(sum.abs()));
        }
        let scale = reach / longest.max(reach);
        for (step, &better) in steps.iter_mut().zip(&self.better) {
            *step = (onward * scale).if_above(0.0, better * scale, *step);
        }
    }

    /// Notes an iteration, and returns the products of its steps with the past changes.
    #[inline(always)]
    fn remember(&mut self, at: &[Lanes<L>], steps: &[Lanes<L>]) -> [Lanes<L>; DEPTH] {
        let slot = self.count % DEPTH;
        let (mut with_newest, mut with_steps) = ([Lanes::ZERO; DEPTH], [Lanes::ZERO; DEPTH]);
        for (unknown, (&at, &step)) in at.iter().zip(steps).enumerate() {
            let [last_step, last_end] = std::mem::replace(&mut self.last[unknown], [step, at + step]);
            let changes = &mut self.step_changes[unknown];
            if self.count > 0 {
                (changes[slot], self.end_changes[unknown][slot]) = (step - last_step, at + step - last_end);
            }
            for past in 0..DEPTH {
                with_newest[past] += changes[past] * changes[slot];
                with_steps[past] += changes[past] * step;
            }
        }
        for (past, product) in with_newest.into_iter().enumerate() {
            (self.products[slot][past], self.products[past][slot]) = (product, product);
        }
        self.count += 1;
        with_steps
    }
}

/// Gaussian elimination. A slot that is still empty gets a weight of zero.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "rows and columns read best by number")]
fn solve<const L: usize>(mut matrix: [[Lanes<L>; DEPTH]; DEPTH], mut right: [Lanes<L>; DEPTH]) -> [Lanes<L>; DEPTH] {
    for row in 0..DEPTH {
        matrix[row][row] = matrix[row][row] * (1.0 + RIDGE) + 1e-100;
    }
    for pivot in 0..DEPTH {
        for row in pivot + 1..DEPTH {
            let factor = matrix[pivot][row] / matrix[pivot][pivot];
            for column in row..DEPTH {
                matrix[row][column] = matrix[row][column] - factor * matrix[pivot][column];
            }
            right[row] = right[row] - factor * right[pivot];
        }
    }
    for row in (0..DEPTH).rev() {
        for column in row + 1..DEPTH {
            right[row] = right[row] - matrix[row][column] * right[column];
        }
        right[row] = right[row] / matrix[row][row];
    }
    right
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where ten iterations lead from zero, when each plain step goes `rates` of the way to 1.
    fn after_ten(rates: [f64; 2]) -> [f64; 2] {
        let (mut anderson, mut at) = (Anderson::new(2), [Lanes([0.0]); 2]);
        for _ in 0..10 {
            let mut steps = [0, 1].map(|i| (Lanes::ONE - at[i]) * rates[i]);
            anderson.improve(&at, &mut steps, Lanes::ONE);
            at = [0, 1].map(|i| at[i] + steps[i]);
        }
        at.map(Lanes::only)
    }

    #[test]
    fn reaches_a_solution_that_attracts_and_not_one_that_repels() {
        assert!(after_ten([0.01, 0.3]).iter().all(|x| (x - 1.0).abs() < 1e-8));
        assert!(after_ten([-0.01, -0.02]).iter().all(|&x| x < 0.0));
    }
}
