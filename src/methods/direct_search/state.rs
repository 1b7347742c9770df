//! The state that every step of the search shares, in the variables that the bounds leave free.

use super::edge::Edge;
use super::history::History;
use crate::methods::composite::Merit;
use crate::numerics::vector::axpy;
use crate::problem::Statement;

/// However near its bounds are, a variable's scale may be this fraction of its size, so that the
/// last steps are not lost in its rounding.
const THINNEST: f64 = 1e-6;

/// The distance between two bounds.
fn largest_scale(lower: f64, upper: f64) -> f64 {
    (upper - lower).max(THINNEST * lower.abs())
}

#[derive(Default)]
pub(super) struct Point {
    pub x: Vec<f64>,
    pub values: Vec<f64>,
    /// What the search lowers: smoothed while mu > 0, and infinite where undefined.
    pub f: f64,
}

impl Point {
    pub fn is_defined(&self) -> bool {
        self.f.is_finite()
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.x.clone_from(&other.x);
        self.values.clone_from(&other.values);
        self.f = other.f;
    }
}

/// The buffers of a search, which outlast a run.
#[derive(Default)]
pub(super) struct State {
    /// The caller's index of each free variable.
    pub free: Vec<usize>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The typical size of each variable. Steps are measured in it.
    pub scale: Vec<f64>,
    /// The iterate.
    pub at: Point,
    /// The point evaluated last.
    pub trial: Point,
    /// The lowest of a group of trials.
    pub lowest: Point,
    /// The lowest point of the exact function.
    pub best: Point,
    pub history: History,
    pub edge: Edge,
    /// With losses or constraints, this is what the search lowers.
    pub merit: Option<Merit>,
    pub start_objective: f64,
    /// The step size alpha.
    pub step: f64,
    pub mu: f64,
    /// Counts the changes of `at`, so that what was computed there can tell when it is stale.
    pub moves: u64,
    /// The Jacobian at the iterate, m by n, once [`super::search::Search::differentiate`] has returned true.
    pub jacobian: Vec<f64>,
    /// The value of `moves` when it was last asked for, and whether it was defined.
    pub jacobian_at: Option<(u64, bool)>,
    /// A point in the caller's variables, fixed ones included.
    pub whole: Vec<f64>,
}

impl State {
    /// Forgets the last run. The scales are the caller's, or else the sizes of x0's entries.
    pub fn reset(&mut self, x0: &[f64], statement: &Statement) {
        let Statement { m, ref bounds, ref scale, .. } = *statement;
        self.free.clear();
        self.free.extend((0..x0.len()).filter(|&j| !bounds.is_fixed(j)));
        let select = |out: &mut Vec<f64>, entry: &dyn Fn(usize) -> f64| {
            out.clear();
            out.extend(self.free.iter().map(|&j| entry(j)));
        };
        select(&mut self.lower, &|j| bounds.lower(j));
        select(&mut self.upper, &|j| bounds.upper(j));
        select(&mut self.trial.x, &|j| x0[j]);
        let size = |j: usize| if x0[j].is_normal() { x0[j].abs() } else { 1.0 };
        select(&mut self.scale, &|j| {
            scale
                .as_ref()
                .map_or(size(j), |s| s[j])
                .min(largest_scale(bounds.lower(j), bounds.upper(j)))
        });
        self.trial.values.resize(m, f64::NAN);
        self.trial.f = f64::INFINITY;
        for point in [&mut self.at, &mut self.lowest, &mut self.best] {
            point.copy_from(&self.trial);
        }
        x0.clone_into(&mut self.whole);
        self.merit.iter_mut().for_each(Merit::reset);
        self.forget_history();
        self.edge.forget();
        (self.step, self.mu, self.moves, self.jacobian_at) = (1.0, 0.0, 0, None);
    }

    pub fn n(&self) -> usize {
        self.free.len()
    }

    pub fn m(&self) -> usize {
        self.at.values.len()
    }

    pub fn largest_scale(&self, j: usize) -> f64 {
        largest_scale(self.lower[j], self.upper[j])
    }

    pub fn forget_history(&mut self) {
        self.history.reset(self.free.len(), self.at.values.len());
    }

    /// Stores the iterate's Jacobian as n points of its linear model, `reach` units along each axis.
    /// Later models then learn their curvature from how the slopes have changed.
    pub fn remember_jacobian(&mut self, reach: f64, unit: &[f64]) {
        let Point { x, values, .. } = &mut self.lowest;
        for (j, column) in self.jacobian.chunks_exact(values.len()).enumerate() {
            x.copy_from_slice(&self.at.x);
            x[j] += reach * unit[j];
            values.copy_from_slice(&self.at.values);
            axpy(x[j] - self.at.x[j], column, values);
            self.history.push(x, values);
        }
    }

    pub fn move_to_trial(&mut self) {
        self.at.copy_from(&self.trial);
        self.moves += 1;
    }

    /// Only for mu = 0, since `best` holds the exact objective.
    pub fn move_to_best(&mut self) {
        if self.at.x != self.best.x || self.at.f != self.best.f {
            self.at.copy_from(&self.best);
            self.moves += 1;
        }
    }

    /// Remembers the trial if it is the lowest since the last [`super::search::Search::accept_lowest`].
    pub fn keep_if_lowest(&mut self) {
        if self.trial.f < self.lowest.f {
            self.lowest.copy_from(&self.trial);
        }
    }

    /// Ends a group of trials, and makes the lowest the trial again.
    pub fn take_lowest(&mut self) {
        self.trial.copy_from(&self.lowest);
        self.lowest.f = f64::INFINITY;
    }

    /// Lets each scale follow a variable that has outgrown it.
    pub fn grow_scales(&mut self) {
        for j in 0..self.n() {
            self.scale[j] = self.scale[j].max(self.at.x[j].abs().min(self.largest_scale(j)));
        }
    }

    /// Writes the part of the box [-1, 1]^n, in `unit` about the iterate, that the bounds allow.
    pub fn unit_box(&self, unit: &[f64], lower: &mut Vec<f64>, upper: &mut Vec<f64>) {
        let room = |bound: f64, j: usize| (bound - self.at.x[j]) / unit[j];
        lower.clear();
        lower.extend((0..self.n()).map(|j| room(self.lower[j], j).max(-1.0)));
        upper.clear();
        upper.extend((0..self.n()).map(|j| room(self.upper[j], j).min(1.0)));
    }

    /// Sets the trial to x + t d.
    pub fn aim(&mut self, t: f64, d: &[f64]) {
        self.trial.x.copy_from_slice(&self.at.x);
        axpy(t, d, &mut self.trial.x);
    }

    /// Moves the trial into the bounds, and says whether it then differs from the iterate.
    pub fn clip_trial(&mut self) -> bool {
        for ((x, low), high) in self.trial.x.iter_mut().zip(&self.lower).zip(&self.upper) {
            *x = x.clamp(*low, *high);
        }
        self.trial.x != self.at.x
    }

    /// True if a bound forbids any move of variable j in this direction.
    pub fn is_blocked(&self, j: usize, change: f64) -> bool {
        change < 0.0 && self.at.x[j] <= self.lower[j]
            || change > 0.0 && self.at.x[j] >= self.upper[j]
    }

    /// How far variable j can go when it tries to move by `change`, in its scale.
    pub fn reach(&self, j: usize, change: f64) -> f64 {
        let x = self.at.x[j];
        change.clamp(self.lower[j] - x, self.upper[j] - x).abs() / self.scale[j]
    }

    /// This change of variable j, or its opposite if that has more room or leaves an edge behind.
    pub fn roomier_way(&self, j: usize, change: f64) -> f64 {
        let (forwards, backwards) = (self.reach(j, change), self.reach(j, -change));
        let faces_edge = self.edge.is_known && self.edge.normal[j] * change > 0.0;
        if backwards > forwards || backwards == forwards && faces_edge { -change } else { change }
    }

    /// Writes the free variables `x` into a point of the caller's.
    pub fn expand(whole: &mut [f64], free: &[usize], x: &[f64]) {
        for (&j, &value) in free.iter().zip(x) {
            whole[j] = value;
        }
    }
}
