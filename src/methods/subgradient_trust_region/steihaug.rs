//! Steihaug's truncated conjugate gradients, for the subproblem (2.3).

use crate::evaluator::Evaluator;
use crate::numerics::quasi_newton::BfgsHessian;
use crate::numerics::vector::{axpy, dot, norm, scale, zip_into};
use crate::status::Interrupt;

pub(super) struct Steihaug {
    residual: Vec<f64>,
    direction: Vec<f64>,
    product: Vec<f64>,
}

/// What is known of a solution `p`.
pub(super) struct Solution {
    pub on_boundary: bool,
    /// `v'p + p'Bp / 2`
    pub model_change: f64,
}

impl Steihaug {
    pub const VECTORS: f64 = 3.0;

    pub fn new(n: usize) -> Self {
        Self { residual: vec![0.0; n], direction: vec![0.0; n], product: vec![0.0; n] }
    }

    /// Nearly minimises `v'p + p'Bp / 2` over `|p| <= radius`.
    pub fn solve(
        &mut self,
        evaluator: &Evaluator,
        hessian: &BfgsHessian,
        (v, radius): (&[f64], f64),
        p: &mut [f64],
    ) -> Result<Solution, Interrupt> {
        let Self { residual: r, direction: d, product } = self;
        p.fill(0.0);
        r.copy_from_slice(v);
        zip_into(d, v, v, |v, _| -v);
        // The forcing term of Nocedal and Wright (1999).
        let enough = norm(v) * norm(v).sqrt().min(0.5);
        let mut on_boundary = false;
        for _ in 0..v.len() {
            evaluator.checkpoint()?;
            hessian.times(d, product);
            let (r_squared, room) = (dot(r, r), to_boundary(p, d, radius));
            let inside = r_squared / dot(d, product);
            on_boundary = !(inside > 0.0 && inside < room);
            let t = if on_boundary { room } else { inside };
            axpy(t, d, p);
            axpy(t, product, r);
            if on_boundary || norm(r) <= enough {
                break;
            }
            scale(dot(r, r) / r_squared, d);
            axpy(-1.0, r, d);
        }
        Ok(Solution { on_boundary, model_change: 0.5 * (dot(v, p) + dot(r, p)) })
    }
}

/// The `t >= 0` with `|p + t d| = radius`.
fn to_boundary(p: &[f64], d: &[f64], radius: f64) -> f64 {
    let length = norm(d);
    let along = dot(p, d) / length;
    ((along * along + (radius * radius - dot(p, p)).max(0.0)).sqrt() - along) / length
}
