//! The exact penalty function that is examined in place of an objective with constraints.
//!
//! The examiner compares rows by their lengths. So it sees each constraint as its change since the
//! examination began, in units in which it responds to x as the objective's rows do.

use std::sync::Mutex;

use super::site::Vector;
use super::{Linearisation, Standard};
use crate::evaluator::{Evaluator, lock};
use crate::numerics::matrix::Matrix;
use crate::numerics::saddle::Term;
use crate::numerics::vector::norm;
use crate::problem::{Objective, Statement};

/// A constraint's penalty is this multiple of its multiplier, and so exact if that is roughly right.
const MARGIN: f64 = 2.0;
/// To that is added this share of the multiplier with which it could balance the objective alone.
const LEAST_PENALTY: f64 = 0.03;
/// A steep penalty makes a valley that is hard to search. So a multiplier is believed only up to
/// this multiple of that, which grows by the second factor each time that a penalty proves too weak.
const BELIEVED: (f64, f64) = (3.0, 100.0);
/// Every penalty then grows by this factor.
const STRICTER: f64 = 4.0;
/// Beside several rows, a constraint responds this share as much as the median one. The box of the
/// linear model is then theirs.
const LIGHT: f64 = 0.1;
/// The objective's slopes may vanish. They count as at least this share of its change in the run,
/// up to its size or 1.
const LEAST_SLOPE: f64 = 1e-2;
/// Multipliers may be wrong, so they relax the standard by no more than this many times its zero.
const MOST_LEEWAY: f64 = 1e4;
/// A variable that is this small, at the start too, is taken to stand for zero.
const NEARLY_ZERO: f64 = 1e-8;

/// One constraint, in the examiner's units.
struct Limit {
    /// The caller's value that the examiner sees as zero.
    origin: f64,
    lower: f64,
    upper: f64,
    cap: f64,
}

impl Limit {
    fn excess(&self, value: f64) -> f64 {
        value - value.max(self.lower).min(self.upper)
    }
}

pub(super) struct Penalty {
    /// The number of the objective's rows, which the constraints follow.
    first: usize,
    limits: Vec<Limit>,
    /// The examiner's rows are the caller's times these.
    pub scales: Vector,
    /// A guess at the size of each variable.
    pub sizes: Vector,
    /// What the multipliers say is gained by moving each constraint onto the limit that they pull at.
    pub slackness: f64,
    /// What they say the first site has gained by its violations.
    leeway: f64,
    /// The lowest point so far, its rows, and the penalty function there.
    lowest: Mutex<(Vector, Vector, f64)>,
}

/// A guess at each variable's size, and how much each row changes as they all move by that.
fn sizes_and_changes(
    statement: &Statement,
    model: &Linearisation,
    start: &[f64],
) -> (Vector, Vec<f64>) {
    let sizes = Vector::from_fn(statement.n, |j, _| {
        let size = model.x[j].abs().max(start[j].abs());
        statement.size(j, if size > NEARLY_ZERO { size } else { 1.0 })
    });
    let mut changes = vec![0.0_f64; statement.m];
    model.jacobian.for_each(|i, j, entry| changes[i] = changes[i].hypot(entry * sizes[j]));
    (sizes, changes)
}

fn or_one(size: f64) -> f64 {
    if size.is_normal() { size } else { 1.0 }
}

impl Penalty {
    /// About the run's best point, after this many `failures` of weaker penalties. That point may
    /// violate a limit within the tolerance, and the limit then moves to it.
    pub fn exact(
        evaluator: &Evaluator,
        model: &Linearisation,
        start: &[f64],
        is_claim: bool,
        failures: i32,
    ) -> Self {
        let (statement, values) =
            (evaluator.statement(), evaluator.with_best(|_, all| all.to_vec()));
        let (first, given) = (statement.objective_rows, &statement.constraints);
        let (sizes, changes) = sizes_and_changes(statement, model, start);
        let mut slopes = vec![0.0; first];
        statement.objective().subgradient(&values[..first], &mut slopes);
        slopes.iter_mut().zip(&changes).for_each(|(slope, change)| *slope *= change);
        let fall = (evaluator.first_objective() - evaluator.best_objective()).abs();
        let size = fall.min(evaluator.best_objective().abs().max(1.0));
        let slope = or_one(norm(&slopes).max(LEAST_SLOPE * size));
        // A heavy row must not make the constraints heavy too.
        let mut felt: Vec<_> = changes[..first].iter().copied().filter(|&it| it > 0.0).collect();
        felt.sort_unstable_by(f64::total_cmp);
        let response =
            felt.get(felt.len() / 2).filter(|_| first > 1).map_or(slope, |it| LIGHT * it);

        let mut scales = Vector::from_element(statement.m, 1.0);
        let (mut limits, mut slackness, mut leeway) = (Vec::new(), 0.0, 0.0);
        for (i, y) in evaluator.multipliers().into_iter().enumerate() {
            let (origin, y) = (values[first + i], if y.is_finite() { y } else { 0.0 });
            let nearest = given.limits.clip(i, origin);
            let (below, above) = (given.limits.lower(i) - nearest, given.limits.upper(i) - nearest);
            let change = or_one(changes[first + i].max(above.min(-below)));
            let scale = or_one(response / change);
            // The multipliers of a method that is stuck mean nothing.
            let balance = slope / change;
            let pull = if is_claim {
                y.abs().min(BELIEVED.0 * BELIEVED.1.powi(failures) * balance)
            } else {
                balance
            };
            let cap = STRICTER.powi(failures) * (MARGIN * pull + LEAST_PENALTY * balance) / scale;
            slackness += y.abs() * change.min(if y > 0.0 { above } else { -below });
            leeway += if is_claim { pull * (origin - nearest).abs() } else { 0.0 };
            scales[first + i] = scale;
            limits.push(Limit {
                origin,
                lower: scale * below,
                upper: scale * above,
                cap: or_one(cap),
            });
        }
        Self { slackness, leeway, ..Self::at_best(evaluator, limits, scales, sizes) }
    }

    /// The sum of the violations, each in its own size, with no objective. It starts at 1.
    pub fn alone(evaluator: &Evaluator, model: &Linearisation, start: &[f64]) -> Self {
        let (statement, values) =
            (evaluator.statement(), evaluator.with_best(|_, all| all.to_vec()));
        let (first, given) = (statement.objective_rows, &statement.constraints.limits);
        let (sizes, changes) = sizes_and_changes(statement, model, start);
        let mut scales = Vector::zeros(statement.m);
        let limit = |i: usize| {
            let origin = given.clip(i, values[first + i]);
            let scale = or_one(1.0 / changes[first + i].max((values[first + i] - origin).abs()));
            scales[first + i] = scale;
            let (lower, upper) =
                (scale * (given.lower(i) - origin), scale * (given.upper(i) - origin));
            Limit { origin, lower, upper, cap: 1.0 }
        };
        let mut limits: Vec<_> = (0..statement.constraints.count).map(limit).collect();
        let violation = |(row, it): (usize, &Limit)| scales[row] * (values[row] - it.origin).abs();
        let sum = or_one((first..).zip(&limits).map(violation).sum());
        limits.iter_mut().for_each(|limit| limit.cap = 1.0 / sum);
        Self::at_best(evaluator, limits, scales, sizes)
    }

    fn at_best(evaluator: &Evaluator, limits: Vec<Limit>, scales: Vector, sizes: Vector) -> Self {
        let (statement, copy) = (evaluator.statement(), Vector::from_column_slice);
        let (x, mut values) = evaluator.with_best(|x, values| (copy(x), copy(values)));
        let (first, lowest) = (statement.objective_rows, (x.clone(), values.clone(), f64::MAX));
        let (slackness, leeway, lowest) = (0.0, 0.0, Mutex::new(lowest));
        let penalty = Self { first, limits, scales, sizes, slackness, leeway, lowest };
        penalty.admit(statement, x, &mut values);
        penalty
    }

    /// The best point is the lowest within the tolerance, and need not be the best for its own
    /// violations. That is worth no more than they are.
    pub fn relax(&self, mut standard: Standard) -> Standard {
        let most = standard.allowed_promise() + MOST_LEEWAY * standard.zero;
        let leeway = (MARGIN * self.leeway).min(most);
        standard.material += leeway;
        standard.coarsest += leeway;
        standard
    }

    pub fn lowest(&self) -> (Vector, Vector, f64) {
        lock(&self.lowest).clone()
    }

    pub fn least(&self) -> f64 {
        lock(&self.lowest).2
    }

    /// Turns the caller's rows at x into the examiner's, and returns the penalty function, unless
    /// that overflows.
    pub fn admit(&self, statement: &Statement, mut x: Vector, values: &mut Vector) -> Option<f64> {
        (self.first..).zip(&self.limits).for_each(|(row, limit)| values[row] -= limit.origin);
        values.component_mul_assign(&self.scales);
        let judged = Judged { objective: statement.objective(), penalty: Some(self) };
        let f = Some(judged.exact(values.as_slice())).filter(|f| f.is_finite())?;
        if f < self.least() {
            statement.bounds.clip_all(x.as_mut_slice());
            *lock(&self.lowest) = (x, values.clone(), f);
        }
        Some(f)
    }

    pub fn scale_rows(&self, jacobian: &mut Matrix) {
        for j in 0..jacobian.columns() {
            jacobian.update_column(j, |i, _, entry| self.scales[i] * entry);
        }
    }

    fn sum(&self, values: &[f64]) -> f64 {
        let pairs = self.limits.iter().zip(&values[self.first..]);
        pairs.map(|(limit, &value)| limit.cap * limit.excess(value).abs()).sum()
    }
}

/// The function of the rows that is examined: the objective, plus any penalty.
#[derive(Clone, Copy)]
pub(super) struct Judged<'a> {
    pub objective: Objective<'a>,
    pub penalty: Option<&'a Penalty>,
}

impl<'a> Judged<'a> {
    /// The number of the objective's own rows, and the limits on the rest.
    fn split(self, values: &[f64]) -> (usize, &'a [Limit]) {
        self.penalty.map_or((values.len(), &[]), |penalty| (penalty.first, &penalty.limits))
    }

    pub fn exact(self, values: &[f64]) -> f64 {
        self.objective.exact(&values[..self.split(values).0])
            + self.penalty.map_or(0.0, |penalty| penalty.sum(values))
    }

    pub fn subgradient(self, values: &[f64], out: &mut [f64]) {
        let (first, limits) = self.split(values);
        self.objective.subgradient(&values[..first], &mut out[..first]);
        for (row, limit) in (first..).zip(limits) {
            let excess = limit.excess(values[row]);
            out[row] = if excess == 0.0 { 0.0 } else { limit.cap.copysign(excess) };
        }
    }

    pub fn terms(self, values: &[f64]) -> Vec<Term> {
        let (first, limits) = self.split(values);
        let mut terms = self.objective.terms(&values[..first]);
        for (row, limit) in (first..).zip(limits) {
            terms.extend(Term::penalty(row, values[row], (limit.lower, limit.upper), limit.cap));
        }
        terms
    }

    pub fn is_nonnegative(self) -> bool {
        self.objective.is_nonnegative() || self.is_violation_alone()
    }

    /// The leading rows, whose staircase must not be hidden by constraints that have none.
    pub fn own_rows(self, values: &[f64]) -> usize {
        if self.is_violation_alone() { values.len() } else { self.split(values).0 }
    }

    fn is_violation_alone(self) -> bool {
        self.penalty.is_some_and(|penalty| penalty.scales[0] == 0.0)
    }
}
