//! The scales of a run, and the test of its iterate.
//!
//! A small fall of the model proves little, since the curvature or the radius may be at fault. So the
//! test also bounds, by duality, what the model can gain with neither: over a box of each variable's
//! whole size. That bound is of first order where the fall is of second, so it gets the root of
//! the tolerance.

use super::Workspace;
use super::search::Search;
use crate::methods::composite::{Goal, Linearisation};
use crate::numerics::vector::sum_pairs;
use crate::verdict::Test;

/// The relative error to expect in a row, against the terms that it is made of.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A maximum may be zero at its minimum. |f| then counts as this share of its largest change, or of 1.
const LEAST_SCALE: f64 = 1e-2;
/// The terms that balance in the gradient count at this share beside |f|.
const BALANCE: f64 = 0.1;
/// A penalty of this many times the objective's change over the box leaves the objective no say.
const LARGEST_PENALTY: f64 = 1e8;

impl Search<'_> {
    /// How much the objective changes when the variables move by their sizes.
    pub fn objective_change(&mut self) -> f64 {
        let Workspace { at, jacobian, merit, units, by_row: [slopes, _], by_column, .. } =
            self.work;
        merit.slopes(&at.values, slopes);
        slopes[merit.first_constraint()..].fill(0.0);
        jacobian.multiply_transposed(slopes, by_column);
        sum_pairs(by_column, &units.sizes, |g, size| (g * size).powi(2)).sqrt()
    }

    /// Takes note that the objective changes by this much over the variables' sizes.
    pub fn raise_floor(&mut self, change: f64) {
        let is_signed = !self.evaluator.statement().objective().is_nonnegative();
        if is_signed && self.work.merit.goal == Goal::Objective {
            self.least_scale = self.least_scale.max(LEAST_SCALE * change.min(1.0));
        }
    }

    /// Beyond this penalty the objective has no say, and the constraints may have no solution.
    pub fn penalty_in_reason(&mut self) -> f64 {
        LARGEST_PENALTY
            * (self.objective_change() + self.scale()).max(self.work.merit.least_penalty)
    }

    /// What falls are measured against.
    pub fn scale(&self) -> f64 {
        let Workspace { at, merit, .. } = &*self.work;
        let floor = if merit.goal == Goal::Objective { self.least_scale } else { 0.0 };
        merit.objective(&at.values).abs().max(floor)
    }

    /// The rounding error in the merit function near the iterate.
    pub fn rounding(&mut self) -> f64 {
        let Workspace { at, jacobian, merit, units, multipliers, by_row, .. } = self.work;
        let [slopes, terms] = by_row;
        merit.slopes(&at.values, slopes);
        slopes.iter_mut().zip(multipliers).for_each(|(slope, y)| *slope = slope.abs().max(y.abs()));
        terms.iter_mut().zip(&at.values).for_each(|(term, value)| *term = value.abs());
        jacobian.add_magnitudes(&units.sizes, terms);
        sum_pairs(slopes, terms, |slope, term| slope * (ROUNDING * term.min(f64::MAX)))
    }

    /// Sets the box of this radius, within the bounds.
    pub fn set_box(&mut self, radius: f64) {
        let (work, bounds) = (&mut *self.work, &self.evaluator.statement().bounds);
        for (j, (x, size)) in work.at.x.iter().zip(&work.units.sizes).enumerate() {
            let reach = (radius * size).min(f64::MAX.sqrt().max(*size));
            work.lower[j] = (bounds.lower(j) - x).max(-reach);
            work.upper[j] = (bounds.upper(j) - x).min(reach);
        }
    }

    /// The part of any fall that comes from making the iterate feasible, beyond what the multipliers
    /// say that this costs.
    pub fn penalty_in_fall(&self) -> f64 {
        let Workspace { at, merit, multipliers, .. } = &*self.work;
        if !merit.has_penalty() {
            return 0.0;
        }
        let pairs = merit.excesses(&at.values).zip(&multipliers[merit.first_constraint()..]);
        merit.penalty * merit.violation(&at.values) - pairs.map(|(e, y)| e * y).sum::<f64>()
    }

    /// The dual bound of the last step's multipliers, over a box of each variable's size.
    pub fn bound(&mut self) -> f64 {
        self.set_box(1.0);
        let Workspace { at, jacobian, merit, stepper, lower, upper, .. } = self.work;
        let values = &at.values;
        let flat = Linearisation { values, jacobian, curvature: None, damping: None, lower, upper };
        stepper.bound(merit, &flat)
    }

    /// The first-order test. The bound is set against |f| and the terms that balance in the gradient.
    pub fn first_order_test(&mut self, rounding: f64) -> Test {
        let bound = self.bound() - self.penalty_in_fall();
        let Workspace {
            jacobian, multipliers, by_row: [sizes, _], by_column, lower, upper, ..
        } = self.work;
        sizes.iter_mut().zip(multipliers).for_each(|(size, y)| *size = y.abs());
        jacobian.magnitudes_transposed(sizes, by_column);
        let widths = lower.iter().zip(upper).map(|(low, high)| high.min(-low));
        let balance: f64 = by_column.iter().zip(widths).map(|(pull, width)| pull * width).sum();
        let threshold = self.tolerance.sqrt() * (self.scale() + BALANCE * balance) + rounding;
        self.report(bound.max(0.0), threshold)
    }

    pub fn report(&self, value: f64, threshold: f64) -> Test {
        self.evaluator.set_stationarity(value);
        let threshold = if threshold.is_finite() { threshold } else { 0.0 };
        Test { measure: "the most that the linearised problem can fall", value, threshold }
    }
}
