//! The step that minimises the merit function of linearised rows, and the steering of its penalty.

use super::Merit;
use crate::evaluator::Evaluator;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::OutOfMemory;
use crate::numerics::saddle::{Accuracy, Fall, Saddle, Subproblem, Term};
use crate::numerics::vector::zip_into;
use crate::status::Interrupt;

/// A multiplier at this share of its cap means that the step leaves its constraint violated.
const BINDING: f64 = 0.9;
/// The step must remove this share of the violation that any step could remove.
const FAIR_SHARE: f64 = 0.3;
/// A violation that falls to this share of its size counts as removed, and one that falls by no more
/// than this share as fixed.
const NEGLIGIBLE_SHARE: f64 = 1e-7;
/// The penalty rises by this factor, at most this many times for one step.
const PENALTY_GROWTH: f64 = 5.0;
const MOST_RISES: usize = 12;
/// The penalty settles at this multiple of the largest weighted multiplier.
const PENALTY_MARGIN: f64 = 1.5;
/// A smooth loss is fitted by a new parabola at most this many times for one step, or until the
/// model gains less than this share of its fall.
const MOST_REWEIGHTINGS: usize = 12;
const SETTLED: f64 = 1e-4;
/// After each gain the parabolas may be this much flatter, and so nearer to Newton's.
const BOLDNESS: f64 = 0.25;

/// Rows `values + jacobian d`, with a curvature and a box as in [`Subproblem`].
#[derive(Clone, Copy)]
pub(crate) struct Linearisation<'a> {
    pub values: &'a [f64],
    pub jacobian: &'a Matrix,
    pub curvature: Option<&'a Matrix>,
    pub damping: Option<&'a [f64]>,
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

impl<'a> Linearisation<'a> {
    fn with(&self, terms: &'a [Term]) -> Subproblem<'a> {
        let Self { jacobian, curvature, damping, lower, upper, .. } = *self;
        Subproblem { jacobian, terms, curvature, damping, lower, upper }
    }
}

#[derive(Default)]
pub(crate) struct Stepper {
    pub step: Vec<f64>,
    /// The linearised rows after the step.
    pub values: Vec<f64>,
    /// The multiplier of each row.
    pub multipliers: Vec<f64>,
    saddle: Saddle,
    terms: Vec<Term>,
    candidate: Vec<f64>,
}

impl Stepper {
    /// For Jacobians like this one. The default takes any dense ones.
    pub fn new(jacobian: &Matrix) -> Result<Self, OutOfMemory> {
        Ok(Self { saddle: Saddle::new(jacobian)?, ..Self::default() })
    }

    /// Minimises over `terms`, and leaves the rows after that step in `candidate`.
    fn minimise(
        &mut self,
        model: &Linearisation,
        accuracy: Accuracy,
        evaluator: &Evaluator,
    ) -> Result<Fall, Interrupt> {
        let checkpoint = || evaluator.checkpoint().map(|()| evaluator.count_factorizations(1));
        let problem = model.with(&self.terms);
        let fall = self.saddle.solve(&problem, accuracy, evaluator.threads(), checkpoint)?;
        self.candidate.resize(model.values.len(), 0.0);
        zip_into(&mut self.candidate, model.values, &self.saddle.change, |r, change| r + change);
        Ok(fall)
    }

    fn adopt_candidate(&mut self) {
        std::mem::swap(&mut self.values, &mut self.candidate);
        self.step.clone_from(&self.saddle.step);
        self.multipliers.clone_from(&self.saddle.multipliers);
    }

    /// Finds the step for the present penalty, and returns the model's fall.
    pub fn solve(
        &mut self,
        merit: &Merit,
        model: &Linearisation,
        accuracy: Accuracy,
        evaluator: &Evaluator,
    ) -> Result<f64, Interrupt> {
        merit.terms(model.values, model.values, 1.0, &mut self.terms);
        let mut fall = self.minimise(model, accuracy, evaluator)?.reached;
        self.adopt_candidate();
        if !merit.is_reweighted() {
            return Ok(fall);
        }
        // The true losses of the linearised rows are minimised, which takes no Jacobian.
        let start = merit.value(model.values);
        let mut caution = BOLDNESS;
        fall = fall.max(start - merit.value(&self.values) - self.saddle.bend(&model.with(&[])));
        for _ in 0..MOST_REWEIGHTINGS {
            merit.terms(model.values, &self.values, caution, &mut self.terms);
            self.minimise(model, accuracy, evaluator)?;
            let bend = self.saddle.bend(&model.with(&[]));
            let gain = start - merit.value(&self.candidate) - bend - fall;
            if gain > 0.0 {
                self.adopt_candidate();
                fall += gain;
            }
            if gain.abs() <= SETTLED * fall + accuracy.absolute || gain < 0.0 && caution == 1.0 {
                break;
            }
            caution =
                if gain > 0.0 { BOLDNESS * caution } else { (caution / BOLDNESS.powi(2)).min(1.0) };
        }
        Ok(fall)
    }

    /// Like `solve`, but first raises the penalty until the step removes a fair share of the
    /// violation that can be removed in the box (Byrd, Nocedal and Waltz, 2008).
    pub fn steer(
        &mut self,
        merit: &mut Merit,
        model: &Linearisation,
        accuracy: Accuracy,
        evaluator: &Evaluator,
    ) -> Result<f64, Interrupt> {
        let mut fall = self.solve(merit, model, accuracy, evaluator)?;
        if !(merit.has_penalty() && self.needed_penalty(merit) >= BINDING * merit.penalty) {
            return Ok(fall);
        }
        let now = merit.violation(model.values);
        let relative = accuracy.relative.max(0.1 * NEGLIGIBLE_SHARE);
        let least = self.least_violation(merit, model, relative, evaluator)?;
        let is_removable = least <= NEGLIGIBLE_SHARE.max(relative) * now;
        let is_fixed = !is_removable && now - least <= NEGLIGIBLE_SHARE * now;
        for _ in 0..if is_fixed { 0 } else { MOST_RISES } {
            // The step must also be a descent for a fair share of the penalty on what it removes.
            let removed = now - merit.violation(&self.values);
            let is_fair = !is_removable
                && removed >= FAIR_SHARE * (now - least)
                && fall >= (1.0 - BINDING) * merit.penalty * removed;
            if is_fair || self.needed_penalty(merit) < BINDING * merit.penalty {
                break;
            }
            merit.penalty *= PENALTY_GROWTH;
            fall = self.solve(merit, model, accuracy, evaluator)?;
        }
        Ok(fall)
    }

    /// The least weighted violation of the linearised constraints in the box.
    fn least_violation(
        &mut self,
        merit: &Merit,
        model: &Linearisation,
        relative: f64,
        evaluator: &Evaluator,
    ) -> Result<f64, Interrupt> {
        self.terms.clear();
        merit.add_constraints(model.values, &mut self.terms);
        let flat = Linearisation { curvature: None, damping: None, ..*model };
        self.minimise(&flat, Accuracy { relative, absolute: 0.0 }, evaluator)?;
        Ok(merit.violation(&self.candidate))
    }

    /// The least penalty under which the step's multipliers are within their caps.
    fn needed_penalty(&self, merit: &Merit) -> f64 {
        let multipliers = self.multipliers[merit.first_constraint()..].iter().zip(&merit.weights);
        multipliers.fold(0.0, |most, (y, weight)| most.max(y.abs() / weight))
    }

    /// Moves the penalty towards what the last step's multipliers need, but not below `floor`.
    /// Powell's (1978) rule lowers it by halves.
    pub fn settle_penalty(&self, merit: &mut Merit, floor: f64) {
        let needed = self.needed_penalty(merit);
        if merit.has_penalty() && needed < BINDING * merit.penalty {
            let wanted = PENALTY_MARGIN * needed;
            merit.penalty =
                wanted.max(0.5 * (wanted + merit.penalty)).max(floor).max(merit.least_penalty);
        }
    }

    /// The most that the model can fall in its box with no curvature, by duality from the last
    /// step's multipliers. The model need not be that step's.
    pub fn bound(&mut self, merit: &Merit, model: &Linearisation) -> f64 {
        merit.terms(model.values, model.values, 1.0, &mut self.terms);
        self.saddle.bound(&model.with(&self.terms), &self.multipliers)
    }
}
