//! The loop for rows with kinks of their own: BFGS with a weak Wolfe search on the merit function
//! (Lewis and Overton, 2013), whose penalties rise for constraints that stay violated (compare
//! Curtis, Mitchell and Overton, 2017). It ends when the hull of nearby subgradients holds zero.
//!
//! The search runs in z = x / size, and ignores the bounds: the rows are evaluated at the nearest
//! point inside them, and the distance from there is one more penalty.

use std::mem::{replace, swap};

use super::Workspace;
use super::search::{Search, Stop};
use crate::methods::Exit;
use crate::methods::composite::Goal;
use crate::numerics::bundle::{Bundle, Offset, Placement};
use crate::numerics::columns::Columns;
use crate::numerics::memory::{bytes_of, ensure_fits};
use crate::numerics::vector::{axpy, dot, norm, scale, zip_into};
use crate::status::Interrupt;
use crate::verdict::Test;

/// The dense metric is not worth its cost with more variables.
const MOST_VARIABLES: usize = 3000;
/// The weak Wolfe conditions: the share of the tangent's fall, and of its slope.
const ARMIJO: f64 = 1e-4;
const WOLFE: f64 = 0.5;
const MOST_TRIALS: usize = 40;
/// The length of the first step, in the variables' sizes.
const FIRST_STEP: f64 = 0.1;
/// The penalties and the certificate are reviewed after this many iterations, and one for every two
/// variables.
const LEAST_STRETCH: usize = 10;
/// Kinks shrink the metric faster than it grows back, and the run then crawls. So after a stretch it
/// is enlarged until the line search's mean multiple of the direction would have been this.
const USUAL_MULTIPLE: f64 = 0.125;
/// A constraint that has been violated on one side for a whole stretch, in which its violation has
/// not fallen to this share, gets this much more weight.
const SLOW: f64 = 0.25;
const HEAVIER: f64 = 4.0;
/// After this many rises the constraints may have no solution.
const MOST_RISES: usize = 16;
/// The certificate covers a ball of this radius, in the variables' sizes.
const COVERED: f64 = 0.01;
/// It may leave a fall of the tolerance to this power, since kinks are found only at a linear rate.
const TOLERANCE_POWER: f64 = 0.75;
/// The metric is begun afresh at most this many times in a row without a real fall.
const MOST_RESTARTS: usize = 2;
/// A run is crawling if this many stretches gain less than this share of the objective.
const CRAWL: (usize, f64) = (50, 1e-2);

/// A point in z, with the merit function there.
struct Sample {
    z: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
    /// The merit function's slope by each row.
    slopes: Vec<f64>,
}

pub(super) struct Storage {
    at: Sample,
    trial: Sample,
    /// The inverse Hessian is `root` times its transpose, and `direction` is `root` times `image`.
    root: Columns,
    image: Vec<f64>,
    direction: Vec<f64>,
    change: [Vec<f64>; 2],
    bundle: Bundle,
    /// The constraints' slopes in each cut.
    multipliers: Columns,
    /// Each constraint's excess as the stretch began, or zero once it has changed sides.
    excesses: Vec<f64>,
    /// The slope of the penalty on leaving the bounds.
    wall: f64,
}

/// A minimum on a kink can need n + 1 cuts, and not every iteration brings a new one.
fn capacity(n: usize) -> usize {
    2 * n + LEAST_STRETCH
}

impl Storage {
    fn new(n: usize, m: usize, constraints: usize) -> Option<Box<Self>> {
        let cuts = capacity(n) as f64;
        let floats = Bundle::floats(n as f64, cuts) + (n * n) as f64 + cuts * constraints as f64;
        ensure_fits(bytes_of(floats + 12.0 * (m + n) as f64)).ok()?;
        let vector = || vec![0.0; n];
        let sample =
            || Sample { z: vector(), value: 0.0, gradient: vector(), slopes: vec![0.0; m] };
        Some(Box::new(Self {
            at: sample(),
            trial: sample(),
            root: Columns::zeros(n, n),
            image: vector(),
            direction: vector(),
            change: [vector(), vector()],
            bundle: Bundle::new(n, capacity(n)),
            multipliers: Columns::zeros(constraints, capacity(n)),
            excesses: vec![0.0; constraints],
            wall: 0.0,
        }))
    }

    fn reset_metric(&mut self, step: f64) {
        self.root.set_identity();
        let multiple = (step / norm(&self.at.gradient).max(f64::MIN_POSITIVE.sqrt())).sqrt();
        (0..self.image.len()).for_each(|j| self.root.column_mut(j)[j] = multiple);
    }

    fn restart_bundle(&mut self) {
        self.bundle.reset();
        let placement = self.bundle.restart(&self.at.gradient);
        follow(&mut self.multipliers, placement, &self.at.slopes);
    }

    /// Moves to the trial, which lies `t` directions away, and adds its cut.
    fn advance(&mut self, t: f64) {
        scale(t, &mut self.direction);
        let (step, change) = (&self.direction, self.trial.value - self.at.value);
        let placement = self.bundle.advance(step, norm(step), change, &self.trial.gradient);
        follow(&mut self.multipliers, placement, &self.trial.slopes);
        swap(&mut self.at, &mut self.trial);
    }

    /// After `advance`. With s = J u and w = J'y, BFGS takes s (w / u'w - u / |u| sqrt(u'w))' from J.
    fn update_metric(&mut self, t: f64) {
        let ([y, w], u) = (&mut self.change, &mut self.image);
        scale(t, u);
        zip_into(y, &self.at.gradient, &self.trial.gradient, |after, before| after - before);
        self.root.products(y, w);
        let bend = dot(u, w);
        if bend > 0.0 && bend.is_normal() {
            scale(1.0 / bend, w);
            axpy(-1.0 / (norm(u) * bend.sqrt()), u, w);
            self.root.subtract_outer(&self.direction, w);
        }
    }
}

/// Keeps the constraints' slopes, which end `slopes`, beside a cut that the bundle has stored.
fn follow(multipliers: &mut Columns, placement: Placement, slopes: &[f64]) {
    if let Some(merge) = placement.merge {
        multipliers.blend(merge.kept, merge.freed, merge.share);
    }
    let column = multipliers.column_mut(placement.slot);
    column.copy_from_slice(&slopes[slopes.len() - column.len()..]);
}

impl Search<'_> {
    /// Makes room for `follow_kinks`. False if there is none, or if the Jacobian comes from
    /// differences, which straddle the kinks.
    pub fn can_follow_kinks(&mut self) -> bool {
        let Workspace { at, merit, kinked, .. } = self.work;
        if kinked.is_none()
            && self.evaluator.statement().has_jacobian()
            && at.x.len() <= MOST_VARIABLES
        {
            *kinked = Storage::new(at.x.len(), at.values.len(), merit.weights.len());
        }
        kinked.is_some()
    }

    pub async fn follow_kinks(&mut self) -> Result<Stop, Exit> {
        let mut storage = self.work.kinked.take().expect("`can_follow_kinks` has made room");
        let stop = self.descend(&mut storage).await;
        self.work.kinked = Some(storage);
        stop
    }

    async fn descend(&mut self, state: &mut Storage) -> Result<Stop, Exit> {
        zip_into(&mut state.at.z, &self.work.at.x, &self.work.units.sizes, |x, size| x / size);
        state.wall = 0.0;
        self.reassess(state);
        state.wall = norm(&state.at.gradient) / (state.at.z.len() as f64).sqrt();
        state.reset_metric(FIRST_STEP);
        let (mut rises, mut restarts, mut level) = (0, 0, f64::INFINITY);
        let (mut stretches, mut long_ago) = (0, f64::INFINITY);
        loop {
            stretches += 1;
            let is_moving = self.run_stretch(state).await?;
            let is_feasible = self.is_feasible(&self.work.at);
            if self.work.merit.goal == Goal::Feasibility && is_feasible {
                return Ok(Stop::Feasible);
            }
            let test =
                if is_moving { self.certify(state) } else { self.sample_nearby(state).await? };
            let is_stationary = test.value <= test.threshold;
            if !is_feasible && self.raise_penalties(state, is_stationary || !is_moving) {
                rises += 1;
                if rises > MOST_RISES {
                    return Ok(Stop::Stalled {
                        reason: "no step lowers the violation",
                        test: None,
                    });
                }
                self.reassess(state);
                if !is_moving {
                    state.reset_metric(FIRST_STEP);
                }
                (level, long_ago) = (f64::INFINITY, f64::INFINITY);
            } else if is_stationary {
                return Ok(Stop::Stationary { test, is_proof: false });
            } else if stretches % CRAWL.0 == 0
                && replace(&mut long_ago, state.at.value) - state.at.value < CRAWL.1 * self.scale()
            {
                let reason = "the steps along the kinks gain ever less";
                return Ok(Stop::Stalled { reason, test: Some(test) });
            } else {
                let has_fallen = state.at.value < level - test.threshold;
                (restarts, level) =
                    if has_fallen { (0, state.at.value) } else { (restarts + 1, level) };
                if restarts > MOST_RESTARTS * if is_moving { LEAST_STRETCH } else { 1 } {
                    let reason = "no step along a subgradient gains anything";
                    return Ok(Stop::Stalled { reason, test: Some(test) });
                } else if !is_moving {
                    state.reset_metric(COVERED);
                }
            }
        }
    }

    /// Takes one stretch of BFGS steps. False if a line search fails.
    async fn run_stretch(&mut self, state: &mut Storage) -> Result<bool, Exit> {
        let Workspace { at, merit, .. } = &*self.work;
        state.excesses.iter_mut().zip(merit.excesses(&at.values)).for_each(|(kept, e)| *kept = e);
        let (length, mut logarithms) = (LEAST_STRETCH + state.at.z.len() / 2, 0.0);
        for _ in 0..length {
            state.root.products(&state.at.gradient, &mut state.image);
            scale(-1.0, &mut state.image);
            state.root.combine(&state.image, &mut state.direction);
            let Some(t) = self.line_search(state).await? else { return Ok(false) };
            self.swap_with_trial();
            state.advance(t);
            state.update_metric(t);
            logarithms += t.ln();
            let Workspace { at, merit, .. } = &*self.work;
            for (kept, excess) in state.excesses.iter_mut().zip(merit.excesses(&at.values)) {
                *kept = if *kept * excess > 0.0 { *kept } else { 0.0 };
            }
            self.end_iteration(norm(&state.direction)).await?;
        }
        let growth = ((logarithms / length as f64).exp() / USUAL_MULTIPLE).max(1.0).sqrt();
        (0..state.image.len()).for_each(|j| scale(growth, state.root.column_mut(j)));
        Ok(true)
    }

    /// The multiple of the direction that meets the weak Wolfe conditions, by doubling and halving.
    async fn line_search(&mut self, state: &mut Storage) -> Result<Option<f64>, Interrupt> {
        let slope = dot(&state.at.gradient, &state.direction);
        let (mut short, mut long, mut t) = (0.0, f64::INFINITY, 1.0);
        let longest = (1.0 + norm(&state.at.z)) / norm(&state.direction);
        t = longest.min(t);
        for _ in 0..MOST_TRIALS {
            if !(state.at.value + t * slope < state.at.value) {
                break;
            }
            if !self.sample(state, t, state.at.value + ARMIJO * t * slope).await? {
                long = t;
            } else if dot(&state.trial.gradient, &state.direction) < WOLFE * slope && t < longest {
                short = t;
            } else {
                return Ok(Some(t));
            }
            t = if long.is_finite() { 0.5 * (short + long) } else { 2.0 * t };
        }
        // A fall up to the edge of the function's domain, or up to a jump, is still a step.
        Ok((short > 0.0 && self.sample(state, short, state.at.value).await?).then_some(short))
    }

    /// Evaluates the point `t` directions away. True, with its gradient, if it is below `level`.
    async fn sample(&mut self, state: &mut Storage, t: f64, level: f64) -> Result<bool, Interrupt> {
        zip_into(&mut state.trial.z, &state.at.z, &state.direction, |z, d| z + t * d);
        zip_into(&mut self.work.trial.x, &state.trial.z, &self.work.units.sizes, |z, size| {
            z * size
        });
        if !self.evaluate_trial().await? {
            return Ok(false);
        }
        let outside: f64 = self.outside(&state.trial.z).map(f64::abs).sum();
        state.trial.value = self.work.merit.value(&self.work.trial.values) + state.wall * outside;
        if !(state.trial.value < level && self.differentiate_trial().await?) {
            return Ok(false);
        }
        self.work.merit.slopes(&self.work.trial.values, &mut state.trial.slopes);
        self.work
            .trial_jacobian
            .multiply_transposed(&state.trial.slopes, &mut state.trial.gradient);
        self.convert_gradient(&mut state.trial, state.wall);
        Ok(norm(&state.trial.gradient).is_finite())
    }

    /// How far each entry of z lies beyond its bounds.
    fn outside(&self, z: &[f64]) -> impl Iterator<Item = f64> {
        let bounds = &self.evaluator.statement().bounds;
        let pairs = z.iter().zip(&self.work.units.sizes).enumerate();
        pairs.map(|(j, (z, size))| (z * size - bounds.clip(j, z * size)) / size)
    }

    /// Turns a gradient in x into one in z.
    fn convert_gradient(&self, Sample { z, gradient, .. }: &mut Sample, wall: f64) {
        let bounds = &self.evaluator.statement().bounds;
        for (j, (slope, outside)) in gradient.iter_mut().zip(self.outside(z)).enumerate() {
            *slope = match outside {
                _ if bounds.is_fixed(j) => 0.0,
                0.0 => *slope * self.work.units.sizes[j],
                _ => wall.copysign(outside),
            };
        }
    }

    /// Brings the iterate's value and gradient up to date with the penalties, and drops the old cuts.
    fn reassess(&self, state: &mut Storage) {
        let Workspace { at, jacobian, merit, .. } = &*self.work;
        let outside: f64 = self.outside(&state.at.z).map(f64::abs).sum();
        state.at.value = merit.value(&at.values) + state.wall * outside;
        merit.slopes(&at.values, &mut state.at.slopes);
        jacobian.multiply_transposed(&state.at.slopes, &mut state.at.gradient);
        self.convert_gradient(&mut state.at, state.wall);
        state.restart_bundle();
    }

    /// Weights the constraints that stay violated more heavily. False if there are none.
    fn raise_penalties(&mut self, state: &Storage, is_at_rest: bool) -> bool {
        let Workspace { at, merit, .. } = self.work;
        let mut has_risen = false;
        for i in 0..if merit.has_penalty() { merit.weights.len() } else { 0 } {
            let excess = merit.excess(i, at.values[merit.first_constraint() + i]).abs();
            let is_slow = state.excesses[i] != 0.0 && excess > SLOW * state.excesses[i].abs();
            if excess > self.feasibility_tolerance && (is_slow || is_at_rest) {
                merit.weights[i] *= HEAVIER;
                has_risen = true;
            }
        }
        has_risen
    }

    /// What the bundle proves. Leaves its aggregate subgradient in `direction`.
    fn certify(&mut self, state: &mut Storage) -> Test {
        let rounding = self.rounding();
        let threshold = self.tolerance.powf(TOLERANCE_POWER) * self.scale() + rounding;
        // With this proximal weight, both parts of the gap are within the threshold if they can be.
        let error = state.bundle.solve(COVERED * COVERED / threshold.max(1e-300), rounding);
        state.bundle.aggregate(&mut state.direction);
        let first = self.work.merit.first_constraint();
        state.multipliers.combine(state.bundle.weights(), &mut self.work.multipliers[first..]);
        self.publish_multipliers();
        let gap = error + COVERED * norm(&state.direction);
        Test { measure: "the fall that nearby subgradients leave", ..self.report(gap, threshold) }
    }

    /// After a failed line search, adds the cuts that the certificate lacks: each from a short way
    /// against the aggregate subgradient. Stops early at a real fall, and moves there.
    async fn sample_nearby(&mut self, state: &mut Storage) -> Result<Test, Interrupt> {
        let mut test = self.certify(state);
        let level = state.at.value - test.threshold;
        let mut t = test.threshold / norm(&state.at.gradient).max(test.threshold);
        for _ in 0..2 * capacity(state.at.z.len()) {
            if test.value <= test.threshold || state.at.value < level {
                break;
            }
            scale(-1.0 / norm(&state.direction), &mut state.direction);
            if !self.sample(state, t, f64::INFINITY).await? {
                break;
            }
            let slope = t * dot(&state.trial.gradient, &state.direction);
            let change = state.trial.value - state.at.value;
            if change < 0.0 {
                self.swap_with_trial();
                state.advance(t);
                t *= 2.0;
            } else {
                let offset = Offset { error: slope - change, distance: t };
                let placement = state.bundle.add(&state.trial.gradient, offset);
                follow(&mut state.multipliers, placement, &state.trial.slopes);
                t *= if offset.error > 0.5 * test.threshold { 0.5 } else { 1.0 };
            }
            test = self.certify(state);
        }
        Ok(test)
    }
}
