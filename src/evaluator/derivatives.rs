//! Jacobians and subgradients, in the one form that methods use.

use std::mem::swap;

use super::{Evaluation, Evaluator, Purpose};
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::{all_finite, dot};
use crate::problem::{Layout, Request};
use crate::status::Interrupt;

/// A square of this side, in both layouts, stays in the first-level cache while it is transposed.
const TILE: usize = 32;

/// Storage for the subgradient of a composite kind.
pub(super) struct ChainRule {
    values: Vec<f64>,
    weights: Vec<f64>,
    jacobian: Matrix,
}

impl Evaluator {
    /// The Jacobian of `values(x, mu)`, which are passed in for the sake of differences.
    /// `out` comes from `Statement::new_jacobian`. False if it is undefined; `out` is then spoiled.
    pub async fn jacobian(
        &mut self,
        x: &[f64],
        mu: f64,
        values: &[f64],
        out: &mut Matrix,
    ) -> Result<bool, Interrupt> {
        self.checkpoint()?;
        match self.jacobian_request(mu) {
            Some(request) => self.callers_jacobian(request, x, mu, out).await,
            None => self.difference_jacobian(x, mu, values, out).await,
        }
    }

    /// The caller's function for the Jacobian at this mu, if there is one.
    pub fn jacobian_request(&self, mu: f64) -> Option<Request> {
        let has = |request: &Request| self.statement.has(*request);
        let is_smoothed = mu > 0.0 && has(&Request::Smoothing);
        let candidates = [Request::Jacobian, Request::SmoothingJacobian];
        candidates.into_iter().skip(usize::from(is_smoothed)).find(has)
    }

    /// f(x) and a subgradient `g`. For a composite kind they come from the residual and the
    /// Jacobian, and the method's estimate of its workspace must count one Jacobian.
    /// A subgradient whose length overflows is undefined.
    pub async fn subgradient(&mut self, x: &[f64], g: &mut [f64]) -> Evaluation {
        self.checkpoint()?;
        let f = if self.statement.has(Request::Residual) {
            let mut storage = self.chain_rule.take().unwrap_or_else(|| ChainRule {
                values: vec![0.0; self.statement.m],
                weights: vec![0.0; self.statement.m],
                jacobian: self.statement.new_jacobian(),
            });
            let f = self.composite_subgradient(x, g, &mut storage).await;
            self.chain_rule = Some(storage);
            f?
        } else {
            self.scalar_and_vector(Request::Subgradient, x, 0.0, g, Purpose::Search).await?
        };
        Ok(f.filter(|_| dot(g, g).is_finite()))
    }

    async fn composite_subgradient(
        &mut self,
        x: &[f64],
        g: &mut [f64],
        ChainRule { values, weights, jacobian }: &mut ChainRule,
    ) -> Evaluation {
        let Some(f) = self.values(x, 0.0, values).await? else { return Ok(None) };
        if !self.jacobian(x, 0.0, values, jacobian).await? {
            return Ok(None);
        }
        let rows = self.statement.objective_rows;
        self.statement.objective().subgradient(&values[..rows], &mut weights[..rows]);
        jacobian.multiply_transposed(weights, g);
        Ok(Some(f))
    }

    pub(super) async fn callers_jacobian(
        &mut self,
        request: Request,
        x: &[f64],
        mu: f64,
        out: &mut Matrix,
    ) -> Result<bool, Interrupt> {
        if self.statement.sparsity.is_none() && self.statement.layout == Layout::ColumnMajor {
            // The caller writes straight into the method's matrix.
            swap(&mut self.mailbox.values, &mut out.values);
            let defined = self.exchange(request, x, mu, Purpose::Search).await;
            swap(&mut self.mailbox.values, &mut out.values);
            return defined;
        }
        if !self.exchange(request, x, mu, Purpose::Search).await? {
            return Ok(false);
        }
        let given = &self.mailbox.values;
        match &self.statement.sparsity {
            Some(sparsity) => sparsity.compress(given, &mut out.values),
            None => transpose_rows(given, out),
        }
        // Duplicate triplets can sum to infinity.
        Ok(all_finite(&out.values))
    }
}

fn transpose_rows(by_rows: &[f64], out: &mut Matrix) {
    let (m, n) = (out.rows(), out.columns());
    for first_row in (0..m).step_by(TILE) {
        for j in 0..n {
            for i in first_row..m.min(first_row + TILE) {
                out.values[i + m * j] = by_rows[n * i + j];
            }
        }
    }
}
