//! The loop for smooth rows: minimise the model in a box, try the step, and adjust the box.

use std::mem::swap;

use super::Workspace;
use super::curvature::Change;
use super::search::{Search, Stop};
use crate::methods::Exit;
use crate::methods::composite::{Goal, Linearisation};
use crate::numerics::saddle::Accuracy;
use crate::numerics::vector::{distance, dot, norm, zip_into};
use crate::status::Interrupt;

/// Ratios of the true fall to the model's. A step is taken above the first; below the second the
/// radius shrinks; below the third a correction is tried; above it the radius grows.
const ACCEPTED: f64 = 1e-4;
const POOR: f64 = 0.1;
const GOOD: f64 = 0.6;
/// The radius falls to this share of a poor step, and grows to this multiple of a good one.
const SHRINK: f64 = 0.35;
const GROWTH: f64 = 2.0;
/// Rows are linear along a step if they miss their model by this share of their change. The radius
/// then grows by the second factor.
const LINEAR: f64 = 1e-7;
const LIFT: f64 = 1e6;
/// A failed step gives the first curvature, but no more than shortens such a step by this factor.
const FIRST_BEND: f64 = 20.0;
/// A step of this share of the radius has been cut short by it.
const AT_EDGE: f64 = 0.9;
/// No variable can be placed more finely than this share of its size.
const LEAST_RADIUS: f64 = 1e-14;
/// A step may raise the weighted violation to this, or by this factor. Far from the constraints the
/// penalty function may have no minimum.
const MOST_VIOLATION: (f64, f64) = (1.0, 2.0);
/// Rows have kinks if, this many times, a step this short fails with an error of this share of the
/// rows' change, and of this many times what the curvature along longer steps explains.
const KINK_SIGHTINGS: usize = 4;
const KINK_STEP: f64 = 1e-4;
const KINK_ERROR: f64 = 0.05;
const KINK_EXCESS: f64 = 30.0;
/// A run is crawling, as it does along a kink, after this many steps, and two for each variable,
/// that are shorter than this.
const CRAWL: (usize, f64) = (100, 1e-3);
/// The subproblem's relative accuracy: on a large problem at first and later, and otherwise.
const FIRST_ACCURACY: f64 = 0.1;
const LOOSE_ACCURACY: f64 = 1e-3;
const TIGHT_ACCURACY: f64 = 1e-9;
/// The subproblem's error is kept to this share of what the tests allow.
const HEADROOM: f64 = 0.1;
/// A subproblem with fewer entries in its Jacobian than this costs next to nothing.
const CHEAP: usize = 5000;

/// What the loop remembers.
struct Region {
    radius: f64,
    steps: usize,
    /// The rounding error at the iterate, if it is known and no penalty can change it.
    rounding: Option<f64>,
    /// True while the Jacobian has not changed.
    is_linear: bool,
    /// True if the last step ended inside a box that had been lifted.
    was_free: bool,
    kink_sightings: usize,
    /// The rows' curvature along the last step that was not short.
    curvature: f64,
    short_steps: usize,
    /// The merit when the curvature was last discarded for hiding a fall.
    forgotten_at: f64,
}

/// A trial point, as the model saw it.
#[derive(Clone, Copy)]
struct Trial {
    /// The true fall over the model's, or minus infinity.
    ratio: f64,
    /// The step's length, in the variables' sizes.
    length: f64,
    /// The rows' departure from their linearisation, over their change.
    nonlinearity: f64,
    /// That departure over the square of the length.
    curvature: f64,
}

impl Trial {
    fn failed(length: f64) -> Self {
        Self { ratio: f64::NEG_INFINITY, length, nonlinearity: 0.0, curvature: 0.0 }
    }
}

impl Search<'_> {
    /// Minimises the merit function. Sets `has_kinks` if another way of stepping should go on.
    pub async fn follow_models(&mut self) -> Result<Stop, Exit> {
        self.work.curvature.forget();
        let mut region = Region {
            radius: self.first_radius,
            steps: 0,
            rounding: None,
            is_linear: true,
            was_free: false,
            kink_sightings: 0,
            curvature: 0.0,
            short_steps: 0,
            forgotten_at: f64::INFINITY,
        };
        loop {
            if let Some(stop) = self.iterate(&mut region).await? {
                return Ok(stop);
            }
            self.end_iteration(region.radius).await?;
        }
    }

    async fn iterate(&mut self, region: &mut Region) -> Result<Option<Stop>, Exit> {
        let is_feasible = self.is_feasible(&self.work.at);
        if is_feasible && self.work.merit.goal == Goal::Feasibility {
            return Ok(Some(Stop::Feasible));
        }
        let rounding = region.rounding.unwrap_or_else(|| self.rounding());
        region.rounding = Some(rounding).filter(|_| !self.work.merit.has_penalty());
        let negligible = self.tolerance * self.scale() + rounding;
        if region.is_linear && region.was_free && is_feasible {
            // The last multipliers may already prove the point optimal.
            let bound = self.bound() - self.penalty_in_fall();
            if bound <= negligible {
                return Ok(Some(Stop::Stationary {
                    test: self.report(bound, negligible),
                    is_proof: true,
                }));
            }
        }
        let accuracy = self.accuracy(region, negligible);
        let fall = self.plan_step(region.radius, accuracy)?;
        let length = self.aim();
        let is_near = is_feasible || length <= self.tolerance.sqrt();
        let promises_nothing = fall - self.penalty_in_fall() <= negligible && is_near;
        let test = promises_nothing.then(|| self.first_order_test(rounding));
        let passed = test.filter(|test| test.value <= test.threshold);
        let is_moving = fall > 0.0 && self.work.trial.x != self.work.at.x;
        let trial = match is_moving {
            true => self.try_step(region, fall, rounding, accuracy).await?,
            false => Trial::failed(0.0),
        };
        if let Some(test) = passed {
            // The last step needs no Jacobian.
            if trial.ratio > ACCEPTED && self.is_feasible(&self.work.trial) {
                swap(&mut self.work.at, &mut self.work.trial);
                return Ok(Some(Stop::Stationary { test, is_proof: false }));
            } else if is_feasible
                || trial.ratio <= ACCEPTED
                || fall <= negligible && !self.can_reach()
            {
                return Ok(Some(Stop::Stationary { test, is_proof: false }));
            }
        }
        if !is_feasible && self.is_stuck_outside(fall, length < AT_EDGE * region.radius) {
            return Ok(Some(Stop::Stalled { reason: "no step lowers the violation", test }));
        }
        if region.steps == 0
            && trial.ratio > GOOD
            && trial.nonlinearity <= LINEAR
            && accuracy.relative > TIGHT_ACCURACY
        {
            // The rows seem linear, so the same Jacobian serves an exact step in a wide box.
            (region.radius, region.steps) = (LIFT * region.radius, 1);
            return Ok(None);
        }
        let is_taken = trial.ratio > ACCEPTED && self.differentiate_trial().await?;
        if is_taken {
            self.take_step(region);
        }
        region.adjust(trial, is_taken);
        let is_lost = fall <= rounding && trial.ratio < GOOD || region.radius < LEAST_RADIUS;
        let is_crawling = region.short_steps > CRAWL.0 + 2 * self.work.at.x.len();
        if is_lost || is_crawling || region.kink_sightings >= KINK_SIGHTINGS {
            return self.recover(region, negligible, !is_lost).await;
        }
        Ok(None)
    }

    fn accuracy(&self, region: &Region, negligible: f64) -> Accuracy {
        let Workspace { jacobian, merit, .. } = &*self.work;
        let relative = match region.steps {
            _ if jacobian.values.len() < CHEAP => TIGHT_ACCURACY,
            0 if merit.has_penalty() => LOOSE_ACCURACY,
            0 => FIRST_ACCURACY,
            _ if region.is_linear => 0.0,
            _ => LOOSE_ACCURACY,
        };
        // An error in the model can violate a constraint by as much, over its cap.
        let least_cap = merit.penalty * merit.weights.iter().copied().fold(f64::INFINITY, f64::min);
        let allowed = match merit.has_penalty() {
            true => HEADROOM * negligible.min(least_cap * self.feasibility_tolerance),
            false => negligible,
        };
        Accuracy { relative, absolute: HEADROOM * allowed }
    }

    /// Solves the subproblem, and returns the model's fall under the penalty that it leaves.
    fn plan_step(&mut self, radius: f64, accuracy: Accuracy) -> Result<f64, Interrupt> {
        self.set_box(radius);
        let Workspace { at, jacobian, merit, stepper, curvature, lower, upper, .. } = self.work;
        let (values, (curvature, damping)) = (&at.values, curvature.parts());
        let model = Linearisation { values, jacobian, curvature, damping, lower, upper };
        let fall = stepper.steer(merit, &model, accuracy, self.evaluator)?;
        let (before, removed) =
            (merit.penalty, merit.violation(values) - merit.violation(&stepper.values));
        stepper.settle_penalty(merit, self.least_penalty);
        let fall = fall + (merit.penalty - before) * removed;
        self.work.multipliers.copy_from_slice(&self.work.stepper.multipliers);
        self.publish_multipliers();
        Ok(fall)
    }

    /// Sets the trial to the end of the last subproblem's step, and returns the step's length.
    fn aim(&mut self) -> f64 {
        let Workspace { at, trial, stepper, units, .. } = self.work;
        zip_into(&mut trial.x, &at.x, &stepper.step, |x, d| x + d);
        units.distance(&at.x, &trial.x)
    }

    /// Evaluates the trial, and returns how far the merit function has fallen there.
    async fn true_fall(&mut self) -> Result<f64, Interrupt> {
        let is_defined = self.evaluate_trial().await?;
        let Workspace { at, trial, merit, .. } = &*self.work;
        let most = MOST_VIOLATION.0.max(MOST_VIOLATION.1 * merit.violation(&at.values));
        if !is_defined || merit.has_penalty() && merit.violation(&trial.values) > most {
            return Ok(if is_defined { f64::MIN } else { f64::NEG_INFINITY });
        }
        Ok(merit.value(&at.values) - merit.value(&trial.values))
    }

    /// Tries the step, and after a poor result a correction of it. The better is left as the trial.
    async fn try_step(
        &mut self,
        region: &Region,
        fall: f64,
        rounding: f64,
        accuracy: Accuracy,
    ) -> Result<Trial, Interrupt> {
        let mut gained = self.true_fall().await?;
        let Workspace { at, trial, stepper, units, by_row: [errors, _], .. } = self.work;
        let length = units.distance(&at.x, &trial.x);
        if gained == f64::NEG_INFINITY {
            return Ok(Trial::failed(length));
        }
        zip_into(errors, &trial.values, &stepper.values, |value, model| value - model);
        let error = norm(errors);
        let nonlinearity = error / distance(&stepper.values, &at.values);
        let bend = 2.0 * dot(errors, &self.work.multipliers);
        if length >= KINK_STEP {
            self.raise_floor(bend.abs() / (length * length));
        }
        let ratio = |gained: f64| (gained + rounding) / (fall + rounding);
        if ratio(gained) < GOOD && !self.work.curvature.in_use() {
            let Workspace { stepper, curvature, units, .. } = self.work;
            curvature.begin(&stepper.step, bend.min(FIRST_BEND * fall), &units.sizes);
        }
        if ratio(gained) < GOOD {
            gained = self.correct(region.radius, length, gained, accuracy).await?;
        }
        Ok(Trial {
            ratio: ratio(gained),
            length,
            nonlinearity,
            curvature: error / (length * length),
        })
    }

    /// Fletcher's (1982) second-order correction: solves again with the rows shifted by their errors
    /// at the trial, so that the step follows a curved kink. It takes no Jacobian.
    async fn correct(
        &mut self,
        radius: f64,
        length: f64,
        gained: f64,
        accuracy: Accuracy,
    ) -> Result<f64, Interrupt> {
        self.set_box(radius);
        let Workspace { at, jacobian, merit, stepper, curvature, lower, upper, by_row, .. } =
            self.work;
        let [errors, shifted] = by_row;
        zip_into(shifted, &at.values, errors, |value, error| value + error);
        let (curvature, damping) = curvature.parts();
        let model = Linearisation { values: shifted, jacobian, curvature, damping, lower, upper };
        stepper.solve(merit, &model, accuracy, self.evaluator)?;
        swap(&mut self.work.trial, &mut self.work.other);
        self.aim();
        let change = self.work.units.distance(&self.work.trial.x, &self.work.other.x);
        if change > f64::EPSILON.sqrt() * length && change < length {
            let corrected = self.true_fall().await?;
            if corrected > gained {
                return Ok(corrected);
            }
        }
        swap(&mut self.work.trial, &mut self.work.other);
        Ok(gained)
    }

    /// Moves to the trial, whose Jacobian is known, and learns from how that has changed.
    fn take_step(&mut self, region: &mut Region) {
        let Workspace { at, trial, jacobian, trial_jacobian, by_column: step, .. } = self.work;
        let is_unchanged = region.is_linear && jacobian.values == trial_jacobian.values;
        (region.is_linear, region.rounding) = (is_unchanged, None);
        if !region.is_linear {
            zip_into(step, &trial.x, &at.x, |to, from| to - from);
            self.work.curvature.learn(&Change {
                before: jacobian,
                after: trial_jacobian,
                step,
                multipliers: &self.work.multipliers,
                sizes: &self.work.units.sizes,
            });
        }
        self.move_to_trial();
    }

    /// True if the last step would satisfy the linearised constraints.
    fn can_reach(&self) -> bool {
        self.evaluator.statement().violation(&self.work.stepper.values)
            <= self.feasibility_tolerance
    }

    /// True at an infeasible point that the penalty function will not leave.
    fn is_stuck_outside(&mut self, fall: f64, is_free: bool) -> bool {
        let Workspace { at, merit, .. } = &*self.work;
        if !merit.has_penalty() || self.can_reach() {
            return false;
        }
        let (penalty, violation) = (merit.penalty, merit.violation(&at.values));
        is_free && fall <= self.tolerance.sqrt() * penalty * violation
            || penalty > self.penalty_in_reason()
    }

    /// The model no longer leads anywhere, though the test fails. Removes one possible cause.
    async fn recover(
        &mut self,
        region: &mut Region,
        negligible: f64,
        is_kinked: bool,
    ) -> Result<Option<Stop>, Exit> {
        let level = self.work.merit.value(&self.work.at.values);
        if self.evaluator.refine_differences() {
            let Workspace { at, trial, .. } = self.work;
            trial.x.copy_from_slice(&at.x);
            trial.values.copy_from_slice(&at.values);
            if self.differentiate_trial().await? {
                self.move_to_trial();
            }
        } else if !is_kinked && level < region.forgotten_at - negligible {
            region.forgotten_at = level;
        } else {
            self.has_kinks = self.can_follow_kinks();
            let reason = "the model's steps gain nothing, as if the rows had kinks or noise";
            return Ok(Some(Stop::Stalled { reason, test: None }));
        }
        self.work.curvature.forget();
        (region.radius, region.short_steps) = (region.radius.max(KINK_STEP), 0);
        region.kink_sightings = 0;
        Ok(None)
    }
}

impl Region {
    fn adjust(&mut self, Trial { ratio, length, nonlinearity, curvature }: Trial, is_taken: bool) {
        let is_at_edge = length >= AT_EDGE * self.radius;
        self.steps += usize::from(is_taken);
        self.was_free = is_taken && !is_at_edge && self.radius >= LIFT;
        self.short_steps += usize::from(length < CRAWL.1);
        let is_sharp = nonlinearity > KINK_ERROR && curvature > KINK_EXCESS * self.curvature;
        if length >= AT_EDGE * CRAWL.1 {
            self.curvature = curvature;
        } else if ratio < POOR && length < KINK_STEP && is_sharp {
            self.kink_sightings += 1;
        }
        if !is_taken || ratio < POOR {
            self.radius = SHRINK * length;
        } else if ratio > GOOD
            && nonlinearity <= LINEAR
            && (is_at_edge || self.radius < LIFT && self.is_linear)
        {
            self.radius *= LIFT;
        } else if ratio > GOOD {
            self.radius = self.radius.max(GROWTH * length);
        }
    }
}
