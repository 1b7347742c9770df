//! The option `central_path`: a large problem that is slow to converge follows the path of the
//! smoothed solutions, from inside the bounds.
//!
//! Phi_mu = 0 says that each gap to a bound, times its multiplier, is mu² / 2. Newton's step on Phi
//! frees the variables of a grid one layer at a time, so its count grows with the grid. Newton's step
//! on the products, kept positive, does not. The steps are the predictor and corrector of Mehrotra
//! (1992), and they solve the same kind of system. Near the answer the usual steps take over again.

use super::excursion::Excursion;
use super::monotone::may_be_monotone;
use super::{Run, Workspace};
use crate::numerics::vector::{norm_inf, sum_pairs};
use crate::problem::Bounds;
use crate::status::Interrupt;

/// With fewer variables, Newton's steps and the watchdog are as quick.
const LEAST_VARIABLES: usize = 200;
/// A run that is not crawling still turns to the path after this many iterations, at the first that
/// leaves more than this fraction of the mark. Any sooner, and Newton's steps would often have won.
const PATIENCE: usize = 20;
const SLOW: f64 = 0.3;
/// A step goes at most this fraction of the way to where a gap or a multiplier vanishes.
const TO_THE_BOUNDARY: f64 = 0.995;
/// The path is left at this fraction of the merit that it set out from. Any sooner, and the active
/// set of a linear programme is still in doubt.
const ARRIVED: f64 = 1e-6;
/// A path that is given up is still kept if it has reached this fraction.
const WORTH_KEEPING: f64 = 0.1;
/// A monotone problem takes a dozen long steps. The path is given up after this many steps, or
/// this many that are shorter than the fraction.
const MOST_STEPS: usize = 30;
const MOST_SHORT_STEPS: usize = 5;
const SHORT_STEP: f64 = 0.1;

/// A finite bound of one variable, in the frame's units.
struct Pair {
    variable: usize,
    /// 1 for a lower bound, and -1 for an upper one.
    sign: f64,
    gap: f64,
    multiplier: f64,
    /// What the step should make of their product.
    target: f64,
}

impl Pair {
    /// The changes in the gap and in the multiplier that go with this step.
    fn changes(&self, step: &[f64]) -> (f64, f64) {
        let widening = self.sign * step[self.variable];
        (widening, (self.target - self.multiplier * widening) / self.gap - self.multiplier)
    }
}

pub(super) struct Pairs(Vec<Pair>);

impl Pairs {
    /// Two pairs a variable.
    pub const VECTORS: f64 = (2 * size_of::<Pair>() / size_of::<f64>()) as f64;

    pub fn new(n: usize) -> Self {
        Self(Vec::with_capacity(2 * n))
    }

    fn begin(&mut self, bounds: &Bounds, x: &[f64], units: &[f64], multiplier: f64) {
        self.0.clear();
        for variable in (0..x.len()).filter(|&j| !bounds.is_fixed(j)) {
            for (sign, bound) in [(1.0, bounds.lower(variable)), (-1.0, bounds.upper(variable))] {
                let gap = sign * (x[variable] - bound) / units[variable];
                if gap.is_finite() {
                    self.0.push(Pair { variable, sign, gap, multiplier, target: 0.0 });
                }
            }
        }
    }

    /// The length at which this step would first bring a gap or a multiplier to zero.
    fn room(&self, step: &[f64]) -> f64 {
        let mut room = f64::MAX;
        for pair in &self.0 {
            let (widening, rise) = pair.changes(step);
            for (value, change) in [(pair.gap, widening), (pair.multiplier, rise)] {
                if value + room * change < 0.0 {
                    room = -value / change;
                }
            }
        }
        room
    }

    /// The further the predictor gets, the lower the aim. Each target also cancels the product of
    /// the predictor's own two changes.
    fn set_targets(&mut self, predictor: &[f64]) {
        let t = self.room(predictor).min(1.0);
        let (mut now, mut predicted) = (0.0, 0.0);
        for pair in &mut self.0 {
            let (widening, rise) = pair.changes(predictor);
            now += pair.gap * pair.multiplier;
            predicted += (pair.gap + t * widening) * (pair.multiplier + t * rise);
            pair.target = -widening * rise;
        }
        let aim = (predicted / now).min(1.0).powi(3) * now / self.0.len() as f64;
        self.0.iter_mut().for_each(|pair| pair.target += aim);
    }

    /// Takes the step, and clears the targets for the next predictor.
    fn advance(&mut self, t: f64, step: &[f64]) {
        for pair in &mut self.0 {
            let (widening, rise) = pair.changes(step);
            pair.gap += t * widening;
            pair.multiplier += t * rise;
            pair.target = 0.0;
        }
    }
}

impl Run<'_> {
    /// Whether to turn to the path after this step. A run does so at most once.
    pub(super) fn needs_central_path(&mut self, is_short_step: bool) -> bool {
        let is_slow =
            || self.evaluator.iterations() >= PATIENCE && self.exact_merit() > SLOW * self.mark;
        if !(self.may_try_path
            && self.work.step.len() >= LEAST_VARIABLES
            && (is_short_step || is_slow()))
        {
            return false;
        }
        self.may_try_path = false;
        self.bounds.constrains()
            && may_be_monotone(&self.work.jacobian, &mut self.work.system.values)
    }

    /// Follows the path, each step as an iteration. True if that pays; otherwise it goes back.
    pub(super) async fn follow_central_path(&mut self) -> Result<bool, Interrupt> {
        let (mut excursion, home_merit) = (self.set_out(), self.exact_merit());
        self.use_symmetric_scales();
        let first_merit = self.exact_merit();
        let mut short_steps = 0;
        let mut is_on_path = self.enter_interior(&mut excursion).await?;
        for _ in 0..MOST_STEPS {
            if !is_on_path || self.is_solved() {
                break;
            }
            self.end_iteration().await?;
            let t = self.path_step(&mut excursion).await?;
            short_steps += usize::from(t < SHORT_STEP);
            is_on_path = t > 0.0
                && short_steps < MOST_SHORT_STEPS
                && self.exact_merit() > ARRIVED * first_merit;
        }
        if self.is_solved() {
            return Ok(true);
        }
        let gain = self.exact_merit() / first_merit;
        let has_paid = gain <= WORTH_KEEPING;
        if has_paid {
            self.rescale(gain * home_merit);
            self.centre_problem(0.0);
        } else {
            self.go_home(excursion);
            self.rescale(home_merit);
        }
        Ok(has_paid)
    }

    /// Scales each weighted row like its variable, which keeps a monotone problem monotone. Under
    /// the usual scales the path can bend sharply. The last step is converted too.
    fn use_symmetric_scales(&mut self) {
        let Workspace { frame, step, jacobian, row_weights, .. } = &mut *self.work;
        for (j, weight) in row_weights.find(jacobian).iter().enumerate() {
            let unit = (frame.units[j] * frame.row_factors[j] / weight).sqrt();
            step[j] *= frame.units[j] / unit;
            (frame.units[j], frame.row_factors[j]) = (unit, unit * weight);
        }
    }

    /// Moves as far from each bound as the last step moved any variable, and starts every
    /// multiplier at the typical size of F there. False if that point is undefined.
    async fn enter_interior(&mut self, excursion: &mut Excursion) -> Result<bool, Interrupt> {
        let Workspace { at, trial, frame, step, .. } = &mut *self.work;
        let reach = norm_inf(step);
        for j in 0..step.len() {
            let (lower, upper) = (self.bounds.lower(j), self.bounds.upper(j));
            let margin = (reach * frame.units[j]).min(0.5 * (upper - lower));
            trial.x[j] = at.x[j].max(lower + margin).min(upper - margin);
        }
        trial.z.copy_from_slice(&trial.x);
        if !self.wander(excursion).await? {
            return Ok(false);
        }
        let Workspace { at, frame, pairs, .. } = &mut *self.work;
        let square = sum_pairs(&frame.row_factors, &at.values, |factor, f| (factor * f).powi(2));
        pairs.begin(&self.bounds, &at.x, &frame.units, (square / at.x.len() as f64).sqrt());
        Ok(!pairs.0.is_empty() && pairs.0.iter().all(|pair| pair.gap * pair.multiplier > 0.0))
    }

    /// One factorisation and two solves. Returns the length of the step taken, or 0.
    async fn path_step(&mut self, excursion: &mut Excursion) -> Result<f64, Interrupt> {
        self.linearise_path();
        if !self.solve_for_newton_step()? {
            return Ok(0.0);
        }
        self.work.pairs.set_targets(&self.work.step);
        self.linearise_path();
        if !self.solve_again() {
            return Ok(0.0);
        }
        let t = (TO_THE_BOUNDARY * self.work.pairs.room(&self.work.step)).min(1.0);
        self.work.pairs.advance(t, &self.work.step);
        self.aim(t, 0.0);
        Ok(if self.wander(excursion).await? { t } else { 0.0 })
    }

    /// With the multipliers eliminated, the step solves
    /// (G' + sum of multiplier / gap) d = sum of sign target / gap - G.
    /// Each row is divided so that its two slopes sum to one, like those of Phi.
    fn linearise_path(&mut self) {
        let Workspace { at, frame, system, pairs, .. } = &mut *self.work;
        let mut pairs = pairs.0.iter().peekable();
        for j in 0..at.x.len() {
            let (mut value, mut barrier) = (frame.row_factors[j] * at.extended[j], 0.0);
            while let Some(pair) = pairs.next_if(|pair| pair.variable == j) {
                let inverse = 1.0 / pair.gap;
                value -= pair.sign * pair.target * inverse;
                barrier += pair.multiplier * inverse;
            }
            let share = 1.0 / (1.0 + barrier);
            (system.values[j], system.by_variable[j], system.by_function[j]) =
                match self.bounds.is_fixed(j) {
                    true => (0.0, 1.0, 0.0),
                    false => (share * value, share * barrier, share),
                };
        }
    }
}
