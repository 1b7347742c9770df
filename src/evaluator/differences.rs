//! Jacobians by finite differences: inside the bounds, coloured, and safe against rounding.

use super::Evaluator;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::bytes_of;
use crate::numerics::pattern::Pattern;
use crate::numerics::vector::all_finite;
use crate::problem::{Bounds, Statement};
use crate::status::Interrupt;

/// The relative step that balances truncation against rounding: epsilon^(1/2). Against a stated noise
/// it is the square root of that. A central difference takes the cube root.
const FORWARD_STEP: f64 = 1.490_116_119_384_765_6e-8;
/// Without a scale, a variable is taken to matter down to this fraction of its first value.
const TYPICAL_FRACTION: f64 = 0.01;
/// A column whose changes are below this fraction of its rows' largest value has under three good
/// digits: it is lost in rounding.
const LOST_CHANGE: f64 = 1e3 * f64::EPSILON;
/// A lost step is tried again this much longer.
const STEP_GROWTH: f64 = 1e4;
/// Two growths take a step to the size of its variable. One that is still below `FORWARD_STEP`
/// then belongs to a variable that merely starts near zero, and gets one more try at that length.
const GROWTHS: usize = 2;

/// The most that differences hold, here or in the derivative check: vectors, and to colour a
/// pattern, its transpose while that is built.
pub(super) fn bytes(statement: &Statement) -> f64 {
    let entries = statement.sparsity.as_ref().map_or(0, |sparsity| sparsity.pattern.len());
    bytes_of(12.0 * (statement.n as f64 + statement.m as f64) + 3.0 * entries as f64)
}

/// Sets of columns that share no row, as the columns of a pattern.
pub(super) fn column_groups(statement: &Statement) -> Pattern {
    let n = statement.n;
    let colours = match &statement.sparsity {
        Some(sparsity) => sparsity.pattern.colour_columns(),
        None => (0..n).collect(),
    };
    let count = colours.iter().max().map_or(0, |last| last + 1);
    Pattern::from_entries(n, count, colours.iter().copied().enumerate())
}

#[derive(Default)]
pub(super) struct Differences {
    /// Built at the first need, and kept for all runs.
    storage: Option<Box<Storage>>,
    central: bool,
    /// The relative step of a forward difference.
    step: f64,
    /// True once this run has taken differences.
    used: bool,
}

impl Differences {
    /// `noise` is the relative error in the values, or 0 if that is rounding.
    pub fn begin(&mut self, noise: f64) {
        self.step = FORWARD_STEP.max(noise.sqrt());
    }

    pub fn forget_run(&mut self) {
        (self.central, self.used) = (false, false);
    }
}

struct Storage {
    groups: Pattern,
    typical: Vec<f64>,
    /// A central step over a forward one.
    widening: f64,
    steps: Vec<f64>,
    /// The columns of the current group that still need an estimate.
    pending: Vec<usize>,
    /// The two ends of the difference. `near` is x itself unless the difference is central.
    far: End,
    near: End,
}

struct End {
    x: Vec<f64>,
    values: Vec<f64>,
}

impl Storage {
    fn new(statement: &Statement) -> Self {
        let (n, m) = (statement.n, statement.m);
        let end = || End { x: vec![0.0; n], values: vec![0.0; m] };
        let (typical, steps, pending) = (vec![0.0; n], vec![0.0; n], Vec::with_capacity(n));
        Self {
            groups: column_groups(statement),
            typical,
            widening: 0.0,
            steps,
            pending,
            far: end(),
            near: end(),
        }
    }

    /// Readies differences at x, with this relative step.
    fn centre(&mut self, x: &[f64], relative_step: f64) {
        self.far.x.copy_from_slice(x);
        self.near.x.copy_from_slice(x);
        for (j, step) in self.steps.iter_mut().enumerate() {
            *step = relative_step * x[j].abs().max(self.typical[j]);
        }
    }

    /// Makes this group's columns the pending ones.
    fn select(&mut self, group: usize, domain: &Bounds) {
        self.pending.clear();
        self.pending.extend(self.groups.rows_of(group).iter().filter(|&&j| !domain.is_fixed(j)));
    }

    /// Places the ends for the pending columns. True if any difference is central.
    fn place(&mut self, x: &[f64], domain: &Bounds, central: bool, reversed: bool) -> bool {
        let mut any_central = false;
        for &j in &self.pending {
            let (above, below) = (domain.upper(j) - x[j], x[j] - domain.lower(j));
            let (step, wide) = (self.steps[j], self.steps[j] * self.widening);
            let size = x[j].abs().max(self.typical[j]);
            if central && !reversed && wide <= above.min(below).min(size) {
                (self.far.x[j], self.near.x[j]) = (x[j] + wide, x[j] - wide);
                any_central = true;
                continue;
            }
            let upward = above >= step.min(below);
            let can_reverse = if upward { below > 0.0 } else { above > 0.0 };
            let upward = upward != (reversed && can_reverse);
            self.far.x[j] = domain.clip(j, if upward { x[j] + step } else { x[j] - step });
            self.near.x[j] = x[j];
        }
        any_central
    }

    /// Writes the pending columns, and keeps pending those that should be tried with a longer step.
    fn estimate(&mut self, x: &[f64], base: Option<&[f64]>, growths: usize, out: &mut Matrix) {
        let Self { pending, steps, far, near, .. } = self;
        let near_values = base.unwrap_or(&near.values);
        pending.retain(|&j| {
            let (width, mut largest_change, mut largest_value) =
                (far.x[j] - near.x[j], 0.0_f64, 0.0_f64);
            out.update_column(j, |i, _, _| {
                let change = far.values[i] - near_values[i];
                largest_change = largest_change.max(change.abs());
                largest_value = largest_value.max(near_values[i].abs());
                if change == 0.0 { 0.0 } else { change / width }
            });
            (far.x[j], near.x[j]) = (x[j], x[j]);
            let lost = largest_change <= LOST_CHANGE * largest_value;
            let again = lost && (growths < GROWTHS || steps[j] < FORWARD_STEP);
            if again {
                steps[j] = if growths < GROWTHS { STEP_GROWTH * steps[j] } else { FORWARD_STEP };
            }
            again
        });
    }
}

impl Evaluator {
    /// Tells the differences each variable's typical size, which a point near zero does not show.
    pub fn suggest_sizes(&mut self, sizes: impl Iterator<Item = (usize, f64)>) {
        let Differences { storage, used, .. } = &mut self.differences;
        let storage = storage.get_or_insert_with(|| Box::new(Storage::new(&self.statement)));
        storage.typical.fill(1.0);
        sizes.for_each(|(j, size)| storage.typical[j] = size);
        *used = true;
    }

    /// Tells the differences of a relative error in the values that a method has measured.
    pub fn suggest_noise(&mut self, noise: f64) {
        self.differences.step = self.differences.step.max(noise.sqrt());
    }

    /// Takes central differences from now on, at twice the cost. False if that changes nothing.
    pub fn refine_differences(&mut self) -> bool {
        self.differences.used && !std::mem::replace(&mut self.differences.central, true)
    }

    /// The rounds of calls that a Jacobian takes.
    pub fn jacobian_rounds(&self) -> usize {
        let Differences { storage, used, central, .. } = &self.differences;
        let groups = storage.as_ref().filter(|_| *used).map_or(1, |it| it.groups.columns());
        (groups << usize::from(*central)).div_ceil(1 + self.spare_workers())
    }

    /// Says that the Jacobian at x will be wanted if x proves good, so that spare workers can take
    /// its differences while x itself is evaluated.
    pub fn announce_differences(&mut self, x: &[f64], mu: f64) {
        if self.has_room_to_announce()
            && self.differences.used
            && let Some(mut storage) = self.differences.storage.take()
        {
            storage.centre(x, self.differences.step);
            self.announce_groups(&mut storage, 0, x, mu);
            self.differences.storage = Some(storage);
        }
    }

    /// Like `jacobian` with no smoothing, but any differences are central.
    pub async fn central_jacobian(
        &mut self,
        x: &[f64],
        values: &[f64],
        out: &mut Matrix,
    ) -> Result<bool, Interrupt> {
        self.differences.central = true;
        self.jacobian(x, 0.0, values, out).await
    }

    pub(super) async fn difference_jacobian(
        &mut self,
        x: &[f64],
        mu: f64,
        values: &[f64],
        out: &mut Matrix,
    ) -> Result<bool, Interrupt> {
        let stored = self.differences.storage.take();
        let mut storage = stored.unwrap_or_else(|| Box::new(Storage::new(&self.statement)));
        if !std::mem::replace(&mut self.differences.used, true) {
            for (j, typical) in storage.typical.iter_mut().enumerate() {
                let size = self.statement.size(j, x[j]);
                *typical = if size == x[j].abs() { TYPICAL_FRACTION * size } else { size };
            }
        }
        storage.widening = 1.0 / self.differences.step.cbrt();
        let defined = self.difference_groups(&mut storage, x, mu, values, out).await;
        self.differences.storage = Some(storage);
        Ok(defined? && all_finite(&out.values))
    }

    async fn difference_groups(
        &mut self,
        storage: &mut Storage,
        x: &[f64],
        mu: f64,
        values: &[f64],
        out: &mut Matrix,
    ) -> Result<bool, Interrupt> {
        out.values.fill(0.0);
        storage.centre(x, self.differences.step);
        for group in 0..storage.groups.columns() {
            self.announce_groups(storage, group, x, mu);
            storage.select(group, &self.domain);
            let mut growths = 0;
            while !storage.pending.is_empty() {
                match self.evaluate_ends(storage, x, mu).await? {
                    Some(central) => {
                        storage.estimate(x, (!central).then_some(values), growths, out)
                    }
                    None if growths == 0 => return Ok(false),
                    // The shorter step's estimate stands.
                    None => storage.pending.drain(..).for_each(|j| storage.far.x[j] = x[j]),
                }
                growths += 1;
            }
        }
        Ok(true)
    }

    /// Announces the ends of the differences from this group on.
    fn announce_groups(&mut self, storage: &mut Storage, first: usize, x: &[f64], mu: f64) {
        for group in first..storage.groups.columns() {
            if !self.has_room_to_announce() {
                break;
            }
            storage.select(group, &self.domain);
            let central = storage.place(x, &self.domain, self.differences.central, false);
            for end in [&storage.far, &storage.near].into_iter().take(1 + usize::from(central)) {
                if end.x != x {
                    self.announce(&end.x, mu);
                }
            }
            storage.far.x.copy_from_slice(x);
            storage.near.x.copy_from_slice(x);
        }
    }

    /// Evaluates the ends of a difference, turning round if the function is undefined there.
    /// Returns whether `near` was evaluated too, or `None` if no side is defined.
    async fn evaluate_ends(
        &mut self,
        storage: &mut Storage,
        x: &[f64],
        mu: f64,
    ) -> Result<Option<bool>, Interrupt> {
        let attempts = [(true, false), (false, false), (false, true)];
        for (central, reversed) in attempts.into_iter().skip(usize::from(!self.differences.central))
        {
            let central = storage.place(x, &self.domain, central, reversed);
            let Storage { far, near, .. } = storage;
            if self.values(&far.x, mu, &mut far.values).await?.is_some()
                && (!central || self.values(&near.x, mu, &mut near.values).await?.is_some())
            {
                return Ok(Some(central));
            }
        }
        Ok(None)
    }
}
