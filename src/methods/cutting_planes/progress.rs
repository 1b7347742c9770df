//! Whether a run has converged, stalled or run away.

use super::{Certificate, Units};
use crate::evaluator::Evaluator;
use crate::methods::Exit;
use crate::numerics::vector::zip_into;
use crate::options::Options;
use crate::problem::Request;
use crate::verdict::{self, Proposal, Test};

/// A descent this many first radii long is taken for endless: soon x would have no digits to spare.
const UNBOUNDED_REACH: f64 = 1e13;
/// So is a fall of this many times the first value.
const UNBOUNDED_FALL: f64 = 1e30;
/// A fall of this many thresholds is real progress. So is halving the certificate's gap.
pub(crate) const REAL_FALL: f64 = 10.0;
/// Values this many thresholds apart are still one level.
const SAME_LEVEL: f64 = 2.0;
/// `look_ahead` runs at this iteration, and at each doubling of it.
const FIRST_LOOK_AHEAD: usize = 256;

/// How many evaluations a run may spend without real progress.
#[derive(Clone, Copy)]
pub(crate) enum Patience {
    /// A maximum of n pieces shows one piece at a time, so it can stay level for a few n.
    Usual,
    /// The printed methods move slowly, and are given ten times as long.
    Long,
}

pub(crate) struct Progress<'a> {
    pub certificate: Certificate,
    pub units: Units,
    pub origin: &'a [f64],
    first_value: Option<f64>,
    /// f when the bundle was last built afresh.
    rebuilt_at: f64,
    /// The best value, the gap and the count of evaluations at the last real progress.
    mark: (f64, f64, usize),
    /// The latest gap, which is the figure `stationarity`.
    gap: f64,
    /// The printed methods keep their own threshold, and no verdict examines a prox.
    follows_verdict: bool,
}

impl<'a> Progress<'a> {
    pub fn new(evaluator: &Evaluator, options: &Options, origin: &'a [f64]) -> Self {
        let units = Units(evaluator.statement().scale.clone());
        let tolerance = options.number(&super::TOLERANCE);
        Self {
            certificate: Certificate::new(tolerance, origin.len(), units.size(origin)),
            units,
            origin,
            first_value: None,
            rebuilt_at: f64::INFINITY,
            mark: (f64::INFINITY, f64::INFINITY, 0),
            gap: f64::INFINITY,
            follows_verdict: !options.is_paper() && !evaluator.statement().has(Request::Prox),
        }
    }

    pub fn threshold(&self) -> f64 {
        self.certificate.threshold()
    }

    /// Takes note of a new centre, where a subgradient has the norm `slope`.
    pub fn observe(&mut self, x: &[f64], f: f64, slope: f64) -> Result<(), Exit> {
        let travelled = self.units.distance(x, self.origin);
        let size = self.units.size(x);
        let is_detour = self.first_value.is_some_and(|first| f > first);
        self.certificate.observe(size, travelled, slope, is_detour);
        self.check_bounded(f, travelled)?;
        if size.is_finite() && self.certificate.gap(self.threshold(), slope).is_finite() {
            return Ok(());
        }
        let text = "x or its subgradient is too large to measure without overflow; set a scale";
        Err(Proposal::stalled(text).into())
    }

    fn check_bounded(&mut self, f: f64, travelled: f64) -> Result<(), Exit> {
        let first = *self.first_value.get_or_insert(f);
        let is_far = travelled > UNBOUNDED_REACH * self.certificate.usual_radius() && f < first;
        if !(is_far || first - f > UNBOUNDED_FALL * first.abs().max(1.0)) {
            return Ok(());
        }
        Err(Proposal::Diverging { from: first, to: f, distance: travelled }.into())
    }

    /// Publishes the gap that the run has proved. True if it is within the threshold.
    pub fn report(&mut self, evaluator: &Evaluator, gap: f64) -> bool {
        self.gap = gap;
        if self.follows_verdict {
            self.certificate.aim = verdict::aim(evaluator, self.certificate.tolerance());
        }
        evaluator.set_stationarity(gap);
        gap <= self.threshold()
    }

    /// `report`, for an aggregate cut.
    pub fn certifies(&mut self, evaluator: &Evaluator, error: f64, v_norm: f64) -> bool {
        self.report(evaluator, self.certificate.gap(error, v_norm))
    }

    /// Old cuts can hide a descent, so a model that has nothing left is believed only if its bundle
    /// was built afresh at this level of f. If this says no, the caller must restart the bundle.
    pub fn trusts_bundle(&mut self, f: f64) -> bool {
        let is_stale = f < self.rebuilt_at - SAME_LEVEL * self.threshold();
        if is_stale {
            self.rebuilt_at = f;
        }
        !is_stale
    }

    /// Ends a run that has gone too long without real progress. Returns true if there was some.
    pub fn check_stall(&mut self, evaluator: &Evaluator, patience: Patience) -> Result<bool, Exit> {
        let (best, now) = (evaluator.best_objective(), evaluator.evaluations());
        let (level, gap, since) = self.mark;
        if best < level - REAL_FALL * self.threshold() {
            self.mark = (best, f64::INFINITY, now);
            return Ok(true);
        }
        if self.gap < 0.5 * gap {
            self.mark = (level, self.gap, now);
            return Ok(true);
        }
        let usual = 500 + 3 * self.origin.len().min(1000);
        let allowed = match patience {
            Patience::Usual => usual,
            Patience::Long => 10 * usual,
        };
        if now - since > allowed.max(now / 4) { Err(self.idle()) } else { Ok(false) }
    }

    /// Lets another way of stepping try after a stall.
    pub fn renew_patience(&mut self) {
        self.mark.0 = f64::INFINITY;
    }

    /// A method with steps of fixed size would never come far enough to find f unbounded. Now and
    /// then, this follows the line from the start through `x` for as long as f falls. With a
    /// `lambda` it calls the prox. The iterates are not affected.
    pub async fn look_ahead(
        &mut self,
        evaluator: &mut Evaluator,
        (x, mut f): (&[f64], f64),
        lambda: Option<f64>,
        [point, answer]: [&mut [f64]; 2],
    ) -> Result<(), Exit> {
        let iterations = evaluator.iterations();
        let mut stretch = 10.0;
        while iterations >= FIRST_LOOK_AHEAD && iterations.is_power_of_two() {
            zip_into(point, self.origin, x, |origin, x| origin + stretch * (x - origin));
            let (value, reached) = match lambda {
                Some(lambda) => (evaluator.prox(point, lambda, answer).await?, &*answer),
                None => (evaluator.subgradient(point, answer).await?, &*point),
            };
            let Some(lower) = value.filter(|&value| value < f) else { break };
            self.check_bounded(lower, self.units.distance(reached, self.origin))?;
            (f, stretch) = (lower, 10.0 * stretch);
        }
        Ok(())
    }

    /// The last reported gap, which `measure` names.
    pub fn test(&self, measure: &'static str) -> Test {
        Test { measure, value: self.gap, threshold: self.threshold() }
    }

    pub fn idle(&self) -> Exit {
        self.stalled("the last evaluations made no real progress")
    }

    pub fn stalled(&self, reason: &'static str) -> Exit {
        Proposal::Stalled { reason, test: Some(self.test("the certificate's gap")) }.into()
    }

    /// Refuses a step from `x` to `point` that changes nothing, or that has overflowed.
    pub fn check_step(&self, x: &[f64], point: &[f64], length: f64) -> Result<(), Exit> {
        // Near x = 0 a step could shrink for hundreds of evaluations before rounding stopped it.
        let least = f64::EPSILON.powi(2) * self.certificate.first_radius();
        if !length.is_finite() {
            Err(self.stalled("the step has overflowed"))
        } else if length <= least || x == point {
            Err(self.stalled("the step is lost in rounding"))
        } else {
            Ok(())
        }
    }
}
