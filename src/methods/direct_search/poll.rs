//! The poll step of Algorithm 2.1, on the directions +-e_i and, as in the paper's runs, +-(1, .., 1).

use super::search::Search;
use crate::status::Interrupt;

/// A poll point must be lower by this fraction of |f|, or rounding could keep a search going.
const ROUNDING_MARGIN: f64 = 8.0 * f64::EPSILON;

/// What a poll found on one side of the iterate along one axis.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    /// The signed distance from the iterate. It is never zero.
    pub change: f64,
    pub values: &'a [f64],
    pub f: f64,
}

/// Direction k is e_k for k < n, then -e_(k - n), and last the two diagonals.
#[derive(Default)]
pub(super) struct Poll {
    /// Where the paper's cyclic poll goes on.
    first: usize,
    /// For each axis direction of the last poll: the distance gone, f and F.
    changes: Vec<f64>,
    objectives: Vec<f64>,
    values: Vec<f64>,
    weights: Vec<f64>,
    gradient: Vec<f64>,
    diagonal: Vec<f64>,
}

impl Poll {
    pub fn reset(&mut self, n: usize, m: usize) {
        self.first = 2 * n;
        self.changes.resize(2 * n, 0.0);
        self.objectives.resize(2 * n, 0.0);
        self.values.resize(2 * n * m, 0.0);
        self.gradient.resize(n, 0.0);
    }

    /// Polls at the current step size, and moves to the first point with sufficient decrease.
    pub async fn run(&mut self, search: &mut Search<'_>) -> Result<bool, Interrupt> {
        let (n, cyclic) = (search.n(), !search.settings.adaptive);
        let count = if cyclic { 2 * n + 2 } else { 2 * n };
        let in_turn = if cyclic { self.first } else { 0 };
        let first = self.steepest(search).await?.unwrap_or(in_turn);
        for k in (first..count).chain(0..first) {
            if k < 2 * n {
                self.visit(search, k, search.step).await?;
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

    /// Evaluates every axis direction at this step, without moving. `search.lowest` gets the
    /// lowest point that is below the iterate by more than rounding, if there is one.
    pub async fn survey(&mut self, search: &mut Search<'_>, step: f64) -> Result<(), Interrupt> {
        search.lowest.f = f64::INFINITY;
        for k in 0..2 * search.n() {
            self.visit(search, k, step).await?;
            if is_below_rounding(search) {
                search.keep_if_lowest();
            }
        }
        Ok(())
    }

    async fn visit(
        &mut self,
        search: &mut Search<'_>,
        k: usize,
        step: f64,
    ) -> Result<(), Interrupt> {
        let (n, m) = (search.n(), search.m());
        let (j, sign) = if k < n { (k, 1.0) } else { (k - n, -1.0) };
        search.try_axis(j, sign * step * search.scale[j]).await?;
        self.changes[k] = search.trial.x[j] - search.at.x[j];
        self.objectives[k] = search.trial.f;
        self.values[k * m..][..m].copy_from_slice(&search.trial.values);
        Ok(())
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

    /// Whether the last failed poll or survey met only undefined points along axis j.
    pub fn is_blind(&self, j: usize) -> bool {
        let opposite = self.changes.len() / 2 + j;
        self.sides(j).next().is_none() && (self.changes[j] != 0.0 || self.changes[opposite] != 0.0)
    }

    /// The defined points along axis j of the last failed poll or survey: none, one or two.
    pub fn sides(&self, j: usize) -> impl Iterator<Item = Side<'_>> {
        let m = self.values.len() / self.changes.len();
        let side = move |k: usize| Side {
            change: self.changes[k],
            values: &self.values[k * m..][..m],
            f: self.objectives[k],
        };
        [j, self.changes.len() / 2 + j]
            .into_iter()
            .map(side)
            .filter(|side| side.change != 0.0 && side.f.is_finite())
    }
}

fn is_below_rounding(search: &Search<'_>) -> bool {
    search.trial.f < search.at.f - ROUNDING_MARGIN * search.at.f.abs()
}
