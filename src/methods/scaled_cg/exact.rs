//! The envelope from the caller's prox.
//!
//! `(x - p) / lambda` is a subgradient at p, so each call yields a certificate with no error term.
//! The prox fixes a Euclidean metric: the caller's scale enters only that certificate.

use super::CURRENT_LAMBDA;
use super::options::Settings;
use crate::evaluator::Evaluator;
use crate::methods::Exit;
use crate::methods::cutting_planes::{Progress, StallLimit};
use crate::numerics::vector::{dot, zip_into};
use crate::options::Options;
use crate::verdict::{Proposal, Test};

/// The factor between one lambda and the next.
const GROWTH: f64 = 10.0;
/// A certificate is tried against this many times its lambda: the square of a wide range of units.
const LEAP: f64 = 1e16;
/// How many times a first lambda is cut before the start is called undefined.
const MOST_CUTS: usize = 12;
/// No lambda grows beyond this, so that the caller's arithmetic cannot overflow with it.
const LARGEST_LAMBDA: f64 = 1e100;
/// How many rounding errors an exact prox may make.
const PROX_ROUNDING: f64 = 4.0;

pub(super) struct Exact<'a> {
    pub evaluator: &'a mut Evaluator,
    pub progress: Progress<'a>,
    pub lambda: f64,
    /// The last proximal point, and f there.
    p: &'a mut [f64],
    f: f64,
}

impl<'a> Exact<'a> {
    pub fn new(
        evaluator: &'a mut Evaluator,
        options: &Options,
        x0: &'a [f64],
        p: &'a mut [f64],
    ) -> Self {
        let progress = Progress::new(evaluator, options, x0);
        Self { evaluator, progress, lambda: 1.0, p, f: 0.0 }
    }

    /// Takes proximal steps from `x` while lambda may grow. Returns the envelope's value at the last
    /// `x` and lambda, with its gradient in `g`.
    pub async fn choose_lambda(
        &mut self,
        settings: &Settings,
        x: &mut [f64],
        g: &mut [f64],
    ) -> Result<f64, Exit> {
        let mut wanted = settings.first_lambda(1.0);
        let mut cap =
            if settings.adapts { settings.lambda_max.min(LARGEST_LAMBDA) } else { wanted };
        loop {
            let value = self.largest_defined(wanted, x, g).await?;
            if self.lambda < wanted {
                cap = self.lambda;
            }
            if self.lambda >= cap {
                return Ok(value);
            }
            let mut outcome = self.check_certificate(g);
            x.copy_from_slice(self.p);
            if matches!(outcome, Err(Exit::Proposal(Proposal::Proved(_))))
                && self.leaps_lower(x, cap.min(LEAP * self.lambda)).await?
            {
                outcome = Ok(());
            }
            outcome?;
            self.evaluator.end_iteration(x).await?;
            self.progress.check_stall(self.evaluator, StallLimit::Usual)?;
            wanted = cap.min(GROWTH * self.lambda);
        }
    }

    /// A variable in far larger units than the rest hardly moves, and so passes the certificate.
    /// True if a far larger lambda moves it, and `x` with it, to a lower point.
    async fn leaps_lower(&mut self, x: &mut [f64], lambda: f64) -> Result<bool, Exit> {
        let lower = self.f - self.progress.threshold() - self.progress.certificate.noise(self.f);
        let is_lower = self.evaluator.prox(x, lambda, self.p).await?.is_some_and(|f| f < lower);
        if is_lower {
            x.copy_from_slice(self.p);
            self.lambda = lambda;
        }
        Ok(is_lower)
    }

    /// Evaluates at `wanted`, or at the first smaller lambda where the prox is defined.
    async fn largest_defined(
        &mut self,
        wanted: f64,
        x: &[f64],
        g: &mut [f64],
    ) -> Result<f64, Exit> {
        self.lambda = wanted;
        for _ in 0..=MOST_CUTS {
            self.evaluator.set_figures(&[(CURRENT_LAMBDA, self.lambda)]);
            if let Some(value) = self.evaluate(x, g).await? {
                return Ok(value);
            }
            self.lambda = (self.lambda / GROWTH).max(f64::MIN_POSITIVE);
        }
        Err(if self.evaluator.best_objective().is_finite() {
            self.progress.stalled("the prox is undefined for every lambda tried")
        } else {
            self.evaluator.undefined_at_start("the prox").into()
        })
    }

    /// The slope that would move x by one rounding error, and so might not show in `x - p`.
    fn hidden_slope(&self) -> f64 {
        f64::EPSILON * self.progress.units.slope(self.p) / self.lambda
    }

    /// Ends the run if the subgradient `g` at p is small enough.
    fn check_certificate(&mut self, g: &[f64]) -> Result<(), Exit> {
        let slope = self.progress.units.slope(g).max(self.hidden_slope());
        self.progress.observe(self.p, self.f, slope)?;
        if self.progress.certifies(self.evaluator, 0.0, slope) {
            let measure = "the fall in f that the prox's subgradient leaves";
            return Err(Proposal::Proved(self.progress.test(measure)).into());
        }
        Ok(())
    }

    /// The envelope's value, with its gradient in `g`.
    pub async fn evaluate(&mut self, x: &[f64], g: &mut [f64]) -> Result<Option<f64>, Exit> {
        let Some(f) = self.evaluator.prox(x, self.lambda, self.p).await? else { return Ok(None) };
        self.f = f;
        zip_into(g, x, self.p, |x, p| (x - p) / self.lambda);
        Ok(Some(f + 0.5 * self.lambda * dot(g, g)).filter(|value| value.is_finite()))
    }

    pub fn check_converged(&mut self, g: &[f64]) -> Result<(), Exit> {
        self.check_certificate(g)?;
        // A run that starts at the answer shows no slope to measure a threshold against.
        let (certificate, blur) = (self.progress.certificate, PROX_ROUNDING * self.hidden_slope());
        let (gap, threshold) = (certificate.gap(0.0, blur), certificate.largest_threshold());
        if self.progress.units.slope(g) <= blur && gap <= threshold {
            let measure = "the prox moves x only by rounding: the fall in f that this leaves";
            return Err(Proposal::Proved(Test { measure, value: gap, threshold }).into());
        }
        Ok(())
    }

    pub async fn probe_for_unboundedness(&mut self, work: [&mut [f64]; 2]) -> Result<(), Exit> {
        self.progress
            .probe_for_unboundedness(self.evaluator, (self.p, self.f), Some(self.lambda), work)
            .await
    }
}
