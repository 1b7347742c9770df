//! The test for smooth rows: how far can the objective of the whole linear model F + J d fall?
//!
//! The model is taken in a frame where J has orthonormal columns, so the answer does not depend on
//! the variables' units or offsets. Whatever it promises is sought at many lengths.

use super::columns::{Basis, Column, READABLE};
use super::diagnosis::{Doubt, Finding, Remarks};
use super::model::{Direction, Model, combine};
use super::site::{SIGNIFICANT, Sample, Site, Vector};
use super::{Standard, Test};
use crate::numerics::saddle::Saddle;
use crate::problem::Request;
use crate::status::Interrupt;

/// A sum or a maximum of magnitudes is least within this many |F| of the present rows.
const WHOLE_RADIUS: f64 = 2.0;
/// Where F vanishes, rows are measured in this many times the fall that is material.
const LEAST_SIZE: f64 = 1e6;
/// Each radius of the search is this fraction of the last step.
const SHRINK: f64 = 0.1;
const MOST_RADII: usize = 16;
/// A step has delivered if it gains this share of its promise.
const DELIVERED: f64 = 0.1;
/// A gain is a sliver below this share of what the whole model promises.
const SLIVER: f64 = 0.01;
/// The model holds at a radius if it misses the change in F by less than this share. A claim may
/// rest on that radius alone if it is at least the second, in |F|.
const FAITHFUL: f64 = 0.1;
const TELLING_RADIUS: f64 = 1e-2;
/// Corrections go on while each leaves this share of the last one's misfit, up to a number.
const CONTRACTION: f64 = 0.7;
const MOST_CORRECTIONS: usize = 20;
/// The caller's Jacobian is wrong if a column is off by this share.
const WRONG: f64 = 0.3;
/// A variable is not determined if it is this many times looser than its own column would make it,
/// and can move by its whole size while F changes by the second share.
pub(super) const COLLINEAR: f64 = 1e5;
const UNFELT: f64 = 0.03;

pub(super) struct Rows<'s, 'a> {
    pub site: &'s mut Site<'a>,
    pub saddle: &'s mut Saddle,
    pub remarks: &'s mut Remarks,
    pub standard: Standard,
}

impl Rows<'_, '_> {
    /// With `checks_jacobian`, the caller's Jacobian is first compared with the differences.
    /// Also says whether the rows bend enough for a stationary point to be a saddle.
    pub async fn examine(
        &mut self,
        checks_jacobian: bool,
        is_symmetric: bool,
    ) -> Result<(Finding, bool), Interrupt> {
        let (mut basis, axes) = Basis::measure_axes(self.site).await?;
        if checks_jacobian && let Some(doubt) = self.compare_jacobian(&axes).await? {
            return Ok((Finding::Doubt(doubt), false));
        }
        self.site.allow_for_rounding(&axes);
        let is_smooth = axes.iter().all(|axis| axis.is_readable() || axis.is_flat());
        let is_blind = axes.iter().any(Column::is_flat);
        if is_smooth
            && !is_blind
            && let Some(test) = self.site.test_curvature(&axes, self.saddle, self.standard).await?
        {
            return Ok((Finding::Minimum(test), false));
        }
        basis.orthogonalise(self.site, axes).await?;
        let least_size = if self.site.objective().is_nonnegative() {
            0.0
        } else {
            LEAST_SIZE * self.standard.material
        };
        let size = self.site.values.norm().max(least_size);
        self.remark(&basis, size);
        let finding = self.search(&basis, size).await?;
        // Each bend is known along its own direction, and a valley may run between two of them.
        let bends = basis.rest.iter().filter(|column| !column.is_flat()).count();
        let is_readable =
            is_smooth && bends <= 1 && basis.columns.iter().all(|it| it.error() <= READABLE);
        match finding {
            Finding::Minimum(_) if !is_readable => Ok((Finding::Doubt(Doubt::Unreadable), false)),
            Finding::Minimum(_) if is_symmetric || is_blind => {
                Ok((finding, self.is_curved(&basis, size).await?))
            }
            _ => Ok((finding, false)),
        }
    }

    async fn compare_jacobian(&mut self, axes: &[Column]) -> Result<Option<Doubt>, Interrupt> {
        let site = &mut *self.site;
        if !site.statement.has(Request::Jacobian) {
            return Ok(None);
        }
        let mut jacobian = site.statement.new_jacobian();
        if !site.jacobian(&Vector::zeros(site.n()), &mut jacobian).await? {
            return Ok(None);
        }
        for axis in axes.iter().filter(|axis| axis.is_usable() && axis.is_readable()) {
            let variable = axis.direction.variable;
            let mut difference = &axis.slope / axis.direction.step[variable];
            let seen = difference.norm();
            jacobian.for_each_in_column(variable, |i, entry| difference[i] -= entry);
            if difference.norm() > WRONG * seen {
                let is_zero = jacobian.column(variable).iter().all(|&entry| entry == 0.0);
                let given = if is_zero { 0.0 } else { difference.norm() };
                return Ok(Some(Doubt::Derivative { variable, given, seen }));
            }
        }
        Ok(None)
    }

    fn remark(&mut self, basis: &Basis, size: f64) {
        let lengths = Vector::from_column_slice(&basis.lengths);
        for column in basis.rest.iter().filter(|column| column.is_flat()) {
            self.remarks.note_flat(&column.direction.step, &lengths);
        }
        for j in self.site.free() {
            let spread =
                basis.interior().map(|column| column.direction.step[j]).fold(0.0, f64::hypot);
            let own_size = self.site.x[j].abs();
            let is_loose = spread * lengths[j] > COLLINEAR && UNFELT * size * spread > own_size;
            // Along a valley without end, large terms cancel, and could as well be twice as large.
            let is_running_away = lengths[j] * own_size * UNFELT.powi(2) > size
                && basis.rest.iter().any(|column| {
                    let t = own_size / column.direction.step[j].abs();
                    t * (column.slope.norm() + t * column.bend.norm()) < UNFELT * size
                });
            if is_loose || is_running_away {
                self.remarks.note_undetermined(j);
            }
            if lengths[j] * own_size < size / COLLINEAR {
                self.remarks.inert.push(j);
            }
        }
    }

    /// Seeks the model's fall in ever smaller boxes.
    async fn search(&mut self, basis: &Basis, size: f64) -> Result<Finding, Interrupt> {
        let material = self.standard.material.max(SIGNIFICANT * self.site.noise);
        let threshold = self.standard.allowed_promise().max(material);
        let measure = "the fall that a linear model of F promises";
        let mut test = Test { measure, value: 0.0, threshold };
        let frame: Vec<_> = basis
            .columns
            .iter()
            .map(|column| Direction {
                step: size * &column.direction.step,
                ..column.direction.clone()
            })
            .collect();
        let (mut radius, mut is_faithful) = (WHOLE_RADIUS, false);
        let (mut weights, mut whole_promise) = (self.site.weights(&self.site.values), 0.0);
        for attempt in 0..if frame.is_empty() { 0 } else { MOST_RADII } {
            let terms = self.site.objective().terms(self.site.values.as_slice());
            let slope = |i: usize, k: usize| size * basis.columns[k].slope[i];
            let model = Model { frame: &frame, rows: self.site.values.len(), slope, terms };
            let minimum = model.minimise(self.site, self.saddle, (radius, 0.0), material)?;
            if attempt == 0 || !is_faithful && radius >= TELLING_RADIUS {
                test.value = minimum.bound;
            }
            if attempt == 0 {
                (weights, whole_promise) =
                    (Vector::from_column_slice(&minimum.multipliers), minimum.fall);
            }
            if !(minimum.fall > material) {
                break;
            }
            let mut aim = self.site.values.clone();
            basis
                .columns
                .iter()
                .zip(&minimum.coordinates)
                .for_each(|(column, u)| aim.axpy(size * u, &column.slope, 1.0));
            let step = combine(self.site.n(), &frame, minimum.coordinates.as_slice());
            let noise = SIGNIFICANT * self.site.noise_at(&step);
            if let Some(sample) = self.site.sample(step).await? {
                is_faithful |=
                    (&sample.values - &aim).norm() <= FAITHFUL * (&aim - &self.site.values).norm();
                self.correct(basis, sample, &aim, minimum.fall).await?;
            }
            if self.site.gain() > material.max(noise).max(DELIVERED * minimum.fall) {
                break;
            }
            radius = SHRINK * minimum.coordinates.amax();
        }
        test.value += basis.rest.iter().map(|column| column.fall(&weights)).sum::<f64>();
        // A sliver of the promise is what a kink lets through, and is no reason to trust the model.
        Ok(if self.site.gain() > material.max(self.standard.polish.min(SLIVER * whole_promise)) {
            Finding::Lower
        } else if !(test.value <= threshold) {
            Finding::Doubt(Doubt::Promise(test))
        } else if material > self.standard.coarsest {
            Finding::Doubt(Doubt::Noise)
        } else {
            Finding::Minimum(test)
        })
    }

    /// Pulls the rows back towards the model's `aim`, by chord steps. That follows a curved valley.
    async fn correct(
        &mut self,
        basis: &Basis,
        mut sample: Sample,
        aim: &Vector,
        promise: f64,
    ) -> Result<(), Interrupt> {
        let (mut last, enough) = (f64::INFINITY, self.site.f - 0.5 * promise);
        for _ in 0..MOST_CORRECTIONS {
            let (misfit, mut length) = (aim - &sample.values, 0.0_f64);
            let (mut step, mut expected) = (sample.step, sample.values);
            for column in basis.interior() {
                let share = column.slope.dot(&misfit);
                step.axpy(share, &column.direction.step, 1.0);
                expected.axpy(share, &column.slope, 1.0);
                length = length.hypot(share);
            }
            let is_hopeful = self.site.objective().exact(expected.as_slice())
                < self.site.f - DELIVERED * promise;
            if sample.f < enough || !(is_hopeful && length < CONTRACTION * last) {
                break;
            }
            let Some(next) = self.site.sample(step).await? else { break };
            (sample, last) = (next, length);
        }
        Ok(())
    }

    /// True if, along a random direction, F times its bend rivals the square of its slope. Only
    /// then can the Hessian of the objective differ in sign from J'J.
    async fn is_curved(&mut self, basis: &Basis, size: f64) -> Result<bool, Interrupt> {
        if !basis.rest.is_empty() {
            return Ok(true);
        }
        let coordinates = TELLING_RADIUS * size * self.site.scatter(basis.interior().count());
        let mut aim = self.site.values.clone();
        basis.interior().zip(&coordinates).for_each(|(column, &u)| aim.axpy(u, &column.slope, 1.0));
        let frame = basis.interior().map(|column| &column.direction);
        let step = combine(self.site.n(), frame, coordinates.as_slice());
        let sample = self.site.sample(step).await?;
        Ok(sample
            .is_none_or(|it| (it.values - aim).norm() > FAITHFUL * TELLING_RADIUS.powi(2) * size))
    }
}
