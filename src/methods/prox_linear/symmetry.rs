//! A start with a symmetry, such as a zero or two equal entries, can hold every iterate in a plane
//! on which the minimum is only a saddle. No gradient shows that, so this looks off the plane.

use super::Workspace;
use super::search::Search;
use crate::methods::composite::Linearisation;
use crate::numerics::random::Random;
use crate::numerics::saddle::Accuracy;
use crate::numerics::vector::axpy;
use crate::status::Interrupt;

/// Entries that differ by less than this share of their size are equal.
const EQUAL: f64 = 1e-9;
/// The probe moves each such variable by up to this share of its size.
const PROBE: f64 = 0.05;
/// It is brought back to the kinks and constraints by a step of at most this share of that.
const CORRECTION: f64 = 0.3;
/// With more variables a random probe is not worth a subproblem: most of its parts curve upwards.
const MOST_CORRECTED: usize = 200;
const ACCURACY: Accuracy = Accuracy { relative: 1e-6, absolute: 0.0 };

impl Search<'_> {
    /// True, and the iterate has moved, if a probe finds the merit function materially lower.
    pub async fn break_symmetry(&mut self) -> Result<bool, Interrupt> {
        let fall = self.tolerance.sqrt() * self.scale() + self.rounding();
        let level = self.work.merit.value(&self.work.at.values) - fall;
        for side in [PROBE, -PROBE] {
            if !(self.aim_off_plane(side) && self.evaluate_trial().await?) {
                continue;
            }
            let is_lower =
                |search: &Self| search.work.merit.value(&search.work.trial.values) < level;
            let is_found = is_lower(self) || self.correct_probe(level).await? && is_lower(self);
            if is_found && self.differentiate_trial().await? {
                self.move_to_trial();
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves the variables that have kept their start, or their tie with the next one, and that no
    /// bound holds. False if there are none.
    fn aim_off_plane(&mut self, side: f64) -> bool {
        let Workspace { at, trial, jacobian, multipliers, units, by_column, .. } = self.work;
        let (bounds, mut random) = (&self.evaluator.statement().bounds, Random::new(0));
        jacobian.multiply_transposed(multipliers, by_column);
        let n = at.x.len();
        for (j, (&x, size)) in at.x.iter().zip(&units.sizes).enumerate() {
            let equals = |other: f64| (x - other).abs() <= EQUAL * size;
            let is_tied = |k: usize| k != j && self.x0[j] == self.x0[k] && equals(at.x[k]);
            let is_held =
                by_column[j] != 0.0 && (equals(bounds.lower(j)) || equals(bounds.upper(j)));
            let is_probed = !is_held
                && (equals(self.x0[j]) || is_tied((j + 1) % n) || is_tied((j + n - 1) % n));
            let change =
                side * size * random.uniform(0.5, 1.0) * if j % 2 == 0 { 1.0 } else { -1.0 };
            trial.x[j] = if is_probed { bounds.clip(j, x + change) } else { x };
        }
        trial.x != at.x
    }

    /// Corrects the probe with the iterate's Jacobian, and evaluates it if that promises `level`.
    async fn correct_probe(&mut self, level: f64) -> Result<bool, Interrupt> {
        let Workspace { trial, jacobian, merit, stepper, curvature, units, lower, upper, .. } =
            self.work;
        if !merit.has_penalty() || trial.x.len() > MOST_CORRECTED {
            return Ok(false);
        }
        let bounds = &self.evaluator.statement().bounds;
        for (j, (x, size)) in trial.x.iter().zip(&units.sizes).enumerate() {
            lower[j] = (bounds.lower(j) - x).max(-CORRECTION * PROBE * size);
            upper[j] = (bounds.upper(j) - x).min(CORRECTION * PROBE * size);
        }
        let (values, (curvature, damping)) = (&trial.values, curvature.parts());
        let model = Linearisation { values, jacobian, curvature, damping, lower, upper };
        stepper.solve(merit, &model, ACCURACY, self.evaluator)?;
        axpy(1.0, &stepper.step, &mut trial.x);
        Ok(merit.value(&stepper.values) < level && self.evaluate_trial().await?)
    }
}
