//! The test for a function with kinks anywhere: do gradients sampled nearby surround zero?
//!
//! Gradients are sampled where f has risen by a small *level*. Their cuts make a convex model of f,
//! and the site is a minimum if that model cannot fall by more than a few levels (Goldstein, 1977).
//! Each sample is taken where the model promises a fall, so it is lower or else rules that out.
//!
//! Lengths are measured in a frame, each of whose directions raises f by one level. If the gradients
//! nearly share a direction that none of them feels, a narrow valley runs there, too gentle for the
//! model to see. The frame is then sheared along the valley, and stretched until f responds.

use nalgebra::DMatrix;

use super::Test;
use super::cuts::{Cut, Sampler};
use super::diagnosis::{Doubt, Finding, Remarks};
use super::line::{FALL, Obstacle, Reach};
use super::model::{Direction, Model, combine, limit};
use super::site::{SIGNIFICANT, Sample, Site, Vector};
use super::walls::Wall;
use crate::numerics::saddle::{Saddle, Term};
use crate::problem::Request;
use crate::status::Interrupt;

/// The first trial along an axis, relative to the variable's size.
const FIRST_STEP: f64 = 1e-6;
/// At a minimum the model falls by at most this many levels. The cuts of a bowl leave 2.
pub(super) const CERTIFIED: f64 = 3.0;
/// The model must hold to that within a box of this many units.
const RADIUS: f64 = 1e3;
/// A direction is weak if the cuts' slopes along it differ by less than this from a combination of
/// their slopes along the others.
const WEAK: f64 = 0.03;
/// A weak direction that stretches by less than this was merely not sampled.
const STRETCHED: f64 = 4.0;
/// Slopes by differences are off by up to this many times their step, which can hide a weak direction.
const DIFFERENCE_ERROR: f64 = 5.0;
/// A valley is narrow if its direction moves some variable this many times as far as its axis does.
const NARROW: f64 = 1e3;
/// A direction stretches until the rounding of its own terms is this share of the level.
const ROUNDING_SHARE: f64 = 3e-3;
/// The most samples, in units of the n + 1 that a hull needs, and the most in a row with no gradient.
const MOST_HULLS: usize = 12;
const MOST_FAILURES: usize = 3;
/// A subgradient is checked by a difference of this fraction of a sample's step, and is wrong if it
/// differs from both one-sided differences by this share of them.
const CHECK_STEP: f64 = 0.1;
const WRONG: f64 = 0.5;
/// A variable is inert if f stays level over this share of its size.
const INERT: f64 = 0.01;

/// Ends the examination early, by `?`.
enum Stop {
    Found(Finding),
    Interrupt(Interrupt),
}

impl From<Interrupt> for Stop {
    fn from(interrupt: Interrupt) -> Self {
        Self::Interrupt(interrupt)
    }
}

fn doubt(doubt: Doubt) -> Stop {
    Stop::Found(Finding::Doubt(doubt))
}

fn unit(n: usize, k: usize) -> Vector {
    Vector::from_fn(n, |j, _| f64::from(j == k))
}

pub(super) struct Hull<'s, 'a> {
    site: &'s mut Site<'a>,
    saddle: &'s mut Saddle,
    remarks: &'s mut Remarks,
    sampler: Sampler,
    is_exact: bool,
    frame: Vec<Direction>,
    /// For each direction, how often it may yet prove weak without stretching.
    tries_left: Vec<usize>,
    cuts: Vec<Cut>,
    walls: Vec<Wall>,
    /// An edge or a jump that f falls towards. It forbids a success, but not a search along it.
    obstacle: Option<Doubt>,
}

/// One side of a direction: how far f stays near the level, and the sample if it then rose.
struct Side {
    sign: f64,
    length: f64,
    end: Result<Sample, Obstacle>,
}

impl<'s, 'a> Hull<'s, 'a> {
    pub async fn examine(
        site: &'s mut Site<'a>,
        saddle: &'s mut Saddle,
        remarks: &'s mut Remarks,
        level: f64,
        uses_jacobian: bool,
    ) -> Result<Finding, Interrupt> {
        let is_exact = uses_jacobian || site.statement.has(Request::Subgradient);
        let sampler = Sampler::new(site, level, uses_jacobian);
        let (frame, tries_left, cuts, walls) = Default::default();
        let mut hull = Self {
            site,
            saddle,
            remarks,
            sampler,
            is_exact,
            frame,
            tries_left,
            cuts,
            walls,
            obstacle: None,
        };
        match hull.surround().await {
            Err(Stop::Interrupt(interrupt)) => Err(interrupt),
            Err(Stop::Found(Finding::Doubt(doubt))) => {
                Ok(Finding::Doubt(hull.obstacle.unwrap_or(doubt)))
            }
            Err(Stop::Found(finding)) => Ok(finding),
            Ok(test) => Ok(hull.obstacle.map_or(Finding::Minimum(test), Finding::Doubt)),
        }
    }

    async fn surround(&mut self) -> Result<Test, Stop> {
        self.calibrate_axes().await?;
        let (n, level) = (self.frame.len(), self.sampler.level);
        let measure = "the fall that the gradients sampled nearby allow";
        let mut test = Test { measure, value: 0.0, threshold: CERTIFIED * level };
        let mut failures = 0;
        for _ in 0..if n == 0 { 0 } else { MOST_HULLS * (n + 1) } {
            let (bound, aim) = self.lowest_of_model()?;
            test.value = bound * level;
            if bound > CERTIFIED {
                let has_cut = self.sample_towards(aim).await?;
                failures = if has_cut { 0 } else { failures + 1 };
                if failures == MOST_FAILURES {
                    return Err(doubt(Doubt::Unreadable));
                }
            } else if let Some((k, shares)) = self.weak_direction() {
                self.stretch(k, &shares).await?;
            } else {
                self.probe_curvature().await?;
                self.follow_valleys().await?;
                if !std::mem::take(&mut self.walls).is_empty()
                    && self.lowest_of_model()?.0 > CERTIFIED
                {
                    return Err(doubt(Doubt::Edge(None)));
                }
                return Ok(test);
            }
        }
        if n == 0 { Ok(test) } else { Err(doubt(Doubt::Promise(test))) }
    }

    /// Finds how far f stays level along a step, both ways, or only forwards from a bound.
    async fn sides(
        &mut self,
        step: &Vector,
        longest: f64,
        is_pinned: bool,
    ) -> Result<Vec<Side>, Stop> {
        let (mut sides, mut guess) = (Vec::new(), 1.0);
        for sign in [1.0, -1.0].into_iter().take(if is_pinned { 1 } else { 2 }) {
            self.site.announce(&-step);
            match self
                .site
                .reach(&(sign * guess * step), self.sampler.level, longest / guess, false)
                .await?
            {
                Reach::Fell => return Err(Stop::Found(Finding::Lower)),
                Reach::Level(t, obstacle) => {
                    sides.push(Side { sign, length: t * guess, end: Err(obstacle) })
                }
                Reach::Rose(t, sample) => {
                    guess *= t;
                    sides.push(Side { sign, length: guess, end: Ok(sample) });
                }
            }
        }
        Ok(sides)
    }

    /// The first frame: each axis, as long as it takes f to rise by a level on its gentler side.
    async fn calibrate_axes(&mut self) -> Result<(), Stop> {
        for variable in self.site.free() {
            let (size, first) = (self.site.size(variable), FIRST_STEP * self.site.size(variable));
            let longest = self.site.farthest_unfelt(variable) / first;
            let sides = self.sides(&self.site.axis(variable, first), longest, false).await?;
            let meets =
                |obstacle| sides.iter().any(|side| side.end.as_ref().err() == Some(&obstacle));
            let risen = || sides.iter().filter(|side| side.end.is_ok());
            for sample in sides.iter().filter_map(|side| side.end.as_ref().ok()) {
                self.check_subgradient(variable, sample).await?;
            }
            if meets(Obstacle::Horizon) {
                self.remarks.note_undetermined(variable);
            }
            if sides.iter().any(|side| side.length * first >= INERT * size) {
                self.remarks.inert.push(variable);
            }
            let Some(gentle) = risen().max_by(|a, b| a.length.total_cmp(&b.length)) else {
                // It may still matter together with another, as x does in x y.
                if sides.iter().all(|side| side.length * first >= size) {
                    self.frame.push(Direction {
                        step: self.site.axis(variable, size),
                        variable,
                        is_pinned: false,
                    });
                } else if meets(Obstacle::Undefined)
                    && sides.iter().all(|side| side.length * first < INERT * size)
                {
                    self.obstacle = Some(Doubt::Edge(Some(variable)));
                }
                self.remarks.jump = self.remarks.jump.or(meets(Obstacle::Jump).then_some(variable));
                continue;
            };
            let steep = risen().map(|side| side.length).fold(f64::INFINITY, f64::min);
            self.site.steepness[variable] =
                self.site.steepness[variable].max(self.sampler.level / (steep * first));
            let is_near = |side: &&Side| side.length < gentle.length;
            let blocked = sides.iter().filter(is_near).find_map(|side| side.end.as_ref().err());
            if blocked == Some(&Obstacle::Jump) {
                self.obstacle = Some(Doubt::Jump(variable));
            }
            let step = self.site.axis(variable, gentle.sign * gentle.length * first);
            self.frame.push(Direction {
                step,
                variable,
                is_pinned: blocked.is_some_and(|it| *it != Obstacle::Undefined),
            });
        }
        // The frame leaves out a variable that meets only jumps, so the test says nothing of it.
        if let Some(variable) = self.remarks.jump {
            self.obstacle = Some(Doubt::Jump(variable));
        }
        self.frame.sort_by_key(|direction| direction.is_pinned);
        self.tries_left = vec![MOST_FAILURES; self.frame.len()];
        Ok(())
    }

    /// At a sample along an axis, a true subgradient lies between the one-sided differences.
    async fn check_subgradient(&mut self, variable: usize, sample: &Sample) -> Result<(), Stop> {
        let Some(gradient) = &sample.subgradient else { return Ok(()) };
        let (step, given) = (sample.step[variable], gradient[variable]);
        // f has risen, so at the far end a convex or a smooth f rises about as fast or faster.
        if given * step >= WRONG * (sample.f - self.site.f) {
            return Ok(());
        }
        let mut slopes = [0.0; 2];
        for (slope, change) in slopes.iter_mut().zip([CHECK_STEP, -CHECK_STEP]) {
            let Some(other) = self.site.sample((1.0 + change) * &sample.step).await? else {
                return Ok(());
            };
            *slope = (other.f - sample.f) / (change * step);
        }
        let (seen, spread) = (0.5 * (slopes[0] + slopes[1]), (slopes[0] - slopes[1]).abs());
        let noise = SIGNIFICANT * self.site.noise / (CHECK_STEP * step).abs();
        if (given - seen).abs() > WRONG * seen.abs() + spread + noise {
            let given = if given == 0.0 { 0.0 } else { (given - seen).abs() };
            self.obstacle = None;
            return Err(doubt(Doubt::Derivative { variable, given, seen }));
        }
        Ok(())
    }

    fn slope_error(&self) -> f64 {
        if self.is_exact { 0.0 } else { self.sampler.step(self.site.noise) }
    }

    /// A bound on the model's fall, in levels, and a point where it has fallen enough to matter.
    fn lowest_of_model(&mut self) -> Result<(f64, Vector), Stop> {
        let (n, cuts, walls) = (self.frame.len(), &self.cuts, &self.walls);
        if cuts.is_empty() {
            return Ok((f64::INFINITY, self.site.scatter(n) / (n as f64).sqrt()));
        }
        let (mut radius, mut has_widened) = (RADIUS, false);
        loop {
            // The least error moves into the bound, since the model's fall is counted from its top.
            let least = cuts.iter().map(|cut| cut.error).fold(f64::INFINITY, f64::min);
            let pieces = cuts.iter().enumerate().map(|(i, cut)| Term::piece(i, -cut.error));
            let edges = (cuts.len()..).zip(walls).map(|(i, wall)| limit(i, wall.distance));
            let slope = |i: usize, k: usize| {
                cuts.get(i).map_or_else(|| walls[i - cuts.len()].normal[k], |cut| cut.slopes[k])
            };
            let (rows, terms) = (cuts.len() + walls.len(), pieces.chain(edges).collect());
            let model = Model { frame: &self.frame, rows, slope, terms };
            let damping = 1.0 / (n as f64 * radius * radius);
            let minimum = model.minimise(self.site, self.saddle, (radius, damping), 1.0)?;
            let (bound, fall) = (minimum.bound + least, minimum.fall);
            // Slopes must cancel, not merely be small, as they are inside a steep penalty's wall.
            let mean: f64 =
                cuts.iter().zip(&minimum.multipliers).map(|(cut, y)| y * cut.slopes.norm()).sum();
            if bound <= CERTIFIED
                && mean > 0.0
                && mean < WEAK
                && !std::mem::replace(&mut has_widened, true)
            {
                radius /= mean.max(1.0 / (RADIUS * RADIUS));
                continue;
            }
            let aim = if fall > 0.0 {
                (2.0 * FALL / fall).min(1.0) * minimum.coordinates
            } else {
                self.site.scatter(n) / (n as f64).sqrt()
            };
            return Ok((bound, aim));
        }
    }

    /// Adds a cut from the way to these coordinates. False if none could be had.
    async fn sample_towards(&mut self, mut aim: Vector) -> Result<bool, Stop> {
        for (u, direction) in aim.iter_mut().zip(&self.frame) {
            *u = if direction.is_pinned && self.cuts.is_empty() {
                u.abs()
            } else if direction.is_pinned {
                u.max(0.0)
            } else {
                *u
            };
        }
        self.walls.iter().for_each(|wall| wall.lean(&mut aim));
        let step = combine(self.site.n(), &self.frame, aim.as_slice());
        let (t, sample) = match self.site.reach(&step, self.sampler.level, 1.0, true).await? {
            Reach::Fell => return Err(Stop::Found(Finding::Lower)),
            Reach::Rose(t, sample) => (t, Some(sample)),
            Reach::Level(t, Obstacle::Undefined) => {
                let inside = (t - 1.0 / aim.norm()) * aim;
                let is_affordable = self.walls.len() <= self.frame.len();
                let wall = if is_affordable {
                    Wall::locate(self.site, &self.frame, &inside).await?
                } else {
                    None
                };
                self.walls.push(wall.ok_or(doubt(Doubt::Edge(None)))?);
                return Ok(true);
            }
            // Just beyond a wall too steep to find the level on, the gradient is still a cut.
            Reach::Level(t, _) => ((1.0 + WEAK) * t, None),
        };
        let sample = if sample.is_some() { sample } else { self.site.sample(t * &step).await? };
        let Some(sample) = sample else { return Ok(false) };
        let cut = self.sampler.cut(self.site, &self.frame, sample, t * aim).await?;
        Ok(cut.map(|cut| self.cuts.push(cut)).is_some())
    }

    /// A direction that is weak and not settled, with the combination of it and the strong ones in
    /// which the cuts have least slope. This is pivoted Gram-Schmidt on the columns of their slopes.
    fn weak_direction(&self) -> Option<(usize, Vector)> {
        let (n, count) = (self.frame.len(), self.cuts.len());
        // A steep cut counts no more than one that rises by a level.
        let weights: Vec<_> =
            self.cuts.iter().map(|cut| 1.0 / cut.slopes.norm().max(1.0)).collect();
        let error = DIFFERENCE_ERROR * self.slope_error() * (count as f64).sqrt();
        let weak = error.clamp(WEAK, 1.0 / STRETCHED);
        let column = |k: usize| Vector::from_fn(count, |i, _| weights[i] * self.cuts[i].slopes[k]);
        let mut rest: Vec<_> = (0..n).map(|k| (k, column(k), unit(n, k))).collect();
        loop {
            let candidates = (0..rest.len()).filter(|&i| !self.frame[rest[i].0].is_pinned);
            let pivot = candidates.max_by(|&a, &b| rest[a].1.norm().total_cmp(&rest[b].1.norm()));
            let Some(pivot) = pivot.filter(|&i| rest[i].1.norm() >= weak) else { break };
            let (_, strong, its_combination) = rest.remove(pivot);
            for (_, column, combination) in &mut rest {
                let share = strong.dot(column) / strong.norm_squared();
                column.axpy(-share, &strong, 1.0);
                combination.axpy(-share, &its_combination, 1.0);
            }
        }
        rest.retain(|(k, column, _)| column.norm() < weak && self.tries_left[*k] > 0);
        rest.into_iter().next().map(|(k, _, combination)| (k, combination))
    }

    /// Replaces direction k by this combination of the frame, as long as f allows.
    async fn stretch(&mut self, k: usize, combination: &Vector) -> Result<(), Stop> {
        let step = combine(self.site.n(), &self.frame, combination.as_slice());
        let rounding = self.site.noise_at(&step) - self.site.noise;
        let longest = (ROUNDING_SHARE * self.sampler.level).max(self.site.noise) / rounding;
        let tries_left = std::mem::take(&mut self.tries_left[k]);
        if self.is_exact
            && self.cuts.iter().all(|cut| cut.is_blind_to(&step))
            && !self.is_felt(&step).await?
        {
            self.remarks.note_flat(&step, &self.site.steepness);
            return Ok(());
        }
        let sides = self.sides(&step, longest, self.frame[k].is_pinned).await?;
        if sides.iter().any(|side| matches!(side.end, Err(Obstacle::Horizon))) {
            self.remarks.note_flat(&step, &self.site.steepness);
        }
        let risen =
            sides.into_iter().filter_map(|side| Some((side.sign * side.length, side.end.ok()?)));
        let gentle = risen.max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let factor = gentle.as_ref().map_or(1.0, |(factor, _)| *factor);
        self.frame[k].step = factor * step;
        let has_stretched = factor.abs() >= STRETCHED;
        if gentle.is_some() {
            self.tries_left[k] = tries_left - usize::from(!has_stretched);
        }
        for i in 0..self.cuts.len() {
            let cut = &self.cuts[i];
            let derived = factor * cut.slopes.dot(combination);
            let measured = if !has_stretched {
                None
            } else {
                self.sampler.slope(self.site, cut, &self.frame[k].step).await?
            };
            let cut = &mut self.cuts[i];
            cut.slopes[k] = measured.unwrap_or(derived);
            let along = cut.coordinates[k];
            cut.coordinates.axpy(-along, combination, 1.0);
            cut.coordinates[k] = along / factor;
        }
        for Wall { normal, distance } in &mut self.walls {
            normal[k] = factor * normal.dot(combination);
            *distance /= normal.normalize_mut();
        }
        if let Some((_, sample)) = gentle {
            let coordinates = unit(self.frame.len(), k);
            self.cuts.extend(self.sampler.cut(self.site, &self.frame, sample, coordinates).await?);
        }
        Ok(())
    }

    /// True if f changes, either way, where a step has moved some variable by its whole size. To go
    /// further along an exact null direction would find only rounding, and leave the best point there.
    async fn is_felt(&mut self, step: &Vector) -> Result<bool, Stop> {
        let sizes = (0..step.len()).map(|j| self.site.size(j) / step[j].abs());
        // The size of a variable that lies near zero can be far below the step itself.
        let longest = sizes.fold(f64::MAX, f64::min).max(STRETCHED);
        let sides = self.sides(step, longest, false).await?;
        Ok(sides.iter().any(|side| side.end.is_ok()))
    }

    /// A steep valley that curves leaves any straight line before f has fallen by a level. So this
    /// steps far along each direction that has stretched much, and then back down to the floor.
    async fn follow_valleys(&mut self) -> Result<(), Stop> {
        let interior = || self.frame.iter().filter(|direction| !direction.is_pinned);
        let stretch = |it: &Direction| self.site.steepness.dot(&it.step.abs()) / self.sampler.level;
        let mut valleys: Vec<_> =
            interior().filter(|it| stretch(it) > NARROW).map(|it| it.step.clone()).collect();
        let Some(across) = interior().find(|it| stretch(it) <= NARROW).cloned() else {
            return Ok(());
        };
        if !valleys.is_empty() && self.site.gain() > SIGNIFICANT * self.site.noise {
            // A gain too small to count still shows which way the valley falls.
            valleys.insert(0, self.site.step_to_best());
        }
        for (along, sign) in valleys.iter().flat_map(|along| [(along, 1.0), (along, -1.0)]) {
            if self.site.follow_valley(&(sign * along), &across.step, self.sampler.level).await? {
                return Err(Stop::Found(Finding::Lower));
            }
        }
        Ok(())
    }

    /// At a saddle the gradients surround zero too. They then fit a Hessian with a negative
    /// eigenvalue, and f falls along its eigenvector.
    async fn probe_curvature(&mut self) -> Result<(), Stop> {
        let n = self.frame.iter().take_while(|direction| !direction.is_pinned).count();
        let count = self.cuts.len();
        let steps = DMatrix::from_fn(count, n, |i, k| self.cuts[i].coordinates[k]);
        let slopes = DMatrix::from_fn(count, n, |i, k| self.cuts[i].slopes[k]);
        let ridge = DMatrix::identity(n, n) * WEAK * WEAK;
        let Some(factor) = (steps.tr_mul(&steps) + ridge).cholesky().filter(|_| n > 1) else {
            return Ok(());
        };
        let hessian = factor.solve(&steps.tr_mul(&slopes));
        let symmetric = &hessian + hessian.transpose();
        let is_finite = symmetric.norm().is_finite();
        let Some(eigen) =
            is_finite.then(|| symmetric.try_symmetric_eigen(WEAK * WEAK, 30 * n)).flatten()
        else {
            return Ok(());
        };
        let (k, least) = eigen.eigenvalues.argmin();
        if least < 0.0 {
            let step = combine(self.site.n(), &self.frame, eigen.eigenvectors.column(k).as_slice());
            self.sides(&step, RADIUS, false).await?;
        }
        Ok(())
    }
}
