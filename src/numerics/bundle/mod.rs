//! A bundle of cuts `f(x + s) >= f(x) - error + g's` around a centre `x`.
//!
//! Each cut also has a bound on the distance from `x` to the point that it came from. A convex
//! function never has a negative error. Where one is seen, it measures a concavity, which then
//! makes distant cuts count for less.

mod gram;
mod simplex_qp;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use gram::Gram;
use simplex_qp::SimplexQp;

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
    gram: Gram,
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
            gram: Gram::zeros(capacity),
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

    /// The Euclidean inner products of the cuts.
    pub(crate) fn gram(&self) -> &Gram {
        &self.gram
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
        let placement = self.add(g, Offset::default());
        self.weights[0] = 1.0;
        placement
    }

    /// Adds a cut from a trial point. The centre stays.
    pub(crate) fn add(&mut self, g: &[f64], offset: Offset) -> Placement {
        let placement = self.store(g, offset);
        let products = &mut self.work[0][..self.weights.len()];
        self.cuts.products(g, products);
        self.gram.set_cross(placement.slot, products);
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
        self.cuts.products_with_each([g, step], [&mut *products, &mut *slopes]);
        self.gram.set_cross(placement.slot, products);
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

    /// Frees a slot and leaves the aggregate cut as it was.
    fn merge_lightest(&mut self) -> Merge {
        let lightest_but = |skip: Option<usize>| {
            (0..self.len())
                .filter(|&j| Some(j) != skip)
                .min_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b]))
                .expect("a full bundle has two cuts")
        };
        let freed = lightest_but(None);
        let kept = lightest_but(Some(freed));
        let total = self.weights[kept] + self.weights[freed];
        let merge = Merge { kept, freed, share: self.weights[freed] / total };
        self.cuts.blend(kept, freed, merge.share);
        self.gram.merge(merge);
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

    /// Sets the weights that minimise `scale v'Hv / 2 + error` over aggregates `(v, error)` of the
    /// cuts, and returns that error. `metric` is the Gram matrix under `H`; `None` is Euclidean.
    /// Errors above `-noise` are put down to rounding, not to concavity.
    pub(crate) fn solve(&mut self, metric: Option<&Gram>, scale: f64, noise: f64) -> f64 {
        self.work[0].fill(0.0);
        self.solve_tilted(metric, scale, noise)
    }

    /// `solve` in the Euclidean metric for a proximal term centred at `centre - from_anchor`.
    pub(crate) fn solve_anchored(&mut self, from_anchor: &[f64], scale: f64, noise: f64) -> f64 {
        self.cuts.products(from_anchor, &mut self.work[0][..self.weights.len()]);
        self.solve_tilted(None, scale, noise)
    }

    /// Sets the weights of the shortest vector in the hull of the cuts, and returns its error.
    pub(crate) fn solve_shortest(&mut self) -> f64 {
        self.solve(None, f64::INFINITY, f64::INFINITY)
    }

    /// `work[0]` holds an extra cost for each cut.
    fn solve_tilted(&mut self, metric: Option<&Gram>, scale: f64, noise: f64) -> f64 {
        self.solves += 1;
        self.concavity = self
            .offsets
            .iter()
            .map(|offset| (-offset.error - noise) / (offset.distance * offset.distance))
            .filter(|seen| seen.is_finite())
            .fold(CONCAVITY_FADE * self.concavity, f64::max);
        let size = self.len();
        for j in 0..size {
            self.work[1][j] = self.locality(self.offsets[j]);
            self.work[0][j] = (self.work[0][j] + self.work[1][j]) / scale;
        }
        self.qp.solve(metric.unwrap_or(&self.gram), &self.work[0][..size], &mut self.weights);
        for (last_used, &weight) in self.last_used.iter_mut().zip(&self.weights) {
            if weight > 0.0 {
                *last_used = self.solves;
            }
        }
        dot(&self.work[1][..size], &self.weights)
    }

    /// The aggregate subgradient `v` for the present weights.
    pub(crate) fn aggregate(&self, v: &mut [f64]) {
        self.cuts.combine(&self.weights, v);
    }
}
