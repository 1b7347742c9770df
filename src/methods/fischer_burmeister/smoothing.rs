//! The paper's rule for the smoothing parameter: Step 6 of Algorithm 3.1.

use super::iterate::{Iterate, Smoothing};
use super::settings::Settings;
use super::trust_region::TrustRegion;
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::norm_inf;

/// sqrt(n), which bounds |Phi - Phi_mu| / mu.
pub(super) fn kappa(iterate: &Iterate) -> f64 {
    (iterate.step.len() as f64).sqrt()
}

impl Smoothing {
    /// For this |Phi|, the mu whose smoothing error is at most alpha / 2 times it (Step 0).
    pub fn new(beta: f64, iterate: &Iterate, settings: &Settings) -> Self {
        Self { mu: settings.mu_fraction * beta / (2.0 * kappa(iterate)), beta }
    }

    /// `before` is |Phi_mu| before the step, and `matrix` is scratch space. True if beta is new.
    pub fn update(
        &mut self,
        before: f64,
        iterate: &mut Iterate,
        trust_region: &mut TrustRegion,
        matrix: &mut Matrix,
        settings: &Settings,
    ) -> bool {
        // (3.3) and (3.4)
        let merit = iterate.merit(0.0);
        if merit <= settings.progress_factor * self.beta
            || merit <= iterate.frame.smoothing_gap(&iterate.at, self.mu) / settings.mu_fraction
        {
            let consistent = xi(settings.jacobian_slack * merit, iterate, matrix);
            let mu = (0.5 * self.mu).min(Self::new(merit, iterate, settings).mu);
            *self = Self { mu: mu.min(consistent).min(0.5 * merit * merit), beta: merit };
            return true;
        }
        // (3.5) and (3.6)
        iterate.linearise(self.mu);
        if trust_region.merit_gradient(iterate, matrix) <= settings.mu_trigger * self.mu {
            let fall = before - iterate.system.merit();
            self.mu = (0.5 * self.mu).min(fall / kappa(iterate)).max(0.0);
        }
        false
    }
}

/// (2.9): a mu at which the smoothed Jacobian is within `delta` of the generalised one. With
/// general bounds, each pair is the distance to the nearer bound, and F.
fn xi(delta: f64, iterate: &mut Iterate, matrix: &mut Matrix) -> f64 {
    let (p, kappa) = (iterate.frame.exponent, kappa(iterate));
    let Iterate { at, frame, jacobian, system, .. } = iterate;
    let mut alpha = f64::INFINITY;
    for i in 0..at.z.len() {
        let (above, below) = (at.z[i] - frame.bounds.lower(i), at.z[i] - frame.bounds.upper(i));
        let a = if above <= -below { above } else { below } / frame.units[i];
        let b = frame.row_factors[i] * at.extended[i];
        let counts = a.is_finite() && !frame.bounds.is_fixed(i) && (a != 0.0 || b != 0.0);
        let power = |t: f64| if counts { t.abs().powf(p - 1.0).copysign(t) } else { 0.0 };
        (system.by_variable[i], system.by_function[i]) = (power(a), power(b));
        if counts {
            alpha = alpha.min(a.abs().powf(p) + b.abs().powf(p));
        }
    }
    frame.assemble(jacobian, system, 0.0, matrix);
    let row_squares = &mut system.values;
    row_squares.fill(0.0);
    matrix.for_each(|i, _, entry| row_squares[i] += entry * entry);
    let gamma = norm_inf(row_squares).sqrt();
    let excess = (kappa * gamma / delta).powf(p / (p - 1.0)) - alpha;
    let xi = alpha.powf(2.0 / p) * excess.powf(-1.0 / p);
    if excess > 0.0 && xi > 0.0 && xi.is_finite() { xi } else { 1.0 }
}
