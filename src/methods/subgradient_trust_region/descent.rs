//! The MY procedure of Mahdavi-Amiri and Yousefpour (2012), which the paper cites for Step 1.
//! This is our reading of the paper's summary of it.

use crate::methods::Exit;
use crate::methods::cutting_planes::{Oracle, Trial};
use crate::numerics::bundle::Bundle;
use crate::numerics::vector::norm;

/// The procedure is finite in exact arithmetic. These limits stop it in rounding.
const MOST_CUTS: usize = 1000;
const MOST_BISECTIONS: usize = 30;

/// The procedure's parameters: its epsilon, delta and c.
#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub radius: f64,
    pub short: f64,
    pub c1: f64,
}

impl Descent {
    /// Finds `v` in the hull of subgradients within the radius that is short, or along which f
    /// falls as (2.2) asks. Returns its linearisation error.
    pub async fn find(
        self,
        oracle: &mut Oracle<'_>,
        bundle: &mut Bundle,
        v: &mut [f64],
    ) -> Result<f64, Exit> {
        bundle.reset();
        oracle.restart(bundle);
        let mut cuts = 1;
        loop {
            let error = bundle.solve_shortest(self.radius);
            bundle.aggregate(v);
            if norm(v) <= self.short || cuts == MOST_CUTS {
                return Ok(error);
            }
            let Some(trial) = self.obstacle(oracle, v).await? else { return Ok(error) };
            bundle.add(oracle.trial_g(), trial.offset());
            cuts += 1;
        }
    }

    /// A point within the radius along `-v` whose subgradient is outside the hull so far.
    /// `None` if f falls enough, or bisection finds no such point.
    async fn obstacle(self, oracle: &mut Oracle<'_>, v: &[f64]) -> Result<Option<Trial>, Exit> {
        let v_norm = norm(v);
        let wanted = self.c1 * v_norm;
        // The excess of f over the line of sufficient decrease is greater at `high` than at `low`.
        let (mut low, mut high, mut excess_at_high) = (0.0, self.radius, 0.0);
        let mut t = self.radius;
        for bisection in 0..=MOST_BISECTIONS {
            let trial = oracle.try_step(-t / v_norm, v, t).await?;
            let excess = trial.map_or(f64::INFINITY, |trial| trial.change + wanted * t);
            if bisection == 0 && excess <= 0.0 {
                break;
            }
            if trial.is_some_and(|trial| trial.slope > -wanted * t) {
                return Ok(trial);
            }
            if excess < excess_at_high && (excess_at_high.is_finite() || excess <= 0.0) {
                low = t;
            } else {
                (high, excess_at_high) = (t, excess);
            }
            t = 0.5 * (low + high);
        }
        Ok(None)
    }
}
