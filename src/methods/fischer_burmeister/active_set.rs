//! Newton's step on the natural residual, which is the primal-dual active-set step of Hintermüller,
//! Ito and Kunisch (2002).
//!
//! It puts each variable that is guessed to be active on its bound, and solves F = 0 for the rest.
//! With the right guess it solves a linear problem at once, where steps on Phi_mu take five or six.
//! So it serves a start near the answer, as in time stepping, and the end of a run.

use super::iterate::Iterate;
use super::newton::regularisation;
use super::newton_system::NewtonSystem;
use crate::evaluator::Evaluator;
use crate::status::Interrupt;

/// An F below this fraction of the tolerance does not hold its variable on a bound.
const UNDECIDED: f64 = 1e-4;
/// A start is warm if the step would change the state of at most this fraction of the variables.
/// From 0.03 to 0.1 serve.
const FEW_CHANGES: f64 = 0.1;
/// From a warm start, this many steps may fail to gain, if they stay below beta. From 1 to 4 serve.
const RELAXED_STEPS: usize = 2;
/// Otherwise the step is tried after one that leaves this fraction of beta. From 0.03 to 0.3 serve.
const CONVERGING: f64 = 0.1;
/// A step gains if it leaves this fraction of beta. From 0.05 to 0.5 serve.
const GAIN: f64 = 0.2;
/// After one is refused, beta must fall to this fraction. The value hardly matters.
const WAIT: f64 = 0.01;

/// Takes the whole step if |Phi| there is at most `ceiling`, and returns that |Phi|.
pub(super) async fn step(
    iterate: &mut Iterate,
    newton: &mut NewtonSystem,
    evaluator: &mut Evaluator,
    ceiling: f64,
) -> Result<Option<f64>, Interrupt> {
    debug_assert!(iterate.frame.shift == 0.0);
    iterate.frame.linearise_natural_residual(
        &iterate.at,
        UNDECIDED * iterate.tolerance,
        &mut iterate.system,
    );
    if !newton.solve(iterate, regularisation(ceiling), evaluator)? {
        return Ok(None);
    }
    iterate.aim(1.0, 0.0);
    if !iterate.evaluate_trial(evaluator).await? {
        return Ok(None);
    }
    let merit = if iterate.is_solved(evaluator) { Some(0.0) } else { iterate.trial_merit(0.0) };
    let is_good = merit.is_some_and(|merit| merit <= ceiling);
    Ok(if is_good && iterate.accept_trial(evaluator).await? { merit } else { None })
}

/// The variables that are on a bound, and those that the step would move on or off one. It
/// overwrites the iterate's system.
fn count_active_and_changes(iterate: &mut Iterate) -> (usize, usize) {
    let Iterate { at, frame, system, tolerance, .. } = iterate;
    frame.linearise_natural_residual(at, UNDECIDED * *tolerance, system);
    let (mut active, mut changes) = (0, 0);
    for (j, &x) in at.x.iter().enumerate() {
        let is_active = (x - frame.bounds.lower(j)).min(frame.bounds.upper(j) - x) <= *tolerance;
        active += usize::from(is_active);
        let is_met = frame.bounds.natural_residual(j, x, at.values[j]).abs() <= *tolerance;
        changes += usize::from(!is_met && is_active != (system.by_function[j] == 0.0));
    }
    (active, changes)
}

/// When an attempt takes these steps.
pub(super) struct ActiveSet {
    /// beta before the last step of any kind.
    last_beta: f64,
    /// After a step is refused, the next waits until beta is below this.
    next_beta: f64,
    /// Steps that a warm start may still take with no gain.
    relaxed_steps: usize,
}

impl ActiveSet {
    pub const COLD: Self = Self { last_beta: 0.0, next_beta: f64::INFINITY, relaxed_steps: 0 };

    /// The first step is due if the iterate may be the answer to a nearby problem.
    pub fn starting_at(iterate: &mut Iterate) -> Self {
        let ((active, changes), n) = (count_active_and_changes(iterate), iterate.step.len());
        if 0 < active && active < n && changes as f64 <= 1.0 + FEW_CHANGES * n as f64 {
            Self { relaxed_steps: RELAXED_STEPS, ..Self::COLD }
        } else if changes == 0 && iterate.frame.bounds.constrains() {
            Self { last_beta: f64::INFINITY, ..Self::COLD }
        } else {
            Self::COLD
        }
    }

    pub fn is_warm(&self) -> bool {
        self.relaxed_steps > 0
    }

    /// To be asked once an iteration.
    pub fn is_due(&mut self, beta: f64) -> bool {
        let last_beta = std::mem::replace(&mut self.last_beta, beta);
        self.relaxed_steps > 0 || beta <= CONVERGING * last_beta && beta < self.next_beta
    }

    /// True if the step is taken.
    pub async fn step(
        &mut self,
        iterate: &mut Iterate,
        newton: &mut NewtonSystem,
        evaluator: &mut Evaluator,
        beta: f64,
    ) -> Result<bool, Interrupt> {
        let ceiling = if self.relaxed_steps > 0 { beta } else { GAIN * beta };
        let merit = step(iterate, newton, evaluator, ceiling).await?;
        match merit {
            None => (self.relaxed_steps, self.next_beta) = (0, WAIT * beta),
            Some(merit) if merit > GAIN * beta => self.relaxed_steps -= 1,
            Some(_) => self.last_beta = f64::INFINITY,
        }
        Ok(merit.is_some())
    }
}
