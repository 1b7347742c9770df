//! The Moreau-Yosida envelope `F(x) = min f(z) + |z - x|² / (2 lambda)`, equation (14).

use super::exact::Exact;
use super::inner::Inner;
use crate::evaluator::Evaluator;
use crate::methods::Exit;
use crate::methods::cutting_planes::Progress;
use crate::problem::Units;

/// An envelope at a fixed lambda.
pub(super) enum Envelope<'lent, 'a> {
    Exact(&'lent mut Exact<'a>),
    Inner(&'lent mut Inner<'a>),
}

impl<'a> Envelope<'_, 'a> {
    pub fn lambda(&self) -> f64 {
        match self {
            Self::Exact(exact) => exact.lambda,
            Self::Inner(inner) => inner.lambda,
        }
    }

    /// The units in which the envelope measures `|z - x|`.
    pub fn units(&self) -> Units {
        match self {
            Self::Exact(_) => Units(None),
            Self::Inner(inner) => inner.oracle.progress.units.clone(),
        }
    }

    pub fn evaluator_and_progress(&mut self) -> (&mut Evaluator, &mut Progress<'a>) {
        match self {
            Self::Exact(exact) => (exact.evaluator, &mut exact.progress),
            Self::Inner(inner) => (inner.oracle.evaluator, &mut inner.oracle.progress),
        }
    }

    pub fn progress(&mut self) -> &Progress<'a> {
        self.evaluator_and_progress().1
    }

    /// `F(x)`, with its gradient `g = (x - p) / lambda`, equation (17).
    pub async fn evaluate(&mut self, x: &[f64], g: &mut [f64]) -> Result<Option<f64>, Exit> {
        match self {
            Self::Exact(exact) => exact.evaluate(x, g).await,
            Self::Inner(inner) => {
                Ok(Some(inner.approximate(x, g).await?).filter(|value| value.is_finite()))
            }
        }
    }

    /// Ends the run if the last evaluation, which gave `g`, has led to a certificate.
    pub async fn check_converged(&mut self, g: &[f64]) -> Result<(), Exit> {
        match self {
            Self::Exact(exact) => exact.check_converged(g),
            Self::Inner(inner) => inner.check_converged(inner.lambda).await,
        }
    }

    /// See [`Progress::probe_for_unboundedness`]. `work` is spoiled.
    pub async fn probe_for_unboundedness(&mut self, work: [&mut [f64]; 2]) -> Result<(), Exit> {
        match self {
            Self::Exact(exact) => exact.probe_for_unboundedness(work).await,
            Self::Inner(inner) => inner.oracle.probe_for_unboundedness().await,
        }
    }
}
