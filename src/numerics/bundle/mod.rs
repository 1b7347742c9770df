//! A bundle of cuts `f(x + s) >= f(x) - error + g's` around a centre `x`.
//!
//! Each cut also has a bound on the distance from `x` to the point that it came from. A convex
//! function never has a negative error. Where one is seen, it measures a concavity, which then
//! makes distant cuts count for less. With bounds, an aggregate includes their multipliers, and so
//! is a cut only within them.

mod euclidean;
mod gram;
mod simplex_qp;
mod step_bounds;
#[cfg(test)]
pub(crate) mod tests;

use euclidean::Euclidean;
pub(crate) use gram::Gram;
use simplex_qp::SimplexQp;
use step_bounds::Clipping;
pub(crate) use step_bounds::{ActiveSet, StepBounds};

use super::columns::Columns;
use super::vector::dot;

/// The measured concavity fades by this factor at each solve, so that one sharp bend is forgotten.
const CONCAVITY_FADE: f64 = 0.99;

/// Where a cut stands in relation to the centre.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offset {
    /// How far the cut lies below f at the centre.
    pub error: f64,
    pub distance: f64,
}

/// Cut `kept` moved the fraction `share` of the way to cut `freed`, whose slot is now free.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub kept: usize,
    pub freed: usize,
    pub share: f64,
}

impl Merge {
    /// Follows the merge in a list that is linear in the cuts.
    pub(crate) fn apply(self, list: &mut [f64]) {
        list[self.kept] = self.mix(list[self.kept], list[self.freed]);
    }

    fn mix(self, kept: f64, freed: f64) -> f64 {
        (1.0 - self.share) * kept + self.share * freed
    }
}

/// Where a new cut went, for a metric that keeps its own image of the bundle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub slot: usize,
    pub merge: Option<Merge>,
}

pub(crate) struct Bundle {
    capacity: usize,
    cuts: Columns,
    euclidean: Euclidean,
    bounds: StepBounds,
    offsets: Vec<Offset>,
    weights: Vec<f64>,
    /// The number of the last solve that gave each cut a weight.
    last_used: Vec<u64>,
    solves: u64,
    concavity: f64,
    qp: SimplexQp,
    work: [Vec<f64>; 2],
}

impl Bundle {
    /// `capacity` is at least 2.
    pub(crate) fn new(n: usize, capacity: usize) -> Self {
        Self {
            capacity,
            cuts: Columns::zeros(n, capacity),
            euclidean: Euclidean::new(capacity),
            bounds: StepBounds::default(),
            offsets: Vec::with_capacity(capacity),
            weights: Vec::with_capacity(capacity),
            last_used: Vec::with_capacity(capacity),
            solves: 0,
            concavity: 0.0,
            qp: SimplexQp::new(capacity),
            work: [vec![0.0; capacity], vec![0.0; capacity]],
        }
    }

    /// The number of floats that `new` allocates.
    pub(crate) fn floats(n: f64, capacity: f64) -> f64 {
        capacity * (n + 2.0 * capacity + 10.0)
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn cuts(&self) -> &Columns {
        &self.cuts
    }

    /// The Euclidean inner products of the cuts, if there are no bounds.
    pub(crate) fn gram(&self) -> &Gram {
        debug_assert!(!self.euclidean.is_suspended);
        &self.euclidean.gram
    }

    /// Saves the work on those, until the next restart or Euclidean solve.
    pub(crate) fn suspend_gram(&mut self) {
        self.euclidean.is_suspended = true;
    }

    pub(crate) fn bounds(&self) -> &StepBounds {
        &self.bounds
    }

    /// Sets the least and the greatest step from the centre, for each variable or for none. To
    /// change between those two cases, call `restart` next.
    pub(crate) fn set_bounds(&mut self, limits: impl ExactSizeIterator<Item = (f64, f64)>) {
        self.bounds.set(limits);
    }

    pub(crate) fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Forgets what was measured of the function. Call `restart` next.
    pub(crate) fn reset(&mut self) {
        self.concavity = 0.0;
    }

    /// Forgets every cut but the centre's own, and keeps the measured concavity.
    pub(crate) fn restart(&mut self, g: &[f64]) -> Placement {
        self.offsets.clear();
        self.weights.clear();
        self.last_used.clear();
        self.euclidean.reset(self.bounds.v.len());
        let placement = self.add(g, Offset::default());
        self.weights[0] = 1.0;
        placement
    }

    /// Adds a cut from a trial point. The centre stays.
    pub(crate) fn add(&mut self, g: &[f64], offset: Offset) -> Placement {
        let placement = self.store(g, offset);
        if !self.euclidean.is_suspended {
            let products = &mut self.work[0][..self.weights.len()];
            self.cuts.products(self.euclidean.free_part(g), products);
            self.euclidean.set_products(placement.slot, products);
        }
        placement
    }

    /// Moves the centre by `step`, of the given `length`. There f differs by `change`, and has the
    /// subgradient `g`.
    pub(crate) fn advance(
        &mut self,
        step: &[f64],
        length: f64,
        change: f64,
        g: &[f64],
    ) -> Placement {
        let placement = self.store(g, Offset::default());
        let size = self.len();
        let [products, slopes] = self.work.each_mut().map(|work| &mut work[..size]);
        if self.euclidean.is_suspended {
            self.cuts.products_with_each([step], [&mut *slopes]);
        } else {
            let g = self.euclidean.free_part(g);
            self.cuts.products_with_each([g, step], [&mut *products, &mut *slopes]);
            self.euclidean.set_products(placement.slot, products);
        }
        for (offset, slope) in self.offsets.iter_mut().zip(slopes) {
            offset.error += change - *slope;
            offset.distance += length;
        }
        self.offsets[placement.slot] = Offset::default();
        placement
    }

    /// Takes a free slot, else the one unused for longest, else merges the two lightest cuts.
    fn store(&mut self, g: &[f64], offset: Offset) -> Placement {
        let idle =
            (0..self.len()).filter(|&j| self.weights[j] == 0.0).min_by_key(|&j| self.last_used[j]);
        let (slot, merge) = if self.len() < self.capacity {
            self.offsets.push(offset);
            self.weights.push(0.0);
            self.last_used.push(0);
            (self.len() - 1, None)
        } else if let Some(slot) = idle {
            (slot, None)
        } else {
            let merge = self.merge_lightest();
            (merge.freed, Some(merge))
        };
        self.cuts.column_mut(slot).copy_from_slice(g);
        self.offsets[slot] = offset;
        self.last_used[slot] = self.solves + 1;
        Placement { slot, merge }
    }

    /// Merges two cuts, unless `count` more can be added without that.
    pub(crate) fn make_room(&mut self, count: usize) -> Option<Merge> {
        let used = self.weights.iter().filter(|&&weight| weight > 0.0).count();
        (used > 1 && used + count > self.capacity).then(|| self.merge_lightest())
    }

    /// Frees a slot and leaves the aggregate cut as it was.
    fn merge_lightest(&mut self) -> Merge {
        let lightest_but = |skip: Option<usize>| {
            (0..self.len())
                .filter(|&j| Some(j) != skip && self.weights[j] != 0.0)
                .min_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b]))
                .expect("two cuts have weights")
        };
        let freed = lightest_but(None);
        let kept = lightest_but(Some(freed));
        let total = self.weights[kept] + self.weights[freed];
        let merge = Merge { kept, freed, share: self.weights[freed] / total };
        self.cuts.blend(kept, freed, merge.share);
        self.euclidean.merge(merge);
        let (a, b) = (self.offsets[kept], self.offsets[freed]);
        self.offsets[kept] = Offset {
            error: merge.mix(a.error.abs(), b.error.abs()),
            distance: merge.mix(a.distance, b.distance),
        };
        (self.weights[kept], self.weights[freed]) = (total, 0.0);
        merge
    }

    /// What a cut costs in the model: its error, or more if f is concave and the cut is distant.
    pub(crate) fn locality(&self, offset: Offset) -> f64 {
        offset.error.abs().max(self.concavity * offset.distance * offset.distance)
    }

    /// Sets the weights that minimise `scale |v|² / 2 + error` over aggregates `(v, error)` of the
    /// cuts and the bounds, and returns that error. The step `-scale v` is then within the bounds.
    /// Errors above `-noise` are put down to rounding, not to concavity.
    pub(crate) fn solve(&mut self, scale: f64, noise: f64) -> f64 {
        self.set_costs(None, scale, noise);
        self.solve_euclidean(Clipping::Step { scale, from_anchor: None })
    }

    /// `solve` for a proximal term centred at `centre - from_anchor`.
    pub(crate) fn solve_anchored(&mut self, from_anchor: &[f64], scale: f64, noise: f64) -> f64 {
        self.set_costs(Some(from_anchor), scale, noise);
        self.solve_euclidean(Clipping::Step { scale, from_anchor: Some(from_anchor) })
    }

    /// Sets the weights of the shortest vector in the hull of the cuts, plus the normal cone of the
    /// bounds within `radius`, and returns its error.
    pub(crate) fn solve_shortest(&mut self, radius: f64) -> f64 {
        self.set_costs(None, f64::INFINITY, f64::INFINITY);
        self.solve_euclidean(Clipping::Cone { radius })
    }

    /// `solve` for `v'Hv`, given the Gram matrix under `H`. There must be no bounds.
    pub(crate) fn solve_in_metric(&mut self, gram: &Gram, scale: f64, noise: f64) -> f64 {
        debug_assert!(self.bounds.is_empty());
        self.set_costs(None, scale, noise);
        self.qp.solve(gram, &self.work[0][..self.weights.len()], &mut self.weights);
        self.note_weights()
    }

    /// The same with bounds, of which only those on the metric's separable variables count.
    pub(crate) fn solve_bounded(
        &mut self,
        metric: &mut impl ActiveSet,
        scale: f64,
        noise: f64,
    ) -> f64 {
        self.set_costs(None, scale, noise);
        let Self { bounds, cuts, work, qp, weights, .. } = self;
        let clipping = Clipping::Step { scale, from_anchor: None };
        bounds.solve(metric, clipping, (cuts, &work[0][..weights.len()]), qp, weights)
            + self.note_weights()
    }

    fn solve_euclidean(&mut self, clipping: Clipping) -> f64 {
        let Self { euclidean, bounds, cuts, work, qp, weights, .. } = self;
        let costs = &work[0][..weights.len()];
        euclidean.resume(cuts, weights.len());
        if bounds.is_empty() {
            qp.solve(&euclidean.gram, costs, weights);
            return self.note_weights();
        }
        bounds.solve(euclidean, clipping, (cuts, costs), qp, weights) + self.note_weights()
    }

    /// Leaves each cut's cost in `work[0]`, and its locality in `work[1]`.
    fn set_costs(&mut self, from_anchor: Option<&[f64]>, scale: f64, noise: f64) {
        let size = self.len();
        match from_anchor {
            Some(offset) => self.cuts.products(offset, &mut self.work[0][..size]),
            None => self.work[0].fill(0.0),
        }
        self.solves += 1;
        self.concavity = self
            .offsets
            .iter()
            .map(|offset| (-offset.error - noise) / (offset.distance * offset.distance))
            .filter(|seen| seen.is_finite())
            .fold(CONCAVITY_FADE * self.concavity, f64::max);
        for j in 0..size {
            self.work[1][j] = self.locality(self.offsets[j]);
            self.work[0][j] = (self.work[0][j] + self.work[1][j]) / scale;
        }
    }

    /// Marks the cuts in use, and returns their aggregate's error.
    fn note_weights(&mut self) -> f64 {
        for (last_used, &weight) in self.last_used.iter_mut().zip(&self.weights) {
            if weight > 0.0 {
                *last_used = self.solves;
            }
        }
        dot(&self.work[1][..self.len()], &self.weights)
    }

    /// The aggregate subgradient `v` of the last solve.
    pub(crate) fn aggregate(&self, v: &mut [f64]) {
        if self.bounds.is_empty() {
            self.cuts.combine(&self.weights, v);
        } else {
            v.copy_from_slice(&self.bounds.v);
        }
    }
}
