//! A convex model in the coordinates of a frame, minimised within the bounds on x.

use super::site::{Site, Vector};
use crate::numerics::matrix::Matrix;
use crate::numerics::saddle::{Accuracy, Saddle, Subproblem, Term};
use crate::status::Interrupt;

/// The slope of the exact penalty that holds a bound which is oblique to the frame. It is far above
/// the models' own slopes, which are near 1.
const PENALTY: f64 = 1e6;
/// The subproblem is solved to this fraction of its fall, and of the fall that matters.
const ACCURACY: f64 = 1e-2;

/// One direction of a frame: a basis of steps in which the function is well scaled.
#[derive(Clone)]
pub(super) struct Direction {
    pub step: Vector,
    /// The variable whose axis it was at first.
    pub variable: usize,
    /// True if that variable is at a bound. No other direction then moves it, and `step` leads inward.
    pub is_pinned: bool,
}

/// The step with these coordinates.
pub(super) fn combine<'a>(
    n: usize,
    frame: impl IntoIterator<Item = &'a Direction>,
    coordinates: &[f64],
) -> Vector {
    let mut step = Vector::zeros(n);
    frame.into_iter().zip(coordinates).for_each(|(it, &u)| step.axpy(u, &it.step, 1.0));
    step
}

/// The term that keeps a row, whose slopes have length 1 at most, from rising by more than `room`.
pub(super) fn limit(row: usize, room: f64) -> Term {
    Term::loss(row, -room, (0.0, PENALTY, 0.0))
}

/// Terms on rows whose slopes along the frame's direction k are `slope(row, k)`.
pub(super) struct Model<'a, Slope> {
    pub frame: &'a [Direction],
    pub rows: usize,
    pub slope: Slope,
    pub terms: Vec<Term>,
}

pub(super) struct Minimum {
    pub coordinates: Vector,
    /// The fall there, and a bound on the fall anywhere in the box.
    pub fall: f64,
    pub bound: f64,
    /// Each row's multiplier.
    pub multipliers: Vec<f64>,
}

impl<Slope: Fn(usize, usize) -> f64> Model<'_, Slope> {
    /// Minimises the model plus `damping` |u|² / 2, over |u_k| <= `radius`. A fall below
    /// `negligible` need not be found.
    pub fn minimise(
        mut self,
        site: &Site,
        saddle: &mut Saddle,
        (radius, damping): (f64, f64),
        negligible: f64,
    ) -> Result<Minimum, Interrupt> {
        let frame = self.frame;
        let (mut lower, mut upper) = (vec![-radius; frame.len()], vec![radius; frame.len()]);
        let mut oblique = Vec::new();
        for j in site.free() {
            let mut moving = (0..frame.len()).filter(|&k| frame[k].step[j] != 0.0);
            let (Some(k), is_alone) = (moving.next(), moving.next().is_none()) else { continue };
            let rate: f64 = frame.iter().map(|direction| direction.step[j].abs()).sum();
            for sign in [1.0, -1.0] {
                let room = site.clearance(j, sign) / rate;
                if is_alone && sign * frame[k].step[j] > 0.0 {
                    upper[k] = upper[k].min(room);
                } else if is_alone {
                    lower[k] = lower[k].max(-room);
                } else if room < radius {
                    let row = self.rows + oblique.len();
                    self.terms.push(limit(row, room));
                    oblique.push((j, sign / rate));
                }
            }
        }
        (0..frame.len()).filter(|&k| frame[k].is_pinned).for_each(|k| lower[k] = 0.0);
        let mut jacobian = Matrix::zeros(self.rows + oblique.len(), frame.len(), None);
        for (k, direction) in frame.iter().enumerate() {
            jacobian.update_column(k, |row, _, _| match row.checked_sub(self.rows) {
                None => (self.slope)(row, k),
                Some(bound) => oblique[bound].1 * direction.step[oblique[bound].0],
            });
        }
        let damping = vec![damping; frame.len()];
        let problem = Subproblem {
            jacobian: &jacobian,
            terms: &self.terms,
            curvature: None,
            damping: Some(&damping),
            lower: &lower,
            upper: &upper,
        };
        let accuracy =
            Accuracy { relative: ACCURACY * ACCURACY, absolute: ACCURACY * ACCURACY * negligible };
        let evaluator = &*site.evaluator;
        let fall =
            saddle.solve(&problem, accuracy, evaluator.threads(), || evaluator.checkpoint())?;
        Ok(Minimum {
            coordinates: Vector::from_column_slice(&saddle.step),
            fall: fall.reached,
            bound: fall.bound,
            multipliers: saddle.multipliers[..self.rows].to_vec(),
        })
    }
}
