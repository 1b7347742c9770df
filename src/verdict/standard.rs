//! How small a fall in the objective is too small to matter.

use super::examiner::has_few_variables;
use crate::evaluator::Evaluator;
use crate::problem::Objective;

/// A fall of this fraction of the objective is material: a few times below the six digits in which
/// people compare answers. A looser `tolerance` raises it, up to the second.
const MATERIAL: (f64, f64) = (3e-7, 3e-4);
/// A tolerance is a method's aim, and the verdict's standard is this many times as lax.
const SLACK: f64 = 10.0;
/// No fraction of an objective that tends to zero is ever the last. So one within the tolerance of
/// zero counts as zero, for a tolerance in this range, in units of 1 or of the fall since the start.
const ZERO: (f64, f64) = (1e-10, 1e-4);
/// A polish gains this share of the objective, or its square of the unit in which zero is judged.
const POLISH: f64 = 1e-3;
/// A value within this many standard deviations of zero is rounding, if the noise is in turn within
/// this many rounding units of the fall.
const NEARLY_NOISE: f64 = 1e3;
/// A model only bounds the fall, and may promise this many times what is material if no search finds it.
const PROMISE: f64 = 30.0;

/// A method's bound on its fall is evidence and no proof, so it aims this many times lower.
const AHEAD: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Standard {
    /// A gain above this refutes a claim.
    pub material: f64,
    /// The most that a success may leave to be gained, when noise forbids a finer test.
    pub coarsest: f64,
    /// An objective that cannot be negative is as good as zero below this.
    pub zero: f64,
    /// A gain below this is a polish, which is not worth a new start of the method.
    pub polish: f64,
    fall: f64,
}

/// The most that a method may leave to be gained at its best point, if the full tests are to find
/// nothing. A method gains that far more cheaply than they do. Infinite for a large problem.
pub(crate) fn aim(evaluator: &Evaluator, tolerance: f64) -> f64 {
    let (statement, f) = (evaluator.statement(), evaluator.best_objective());
    if !has_few_variables(statement) {
        return f64::INFINITY;
    }
    let fall = (evaluator.first_objective() - f).max(0.0);
    Standard::new(statement.objective(), f, fall, f64::INFINITY, tolerance).material / AHEAD
}

impl Standard {
    /// For a run whose objective has fallen this far to `f`, and varies by `variation` around there.
    /// A constant added to f must not hide a fall, so the fractions are of that if it is less.
    pub fn new(objective: Objective, f: f64, fall: f64, variation: f64, tolerance: f64) -> Self {
        let size = f.abs().min(variation);
        // A run that starts and ends at zero has shown no unit but 1.
        let fall = if fall == 0.0 && f == 0.0 { 1.0 } else { fall };
        let relative = (SLACK * tolerance).clamp(MATERIAL.0, MATERIAL.1) * size;
        let (fine, coarsest) =
            (tolerance.clamp(ZERO.0, ZERO.1) / SLACK, MATERIAL.1 * f.abs().min(variation / SLACK));
        let zero = match objective {
            Objective::Squares => fine * fine * fall.min(0.5),
            _ => fine * fall.min(1.0),
        };
        let material = match objective.is_nonnegative() {
            true => relative,
            false if f.abs() <= SLACK * zero => zero,
            false => relative.max(zero.min(coarsest / SLACK)),
        };
        let polish = POLISH * size.max(POLISH * fall.min(1.0));
        let material = material.max(f64::MIN_POSITIVE);
        Self { material, coarsest: coarsest.max(material).max(SLACK * zero), zero, polish, fall }
    }

    /// In large units, rounding keeps an objective that is zero from getting near `zero`. If that is
    /// all that is left of f, a test at the `level` which the rounding allows is as good as any.
    pub fn allow_for_rounding(&mut self, f: f64, noise: f64, level: f64) {
        if f.abs() <= NEARLY_NOISE * noise && noise <= NEARLY_NOISE * f64::EPSILON * self.fall {
            self.material = self.material.max(level);
            self.coarsest = self.coarsest.max(SLACK * level);
        }
    }

    /// Lets a success leave this much to be gained.
    pub fn allow(&mut self, gain: f64) {
        (self.material, self.coarsest) = (self.material.max(gain), self.coarsest.max(gain));
    }

    /// The most that a model may promise at a minimum.
    pub fn allowed_promise(self) -> f64 {
        (PROMISE * self.material).min(self.coarsest)
    }
}
