//! The poll step of Algorithm 2.1, on the directions +-e_i and, as in the paper's runs, +-(1, .., 1).

use super::search::Search;
use crate::status::Interrupt;

/// A poll point must be lower by this fraction of |f|, or rounding could keep a search going.
const ROUNDING_MARGIN: f64 = 8.0 * f64::EPSILON;

/// Direction k is e_k for k < n, then -e_(k - n), and last the two diagonals.
#[derive(Default)]
pub(super) struct Poll {
    /// Where the paper's cyclic poll goes on.
    first: usize,
    weights: Vec<f64>,
    gradient: Vec<f64>,
    diagonal: Vec<f64>,
}

impl Poll {
    pub fn reset(&mut self, n: usize) {
        self.first = 2 * n;
        self.gradient.resize(n, 0.0);
    }

    /// Polls at the current step size, and moves to the first point with sufficient decrease.
    pub async fn run(&mut self, search: &mut Search<'_>) -> Result<bool, Interrupt> {
        let (n, cyclic) = (search.n(), !search.settings.adaptive);
        let count = if cyclic { 2 * n + 2 } else { 2 * n };
        let in_turn = if cyclic { self.first } else { 0 };
        let first = self.steepest(search).await?.unwrap_or(in_turn);
        let order = (first..count).chain(0..first);
        for (done, k) in order.clone().enumerate() {
            let batch = order.clone().skip(done).take(search.batch_from(done));
            for later in batch.filter(|&later| later < 2 * n) {
                let (j, change) = along_axis(search, later);
                search.announce_axis(j, change);
            }
            if k < 2 * n {
                let (j, change) = along_axis(search, k);
                search.try_axis(j, change).await?;
            } else {
                self.diagonal.clone_from(&search.scale);
                let sign = if k == 2 * n { 1.0 } else { -1.0 };
                search.try_step(sign * search.step, &self.diagonal).await?;
            }
            if is_below_rounding(search) && search.accept() {
                self.first = (k + 1) % count;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The axis direction that the caller's derivative, if any, says falls fastest.
    async fn steepest(&mut self, search: &mut Search<'_>) -> Result<Option<usize>, Interrupt> {
        if !search.differentiate().await? {
            return Ok(None);
        }
        search.chain_rule(&mut self.weights, &mut self.gradient);
        let slopes = self.gradient.iter().zip(&search.scale).map(|(slope, scale)| slope * scale);
        let steepest = slopes.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        Ok(steepest.map(|(j, slope)| if slope < 0.0 { j } else { search.n() + j }))
    }
}

/// The variable that direction k moves, and by how much.
fn along_axis(search: &Search<'_>, k: usize) -> (usize, f64) {
    let (j, sign) = if k < search.n() { (k, 1.0) } else { (k - search.n(), -1.0) };
    (j, sign * search.step * search.scale[j])
}

fn is_below_rounding(search: &Search<'_>) -> bool {
    search.trial.f < search.at.f - ROUNDING_MARGIN * search.at.f.abs()
}
