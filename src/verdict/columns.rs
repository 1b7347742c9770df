//! The Jacobian by differences that no change of variables spoils.
//!
//! Each difference takes its length from how F responds (Gill, Murray, Saunders and Wright, 1983).
//! Gram-Schmidt then makes the responses orthonormal. Where a column nearly repeats the others, what
//! is left of it is measured again, along the direction that leaves them out and with a longer step.
//! So columns that agree to nine digits are told apart as surely as any others.

use super::model::Direction;
use super::noise::STAIR_DEVIATION;
use super::site::{SIGNIFICANT, Site, Vector};
use crate::status::Interrupt;

/// The first step, relative to the variable's size: about the cube root of the rounding unit.
const FIRST_STEP: f64 = 1e-5;
/// A column is measured until its relative error is the first of these. Above the second it cannot
/// support a success, and above the third it is no column at all.
const GOOD: f64 = 1e-7;
pub(super) const READABLE: f64 = 1e-3;
const USABLE: f64 = 0.3;
/// One change of length is by a factor within this of 1, and is not worth making within the second.
const MOST_CHANGE: f64 = 1e4;
const LEAST_CHANGE: f64 = 3.0;
const MOST_TRIES: usize = 12;
/// At the best length a smooth function's truncation error is near its noise. At a kink it stays
/// above this many times that.
const KINKED: f64 = 30.0;
/// A slope has no effect if the bend overtakes it before F has changed by this share of its length.
const SHORT_RANGE: f64 = 1e-5;
/// The terms of a step along a weak direction may be this many times the terms of F itself. Noise
/// can justify that much. Mere rounding grows with the step, and justifies none.
const LONGEST_TERMS: f64 = 1e6;

/// F(x + t step) = F(x) + t slope + t² bend, less what the columns before it explain.
#[derive(Clone)]
pub(super) struct Column {
    pub direction: Direction,
    pub slope: Vector,
    pub bend: Vector,
    /// The error in the slope from noise, and from truncation, relative to its length.
    noise: f64,
    truncation: f64,
}

impl Column {
    pub fn error(&self) -> f64 {
        self.noise + self.truncation
    }

    pub fn is_usable(&self) -> bool {
        self.error() <= USABLE
    }

    pub fn is_readable(&self) -> bool {
        self.error() <= GOOD || self.error() <= READABLE && self.truncation <= KINKED * self.noise
    }

    /// True if F shows neither a slope nor a bend.
    pub fn is_flat(&self) -> bool {
        !self.is_usable() && self.truncation == 0.0
    }

    /// How far a function of the rows with these derivatives can fall along this parabola.
    pub fn fall(&self, weights: &Vector) -> f64 {
        if self.is_flat() {
            return 0.0;
        }
        let (slope, bend) = (weights.dot(&self.slope), weights.dot(&self.bend));
        if bend > 0.0 { slope * slope / (4.0 * bend) } else { f64::INFINITY }
    }

    fn normalise(&mut self) {
        let length = self.slope.norm();
        self.slope /= length;
        self.direction.step /= length;
    }
}

/// Columns whose slopes are orthonormal.
pub(super) struct Basis {
    /// Those that are not pinned come first.
    pub columns: Vec<Column>,
    /// The directions in which F has no usable slope, or bends before that slope has any effect.
    pub rest: Vec<Column>,
    /// The length of each variable's own column.
    pub lengths: Vec<f64>,
    /// For each row, the share of it that the columns leave unexplained.
    unexplained: Vector,
}

impl Basis {
    /// One column for each free variable, before any is made orthogonal.
    pub async fn measure_axes(site: &mut Site<'_>) -> Result<(Self, Vec<Column>), Interrupt> {
        let unexplained = Vector::from_element(site.values.len(), 1.0);
        let lengths = vec![0.0; site.n()];
        let mut basis = Self { columns: Vec::new(), rest: Vec::new(), lengths, unexplained };
        let mut axes = Vec::new();
        for variable in site.free() {
            for (j, sign) in
                site.free().filter(|&j| j >= variable).flat_map(|j| [(j, 1.0), (j, -1.0)])
            {
                if !site.announce(&site.axis(j, sign * FIRST_STEP * site.size(j))) {
                    break;
                }
            }
            let step = site.axis(variable, FIRST_STEP * site.size(variable));
            let direction = Direction { step, variable, is_pinned: false };
            axes.push(basis.measure(site, direction, None).await?);
        }
        for axis in axes.iter().filter(|axis| axis.is_usable()) {
            let j = axis.direction.variable;
            basis.lengths[j] = axis.slope.norm() / axis.direction.step[j].abs();
        }
        Ok((basis, axes))
    }

    /// Gram-Schmidt, with each column measured again if too little of it is left.
    pub async fn orthogonalise(
        &mut self,
        site: &mut Site<'_>,
        mut axes: Vec<Column>,
    ) -> Result<(), Interrupt> {
        axes.sort_by_key(|axis| axis.direction.is_pinned);
        for mut column in axes {
            if column.is_usable() {
                let before = column.error();
                let (noise, length) = (column.noise * column.slope.norm(), column.slope.norm());
                let inherited = self.project(&mut column);
                let left = column.slope.norm();
                (column.noise, column.truncation) =
                    ((noise + inherited) / left, column.truncation * length / left);
                if !(column.error() <= (LEAST_CHANGE * before).max(LEAST_CHANGE * GOOD)) {
                    let longest = self.longest_terms(site);
                    column = self.measure(site, column.direction, Some(longest)).await?;
                }
            }
            let range = column.slope.norm_squared() / column.bend.norm();
            if !column.is_usable()
                || column.truncation > 0.0 && range < SHORT_RANGE * site.values.norm()
            {
                self.rest.push(column);
                continue;
            }
            column.normalise();
            if !column.direction.is_pinned {
                self.unexplained
                    .zip_apply(&column.slope, |share, q| *share = (*share - q * q).max(0.0));
            }
            self.columns.push(column);
        }
        Ok(())
    }

    /// The columns that can move both ways.
    pub fn interior(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().take_while(|column| !column.direction.is_pinned)
    }

    /// How much the terms of F change along a step.
    fn terms(&self, step: &Vector) -> f64 {
        step.iter().zip(&self.lengths).map(|(d, length)| d.abs() * length).sum()
    }

    fn longest_terms(&self, site: &Site) -> f64 {
        let terms = self.terms(&site.x) + site.values.norm();
        (site.row_noise.norm() / f64::EPSILON).min(LONGEST_TERMS * terms).max(terms)
    }

    /// Takes the interior columns out of this one. Returns the error that it inherits from them.
    fn project(&self, column: &mut Column) -> f64 {
        let mut inherited = 0.0;
        // A second pass restores the orthogonality that cancellation has cost the first.
        for other in self.interior().chain(self.interior()) {
            let (share, bend) = (other.slope.dot(&column.slope), other.slope.dot(&column.bend));
            column.slope.axpy(-share, &other.slope, 1.0);
            column.bend.axpy(-bend, &other.slope, 1.0);
            column.direction.step.axpy(-share, &other.direction.step, 1.0);
            inherited += (share.abs() + bend.abs()) * other.error();
        }
        inherited
    }

    /// The best column that differences give along a direction, at whatever length suits it.
    /// `longest` limits the terms of a step that is not along an axis.
    async fn measure(
        &self,
        site: &mut Site<'_>,
        mut direction: Direction,
        longest: Option<f64>,
    ) -> Result<Column, Interrupt> {
        let zeros = Vector::zeros(site.values.len());
        let (slope, bend) = (zeros.clone(), zeros);
        let mut best = Column {
            direction: direction.clone(),
            slope,
            bend,
            noise: f64::INFINITY,
            truncation: f64::INFINITY,
        };
        // The lengths that have proved too short and too long, relative to the present one.
        let (mut short, mut long) = (0.0_f64, f64::INFINITY);
        for _ in 0..MOST_TRIES {
            let mut factor = 1.0 / MOST_CHANGE.sqrt();
            let mut is_polluted = false;
            if let Some(mut column) = difference(site, &direction).await? {
                let own = site.row_noise.component_mul(&self.unexplained.map(f64::sqrt)).norm()
                    + f64::EPSILON * self.terms(&column.direction.step);
                let inherited = self.project(&mut column);
                let (length, noise) = (column.slope.norm(), own + inherited + f64::MIN_POSITIVE);
                let bend = (column.bend.norm() - SIGNIFICANT * noise).max(0.0);
                column.noise = noise / length;
                column.truncation = if bend == 0.0 { 0.0 } else { (bend / length).powi(2) };
                // Errors of noise / s and truncation s² are least at this s.
                factor = if bend == 0.0 {
                    LEAST_CHANGE * column.noise / GOOD
                } else {
                    (column.noise.min(1.0) / (2.0 * column.truncation.min(MOST_CHANGE))).cbrt()
                };
                is_polluted = inherited > LEAST_CHANGE * own;
                direction.step.clone_from(&column.direction.step);
                let has_bent =
                    best.truncation > 0.0 && best.truncation.is_finite() && !column.is_usable();
                if column.error() < best.error() && column.is_usable()
                    || !best.is_usable() && !has_bent
                {
                    best = column;
                }
            }
            if best.error() <= GOOD {
                break;
            }
            if !is_polluted {
                *(if factor > 1.0 { &mut short } else { &mut long }) = 1.0;
            }
            let room = site.room(&direction.step).max(site.room(&-&direction.step));
            let (j, step) = (direction.variable, &direction.step);
            let limit = longest.map_or(site.farthest_unfelt(j) / step[j].abs(), |longest| {
                longest / self.terms(&direction.step)
            });
            factor = factor
                .clamp(1.0 / MOST_CHANGE, MOST_CHANGE)
                .min(limit)
                .min(room)
                .min(site.horizon(&direction.step));
            if !(short < factor && factor < long) {
                factor = if short > 0.0 && long.is_finite() { (short * long).sqrt() } else { 1.0 };
            }
            if !is_polluted && factor.max(1.0 / factor) < LEAST_CHANGE {
                break;
            }
            direction.step *= factor;
            (short, long) = (short / factor, long / factor);
        }
        Ok(best)
    }
}

impl Site<'_> {
    /// No row is more exact than the rounding of its terms, whatever six points have shown.
    pub(super) fn allow_for_rounding(&mut self, axes: &[Column]) {
        let (mut terms, weights) = (Vector::zeros(self.values.len()), self.weights(&self.values));
        for axis in axes.iter().filter(|axis| axis.is_usable()) {
            let j = axis.direction.variable;
            let slopes = (&axis.slope / axis.direction.step[j]).abs();
            terms.axpy(self.x[j].abs(), &slopes, 1.0);
            self.steepness[j] = slopes.component_mul(&weights).norm();
        }
        self.set_noise(self.row_noise.sup(&(STAIR_DEVIATION * f64::EPSILON / 2.0 * terms)));
    }
}

/// Central differences, or two points on one side where a bound or an undefined region is near.
async fn difference(
    site: &mut Site<'_>,
    direction: &Direction,
) -> Result<Option<Column>, Interrupt> {
    let mut direction = direction.clone();
    let (ahead, behind) = (site.room(&direction.step), site.room(&-&direction.step));
    if behind > ahead {
        direction.step.neg_mut();
    }
    direction.step *= ahead.max(behind).min(1.0);
    let has_room = ahead.min(behind) >= 1.0;
    let is_axis = direction.step.iter().filter(|&&d| d != 0.0).count() == 1;
    direction.is_pinned |= is_axis && !has_room;
    site.announce(&(if has_room { -1.0 } else { 0.5 } * &direction.step));
    let far = site.sample(direction.step.clone()).await?;
    let opposite = if has_room { site.sample(-&direction.step).await? } else { None };
    let (slope, bend) = match (far, opposite) {
        (None, None) => return Ok(None),
        (Some(far), Some(opposite)) => {
            let (rise, back) = (far.values - &site.values, opposite.values - &site.values);
            (0.5 * (&rise - &back), 0.5 * (rise + back))
        }
        (Some(far), None) | (None, Some(far)) => {
            let Some(near) = site.sample(0.5 * &far.step).await? else { return Ok(None) };
            let (rise, half) = (far.values - &site.values, near.values - &site.values);
            direction.step = far.step;
            (4.0 * &half - &rise, 2.0 * rise - 4.0 * half)
        }
    };
    let is_finite = slope.norm().is_finite() && bend.norm().is_finite();
    Ok(is_finite.then_some(Column { direction, slope, bend, noise: 0.0, truncation: 0.0 }))
}
